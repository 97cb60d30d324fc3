//! The waves of a layer that scatters by any series of functions, one layer in each lane.
//!
//! Collisions take the even part of the scaled densities by a symmetric matrix A, and the odd part
//! by B. With Cholesky's factors A = E'E and B = F'F, the waves follow from the singular values
//! lambda and right singular vectors V of E F': X = F'V and Y = F^-1 V. Both matrices are nearly
//! diagonal, so few of Jacobi's rotations are needed. The pivots come from the rows' sums, so that
//! a white layer stays exactly white.

use super::response::Nodes;
use super::waves::{LayerWaves, THINNEST, orthogonalize, take};
use crate::linear::dense::{add_multiple, dot};
use crate::simd::Lanes;

/// Relative to a layer's depth, a pivot can be this far below 0 through rounding.
const PIVOT_NOISE: f64 = 1e-11;

/// Functions p_k of mu with the parity of k. Term k of the scattering is p_k(mu) times the mean of
/// p_k psi.
#[derive(Clone, Default)]
pub struct Functions {
    /// `[term][direction]`: p_k sqrt(w / mu).
    pub at_nodes: Vec<f64>,
    /// The mean of p_k over the rightward directions.
    pub means: Vec<f64>,
    /// Whether p_0 is 1 and the other even ones have the mean 0, so that scattering loses nothing.
    pub conserve: bool,
}

impl Functions {
    /// Adds to `sum` the rows of the terms of this `parity`, each times its weight.
    #[inline(always)]
    pub fn add_terms<V: Lanes>(&self, sum: &mut [V], parity: usize, weight: impl Fn(usize) -> V) {
        let n = sum.len();
        for k in (parity..self.means.len()).step_by(2) {
            let (weight, row) = (weight(k), &self.at_nodes[k * n..][..n]);
            for i in 0..n {
                sum[i] = sum[i].plus_product(weight, V::splat(row[i]));
            }
        }
    }
}

/// A layer's optical depths.
#[derive(Clone, Copy)]
pub struct Depths<'a, V> {
    /// At least `THINNEST`.
    pub extinction: V,
    pub absorption: V,
    /// The size of the numbers of which the `gains` are differences.
    pub scattering: V,
    /// What each term scatters.
    pub gains: &'a [V],
}

/// Writes the `waves`, and the `losses` of `LayerLosses`. If the series scatters more light into
/// some pattern than it takes from it, there are no waves, and the lane gets NaN.
#[inline(always)]
pub fn decompose_series<V: Lanes>(
    nodes: &Nodes,
    functions: &Functions,
    depths: Depths<V>,
    waves: &mut LayerWaves<&mut [V]>,
    losses: &mut [V],
    mut scratch: &mut [V],
) {
    let (n, scratch) = (waves.n, &mut scratch);
    let (factors, rows) = (take(scratch, 2 * n * n), take(scratch, n * n));
    let (sums, inverses) = (take(scratch, n), take(scratch, n));
    let mut amplifies = !V::every_lane();
    for (parity, matrix) in factors.chunks_exact_mut(n * n).enumerate() {
        write_collisions(nodes, functions, depths, parity, matrix, sums);
        if parity == 0 {
            losses[..n].copy_from_slice(sums);
        }
        let least = if parity == 0 { V::splat(THINNEST) } else { depths.extinction.times(1e-16) };
        let noise = (depths.extinction + depths.scattering).times(PIVOT_NOISE);
        amplifies = amplifies | factor(nodes, matrix, sums, inverses, least).below(-noise);
    }
    let (even, odd) = factors.split_at(n * n);
    for e in 0..n {
        for o in 0..n {
            let first = e.max(o);
            rows[e * n + o] = dot(&even[e * n..][first..n], &odd[o * n..][first..n]);
        }
    }
    orthogonalize(n, rows, waves.lambda);
    for m in 0..n {
        let (unit, y) = (&mut rows[m * n..][..n], &mut waves.y[m * n..][..n]);
        waves.lambda[m] = dot(unit, unit).square_root();
        let scale = V::select(amplifies, V::splat(f64::NAN), V::one() / waves.lambda[m]);
        for entry in unit.iter_mut() {
            *entry = *entry * scale;
        }
        for i in (0..n).rev() {
            let (mut x, mut rest) = (V::zero(), unit[i]);
            for o in 0..i + 1 {
                x = x.plus_product(unit[o], odd[o * n + i]);
            }
            for j in (i + 1..n).rev() {
                rest = rest.minus_product(odd[i * n + j], y[j]);
            }
            (waves.x[m * n + i], y[i]) = (x, rest * inverses[i]);
        }
    }
    waves.find_decays();
}

/// Writes A or B above its diagonal, and its product with the scales into `sums`.
#[inline(always)]
fn write_collisions<V: Lanes>(
    nodes: &Nodes,
    functions: &Functions,
    depths: Depths<V>,
    parity: usize,
    matrix: &mut [V],
    sums: &mut [V],
) {
    let (n, terms) = (sums.len(), functions.means.len());
    let conserves = functions.conserve && parity == 0;
    let removal = if conserves { depths.absorption } else { depths.extinction };
    for i in 0..n {
        sums[i] = removal.times(nodes.scales[i] * nodes.inverse_speeds[i]);
    }
    if !conserves {
        functions.add_terms(
            sums,
            parity,
            #[inline(always)]
            |k| depths.gains[k].times(-functions.means[k]),
        );
    }
    let matrix = &mut matrix[..n * n];
    matrix.fill(V::zero());
    for k in (parity..terms).step_by(2) {
        let (gain, row) = (depths.gains[k].times(-2.0), &functions.at_nodes[k * n..][..n]);
        for i in 0..n {
            let weight = gain.times(row[i]);
            for j in i + 1..n {
                matrix[i * n + j] = matrix[i * n + j].plus_product(weight, V::splat(row[j]));
            }
        }
    }
}

/// Replaces what `write_collisions` gave by the upper triangular factor, and writes the `inverses`
/// of its diagonal. No pivot counts as less than `least`. Returns the lowest pivot times mu.
#[inline(always)]
fn factor<V: Lanes>(
    nodes: &Nodes,
    matrix: &mut [V],
    sums: &mut [V],
    inverses: &mut [V],
    least: V,
) -> V {
    let (n, mut lowest) = (sums.len(), V::zero());
    for p in 0..n {
        let (row, below) = matrix[p * n..n * n].split_at_mut(n);
        let mut pivot = sums[p];
        for j in p + 1..n {
            pivot = pivot.minus_product(row[j], V::splat(nodes.scales[j]));
        }
        pivot = pivot.times(nodes.inverse_scales[p]);
        lowest = lowest.smaller(pivot.times(nodes.speeds[p]));
        row[p] = pivot.larger(least).square_root();
        inverses[p] = V::one() / row[p];
        for j in p + 1..n {
            row[j] = row[j] * inverses[p];
        }
        let share = sums[p] * inverses[p];
        for i in p + 1..n {
            sums[i] = sums[i].minus_product(row[i], share);
            add_multiple(&mut below[(i - p - 1) * n..][i + 1..n], -row[i], &row[i + 1..]);
        }
    }
    lowest
}
