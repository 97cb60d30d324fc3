//! The few cells that a limiter must look at, gathered from across a tile into full vectors.

use crate::grid::TILE_CELLS;
use crate::simd::{Lanes, MAX_LANES, lanes_of};

/// Cells or blocks of a tile, in ascending order.
pub struct IndexList {
    indices: [u8; TILE_CELLS],
    len: usize,
}

impl IndexList {
    #[inline(always)]
    pub fn new() -> Self {
        Self { indices: [0; TILE_CELLS], len: 0 }
    }

    /// The blocks that hold the `cells`, of which each has a bit.
    #[inline(always)]
    pub fn blocks_of<V: Lanes>(cells: u128) -> Self {
        let mut blocks = Self::new();
        for (half, mut cells) in [cells as u64, (cells >> 64) as u64].into_iter().enumerate() {
            while cells != 0 {
                let block = cells.trailing_zeros() as usize / V::WIDTH;
                blocks.push(half * 64 / V::WIDTH + block);
                cells &= !(((1 << V::WIDTH) - 1) << (block * V::WIDTH));
            }
        }
        blocks
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = usize> {
        self.indices[..self.len].iter().map(|&index| index.into())
    }

    #[inline(always)]
    pub fn push(&mut self, index: usize) {
        self.push_if(true, index);
    }

    /// Without a branch.
    #[inline(always)]
    pub fn push_if(&mut self, wanted: bool, index: usize) {
        self.indices[self.len] = index as u8;
        self.len += usize::from(wanted);
    }

    #[inline(always)]
    pub fn push_lanes<V: Lanes>(&mut self, block: usize, lanes: u32) {
        lanes_of(lanes).for_each(|lane| self.push(block * V::WIDTH + lane));
    }

    #[inline(always)]
    pub fn batches<V: Lanes>(&self) -> impl Iterator<Item = Batch> {
        self.indices[..self.len].chunks(V::WIDTH).map(|cells| Batch {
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
    /// Fills `out` with the first entries of the cells, from blocks of `depth` vectors.
    #[inline(always)]
    pub fn gather<V: Lanes>(&self, blocks: &[V], depth: usize, out: &mut [V]) {
        let mut sources = [(&[][..], 0); MAX_LANES];
        for lane in 0..V::WIDTH {
            let cell = self.cells[lane];
            sources[lane] = (&blocks[cell / V::WIDTH * depth..][..out.len()], cell % V::WIDTH);
        }
        for entry in 0..out.len() {
            out[entry] = V::from_lanes(|lane| sources[lane].0[entry].lane(sources[lane].1));
        }
    }

    /// Writes the given lanes of `entries` to the first entries of their cells.
    #[inline(always)]
    pub fn scatter<V: Lanes>(&self, lanes: u32, entries: &[V], blocks: &mut [V], depth: usize) {
        for lane in lanes_of(lanes & self.used) {
            let (lane, cell) = (lane % V::WIDTH, self.cells[lane]);
            let block = &mut blocks[cell / V::WIDTH * depth..][..entries.len()];
            for (slot, entry) in block.iter_mut().zip(entries) {
                V::flat_mut(std::slice::from_mut(slot))[cell % V::WIDTH] = entry.lane(lane);
            }
        }
    }
}
