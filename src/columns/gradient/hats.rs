//! The two solutions of f'' = rate^2 f that are 1 on one face of a layer and 0 on the other.
//!
//! Unlike exponentials they stay apart as the rate goes to 0, and unlike cosh and sinh they keep
//! the digits of what reaches the far face.

use crate::linear::layers::decay::Decay;
use crate::linear::layers::driven::Wave;
use crate::simd::{Lanes, outlined};

/// Two rates below this take a series.
const SLOW: f64 = 0.25;
/// Closer rates would cancel in a quotient of differences.
const CLOSE: f64 = 0.1;
/// Of rate coth(rate), in the powers of rate^2 from the first on.
const COTH_SERIES: [f64; 7] = [
    1.0 / 3.0,
    -1.0 / 45.0,
    2.0 / 945.0,
    -1.0 / 4725.0,
    2.0 / 93_555.0,
    -1382.0 / 638_512_875.0,
    4.0 / 18_243_225.0,
];

#[derive(Clone, Copy)]
pub struct Hats<V> {
    pub decay: Decay<V>,
    /// rate / sinh(rate).
    far_slope: V,
}

/// In vectors.
pub const HATS_LEN: usize = 3;

impl<V: Lanes> Hats<V> {
    #[inline(always)]
    pub fn of(wave: Wave<V>) -> Self {
        let Wave { decay, mean } = wave;
        Self { decay, far_slope: (decay.left + decay.left) / mean.plus_product(mean, decay.left) }
    }

    #[inline(always)]
    pub fn new(rate: V) -> Self {
        outlined!(V, Self::of(Wave::new(rate)))
    }

    /// Those of the rate 0.
    #[inline(always)]
    pub fn straight() -> Self {
        Self { decay: Decay::none(), far_slope: V::one() }
    }

    #[inline(always)]
    pub fn load(from: &[V]) -> Self {
        Self { decay: Decay { rate: from[0], left: from[1] }, far_slope: from[2] }
    }

    #[inline(always)]
    pub fn store(self, to: &mut [V]) {
        to[..HATS_LEN].copy_from_slice(&[self.decay.rate, self.decay.left, self.far_slope]);
    }

    #[inline(always)]
    pub fn overlap(self, other: Self) -> HatOverlap<V> {
        let (a, b) = (self.decay, other.decay);
        let is_slow = a.rate.larger(b.rate).below(V::splat(SLOW));
        let (mut same, mut opposite) = (V::zero(), V::zero());
        if V::any(!is_slow) {
            let gap = a.rate - b.rate;
            let (over_gap, over_sum) = (V::one() / gap, V::one() / (a.rate + b.rate));
            let excess = (a.left * self.far_slope).minus_product(b.left, other.far_slope);
            same = V::one().plus_product(excess, over_gap) * over_sum;
            opposite = (other.far_slope - self.far_slope) * over_gap * over_sum;
            let is_close = gap.magnitude().below(V::splat(CLOSE));
            if V::any(is_close & !is_slow) {
                let (both, either) = (a.left * b.left, a.left + b.left);
                let (along, against) = ((V::one() - both) * over_sum, a.then(b));
                let sum = V::one() + both;
                let scale = V::one() / ((sum - either) * (sum + either));
                let [close_same, close_opposite] =
                    [along * sum - against * either, against * sum - along * either];
                same = V::select(is_close, close_same * scale, same);
                opposite = V::select(is_close, close_opposite * scale, opposite);
            }
        }
        if V::any(is_slow) {
            let [slow, _] = slow_overlap(a.rate * a.rate, b.rate * b.rate);
            same = V::select(is_slow, slow.same, same);
            opposite = V::select(is_slow, slow.opposite, opposite);
        }
        HatOverlap { same, opposite }
    }

