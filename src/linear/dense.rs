//! Small dense matrices, row after row, one in each lane.
//!
//! Nothing pivots, since lanes cannot. The callers order their unknowns so that every leading
//! block is a well-posed problem of its own.

use crate::grid::MAX_MODES;
use crate::simd::Lanes;

/// A matrix on the modes of a cell; its first k rows and columns count.
pub type Square<V> = [[V; MAX_MODES]; MAX_MODES];
pub type Modes<V> = [V; MAX_MODES];

#[inline(always)]
pub fn zeros<V: Lanes>() -> Square<V> {
    [[V::zero(); MAX_MODES]; MAX_MODES]
}

/// Reads a matrix whose rows lie `stride` apart.
#[inline(always)]
pub fn load<V: Lanes>(k: usize, from: &[V], stride: usize) -> Square<V> {
    let mut matrix = zeros();
    for i in 0..k {
        matrix[i][..k].copy_from_slice(&from[i * stride..][..k]);
    }
    matrix
}

#[inline(always)]
pub fn store<V: Lanes>(k: usize, matrix: &Square<V>, to: &mut [V], stride: usize) {
    for i in 0..k {
        to[i * stride..][..k].copy_from_slice(&matrix[i][..k]);
    }
}

#[inline(always)]
pub fn product<V: Lanes>(k: usize, a: &Square<V>, b: &Square<V>) -> Square<V> {
    let mut result = zeros();
    for i in 0..k {
        for m in 0..k {
            let mut sum = a[i][0] * b[0][m];
            for p in 1..k {
                sum = sum.plus_product(a[i][p], b[p][m]);
            }
            result[i][m] = sum;
        }
    }
    result
}

#[inline(always)]
pub fn add<V: Lanes>(k: usize, sum: &mut Square<V>, other: &Square<V>) {
    for i in 0..k {
        for m in 0..k {
            sum[i][m] = sum[i][m] + other[i][m];
        }
    }
}

/// The identity if `is_diagonal`, else zero, less `matrix`.
#[inline(always)]
pub fn complement<V: Lanes>(k: usize, is_diagonal: bool, matrix: &Square<V>) -> Square<V> {
    let mut result = zeros();
    for i in 0..k {
        for m in 0..k {
            result[i][m] = V::splat(f64::from(is_diagonal && i == m)) - matrix[i][m];
        }
    }
    result
}

/// The packed k by k `matrix` times `vector`.
#[inline(always)]
pub fn apply<V: Lanes>(k: usize, matrix: &[V], vector: &[V]) -> Modes<V> {
    let (matrix, vector, mut result) = (&matrix[..k * k], &vector[..k], [V::zero(); MAX_MODES]);
    for i in 0..k {
        result[i] = dot(&matrix[i * k..][..k], vector);
    }
    result
}

/// Adds that to `sum`.
#[inline(always)]
pub fn add_applied<V: Lanes>(k: usize, sum: &mut [V], matrix: &[V], vector: &[V]) {
    let (sum, matrix, vector) = (&mut sum[..k], &matrix[..k * k], &vector[..k]);
    for i in 0..k {
        let mut total = sum[i];
        for m in 0..k {
            total = total.plus_product(matrix[i * k + m], vector[m]);
        }
        sum[i] = total;
    }
}

#[inline(always)]
pub fn times<V: Lanes>(k: usize, vector: &[V], factor: V) -> Modes<V> {
    let (vector, mut result) = (&vector[..k], [V::zero(); MAX_MODES]);
    for i in 0..k {
        result[i] = vector[i] * factor;
    }
    result
}

/// The row `vector` times the packed k by k `matrix`.
#[inline(always)]
pub fn apply_to_row<V: Lanes>(k: usize, vector: &[V], matrix: &[V]) -> Modes<V> {
    let (matrix, vector, mut result) = (&matrix[..k * k], &vector[..k], [V::zero(); MAX_MODES]);
    for m in 0..k {
        result[m] = vector[0] * matrix[m];
        for i in 1..k {
            result[m] = result[m].plus_product(vector[i], matrix[i * k + m]);
        }
    }
    result
}

#[inline(always)]
pub fn dot<V: Lanes>(a: &[V], b: &[V]) -> V {
    let (b, mut sum) = (&b[..a.len()], a[0] * b[0]);
    for i in 1..a.len() {
        sum = sum.plus_product(a[i], b[i]);
    }
    sum
}

