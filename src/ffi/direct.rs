//! Steady states without steps, and the meshes that thick media need.

use super::arguments::{Extent, check_pointer, count, input, output, slice_mut};
use super::guard::{call, change, kershaw_solver, read};
use super::stepping::for_many;
use crate::error::{Result, ensure};
use crate::grid::{MAX_CELLS, grade_mesh};
use crate::iterate::{Miss, Sought, check_tolerance};
use crate::solver::{Solver, SolverGroups};

/// Returns the estimated error.
fn solve(solver: &mut Solver, sought: Sought) -> Result<f64> {
    SolverGroups::alone(solver).solve(sought).map(|result| result.error)
}

/// A miss is never silent: without room for the estimate, it is an error.
pub(super) fn miss_for(estimates: &[f64]) -> Miss {
    if estimates.is_empty() { Miss::Refused } else { Miss::Reported }
}

/// Replaces the solution by the steady one, for the problem as it is at the solver's time. Cells
/// may be any number of mean free paths wide: they are subdivided inside until each cell's mean
/// density, and each face's density and currents, are within `tolerance` (1e-12 to below 1) of
/// their converged values, relative to themselves, down to 1e-30 of the largest. That covers the
/// mesh and the iteration, not the bands. `error`, unless NULL, gets the estimate. Beams at the
/// sides are followed exactly until they collide. Read values at points with kershaw_sample.
///
/// The currents and kershaw_get_absorption_rates are those of the subdivided cells, and balance to
/// rounding. The currents last until the solution, the mesh, the speed or a side is changed. The
/// time stays, and the change of the content is tallied as placed. The monitor is called before
/// each linear solve, with their count.
///
/// A miss of the tolerance is _NOT_CONVERGED. But if `error` is not NULL and the answer is usable,
/// the call returns OK with `error` above `tolerance`, so compare the two. That happens if
/// Kershaw's closure would not settle and was frozen, if it had to raise a negative density, or if
/// rounding shows near criticality.
///
/// Errors, none of which changes anything: _RANGE; _UNSUPPORTED on the whole range or on a split
/// slab; _VALUE if no particle is absorbed or leaves, so that there is no steady state or many;
/// _NOT_CONVERGED; _BREAKDOWN; _CANCELLED; those of the callbacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_solve_steady(
    s: *mut kershaw_solver,
    tolerance: f64,
    error: *mut f64,
) -> i32 {
    unsafe {
        change("kershaw_solve_steady", s, |solver| {
            let error = slice_mut("error", error, usize::from(!error.is_null()))?;
            error.fill(solve(solver, Sought::SteadyState { tolerance, miss: miss_for(error) })?);
            Ok(())
        })
    }
}

/// As kershaw_solve_steady, and many times faster, for cells that are uniform layers. There is no
/// error in z at any depth, and so no tolerance. Half-range beams and ordinates are followed
/// exactly until they collide; all other particles take the linear closure, whichever the solver
/// has. Each cell is left flat, at its mean. Errors: as kershaw_solve_steady, and _UNSUPPORTED if
/// the medium or the source is given at the nodes or by a callback.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_solve_layers(s: *mut kershaw_solver) -> i32 {
    unsafe { change("kershaw_solve_layers", s, |solver| solve(solver, Sought::Layers).map(drop)) }
}

/// kershaw_solve_steady for `len` different `solvers`, on `threads` threads, as
/// kershaw_advance_many advances them. `errors`, unless NULL, gets each solver's estimate, or
/// infinity if it failed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_solve_steady_many(
    solvers: *const *mut kershaw_solver,
    len: i64,
    tolerance: f64,
    threads: i32,
    errors: *mut f64,
    codes: *mut i32,
) -> i32 {
    call("kershaw_solve_steady_many", || unsafe {
        check_tolerance(tolerance)?;
        let errors =
            slice_mut("errors", errors, if errors.is_null() { 0 } else { count("len", len)? })?;
        let miss = miss_for(errors);
        let job = |solver: &mut Solver| solve(solver, Sought::SteadyState { tolerance, miss });
        for_many((solvers, len), threads, (errors, codes), &job)
    })
}

