//! One round of the realizability limiter, for a batch of gathered cells.

use super::band::BandTile;
use super::end_nodes;
use super::gather::Batch;
use super::interior_point::{test_interior_points, write_interior_point};
use super::nodal_closure::{NodalClosure, close_inside, distinct_nodes, evaluate_nodes};
use crate::moments::closure::{Recursion, is_clear};
use crate::moments::theta::{MOST_ROUNDS, pull_inside, realizable_share};
use crate::moments::{ROOM, TOLERANCE, for_order};
use crate::scheme::report::Report;
use crate::scheme::tile::Scratch;
use crate::simd::{Lanes, lanes_of, outlined};

#[derive(Clone, Copy)]
pub struct LimiterRound {
    pub number: usize,
    /// Whether the scratch space still holds the batch.
    pub is_gathered: bool,
    /// A bit for each cell that has had one round more, in place.
    pub ahead: u128,
}

#[inline(always)]
pub fn outside<V: Lanes>(n: usize, point: &[V], tolerance: V) -> V::Mask {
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
        for (index, node) in nodes.chunks_exact(n + 1).enumerate() {
            // The interior point, which may follow the nodes, has no prediction error.
            let clear =
                lowest.get(index).map_or(found, |&error| found | is_clear(error, tolerance));
            if V::any(!clear) {
                let here = recursion.outside(n, node, tolerance) & !clear;
                take_lanes(n, here, node, worst);
                found = found | here;
            }
        }
        found
    })
}

/// One round for the cells of `batch`. Returns the lanes that need another. Sets `searched` if any
/// lane needed more than the closed form of `end_nodes`.
#[inline(always)]
pub fn limit_batch<V: Lanes>(
    tile: &mut BandTile<V>,
    batch: &Batch,
    LimiterRound { number: round, is_gathered, ahead }: LimiterRound,
    searched: &mut bool,
    scratch: &mut Scratch,
) -> u32 {
    let shape = tile.shape;
    let (n, k, size, count) = (shape.order, shape.modes, shape.coefficients(), shape.nodes());
    let (cells, results) = V::view_mut(&mut scratch.gathered).split_at_mut(size);
    let (results, segment) = results.split_at_mut(2 * count);
    let (closure, lowest) = results.split_at_mut(count);
    let (nodes, spare) = V::view_mut(&mut scratch.nodes).split_at_mut((count + 1) * (n + 1));
    let (mean, worst) = spare[..2 * (n + 1)].split_at_mut(n + 1);
    if !is_gathered {
        batch.gather(tile.state, shape.depth(), cells);
        batch.gather(V::view(&scratch.lowest), count, lowest);
    }
    evaluate_nodes(shape, cells, size, nodes);
    if let Some(factor) = tile.interior_factor {
        write_interior_point(n, k, factor, cells, &mut nodes[count * (n + 1)..]);
    }
    let points = distinct_nodes(shape) + usize::from(tile.interior_factor.is_some());
    let points = &nodes[..points * (n + 1)];

    let tolerance = cells[0].times(TOLERANCE);
    // Only a cell that is not finite gets past the last round, and the step then fails.
    let outside_lanes = match round <= MOST_ROUNDS {
        true => find_outside(n, points, &lowest[..distinct_nodes(shape)], tolerance, worst),
        false => !V::every_lane(),
    };
    for node in 0..count {
        let on_boundary = V::bits(!outside_lanes & !is_clear(lowest[node], tolerance));
        if on_boundary & batch.used != 0 {
            *searched = true;
            let point = &nodes[node * (n + 1)..][..n + 1];
            let next = for_order!(V, n, Recursion::new().close(n, point, tolerance));
            batch.scatter(on_boundary, &[next], &mut tile.closure[node..], count);
        }
    }
    let limited = V::bits(outside_lanes) & batch.used;
    if limited == 0 {
        return 0;
    }

    for m in 0..n + 1 {
        mean[m] = cells[m * k];
    }
    let mut flattened = !V::every_lane();
    if round + 1 >= MOST_ROUNDS {
        let rounds =
            V::from_lanes(|lane| (round + (ahead >> batch.cells[lane] & 1) as usize) as f64);
        flattened = V::splat(MOST_ROUNDS as f64).at_most(rounds);
    }
    // A mean that is outside is rare, and shows when the first round has not helped.
    if round == 1 {
        flattened = outside(n, mean, tolerance);
        if V::any(flattened & outside_lanes) {
            repair(tile, batch, flattened & outside_lanes, mean);
            (0..n + 1).for_each(|m| cells[m * k] = mean[m]);
        }
    }
    let mut share = end_nodes::share(shape, mean, nodes, segment);
    let at_end = outside_lanes & share.below(V::one());
    let unsure = outside_lanes & !at_end & !flattened;
    if V::bits(unsure) & batch.used != 0 {
        *searched = true;
        share = V::select(at_end, share, realizable_share(n, mean, worst, tolerance, unsure));
    }
    let share = V::select(flattened, V::zero(), share);
    for modes in cells.chunks_exact_mut(k) {
        for mode in &mut modes[1..] {
            *mode = V::select(share.above(V::zero()), *mode * share, V::zero());
        }
    }

    let mut troubled = [0];
    close_inside(
        shape,
        cells,
        size,
        nodes,
        NodalClosure { closure, lowest, troubled: &mut troubled },
        None,
    );
    if let Some(factor) = tile.interior_factor {
        test_interior_points(shape, factor, cells, size, &mut troubled);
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
        let before = if tile.changed_cells >> cell & 1 == 1 { scratch.kept[cell] } else { 1.0 };
        scratch.kept[cell] = before * share.lane(lane);
        tile.theta[cell] = tile.theta[cell].larger(1.0 - scratch.kept[cell]);
        tile.changed_cells |= 1 << cell;
        tile.suspects.add(u128::from(V::bits(at_end) >> lane & 1) << cell);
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
