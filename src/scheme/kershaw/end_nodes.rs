//! Limits whole blocks in place for their end nodes, which are nearly always the furthest out.

use super::band::BandTile;
use super::gather::IndexList;
use crate::grid::for_modes;
use crate::grid::quadrature::node_pair;
use crate::moments::closure::Recursion;
use crate::moments::pencil::{HIGHEST_ORDER, LEAST_ERROR, POINTS, find_shares};
use crate::moments::{EMPTY, TOLERANCE, for_order};
use crate::scheme::tile::Scratch;
use crate::simd::{Lanes, outlined};

#[inline(always)]
pub fn can_limit<V>(tile: &BandTile<V>) -> bool {
    tile.shape.modes > 1 && tile.shape.order <= HIGHEST_ORDER
}

/// Those of the closed `blocks` that `limit` may change. `lowest` has their prediction errors.
#[inline(always)]
pub fn worth_trying<V: Lanes>(tile: &BandTile<V>, blocks: &IndexList, lowest: &[V]) -> IndexList {
    let (n, k, state) = (tile.shape.order, tile.shape.modes, &*tile.state);
    for_order!(V, n, {
        let mut found = IndexList::new();
        for b in blocks.iter() {
            let (block, lowest) = (&state[b * ((n + 1) * k + 1)..], &lowest[b * (k + 1)..]);
            let least = block[0].times(-TOLERANCE);
            let inside = lowest[0].above(least) & lowest[k].above(least);
            let outside = !inside & block[0].above(V::splat(EMPTY));
            if V::any(outside) {
                let mut mean = [V::zero(); HIGHEST_ORDER + 1];
                for m in 0..n + 1 {
                    mean[m] = block[m * k];
                }
                let error = Recursion::new().lowest_error(n, &mean);
                found.push_if(V::any(outside & error.above(block[0].times(LEAST_ERROR))), b);
            }
        }
        found
    })
}

/// Limits each cell of `blocks` for one end at least, unless that is in doubt. A third call changes
/// nothing. Returns the blocks that have changed, whose closure no longer holds.
#[inline(never)]
pub fn limit<V: Lanes>(
    tile: &mut BandTile<V>,
    blocks: &IndexList,
    scratch: &mut Scratch,
) -> IndexList {
    outlined!(V, {
        let points = V::view_mut(&mut scratch.gathered);
        let points = &mut points[..blocks.len() * POINTS * tile.shape.moments()];
        write_points(tile, blocks, points);
        find_shares(tile.shape.order, points);
        scale_modes(tile, blocks, points, V::view_mut(&mut scratch.kept))
    })
}

#[inline(always)]
fn write_points<V: Lanes>(tile: &BandTile<V>, blocks: &IndexList, points: &mut [V]) {
    let (moments, k, state) = (tile.shape.moments(), tile.shape.modes, &*tile.state);
    for_modes!(V, k, {
        let mut points = points.as_chunks_mut::<POINTS>().0.iter_mut();
        for b in blocks.iter() {
            let block = &state[b * (moments * k + 1)..][..moments * k];
            for (modes, point) in block.chunks_exact(k).zip(&mut points) {
                let (left, right) = node_pair(k, modes, 0);
                *point = [modes[0], left, right];
            }
        }
    })
}

#[inline(always)]
fn scale_modes<V: Lanes>(
    tile: &mut BandTile<V>,
    blocks: &IndexList,
    points: &[V],
    kept: &mut [V],
) -> IndexList {
    let (moments, k) = (tile.shape.moments(), tile.shape.modes);
    for_modes!(V, k, {
        let mut changed = IndexList::new();
        for (index, b) in blocks.iter().enumerate() {
            let share = points[index * POINTS * moments];
            for modes in tile.state[b * (moments * k + 1)..][..moments * k].chunks_exact_mut(k) {
                for mode in &mut modes[1..] {
                    *mode = *mode * share;
                }
            }
            let limited = V::bits(share.below(V::one()));
            changed.push_if(limited != 0, b);
            kept[b] = kept[b] * share;
            let theta = &mut V::view_mut(tile.theta)[b];
            *theta = theta.larger(V::one() - kept[b]);
            let cells = u128::from(limited & tile.used_lanes(b)) << (b * V::WIDTH);
            (tile.changed_cells, *tile.suspects) =
                (tile.changed_cells | cells, *tile.suspects | cells);
        }
        changed
    })
}
