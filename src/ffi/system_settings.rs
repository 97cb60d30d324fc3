//! What all groups of a system share.

use std::ffi::c_void;

use super::arguments::store;
use super::callbacks::{self, kershaw_monitor_callback};
use super::constants::{CLOSURES, INTEGRATORS, PATHS};
use super::guard::{change, read};
use super::handles::kershaw_system;

/// As kershaw_set_time, for all groups. Ramps keep the time that they have left.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_set_time(y: *mut kershaw_system, t: f64) -> i32 {
    unsafe { change("kershaw_system_set_time", y, |system| system.set_time(t)) }
}

/// The time of all groups.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_get_time(y: *const kershaw_system, t: *mut f64) -> i32 {
    unsafe { read("kershaw_system_get_time", y, |system| store("t", t, system.first().state.time)) }
}

/// As kershaw_set_closure, for all groups.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_set_closure(y: *mut kershaw_system, kind: i32) -> i32 {
    unsafe {
        change("kershaw_system_set_closure", y, |system| {
            let closure = CLOSURES.parse("kind", kind)?;
            system.change_groups(|_, group| group.set_closure(closure))
        })
    }
}

/// As kershaw_set_integrator, for all groups. Transfers and fission have the integrator's order.
/// IMEX takes them explicitly, so the transfers out of a group bound its step.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_set_integrator(y: *mut kershaw_system, kind: i32) -> i32 {
    unsafe {
        change("kershaw_system_set_integrator", y, |system| {
            let choice = INTEGRATORS.parse("kind", kind)?;
            system.change_groups(|_, group| group.set_integrator(choice))
        })
    }
}

/// The integrator in use; never KERSHAW_INTEGRATOR_DEFAULT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_get_integrator(
    y: *const kershaw_system,
    kind: *mut i32,
) -> i32 {
    unsafe {
        read("kershaw_system_get_integrator", y, |system| {
            let integrator = Some(system.first().stepper.integrator());
            store("kind", kind, INTEGRATORS.constant(&integrator))
        })
    }
}

/// As kershaw_set_cfl, for all groups.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_set_cfl(y: *mut kershaw_system, factor: f64) -> i32 {
    unsafe {
        change("kershaw_system_set_cfl", y, |system| {
            system.change_groups(|_, group| group.set_cfl(factor))
        })
    }
}

/// As kershaw_set_max_step, for all groups.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_set_max_step(y: *mut kershaw_system, dt: f64) -> i32 {
    unsafe {
        change("kershaw_system_set_max_step", y, |system| {
            system.set_in_groups(|group| group.stepper.set_max_step(dt))
        })
    }
}

/// As kershaw_set_step_tolerance, for each group and for the emission of the precursors. A group
/// whose flux and density are both below 1% of the largest is judged against that 1%. Steps also
/// shorten where a supercritical region would be refused.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_set_step_tolerance(
    y: *mut kershaw_system,
    tolerance: f64,
) -> i32 {
    unsafe {
        change("kershaw_system_set_step_tolerance", y, |system| {
            system.set_in_groups(|group| group.set_step_tolerance(tolerance))
        })
    }
}

/// As kershaw_set_step_limit, for all groups.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_set_step_limit(y: *mut kershaw_system, steps: i64) -> i32 {
    unsafe {
        change("kershaw_system_set_step_limit", y, |system| {
            system.set_in_groups(|group| group.stepper.set_step_limit(steps))
        })
    }
}

/// Calls `callback` after each step of an advance, and before each pass over the groups in a steady
/// or criticality solve, with the count of either; NULL removes it. When it returns non-zero the
/// call returns _CANCELLED: an advance with that step completed, a solve with nothing changed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_set_monitor(
    y: *mut kershaw_system,
    callback: kershaw_monitor_callback,
    context: *mut c_void,
) -> i32 {
    unsafe {
        change("kershaw_system_set_monitor", y, |system| {
            system.monitor = callbacks::monitor(callback, context);
            Ok(())
        })
    }
}

/// As kershaw_system_set_monitor, but skipped as kershaw_set_timed_monitor says. Errors: _RANGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_set_timed_monitor(
    y: *mut kershaw_system,
    seconds: f64,
    callback: kershaw_monitor_callback,
    context: *mut c_void,
) -> i32 {
    unsafe {
        change("kershaw_system_set_timed_monitor", y, |system| {
            system.monitor = callbacks::timed(callbacks::monitor(callback, context), seconds)?;
            Ok(())
        })
    }
}

/// Shares the groups among `threads` (1..1024) threads, with the same bits as on one, which is the
/// default. They share explicit stages, unless a group has a callback, and most of the work in
/// large direct solves. Callbacks stay on the calling thread. Errors: _RANGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_set_threads(y: *mut kershaw_system, threads: i32) -> i32 {
    unsafe { change("kershaw_system_set_threads", y, |system| system.set_threads(threads)) }
}

/// As kershaw_set_path, for all groups.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_set_path(y: *mut kershaw_system, path: i32) -> i32 {
    unsafe {
        change("kershaw_system_set_path", y, |system| {
            let path = PATHS.parse("path", path)?;
            system.change_groups(|_, group| group.set_path(path))
        })
    }
}
