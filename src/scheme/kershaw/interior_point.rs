//! A cell's interior point: what is left of its mean without the share of its two end nodes.
//!
//! For odd k, a step longer than the default keeps the mean realizable only if this point is
//! realizable too. `step_bound.rs` has the argument.

use crate::grid::Shape;
use crate::moments::closure::Recursion;
use crate::moments::{ROOM, TOLERANCE, for_usual_order};
use crate::simd::Lanes;

#[inline(always)]
pub fn write_interior_point<V: Lanes>(
    n: usize,
    k: usize,
    factor: f64,
    block: &[V],
    point: &mut [V],
) {
    for m in 0..n + 1 {
        let modes = &block[m * k..][..k];
        let mut even = modes[2];
        for half in 2..k.div_ceil(2) {
            even = even + modes[2 * half];
        }
        point[m] = modes[0].plus_product(V::splat(factor), even);
    }
}

/// Adds the lanes whose interior point is outside to `troubled`.
pub fn test_interior_points<V: Lanes>(
    shape: Shape,
    factor: f64,
    blocks: &[V],
    depth: usize,
    troubled: &mut [u8],
) {
    let (n, k) = (shape.order, shape.modes);
    for_usual_order!(V, n, {
        let (mut recursion, mut point) = (Recursion::new(), [V::zero(); ROOM]);
        for (block, troubled) in blocks.chunks_exact(depth).zip(troubled) {
            write_interior_point(n, k, factor, block, &mut point);
            *troubled |= V::bits(recursion.outside(n, &point, block[0].times(TOLERANCE))) as u8;
        }
    })
}
