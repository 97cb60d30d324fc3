//! A run of cells that is worked on in cache, and the scratch space for it.

use super::Report;
use super::collisions::{Material, room_needed};
use super::kershaw::{FLUX_ROW, GROUP, Suspects, shared_len};
use super::linear::short_slab::{BLOCK_ROOM, SHORT_CELLS};
use super::lookahead::Lookahead;
use crate::error::Result;
use crate::grid::{Discretization, Distribution, Shape, TILE_CELLS};
use crate::moments::pencil::{HIGHEST_ORDER, POINTS};
use crate::moments::{Closure, Model};
use crate::problem::Problem;
use crate::simd::{Aligned, Lanes, specialize};

/// The most earlier states that one stage combines.
pub const MAX_TERMS: usize = 8;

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
    /// Set if long steps need one more point of each cell to be realizable.
    pub rest_factor: Option<f64>,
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

    #[inline(always)]
    pub fn material(&self) -> Material<'a> {
        let (shape, model, medium) = (self.shape, self.model, &self.problem.medium);
        Material { shape, model, medium, first_block: self.first_block(), blocks: self.blocks() }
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

/// Stores each vector of `state` in `keep`, then moves it toward each of the `terms` by its weight.
/// In this form the weights sum to exactly 1, so mass does not drift.
#[inline(never)]
pub fn combine<V: Lanes>(state: &mut [V], keep: Option<&mut [V]>, terms: &[(&[V], f64)]) {
    let count = terms.len();
    specialize!(V, count in [0, 1, 2, 3, 4], blend(state, keep, &terms[..count]),
        else blend(state, keep, terms));
}

#[inline(always)]
fn blend<V: Lanes>(state: &mut [V], keep: Option<&mut [V]>, terms: &[(&[V], f64)]) {
    let (mut others, mut weights) = ([&[][..]; MAX_TERMS], [V::zero(); MAX_TERMS]);
    for t in 0..terms.len() {
        (others[t], weights[t]) = (&terms[t].0[..state.len()], V::splat(terms[t].1));
    }
    let mut keep = keep.map(|keep| &mut keep[..state.len()]);
    for j in 0..state.len() {
        let (own, mut blended) = (state[j], state[j]);
        if let Some(keep) = &mut keep {
            keep[j] = own;
        }
        for t in 0..terms.len() {
            blended = blended.plus_product(weights[t], others[t][j] - own);
        }
        state[j] = blended;
    }
}

/// Each thread's own room. What the model does not use is empty.
pub struct Scratch {
    /// The whole range's split fluxes.
    pub fluxes: Aligned,
    /// What the bands share of a step, or all that a short slab works out for its blocks.
    pub gain: Aligned,
    /// Values at the nodes, and whatever else one kernel needs for a moment.
    pub nodes: Aligned,
    pub increments: Aligned,
    pub gathered: Aligned,
    /// For the realizability limiter: each node's lowest prediction error, each block's lanes that
    /// are not clear of the boundary, and each changed cell's 1 - theta.
    pub lowest: Aligned,
    pub troubled: [u8; TILE_CELLS],
    pub kept: Aligned,
}

impl Scratch {
    pub fn new(Discretization { model, shape, path }: &Discretization) -> Result<Self> {
        let (lanes, whole) = (path.lanes(), model.is_whole_range_kershaw());
        let cells = shape.cells.next_multiple_of(lanes).min(TILE_CELLS);
        let kershaw = shape.closure == Closure::Kershaw;
        let room = |needed: bool, len: usize| Aligned::zeroed(if needed { len } else { 0 });
        let gain = match shape.cells.next_multiple_of(lanes) {
            all if !kershaw && all <= SHORT_CELLS => all * BLOCK_ROOM,
            _ if kershaw && !whole => cells * shared_len(shape.modes),
            _ => 0,
        };
        let nodes = (GROUP * shape.nodes() * shape.moments()).max(room_needed(*shape));
        let batch = (shape.coefficients() + 2 * shape.nodes() + POINTS * shape.moments()) * lanes;
        let ends = if shape.order <= HIGHEST_ORDER { cells * POINTS * shape.moments() } else { 0 };
        Ok(Self {
            fluxes: room(whole, shape.moments() * FLUX_ROW)?,
            gain: room(true, gain)?,
            nodes: room(true, nodes * lanes)?,
            increments: room(true, cells * shape.cell_entries())?,
            gathered: room(kershaw, batch.max(ends))?,
            lowest: room(kershaw, cells * shape.nodes())?,
            troubled: [0; TILE_CELLS],
            kept: room(kershaw, cells)?,
        })
    }
}
