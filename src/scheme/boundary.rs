//! The seams at the two ends of the slab. Exchange sides are the solver's to fill.

use super::Seams;
use super::transport::split_flux;
use crate::grid::quadrature::node_pair;
use crate::grid::{Field, Shape};
use crate::moments::ordinates::{MAX_DIRECTIONS, ordinates};
use crate::moments::{ROOM, beam};
use crate::problem::{Boundary, Ghost, HalfRange, Problem, Side};
use crate::simd::{Lanes, Path, dispatch};

type Moments = [f64; ROOM];

fn parity(m: usize) -> f64 {
    if m.is_multiple_of(2) { 1.0 } else { -1.0 }
}

fn end_cell(shape: Shape, side: Side) -> usize {
    [0, shape.cells - 1][side as usize]
}

/// The moments just inside `side`.
fn trace(shape: Shape, state: &Field, side: Side) -> Moments {
    let (k, mut c) = (shape.modes, [0.0; ROOM]);
    for m in 0..=shape.order {
        let modes = state.modes(shape, end_cell(shape, side), m);
        let (left, right) = node_pair(k, &modes, 0);
        c[m] = [left, right][side as usize];
    }
    c
}

/// What the two points in `closed`, the moments and closure of each side's trace, send in the
/// directions whose mu has each one's sign. The two are worked out together, in a lane each.
fn half_range_fluxes(
    path: Path,
    n: usize,
    closed: [Moments; 2],
    signs: [f64; 2],
    directions: usize,
) -> [Moments; 2] {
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

/// What leaves through each side that is a half-range boundary.
fn outgoing_fluxes(path: Path, shape: Shape, problem: &Problem, state: &Field) -> [Moments; 2] {
    let closed = Side::BOTH.map(|side| match problem.boundary(side) {
        Boundary::HalfRange(_) => Ghost::new(shape.order, &trace(shape, state, side)).closed,
        _ => [0.0; ROOM],
    });
    half_range_fluxes(path, shape.order, closed, [-1.0, 1.0], HalfRange::DIRECTIONS)
}

fn incoming_flux(side: Side, data: &HalfRange, outgoing: &Moments) -> Moments {
    let (returned, diffuse) =
        (-2.0 * data.albedo * side.inward() * outgoing[0], HalfRange::isotropic_inflow());
    std::array::from_fn(|m| {
        let mirror = if side == Side::Right { -parity(m) } else { 1.0 };
        mirror * (data.inflow[m] + returned * diffuse[m])
    })
}

/// Completes the fluxes at both ends, for a step from `state`.
pub fn fill_fluxes(path: Path, shape: Shape, problem: &Problem, state: &Field, seams: &mut Seams) {
    let mut outgoing = None;
    for side in Side::BOTH {
        let (outer, inner) = seams.face_mut(side);
        match problem.boundary(side) {
            Boundary::Ghost(Ghost { closed }) => {
                for (m, flux) in outer.iter_mut().enumerate() {
                    *flux =
                        split_flux(closed[m.abs_diff(1)], closed[m], closed[m + 1], side.inward());
                }
            }
            Boundary::Reflective => {
                (0..=shape.order).for_each(|m| outer[m] = -parity(m) * inner[m])
            }
            Boundary::Periodic => seams.wrap_around(side),
            Boundary::HalfRange(data) => {
                let outgoing = &outgoing
                    .get_or_insert_with(|| outgoing_fluxes(path, shape, problem, state))
                    [side as usize];
                outer.copy_from_slice(&incoming_flux(side, data, outgoing)[..=shape.order]);
                inner.copy_from_slice(&outgoing[..=shape.order]);
            }
            Boundary::Exchange => {}
        }
    }
}

/// Completes the means at both ends, for the slope limiter.
pub fn fill_means(shape: Shape, problem: &Problem, state: &Field, seams: &mut Seams) {
    for side in Side::BOTH {
        let (outer, inner) = seams.face_mut(side);
        match problem.boundary(side) {
            Boundary::Ghost(Ghost { closed }) => outer.copy_from_slice(&closed[..=shape.order]),
            Boundary::Reflective => (0..=shape.order).for_each(|m| outer[m] = parity(m) * inner[m]),
            Boundary::Periodic => seams.wrap_around(side),
            // There is no cell beyond, so the end cell's own line goes on and limits nothing.
            Boundary::HalfRange(_) => {
                for m in 0..=shape.order {
                    let slope = state.get(end_cell(shape, side), m * shape.modes + 1);
                    outer[m] = inner[m] - 2.0 * side.inward() * slope;
                }
            }
            Boundary::Exchange => {}
        }
    }
}

pub struct Currents {
    pub incoming: f64,
    pub outgoing: f64,
}

/// The currents at `side`; `None` where they depend on another solver.
pub fn currents(
    path: Path,
    shape: Shape,
    problem: &Problem,
    state: &Field,
    side: Side,
) -> Option<Currents> {
    let scaled = |incoming: f64, outgoing: f64| Currents {
        incoming: problem.speed * incoming.max(0.0),
        outgoing: problem.speed * outgoing.max(0.0),
    };
    let inside = trace(shape, state, side);
    let beyond = match problem.boundary(side) {
        Boundary::Ghost(ghost) => ghost.closed,
        Boundary::Reflective => std::array::from_fn(|m| parity(m) * inside[m]),
        Boundary::Periodic => trace(shape, state, side.opposite()),
        Boundary::HalfRange(data) => {
            let outgoing = outgoing_fluxes(path, shape, problem, state)[side as usize];
            let incoming = incoming_flux(side, data, &outgoing);
            return Some(scaled(side.inward() * incoming[0], -side.inward() * outgoing[0]));
        }
        Boundary::Exchange => return None,
    };
    let closed = Ghost::new(shape.order, &beyond).closed;
    let flux =
        half_range_fluxes(path, shape.order, [closed; 2], [side.inward(); 2], MAX_DIRECTIONS)[0];
    let net = 0.5 * (side.inward() * (beyond[1] + inside[1]) + (beyond[0] - inside[0]));
    // At a jump the Lax-Friedrichs flux can carry in more than the state beyond has to give.
    let incoming = (side.inward() * flux[0]).max(net);
    Some(scaled(incoming, incoming - net))
}
