//! Collisions in any medium, explicit or implicit, and the source.
//!
//! Collisions are diagonal in Legendre moments: moment l decays at the rate
//! sigma_a + sigma_s (1 - f_l) + D l (l + 1).

use super::tile::Tile;
use crate::grid::quadrature::{evaluate, project};
use crate::grid::{MAX_MODES, MAX_NODES, Profile, Shape, for_modes};
use crate::moments::closure::Recursion;
use crate::moments::theta::limit_point;
use crate::moments::{Basis, ISOTROPIC, ROOM, TOLERANCE, for_order};
use crate::problem::Medium;
use crate::simd::{Lanes, outlined};

/// What to make of a state, given the distance that a particle travels in the step.
#[derive(Clone, Copy)]
pub enum Collide {
    /// Its change in a forward-Euler step.
    Increment(f64),
    /// Its value after a backward-Euler step.
    Implicitly(f64),
}

/// What each Legendre moment at one place is multiplied by.
struct Factors<V> {
    by_degree: [V; ROOM],
    isotropic: bool,
}

impl<V: Lanes> Factors<V> {
    #[inline(always)]
    fn set(&mut self, n: usize, medium: &Medium, how: Collide, block: usize, node: usize) {
        let absorption: V = medium.absorption.at(block, node)[0];
        let scattering: V = medium.scattering.at(block, node)[0];
        for l in 0..=if self.isotropic { 1 } else { n } {
            let mut rate = absorption;
            if l > 0 {
                let mut turned = V::one();
                if let Some(phase) = &medium.phase_function {
                    turned = turned - phase.at(block, node)[l];
                }
                rate = rate.plus_product(scattering, turned);
            }
            if let Some(diffusion) = &medium.laplace_beltrami {
                rate =
                    rate.plus_product(diffusion.at(block, node)[0], V::splat((l * (l + 1)) as f64));
            }
            self.by_degree[l] = match how {
                Collide::Increment(reach) => rate.times(-reach),
                Collide::Implicitly(reach) => {
                    V::one() / V::one().plus_product(rate, V::splat(reach))
                }
            };
        }
    }

    /// Applies them to the Chebyshev moments at `values[0]`, `values[stride]`, ...
    #[inline(always)]
    fn apply(&self, n: usize, values: &mut [V], stride: usize, c: &mut [V; ROOM]) {
        if self.isotropic {
            let (density, rest) = (values[0], self.by_degree[1]);
            values[0] = density * self.by_degree[0];
            let gained = values[0].minus_product(density, rest);
            for m in 1..n + 1 {
                values[m * stride] =
                    (values[m * stride] * rest).plus_product(gained, V::splat(ISOTROPIC[m]));
            }
            return;
        }
        for m in 0..n + 1 {
            c[m] = values[m * stride];
        }
        Basis::Legendre.encode(&mut c[..n + 1]);
        for l in 0..n + 1 {
            c[l] = c[l] * self.by_degree[l];
        }
        Basis::Legendre.decode(&mut c[..n + 1]);
        for m in 0..n + 1 {
            values[m * stride] = c[m];
        }
    }
}

/// Replaces the blocks in `state`, which start at `first_block`, as `how` says.
#[inline(never)]
pub fn collide<V: Lanes>(
    shape: Shape,
    medium: &Medium,
    how: Collide,
    first_block: usize,
    state: &mut [V],
    nodes: &mut [V],
) {
    let (n, k, nodal) = (shape.order, shape.modes, medium.is_nodal());
    for_order!(V, n, {
        let mut c = [V::zero(); ROOM];
        let mut factors =
            Factors { by_degree: [V::zero(); ROOM], isotropic: medium.is_isotropic() };
        for (b, block) in state.chunks_exact_mut(shape.depth()).enumerate() {
            let density = block[0];
            if nodal {
                let (given, scaled) =
                    nodes[..2 * (n + 1) * (k + 1)].split_at_mut((n + 1) * (k + 1));
                to_nodes(k, block, given);
                for attempt in 0..2 {
                    scaled.copy_from_slice(given);
                    for node in 0..k + 1 {
                        factors.set(n, medium, how, first_block + b, node);
                        factors.apply(n, &mut scaled[node..], k + 1, &mut c);
                    }
                    to_modes(k, scaled, block);
                    let implicit = matches!(how, Collide::Implicitly(_));
                    if attempt == 1 || !implicit || !limit_where_mean_is_lost(shape, block, given) {
                        break;
                    }
                }
            } else {
                factors.set(n, medium, how, first_block + b, 0);
                for mode in 0..k {
                    factors.apply(n, &mut block[mode..], k, &mut c);
                }
            }
            let absorbed = shape.coefficients();
            block[absorbed] = match how {
                Collide::Increment(_) => -block[0],
                Collide::Implicitly(_) => block[absorbed] + (density - block[0]),
            };
        }
    })
}

/// A nodal solve is sure to keep the mean realizable only if every node is. But limiting first
/// would flatten the slope that drives diffusion, so the `given` nodes are limited only in the
/// lanes where the `solved` mean did come out unrealizable. Returns whether there are any.
fn limit_where_mean_is_lost<V: Lanes>(shape: Shape, solved: &[V], given: &mut [V]) -> bool {
    let (n, k) = (shape.order, shape.modes);
    outlined!(V, {
        let mut mean = [V::zero(); ROOM];
        (0..n + 1).for_each(|m| mean[m] = solved[m * k]);
        let lost = Recursion::new().outside(n, &mean, mean[0].times(TOLERANCE));
        if !V::any(lost) {
            return false;
        }
        let (mut point, mut share) = ([V::zero(); ROOM], V::one());
        for m in 0..n + 1 {
            mean[m] = project(k, &given[m * (k + 1)..])[0];
        }
        for node in 0..k + 1 {
            (0..n + 1).for_each(|m| point[m] = given[m * (k + 1) + node]);
            share = share.smaller(limit_point(n, &mean, &mut point, lost));
        }
        for (nodes, &mean) in given.chunks_exact_mut(k + 1).zip(&mean) {
            for node in nodes {
                *node = V::select(lost, mean.plus_product(share, *node - mean), *node);
            }
        }
        true
    })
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

/// Adds what `source` emits in the time `duration`.
#[inline(always)]
pub fn emit<V: Lanes>(tile: &mut Tile<V>, source: &Profile, duration: f64) {
    let (shape, first_block, state) = (tile.shape, tile.first_block(), &mut *tile.state);
    let (k, width, nodal) = (shape.modes, source.width, source.is_nodal());
    let (values, stride) = source.blocks_from::<V>(first_block);
    for_modes!(V, k, {
        for (b, block) in state.chunks_exact_mut(shape.depth()).enumerate() {
            let values = &values[b * stride..];
            let mut modes = [V::zero(); MAX_MODES];
            for m in 0..shape.moments() {
                if m < width && nodal {
                    let mut nodes = [V::zero(); MAX_NODES];
                    for node in 0..k + 1 {
                        nodes[node] = values[node * width + m];
                    }
                    modes = project(k, &nodes);
                } else if m < width {
                    modes[0] = values[m];
                } else if m % 2 == 1 {
                    continue;
                }
                let weight = V::splat(if m < width { duration } else { duration * ISOTROPIC[m] });
                let row = &mut block[m * k..][..k];
                row[0] = row[0].plus_product(weight, modes[0]);
                if nodal {
                    for i in 1..k {
                        row[i] = row[i].plus_product(weight, modes[i]);
                    }
                }
            }
        }
    })
}
