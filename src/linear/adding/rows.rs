//! Square matrices with `n` rows, in either of two packings, which give the same bits.
//!
//! Only whole vectors are stored: a load would have to wait for a store to one of its lanes.

use crate::linear::dense::dot;
use crate::simd::{LANE_NUMBERS, Lanes, NARROW_LANES};

/// What the lanes of a vector hold.
pub trait Packing<V: Lanes> {
    /// The entries of a row in a vector, and the slabs.
    const SPAN: usize;
    const SLABS: usize = V::WIDTH / Self::SPAN;

    /// The vectors of a row.
    #[inline(always)]
    fn row_len(n: usize) -> usize {
        n.div_ceil(Self::SPAN)
    }

    /// One entry of the doubles of a row, in every lane of its slab.
    #[inline(always)]
    fn entry(row: &[f64], column: usize) -> V {
        if Self::SLABS == 1 { V::splat(row[column]) } else { V::load(&row[column * V::WIDTH..]) }
    }
}

/// Neighbouring entries of one slab's row, which is padded with zeros to whole vectors.
pub struct AlongRows;

impl<V: Lanes> Packing<V> for AlongRows {
    const SPAN: usize = V::WIDTH;
}

/// The same entry of as many slabs.
pub struct AcrossSlabs;

impl<V: Lanes> Packing<V> for AcrossSlabs {
    const SPAN: usize = 1;
}

/// Reads a row of `n` doubles.
#[inline(always)]
pub fn load_row<V: Lanes>(n: usize, values: &[f64], row: &mut [V]) {
    let (values, whole) = (&values[..n], n / V::WIDTH);
    for run in 0..whole {
        row[run] = V::load(&values[run * V::WIDTH..]);
    }
    if whole * V::WIDTH < n {
        row[whole] = V::from_lanes(|lane| values.get(whole * V::WIDTH + lane).map_or(0.0, |&v| v));
    }
}

#[inline(always)]
pub fn store_row<V: Lanes>(n: usize, row: &[V], values: &mut [f64]) {
    let (values, whole) = (&mut values[..n], n / V::WIDTH);
    for run in 0..whole {
        row[run].store(&mut values[run * V::WIDTH..]);
    }
    values[whole * V::WIDTH..].copy_from_slice(&V::flat(row)[whole * V::WIDTH..n]);
}

/// Whether a product replaces what is there, or is added to it.
#[derive(Clone, Copy, PartialEq)]
pub enum Write {
    Over,
    Onto,
}

/// The `RUNS` vectors from `first` on of a row times a matrix. Two sums halve the wait.
#[inline(always)]
fn multiply_runs<V: Lanes, P: Packing<V>, const RUNS: usize>(
    (n, first): (usize, usize),
    (out, how): (&mut [V], Write),
    row: &[f64],
    matrix: &[V],
) {
    let (out, len) = (&mut out[first..][..RUNS], P::row_len(n));
    let (mut even, mut odd) = ([V::zero(); RUNS], [V::zero(); RUNS]);
    if how == Write::Onto {
        even.copy_from_slice(out);
    }
    for pair in 0..n.div_ceil(2) {
        let (p, rows) = (2 * pair, &matrix[2 * pair * len + first..]);
        for run in 0..RUNS {
            even[run] = even[run].plus_product(P::entry(row, p), rows[run]);
            if p + 1 < n {
                odd[run] = odd[run].plus_product(P::entry(row, p + 1), rows[len + run]);
            }
        }
    }
    for run in 0..RUNS {
        out[run] = even[run] + odd[run];
    }
}

#[inline(always)]
pub fn multiply_row<V: Lanes, P: Packing<V>>(
    n: usize,
    out: &mut [V],
    how: Write,
    row: &[V],
    matrix: &[V],
) {
    let len = P::row_len(n);
    let (row, matrix, whole) = (&V::flat(row)[..n * P::SLABS], &matrix[..n * len], len / 3 * 3);
    for third in 0..len / 3 {
        multiply_runs::<V, P, 3>((n, 3 * third), (out, how), row, matrix);
    }
    match len - whole {
        1 => multiply_runs::<V, P, 1>((n, whole), (out, how), row, matrix),
        2 => multiply_runs::<V, P, 2>((n, whole), (out, how), row, matrix),
        _ => {}
    }
}

