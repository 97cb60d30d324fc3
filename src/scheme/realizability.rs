//! The closure at every node, and the realizability limiter.
//!
//! Closing a node tests it for free. Only the cells with a node that is not clear of the boundary are
//! gathered for the careful test, the search for theta and the careful closure.

use super::batch::{Batch, CellList};
use super::tile::{GROUP, Scratch, Tile};
use crate::grid::quadrature::node_pair;
use crate::grid::{Shape, for_modes};
use crate::moments::closure::Recursion;
use crate::moments::theta::{MOST_ROUNDS, pull_inside, realizable_share};
use crate::moments::{EMPTY, ROOM, TOLERANCE, for_order};
use crate::simd::{Lanes, lanes_of, outlined};

/// Writes each block's moments at its nodes, as `[block][node][moment]`.
#[inline(always)]
fn evaluate_nodes<V: Lanes>(shape: Shape, blocks: &[V], depth: usize, nodes: &mut [V]) {
    let (moments, k) = (shape.moments(), shape.modes);
    for_modes!(V, k, {
        for (block, nodes) in
            blocks.chunks_exact(depth).zip(nodes.chunks_exact_mut(moments * (k + 1)))
        {
            for m in 0..moments {
                let modes = &block[m * k..][..k];
                for q in 0..k / 2 + 1 {
                    (nodes[q * moments + m], nodes[(k - q) * moments + m]) = node_pair(k, modes, q);
                }
            }
        }
    })
}

/// Both nodes of a cell with one mode hold the same point.
#[inline(always)]
fn distinct_nodes(shape: Shape) -> usize {
    if shape.modes == 1 { 1 } else { shape.nodes() }
}

/// Closes every node, and sets in `clear` the lanes of each block in which that was allowed.
#[inline(always)]
fn close_inside<V: Lanes>(
    shape: Shape,
    blocks: &[V],
    depth: usize,
    nodes: &[V],
    closure: &mut [V],
    clear: &mut [u32],
) {
    let (n, count, distinct) = (shape.order, shape.nodes(), distinct_nodes(shape));
    for_order!(V, n, {
        let mut recursion = Recursion::new();
        for b in 0..clear.len() {
            let tolerance = blocks[b * depth].times(TOLERANCE);
            let mut all_clear = tolerance.above(V::splat(EMPTY * TOLERANCE));
            let (nodes, closure) =
                (&nodes[b * count * (n + 1)..], &mut closure[b * count..][..count]);
            for (c, next) in nodes.chunks_exact(n + 1).zip(&mut closure[..distinct]) {
                let clear;
                (*next, clear) = recursion.close_inside(n, c, tolerance);
                all_clear = all_clear & clear;
            }
            closure[count - 1] = closure[distinct - 1];
            clear[b] = V::bits(all_clear);
        }
    })
}

#[inline(always)]
fn close_carefully<V: Lanes>(shape: Shape, nodes: &[V], tolerance: V, closure: &mut [V]) {
    let (n, distinct) = (shape.order, distinct_nodes(shape));
    for_order!(V, n, {
        let mut recursion = Recursion::new();
        for (c, next) in nodes.chunks_exact(n + 1).zip(&mut closure[..distinct]) {
            *next = recursion.close(n, c, tolerance);
        }
        closure[shape.modes] = closure[distinct - 1];
    })
}

/// The lanes with a point outside; `worst` gets the one that seems furthest out.
#[inline(always)]
fn find_outside<V: Lanes>(n: usize, points: &[V], tolerance: V, worst: &mut [V]) -> V::Mask {
    for_order!(V, n, {
        let (mut recursion, mut lowest, mut outside) =
            (Recursion::new(), V::splat(f64::MAX), !V::every_lane());
        let worst = &mut worst[..n + 1];
        for c in points.chunks_exact(n + 1) {
            let margin = recursion.margin(n, c, tolerance);
            let worse = !lowest.at_most(margin);
            lowest = V::select(worse, margin.larger(V::splat(f64::MIN)), lowest);
            outside = outside | !margin.above(V::zero());
            for m in 0..n + 1 {
                worst[m] = V::select(worse, c[m], worst[m]);
            }
        }
        outside
    })
}

/// Closes a tile whose state must stay as it is.
#[inline(always)]
pub fn close<V: Lanes>(tile: &mut Tile<V>, scratch: &mut Scratch) {
    let (shape, nodes) = (tile.shape, V::view_mut(&mut scratch.nodes));
    for (block, closure) in
        tile.state.chunks_exact(shape.depth()).zip(tile.closure.chunks_exact_mut(shape.nodes()))
    {
        evaluate_nodes(shape, block, shape.depth(), nodes);
        close_carefully(shape, nodes, block[0].magnitude().times(TOLERANCE), closure);
    }
}

