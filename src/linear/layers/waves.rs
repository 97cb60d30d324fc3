//! The exponential solutions of a layer of unit thickness, one layer in each lane.
//!
//! Scale the density in direction +-mu_i by sqrt(mu_i / w_i), and write it as X a +- Y b. With the
//! right X and Y, each of the n *waves* obeys a' = -b and b' = -lambda^2 a on its own. They follow
//! from the singular values lambda and vectors of sqrt(even rates) K sqrt(odd rates), where K is
//! 1 / mu between the even and the odd components. Jacobi's rotations find these to full relative
//! accuracy, so a white layer, whose least lambda is 0, needs no case of its own.

use super::layer::Tables;
use crate::linear::dense::{add_multiple, dot};
use crate::simd::Lanes;

const MOST_SWEEPS: usize = 40;

/// Writes each wave's `lambda` and its row of `x` and `y`. `roots` has the square roots of the
/// components' optical depths.
#[inline(always)]
pub fn decompose<V: Lanes>(
    (n, tables): (usize, &Tables),
    roots: &[V],
    (x, y, lambda): (&mut [V], &mut [V], &mut [V]),
    scratch: &mut [V],
) {
    let (rows, inverse_roots) = scratch[..n * n + n].split_at_mut(n * n);
    let (roots, coupling) = (&roots[..2 * n], &tables.coupling[..n * n]);
    for e in 0..n {
        for o in 0..n {
            rows[e * n + o] = (roots[2 * e] * roots[2 * o + 1]).times(coupling[e * n + o]);
        }
        inverse_roots[e] = V::one() / roots[2 * e + 1];
    }
    orthogonalize(n, rows, lambda);
    x.fill(V::zero());
    y.fill(V::zero());
    let (odd, speeds) = (&tables.odd[..n * n], &tables.speeds[..n]);
    for m in 0..n {
        let (row, x, y) = (&rows[m * n..][..n], &mut x[m * n..][..n], &mut y[m * n..][..n]);
        lambda[m] = dot(row, row).square_root();
        let scale = V::one() / lambda[m];
        for o in 0..n {
            let unit = row[o] * scale;
            let (up, down) = (unit * roots[2 * o + 1], unit * inverse_roots[o]);
            for i in 0..n {
                x[i] = x[i].plus_product(up, V::splat(odd[o * n + i]));
                y[i] = y[i].plus_product(down, V::splat(odd[o * n + i]));
            }
        }
        for i in 0..n {
            y[i] = y[i].times(speeds[i]);
        }
    }
}

/// Rotates pairs of `rows` until all are orthogonal.
#[inline(always)]
fn orthogonalize<V: Lanes>(n: usize, rows: &mut [V], squares: &mut [V]) {
    for _ in 0..MOST_SWEEPS {
        for m in 0..n {
            squares[m] = dot(&rows[m * n..][..n], &rows[m * n..]);
        }
        let mut skew = !V::every_lane();
        // Pairs with one sum share no row, so the processor can overlap their rotations.
        for sum in 1..2 * n - 2 {
            for p in (sum + 1).saturating_sub(n)..sum.div_ceil(2) {
                let (low, high) = rows.split_at_mut((sum - p) * n);
                let (first, second) = (&mut low[p * n..][..n], &mut high[..n]);
                let (overlap, a, b) = (dot(first, second), squares[p], squares[sum - p]);
                skew = skew | (overlap * overlap).above((a * b).times(1e-17));
                let gap = (b - a).times(0.5);
                let radius = (gap * gap).plus_product(overlap, overlap).square_root();
                let tan = overlap / (gap + radius.larger(V::splat(1e-300)).with_sign_of(gap));
                let cos = V::one() / V::one().plus_product(tan, tan).square_root();
                for i in 0..n {
                    let (u, v) = (first[i], second[i]);
                    (first[i], second[i]) =
                        (cos * u.minus_product(tan, v), cos * v.plus_product(tan, u));
                }
                squares[p] = a.minus_product(tan, overlap).magnitude();
                squares[sum - p] = b.plus_product(tan, overlap).magnitude();
            }
        }
        if !V::any(skew) {
            break;
        }
    }
}

/// Writes into `result` the inverse of 1 + the sum over `rows` of weight times row' row.
#[inline(always)]
pub fn invert_gram<V: Lanes>(n: usize, weights: &[V], rows: &[V], result: &mut [V]) {
    let result = &mut result[..n * n];
    result.fill(V::zero());
    for i in 0..n {
        result[i * n + i] = V::one();
    }
    add_outer(n, result, weights, rows, rows);
    for p in 0..n {
        let (before, rest) = result.split_at_mut(p * n);
        let (row, after) = rest.split_at_mut(n);
        let inverse = V::one() / std::mem::replace(&mut row[p], V::one());
        for entry in row.iter_mut() {
            *entry = *entry * inverse;
        }
        for others in [before, after] {
            for other in others.chunks_exact_mut(n) {
                let factor = -std::mem::replace(&mut other[p], V::zero());
                add_multiple(other, factor, row);
            }
        }
    }
}

/// Adds to `sum` each weight times the outer product of its rows of `left` and `right`.
#[inline(always)]
pub fn add_outer<V: Lanes>(n: usize, sum: &mut [V], weights: &[V], left: &[V], right: &[V]) {
    for i in 0..n {
        for m in 0..n {
            add_multiple(&mut sum[i * n..][..n], weights[m] * left[m * n + i], &right[m * n..]);
        }
    }
}

/// `function` of each lane.
#[inline(always)]
pub fn each<V: Lanes>(values: V, function: impl Fn(f64) -> f64) -> V {
    V::from_lanes(|lane| function(values.lane(lane)))
}
