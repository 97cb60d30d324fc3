//! Solving a system, and moving it in time.

use super::arguments::{check_pointer, slice_mut, store};
use super::direct::miss_for;
use super::guard::change;
use super::handles::kershaw_system;
use crate::iterate::Sought;

/// As kershaw_solve_steady, for all groups under their sources and inflows, with fission as it is.
/// The tolerance holds for each group's densities and currents. Errors, none of which changes
/// anything: those of kershaw_solve_steady, and _VALUE if a material in use has not been set, or if
/// the system is critical or supercritical and has a source.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_solve_steady(
    y: *mut kershaw_system,
    tolerance: f64,
    error: *mut f64,
) -> i32 {
    unsafe {
        change("kershaw_system_solve_steady", y, |system| {
            let error = slice_mut("error", error, usize::from(!error.is_null()))?;
            error.fill(
                system.solve(Sought::SteadyState { tolerance, miss: miss_for(error) })?.error,
            );
            Ok(())
        })
    }
}

/// Finds the multiplication factor `k`, and leaves the fundamental mode in the groups. It is scaled
/// so that fission, before the division by k, makes one particle in unit time in the whole slab.
/// Sources and inflows are left out; mirrors and albedos count. Cells are subdivided as in
/// kershaw_solve_steady until k and each group's densities and currents meet the `tolerance`.
/// Errors, none of which changes anything: those of kershaw_solve_steady, and _VALUE if a material
/// in use has not been set, or if there is no fission. Where that call would leave an error above
/// the tolerance, this one returns _NOT_CONVERGED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_solve_criticality(
    y: *mut kershaw_system,
    tolerance: f64,
    k: *mut f64,
) -> i32 {
    unsafe {
        change("kershaw_system_solve_criticality", y, |system| {
            check_pointer("k", k)?;
            store("k", k, system.solve(Sought::Mode { tolerance })?.k)
        })
    }
}

/// The step that kershaw_system_step would take: the shortest of the groups' stable steps.
/// Errors: _VALUE if a material in use has not been set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_get_stable_step(
    y: *mut kershaw_system,
    dt: *mut f64,
) -> i32 {
    unsafe {
        change("kershaw_system_get_stable_step", y, |system| store("dt", dt, system.stable_step()?))
    }
}

/// As kershaw_step, for all groups together. Errors, here and in every call that steps a system:
/// those of kershaw_step; _VALUE if a material in use has not been set; _TIME if a supercritical
/// region would more than double within an implicit stage, with the step that would do.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_step(y: *mut kershaw_system) -> i32 {
    unsafe { change("kershaw_system_step", y, |system| system.step()) }
}

/// As kershaw_step_by, for all groups together.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_step_by(y: *mut kershaw_system, dt: f64) -> i32 {
    unsafe { change("kershaw_system_step_by", y, |system| system.step_by(dt)) }
}

/// As kershaw_advance, for all groups together.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_advance(y: *mut kershaw_system, t: f64) -> i32 {
    unsafe { change("kershaw_system_advance", y, |system| system.advance(t)) }
}
