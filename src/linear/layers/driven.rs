//! One solution of a driven wave, a' = -b + odd and b' = -lambda^2 a + even, for s from 0 to 1.
//! The forms stay finite when lambda is 0 or meets a beam's rate.

use super::decay::Decay;
use crate::simd::Lanes;

/// What a layer's solutions need of one wave, or of a beam.
#[derive(Clone, Copy)]
pub struct Wave<V> {
    pub decay: Decay<V>,
    /// The mean of the decay across the layer.
    pub mean: V,
}

/// The wave's (a, b) at the left face, at the right face, and in the mean.
pub type Driven<V> = [[V; 2]; 3];

impl<V: Lanes> Wave<V> {
    #[inline(always)]
    pub fn new(lambda: V) -> Self {
        let decay = Decay::new(lambda);
        Self { decay, mean: decay.mean() }
    }

    /// kappa = tanh(lambda / 2) / lambda.
    #[inline(always)]
    pub fn half_mean(self) -> V {
        self.mean / (V::one() + self.decay.left)
    }

    /// (1 - 2 kappa) / lambda^2, which would cancel for a small lambda.
    #[inline(always)]
    fn bulge(self, kappa: V) -> V {
        let (square, mut series) = (self.decay.rate * self.decay.rate, V::zero());
        for term in [-31.0 / 362_880.0, 17.0 / 20_160.0, -1.0 / 120.0, 1.0 / 12.0] {
            series = V::splat(term).plus_product(series, square);
        }
        V::select(square.below(V::splat(5e-3)), series, (V::one() - kappa - kappa) / square)
    }

    #[inline(always)]
    pub fn by_uniform(self, [even, odd]: [V; 2]) -> Driven<V> {
        let kappa = self.half_mean();
        let mean = [even * self.bulge(kappa), odd];
        [[V::zero(), odd - even * kappa], [V::zero(), odd + even * kappa], mean]
    }

    /// For an even source that rises by `rise` across the layer: b at the two faces, where a is 0.
    #[inline(always)]
    pub fn by_linear(self, mean: V, rise: V) -> [V; 2] {
        let kappa = self.half_mean();
        let tilt = rise * self.bulge(kappa) / (kappa + kappa);
        [tilt.minus_product(mean, kappa), tilt.plus_product(mean, kappa)]
    }

    /// For a source that decays as the `beam`, from the left. Here b = lambda a + rest times that
    /// decay, which keeps its digits under the most grazing beam.
    #[inline(always)]
    pub fn by_beam(self, beam: Wave<V>, [even, odd]: [V; 2]) -> Driven<V> {
        let (lambda, rate) = (self.decay.rate, beam.decay.rate);
        let inverse = V::one() / (lambda + rate);
        let size = even.plus_product(rate, odd) * inverse;
        let rest = (-even).plus_product(lambda, odd) * inverse;
        let between = beam.decay.then(self.decay);
        let last = size * between;
        let mean = size * ((self.mean.larger(beam.mean) - between) / lambda.larger(rate));
        [
            [V::zero(), rest],
            [last, (rest * beam.decay.left).plus_product(lambda, last)],
            [mean, (rest * beam.mean).plus_product(lambda, mean)],
        ]
    }
}
