//! Collisions in any medium, explicit or implicit.
//!
//! Collisions are diagonal in Legendre moments, and on bands in the components that stand in for
//! them: number l decays at the rate sigma_a + sigma_s (1 - f_l) + D l (l + 1).

mod components;
mod legendre;

use super::kershaw::limit_where_mean_is_lost;
use crate::grid::quadrature::{evaluate, project};
use crate::grid::{MAX_NODES, Shape, for_modes};
use crate::moments::{Closure, Model, for_usual_order};
use crate::problem::Medium;
use crate::simd::{Lanes, outlined};
use components::ComponentFactors;
use legendre::LegendreFactors;

/// What to make of a state, given the distance that a particle travels in the step.
#[derive(Clone, Copy)]
pub enum Collide {
    /// Its change in a forward-Euler step.
    Increment(f64),
    /// Its value after a backward-Euler step.
    Implicitly(f64),
}

/// The medium under a run of blocks.
#[derive(Clone, Copy)]
pub struct Material<'a> {
    pub shape: Shape,
    pub model: &'a Model,
    pub medium: &'a Medium,
    pub first_block: usize,
    pub blocks: usize,
}

/// What each component at one place is multiplied by. The shape comes with every call, so that a
/// constant order stays one.
trait Factors<V> {
    fn set(&mut self, shape: Shape, rates: &Rates<V>);

    /// Applies them to the point at `values[0]`, `values[stride]`, ... and returns its new density.
    fn apply(&mut self, shape: Shape, values: &mut [V], stride: usize) -> V;

    /// The same for each mode in `[value][mode]`; returns the new mean density.
    fn apply_to_modes(&mut self, shape: Shape, values: &mut [V]) -> V;
}

/// The medium at one place.
struct Rates<'a, V> {
    how: Collide,
    absorption: V,
    scattering: V,
    phase: &'a [V],
    diffusion: Option<V>,
}

impl<'a, V: Lanes> Rates<'a, V> {
    #[inline(always)]
    fn at(medium: &'a Medium, how: Collide, block: usize, node: usize) -> Self {
        let (mut phase, mut diffusion) = (&[][..], None);
        if let Some(profile) = &medium.phase_function {
            phase = profile.at(block, node);
        }
        if let Some(profile) = &medium.laplace_beltrami {
            diffusion = Some(profile.at(block, node)[0]);
        }
        let absorption = medium.absorption.at(block, node)[0];
        Self { how, absorption, scattering: medium.scattering.at(block, node)[0], phase, diffusion }
    }

    /// The factor of component `l`.
    #[inline(always)]
    fn factor(&self, l: usize) -> V {
        let mut rate = self.absorption;
        if l > 0 {
            let turned = if l < self.phase.len() { V::one() - self.phase[l] } else { V::one() };
            rate = rate.plus_product(self.scattering, turned);
        }
        if let Some(diffusion) = self.diffusion {
            rate = rate.plus_product(diffusion, V::splat((l * (l + 1)) as f64));
        }
        match self.how {
            Collide::Increment(reach) => rate.times(-reach),
            Collide::Implicitly(reach) => V::one() / V::one().plus_product(rate, V::splat(reach)),
        }
    }
}

/// The vectors of room that `collide` needs.
pub fn room_needed(shape: Shape) -> usize {
    shape.unknowns() * (2 * shape.nodes() + 2 * shape.modes + 1)
}

/// Replaces a tile's `state` as `how` says.
#[inline(never)]
pub fn collide<V: Lanes>(material: Material, how: Collide, state: &mut [V], room: &mut [V]) {
    let (shape, n) = (material.shape, material.shape.order);
    if material.model.is_whole_range_kershaw() {
        return for_usual_order!(V, n, {
            let shape = Shape { order: n, bands: 1, closure: Closure::Kershaw, ..shape };
            let factors = LegendreFactors::new(material.medium);
            collide_blocks(Material { shape, ..material }, how, factors, state, room)
        });
    }
    let (own, room) = room.split_at_mut(shape.unknowns() * (shape.modes + 1));
    outlined!(V, collide_blocks(material, how, ComponentFactors::new(material, own), state, room))
}

#[inline(always)]
fn collide_blocks<V: Lanes>(
    material: Material,
    how: Collide,
    mut factors: impl Factors<V>,
    state: &mut [V],
    room: &mut [V],
) {
    let (shape, medium) = (material.shape, material.medium);
    let (k, size, depth, nodal) =
        (shape.modes, shape.coefficients(), shape.depth(), medium.is_nodal());
    let (panels, apart) = (shape.panels(), material.blocks * depth);
    let (gathered, room) = room.split_at_mut(panels * size);
    for b in 0..material.blocks {
        let (block, place) = (&mut state[b * depth..], material.first_block + b);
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
            collide_at_nodes((material, place), how, &mut factors, values, room)
        } else {
            factors.set(shape, &Rates::at(medium, how, place, 0));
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

/// The density of the point at `values[0]`, `values[stride]`, ...
#[inline(always)]
fn density<V: Lanes>(shape: Shape, values: &[V], stride: usize) -> V {
    let (terms, apart) = shape.density_terms();
    let mut sum = values[0];
    for term in 1..terms {
        sum = sum + values[term * apart * stride];
    }
    sum
}

/// Returns the new mean density.
#[inline(always)]
fn collide_at_nodes<V: Lanes>(
    (material, block): (Material, usize),
    how: Collide,
    factors: &mut impl Factors<V>,
    values: &mut [V],
    room: &mut [V],
) -> V {
    let (shape, k) = (material.shape, material.shape.modes);
    let count = shape.unknowns() * (k + 1);
    let (given, scaled) = room[..2 * count].split_at_mut(count);
    let mut densities = [V::zero(); MAX_NODES];
    to_nodes(k, values, given);
    let mut may_limit = matches!(how, Collide::Implicitly(_)) && shape.closure == Closure::Kershaw;
    loop {
        scaled.copy_from_slice(given);
        for node in 0..k + 1 {
            factors.set(shape, &Rates::at(material.medium, how, block, node));
            densities[node] = factors.apply(shape, &mut scaled[node..], k + 1);
        }
        to_modes(k, scaled, values);
        if !std::mem::take(&mut may_limit) || !limit_where_mean_is_lost(shape, values, given) {
            if material.model.is_whole_range_kershaw() {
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
