//! The realizability limiter.
//!
//! Closing a node tests it for free. A cell with an end that is outside goes to `end_nodes`. Those
//! that still have a node that is not clear of the boundary are gathered. Each is limited for the
//! node that seems furthest out and closed again, for as many rounds as it takes.
//!
//! A cell that `end_nodes` changed in the last pass is likely to need it again, and so goes there
//! before it is closed at all. That saves time and changes no result.

use std::ops::Range;

use super::band::BandTile;
use super::end_nodes;
use super::gather::{Batch, IndexList};
use super::nodal_closure::{Closed, close_carefully, close_inside, distinct_nodes, evaluate_nodes};
use crate::grid::Shape;
use crate::grid::quadrature::project;
use crate::moments::closure::Recursion;
use crate::moments::theta::{MOST_ROUNDS, limit_point, pull_inside, realizable_share};
use crate::moments::{EMPTY, ROOM, TOLERANCE, for_order};
use crate::scheme::Report;
use crate::scheme::tile::{Scratch, Tile};
use crate::simd::{Lanes, lanes_of, outlined};

/// Makes every node of a band realizable, and closes it. Returns a bit for each cell that changed.
#[inline(always)]
pub fn limit<V: Lanes>(tile: &mut Tile<V>, band: usize, scratch: &mut Scratch) -> u128 {
    let (suspects, mut changed) = (tile.suspects[band], 0);
    if suspects != 0 {
        changed = outlined!(V, {
            let tile = &mut BandTile::of(tile, band);
            *tile.suspects = 0;
            V::view_mut(&mut scratch.kept).fill(V::one());
            end_nodes::limit(tile, &IndexList::blocks_of::<V>(suspects), scratch);
            tile.changed_cells
        });
    }
    let blocks = 0..tile.blocks();
    if close_blocks(&mut BandTile::of(tile, band), blocks, scratch) {
        changed |= outlined!(V, {
            let tile = &mut BandTile::of(tile, band);
            if suspects == 0 {
                V::view_mut(&mut scratch.kept).fill(V::one());
            }
            limit_troubled(tile, scratch);
            tile.changed_cells
        });
    }
    changed
}

/// Returns whether any lane is not clear of the boundary.
#[inline(always)]
fn close_blocks<V: Lanes>(
    tile: &mut BandTile<V>,
    blocks: Range<usize>,
    scratch: &mut Scratch,
) -> bool {
    let (shape, nodes) = (tile.shape, V::view_mut(&mut scratch.nodes));
    let (depth, first_node) = (shape.depth(), blocks.start * shape.nodes());
    let (state, closure) = (&tile.state[blocks.start * depth..], &mut tile.closure[first_node..]);
    let lowest = &mut V::view_mut(&mut scratch.lowest)[first_node..];
    let troubled = &mut scratch.troubled[blocks];
    let closed = Closed { closure, lowest, troubled };
    let is_any = close_inside(shape, (state, depth), nodes, closed, tile.ahead);
    let Some(factor) = tile.rest_factor else { return is_any };
    test_rests(shape, factor, (state, depth), troubled);
    troubled.iter().any(|&lanes| lanes != 0)
}

#[inline(always)]
fn limit_troubled<V: Lanes>(tile: &mut BandTile<V>, scratch: &mut Scratch) {
    let mut blocks = IndexList::new();
    for (b, &lanes) in scratch.troubled[..tile.blocks()].iter().enumerate() {
        blocks.push_if(lanes != 0, b);
    }
    if end_nodes::can_limit(tile) {
        let mut outside = end_nodes::worth_trying(tile, &blocks, V::view(&scratch.lowest));
        for _end in 0..2 {
            if outside.is_empty() {
                break;
            }
            let changed = end_nodes::limit(tile, &outside, scratch);
            for b in changed.iter() {
                close_blocks(tile, b..b + 1, scratch);
            }
            outside = end_nodes::worth_trying(tile, &changed, V::view(&scratch.lowest));
        }
    }
    let mut troubled = IndexList::new();
    for block in blocks.iter() {
        let used = u32::from(scratch.troubled[block]) & tile.used_lanes(block);
        if used != 0 {
            troubled.push_lanes::<V>(block, used & !clear_empty_cells(tile, block));
        }
    }
    let mut round = 0;
    while !troubled.is_empty() {
        for batch in std::mem::replace(&mut troubled, IndexList::new()).batches::<V>() {
            let unfinished = outlined!(V, limit_batch(tile, &batch, round, scratch));
            lanes_of(unfinished).for_each(|lane| troubled.push(batch.cells[lane]));
        }
        round += 1;
    }
}

