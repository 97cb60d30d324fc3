//! The realizable share of the way to a point, without a search, from a mean that is well inside.
//!
//! Along the segment a Hankel block is A + s B, and it first turns singular at s = -1 / lambda,
//! with lambda the least eigenvalue of A^-1 B. Up to four rows that has a closed form. What this
//! cannot vouch for is left to the search in `theta`.

use super::closure::Recursion;
use super::least_eigenvalue::{Least, Matrix, Quartic, ROUNDING, ROWS};
use super::theta::{OVERSHOOT, ToeplitzBlock};
use super::{EMPTY, TOLERANCE};
use crate::simd::{Lanes, specialize};

/// The highest order whose blocks have at most `ROWS` rows.
pub const HIGHEST_ORDER: usize = 7;
/// If the mean is well inside, a point that needs this theta is outside by more than the tolerance.
const LEAST_THETA: f64 = 1e-4;

/// A^-1 B, in the basis in which A is diagonal.
struct Pencil<V> {
    rows: usize,
    matrix: Matrix<V>,
    least_pivot: V,
}

impl<V: Lanes> Pencil<V> {
    #[inline(always)]
    fn pair(n: usize, segment: &[V], which: usize) -> [Self; 2] {
        let (mean, point) = (read_point(n, segment, MEAN), read_point(n, segment, which));
        let [mut start, mut direction] = [[V::zero(); HIGHEST_ORDER + 1]; 2];
        for m in 0..n + 1 {
            (start[m], direction[m]) = (mean[m], point[m] - mean[m]);
        }
        start[0] = mean[0] + mean[0].times(0.5 * TOLERANCE);
        let [first, second] = ToeplitzBlock::pair(n);
        [Self::new(first, &start, &direction), Self::new(second, &start, &direction)]
    }

    #[inline(always)]
    fn new(block: ToeplitzBlock, start: &[V], direction: &[V]) -> Self {
        let (rows, zeros) = (block.rows, [[V::zero(); ROWS]; ROWS]);
        let (mut a, mut b, mut inverses) = (zeros, zeros, [V::zero(); ROWS]);
        for i in 0..rows {
            for j in 0..i + 1 {
                (a[i][j], b[i][j]) = (block.entry(start, i, j), block.entry(direction, i, j));
            }
        }
        let mut least_pivot = a[0][0];
        for p in 0..rows {
            (inverses[p], least_pivot) = (V::one() / a[p][p], least_pivot.smaller(a[p][p]));
            let (mut factors, before) = ([V::zero(); ROWS], b);
            for i in p + 1..rows {
                factors[i] = a[i][p] * inverses[p];
                for j in 0..p + 1 {
                    b[i][j] = b[i][j].minus_product(factors[i], b[p][j]);
                }
                for j in p + 1..i + 1 {
                    a[i][j] = a[i][j].minus_product(factors[i], a[j][p]);
                    b[i][j] = b[i][j]
                        .minus_product(factors[i], before[j][p])
                        .minus_product(factors[j], b[i][p]);
                }
            }
        }
        let mut matrix = zeros;
        for i in 0..rows {
            for j in 0..rows {
                matrix[i][j] = inverses[i] * b[i.max(j)][i.min(j)];
            }
        }
        Self { rows, matrix, least_pivot }
    }
}

/// As `realizable_share`, but 1 wherever the share is in doubt, and for a point that is barely
/// outside. `pivot` is the least pivot of the mean; a small one magnifies rounding.
#[inline(always)]
fn sure_share<V: Lanes>([one, other]: [Least<V>; 2], density: V, pivot: V) -> V {
    let binds = one.value.below(other.value);
    let least = V::select(binds, one.value, other.value);
    let allowed = least.times(-OVERSHOOT / 3.0) - V::select(binds, one.error, other.error);
    // A sum keeps a NaN, where a maximum would not.
    let rounding = (one.size + other.size) * density.times(ROUNDING);
    let is_sure = pivot.above(V::splat(2.0 * EMPTY)) & rounding.below(allowed * pivot);
    let share = -V::one() / least - V::splat(OVERSHOOT);
    let acts = share.above(V::zero()) & share.below(V::splat(1.0 - LEAST_THETA));
    V::select(is_sure & acts, share, V::one())
}

/// What a segment has for each moment: the mean's, and those of a point on either side.
pub const POINTS: usize = 3;
const MEAN: usize = 0;

#[inline(always)]
fn read_point<V: Lanes>(n: usize, segment: &[V], which: usize) -> [V; HIGHEST_ORDER + 1] {
    let mut point = [V::zero(); HIGHEST_ORDER + 1];
    for m in 0..n + 1 {
        point[m] = segment[m * POINTS + which];
    }
    point
}

/// Overwrites the `segments`, and leaves a `sure_share` at the start of each. It holds at least for
/// that one of the two points which seems further out.
#[inline(never)]
pub fn find_shares<V: Lanes>(n: usize, segments: &mut [V]) {
    specialize!(V, n in [3] tuned [1, 2, 4, 5, 6, 7], solve(n, segments),
        else if V::TUNED { unreachable!() } else { solve(n, segments) })
}

#[inline(always)]
fn solve<V: Lanes>(n: usize, segments: &mut [V]) {
    if n <= 3 { solve_quadratics(n, segments) } else { solve_quartics(n, segments) }
}

