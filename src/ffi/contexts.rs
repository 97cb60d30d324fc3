//! Which of the host's contexts are still in use, so that the host can be told when to free one.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::ffi::c_void;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::arguments::check_pointer;
use super::guard::call;
use crate::error::ensure;
use crate::os::environment::as_host;

/// Frees `context`, or whatever else the host does when no callback can see it again.
pub type kershaw_release_callback = Option<unsafe extern "C" fn(context: *mut c_void)>;

/// Has `release` called once, as soon as no handle has a callback with this `context`; at once if
/// none has now. So call it after setting the callbacks, whether or not that succeeded. Clones and
/// copies count, and so does every callback that shares the context. `release` runs at the end of
/// the call that let go, on that thread and with its handles free, so it may call the library. A
/// second request for a context that is still in use replaces the first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_release_when_unused(
    context: *mut c_void,
    release: kershaw_release_callback,
) -> i32 {
    call("kershaw_release_when_unused", || {
        check_pointer("context", context)?;
        ensure!(release.is_some(), Null, "release is NULL");
        let held = Context::hold(context);
        in_use().entry(held.0.addr()).and_modify(|usage| usage.release = release);
        Ok(())
    })
}

#[derive(Default)]
struct Usage {
    holders: usize,
    release: kershaw_release_callback,
}

/// By address, since one context may serve several callbacks and several handles.
fn in_use() -> MutexGuard<'static, BTreeMap<usize, Usage>> {
    static IN_USE: Mutex<BTreeMap<usize, Usage>> = Mutex::new(BTreeMap::new());
    IN_USE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// One callback's hold on its context. Copies of a solver share the callback, and so the hold.
pub(super) struct Context(*mut c_void);

// SAFETY: the pointer is never read here, only handed back to the host, and the header says on
// which threads that happens.
unsafe impl Send for Context {}
unsafe impl Sync for Context {}

impl Context {
    pub fn hold(pointer: *mut c_void) -> Self {
        in_use().entry(pointer.addr()).or_default().holders += 1;
        Self(pointer)
    }

    pub fn pointer(&self) -> *mut c_void {
        self.0
    }

    /// The hook to run, if this was the last hold.
    fn let_go(&self) -> kershaw_release_callback {
        let mut in_use = in_use();
        let usage = in_use.get_mut(&self.0.addr())?;
        usage.holders -= 1;
        if usage.holders > 0 { None } else { in_use.remove(&self.0.addr())?.release }
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        let Some(release) = self.let_go() else { return };
        // SAFETY: a list that `DUE` points to lives in a frame of this thread that is still open.
        match unsafe { DUE.get().as_mut() } {
            Some(due) => due.push((release, self.0)),
            None => as_host(|| unsafe { release(self.0) }),
        }
    }
}

type Due = Vec<(unsafe extern "C" fn(*mut c_void), *mut c_void)>;

thread_local! {
    /// The innermost call's list. With no destructor, it works while a thread ends.
    static DUE: Cell<*mut Due> = const { Cell::new(std::ptr::null_mut()) };
}

/// Runs `body`, which must not unwind, and then the hooks of the contexts that it let go of.
pub(super) fn releasing_afterwards<R>(body: impl FnOnce() -> R) -> R {
    let mut due = Due::new();
    let outer = DUE.replace(&raw mut due);
    let result = body();
    DUE.set(outer);
    due.into_iter().for_each(|(release, context)| unsafe { release(context) });
    result
}
