//! The seams at the two ends of the slab. Exchange sides are the solver's to fill.

use super::Seams;
use super::transport::split_flux;
use crate::grid::quadrature::node_pair;
use crate::grid::{Field, MAX_MODES, Shape};
use crate::moments::ordinates::{MAX_DIRECTIONS, fewest_directions, ordinates};
use crate::moments::{ROOM, beam};
use crate::problem::{Boundary, Ghost, HalfRange, Problem, Side};

/// Enough for currents to 0.3% and surface densities to 3%.
const HALF_RANGE_DIRECTIONS: usize = 16;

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
        let modes: [f64; MAX_MODES] =
            std::array::from_fn(|i| state.get(end_cell(shape, side), m * k + i.min(k - 1)));
        let (left, right) = node_pair(k, &modes, 0);
        c[m] = [left, right][side as usize];
    }
    c
}

/// The flux of the beams of `c` whose mu has the given sign.
fn half_range_flux(n: usize, c: &[f64], sign: f64, directions: usize) -> Moments {
    let (beams, mut flux) = (ordinates(n, c, directions), [0.0; ROOM]);
    for (&mu, weight) in beams.mu.iter().zip(beams.weights).take(directions) {
        if mu * sign > 0.0 {
            beam(mu, mu * weight, &mut flux[..=n]);
        }
    }
    flux
}

/// The upwind flux at a half-range side: its incoming part, then its outgoing part.
fn upwind_fluxes(shape: Shape, state: &Field, side: Side, data: &HalfRange) -> (Moments, Moments) {
    let n = shape.order;
    let directions = HALF_RANGE_DIRECTIONS.max(fewest_directions(n).next_multiple_of(2));
    let outgoing = half_range_flux(n, &trace(shape, state, side), -side.inward(), directions);
    let returned = 2.0 * data.albedo * outgoing[0].abs();
    let incoming = std::array::from_fn(|m| {
        let mirror = if side == Side::Right { -parity(m) } else { 1.0 };
        mirror * (data.inflow[m] + returned * HalfRange::ISOTROPIC_INFLOW[m])
    });
    (incoming, outgoing)
}

/// Completes the fluxes at both ends, for a step from `state`.
pub fn fill_fluxes(shape: Shape, problem: &Problem, state: &Field, seams: &mut Seams) {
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
                let (incoming, outgoing) = upwind_fluxes(shape, state, side, data);
                outer.copy_from_slice(&incoming[..=shape.order]);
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
pub fn currents(shape: Shape, problem: &Problem, state: &Field, side: Side) -> Option<Currents> {
    let scaled = |incoming: f64, outgoing: f64| Currents {
        incoming: problem.speed * incoming,
        outgoing: problem.speed * outgoing,
    };
    let inside = trace(shape, state, side);
    let beyond = match problem.boundary(side) {
        Boundary::Ghost(ghost) => ghost.closed,
        Boundary::Reflective => std::array::from_fn(|m| parity(m) * inside[m]),
        Boundary::Periodic => trace(shape, state, side.opposite()),
        Boundary::HalfRange(data) => {
            let (incoming, outgoing) = upwind_fluxes(shape, state, side, data);
            return Some(scaled(incoming[0].abs(), outgoing[0].abs()));
        }
        Boundary::Exchange => return None,
    };
    let incoming = half_range_flux(shape.order, &beyond, side.inward(), MAX_DIRECTIONS)[0].abs();
    let net = 0.5 * (side.inward() * (beyond[1] + inside[1]) + (beyond[0] - inside[0]));
    Some(scaled(incoming, incoming - net))
}