/// kershaw_solve_layers for `len` different `solvers`, on `threads` threads, as
/// kershaw_advance_many advances them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_solve_layers_many(
    solvers: *const *mut kershaw_solver,
    len: i64,
    threads: i32,
    codes: *mut i32,
) -> i32 {
    call("kershaw_solve_layers_many", || unsafe {
        let job = |solver: &mut Solver| solve(solver, Sought::Layers);
        for_many((solvers, len), threads, (&mut [], codes), &job)
    })
}

/// What each cell absorbs now, one value a cell, in density times length per time. Divide by the
/// cell's width for heating. An absorption callback counts with its last values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_get_absorption_rates(
    s: *const kershaw_solver,
    out: *mut f64,
    len: i64,
) -> i32 {
    unsafe {
        read("kershaw_get_absorption_rates", s, |solver| {
            solver.readout().write_absorption_rates(output(
                "out",
                out,
                len,
                Extent::new(solver.shape().cells, 1),
            )?);
            Ok(())
        })
    }
}

/// Sets `flags`, one a cell, to 1 where a cell is too thick for what enters it now, else to 0.
/// Steps get such a cell's reflection wrong; steady solves do not. A cell is too thick if it is
/// more than k / 2 free paths deep along what enters, and that differs by more than 1% from the
/// cell's own solution at the face. Callbacks count with their last values, and an exchange side is
/// skipped.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_get_thick_cells(
    s: *const kershaw_solver,
    flags: *mut i32,
    len: i64,
) -> i32 {
    unsafe {
        read("kershaw_get_thick_cells", s, |solver| {
            let cells = Extent::new(solver.shape().cells, 1).check("flags", len)?;
            solver.write_thick_cells(slice_mut("flags", flags, cells)?)
        })
    }
}

/// Makes a mesh of `cells` cells for kershaw_set_mesh from `layers` layers, which lie between the
/// layers + 1 rising `faces` and have the total cross sections `sigma`. Every face is one of the
/// cells + 1 `edges`, and cells grow geometrically away from it. `cell_layers` gets each cell's
/// layer, counted from 0. Allow two cells for each doubling from 0.05 to half a layer's optical
/// depth. Errors: _RANGE, _VALUE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_grade_mesh(
    layers: i64,
    faces: *const f64,
    faces_len: i64,
    sigma: *const f64,
    sigma_len: i64,
    cells: i64,
    edges: *mut f64,
    edges_len: i64,
    cell_layers: *mut i32,
    cell_layers_len: i64,
) -> i32 {
    call("kershaw_grade_mesh", || unsafe {
        for (name, value) in [("layers", layers), ("cells", cells)] {
            let allowed = 1..=MAX_CELLS as i64;
            ensure!(
                allowed.contains(&value),
                Range,
                "{name} is {value}; it must be in 1..{MAX_CELLS}"
            );
        }
        let (layers, cells) = (layers as usize, cells as usize);
        let faces = input("faces", faces, faces_len, Extent::new(layers + 1, 1))?;
        let sigma = input("sigma", sigma, sigma_len, Extent::new(layers, 1))?;
        Extent::new(cells, 1).check("cell_layers", cell_layers_len)?;
        check_pointer("cell_layers", cell_layers)?;
        let (made, owners) = grade_mesh(faces, sigma, cells)?;
        output("edges", edges, edges_len, Extent::new(cells + 1, 1))?.copy_from_slice(&made);
        let slots = slice_mut("cell_layers", cell_layers, cells)?.iter_mut();
        slots.zip(owners).for_each(|(slot, layer)| *slot = layer as i32);
        Ok(())
    })
}
