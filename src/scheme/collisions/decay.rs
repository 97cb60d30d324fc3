//! How far each component of a point decays in a step.

use crate::grid::Shape;
use crate::moments::Model;
use crate::problem::Medium;
use crate::scheme::tile::Tile;
use crate::simd::Lanes;

/// What to make of a state, given the distance that a particle travels in the step.
#[derive(Clone, Copy)]
pub enum Collide {
    /// Its change in a forward-Euler step.
    Increment(f64),
    /// Its value after a backward-Euler step.
    Implicitly(f64),
}

/// The medium under a run of blocks.
#[derive(Clone, Copy)]
pub struct TileMedium<'a> {
    pub shape: Shape,
    pub model: &'a Model,
    pub medium: &'a Medium,
    pub first_block: usize,
    pub blocks: usize,
}

impl<'a> TileMedium<'a> {
    #[inline(always)]
    pub fn under<V: Lanes>(tile: &Tile<'a, V>) -> Self {
        let (shape, model, medium) = (tile.shape, tile.model, &tile.problem.medium);
        Self { shape, model, medium, first_block: tile.first_block(), blocks: tile.blocks() }
    }
}

/// What each component at one place is multiplied by. The shape comes with every call, so that a
/// constant order stays one.
pub trait DecayFactors<V> {
    fn set(&mut self, shape: Shape, here: &PointMedium<V>);

    /// Applies them to the point at `values[0]`, `values[stride]`, ... and returns its new density.
    fn apply(&mut self, shape: Shape, values: &mut [V], stride: usize) -> V;

    /// The same for each mode in `[value][mode]`; returns the new mean density.
    fn apply_to_modes(&mut self, shape: Shape, values: &mut [V]) -> V;
}

/// The medium at one place.
pub struct PointMedium<'a, V> {
    how: Collide,
    absorption: V,
    scattering: V,
    phase: &'a [V],
    diffusion: Option<V>,
}

impl<'a, V: Lanes> PointMedium<'a, V> {
    #[inline(always)]
    pub fn at(medium: &'a Medium, how: Collide, block: usize, node: usize) -> Self {
        let (mut phase, mut diffusion) = (&[][..], None);
        if let Some(profile) = &medium.phase_function {
            phase = profile.at(block, node);
        }
        if let Some(profile) = &medium.laplace_beltrami {
            diffusion = Some(profile.at(block, node)[0]);
        }
        let absorption = medium.absorption.at(block, node)[0];
        Self { how, absorption, scattering: medium.scattering.at(block, node)[0], phase, diffusion }
    }

    /// The factor of component `l`.
    #[inline(always)]
    pub fn factor(&self, l: usize) -> V {
        let mut rate = self.absorption;
        if l > 0 {
            let turned = if l < self.phase.len() { V::one() - self.phase[l] } else { V::one() };
            rate = rate.plus_product(self.scattering, turned);
        }
        if let Some(diffusion) = self.diffusion {
            rate = rate.plus_product(diffusion, V::splat((l * (l + 1)) as f64));
        }
        match self.how {
            Collide::Increment(reach) => rate.times(-reach),
            Collide::Implicitly(reach) => V::one() / V::one().plus_product(rate, V::splat(reach)),
        }
    }
}

/// The density of the point at `values[0]`, `values[stride]`, ...
#[inline(always)]
pub fn density<V: Lanes>(shape: Shape, values: &[V], stride: usize) -> V {
    let (terms, apart) = shape.density_terms();
    let mut sum = values[0];
    for term in 1..terms {
        sum = sum + values[term * apart * stride];
    }
    sum
}
