//! The Kershaw closure and the realizability test, as linear prediction.
//!
//! A vector is realizable exactly when its Toeplitz matrix is positive semi-definite, that is, while
//! every reflection coefficient kappa_m lies in [-1,1]. Schur's form of Levinson's recursion finds
//! them without inner products, and run one moment further it predicts c_{n+1}.

use super::ROOM;
use crate::simd::Lanes;

/// Where c_{n+1} lies between its bounds, -1 and +1: the kappa that isotropy has at order n + 1.
#[inline(always)]
pub fn kershaw_kappa(n: usize) -> f64 {
    if n.is_multiple_of(2) { 0.0 } else { -1.0 / (n + 2) as f64 }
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

    /// The closure, and the lanes in which it holds: those clear of the band around the boundary.
    /// There it has the bits of `predict`.
    #[inline(always)]
    pub fn close_inside(&mut self, n: usize, c: &[V], tolerance: V) -> (V, V::Mask) {
        self.start(n, c);
        let mut lowest = c[0];
        for m in 1..n + 1 {
            self.advance(m, n + 1, self.forward[m] / self.backward[0]);
            lowest = lowest.smaller(self.backward[0]);
        }
        // |r| >= E - tolerance leaves an error of at most twice the tolerance.
        let clear = lowest.above(tolerance.times(2.5));
        (self.prediction(n).at(kershaw_kappa(n)), clear)
    }

    /// The prediction for any finite point; `reflections[m]` gets kappa_m if the slice has room.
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

    /// Positive where the point is realizable once c_0 is raised by `raise`. Elsewhere it is the first
    /// prediction error that is not positive, a rough measure of how far outside the point is.
    #[inline(always)]
    pub fn margin(&mut self, n: usize, c: &[V], raise: V) -> V {
        self.start(n, c);
        // The smallest normal number lets the zero vector pass.
        self.backward[0] = c[0] + raise.larger(V::splat(f64::MIN_POSITIVE));
        let mut margin = V::select(c[0].finite(), self.backward[0], -V::one());
        for m in 1..n + 1 {
            self.advance(m, n, self.forward[m] / self.backward[0]);
            margin = V::select(margin.above(V::zero()), self.backward[0], margin);
        }
        margin
    }

    #[inline(always)]
    pub fn outside(&mut self, n: usize, c: &[V], raise: V) -> V::Mask {
        !self.margin(n, c, raise).above(V::zero())
    }
}
