//! Collisions of the whole range's Chebyshev moments, by way of their Legendre moments.

use super::decay::{DecayFactors, PointMedium};
use crate::grid::Shape;
use crate::moments::{Basis, ISOTROPIC, ROOM};
use crate::problem::Medium;
use crate::simd::Lanes;

pub struct LegendreFactors<V> {
    isotropic: bool,
    by_degree: [V; ROOM],
    point: [V; ROOM],
}

impl<V: Lanes> LegendreFactors<V> {
    #[inline(always)]
    pub fn new(medium: &Medium) -> Self {
        let zeros = [V::zero(); ROOM];
        Self { isotropic: medium.is_isotropic(), by_degree: zeros, point: zeros }
    }
}

impl<V: Lanes> DecayFactors<V> for LegendreFactors<V> {
    #[inline(always)]
    fn set(&mut self, shape: Shape, here: &PointMedium<V>) {
        for l in 0..1 + if self.isotropic { 1 } else { shape.order } {
            self.by_degree[l] = here.factor(l);
        }
    }

    #[inline(always)]
    fn apply(&mut self, shape: Shape, values: &mut [V], stride: usize) -> V {
        let (n, c) = (shape.order, &mut self.point);
        if self.isotropic {
            let (density, rest) = (values[0], self.by_degree[1]);
            values[0] = density * self.by_degree[0];
            let gained = values[0].minus_product(density, rest);
            for m in 1..n + 1 {
                values[m * stride] =
                    (values[m * stride] * rest).plus_product(gained, V::splat(ISOTROPIC[m]));
            }
            return values[0];
        }
        for m in 0..n + 1 {
            c[m] = values[m * stride];
        }
        Basis::Legendre.encode(&mut c[..n + 1]);
        for l in 0..n + 1 {
            c[l] = c[l] * self.by_degree[l];
        }
        Basis::Legendre.decode(&mut c[..n + 1]);
        for m in 0..n + 1 {
            values[m * stride] = c[m];
        }
        values[0]
    }

    #[inline(always)]
    fn apply_to_modes(&mut self, shape: Shape, values: &mut [V]) -> V {
        for mode in 0..shape.modes {
            self.apply(shape, &mut values[mode..], shape.modes);
        }
        values[0]
    }
}
