//! The realizability limiter at one point: the largest share, 1 - theta, of the segment from a
//! realizable mean to the point that is realizable.
//!
//! The Toeplitz matrix splits into a symmetric and an antisymmetric block, the paper's two Hankel
//! conditions. Along the segment each block's determinant has only real roots, and the boundary is
//! the first of them. One LDL factorization, differentiated twice, gives the sum of the roots'
//! reciprocal distances, the sum of their squares, and how many lie behind. Laguerre's bound then
//! steps toward the first root without passing it: exactly for a block of two rows, and cubically
//! otherwise. Each step aims a little toward the mean, so the search ends on the realizable side.

use super::closure::Recursion;
use super::{ISOTROPIC, MAX_ORDER, ROOM, TOLERANCE, for_order};
use crate::simd::{Lanes, outlined};

/// How far each step goes past its bound; theta is the smallest to about this much.
pub const OVERSHOOT: f64 = 3e-10;
/// Far more than any search takes. A lane that reaches it keeps its last realizable point.
const MOST_ITERATIONS: usize = 300;
/// Searches may follow each other when one stopped early, or when several points share a theta.
pub const MOST_ROUNDS: usize = 24;

const MOST_ROWS: usize = MAX_ORDER / 2 + 1;

/// A value and its first two Taylor coefficients along the segment.
#[derive(Clone, Copy)]
struct Jet<V>(V, V, V);

impl<V: Lanes> Jet<V> {
    #[inline(always)]
    fn minus_product(self, a: Self, b: Self) -> Self {
        Jet(
            self.0.minus_product(a.0, b.0),
            self.1.minus_product(a.0, b.1).minus_product(a.1, b.0),
            self.2.minus_product(a.0, b.2).minus_product(a.1, b.1).minus_product(a.2, b.0),
        )
    }

    /// The quotient by a jet whose value has the reciprocal `inverse`.
    #[inline(always)]
    fn over(self, divisor: Self, inverse: V) -> Self {
        let value = self.0 * inverse;
        let first = self.1.minus_product(value, divisor.1) * inverse;
        let second = self.2.minus_product(value, divisor.2).minus_product(first, divisor.1);
        Jet(value, first, second * inverse)
    }
}

/// Entry (i, j) of a block is c_{i-j} + sign c_{i+j+offset}.
#[derive(Clone, Copy)]
pub struct ToeplitzBlock {
    pub rows: usize,
    offset: usize,
    sign: f64,
}

impl ToeplitzBlock {
    #[inline(always)]
    pub fn pair(n: usize) -> [ToeplitzBlock; 2] {
        let block =
            |offset: usize, sign| ToeplitzBlock { rows: (n - offset) / 2 + 1, offset, sign };
        [block(n % 2, 1.0), block(2 - n % 2, -1.0)]
    }

    #[inline(always)]
    pub fn entry<V: Lanes>(self, c: &[V], i: usize, j: usize) -> V {
        c[i - j].plus_product(V::splat(self.sign), c[i + j + self.offset])
    }
}

/// What one factorization tells of the roots s_i of a block's determinant, seen from s.
struct Roots<V> {
    /// The sum of 1 / (s - s_i).
    sum: V,
    squares: V,
    /// How many lie in (0, s]: the number of pivots that are not positive.
    passed: V,
    smallest_pivot: V,
    lowest_pivot: V,
    /// The size of the terms that cancel in `squares`. A pivot near zero makes it large.
    cancelled: V,
}

