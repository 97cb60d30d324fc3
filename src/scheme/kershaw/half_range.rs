//! Half-range fluxes of the whole range's closure, from beams that have a point's moments.

use super::lax_friedrichs::split_flux;
use crate::grid::{Discretization, Distribution};
use crate::moments::model::closed;
use crate::moments::ordinates::ordinates;
use crate::moments::{ROOM, beam};
use crate::problem::{HALF_RANGE_DIRECTIONS, Problem, Side};
use crate::scheme::faces::TileFaces;
use crate::simd::{Lanes, Path, dispatch};

type PointValues = [f64; ROOM];

/// What the two points in `closed`, the moments and closure of each side's trace, send in the
/// directions whose mu has each one's sign. The two are worked out together, in a lane each.
fn half_range_fluxes(
    path: Path,
    n: usize,
    closed: [PointValues; 2],
    signs: [f64; 2],
    directions: usize,
) -> [PointValues; 2] {
    let mut fluxes = [[0.0; ROOM]; 2];
    dispatch!(path, V => {
        for first in (0..2).step_by(V::WIDTH) {
            let (mut rest, mut flux) = ([V::zero(); ROOM], [V::zero(); ROOM]);
            for m in 0..n + 2 {
                rest[m] = V::from_lanes(|lane| closed[(first + lane) % 2][m]);
            }
            let sign = V::from_lanes(|lane| signs[(first + lane) % 2]);
            let beams = ordinates(n, &rest, directions);
            for j in 0..directions {
                let (mu, weight) = (beams.mu[j], beams.weights[j]);
                let current = V::select((mu * sign).above(V::zero()), mu * weight, V::zero());
                beam(mu, current, &mut flux[..=n]);
                beam(mu, -weight, &mut rest[..n + 2]);
            }
            // Near a beam the directions miss the point by its rounding noise. That must leave too,
            // as at any other face, or it would pile up until the limiter fires.
            for m in 0..=n {
                let noise = split_flux(rest[m.abs_diff(1)], rest[m] * sign, rest[m + 1], 1.0);
                for side in first..2.min(first + V::WIDTH) {
                    fluxes[side][m] = (flux[m] + noise).lane(side - first);
                }
            }
        }
    });
    fluxes
}

/// At a half-range side, what leaves takes the place of the inner part of the Lax-Friedrichs flux.
/// Returns whether there is such a side.
#[inline(always)]
pub fn replace_outgoing_fluxes(
    discretization: &Discretization,
    problem: &Problem,
    state: &Distribution,
    faces: &mut TileFaces,
) -> bool {
    let is_half_range = |side: Side| problem.boundary(side).open().is_some_and(|o| !o.is_ghost());
    let sides = [is_half_range(Side::Left), is_half_range(Side::Right)];
    if sides != [false; 2] {
        replace_at(sides, discretization, state, faces);
    }
    sides != [false; 2]
}

fn replace_at(
    sides: [bool; 2],
    &Discretization { shape, path, .. }: &Discretization,
    state: &Distribution,
    faces: &mut TileFaces,
) {
    let is_half_range = |&side: &Side| sides[side as usize];
    let (n, mut traces) = (shape.order, [[0.0; ROOM]; 2]);
    for side in Side::BOTH.into_iter().filter(is_half_range) {
        let trace = &mut traces[side as usize];
        let basis = &crate::grid::CellBasis::new(shape.modes, None);
        state.read_node(side.end_cell(shape.cells), basis, side as usize * shape.modes, trace);
        *trace = closed(&trace[..=n]);
    }
    let fluxes = half_range_fluxes(path, n, traces, [-1.0, 1.0], HALF_RANGE_DIRECTIONS);
    for side in Side::BOTH.into_iter().filter(is_half_range) {
        faces.at(side).1.copy_from_slice(&fluxes[side as usize][..=n]);
    }
}

/// The current that `point` sends in the directions whose mu has this `sign`.
fn current(discretization: &Discretization, point: &[f64], sign: f64, directions: usize) -> f64 {
    let (path, n) = (discretization.path, discretization.shape.order);
    sign * half_range_fluxes(path, n, [closed(point); 2], [sign; 2], directions)[0][0]
}

pub fn outgoing_current(discretization: &Discretization, side: Side, inside: &[f64]) -> f64 {
    current(discretization, inside, -side.inward(), HALF_RANGE_DIRECTIONS)
}

/// Splits the Lax-Friedrichs flux through a face into what comes in from the point `beyond`, which
/// lies at its `side`, and what goes out.
pub fn split_net_flux(
    discretization: &Discretization,
    side: Side,
    beyond: &[f64],
    inside: &[f64],
    directions: usize,
) -> [f64; 2] {
    let net = 0.5 * (side.inward() * (beyond[1] + inside[1]) + (beyond[0] - inside[0]));
    // At a jump the Lax-Friedrichs flux can carry in more than the state beyond has to give.
    let incoming = current(discretization, beyond, side.inward(), directions).max(net);
    [incoming, incoming - net]
}
