//! Collisions in any medium, explicit or implicit.
//!
//! Collisions are diagonal in Legendre moments, and on bands in the components that stand in for
//! them: number l decays at the rate sigma_a + sigma_s (1 - f_l) + D l (l + 1).

mod components;
mod decay;
mod legendre;

pub use decay::{Collide, TileMedium};

use super::kershaw::limit_where_mean_is_lost;
use crate::grid::quadrature::{evaluate, project};
use crate::grid::{MAX_NODES, Shape, for_modes};
use crate::moments::{Closure, for_usual_order};
use crate::simd::{Lanes, outlined};
use components::ComponentFactors;
use decay::{DecayFactors, PointMedium, density};
use legendre::LegendreFactors;

/// The vectors of room that `collide` needs.
pub fn room_needed(shape: Shape) -> usize {
    shape.unknowns() * (2 * shape.nodes() + 2 * shape.modes + 1)
}

/// Replaces a tile's `state` as `how` says.
#[inline(never)]
pub fn collide<V: Lanes>(tile: TileMedium, how: Collide, state: &mut [V], room: &mut [V]) {
    let (shape, n) = (tile.shape, tile.shape.order);
    if tile.model.is_whole_range_kershaw() {
        return for_usual_order!(V, n, {
            let shape = Shape { order: n, bands: 1, closure: Closure::Kershaw, ..shape };
            let factors = LegendreFactors::new(tile.medium);
            collide_blocks(TileMedium { shape, ..tile }, how, factors, state, room)
        });
    }
    let (own, room) = room.split_at_mut(shape.unknowns() * (shape.modes + 1));
    outlined!(V, collide_blocks(tile, how, ComponentFactors::new(tile, own), state, room))
}

#[inline(always)]
fn collide_blocks<V: Lanes>(
    tile: TileMedium,
    how: Collide,
    mut factors: impl DecayFactors<V>,
    state: &mut [V],
    room: &mut [V],
) {
    let (shape, medium) = (tile.shape, tile.medium);
    let (k, size, depth, nodal) =
        (shape.modes, shape.coefficients(), shape.depth(), medium.is_nodal());
    let (panels, apart) = (shape.panels(), tile.blocks * depth);
    let (gathered, room) = room.split_at_mut(panels * size);
    for b in 0..tile.blocks {
        let (block, place) = (&mut state[b * depth..], tile.first_block + b);
        let values = if panels == 1 {
            &mut block[..size]
        } else {
            for (panel, values) in gathered.chunks_exact_mut(size).enumerate() {
                values.copy_from_slice(&block[panel * apart..][..size]);
            }
            &mut *gathered
        };
        let before = density(shape, values, k);
        let after = if nodal {
            collide_at_nodes(tile, place, how, &mut factors, values, room)
        } else {
            factors.set(shape, &PointMedium::at(medium, how, place, 0));
            factors.apply_to_modes(shape, values)
        };
        if panels > 1 {
            for (panel, values) in gathered.chunks_exact(size).enumerate() {
                block[panel * apart..][..size].copy_from_slice(values);
            }
        }
        block[size] = match how {
            Collide::Increment(_) => -after,
            Collide::Implicitly(_) => block[size] + (before - after),
        };
    }
}

/// Returns the new mean density.
#[inline(always)]
fn collide_at_nodes<V: Lanes>(
    tile: TileMedium,
    block: usize,
    how: Collide,
    factors: &mut impl DecayFactors<V>,
    values: &mut [V],
    room: &mut [V],
) -> V {
    let (shape, k) = (tile.shape, tile.shape.modes);
    let count = shape.unknowns() * (k + 1);
    let (given, scaled) = room[..2 * count].split_at_mut(count);
    let mut densities = [V::zero(); MAX_NODES];
    to_nodes(k, values, given);
    let mut may_limit = matches!(how, Collide::Implicitly(_)) && shape.closure == Closure::Kershaw;
    loop {
        scaled.copy_from_slice(given);
        for node in 0..k + 1 {
            factors.set(shape, &PointMedium::at(tile.medium, how, block, node));
            densities[node] = factors.apply(shape, &mut scaled[node..], k + 1);
        }
        to_modes(k, scaled, values);
        if !std::mem::take(&mut may_limit) || !limit_where_mean_is_lost(shape, values, given) {
            if tile.model.is_whole_range_kershaw() {
                return values[0];
            }
            // The sum of the values has rounding in it, even where nothing is absorbed.
            let mut modes = [V::zero(); MAX_NODES];
            to_modes(k, &densities[..k + 1], &mut modes);
            return modes[0];
        }
    }
}

#[inline(never)]
fn to_nodes<V: Lanes>(k: usize, block: &[V], nodes: &mut [V]) {
    for_modes!(V, k, {
        for (modes, nodes) in block.chunks_exact(k).zip(nodes.chunks_exact_mut(k + 1)) {
            nodes.copy_from_slice(&evaluate(k, modes)[..k + 1]);
        }
    })
}

#[inline(never)]
fn to_modes<V: Lanes>(k: usize, nodes: &[V], block: &mut [V]) {
    for_modes!(V, k, {
        for (modes, nodes) in block.chunks_exact_mut(k).zip(nodes.chunks_exact(k + 1)) {
            modes.copy_from_slice(&project(k, nodes)[..k]);
        }
    })
}
