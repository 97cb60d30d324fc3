//! Collisions of bands and of ordinates, by way of their components.
//!
//! All components past the end of the phase function decay at one rate. So the whole point is
//! scaled by that factor, and only the first few components need a correction.

use super::decay::{DecayFactors, PointMedium, TileMedium, density};
use crate::grid::{MAX_MODES, Shape, for_modes};
use crate::simd::Lanes;

pub struct ComponentFactors<'a, V> {
    isotropic: &'a [f64],
    /// The columns of components 1, 2, ... that need a correction.
    analysis: &'a [f64],
    synthesis: &'a [f64],
    /// The factors of the density and of the components past those.
    of_density: V,
    of_rest: V,
    /// How far the factor of each of those components exceeds that of the rest.
    excess: &'a mut [V],
    amplitudes: &'a mut [V],
}

impl<'a, V: Lanes> ComponentFactors<'a, V> {
    #[inline(always)]
    pub fn new(TileMedium { shape, model, medium, .. }: TileMedium<'a>, room: &'a mut [V]) -> Self {
        let count = shape.unknowns();
        let terms = match (&medium.laplace_beltrami, &medium.phase_function) {
            (Some(_), _) => count,
            (None, Some(phase)) => phase.width,
            (None, None) => 1,
        };
        let (mut analysis, mut synthesis) = (&[][..], &[][..]);
        if terms > 1 {
            analysis = &model.components().analysis.as_slice()[count..terms * count];
            synthesis = &model.components().synthesis.as_slice()[count..terms * count];
        }
        let (excess, amplitudes) = room.split_at_mut(terms - 1);
        let (isotropic, of_density, of_rest) = (model.isotropic(), V::zero(), V::zero());
        Self { isotropic, analysis, synthesis, of_density, of_rest, excess, amplitudes }
    }

    /// Applies the factors to the first `points` of the points that `values` interleaves.
    #[inline(always)]
    fn apply_to(&mut self, shape: Shape, points: usize, values: &mut [V], stride: usize) -> V {
        let count = self.isotropic.len();
        let amplitudes = &mut self.amplitudes[..self.excess.len() * points];
        for (l, amplitudes) in amplitudes.chunks_exact_mut(points).enumerate() {
            let mut sums = [V::zero(); MAX_MODES];
            for (j, &weight) in self.analysis[l * count..][..count].iter().enumerate() {
                let values = &values[j * stride..][..points];
                for i in 0..points {
                    sums[i] = sums[i].plus_product(V::splat(weight), values[i]);
                }
            }
            for i in 0..points {
                amplitudes[i] = sums[i] * self.excess[l];
            }
        }
        let (mut kept, mut gained) = ([V::zero(); MAX_MODES], [V::zero(); MAX_MODES]);
        for i in 0..points {
            let density = density(shape, &values[i..], stride);
            kept[i] = density * self.of_density;
            gained[i] = kept[i].minus_product(density, self.of_rest);
        }
        for (j, &share) in self.isotropic.iter().enumerate() {
            let (values, mut sums) = (&mut values[j * stride..][..points], gained);
            for i in 0..points {
                sums[i] = values[i] * self.of_rest;
            }
            for (l, amplitudes) in amplitudes.chunks_exact(points).enumerate() {
                let weight = V::splat(self.synthesis[l * count + j]);
                for i in 0..points {
                    sums[i] = sums[i].plus_product(weight, amplitudes[i]);
                }
            }
            // The gain comes last. In a thick medium it dwarfs the corrections, which added to it
            // one by one would round alike at every stage and make the density drift.
            for i in 0..points {
                values[i] = sums[i].plus_product(V::splat(share), gained[i]);
            }
        }
        kept[0]
    }
}

impl<V: Lanes> DecayFactors<V> for ComponentFactors<'_, V> {
    #[inline(always)]
    fn set(&mut self, shape: Shape, here: &PointMedium<V>) {
        self.of_density = here.factor(0);
        self.of_rest = here.factor(shape.unknowns());
        for l in 0..self.excess.len() {
            self.excess[l] = here.factor(l + 1) - self.of_rest;
        }
    }

    #[inline(always)]
    fn apply(&mut self, shape: Shape, values: &mut [V], stride: usize) -> V {
        self.apply_to(shape, 1, values, stride)
    }

    #[inline(always)]
    fn apply_to_modes(&mut self, shape: Shape, values: &mut [V]) -> V {
        let k = shape.modes;
        for_modes!(V, k, self.apply_to(shape, k, values, k))
    }
}
