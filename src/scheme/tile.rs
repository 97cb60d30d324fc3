//! A run of cells that is worked on in cache, and the scratch space for it.

use super::lookahead::Lookahead;
use super::report::Report;
use super::suspects::Suspects;
use crate::grid::{Distribution, Shape, TILE_CELLS};
use crate::moments::Model;
use crate::problem::Problem;
use crate::simd::{Aligned, Lanes};

pub struct Tile<'a, V> {
    pub shape: Shape,
    pub model: &'a Model,
    pub problem: &'a Problem,
    pub first_cell: usize,
    pub cells: usize,
    /// `[panel][block][entry]`, as in a `Distribution`.
    pub state: &'a mut [V],
    /// Kershaw's c_{N+1}, as `[band][block][node]`.
    pub closure: &'a mut [V],
    pub theta: &'a mut [f64],
    /// One for each band.
    pub suspects: &'a mut [Suspects],
    pub report: &'a mut Report,
    pub ahead: Option<&'a Lookahead<'a>>,
    /// Set if long steps need the interior point of each cell to be realizable too.
    pub interior_factor: Option<f64>,
    /// Whether a mean may be outside the realizable set by more than rounding, without any fault.
    pub expects_repairs: bool,
}

/// The lanes of `block` that hold one of a tile's `cells`.
#[inline(always)]
pub fn used_lanes<V: Lanes>(cells: usize, block: usize) -> u32 {
    (1 << (cells - block * V::WIDTH).min(V::WIDTH)) - 1
}

impl<'a, V: Lanes> Tile<'a, V> {
    #[inline(always)]
    pub fn first_block(&self) -> usize {
        self.first_cell / V::WIDTH
    }

    #[inline(always)]
    pub fn blocks(&self) -> usize {
        self.cells.div_ceil(V::WIDTH)
    }

    #[inline(always)]
    pub fn used_lanes(&self, block: usize) -> u32 {
        used_lanes::<V>(self.cells, block)
    }

    #[inline(always)]
    pub fn panels_mut(&mut self) -> std::slice::ChunksMut<'_, V> {
        let entries = self.blocks() * self.shape.depth();
        self.state.chunks_mut(entries)
    }

    /// This tile's vectors in another state.
    #[inline(always)]
    pub fn part_of<'s>(&self, other: &'s Distribution) -> &'s [V] {
        &V::view(other.data())[self.first_block() * self.shape.cell_entries()..][..self.state.len()]
    }

    /// Writes the means of the first cell, then of the last.
    #[inline(always)]
    pub fn offer_means(&self, offers: [&mut [f64]; 2]) {
        let (k, depth, width) = (self.shape.modes, self.shape.depth(), self.shape.width());
        for (means, cell) in offers.into_iter().zip([0, self.cells - 1]) {
            for panel in 0..self.shape.panels() {
                let block = &self.state[(panel * self.blocks() + cell / V::WIDTH) * depth..];
                for j in 0..width {
                    means[panel * width + j] = block[j * k].lane(cell % V::WIDTH);
                }
            }
        }
    }

    #[inline(always)]
    pub fn add(&mut self, weight: f64, other: &[V]) {
        for (value, &other) in self.state.iter_mut().zip(other) {
            *value = value.plus_product(V::splat(weight), other);
        }
    }
}

/// Each thread's own scratch space. The arrays that the model does not use are empty.
pub struct Scratch {
    /// The whole range's split fluxes.
    pub fluxes: Aligned,
    /// What the bands share of a step, or all that a short slab works out for its blocks.
    pub gain: Aligned,
    /// Values at the nodes, and any other temporaries of one kernel.
    pub nodes: Aligned,
    pub increments: Aligned,
    pub gathered: Aligned,
    /// For the realizability limiter: each node's lowest prediction error, each block's lanes that
    /// are not clear of the boundary, and each changed cell's 1 - theta.
    pub lowest: Aligned,
    pub troubled: [u8; TILE_CELLS],
    pub kept: Aligned,
}
