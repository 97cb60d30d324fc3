//! The Kershaw closure and the realizability test, as linear prediction.
//!
//! A vector is realizable exactly when its Toeplitz matrix is positive semi-definite, that is,
//! while every reflection coefficient kappa_m lies in [-1,1]. Schur's form of Levinson's recursion
//! finds them without inner products, and run one moment further it predicts c_{n+1}.

use super::{EMPTY, ROOM, TOLERANCE};
use crate::simd::Lanes;

/// Where c_{n+1} lies between its bounds, -1 and +1: the kappa that isotropy has at order n + 1.
#[inline(always)]
pub fn kershaw_kappa(n: usize) -> f64 {
    if n.is_multiple_of(2) { 0.0 } else { -1.0 / (n + 2) as f64 }
}

/// Whether a point is clear of the band around the boundary. Each guard of `predict` that acts
/// leaves an error of at most twice the tolerance.
#[inline(always)]
pub fn is_clear<V: Lanes>(lowest_error: V, tolerance: V) -> V::Mask {
    lowest_error.above(tolerance.times(2.5))
}

/// The range that realizability leaves for c_{n+1}.
#[derive(Clone, Copy)]
pub struct Prediction<V> {
    miss: V,
    half_width: V,
}

impl<V: Lanes> Prediction<V> {
    #[inline(always)]
    pub fn at(self, kappa: f64) -> V {
        (-self.miss).plus_product(V::splat(kappa), self.half_width)
    }
}

/// Work space for the recursion. `backward[0]` is the prediction error E, and `forward[m]` the part
/// of c_m that the lower moments do not predict.
pub struct Recursion<V> {
    forward: [V; ROOM],
    backward: [V; ROOM],
}

impl<V: Lanes> Recursion<V> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { forward: [V::zero(); ROOM], backward: [V::zero(); ROOM] }
    }

    #[inline(always)]
    fn start(&mut self, n: usize, c: &[V]) {
        assert!(n + 1 < ROOM);
        let c = &c[..n + 1];
        for m in 0..n + 1 {
            (self.forward[m], self.backward[m]) = (c[m], c[m]);
        }
        self.forward[n + 1] = V::zero();
    }

    /// Takes moment `m` into the prediction of the moments up to `last`.
    #[inline(always)]
    fn advance(&mut self, m: usize, last: usize, kappa: V) {
        self.backward[0] = self.backward[0].minus_product(kappa, self.forward[m]);
        for i in 1..last + 1 - m {
            let (forward, backward) = (self.forward[m + i], self.backward[i]);
            self.forward[m + i] = forward.minus_product(kappa, backward);
            self.backward[i] = backward.minus_product(kappa, forward);
        }
    }

    #[inline(always)]
    fn prediction(&self, n: usize) -> Prediction<V> {
        Prediction { miss: self.forward[n + 1], half_width: self.backward[0] }
    }

    /// Takes in moments `m` and `m + 1` with the arithmetic of two calls of `advance`, but in one
    /// pass over the arrays, which do not fit in registers at high orders. Returns the error in
    /// between.
    #[inline(always)]
    fn advance_twice(&mut self, m: usize, last: usize) -> V {
        let first = self.forward[m] / self.backward[0];
        let between = self.backward[0].minus_product(first, self.forward[m]);
        let residual = self.forward[m + 1].minus_product(first, self.backward[1]);
        let mut carried = self.backward[1].minus_product(first, self.forward[m + 1]);
        let second = residual / between;
        self.backward[0] = between.minus_product(second, residual);
        for i in 1..last - m {
            let (forward, backward) = (self.forward[m + 1 + i], self.backward[i + 1]);
            let halfway = forward.minus_product(first, backward);
            self.forward[m + 1 + i] = halfway.minus_product(second, carried);
            self.backward[i] = carried.minus_product(second, halfway);
            carried = backward.minus_product(first, forward);
        }
        between
    }

    /// Takes in all moments up to `n`, and returns the lowest prediction error.
    #[inline(always)]
    fn advance_unguarded(&mut self, n: usize, last: usize) -> V {
        // The newest error goes last, since that is the NaN which `smaller` keeps.
        let mut lowest = self.backward[0];
        for pair in 0..n / 2 {
            lowest =
                lowest.smaller(self.advance_twice(2 * pair + 1, last)).smaller(self.backward[0]);
        }
        if n % 2 == 1 {
            self.advance(n, last, self.forward[n] / self.backward[0]);
            lowest = lowest.smaller(self.backward[0]);
        }
        lowest
    }

    /// The closure without any guard, and the lowest prediction error on the way. Where that
    /// `is_clear`, the closure has the bits of `close`.
    #[inline(always)]
    pub fn close_inside(&mut self, n: usize, c: &[V]) -> (V, V) {
        self.start(n, c);
        let lowest = self.advance_unguarded(n, n + 1);
        (self.prediction(n).at(kershaw_kappa(n)), lowest)
    }

    /// The lowest prediction error alone, which is negative outside the realizable set.
    #[inline(always)]
    pub fn lowest_error(&mut self, n: usize, c: &[V]) -> V {
        self.start(n, c);
        self.advance_unguarded(n, n)
    }

    /// The prediction for any finite point and `tolerance` >= 0; `reflections[m]` gets kappa_m if
    /// the slice has room.
    ///
    /// Within `tolerance` of the boundary a point is taken to be on it. Merely clamping kappa would
    /// leave a kink in the flux there, which amplifies the rounding noise of a beam.
    #[inline(always)]
    pub fn predict(
        &mut self,
        n: usize,
        c: &[V],
        tolerance: V,
        reflections: &mut [V],
    ) -> Prediction<V> {
        self.start(n, c);
        for m in 1..n + 1 {
            let (residual, error) = (self.forward[m], self.backward[0]);
            let open = error.above(tolerance);
            let inside = residual.magnitude().below(error - tolerance);
            let on_boundary = V::select(open, V::one().with_sign_of(residual), V::zero());
            let kappa = V::select(inside, residual / error, on_boundary);
            self.advance(m, n + 1, kappa);
            self.backward[0] = V::select(inside, self.backward[0], V::zero());
            if let Some(slot) = reflections.get_mut(m) {
                *slot = kappa;
            }
        }
        self.prediction(n)
    }

    #[inline(always)]
    pub fn close(&mut self, n: usize, c: &[V], tolerance: V) -> V {
        self.predict(n, c, tolerance, &mut []).at(kershaw_kappa(n))
    }

    /// The lanes that are not realizable even with c_0 raised by `raise`.
    #[inline(always)]
    pub fn outside(&mut self, n: usize, c: &[V], raise: V) -> V::Mask {
        self.start(n, c);
        // The zero vector passes, and so does one so faint that its tolerance would underflow.
        self.backward[0] = c[0] + raise.larger(V::splat(EMPTY * TOLERANCE));
        let first = self.backward[0];
        !(first.finite() & self.advance_unguarded(n, n).above(V::zero()))
    }
}
