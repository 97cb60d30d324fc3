//! The two outer faces of the slab. Exchange sides are the solver's to fill.

use super::faces::TileFaces;
use super::kershaw::half_range;
use crate::grid::{Discretization, Distribution};
use crate::moments::Model;
use crate::problem::{Boundary, OpenSide, Problem, Side};

/// Writes the flux that enters at an open side, given the one that leaves.
#[inline]
fn incoming_flux(model: &Model, side: Side, open: &OpenSide, leaves: &[f64], out: &mut [f64]) {
    if open.albedo == 0.0 {
        return out.copy_from_slice(open.flux());
    }
    let returned = -2.0 * open.albedo * side.inward() * model.density(leaves);
    for (out, (light, diffuse)) in out.iter_mut().zip(open.flux().iter().zip(open.diffuse_flux())) {
        *out = light + returned * diffuse;
    }
}

/// Both sides are, or neither.
#[inline(always)]
fn is_periodic(problem: &Problem) -> bool {
    matches!(problem.boundary(Side::Left), Boundary::Periodic)
}

/// Completes the fluxes at both ends, for a step from `state`. Returns whether that has replaced
/// what a tile had offered.
#[inline(always)]
pub fn fill_fluxes(
    discretization: &Discretization,
    problem: &Problem,
    state: &Distribution,
    faces: &mut TileFaces,
) -> bool {
    let model = &discretization.model;
    if is_periodic(problem) {
        faces.wrap_around();
        return false;
    }
    let replaced = model.is_whole_range_kershaw()
        && half_range::replace_outgoing_fluxes(discretization, problem, state, faces);
    for side in Side::BOTH {
        let (outer, inner) = faces.at(side);
        match problem.boundary(side) {
            Boundary::Open(open) => incoming_flux(model, side, open, inner, outer),
            Boundary::Reflective => model.mirror(inner, -1.0, outer),
            Boundary::Periodic | Boundary::Exchange => {}
        }
    }
    replaced
}

/// Completes the means at both ends, for the slope limiter.
pub fn fill_means(
    Discretization { model, shape, .. }: &Discretization,
    problem: &Problem,
    state: &Distribution,
    faces: &mut TileFaces,
) {
    if is_periodic(problem) {
        return faces.wrap_around();
    }
    for side in Side::BOTH {
        let (outer, inner) = faces.at(side);
        match problem.boundary(side) {
            Boundary::Open(open) => {
                // Where no cell lies beyond, the end cell's own line goes on and limits nothing.
                let mut unbounded = 0..outer.len();
                if open.is_ghost() && open.albedo == 0.0 {
                    outer.copy_from_slice(open.moments());
                    model.store(outer);
                    unbounded = match side {
                        _ if model.is_whole_range_kershaw() => 0..0,
                        Side::Left => 0..model.first_rightward(),
                        Side::Right => model.first_rightward()..outer.len(),
                    };
                }
                let slopes = state.mode(side.end_cell(shape.cells), 1).enumerate();
                for (j, slope) in slopes.filter(|(j, _)| unbounded.contains(j)) {
                    outer[j] = inner[j] - 2.0 * side.inward() * slope;
                }
            }
            Boundary::Reflective => model.mirror(inner, 1.0, outer),
            Boundary::Periodic | Boundary::Exchange => {}
        }
    }
}
