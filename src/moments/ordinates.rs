//! Beams with non-negative weights that have a point's moments, as in Golub and Welsch.

use super::TOLERANCE;
use super::closure::{Recursion, kershaw_kappa};
use super::tridiagonal::Jacobi;
use crate::simd::Lanes;

pub const MAX_DIRECTIONS: usize = 64;

/// The first `directions` entries are used; `mu` ascends.
pub struct Ordinates<V> {
    pub mu: [V; MAX_DIRECTIONS],
    pub weights: [V; MAX_DIRECTIONS],
}

/// The fewest beams that reproduce c_0..c_n and the closure.
pub fn fewest_directions(n: usize) -> usize {
    (n + 2).div_ceil(2)
}

/// Past order n the reflection coefficients go on as isotropy's; the first of these is the closure.
#[inline(always)]
pub fn ordinates<V: Lanes>(n: usize, c: &[V], directions: usize) -> Ordinates<V> {
    let density = c[0].larger(V::zero());
    let mut kappa = [V::zero(); 2 * MAX_DIRECTIONS];
    Recursion::new().predict(n, c, density.times(TOLERANCE), &mut kappa);
    for m in n + 1..2 * directions {
        kappa[m] = V::splat(kershaw_kappa(m - 1));
    }
    let mut matrix = Jacobi::new(directions, &kappa);
    let mut weights = matrix.solve();
    for weight in &mut weights[..directions] {
        *weight = *weight * density;
    }
    Ordinates { mu: matrix.diagonal, weights }
}