#[inline(always)]
pub fn multiply<V: Lanes, P: Packing<V>>(n: usize, out: &mut [V], how: Write, a: &[V], b: &[V]) {
    let len = P::row_len(n);
    for i in 0..n {
        multiply_row::<V, P>(n, &mut out[i * len..][..len], how, &a[i * len..][..len], b);
    }
}

/// Adds `matrix` times `column` to `sum`. Both are held as rows.
#[inline(always)]
pub fn add_column_product<V: Lanes, P: Packing<V>>(
    n: usize,
    sum: &mut [V],
    matrix: &[V],
    column: &[V],
) {
    let len = P::row_len(n);
    let (sum, matrix, column) = (&mut sum[..len], &matrix[..n * len], &column[..len]);
    if P::SLABS > 1 {
        // The same four partial sums as the lanes along a row have.
        for i in 0..n {
            let (row, mut terms) = (&matrix[i * n..][..n], [V::zero(); NARROW_LANES]);
            for run in 0..n.div_ceil(NARROW_LANES) {
                for lane in 0..NARROW_LANES {
                    let j = run * NARROW_LANES + lane;
                    if j < n {
                        terms[lane] = terms[lane].plus_product(row[j], column[j]);
                    }
                }
            }
            let [a, b, c, d] = terms;
            sum[i] = (sum[i] + a + b) + (c + d);
        }
        return;
    }
    for run in 0..len {
        let mut terms = [V::zero(); NARROW_LANES];
        for i in 0..V::WIDTH {
            if run * V::WIDTH + i < n {
                terms[i] = dot(&matrix[(run * V::WIDTH + i) * len..][..len], column);
            }
        }
        let [a, b, c, d] = V::transposed(terms);
        sum[run] = if V::WIDTH == 1 { sum[run] + a } else { (sum[run] + a + b) + (c + d) };
    }
}

/// Replaces the matrix A by the inverse of 1 - A. `deficits` has 1 minus the sum of each row, from
/// which the pivots follow without cancelling. `scratch` needs `n` vectors and a row.
#[inline(always)]
pub fn sum_powers<V: Lanes, P: Packing<V>>(
    n: usize,
    matrix: &mut [V],
    deficits: &[V],
    scratch: &mut [V],
) {
    let (column, pivot_row) = scratch.split_at_mut(n);
    for i in 0..n {
        column[i] = P::entry(V::flat(deficits), i);
    }
    // Written out, the smallest usual matrix stays in registers.
    if n == 4 {
        eliminate::<V, P>(4, 0, matrix, column, pivot_row);
        eliminate::<V, P>(4, 1, matrix, column, pivot_row);
        eliminate::<V, P>(4, 2, matrix, column, pivot_row);
        return eliminate::<V, P>(4, 3, matrix, column, pivot_row);
    }
    for p in 0..n {
        eliminate::<V, P>(n, p, matrix, column, pivot_row);
    }
}

#[inline(always)]
fn eliminate<V: Lanes, P: Packing<V>>(
    n: usize,
    p: usize,
    matrix: &mut [V],
    deficits: &mut [V],
    scaled: &mut [V],
) {
    let (len, run) = (P::row_len(n), p / P::SPAN);
    let (matrix, deficits, scaled) =
        (&mut matrix[..n * len], &mut deficits[..n], &mut scaled[..len]);
    let lanes = if P::SPAN == 1 { V::zero() } else { V::load(&LANE_NUMBERS) };
    let lane = lanes - V::splat((p % P::SPAN) as f64);
    let (is_pivot, row) = (lane.magnitude().at_most(V::zero()), &matrix[p * len..][..len]);
    let mut pivot = deficits[p];
    for j in p + 1..n {
        pivot = pivot + P::entry(V::flat(row), j);
    }
    let inverse = V::one() / pivot;
    for j in 0..len {
        scaled[j] = inverse * if j == run { V::select(is_pivot, V::one(), row[j]) } else { row[j] };
    }
    let deficit = deficits[p] * inverse;
    for i in 0..n {
        let other = &mut matrix[i * len..][..len];
        if i == p {
            other.copy_from_slice(scaled);
            continue;
        }
        let factor = P::entry(V::flat(other), p);
        let cleared = V::select(is_pivot, V::zero(), other[run]);
        for j in 0..len {
            other[j] = other[j].plus_product(factor, scaled[j]);
        }
        other[run] = cleared.plus_product(factor, scaled[run]);
        if i > p {
            deficits[i] = deficits[i].plus_product(factor, deficit);
        }
    }
}
