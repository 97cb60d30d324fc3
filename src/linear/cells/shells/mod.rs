//! Eliminates the inside of each cell of a sphere, one cell in each lane.
//!
//! Streaming is mu / r^2 d(r^2 psi)/dr + 1/r d((1 - mu^2) psi)/dmu. Particles only turn toward
//! mu = 1, so the bands are upwind DG in mu: each takes psi at its lower end from the band below.
//! If every component decayed at the last of the rates, the bands could then be solved one after
//! another, each with the inverse of its (N + 1) k equations. The components that decay at other
//! rates are couplings of low rank, as in a slab.
//!
//! The equations are scaled as those of `Element`. What enters and leaves a cell is a *flow*, the
//! current times the face's area, so that the adding sees every particle conserved.
//!
//! Matrices have a row for each input, and act on row vectors.

mod element;
mod elimination;
mod response;
mod solving;
mod turning;

use super::{CellBlock, Sizes, Tables};
use crate::linear::dense::add_rows;
use crate::linear::layers::waves::take;
use crate::simd::{Lanes, outlined};
pub use turning::Turning;

/// What is kept of a cell's elimination.
struct ShellFactors<T> {
    /// `[band]`: from its sources to its coefficients.
    inverses: T,
    /// `[band]`: from the modes of psi at its lower end to its coefficients.
    turned: T,
    /// From the modes of each component's coupling to all coefficients.
    scattered: T,
    /// `[component]`: from its modes to its coupling, with a row for each output.
    gains: T,
    /// The factored equations of the couplings.
    couplings: T,
    /// `[direction]`: its part in the closure's excess where its band leaves.
    excess: T,
    /// `[way][mode]`: what a unit flow that enters gives each mode, and p_i where the way leaves.
    entry: T,
    exit: T,
    /// `[way]`: the area through which it leaves.
    areas: T,
}

macro_rules! split_shell_factors {
    ($kept:expr, $parts:expr, $split:ident) => {{
        let parts = $parts;
        let (inverses, rest) = $kept.$split(parts[0]);
        let (turned, rest) = rest.$split(parts[1]);
        let (scattered, rest) = rest.$split(parts[2]);
        let (gains, rest) = rest.$split(parts[3]);
        let (couplings, rest) = rest.$split(parts[4]);
        let (excess, rest) = rest.$split(parts[5]);
        let (entry, rest) = rest.$split(parts[6]);
        let (exit, areas) = rest.$split(parts[7]);
        ShellFactors { inverses, turned, scattered, gains, couplings, excess, entry, exit, areas }
    }};
}

impl Sizes {
    /// The coefficients of a band.
    #[inline(always)]
    fn band_len(self) -> usize {
        self.count * self.modes
    }

    /// Those of a cell.
    #[inline(always)]
    fn depth(self) -> usize {
        self.unknowns * self.modes
    }

    #[inline(always)]
    fn shell_parts(self) -> [usize; 9] {
        let (k, depth, coupled) = (self.modes, self.depth(), self.coupled());
        let (inverses, excess) = (depth * self.band_len(), self.closures * self.count);
        [
            inverses,
            depth * k,
            coupled * depth,
            coupled * k,
            coupled * coupled,
            excess,
            2 * k,
            2 * k,
            2,
        ]
    }

    /// The vectors that a block of shells keeps.
    #[inline(always)]
    pub(super) fn kept_of_shells(self) -> usize {
        self.shell_parts().iter().sum()
    }

    /// The vectors of work space.
    pub(super) fn scratch_of_shells(self) -> usize {
        let (k, len, unknowns) = (self.modes, self.band_len(), self.unknowns);
        let element = 11 * (k + 1) * (k + 1) + self.points * (self.components + 1);
        let response = (unknowns + self.coupled() + 1) * (2 * self.coupled() + unknowns + 2);
        element + response + 3 * self.depth() + len * (len + 4 * k)
    }
}

/// The shells from `first` on, one in each lane.
#[derive(Clone, Copy)]
pub struct ShellBlock<'a> {
    sizes: Sizes,
    tables: &'a Tables,
    turning: &'a Turning,
    first: usize,
}

impl<'a> CellBlock<'a> {
    #[inline(always)]
    pub fn in_sphere(self, turning: &'a Turning) -> ShellBlock<'a> {
        ShellBlock { sizes: self.sizes, tables: self.tables, turning, first: self.first }
    }
}

impl ShellBlock<'_> {
    #[inline(always)]
    fn split<V>(self, kept: &[V]) -> ShellFactors<&[V]> {
        split_shell_factors!(kept, self.sizes.shell_parts(), split_at)
    }

    #[inline(always)]
    fn split_mut<V>(self, kept: &mut [V]) -> ShellFactors<&mut [V]> {
        split_shell_factors!(kept, self.sizes.shell_parts(), split_at_mut)
    }
}

/// `dense::add_rows`, compiled once for all its uses here.
#[inline(never)]
fn add_product<V: Lanes>(target: &mut [V], weights: &[V], rows: &[V], stride: usize) {
    outlined!(V, add_rows(target, weights, rows, stride))
}
