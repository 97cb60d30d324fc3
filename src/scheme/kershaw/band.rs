//! One band of a tile, which is what Kershaw's kernels work on.

use std::ops::Range;

use crate::grid::{Shape, TILE_CELLS};
use crate::moments::Closure;
use crate::moments::directions::Band;
use crate::problem::Problem;
use crate::scheme::lookahead::Lookahead;
use crate::scheme::report::Report;
use crate::scheme::suspects::Suspects;
use crate::scheme::tile::{Tile, used_lanes};
use crate::simd::Lanes;

pub struct BandTile<'a, V> {
    pub shape: Shape,
    pub problem: &'a Problem,
    index: usize,
    pub band: Band,
    pub first_cell: usize,
    pub cells: usize,
    /// `shape.depth()` vectors a block.
    pub state: &'a mut [V],
    /// c_{N+1} at the nodes, `shape.nodes()` vectors a block.
    pub closure: &'a mut [V],
    pub theta: &'a mut [f64],
    pub report: &'a mut Report,
    /// A bit for each cell that a limiter has changed.
    pub changed_cells: u128,
    pub suspects: &'a mut Suspects,
    pub ahead: Option<&'a Lookahead<'a>>,
    pub interior_factor: Option<f64>,
    pub expects_repairs: bool,
}

const _: () = assert!(TILE_CELLS <= u128::BITS as usize);

impl<'a, V: Lanes> BandTile<'a, V> {
    #[inline(always)]
    pub fn of(tile: &'a mut Tile<V>, index: usize) -> Self {
        let (shape, blocks) = (Shape { closure: Closure::Kershaw, ..tile.shape }, tile.blocks());
        let (entries, closures) = (blocks * shape.depth(), blocks * shape.nodes());
        Self {
            shape,
            problem: tile.problem,
            index,
            band: tile.model.directions.bands[index],
            first_cell: tile.first_cell,
            cells: tile.cells,
            expects_repairs: tile.expects_repairs,
            state: &mut tile.state[index * entries..][..entries],
            closure: &mut tile.closure[index * closures..][..closures],
            theta: tile.theta,
            report: tile.report,
            changed_cells: 0,
            suspects: &mut tile.suspects[index],
            // Several bands are a long enough run for the processor's own prefetching.
            ahead: tile.ahead.filter(|_| shape.bands == 1),
            interior_factor: tile.interior_factor,
        }
    }

    /// The band's place in a point.
    #[inline(always)]
    pub fn values(&self) -> Range<usize> {
        self.index * self.shape.moments()..(self.index + 1) * self.shape.moments()
    }

    #[inline(always)]
    pub fn blocks(&self) -> usize {
        self.cells.div_ceil(V::WIDTH)
    }

    #[inline(always)]
    pub fn used_lanes(&self, block: usize) -> u32 {
        used_lanes::<V>(self.cells, block)
    }
}
