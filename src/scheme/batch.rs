//! The few cells that a limiter must look at, gathered from across a tile into full vectors.

use super::tile::TILE_CELLS;
use crate::simd::{Lanes, MAX_LANES, lanes_of};

/// Cells of a tile, in ascending order.
pub struct CellList {
    cells: [u8; TILE_CELLS],
    len: usize,
}

impl CellList {
    #[inline(always)]
    pub fn new() -> Self {
        Self { cells: [0; TILE_CELLS], len: 0 }
    }

    #[inline(always)]
    pub fn push_lanes<V: Lanes>(&mut self, block: usize, lanes: u32) {
        for lane in lanes_of(lanes) {
            self.cells[self.len] = (block * V::WIDTH + lane) as u8;
            self.len += 1;
        }
    }

    #[inline(always)]
    pub fn batches<V: Lanes>(&self) -> impl Iterator<Item = Batch> {
        self.cells[..self.len].chunks(V::WIDTH).map(|cells| Batch {
            cells: std::array::from_fn(|lane| cells[lane.min(cells.len() - 1)].into()),
            used: (1 << cells.len()) - 1,
        })
    }
}

/// One cell for each lane. Spare lanes repeat the last cell, and are not written back.
pub struct Batch {
    pub cells: [usize; MAX_LANES],
    pub used: u32,
}

impl Batch {
    /// Where a cell's first entry lies among blocks of `depth` vectors.
    #[inline(always)]
    pub fn offset<V: Lanes>(cell: usize, depth: usize) -> usize {
        cell / V::WIDTH * depth * V::WIDTH + cell % V::WIDTH
    }

    /// Fills `out` with every `stride`-th entry of each cell, from entry `first` on.
    #[inline(always)]
    pub fn gather<V: Lanes>(
        &self,
        blocks: &[V],
        depth: usize,
        (first, stride): (usize, usize),
        out: &mut [V],
    ) {
        let values = V::flat(blocks);
        let mut offsets = [0; MAX_LANES];
        for lane in 0..V::WIDTH {
            offsets[lane] = Self::offset::<V>(self.cells[lane], depth) + first * V::WIDTH;
        }
        for (entry, vector) in out.iter_mut().enumerate() {
            *vector = V::from_lanes(|lane| values[offsets[lane] + entry * stride * V::WIDTH]);
        }
    }

    /// Writes the given lanes of `entries` to the first entries of their cells.
    #[inline(always)]
    pub fn scatter<V: Lanes>(&self, lanes: u32, entries: &[V], blocks: &mut [V], depth: usize) {
        for lane in lanes_of(lanes & self.used) {
            let start = Self::offset::<V>(self.cells[lane], depth);
            let cell = &mut V::flat_mut(blocks)[start..][..(entries.len() - 1) * V::WIDTH + 1];
            for (slot, entry) in cell.iter_mut().step_by(V::WIDTH).zip(entries) {
                *slot = entry.lane(lane % V::WIDTH);
            }
        }
    }
}
