//! The characteristic structure of the closed system.
//!
//! The eigenvector of a wave speed is a beam in that direction. The speeds are the eigenvalues of
//! the Jacobi matrix whose reflection coefficients run kappa_1..kappa_n, the closure's,
//! kappa_n..kappa_1.

use super::closure::{Recursion, kershaw_kappa};
use super::tridiagonal::Jacobi;
use super::{EMPTY, ISOTROPIC, ROOM, TOLERANCE};
use crate::simd::Lanes;

/// Speeds merge at a beam, so the slope limiter takes its eigenvectors this far toward isotropy.
const BLEND: f64 = 1e-4;

/// 0..=n in bit-reversed order. Speeds are found nearly sorted, and a product over neighbouring
/// ones has huge coefficients that the later factors must cancel.
static SCATTERED: [[usize; ROOM]; ROOM] = {
    let (mut orders, mut n) = ([[0; ROOM]; ROOM], 0);
    while n < ROOM {
        let (mut filled, mut counter) = (0, 0_u8);
        while filled <= n {
            if counter.reverse_bits() as usize / 4 <= n {
                orders[n][filled] = counter.reverse_bits() as usize / 4;
                filled += 1;
            }
            counter += 1;
        }
        n += 1;
    }
    orders
};

#[inline(always)]
fn matrix<V: Lanes>(n: usize, c: &[V], blend: f64) -> Jacobi<V, ROOM> {
    let filled = c[0].above(V::splat(EMPTY));
    // The reciprocal of the very largest densities would be flushed to zero.
    let shrink = 1.0 / 256.0;
    let scale = V::select(filled, V::splat(1.0 - blend) / c[0].times(shrink), V::zero());
    let blend = V::select(filled, V::splat(blend), V::one());
    let mut shape = [V::zero(); ROOM];
    for m in 0..n + 1 {
        shape[m] = blend.times(ISOTROPIC[m]).plus_product(scale, c[m].times(shrink));
    }
    let mut kappa = [V::zero(); 2 * ROOM];
    Recursion::new().predict(n, &shape, V::splat(TOLERANCE), &mut kappa);
    kappa[n + 1] = V::splat(kershaw_kappa(n));
    for m in 1..n + 1 {
        kappa[2 * n + 2 - m] = kappa[m];
    }
    Jacobi::new(n + 1, &kappa)
}

/// The n + 1 wave speeds, ascending.
#[inline(always)]
pub fn speeds<V: Lanes>(n: usize, c: &[V]) -> [V; ROOM] {
    let mut matrix = matrix(n, c, 0.0);
    matrix.solve();
    matrix.diagonal
}

/// The waves of a state, for splitting a vector into beams along them.
pub struct Waves<V> {
    pub speeds: [V; ROOM],
    /// The Chebyshev coefficients of the product of 2 (mu - speed), with that of T_0 doubled.
    polynomial: [V; ROOM + 1],
}

impl<V: Lanes> Waves<V> {
    #[inline(always)]
    pub fn near(n: usize, c: &[V]) -> Self {
        let mut matrix = matrix(n, c, BLEND);
        matrix.solve_roughly();
        // Built from the speeds as found, so that the split is exact even though they are not.
        let mut polynomial = [V::zero(); ROOM + 1];
        polynomial[0] = V::splat(2.0);
        for j in 0..n + 1 {
            let twice = matrix.diagonal[SCATTERED[n][j]].times(2.0);
            let mut lower = polynomial[1];
            for m in 0..j + 2 {
                let here = polynomial[m];
                polynomial[m] = (lower + polynomial[m + 1]).minus_product(twice, here);
                lower = here;
            }
        }
        Self { speeds: matrix.diagonal, polynomial }
    }

    /// The amplitude of wave `j` in each of the `vectors`: their integral of its Lagrange
    /// polynomial.
    #[inline(always)]
    pub fn amplitudes<const COUNT: usize>(
        &self,
        n: usize,
        j: usize,
        vectors: [&[V]; COUNT],
    ) -> [V; COUNT] {
        let twice = self.speeds[j] + self.speeds[j];
        let mut at_own_speed = V::one();
        for i in 0..n + 1 {
            if i != j {
                at_own_speed = at_own_speed * twice.minus_product(V::splat(2.0), self.speeds[i]);
            }
        }
        // Clenshaw's recurrence divides the polynomial by 2 (mu - speed).
        let (mut sums, mut quotient, mut higher) = ([V::zero(); COUNT], V::zero(), V::zero());
        for m in (0..n + 1).rev() {
            (quotient, higher) =
                ((self.polynomial[m + 1] - higher).plus_product(twice, quotient), quotient);
            let weight = if m == 0 { quotient.times(0.5) } else { quotient };
            for v in 0..COUNT {
                sums[v] = sums[v].plus_product(weight, vectors[v][m]);
            }
        }
        let inverse = V::one() / at_own_speed;
        for sum in &mut sums {
            *sum = *sum * inverse;
        }
        sums
    }
}