impl<V: Lanes> Roots<V> {
    /// A step back toward the first root that cannot pass it, negative if the root lies ahead; and
    /// whether the step reaches the root to well within the overshoot.
    #[inline(always)]
    fn laguerre_step(&self, rows: usize, rounding: V, s: V) -> (V, V::Mask) {
        let (count, others) = (V::splat(rows as f64), (rows - 1) as f64);
        let spread = (count * self.squares).minus_product(self.sum, self.sum).larger(V::zero());
        let (none, all) = (self.passed.at_most(V::zero()), count.at_most(self.passed));
        // The extreme that the `passed`-th largest of `rows` numbers can take, given their sums.
        let deviation = match rows {
            1 => V::zero(),
            2 => spread.square_root(),
            _ => {
                let extreme = V::select(none, V::splat(others), V::splat(1.0 / others));
                (spread * V::select(none | all, extreme, (count - self.passed) / self.passed))
                    .square_root()
            }
        };
        let step = count / (self.sum + V::select(none | all, -deviation, deviation));

        let (length, allowed) = (step.magnitude(), self.smallest_pivot.times(OVERSHOOT / 3.0));
        let mut arrived = (rounding * length).below(allowed);
        if rows == 2 {
            // The square root magnifies rounding where the two roots nearly coincide.
            let blur = self.cancelled * length * length;
            arrived = arrived
                & (blur * rounding.plus_product(self.smallest_pivot, V::splat(1e-14)))
                    .below(allowed * deviation);
        } else if rows > 2 {
            // A step from inside that falls short would go unnoticed, so the search must check it
            // with one more factorization.
            let dominant =
                !none & self.passed.at_most(V::one()) & (self.sum * step).above(V::splat(0.99));
            arrived = arrived & dominant & length.below(s.times(2e-4));
        }
        (step, arrived)
    }
}

struct Segment<V> {
    start: [V; ROOM],
    direction: [V; ROOM],
    matrix: [[Jet<V>; MOST_ROWS]; MOST_ROWS],
}

impl<V: Lanes> Segment<V> {
    #[inline(always)]
    fn roots(&mut self, block: ToeplitzBlock, s: V) -> Roots<V> {
        let ToeplitzBlock { rows, offset, .. } = block;
        assert!(rows <= MOST_ROWS && 2 * rows - 2 + offset < ROOM);
        let matrix = &mut self.matrix;
        for i in 0..rows {
            for j in 0..i + 1 {
                let start = block.entry(&self.start, i, j);
                let slope = block.entry(&self.direction, i, j);
                matrix[i][j] = Jet(start.plus_product(s, slope), slope, V::zero());
            }
        }
        let mut roots = Roots {
            sum: V::zero(),
            squares: V::zero(),
            passed: V::zero(),
            smallest_pivot: V::splat(f64::MAX),
            lowest_pivot: V::splat(f64::MAX),
            cancelled: V::zero(),
        };
        for column in 0..rows {
            let pivot = matrix[column][column];
            let inverse = V::one() / pivot.0;
            let slope = pivot.1 * inverse;
            roots.sum = roots.sum + slope;
            roots.cancelled = roots.cancelled.plus_product(slope, slope);
            roots.squares =
                roots.squares.plus_product(slope, slope).minus_product(pivot.2 + pivot.2, inverse);
            roots.passed = roots.passed + V::select(pivot.0.above(V::zero()), V::zero(), V::one());
            roots.smallest_pivot = pivot.0.magnitude().smaller(roots.smallest_pivot);
            roots.lowest_pivot = pivot.0.smaller(roots.lowest_pivot);
            for i in column + 1..rows {
                let factor = matrix[i][column].over(pivot, inverse);
                for j in column + 1..i + 1 {
                    matrix[i][j] = matrix[i][j].minus_product(factor, matrix[j][column]);
                }
            }
        }
        roots
    }

