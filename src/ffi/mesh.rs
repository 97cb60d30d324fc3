//! The mesh and its nodes.

use super::arguments::{Extent, input, output};
use super::guard::{change, kershaw_solver, read};
use crate::grid::Layout;
use crate::moments::Basis;

/// Sets the cells + 1 strictly increasing `edges`. Per-cell data, the solution included, stay with
/// their cells. Errors: _VALUE.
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
/// width.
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
            solver.mesh().write_weights(solver.shape().rule(), weights);
            Ok(())
        })
    }
}
