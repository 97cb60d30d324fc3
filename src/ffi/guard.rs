//! What every call passes through: the floating-point environment, panics, the handle's lock and
//! the thread's last message.

use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::sync::{RwLock, RwLockReadGuard, RwLockWriteGuard, TryLockError, TryLockResult};

use super::arguments::check_pointer;
use super::constants::{CODES, KERSHAW_OK};
use crate::error::{Error, Kind, Result, catch_panic};
use crate::simd::environment::as_library;
use crate::solver::Solver;

/// A solver: a mesh, a problem and its solution at one time. Opaque.
pub struct kershaw_solver(RwLock<Solver>);

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

pub(super) fn last_error() -> *const c_char {
    let message = LAST_ERROR.try_with(|message| message.borrow().as_ptr());
    message.unwrap_or(c"".as_ptr())
}

pub(super) fn code(result: &Result<()>) -> i32 {
    match result {
        Ok(()) => KERSHAW_OK,
        Err(error) => CODES.constant(&Some(error.kind)),
    }
}

pub(super) fn call(function: &str, body: impl FnOnce() -> Result<()>) -> i32 {
    let result = as_library(|| catch_panic(body));
    if let Err(error) = &result {
        let message = format!("{function}: {error}").replace('\0', " ");
        // While a thread exits there is nowhere to keep the message; the code still tells.
        let _ = LAST_ERROR.try_with(|last| last.replace(CString::new(message).unwrap_or_default()));
    }
    code(&result)
}

pub(super) unsafe fn read(
    function: &str,
    s: *const kershaw_solver,
    body: impl FnOnce(&Solver) -> Result<()>,
) -> i32 {
    call(function, || body(&*unsafe { borrow("the solver", s) }?))
}

pub(super) unsafe fn change(
    function: &str,
    s: *mut kershaw_solver,
    body: impl FnOnce(&mut Solver) -> Result<()>,
) -> i32 {
    call(function, || body(&mut *unsafe { borrow_mut("the solver", s) }?))
}

pub(super) unsafe fn borrow<'a>(
    name: &str,
    s: *const kershaw_solver,
) -> Result<RwLockReadGuard<'a, Solver>> {
    check_pointer(name, s)?;
    unless_busy(name, unsafe { &*s }.0.try_read())
}

pub(super) unsafe fn borrow_mut<'a>(
    name: &str,
    s: *mut kershaw_solver,
) -> Result<RwLockWriteGuard<'a, Solver>> {
    check_pointer(name, s)?;
    unless_busy(name, unsafe { &*s }.0.try_write())
}

fn unless_busy<Guard>(name: &str, attempt: TryLockResult<Guard>) -> Result<Guard> {
    match attempt {
        Ok(guard) => Ok(guard),
        // Steps work on copies, so a panic leaves the solver at its last completed step.
        Err(TryLockError::Poisoned(poisoned)) => Ok(poisoned.into_inner()),
        Err(TryLockError::WouldBlock) => Err(Error::new(
            Kind::Busy,
            format!("{name} is in use, by another thread or by the call that made this callback"),
        )),
    }
}

/// Stores a handle to the new solver in `out`, or NULL on failure.
pub(super) unsafe fn hand_over(
    out: *mut *mut kershaw_solver,
    make: impl FnOnce() -> Result<Solver>,
) -> Result<()> {
    check_pointer("out", out)?;
    unsafe { out.write(std::ptr::null_mut()) };
    let handle = Box::new(kershaw_solver(RwLock::new(make()?)));
    unsafe { out.write(Box::into_raw(handle)) };
    Ok(())
}
