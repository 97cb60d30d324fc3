//! How the solver steps.

use std::ffi::c_void;

use super::arguments::store;
use super::callbacks::{self, kershaw_monitor_callback};
use super::constants::{INTEGRATORS, PATHS};
use super::guard::{change, kershaw_solver, read};

/// Sets the slope limiter's constant `M` >= 0, in density per length squared: it leaves alone a
/// wave whose linear mode is within M dz^2. Infinity turns it off. Errors: _RANGE.
#[unsafe(no_mangle)]
#[allow(non_snake_case)]
pub unsafe extern "C" fn kershaw_set_tvb(s: *mut kershaw_solver, M: f64) -> i32 {
    unsafe { change("kershaw_set_tvb", s, |solver| solver.inputs.set_tvb(M)) }
}

/// Chooses a KERSHAW_INTEGRATOR_. Errors: _UNSUPPORTED if it is unstable with this k or CFL factor,
/// explicit while there is Laplace-Beltrami scattering, or implicit on the whole range.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_set_integrator(s: *mut kershaw_solver, kind: i32) -> i32 {
    unsafe {
        change("kershaw_set_integrator", s, |solver| {
            solver.set_integrator(INTEGRATORS.parse("kind", kind)?)
        })
    }
}

/// The integrator in use; never KERSHAW_INTEGRATOR_DEFAULT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_get_integrator(s: *const kershaw_solver, kind: *mut i32) -> i32 {
    unsafe {
        read("kershaw_get_integrator", s, |solver| {
            let integrator = Some(solver.stepper.integrator());
            store("kind", kind, INTEGRATORS.constant(&integrator))
        })
    }
}

/// Scales the stable step by `factor` > 0; the default is 1, the paper's step. Above 1 only the
/// part of the bound that is due to streaming grows, and the solution stays realizable: for odd k
/// the limiter then guards one more point a cell, from this call on. The most that is allowed is 1
/// to 2.7, by k and the integrator (1.35 for SSPRK_10_4); a refusal's message names it. The linear
/// closure without the slope limiter takes the longest stable step anyway, so that only factors
/// below 1 change it. Errors: _RANGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_set_cfl(s: *mut kershaw_solver, factor: f64) -> i32 {
    unsafe { change("kershaw_set_cfl", s, |solver| solver.set_cfl(factor)) }
}

/// Caps the stable step at `dt` > 0; the default is infinity. Errors: _RANGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_set_max_step(s: *mut kershaw_solver, dt: f64) -> i32 {
    unsafe { change("kershaw_set_max_step", s, |solver| solver.stepper.set_max_step(dt)) }
}

/// Lets implicit steps choose their own lengths, within the cap; 0, the default, turns that off.
/// The `tolerance`, from 1e-10 to 0.1, bounds each step's estimated error in any cell, relative to
/// the slab's largest density at that time; an error that fades before an advance ends may be four
/// times as large. With SDIRK_2 the true error then grows by less than the tolerance each time the
/// solution changes by a factor e; with BACKWARD_EULER, by about its square root. A step that
/// misses is tried again shorter, and counted in KERSHAW_COUNT_REJECTIONS. Callbacks are seen only
/// at the stages, so cap the step below their shortest pulse. Explicit steps and kershaw_step_by
/// keep their lengths. Errors: _RANGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_set_step_tolerance(s: *mut kershaw_solver, tolerance: f64) -> i32 {
    unsafe {
        change("kershaw_set_step_tolerance", s, |solver| solver.set_step_tolerance(tolerance))
    }
}

/// Sets the most `steps` >= 1 that one call may take; the default is 100 million. An advance that
/// would need more is refused with _LIMIT: at once, or as soon as a coefficient from a callback has
/// shortened the step that far. Errors: _RANGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_set_step_limit(s: *mut kershaw_solver, steps: i64) -> i32 {
    unsafe { change("kershaw_set_step_limit", s, |solver| solver.stepper.set_step_limit(steps)) }
}

/// Calls `callback` after each step of an advance or a run to steady state; NULL removes it. When
/// it returns non-zero, the run returns _CANCELLED with that step completed. It cannot read the
/// solver; for output, advance in pieces.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_set_monitor(
    s: *mut kershaw_solver,
    callback: kershaw_monitor_callback,
    context: *mut c_void,
) -> i32 {
    unsafe {
        change("kershaw_set_monitor", s, |solver| {
            solver.monitor = callbacks::monitor(callback, context);
            Ok(())
        })
    }
}

/// As kershaw_set_monitor, but `callback` is skipped until `seconds` >= 0 of wall-clock time have
/// passed since it was set or last called, by this solver or a copy. It suits a progress display,
/// or a callback that costs more than a step. Errors: _RANGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_set_timed_monitor(
    s: *mut kershaw_solver,
    seconds: f64,
    callback: kershaw_monitor_callback,
    context: *mut c_void,
) -> i32 {
    unsafe {
        change("kershaw_set_timed_monitor", s, |solver| {
            solver.monitor = callbacks::timed(callbacks::monitor(callback, context), seconds)?;
            Ok(())
        })
    }
}

/// Shares each stage among `threads` (1..1024) threads, with the same bits as on one, which is the
/// default. It pays from about 10,000 cells. Callbacks stay on the calling thread. A forked child
/// runs on one thread until it asks again. Errors: _RANGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_set_threads(s: *mut kershaw_solver, threads: i32) -> i32 {
    unsafe { change("kershaw_set_threads", s, |solver| solver.set_threads(threads)) }
}

/// Forces the KERSHAW_PATH_ `path`. Errors: _UNSUPPORTED above kershaw_get_best_path.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_set_path(s: *mut kershaw_solver, path: i32) -> i32 {
    unsafe { change("kershaw_set_path", s, |solver| solver.set_path(PATHS.parse("path", path)?)) }
}

/// The vector path that this solver runs on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_get_path(s: *const kershaw_solver, path: *mut i32) -> i32 {
    unsafe {
        read("kershaw_get_path", s, |solver| {
            store("path", path, PATHS.constant(&solver.discretization.path))
        })
    }
}
