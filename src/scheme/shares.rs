//! Dealing the tiles of a pass out to the threads.

use std::sync::{Mutex, PoisonError};

use super::report::Report;
use super::suspects::Suspects;
use super::tile::Scratch;
use super::workers::Workers;
use crate::grid::{Shape, TILE_CELLS};

/// Threads take this many tiles at a time: few, so that none waits long for the last.
const SHARE_TILES: usize = 4;

/// A run of whole tiles, with its part of everything that a pass writes.
pub struct Share<'a> {
    pub first_tile: usize,
    pub state: &'a mut [f64],
    /// Where the Euler step is kept for later stages.
    pub keep: Option<&'a mut [f64]>,
    pub closure: &'a mut [f64],
    pub theta: &'a mut [f64],
    pub suspects: &'a mut [Suspects],
    pub offers: &'a mut [f64],
    pub reports: &'a mut [Report],
}

impl<'a> Share<'a> {
    #[inline(always)]
    pub fn split_off_front(&mut self, shape: Shape, tiles: usize) -> Share<'a> {
        fn front<'a, T>(slice: &mut &'a mut [T], len: usize) -> &'a mut [T] {
            let len = len.min(slice.len());
            slice.split_off_mut(..len).expect("within the slice")
        }
        let (cells, entries) = (tiles * TILE_CELLS, shape.cell_entries());
        self.first_tile += tiles;
        Share {
            first_tile: self.first_tile - tiles,
            state: front(&mut self.state, cells * entries),
            keep: self.keep.as_mut().map(|keep| front(keep, cells * entries)),
            closure: front(&mut self.closure, cells * shape.closures()),
            theta: front(&mut self.theta, cells),
            suspects: front(&mut self.suspects, tiles * shape.bands),
            offers: front(&mut self.offers, 2 * tiles * shape.unknowns()),
            reports: front(&mut self.reports, tiles),
        }
    }

    /// Calls `work` on shares that together make up this one. `scratch` has a place for each
    /// thread, so no lock is ever contended.
    #[inline(always)]
    pub fn deal_out(
        self,
        shape: Shape,
        workers: &Workers,
        scratch: &mut [Mutex<Scratch>],
        work: &(impl Fn(Share, &mut Scratch) + Sync),
    ) {
        match if self.reports.len() > SHARE_TILES { workers.pool() } else { None } {
            Some(pool) => pool.install(|| self.fork(shape, scratch, work)),
            None => work(self, scratch[0].get_mut().unwrap_or_else(PoisonError::into_inner)),
        }
    }

    fn fork(
        mut self,
        shape: Shape,
        scratch: &[Mutex<Scratch>],
        work: &(dyn Fn(Share, &mut Scratch) + Sync),
    ) {
        if self.reports.len() <= SHARE_TILES {
            let own = scratch[rayon::current_thread_index().expect("in the pool")].lock();
            return work(self, &mut own.unwrap_or_else(PoisonError::into_inner));
        }
        let front = self.split_off_front(shape, self.reports.len() / 2);
        rayon::join(|| front.fork(shape, scratch, work), || self.fork(shape, scratch, work));
    }
}
