//! Moving the solution in time.

use super::arguments::{check_pointer, count, slice, slice_mut, store};
use super::guard::{borrow_mut, call, change, code, kershaw_solver};
use crate::error::{COUNTING, Error, Index, Result, try_vec};
use crate::solver::{Job, march_to_steady_state, run_many};

/// The step that kershaw_step would take: the longest that keeps the solution realizable, as
/// kershaw_set_cfl scales it, and within the cap. Coefficient callbacks are asked for the present
/// time, and some room is left for them to grow; with them, a two-step method keeps its last step
/// while that is only a little shorter. For an implicit integrator it is the cap, which may be
/// infinity, or with a step tolerance the step to be tried first. Errors: those of the callbacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_get_stable_step(s: *mut kershaw_solver, dt: *mut f64) -> i32 {
    unsafe { change("kershaw_get_stable_step", s, |solver| store("dt", dt, solver.stable_step()?)) }
}

/// Takes one stable step. Errors, here and in every call that steps: _TIME if the step is too short
/// to move the clock, or if an implicit one has no cap and no tolerance;
/// _CALLBACK, _VALUE or _UNREALIZABLE from a callback; _BREAKDOWN; _EXCHANGE; _NOT_CONVERGED if an
/// implicit step will not converge. All but kershaw_step_by first try such a step again, shorter.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_step(s: *mut kershaw_solver) -> i32 {
    unsafe { change("kershaw_step", s, |solver| solver.step()) }
}

/// Takes one step of size `dt` > 0; a CFL factor below 1 and the cap do not apply. Errors: _TIME if
/// it is too long to keep the solution realizable, which an implicit step never is.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_step_by(s: *mut kershaw_solver, dt: f64) -> i32 {
    unsafe { change("kershaw_step_by", s, |solver| solver.step_by(dt)) }
}

/// Advances to exactly the absolute time `t` in equal steps, so with no sliver of a last one. An
/// implicit integrator without a cap takes one step, unless it has a step tolerance and so chooses
/// its own.
/// Errors: _TIME if `t` is in the past, _LIMIT, _CANCELLED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_advance(s: *mut kershaw_solver, t: f64) -> i32 {
    unsafe { change("kershaw_advance", s, |solver| solver.advance(t)) }
}

/// Advances until the cell means, relative to the largest density, and the outgoing currents, each
/// relative to itself, are within `tolerance` > 0 of their steady state; or at most to the absolute
/// time `t_max`, which may be infinity. The distance is a cautious estimate, from the latest
/// changes and the slab's slowest decay; `distance`, unless NULL, gets the last one, also with
/// _NOT_CONVERGED. Errors: _RANGE, _TIME, _CANCELLED, and _NOT_CONVERGED at `t_max`, at the step
/// limit or once the run has stopped improving, with the solution as far as it got.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_advance_to_steady_state(
    s: *mut kershaw_solver,
    tolerance: f64,
    t_max: f64,
    distance: *mut f64,
) -> i32 {
    unsafe {
        change("kershaw_advance_to_steady_state", s, |solver| {
            let (wanted, mut last) = (!distance.is_null(), None);
            let arguments = if wanted { check_pointer("distance", distance) } else { Ok(()) };
            let outcome = march_to_steady_state(solver, tolerance, t_max, arguments, &mut last);
            last.filter(|_| wanted).map_or(Ok(()), |last| store("distance", distance, last))?;
            outcome
        })
    }
}

/// Advances `len` different `solvers` to the time `t`, shared among `threads` (1..1024) threads,
/// each with the same bits as kershaw_advance. Their callbacks run on those threads, which stay
/// with the first solver until it is destroyed and have at least the stack of the host's own. One
/// solver's failure does not stop the others: the call returns the first, and `codes`, unless NULL,
/// gets each solver's own. Errors: _RANGE, and _UNSUPPORTED for a part of a split slab.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_advance_many(
    solvers: *const *mut kershaw_solver,
    len: i64,
    t: f64,
    threads: i32,
    codes: *mut i32,
) -> i32 {
    call("kershaw_advance_many", || unsafe {
        for_many((solvers, len), threads, (&mut [], codes), &|solver| {
            solver.advance(t).map(|()| 0.0)
        })
    })
}

/// Has each solver do the `job`. `numbers`, unless empty, gets what each returns, or infinity.
pub(super) unsafe fn for_many(
    (solvers, len): (*const *mut kershaw_solver, i64),
    threads: i32,
    (numbers, codes): (&mut [f64], *mut i32),
    job: Job,
) -> Result<()> {
    let handles = unsafe { slice("solvers", solvers, count("len", len)?) }?;
    let codes =
        unsafe { slice_mut("codes", codes, if codes.is_null() { 0 } else { handles.len() }) }?;
    let name = |index: usize, error: Error| {
        error.within(format_args!("{} {COUNTING}", Index::Solver.at(index)))
    };
    let mut locks = try_vec(handles.len())?;
    for (index, &handle) in handles.iter().enumerate() {
        locks.push(unsafe { borrow_mut("it", handle) }.map_err(|error| name(index, error))?);
    }
    let results = run_many(locks.iter_mut().map(|lock| &mut **lock), job, threads)?;
    let mut first_failure = Ok(());
    for (index, result) in results.into_iter().enumerate() {
        if let Some(number) = numbers.get_mut(index) {
            *number = *result.as_ref().unwrap_or(&f64::INFINITY);
        }
        let result = result.map(drop);
        if let Some(slot) = codes.get_mut(index) {
            *slot = code(&result);
        }
        first_failure = first_failure.and_then(|()| result.map_err(|error| name(index, error)));
    }
    first_failure
}
