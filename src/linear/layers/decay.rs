//! Exponentials across a layer, and their integrals, which stay accurate where rates meet.

use crate::simd::Lanes;

/// Up to this rate the series of the mean is exact to rounding. It is above ln(2) / 2.
const SERIES_RANGE: f64 = 0.35;
/// Three rates that lie closer than this take a series.
const CLUSTERED: f64 = 1e-3;
/// Beyond this rate nothing is left in a normal double.
const OPAQUE: f64 = 708.0;

/// exp(-rate s), for s from 0 to 1 and a rate that is not negative.
#[derive(Clone, Copy)]
pub struct Decay<V> {
    pub rate: V,
    /// exp(-rate).
    pub left: V,
}

impl<V: Lanes> Decay<V> {
    #[inline(always)]
    pub fn none() -> Self {
        Self { rate: V::zero(), left: V::one() }
    }

    #[inline(always)]
    pub fn new(rate: V) -> Self {
        // ln(2) in two parts, the first so short that its multiples are exact (Cody and Waite).
        const LN_2: [f64; 2] = [0.693_359_375, -2.121_944_400_546_905_8e-4];
        let rounding = V::splat(1.5 * (1u64 << 52) as f64);
        let bounded = rate.smaller(V::splat(OPAQUE));
        let halvings =
            rounding.plus_product(bounded, V::splat(std::f64::consts::LOG2_E)) - rounding;
        let rest = bounded
            .minus_product(halvings, V::splat(LN_2[0]))
            .minus_product(halvings, V::splat(LN_2[1]));
        let left = V::one().minus_product(rest, mean_series(rest)) * (-halvings).power_of_two();
        Self { rate, left: V::select(rate.above(V::splat(OPAQUE)), V::zero(), left) }
    }

    /// Both at once.
    #[inline(always)]
    pub fn and(self, other: Self) -> Self {
        Self { rate: self.rate + other.rate, left: self.left * other.left }
    }

    #[inline(always)]
    pub fn select(mask: V::Mask, if_set: Self, otherwise: Self) -> Self {
        Self {
            rate: V::select(mask, if_set.rate, otherwise.rate),
            left: V::select(mask, if_set.left, otherwise.left),
        }
    }

    #[inline(always)]
    pub fn mean(self) -> V {
        Self::none().then_faster(self)
    }

    /// The integral over s of this decay up to s, times the other from s on.
    #[inline(always)]
    pub fn then(self, other: Self) -> V {
        let [slower, faster] = self.sorted(other);
        slower.then_faster(faster)
    }

    /// The same for three decays, integrated over both places where they change.
    #[inline(always)]
    pub fn then_both(self, second: Self, third: Self) -> V {
        let [slower, faster] = self.sorted(second);
        let [slowest, other] = slower.sorted(third);
        let [middle, fastest] = other.sorted(faster);
        let (near, far) = (middle.rate - slowest.rate, fastest.rate - slowest.rate);
        let first = near + far;
        let second = (near * near).plus_product(far, first);
        let third = (near * near * near).plus_product(far, second);
        let series = V::splat(0.5) - first.times(1.0 / 6.0) + second.times(1.0 / 24.0)
            - third.times(1.0 / 120.0);
        let quotient = (slowest.then_faster(middle) - middle.then_faster(fastest)) / far;
        V::select(far.below(V::splat(CLUSTERED)), slowest.left * series, quotient)
    }

    #[inline(always)]
    fn sorted(self, other: Self) -> [Self; 2] {
        [
            Self { rate: self.rate.smaller(other.rate), left: self.left.larger(other.left) },
            Self { rate: self.rate.larger(other.rate), left: self.left.smaller(other.left) },
        ]
    }

    #[inline(always)]
    fn then_faster(self, faster: Self) -> V {
        let gap = faster.rate - self.rate;
        let close = gap.below(V::splat(SERIES_RANGE));
        V::select(close, self.left * mean_series(gap), (self.left - faster.left) / gap)
    }
}

/// (1 - exp(-x)) / x, for a small x.
#[inline(always)]
fn mean_series<V: Lanes>(x: V) -> V {
    const INVERSE_FACTORIALS: [f64; 14] = {
        let (mut values, mut k) = ([1.0; 14], 1);
        while k < 14 {
            values[k] = values[k - 1] / (k + 1) as f64;
            k += 1;
        }
        values
    };
    let (square, mut even, mut odd) = (x * x, V::zero(), V::zero());
    for pair in (0..7).rev() {
        even = V::splat(INVERSE_FACTORIALS[2 * pair]).plus_product(even, square);
        odd = V::splat(INVERSE_FACTORIALS[2 * pair + 1]).plus_product(odd, square);
    }
    even.minus_product(odd, x)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::moments::polynomials::gauss_rule;
    use crate::simd::dispatch;
    use crate::simd::tests::available_paths;

    #[test]
    fn the_exponential_is_right_to_rounding() {
        for path in available_paths() {
            for rate in (0..4000).map(|step| 700.0 * 0.99f64.powi(step)) {
                let [left, mean] = dispatch!(path, V => {
                    let decay = Decay::new(V::splat(rate));
                    [decay.left.lane(0), decay.mean().lane(0)]
                });
                assert!((left / (-rate).exp() - 1.0).abs() < 5e-16, "{rate}");
                assert!((mean * rate / -(-rate).exp_m1() - 1.0).abs() < 1e-15, "{rate}");
            }
        }
        assert_eq!(Decay::new(1e300).left, 0.0);
    }

    #[test]
    fn three_decays_match_quadrature_where_their_rates_meet() {
        let rule: Vec<_> = gauss_rule(30).iter().map(|(x, w)| (0.5 + 0.5 * x, *w)).collect();
        let gaps = [0.0, 1e-9, 9e-4, 1.1e-3, 0.3, 0.4, 5.0];
        for (a, gap) in [0.0, 1e-4, 2.0].into_iter().flat_map(|a| gaps.map(|gap| (a, gap))) {
            for (b, c) in gaps.map(|other| (a + gap, a + other)) {
                let mut exact = 0.0;
                for (&(t, outer), &(u, inner)) in
                    rule.iter().flat_map(|t| rule.iter().map(move |u| (t, u)))
                {
                    exact +=
                        outer * inner * t * (-b * t * u - a * t * (1.0 - u) - c * (1.0 - t)).exp();
                }
                let found = Decay::new(b).then_both(Decay::new(a), Decay::new(c));
                assert!((found / exact - 1.0).abs() < 1e-12, "{a} {b} {c}");
            }
        }
    }
}
