//! Collisions that take a band's mean out of the realizable set, by far more than rounding.

use super::round::outside;
use crate::grid::Shape;
use crate::grid::quadrature::project;
use crate::moments::closure::Recursion;
use crate::moments::theta::limit_point;
use crate::moments::{ROOM, TOLERANCE, for_usual_order};
use crate::scheme::tile::{Scratch, Tile};
use crate::simd::{Lanes, lanes_of, outlined};

/// Repairs the cells where anisotropic scattering has done so, all bands of a cell together.
#[inline(always)]
pub fn repair<V: Lanes>(tile: &mut Tile<V>, scratch: &mut Scratch) {
    let (shape, depth, k) = (tile.shape, tile.shape.depth(), tile.shape.modes);
    let (n, apart) = (shape.order, tile.blocks() * depth);
    let (point, spare) = scratch.nodes[..2 * shape.unknowns()].split_at_mut(shape.unknowns());
    for b in 0..tile.blocks() {
        let block = &tile.state[b * depth..];
        let lost = for_usual_order!(V, n, {
            let (mut recursion, mut mean, mut lost) = (Recursion::new(), [V::zero(); ROOM], 0);
            for band in 0..shape.bands {
                for m in 0..n + 1 {
                    mean[m] = block[band * apart + m * k];
                }
                lost |= V::bits(recursion.outside(n, &mean, mean[0].times(TOLERANCE)));
            }
            lost
        });
        for lane in lanes_of(lost & tile.used_lanes(b)) {
            let block = V::flat_mut(&mut tile.state[b * depth..]);
            let entry = |j: usize| (j / (n + 1) * apart + j % (n + 1) * k) * V::WIDTH + lane;
            point.iter_mut().enumerate().for_each(|(j, mean)| *mean = block[entry(j)]);
            if tile.model.directions.repair(point, spare) {
                point.iter().enumerate().for_each(|(j, mean)| block[entry(j)] = *mean);
                tile.report.repairs += 1;
            }
        }
    }
}

/// An implicit solve at the nodes is sure to keep the mean realizable only if every node is. But
/// limiting first would flatten the slope that drives diffusion, so the `given` nodes are limited
/// only in the lanes where a `solved` mean did come out unrealizable. Returns whether there are
/// any.
pub fn limit_where_mean_is_lost<V: Lanes>(shape: Shape, solved: &[V], given: &mut [V]) -> bool {
    let (n, k) = (shape.order, shape.modes);
    outlined!(V, {
        let (mut mean, mut lost) = ([V::zero(); ROOM], !V::every_lane());
        for band in solved.chunks_exact((n + 1) * k) {
            (0..n + 1).for_each(|m| mean[m] = band[m * k]);
            lost = lost | outside(n, &mean, mean[0].times(TOLERANCE));
        }
        if !V::any(lost) {
            return false;
        }
        for band in given.chunks_exact_mut((n + 1) * (k + 1)) {
            let (mut point, mut share) = ([V::zero(); ROOM], V::one());
            for m in 0..n + 1 {
                mean[m] = project(k, &band[m * (k + 1)..])[0];
            }
            for node in 0..k + 1 {
                (0..n + 1).for_each(|m| point[m] = band[m * (k + 1) + node]);
                share = share.smaller(limit_point(n, &mean, &mut point, lost));
            }
            for (nodes, &mean) in band.chunks_exact_mut(k + 1).zip(&mean) {
                for node in nodes {
                    *node = V::select(lost, mean.plus_product(share, *node - mean), *node);
                }
            }
        }
        true
    })
}
