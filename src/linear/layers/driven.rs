//! One solution of a driven wave, a' = -b + odd and b' = -lambda^2 a + even, for s from 0 to 1.
//! The forms stay finite when lambda is 0 or meets a beam's rate.

use super::waves::each;
use crate::linear::beams::mean_attenuation;
use crate::simd::Lanes;

/// What a layer's solutions need of one wave.
#[derive(Clone, Copy)]
pub struct Wave<V> {
    pub lambda: V,
    /// exp(-lambda), and its mean across the layer.
    pub decay: V,
    pub mean_decay: V,
}

/// The wave's (a, b) at the left face, at the right face, and in the mean.
pub type Driven<V> = [[V; 2]; 3];

impl<V: Lanes> Wave<V> {
    #[inline(always)]
    pub fn new(lambda: V) -> Self {
        let (decay, mean_decay) = decay_and_mean(lambda);
        Self { lambda, decay, mean_decay }
    }

    /// tanh(lambda / 2) / lambda.
    #[inline(always)]
    pub fn half_mean(self) -> V {
        self.mean_decay / (V::one() + self.decay)
    }

    #[inline(always)]
    pub fn by_uniform(self, [even, odd]: [V; 2]) -> Driven<V> {
        let (kappa, square) = (self.half_mean(), self.lambda * self.lambda);
        // (1 - 2 kappa) / lambda^2 cancels for a small lambda.
        let mut series = V::zero();
        for term in [-31.0 / 362_880.0, 17.0 / 20_160.0, -1.0 / 120.0, 1.0 / 12.0] {
            series = V::splat(term).plus_product(series, square);
        }
        let small = square.below(V::splat(5e-3));
        let bulge = V::select(small, series, (V::one() - kappa - kappa) / square);
        [[V::zero(), odd - even * kappa], [V::zero(), odd + even * kappa], [even * bulge, odd]]
    }

    /// For a source that decays as the `beam`, from the left.
    #[inline(always)]
    pub fn by_beam(self, beam: Wave<V>, [even, odd]: [V; 2]) -> Driven<V> {
        let (lambda, rate) = (self.lambda, beam.lambda);
        let size = even.plus_product(rate, odd) / (lambda + rate);
        // (exp(-rate s) - exp(-lambda s)) / (lambda - rate) at s = 1, and its mean.
        let between =
            self.decay.larger(beam.decay) * each((lambda - rate).magnitude(), mean_attenuation);
        let mean = (self.mean_decay.larger(beam.mean_decay) - between) / lambda.larger(rate);
        let slope = self.decay.minus_product(rate, between);
        [
            [V::zero(), odd - size],
            [size * between, (odd * beam.decay).minus_product(size, slope)],
            [size * mean, (odd * beam.mean_decay).minus_product(size, between)],
        ]
    }
}

/// Either follows from the other where that does not cancel, so one exponential serves.
#[inline(always)]
fn decay_and_mean<V: Lanes>(depth: V) -> (V, V) {
    let thin = depth.below(V::splat(0.5));
    let value =
        each(depth, |depth| if depth < 0.5 { mean_attenuation(depth) } else { (-depth).exp() });
    (
        V::select(thin, V::one().minus_product(depth, value), value),
        V::select(thin, value, (V::one() - value) / depth),
    )
}
