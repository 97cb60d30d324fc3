//! The host's function pointers, wrapped as closures that run in the host's environment.

use std::ffi::c_void;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use super::constants::{KERSHAW_EXCHANGE_MINIMUM, KERSHAW_EXCHANGE_NEIGHBOURS};
use super::contexts::Context;
use crate::error::{Result, ensure};
use crate::os::environment::as_host;
use crate::solver::{DataFn, ExchangeFn, MonitorFn, Operation};

/// Fills `values` (`len` doubles, [point][moment]) with data at time `t` and the `points`
/// positions `z`. For a coefficient or a source these are all the nodes, in the order of
/// kershaw_get_nodes, so point i lies in cell i / (k+1). For an inflow it is the one boundary
/// point. `t` is a stage time: it is not monotone, and may lie up to a step outside the step.
pub type kershaw_data_callback = Option<
    unsafe extern "C" fn(
        context: *mut c_void,
        t: f64,
        z: *const f64,
        points: i64,
        values: *mut f64,
        len: i64,
    ) -> i32,
>;

/// Sees the time `t` and the number of `steps` done in this call. Non-zero cancels the run.
pub type kershaw_monitor_callback =
    Option<unsafe extern "C" fn(context: *mut c_void, t: f64, steps: i64) -> i32>;

/// Carries out `operation`, a KERSHAW_EXCHANGE_ constant, among the parts of a split slab. `send`
/// and `receive` each hold `len` doubles and do not overlap.
pub type kershaw_exchange_callback = Option<
    unsafe extern "C" fn(
        context: *mut c_void,
        operation: i32,
        send: *const f64,
        receive: *mut f64,
        len: i64,
    ) -> i32,
>;

pub(super) unsafe fn data(callback: kershaw_data_callback, context: *mut c_void) -> Result<DataFn> {
    ensure!(
        callback.is_some(),
        Null,
        "callback is NULL; to remove a callback, set an array in its place"
    );
    let (callback, context) = (callback.expect("checked above"), Context::hold(context));
    Ok(Arc::new(move |t, z, values| {
        let (points, len) = (z.len() as i64, values.len() as i64);
        let (z, values) = (z.as_ptr(), values.as_mut_ptr());
        as_host(|| unsafe { callback(context.pointer(), t, z, points, values, len) })
    }))
}

pub(super) unsafe fn monitor(
    callback: kershaw_monitor_callback,
    context: *mut c_void,
) -> Option<MonitorFn> {
    let (callback, context) = (callback?, Context::hold(context));
    Some(Arc::new(move |t, steps| {
        as_host(|| unsafe { callback(context.pointer(), t, steps as i64) })
    }))
}

/// Passes on a call only when `seconds` of wall-clock time have gone by since it last did.
pub(super) fn timed(monitor: Option<MonitorFn>, seconds: f64) -> Result<Option<MonitorFn>> {
    ensure!(seconds >= 0.0, Range, "seconds is {seconds:?}; it must not be negative");
    let Some(monitor) = monitor else { return Ok(None) };
    let (start, last_call) = (Instant::now(), AtomicU64::new(0));
    Ok(Some(Arc::new(move |t, steps| {
        let now = start.elapsed().as_micros() as u64;
        if (now.saturating_sub(last_call.load(Relaxed)) as f64) < seconds * 1e6 {
            return 0;
        }
        last_call.store(now, Relaxed);
        monitor(t, steps)
    })))
}

pub(super) unsafe fn exchange(
    callback: kershaw_exchange_callback,
    context: *mut c_void,
) -> Option<ExchangeFn> {
    let (callback, context) = (callback?, Context::hold(context));
    Some(Arc::new(move |operation, send, receive| {
        let operation = match operation {
            Operation::Neighbours => KERSHAW_EXCHANGE_NEIGHBOURS,
            Operation::Minimum => KERSHAW_EXCHANGE_MINIMUM,
        };
        let (len, send, receive) = (send.len() as i64, send.as_ptr(), receive.as_mut_ptr());
        as_host(|| unsafe { callback(context.pointer(), operation, send, receive, len) })
    }))
}