/// The mean of a block less its end nodes' share; see `step_bound`.
#[inline(always)]
fn write_rest<V: Lanes>(n: usize, k: usize, factor: f64, block: &[V], rest: &mut [V]) {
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
fn test_rests<V: Lanes>(
    shape: Shape,
    factor: f64,
    (blocks, depth): (&[V], usize),
    troubled: &mut [u8],
) {
    let (n, k) = (shape.order, shape.modes);
    for_order!(V, n, {
        let (mut recursion, mut rest) = (Recursion::new(), [V::zero(); ROOM]);
        for (block, troubled) in blocks.chunks_exact(depth).zip(troubled) {
            write_rest(n, k, factor, block, &mut rest);
            *troubled |= V::bits(recursion.outside(n, &rest, block[0].times(TOLERANCE))) as u8;
        }
    })
}

/// Zeroes the cells whose density has underflowed, and returns their lanes.
#[inline(always)]
fn clear_empty_cells<V: Lanes>(tile: &mut BandTile<V>, block: usize) -> u32 {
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
fn outside<V: Lanes>(n: usize, point: &[V], tolerance: V) -> V::Mask {
    for_order!(V, n, Recursion::new().outside(n, point, tolerance))
}

#[inline(always)]
fn take_lanes<V: Lanes>(n: usize, lanes: V::Mask, from: &[V], to: &mut [V]) {
    for (to, &from) in to[..n + 1].iter_mut().zip(from) {
        *to = V::select(lanes, from, *to);
    }
}

/// The lanes with a node outside; `worst` gets the one to limit for.
#[inline(always)]
fn find_outside<V: Lanes>(
    n: usize,
    nodes: &[V],
    lowest: &[V],
    tolerance: V,
    worst: &mut [V],
) -> V::Mask {
    for_order!(V, n, {
        let (mut recursion, mut record) = (Recursion::new(), lowest[0]);
        worst[..n + 1].copy_from_slice(&nodes[..n + 1]);
        for (node, &error) in nodes.chunks_exact(n + 1).zip(lowest).skip(1) {
            take_lanes(n, error.below(record), node, worst);
            record = error.smaller(record);
        }
        let mut found = recursion.outside(n, worst, tolerance);
        if V::any(!found) {
            for node in nodes.chunks_exact(n + 1) {
                let here = recursion.outside(n, node, tolerance);
                take_lanes(n, here & !found, node, worst);
                found = found | here;
            }
        }
        found
    })
}

/// One round for the cells of `batch`. Returns the lanes that need another.
#[inline(always)]
fn limit_batch<V: Lanes>(
    tile: &mut BandTile<V>,
    batch: &Batch,
    round: usize,
    scratch: &mut Scratch,
) -> u32 {
    let shape = tile.shape;
    let (n, k, size, count) = (shape.order, shape.modes, shape.coefficients(), shape.nodes());
    let (cells, results) = V::view_mut(&mut scratch.gathered).split_at_mut(size);
    let (closure, lowest) = results[..2 * count].split_at_mut(count);
    let (nodes, spare) = V::view_mut(&mut scratch.nodes).split_at_mut((count + 1) * (n + 1));
    let (mean, worst) = spare[..2 * (n + 1)].split_at_mut(n + 1);
    batch.gather(tile.state, shape.depth(), cells);
    batch.gather(V::view(&scratch.lowest), count, lowest);
    evaluate_nodes(shape, cells, size, nodes);
    if let Some(factor) = tile.rest_factor {
        write_rest(n, k, factor, cells, &mut nodes[count * (n + 1)..]);
    }
    let points = distinct_nodes(shape) + usize::from(tile.rest_factor.is_some());

    let tolerance = cells[0].times(TOLERANCE);
    // Only a cell that is not finite gets past the last round, and the step then fails.
    let outside_lanes = match round <= MOST_ROUNDS {
        true => find_outside(n, &nodes[..points * (n + 1)], lowest, tolerance, worst),
        false => !V::every_lane(),
    };
    if V::any(!outside_lanes) {
        close_carefully(shape, nodes, tolerance, closure);
        batch.scatter(V::bits(!outside_lanes), closure, tile.closure, count);
    }
    let limited = V::bits(outside_lanes) & batch.used;
    if limited == 0 {
        return 0;
    }

    for m in 0..n + 1 {
        mean[m] = cells[m * k];
    }
    let mut flattened = if round == MOST_ROUNDS { V::every_lane() } else { !V::every_lane() };
    // A mean that is outside is rare, and shows when the first round has not helped.
    if round == 1 {
        flattened = outside(n, mean, tolerance);
        if V::any(flattened & outside_lanes) {
            repair(tile, batch, flattened & outside_lanes, mean);
            (0..n + 1).for_each(|m| cells[m * k] = mean[m]);
        }
    }
    let share = V::select(
        flattened,
        V::zero(),
        realizable_share(n, mean, worst, tolerance, outside_lanes & !flattened),
    );
    for modes in cells.chunks_exact_mut(k) {
        for mode in &mut modes[1..] {
            *mode = V::select(share.above(V::zero()), *mode * share, V::zero());
        }
    }

    let mut troubled = [0];
    close_inside(
        shape,
        (cells, size),
        nodes,
        Closed { closure, lowest, troubled: &mut troubled },
        None,
    );
    if let Some(factor) = tile.rest_factor {
        test_rests(shape, factor, (cells, size), &mut troubled);
    }
    batch.scatter(limited, cells, tile.state, shape.depth());
    batch.scatter(limited, closure, tile.closure, count);
    batch.scatter(
        limited & u32::from(troubled[0]),
        lowest,
        V::view_mut(&mut scratch.lowest),
        count,
    );
    for lane in lanes_of(if k > 1 { limited } else { 0 }) {
        let cell = batch.cells[lane];
        scratch.kept[cell] *= share.lane(lane);
        tile.theta[cell] = tile.theta[cell].larger(1.0 - scratch.kept[cell]);
        tile.changed_cells |= 1 << cell;
    }
    limited & u32::from(troubled[0])
}

/// Next to a vacuum, rounding can push a mean out. This moves it back and reports how far.
fn repair<V: Lanes>(tile: &mut BandTile<V>, batch: &Batch, lost: V::Mask, mean: &mut [V]) {
    outlined!(V, {
        let mut before = [V::zero(); ROOM];
        before[..mean.len()].copy_from_slice(mean);
        pull_inside(tile.shape.order, mean, lost);
        let mut distance = V::zero();
        for m in 0..mean.len() {
            let change = (mean[m] - before[m]).magnitude();
            // Where repairs are expected, only a change of the density is a sign of a fault.
            let counted = if m > 0 && tile.expects_repairs { V::zero() } else { change };
            distance =
                distance.larger(V::select(change.finite(), counted, V::splat(f64::INFINITY)));
        }
        for lane in lanes_of(V::bits(lost) & batch.used) {
            let cell = tile.first_cell + batch.cells[lane];
            tile.report.add(&Report {
                repairs: 1,
                repaired_mass: (mean[0] - before[0]).lane(lane)
                    / tile.problem.mesh.inverse_widths.data[cell],
                largest_repair: distance.lane(lane),
                worst_cell: cell,
                ..Default::default()
            });
        }
    })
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
