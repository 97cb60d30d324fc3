//! The one more point of a cell that long steps need to be realizable.

use crate::grid::Shape;
use crate::moments::closure::Recursion;
use crate::moments::{ROOM, TOLERANCE, for_usual_order};
use crate::simd::Lanes;

/// The mean of a block less its end nodes' share; see `step_bound`.
#[inline(always)]
pub fn write_rest<V: Lanes>(n: usize, k: usize, factor: f64, block: &[V], rest: &mut [V]) {
    for m in 0..n + 1 {
        let modes = &block[m * k..][..k];
        let mut even = modes[2];
        for half in 2..k.div_ceil(2) {
            even = even + modes[2 * half];
        }
        rest[m] = modes[0].plus_product(V::splat(factor), even);
    }
}

/// Adds the lanes whose rest is outside to `troubled`.
pub fn test_rests<V: Lanes>(
    shape: Shape,
    factor: f64,
    (blocks, depth): (&[V], usize),
    troubled: &mut [u8],
) {
    let (n, k) = (shape.order, shape.modes);
    for_usual_order!(V, n, {
        let (mut recursion, mut rest) = (Recursion::new(), [V::zero(); ROOM]);
        for (block, troubled) in blocks.chunks_exact(depth).zip(troubled) {
            write_rest(n, k, factor, block, &mut rest);
            *troubled |= V::bits(recursion.outside(n, &rest, block[0].times(TOLERANCE))) as u8;
        }
    })
}
