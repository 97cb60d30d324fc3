//! What every call passes through: the floating-point environment, panics, the handle's lock and
//! the thread's last message.

use std::cell::RefCell;
use std::ffi::CString;
use std::ops::{Deref, DerefMut};

use super::arguments::{check_pointer, store};
use super::constants::{CODES, KERSHAW_OK};
use super::contexts::releasing_afterwards;
pub(super) use super::handles::kershaw_solver;
use crate::error::{Error, IS_NO_HANDLE, Kind, Result, catch_panic, ensure};
use crate::os::environment::as_library;

/// An opaque type of the C API, which guards one object.
pub(super) trait Handle: Sized {
    type Object: Send + Sync;
    /// What messages call it.
    const NAME: &str;

    fn new(object: Self::Object) -> Result<Self>;
    /// `None` if it is in use.
    fn try_read(&self) -> Result<Option<impl Deref<Target = Self::Object>>>;
    fn try_write(&self) -> Result<Option<impl DerefMut<Target = Self::Object>>>;
    fn is_busy(&self) -> bool;

    /// Whether the C `function` may change or destroy it at all.
    fn check_allowed(&self, _function: &str) -> Result<()> {
        Ok(())
    }
}

pub(super) struct LastError {
    pub error: Error,
    pub from_zero: CString,
    pub from_one: CString,
}

thread_local! {
    static LAST_ERROR: RefCell<Option<LastError>> = const { RefCell::new(None) };
}

/// A look at the thread's last failure, if it has had one.
pub(super) fn last_error<R>(look: impl FnOnce(&LastError) -> R) -> Option<R> {
    LAST_ERROR.try_with(|last| last.borrow().as_ref().map(look)).ok().flatten()
}

#[cold]
pub(super) fn set_last_error(error: Error) {
    let [from_zero, from_one] =
        [0, 1].map(|first| CString::new(error.counted_from(first)).unwrap_or_default());
    // While a thread exits there is nowhere to keep the message; the code still tells.
    let _ =
        LAST_ERROR.try_with(|last| last.replace(Some(LastError { error, from_zero, from_one })));
}

pub(super) fn code(result: &Result<()>) -> i32 {
    match result {
        Ok(()) => KERSHAW_OK,
        Err(error) => CODES.constant(&Some(error.kind)),
    }
}

pub(super) fn call(function: &str, body: impl FnOnce() -> Result<()>) -> i32 {
    let mut body = Some(body);
    guard(function, &mut || body.take().map_or(Ok(()), |body| body()))
}

/// Not generic, so that all calls share one copy.
fn guard(function: &str, body: &mut dyn FnMut() -> Result<()>) -> i32 {
    // The message comes last, so that a release hook's own calls cannot replace it.
    let result = releasing_afterwards(|| as_library(|| catch_panic(body)));
    let code = code(&result);
    if let Err(error) = result {
        set_last_error(error.within(function));
    }
    code
}

pub(super) unsafe fn read<H: Handle>(
    function: &str,
    handle: *const H,
    body: impl FnOnce(&H::Object) -> Result<()>,
) -> i32 {
    call(function, || body(&*unsafe { borrow(H::NAME, handle) }?))
}

pub(super) unsafe fn change<H: Handle>(
    function: &str,
    handle: *mut H,
    body: impl FnOnce(&mut H::Object) -> Result<()>,
) -> i32 {
    call(function, || body(&mut *unsafe { borrow_for(function, H::NAME, handle) }?))
}

pub(super) unsafe fn borrow<'a, H: Handle + 'a>(
    name: &str,
    handle: *const H,
) -> Result<impl Deref<Target = H::Object> + use<'a, H>> {
    check_handle(name, handle)?;
    let handle: &'a H = unsafe { &*handle };
    handle.try_read()?.ok_or_else(|| busy(name))
}

/// For a call that changes several handles.
pub(super) unsafe fn borrow_mut<'a, H: Handle + 'a>(
    name: &str,
    handle: *mut H,
) -> Result<impl DerefMut<Target = H::Object> + use<'a, H>> {
    unsafe { borrow_for("", name, handle) }
}

unsafe fn borrow_for<'a, H: Handle + 'a>(
    function: &str,
    name: &str,
    handle: *mut H,
) -> Result<impl DerefMut<Target = H::Object> + use<'a, H>> {
    check_handle(name, handle)?;
    let handle: &'a H = unsafe { &*handle };
    handle.check_allowed(function)?;
    handle.try_write()?.ok_or_else(|| busy(name))
}

pub(super) fn check_handle<H>(name: &str, handle: *const H) -> Result<()> {
    ensure!(!handle.is_null(), Null, "{name} {IS_NO_HANDLE}");
    check_pointer(name, handle)
}

fn busy(name: &str) -> Error {
    let message =
        format!("{name} is in use, by another thread or by the call that made this callback");
    Error::new(Kind::Busy, message)
}

pub(super) unsafe fn report_busy<H: Handle>(
    function: &str,
    handle: *const H,
    busy: *mut i32,
) -> i32 {
    call(function, || {
        check_handle(H::NAME, handle)?;
        unsafe { store("busy", busy, (*handle).is_busy().into()) }
    })
}

/// Stores a handle to the new object in `out`, or NULL on failure.
pub(super) unsafe fn hand_over<H: Handle>(
    out: *mut *mut H,
    make: impl FnOnce() -> Result<H::Object>,
) -> Result<()> {
    check_pointer("out", out)?;
    unsafe { out.write(std::ptr::null_mut()) };
    let handle = Box::new(H::new(make()?)?);
    unsafe { out.write(Box::into_raw(handle)) };
    Ok(())
}

/// Frees what `hand_over` made. NULL is allowed.
pub(super) unsafe fn destroy<H: Handle>(function: &str, handle: *mut H) {
    if !handle.is_null() {
        call(function, || {
            check_handle(H::NAME, handle)?;
            unsafe { &*handle }.check_allowed(function)?;
            if unsafe { &*handle }.is_busy() {
                return Err(busy(H::NAME));
            }
            drop(unsafe { Box::from_raw(handle) });
            Ok(())
        });
    }
}
