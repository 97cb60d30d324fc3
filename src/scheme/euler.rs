//! What the streaming kernels share: the rates of a forward-Euler step.

use crate::grid::{MAX_MODES, Profile};
use crate::simd::{LANE_NUMBERS, Lanes};

/// A coefficient's vectors for a tile, and the stride from one block to the next.
pub type Strided<'a, V> = (&'a [V], usize);

/// Streaming, with the isotropic collisions that are constant in a cell.
#[derive(Clone, Copy)]
pub struct EulerStep<'a, V> {
    /// The distance that a particle travels in the step.
    pub reach: f64,
    pub inverse_widths: &'a [V],
    pub absorption: Strided<'a, V>,
    pub scattering: Strided<'a, V>,
    /// What the two coefficients are multiplied by.
    pub collision_reach: f64,
    /// An isotropic source and the step's duration, which the upwind kernels take along.
    pub source: Option<(&'a Profile, f64)>,
}

/// The shares of the solution that stream, are absorbed and scatter in one step.
#[derive(Clone, Copy)]
pub struct StepShares<V> {
    pub streaming: V,
    pub absorbed: V,
    pub scattered: V,
}

impl<V: Lanes> EulerStep<'_, V> {
    #[inline(always)]
    pub fn rates(&self, block: usize) -> StepShares<V> {
        let (absorption, scattering) = (self.absorption, self.scattering);
        StepShares {
            streaming: self.inverse_widths[block].times(self.reach),
            absorbed: absorption.0[block * absorption.1].times(self.collision_reach),
            scattered: scattering.0[block * scattering.1].times(self.collision_reach),
        }
    }
}

pub type CellModes<V> = [V; MAX_MODES];

#[inline(always)]
pub fn copy_of<V: Lanes>(k: usize, stored: &[V]) -> CellModes<V> {
    let mut modes = [V::zero(); MAX_MODES];
    modes[..k].copy_from_slice(&stored[..k]);
    modes
}

/// The lanes of `block` that hold none of a tile's `cells`.
#[inline(always)]
pub fn padding_of<V: Lanes>(block: usize, cells: usize) -> V::Mask {
    V::splat((cells - block * V::WIDTH) as f64).at_most(V::load(&LANE_NUMBERS))
}
