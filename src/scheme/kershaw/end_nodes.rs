//! Limits cells for their end nodes, which are nearly always the furthest out, without a search.

use super::band::BandTile;
use super::gather::IndexList;
use crate::grid::quadrature::node_pair;
use crate::grid::{MAX_MODES, Shape, for_modes};
use crate::moments::pencil::{HIGHEST_ORDER, POINTS, find_shares};
use crate::scheme::tile::{Scratch, used_lanes};
use crate::simd::Lanes;

/// The share of its higher modes that each cell of a batch keeps, or 1 if that is in doubt.
/// `segment` is work space.
#[inline(always)]
pub fn share<V: Lanes>(shape: Shape, mean: &[V], nodes: &[V], segment: &mut [V]) -> V {
    if shape.modes == 1 || shape.order > HIGHEST_ORDER {
        return V::one();
    }
    let (moments, right) = (shape.moments(), &nodes[shape.modes * shape.moments()..]);
    let segment = &mut segment[..POINTS * moments];
    for (m, points) in segment.as_chunks_mut::<POINTS>().0.iter_mut().enumerate() {
        *points = [mean[m], nodes[m], right[m]];
    }
    find_shares(shape.order, segment);
    segment[0]
}

/// Applies that share in place, to the runs that hold the tile's suspects. A run is the cells of a
/// narrow vector, and as many as fit share a segment. Returns a bit for each cell that has changed.
#[inline(always)]
pub fn limit_suspects<V: Lanes>(tile: &mut BandTile<V>, scratch: &mut Scratch) -> u128 {
    let runs = &IndexList::blocks_of::<V::Narrow>(tile.suspects.take(tile.cells));
    let len = runs.len().div_ceil(parts::<V>()) * POINTS * tile.shape.moments();
    let points = &mut V::view_mut(&mut scratch.gathered)[..len];
    write_points(tile, runs, points);
    find_shares(tile.shape.order, points);
    scale_modes(tile, runs, points, &mut scratch.kept)
}

/// The runs in a vector.
#[inline(always)]
fn parts<V: Lanes>() -> usize {
    V::WIDTH / V::Narrow::WIDTH
}

/// Where the lanes of the `index`th run start within their vector.
#[inline(always)]
fn first_lane<V: Lanes>(index: usize) -> usize {
    index % parts::<V>() * V::Narrow::WIDTH
}

#[inline(always)]
fn read<V: Lanes>(vector: &V, lane: usize) -> V::Narrow {
    V::Narrow::load(&V::flat(std::slice::from_ref(vector))[lane..])
}

#[inline(always)]
fn write<V: Lanes>(vector: &mut V, lane: usize, run: V::Narrow) {
    run.store(&mut V::flat_mut(std::slice::from_mut(vector))[lane..])
}

#[inline(always)]
fn write_points<V: Lanes>(tile: &BandTile<V>, runs: &IndexList, points: &mut [V]) {
    let (moments, k, state) = (tile.shape.moments(), tile.shape.modes, &*tile.state);
    for_modes!(V, k, {
        let points = points.as_chunks_mut::<POINTS>().0;
        for (index, run) in runs.iter().enumerate() {
            let block = &state[run / parts::<V>() * (moments * k + 1)..][..moments * k];
            let segment = &mut points[index / parts::<V>() * moments..];
            for (row, points) in block.chunks_exact(k).zip(segment) {
                let mut modes = [V::Narrow::zero(); MAX_MODES];
                for i in 0..k {
                    modes[i] = read(&row[i], first_lane::<V>(run));
                }
                let (left, right) = node_pair(k, &modes, 0);
                for (point, value) in points.iter_mut().zip([modes[0], left, right]) {
                    write(point, first_lane::<V>(index), value);
                }
            }
        }
    })
}

#[inline(always)]
fn scale_modes<V: Lanes>(
    tile: &mut BandTile<V>,
    runs: &IndexList,
    points: &[V],
    kept: &mut [f64],
) -> u128 {
    let (moments, k, one) = (tile.shape.moments(), tile.shape.modes, V::Narrow::one);
    for_modes!(V, k, {
        let mut changed = 0;
        for (index, run) in runs.iter().enumerate() {
            let segment = &points[index / parts::<V>() * POINTS * moments];
            let (share, lane) = (read(segment, first_lane::<V>(index)), first_lane::<V>(run));
            let block = &mut tile.state[run / parts::<V>() * (moments * k + 1)..][..moments * k];
            for modes in block.chunks_exact_mut(k) {
                for mode in &mut modes[1..] {
                    write(mode, lane, read(mode, lane) * share);
                }
            }
            let theta = &mut V::Narrow::view_mut(tile.theta)[run];
            (V::Narrow::view_mut(kept)[run], *theta) = (share, theta.larger(one() - share));
            let limited = V::Narrow::bits(share.below(one()));
            let limited = limited & used_lanes::<V::Narrow>(tile.cells, run);
            changed |= u128::from(limited) << (run * V::Narrow::WIDTH);
        }
        changed
    })
}