/// Solving for both points is cheaper than choosing one.
#[inline(always)]
fn solve_quadratics<V: Lanes>(n: usize, segments: &mut [V]) {
    for segment in segments.chunks_exact_mut(POINTS * (n + 1)) {
        let mut share = V::one();
        for which in 1..POINTS {
            let [one, other] = &Pencil::pair(n, segment, which);
            let least = [
                Least::of_two_rows(one.rows, &one.matrix),
                Least::of_two_rows(other.rows, &other.matrix),
            ];
            let pivot = one.least_pivot.smaller(other.least_pivot);
            share = share.smaller(sure_share(least, segment[MEAN], pivot));
        }
        segment[0] = share;
    }
}

/// Each step loops over all segments, so that their long chains of divisions overlap.
#[inline(always)]
fn solve_quartics<V: Lanes>(n: usize, segments: &mut [V]) {
    let len = POINTS * (n + 1);
    for segment in segments.chunks_exact_mut(len) {
        let first = Recursion::new().lowest_error(n, &read_point(n, segment, 1));
        let second = Recursion::new().lowest_error(n, &read_point(n, segment, 2));
        for points in segment.chunks_exact_mut(POINTS) {
            points[1] = V::select(first.below(second), points[1], points[2]);
        }
    }
    // From here on a segment has the density, the least pivot, two roots and two quartics.
    for segment in segments.chunks_exact_mut(len) {
        let [one, other] = &Pencil::pair(n, segment, 1);
        segment[1] = one.least_pivot.smaller(other.least_pivot);
        Quartic::of(one.rows, one.matrix).store(&mut segment[4..]);
        Quartic::of(other.rows, other.matrix).store(&mut segment[8..]);
    }
    for segment in segments.chunks_exact_mut(len) {
        segment[2] = Quartic::load(&segment[4..]).resolvent();
        segment[3] = Quartic::load(&segment[8..]).resolvent();
    }
    for segment in segments.chunks_exact_mut(len) {
        segment[2] = Quartic::load(&segment[4..]).least_root(segment[2]);
        segment[3] = Quartic::load(&segment[8..]).least_root(segment[3]);
    }
    for segment in segments.chunks_exact_mut(len) {
        let one = Quartic::load(&segment[4..]).least(segment[2]);
        let other = Quartic::load(&segment[8..]).least(segment[3]);
        segment[0] = sure_share([one, other], segment[MEAN], segment[1]);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{RngAlgorithm, TestRng};

    use super::*;
    use crate::moments::{ISOTROPIC, ROOM, beam};

    /// By bisection, with the test that knows nothing of blocks or eigenvalues.
    fn bisected_share(n: usize, mean: &[f64], point: &[f64]) -> f64 {
        let (mut inside, mut outside) = (0.0, 1.0);
        for _ in 0..50 {
            let s = 0.5 * (inside + outside);
            let c: Vec<f64> = (0..=n).map(|m| mean[m] + s * (point[m] - mean[m])).collect();
            let is_out = Recursion::new().outside(n, &c, 0.5 * TOLERANCE * mean[0]);
            *if is_out { &mut outside } else { &mut inside } = s;
        }
        inside
    }

    /// Beams of either sign on a background.
    fn mixture(rng: &mut TestRng, lowest: f64, background: f64, scale: f64) -> [f64; ROOM] {
        let mut c = ISOTROPIC.map(|moment| scale * background * moment);
        for _ in 0..rng.random_range(1..6) {
            beam(rng.random_range(-1.0..1.0), scale * rng.random_range(lowest..1.0), &mut c);
        }
        c
    }

    #[test]
    fn a_share_is_just_inside_the_boundary_and_is_sure_from_a_mean_well_inside() {
        let mut rng = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
        for n in 1..=HIGHEST_ORDER {
            let (mut wanted, mut found) = (0, 0);
            for trial in 0..2000 {
                let is_well_inside = trial % 2 == 0;
                let depth = rng.random_range(if is_well_inside { -1.0..0.0 } else { -13.0..-1.0 });
                let scale = 10_f64.powf(rng.random_range(-250.0..250.0));
                let mean = mixture(&mut rng, 0.0, 10_f64.powf(depth), scale);
                let point = mixture(&mut rng, -0.5, 0.1, scale);
                let mut segment: Vec<f64> =
                    (0..=n).flat_map(|m| [mean[m], mean[m], point[m]]).collect();
                segment.chunks_mut(POINTS).for_each(|points| points.swap(2, 1 + trial / 2 % 2));
                find_shares(n, &mut segment);
                let (share, expected) = (segment[0], bisected_share(n, &mean, &point));
                let acts = share < 1.0;
                assert!(
                    !acts || (0.0..1e-9).contains(&(expected - share)),
                    "{n} {share} {expected}"
                );
                assert!(!acts || Recursion::new().outside(n, &point, TOLERANCE * mean[0]));
                if is_well_inside && expected < 1.0 - 2.0 * LEAST_THETA {
                    (wanted, found) = (wanted + 1, found + usize::from(acts));
                }
            }
            assert!(wanted > 100 && 100 * found >= 99 * wanted, "N = {n}: {found} of {wanted}");
        }
    }
}