    /// Goes from `s` back to just before the block's first root, in the `active` lanes.
    #[inline(always)]
    fn first_root(&mut self, block: ToeplitzBlock, mut s: V, mut active: V::Mask) -> V {
        let rounding = (self.start[0] + self.direction[0].magnitude()).times(1e-14);
        let (mut inside, mut outside) = (V::zero(), s);
        for iteration in 0..MOST_ITERATIONS {
            let roots = self.roots(block, s);
            let beyond = roots.passed.above(V::zero());
            if iteration == 0 {
                active = active & beyond;
                if !V::any(active) {
                    return s;
                }
            }
            // Next to a beam the pivots drown in rounding long before the steps become small.
            let beyond = if iteration == 0 { beyond } else { roots.lowest_pivot.below(-rounding) };
            (inside, outside) = (V::select(beyond, inside, s), V::select(beyond, s, outside));
            let (step, arrived) = roots.laguerre_step(block.rows, rounding, s);
            let next = s - V::splat(OVERSHOOT) - step;
            // A step can leave the bracket only through rounding.
            let sound = next.below(outside) & (inside - V::splat(2.0 * OVERSHOOT)).below(next);
            let narrow = (outside - inside).below(V::splat(2.0 * OVERSHOOT));
            let at_root = step.magnitude().below(V::splat(1.5 * OVERSHOOT))
                | roots.lowest_pivot.below(rounding);
            let settled = narrow | (!beyond & at_root);
            let next = V::select(sound, next.larger(inside), (inside + outside).times(0.5));
            s = V::select(active, V::select(settled, inside, next), s);
            active = active & !(settled | (arrived & sound));
            if !V::any(active) {
                return s;
            }
        }
        V::select(active, inside, s)
    }
}

/// The largest s in [0,1] for which mean + s (point - mean) is realizable with half the
/// `tolerance`, in the `active` lanes; 1 in the others. The caller must test the result, and search
/// again from it in the rare case that it is still outside.
pub fn realizable_share<V: Lanes>(
    n: usize,
    mean: &[V],
    point: &[V],
    tolerance: V,
    active: V::Mask,
) -> V {
    for_order!(V, n, {
        let mut segment = Segment {
            start: [V::zero(); ROOM],
            direction: [V::zero(); ROOM],
            matrix: [[Jet(V::zero(), V::zero(), V::zero()); MOST_ROWS]; MOST_ROWS],
        };
        for m in 0..n + 1 {
            (segment.start[m], segment.direction[m]) = (mean[m], point[m] - mean[m]);
        }
        segment.start[0] = mean[0] + tolerance.times(0.5);
        let [symmetric, antisymmetric] = ToeplitzBlock::pair(n);
        let share = segment.first_root(symmetric, V::one(), active);
        // A small block needs one step from any start, so its search need not wait for the result
        // of the other.
        let from = if symmetric.rows <= 2 { V::one() } else { share };
        share.smaller(segment.first_root(antisymmetric, from, active & share.above(V::zero())))
    })
}

/// Moves `point` toward the realizable `mean` until it is realizable too, in the `active` lanes.
/// Returns the share of the way that is left.
pub fn limit_point<V: Lanes>(n: usize, mean: &[V], point: &mut [V], mut active: V::Mask) -> V {
    outlined!(V, {
        let (mut recursion, mut kept) = (Recursion::new(), V::one());
        let tolerance = mean[0].times(TOLERANCE);
        for round in 0..=MOST_ROUNDS {
            active = active & recursion.outside(n, point, tolerance);
            if !V::any(active) {
                break;
            }
            let share = match round {
                MOST_ROUNDS => V::select(active, V::zero(), V::one()),
                _ => realizable_share(n, mean, point, tolerance, active),
            };
            for m in 0..=n {
                let offset = V::select(share.above(V::zero()), point[m] - mean[m], V::zero());
                point[m] = V::select(active, mean[m].plus_product(share, offset), point[m]);
            }
            kept = kept * share;
        }
        kept
    })
}

/// Pulls the `active` lanes toward isotropy at equal density until they are realizable. A negative
/// density becomes 0.
#[inline(always)]
pub fn pull_inside<V: Lanes>(n: usize, c: &mut [V], active: V::Mask) {
    let density = c[0].larger(V::zero());
    let mut isotropic = [V::zero(); ROOM];
    for m in 0..=n {
        isotropic[m] = density.times(ISOTROPIC[m]);
        c[m] = V::select(active & density.at_most(V::zero()), V::zero(), c[m]);
    }
    limit_point(n, &isotropic, c, active);
}
