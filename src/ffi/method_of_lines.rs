//! The method of lines, for a host that owns the time integration.

use super::arguments::{Extent, check_pointer, input, output, store};
use super::constants::TERMS;
use super::guard::{change, kershaw_solver, read};
use crate::solver::Terms;

/// The length of a state vector, cells k bands (N+1). A state vector is the DG coefficients in
/// KERSHAW_BASIS_CHEBYSHEV, or on bands in KERSHAW_BASIS_BANDS: get one with
/// kershaw_get_coefficients, and hand one back with kershaw_set_coefficients.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_get_state_size(s: *const kershaw_solver, len: *mut i64) -> i32 {
    unsafe {
        read("kershaw_get_state_size", s, |solver| {
            let size = Extent::state_vector(solver).len();
            store("len", len, size as i64)
        })
    }
}

/// The time derivative of the state vector `state` at time `t`, from the KERSHAW_TERMS_ `terms`.
/// `state` must be finite; if it is not realizable, the closure is that of a nearby boundary point.
/// `rhs` has the same length and may be the same array. The solver's own solution, time and tallies
/// stay. Errors: _VALUE, _TIME, _BREAKDOWN, _EXCHANGE, and those of the callbacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_evaluate_rhs(
    s: *mut kershaw_solver,
    terms: i32,
    t: f64,
    state: *const f64,
    rhs: *mut f64,
    len: i64,
) -> i32 {
    unsafe {
        change("kershaw_evaluate_rhs", s, |solver| {
            let extent = Extent::state_vector(solver);
            // A bad argument goes to the solver too, which tells the other parts of a split slab.
            let mut parsed = Terms::All;
            let state = check_pointer("rhs", rhs).and_then(|()| {
                parsed = TERMS.parse("terms", terms)?;
                input("state", state, len, extent)
            });
            let derivative = solver.evaluate_rhs(t, parsed, state)?;
            derivative.write(output("rhs", rhs, len, extent)?);
            Ok(())
        })
    }
}

/// Applies the slope limiter, with the boundaries at time `t`, and then the realizability limiter
/// to the state vector `state`, in place. Its cell means must be realizable, as they are after a
/// step within kershaw_get_euler_step. The solver's own solution, theta and tallies stay.
/// Errors: _VALUE, _UNREALIZABLE, _TIME, _EXCHANGE, and those of an inflow callback.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_apply_limiters(
    s: *mut kershaw_solver,
    t: f64,
    state: *mut f64,
    len: i64,
) -> i32 {
    unsafe {
        change("kershaw_apply_limiters", s, |solver| {
            let extent = Extent::state_vector(solver);
            let limited = solver.apply_limiters(t, input("state", state, len, extent))?;
            limited.write(output("state", state, len, extent)?);
            Ok(())
        })
    }
}

/// The longest forward-Euler step of the KERSHAW_TERMS_ `terms` at time `t` that keeps the cell
/// means of a limited state realizable; infinity if any step does. An SSP method may take its
/// coefficient times this. Errors: _TIME, those of the callbacks, and _UNSUPPORTED if the terms
/// hold Laplace-Beltrami scattering, for which there is no such step.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_get_euler_step(
    s: *mut kershaw_solver,
    terms: i32,
    t: f64,
    dt: *mut f64,
) -> i32 {
    unsafe {
        change("kershaw_get_euler_step", s, |solver| {
            store("dt", dt, solver.euler_step(TERMS.parse("terms", terms)?, t)?)
        })
    }
}
