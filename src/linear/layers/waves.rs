//! The exponential solutions of a layer of unit thickness, one layer in each lane.
//!
//! Scale the density in direction +-mu_i by sqrt(mu_i / w_i), and write it as X a +- Y b. With the
//! right X and Y, each of the n *waves* obeys a' = -b and b' = -lambda^2 a on its own. They follow
//! from a singular value decomposition. Jacobi's rotations find it to full relative accuracy, so a
//! white layer, whose least lambda is 0, needs no case of its own.

use super::decay::Decay;
use super::driven::Wave;
use crate::linear::dense::{add_multiple, add_rows, dot};
use crate::simd::Lanes;

/// No optical depth counts as less, so that a void has waves too.
pub const THINNEST: f64 = 1e-60;
const MOST_SWEEPS: usize = 40;
/// A sweep that finds no larger square of a cosine between rows leaves only rounding.
const SETTLED: f64 = 1e-16;
/// The rotations that are worked out together.
const OVERLAPPED: usize = 4;

/// Takes `len` values off the front of `values`.
#[inline(always)]
pub fn take<'a, V>(values: &mut &'a mut [V], len: usize) -> &'a mut [V] {
    let (front, rest) = std::mem::take(values).split_at_mut(len);
    *values = rest;
    front
}

/// Each wave has a row of `x` and of `y`, and an entry of the others.
#[derive(Clone, Copy)]
pub struct LayerWaves<T> {
    pub n: usize,
    pub x: T,
    pub y: T,
    pub lambda: T,
    /// exp(-lambda), and the mean of exp(-lambda s).
    left: T,
    mean: T,
}

/// The vectors of `LayerWaves`.
#[inline(always)]
pub fn waves_len(n: usize) -> usize {
    2 * n * n + 3 * n
}

impl<'a, V: Lanes> LayerWaves<&'a mut [V]> {
    /// Takes its room off the front of `room`.
    #[inline(always)]
    pub fn within(n: usize, room: &mut &'a mut [V]) -> Self {
        let (x, y) = (take(room, n * n), take(room, n * n));
        Self { n, x, y, lambda: take(room, n), left: take(room, n), mean: take(room, n) }
    }

    /// Completes the waves once lambda is known.
    #[inline(always)]
    pub fn find_decays(&mut self) {
        for m in 0..self.n {
            let wave = Wave::new(self.lambda[m]);
            (self.left[m], self.mean[m]) = (wave.decay.left, wave.mean);
        }
    }
}

impl<'a, V: Lanes> LayerWaves<&'a [V]> {
    /// Those that were written at the front of `room`.
    #[inline(always)]
    pub fn kept(n: usize, room: &'a [V]) -> Self {
        let (x, y, rest) = (&room[..n * n], &room[n * n..][..n * n], &room[2 * n * n..][..3 * n]);
        Self { n, x, y, lambda: &rest[..n], left: &rest[n..2 * n], mean: &rest[2 * n..] }
    }

    #[inline(always)]
    pub fn wave(self, m: usize) -> Wave<V> {
        Wave { decay: Decay { rate: self.lambda[m], left: self.left[m] }, mean: self.mean[m] }
    }

    /// Wave m's even and odd source, from the even and then the odd `parts` of the directions'.
    #[inline(always)]
    pub fn sources(self, m: usize, parts: &[V]) -> [V; 2] {
        let n = self.n;
        [dot(&self.x[m * n..][..n], parts), dot(&self.y[m * n..][..n], &parts[n..])]
    }

    /// The scaled densities X a + Y b, rightward, and X a - Y b, leftward, from `[a, b][wave]`.
    #[inline(always)]
    pub fn densities<'s>(self, amplitudes: &[V], scratch: &'s mut [V]) -> [&'s mut [V]; 2] {
        let n = self.n;
        scratch[..2 * n].fill(V::zero());
        let (even, odd) = scratch[..2 * n].split_at_mut(n);
        add_rows(even, &amplitudes[..n], self.x, n);
        add_rows(odd, &amplitudes[n..2 * n], self.y, n);
        for i in 0..n {
            (even[i], odd[i]) = (even[i] + odd[i], even[i] - odd[i]);
        }
        [even, odd]
    }
}

/// Rotates pairs of `rows` until all are orthogonal. A lane that is done rests while the others go
/// on, so that its bits do not depend on them.
#[inline(always)]
pub fn orthogonalize<V: Lanes>(n: usize, rows: &mut [V], squares: &mut [V]) {
    let (rows, squares, mut unsettled) = (&mut rows[..n * n], &mut squares[..n], V::every_lane());
    for _ in 0..MOST_SWEEPS {
        for m in 0..n {
            squares[m] = dot(&rows[m * n..][..n], &rows[m * n..]);
        }
        let mut skew = !V::every_lane();
        // The pairs of a round share no row, so the processor can overlap their roots.
        for round in 0..(n - 1) | 1 {
            for first in (0..n / 2).step_by(OVERLAPPED) {
                let count = OVERLAPPED.min(n / 2 - first);
                let mut turns = [[V::zero(); 2]; OVERLAPPED];
                for k in 0..count {
                    let [p, q] = round_robin(n, round, first + k);
                    let overlap = dot(&rows[p * n..][..n], &rows[q * n..]);
                    let (a, b) = (squares[p], squares[q]);
                    skew = skew | (overlap * overlap).above((a * b).times(SETTLED));
                    let Rotation { cos, sin, shift } = Rotation::new(a, b, overlap, unsettled);
                    (squares[p], squares[q]) = ((a - shift).magnitude(), (b + shift).magnitude());
                    turns[k] = [cos, sin];
                }
                for k in 0..count {
                    let ([p, q], [cos, sin]) = (round_robin(n, round, first + k), turns[k]);
                    let (low, high) = rows.split_at_mut(q * n);
                    for (u, v) in low[p * n..][..n].iter_mut().zip(&mut high[..n]) {
                        (*u, *v) =
                            ((cos * *u).minus_product(sin, *v), (cos * *v).plus_product(sin, *u));
                    }
                }
            }
        }
        unsettled = unsettled & skew;
        if !V::any(unsettled) {
            break;
        }
    }
}

/// Pair `k` of the n / 2 in a `round`, the lower row first. Over the rounds each row meets all.
#[inline(always)]
fn round_robin(n: usize, round: usize, k: usize) -> [usize; 2] {
    let (circle, reach) = ((n - 1) | 1, k + n % 2);
    let wrapped = |row: usize| if row < circle { row } else { row - circle };
    let p = wrapped(round + reach);
    let q = if reach == 0 { n - 1 } else { wrapped(round + circle - reach) };
    [p.min(q), p.max(q)]
}

/// Makes two rows orthogonal, and moves `shift` from the first one's square to the second's.
struct Rotation<V> {
    cos: V,
    sin: V,
    shift: V,
}

impl<V: Lanes> Rotation<V> {
    /// For rows with the squares `a` and `b`. It does nothing in lanes that are not `wanted`.
    #[inline(always)]
    fn new(a: V, b: V, overlap: V, wanted: V::Mask) -> Self {
        let gap = (b - a).times(0.5);
        let radius = (gap * gap).plus_product(overlap, overlap).square_root();
        let (sum, diameter) = (radius + gap.magnitude(), radius + radius);
        let scale = V::one() / (diameter * sum).square_root();
        let turns = wanted & radius.above(V::zero());
        let sin = V::select(turns, overlap.with_sign_of(gap) * scale, V::zero());
        let cos = V::select(turns, sum * scale, V::one());
        Self { cos, sin, shift: sin * sin * diameter.with_sign_of(gap) }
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