    /// The integrals of a `beam` with the hat on its bright face and with that on its dim one,
    /// differentiated by the beam's rate.
    #[inline(always)]
    pub fn slopes_under(self, beam: Decay<V>) -> [V; 2] {
        let (own, far_slope) = (self.decay, self.far_slope);
        let is_slow = own.rate.larger(beam.rate).below(V::splat(SLOW));
        let mut slopes = [V::zero(); 2];
        if V::any(!is_slow) {
            let gap = own.rate - beam.rate;
            let (over_gap, over_sum) = (V::one() / gap, V::one() / (own.rate + beam.rate));
            // From Green's identity, with the terms that would cancel taken out.
            let (both, through) = (own.left * beam.left, beam.left * far_slope);
            let mismatch = (own.left - beam.left) * far_slope * over_gap;
            let bright = through.plus_product(beam.rate.times(2.0) * over_sum, mismatch)
                * over_sum
                * over_gap;
            let leak = (both - V::one()) * far_slope * over_sum;
            let dim = ((beam.left + leak) * over_gap - beam.left)
                .minus_product(leak.plus_product(own.left, through), over_sum);
            slopes = [bright - over_sum * over_sum, dim * over_gap];
            let is_close = gap.magnitude().below(V::splat(CLOSE));
            if V::any(is_close & !is_slow) {
                let along = (both - (V::one() - both) * over_sum) * over_sum;
                let against = -own.left * ramp_series(gap);
                let scale = V::one() / V::one().minus_product(own.left, own.left);
                for (slope, [first, second]) in
                    slopes.iter_mut().zip([[along, against], [against, along]])
                {
                    *slope =
                        V::select(is_close, first.minus_product(own.left, second) * scale, *slope);
                }
            }
        }
        if V::any(is_slow) {
            let [slow, by_square] = slow_overlap(own.rate * own.rate, beam.rate * beam.rate);
            let by_square = by_square.with(V::one(), beam.left);
            for (face, plain) in [slow.opposite, slow.same].into_iter().enumerate() {
                let slope =
                    (by_square[face] * beam.rate.times(2.0)).minus_product(beam.left, plain);
                slopes[face] = V::select(is_slow, slope, slopes[face]);
            }
        }
        slopes
    }
}

/// The mean of s exp(x s), for an x within `CLOSE`.
#[inline(always)]
fn ramp_series<V: Lanes>(x: V) -> V {
    let mut sum = V::zero();
    for divisor in [3_991_680, 403_200, 45_360, 5760, 840, 144, 30, 8, 3, 2] {
        sum = V::splat(1.0 / f64::from(divisor)).plus_product(sum, x);
    }
    sum
}

/// The divided differences of rate coth(rate) and of -rate / sinh(rate) between two squared rates,
/// and their derivatives by the second.
#[inline(always)]
fn slow_overlap<V: Lanes>(x: V, y: V) -> [HatOverlap<V>; 2] {
    let mut sums = [HatOverlap { same: V::zero(), opposite: V::zero() }; 2];
    let (mut power, mut differences, mut halving) = (V::one(), [V::one(), V::zero()], 0.5);
    for term in COTH_SERIES {
        for (sum, difference) in sums.iter_mut().zip(differences) {
            sum.same = sum.same.plus_product(difference, V::splat(term));
            sum.opposite = sum.opposite.plus_product(difference, V::splat(term * (1.0 - halving)));
        }
        let [difference, slope] = differences;
        power = power * x;
        differences = [power.plus_product(difference, y), difference.plus_product(slope, y)];
        halving *= 0.25;
    }
    sums
}

/// The integrals of the product of two hats, on the same face and on opposite ones.
#[derive(Clone, Copy)]
pub struct HatOverlap<V> {
    same: V,
    opposite: V,
}

impl<V: Lanes> HatOverlap<V> {
    /// The integrals of each of one rate's hats with the other's function of these face values.
    #[inline(always)]
    pub fn with(self, top: V, bottom: V) -> [V; 2] {
        [
            (self.same * top).plus_product(self.opposite, bottom),
            (self.same * bottom).plus_product(self.opposite, top),
        ]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::moments::polynomials::gauss_rule;

    #[test]
    fn overlaps_match_quadrature_in_every_branch() {
        let rates = [0.0, 1e-9, 0.01, 0.16, 0.249, 0.251, 0.34, 0.36, 2.0, 2.0 + 1e-9, 2.11, 19.0];
        let hat = |rate: f64, s: f64| if rate > 0.0 { (rate * s).sinh() / rate.sinh() } else { s };
        let rule = gauss_rule(30);
        for (a, b) in rates.into_iter().flat_map(|a| rates.map(|b| (a, b))) {
            let found = Hats::new(a).overlap(Hats::new(b)).with(0.0, 1.0);
            for (face, found) in found.into_iter().enumerate() {
                let product = |s: f64| hat(a, [1.0 - s, s][face]) * hat(b, s);
                let exact: f64 = rule.iter().map(|(x, w)| w * product(0.5 + 0.5 * x)).sum();
                assert!((found / exact - 1.0).abs() < 2e-13, "{a} {b} {face}");
                let moment = |s: f64| -s * (-b * s).exp() * hat(a, [1.0 - s, s][face]);
                let exact: f64 = rule.iter().map(|(x, w)| w * moment(0.5 + 0.5 * x)).sum();
                let slope = Hats::new(a).slopes_under(Decay::new(b))[face];
                assert!((slope / exact - 1.0).abs() < 2e-11, "slope {a} {b} {face}");
            }
        }
    }
}
