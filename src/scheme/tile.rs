//! A run of cells that is worked on in cache, and the scratch space for it.

use crate::error::Result;
use crate::grid::Shape;
use crate::simd::{Aligned, Lanes, MAX_LANES, prefetch, specialize};

pub const TILE_CELLS: usize = 128;
/// The most earlier states that one stage combines.
pub const MAX_TERMS: usize = 8;

pub struct Tile<'a, V> {
    pub shape: Shape,
    pub first_cell: usize,
    pub cells: usize,
    /// `shape.depth()` vectors a block.
    pub state: &'a mut [V],
    /// c_{N+1} at the nodes, `shape.nodes()` vectors a block.
    pub closure: &'a mut [V],
    pub theta: &'a mut [f64],
    pub report: &'a mut Report,
    pub ahead: Option<&'a Lookahead<'a>>,
    /// Set if long steps need one more point of each cell to be realizable.
    pub rest_factor: Option<f64>,
}

/// The next tile's part of the fields that a sweep streams through.
pub struct Lookahead<'a> {
    states: [&'a [f64]; MAX_TERMS + 3],
    count: usize,
    closure: &'a [f64],
}

impl<'a> Lookahead<'a> {
    pub fn new(closure: &'a [f64], states: impl Iterator<Item = &'a [f64]>) -> Self {
        let mut ahead = Self { closure, states: Default::default(), count: 0 };
        for state in states {
            ahead.states[ahead.count] = state;
            ahead.count += 1;
        }
        ahead
    }

    /// Starts loading one block, of `depth` vectors of state and `nodes` of closure. A stage does
    /// so in two halves, while it streams and while it closes, to keep the memory busy throughout.
    #[inline(always)]
    pub fn fetch<V: Lanes>(&self, half: usize, block: usize, depth: usize, nodes: usize) {
        if half == 0 {
            prefetch(self.closure, block * nodes * V::WIDTH, nodes * V::WIDTH);
        }
        for state in self.states[..self.count].iter().skip(1 - half).step_by(2) {
            prefetch(state, block * depth * V::WIDTH, depth * V::WIDTH);
        }
    }
}

impl<V: Lanes> Tile<'_, V> {
    #[inline(always)]
    pub fn first_block(&self) -> usize {
        self.first_cell / V::WIDTH
    }

    #[inline(always)]
    pub fn blocks(&self) -> usize {
        self.cells.div_ceil(V::WIDTH)
    }

    /// The lanes of `block` that are not padding.
    #[inline(always)]
    pub fn used_lanes(&self, block: usize) -> u32 {
        (1 << (self.cells - block * V::WIDTH).min(V::WIDTH)) - 1
    }

    /// Stores each vector in `keep`, then moves it toward each of the `terms` by its weight. In
    /// this form the weights sum to exactly 1, so mass does not drift.
    #[inline(never)]
    pub fn combine(&mut self, keep: Option<&mut [V]>, terms: &[(&[V], f64)]) {
        let (state, count) = (&mut *self.state, terms.len());
        specialize!(V, count in [0, 1, 2, 3, 4], blend(state, keep, &terms[..count]),
            else blend(state, keep, terms));
    }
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

/// What the limiters did.
#[derive(Clone, Copy, Default)]
pub struct Report {
    pub limited: u64,
    pub slope_limited: u64,
    pub repairs: u64,
    /// In density times length.
    pub repaired_mass: f64,
    /// The largest change that a repair made to a moment; infinity for a cell that is not finite.
    pub largest_repair: f64,
    pub worst_cell: usize,
}

impl Report {
    pub fn add(&mut self, other: &Report) {
        self.limited += other.limited;
        self.slope_limited += other.slope_limited;
        self.repairs += other.repairs;
        self.repaired_mass += other.repaired_mass;
        if other.largest_repair > self.largest_repair {
            (self.largest_repair, self.worst_cell) = (other.largest_repair, other.worst_cell);
        }
    }
}

/// One moment's split fluxes in a tile, with a vector's room for the neighbours' on either side.
pub const FLUX_HALF: usize = TILE_CELLS + 2 * MAX_LANES;
/// The rightward parts, then the leftward ones.
pub const FLUX_ROW: usize = 2 * FLUX_HALF;
/// How many blocks' nodal values are held at once.
pub const GROUP: usize = 4;

pub struct Scratch {
    pub fluxes: Aligned,
    pub nodes: Aligned,
    pub increments: Aligned,
    pub gathered: Aligned,
    /// For the realizability limiter: each node's lowest prediction error, and each cell's 1 -
    /// theta.
    pub lowest: Aligned,
    pub kept: Aligned,
}

impl Scratch {
    pub fn new(shape: Shape) -> Result<Self> {
        let tile_cells = shape.cells.next_multiple_of(MAX_LANES).min(TILE_CELLS);
        Ok(Self {
            fluxes: Aligned::zeroed(shape.moments() * FLUX_ROW)?,
            nodes: Aligned::zeroed(GROUP * shape.nodes() * shape.moments() * MAX_LANES)?,
            increments: Aligned::zeroed(tile_cells * shape.depth())?,
            gathered: Aligned::zeroed((shape.coefficients() + 2 * shape.nodes()) * MAX_LANES)?,
            lowest: Aligned::zeroed(tile_cells * shape.nodes())?,
            kept: Aligned::zeroed(tile_cells)?,
        })
    }
}