#[inline(always)]
pub fn add_multiple<V: Lanes>(target: &mut [V], factor: V, values: &[V]) {
    let values = &values[..target.len()];
    for i in 0..target.len() {
        target[i] = target[i].plus_product(factor, values[i]);
    }
}

#[inline(always)]
pub fn invert<V: Lanes>(k: usize, matrix: &mut Square<V>) {
    for p in 0..k {
        let inverse = V::one() / matrix[p][p];
        matrix[p][p] = V::one();
        for m in 0..k {
            matrix[p][m] = matrix[p][m] * inverse;
        }
        for i in 0..k {
            if i != p {
                let factor = std::mem::replace(&mut matrix[i][p], V::zero());
                for m in 0..k {
                    matrix[i][m] = matrix[i][m].minus_product(factor, matrix[p][m]);
                }
            }
        }
    }
}

/// Adds to `target` the `rows`, which lie `stride` apart, each times its weight.
#[inline(always)]
pub fn add_rows<V: Lanes>(target: &mut [V], weights: &[V], rows: &[V], stride: usize) {
    let (len, eights) = (target.len(), target.len() / 8 * 8);
    for run in 0..len / 8 {
        add_run::<V, 8>(8 * run, target, weights, rows, stride);
    }
    if len & 4 != 0 {
        add_run::<V, 4>(eights, target, weights, rows, stride);
    }
    for first in len / 4 * 4..len {
        add_run::<V, 1>(first, target, weights, rows, stride);
    }
}

/// The same for the `LEN` columns from `first` on, which stay in registers.
#[inline(always)]
fn add_run<V: Lanes, const LEN: usize>(
    first: usize,
    target: &mut [V],
    weights: &[V],
    rows: &[V],
    stride: usize,
) {
    let (target, mut sums) = (&mut target[first..][..LEN], [V::zero(); LEN]);
    sums.copy_from_slice(target);
    for (p, &weight) in weights.iter().enumerate() {
        add_multiple(&mut sums, weight, &rows[p * stride + first..]);
    }
    target.copy_from_slice(&sums);
}

/// Factors in place. Left of the diagonal stand the negated multipliers, on it the pivots'
/// reciprocals, and right of it the negated upper rows, so that substitution only adds.
#[inline(always)]
pub fn factor<V: Lanes>(size: usize, matrix: &mut [V]) {
    for i in 0..size {
        let (done, row) = matrix.split_at_mut(i * size);
        let row = &mut row[..size];
        for first in (0..i).step_by(4) {
            let end = i.min(first + 4);
            let (near, far) = row.split_at_mut(end);
            for p in first..end {
                let upper = &done[p * size..][..end];
                near[p] = near[p] * upper[p];
                for m in p + 1..end {
                    near[m] = near[m].plus_product(near[p], upper[m]);
                }
            }
            add_rows(far, &near[first..], &done[first * size + end..], size);
        }
        let inverse = V::one() / row[i];
        for entry in row.iter_mut() {
            *entry = -*entry;
        }
        row[i] = inverse;
    }
}

/// Solves for the `columns` right-hand sides in the rows of `sides`.
#[inline(always)]
pub fn substitute_many<V: Lanes>(size: usize, factors: &[V], sides: &mut [V], columns: usize) {
    for i in 1..size {
        let (done, row) = sides.split_at_mut(i * columns);
        add_rows(&mut row[..columns], &factors[i * size..][..i], done, columns);
    }
    for i in (0..size).rev() {
        let (row, done) = sides[i * columns..].split_at_mut(columns);
        add_rows(row, &factors[i * size..][i + 1..size], done, columns);
        for entry in row {
            *entry = *entry * factors[i * size + i];
        }
    }
}

#[inline(always)]
pub fn substitute<V: Lanes>(size: usize, factors: &[V], side: &mut [V]) {
    let (factors, side) = (&factors[..size * size], &mut side[..size]);
    for i in 1..size {
        side[i] = side[i] + dot(&factors[i * size..][..i], side);
    }
    for i in (0..size).rev() {
        let (row, mut sum) = (&factors[i * size..][..size], side[i]);
        for m in (i + 1..size).rev() {
            sum = sum.plus_product(row[m], side[m]);
        }
        side[i] = sum * row[i];
    }
}
