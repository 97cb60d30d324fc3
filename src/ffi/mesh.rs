//! The mesh and its nodes.

use super::arguments::{Extent, input, output, store};
use super::constants::GEOMETRIES;
use super::guard::{change, kershaw_solver, read};
use crate::grid::Layout;
use crate::moments::Basis;

/// Sets the cells + 1 strictly increasing `edges`. Per-cell data, the solution included, stay with
/// their cells. In a sphere the edges are radii, from 0 or more. Errors: _VALUE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_set_mesh(
    s: *mut kershaw_solver,
    edges: *const f64,
    len: i64,
) -> i32 {
    unsafe {
        change("kershaw_set_mesh", s, |solver| {
            let extent = Extent::new(solver.shape().cells + 1, 1);
            solver.set_mesh(input("edges", edges, len, extent)?)
        })
    }
}

/// Chooses the KERSHAW_GEOMETRY_ `kind`; a system takes it from its model. In a sphere the mesh is
/// in r, the left side is the inner one, and mu is the cosine to the outward radius. Means are over
/// volumes, currents are per area, and tallies are for the whole sphere: read "volume" for a cell's
/// "length" or "width" in their units. The solution keeps its values at the nodes.
///
/// A mesh that starts at 0 makes a solid sphere, whose centre needs no boundary and cannot be lit.
/// Otherwise a reflective left side is an empty hollow, which particles cross in no time, and a
/// vacuum there is a black body. A steady solve does not follow beams exactly, its tolerance does
/// not cover the centre, and it refuses a thin shell next to an outer mirror with _VALUE.
///
/// A sphere has steady and criticality solves and implicit steps. Explicit steps, the slope
/// limiter, the method of lines, marching to a steady state, layers, the paper's cases, periodic
/// sides and splitting are _UNSUPPORTED. Errors: _CONSTANT; _VALUE for a radius that is negative,
/// or for a positive radius or a width outside 1e-50 to 1e50; _UNSUPPORTED on the whole range, or
/// if the solver is periodic or split.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_set_geometry(s: *mut kershaw_solver, kind: i32) -> i32 {
    unsafe {
        change("kershaw_set_geometry", s, |solver| {
            solver.set_geometry(GEOMETRIES.parse("kind", kind)?)
        })
    }
}

/// The KERSHAW_GEOMETRY_ in use.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_get_geometry(s: *const kershaw_solver, kind: *mut i32) -> i32 {
    unsafe {
        read("kershaw_get_geometry", s, |solver| {
            store("kind", kind, GEOMETRIES.constant(&solver.mesh().geometry()))
        })
    }
}

/// The cells + 1 edges.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_get_mesh(
    s: *const kershaw_solver,
    edges: *mut f64,
    len: i64,
) -> i32 {
    unsafe {
        read("kershaw_get_mesh", s, |solver| {
            let extent = Extent::new(solver.shape().cells + 1, 1);
            output("edges", edges, len, extent)?.copy_from_slice(solver.mesh().edges());
            Ok(())
        })
    }
}

/// The positions of KERSHAW_LAYOUT_NODES, [cell][node]: cells (k+1) values. Each inner face comes
/// twice, once for each of its cells.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_get_nodes(s: *const kershaw_solver, z: *mut f64, len: i64) -> i32 {
    unsafe {
        read("kershaw_get_nodes", s, |solver| {
            let extent = Extent::of(solver, Layout::Nodes, Basis::Density);
            let z = output("z", z, len, extent)?;
            solver.mesh().write_nodes(solver.shape().rule(), z);
            Ok(())
        })
    }
}

/// The quadrature weights of the nodes, [cell][node], in units of length: a cell's sum to its
/// width. In a sphere they sum to its volume, and from k = 2 on the centre's is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_get_weights(
    s: *const kershaw_solver,
    weights: *mut f64,
    len: i64,
) -> i32 {
    unsafe {
        read("kershaw_get_weights", s, |solver| {
            let extent = Extent::of(solver, Layout::Nodes, Basis::Density);
            let weights = output("weights", weights, len, extent)?;
            solver.mesh().write_weights(solver.shape().modes, weights);
            Ok(())
        })
    }
}