/// Makes every node of the tile realizable, and closes it.
#[inline(always)]
pub fn limit<V: Lanes>(tile: &mut Tile<V>, inverse_widths: &[f64], scratch: &mut Scratch) {
    let (shape, depth) = (tile.shape, tile.shape.depth());
    let mut troubled = CellList::new();
    for first in (0..tile.blocks()).step_by(GROUP) {
        let clear = &mut [0; GROUP][..GROUP.min(tile.blocks() - first)];
        let (blocks, nodes) =
            (&tile.state[first * depth..][..clear.len() * depth], V::view_mut(&mut scratch.nodes));
        evaluate_nodes(shape, blocks, depth, nodes);
        close_inside(
            shape,
            blocks,
            depth,
            nodes,
            &mut tile.closure[first * shape.nodes()..],
            clear,
        );
        for (block, clear) in (first..).zip(clear) {
            let lanes = !*clear & tile.used_lanes(block);
            if lanes != 0 {
                troubled.push_lanes::<V>(block, lanes & !clear_empty_cells(tile, block));
            }
        }
    }
    for batch in troubled.batches::<V>() {
        outlined!(V, limit_batch(tile, &batch, inverse_widths, scratch));
    }
}

/// Zeroes the cells whose density has underflowed, and returns their lanes.
#[inline(always)]
fn clear_empty_cells<V: Lanes>(tile: &mut Tile<V>, block: usize) -> u32 {
    let shape = tile.shape;
    let coefficients = &mut tile.state[block * shape.depth()..][..shape.coefficients()];
    let empty = coefficients[0].magnitude().at_most(V::splat(EMPTY));
    if V::any(empty) {
        for values in [coefficients, &mut tile.closure[block * shape.nodes()..][..shape.nodes()]] {
            for value in values {
                *value = V::select(empty, V::zero(), *value);
            }
        }
    }
    V::bits(empty)
}

#[inline(always)]
fn limit_batch<V: Lanes>(
    tile: &mut Tile<V>,
    batch: &Batch,
    inverse_widths: &[f64],
    scratch: &mut Scratch,
) {
    let shape = tile.shape;
    let (n, k, size) = (shape.order, shape.modes, shape.coefficients());
    let (cells, closure) =
        V::view_mut(&mut scratch.gathered)[..size + shape.nodes()].split_at_mut(size);
    let (nodes, rest) = V::view_mut(&mut scratch.nodes).split_at_mut(shape.nodes() * (n + 1));
    let (mean, worst) = rest[..2 * (n + 1)].split_at_mut(n + 1);
    batch.gather(tile.state, shape.depth(), (0, 1), cells);
    for m in 0..n + 1 {
        mean[m] = cells[m * k];
    }

    let (mut kept, mut changed) = (V::one(), !V::every_lane());
    for round in 0.. {
        evaluate_nodes(shape, cells, size, nodes);
        let tolerance = mean[0].times(TOLERANCE);
        if round > 0 {
            let mut clear = [0];
            close_inside(shape, cells, size, nodes, closure, &mut clear);
            if clear[0] & batch.used == batch.used {
                break;
            }
        }
        let mut outside =
            find_outside(n, &nodes[..distinct_nodes(shape) * (n + 1)], tolerance, worst);
        if round > MOST_ROUNDS || !V::any(outside) {
            close_carefully(shape, nodes, tolerance, closure);
            break;
        }
        changed = changed | outside;

        let mut share = V::one();
        if round == 0 {
            let point = &*mean;
            let lost = outside & for_order!(V, n, Recursion::new().outside(n, point, tolerance));
            if V::any(lost) {
                repair(tile, batch, inverse_widths, lost, mean);
                for m in 0..n + 1 {
                    cells[m * k] = mean[m];
                }
                (share, outside) = (V::select(lost, V::zero(), share), outside & !lost);
            }
        }
        share = share
            * match round {
                MOST_ROUNDS => V::select(outside, V::zero(), V::one()),
                _ => realizable_share(n, mean, worst, tolerance, outside),
            };
        for modes in cells.chunks_exact_mut(k) {
            for mode in &mut modes[1..] {
                *mode = V::select(share.above(V::zero()), *mode * share, V::zero());
            }
        }
        kept = kept * share;
    }

    batch.scatter(V::bits(changed), cells, tile.state, shape.depth());
    batch.scatter(batch.used, closure, tile.closure, shape.nodes());
    if k > 1 {
        for lane in lanes_of(V::bits(changed) & batch.used) {
            let theta = &mut tile.theta[batch.cells[lane]];
            *theta = theta.larger(1.0 - kept.lane(lane));
            tile.report.limited += 1;
        }
    }
}

/// Next to a vacuum, rounding can push a mean out. This moves it back and reports how far.
fn repair<V: Lanes>(
    tile: &mut Tile<V>,
    batch: &Batch,
    inverse_widths: &[f64],
    lost: V::Mask,
    mean: &mut [V],
) {
    outlined!(V, {
        let mut before = [V::zero(); ROOM];
        before[..mean.len()].copy_from_slice(mean);
        pull_inside(tile.shape.order, mean, lost);
        let mut distance = V::zero();
        for m in 0..mean.len() {
            let change = (mean[m] - before[m]).magnitude();
            distance = distance.larger(V::select(change.finite(), change, V::splat(f64::INFINITY)));
        }
        for lane in lanes_of(V::bits(lost) & batch.used) {
            let cell = tile.first_cell + batch.cells[lane];
            tile.report.add(&super::Report {
                repairs: 1,
                repaired_mass: (mean[0] - before[0]).lane(lane) / inverse_widths[cell],
                largest_repair: distance.lane(lane),
                worst_cell: cell,
                ..Default::default()
            });
        }
    })
}
