//! Saving and loading.

use std::ffi::{c_char, c_void};

use super::arguments::{check_pointer, count, file_path, slice, slice_mut, store};
use super::guard::{call, hand_over, kershaw_solver, read};
use crate::checkpoint::Checkpointed;
use crate::error::{Result, ensure};
use crate::solver::Solver;

/// A group of a system is saved as the plain solver that loading it gives.
unsafe fn read_alone(
    function: &str,
    s: *const kershaw_solver,
    body: impl FnOnce(&Solver) -> Result<()>,
) -> i32 {
    let alone = |s: &Solver| if s.is_coupled() { body(&s.duplicate()?) } else { body(s) };
    unsafe { read(function, s, alone) }
}

/// The exact size of a checkpoint of the solver as it is now. Any change may alter it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_saved_size(s: *const kershaw_solver, bytes: *mut i64) -> i32 {
    unsafe {
        read_alone("kershaw_saved_size", s, |solver| {
            store("bytes", bytes, solver.saved_size()? as i64)
        })
    }
}

/// Writes a checkpoint into `buffer`, of exactly kershaw_saved_size `bytes`. It holds everything
/// but the callbacks and the threads, and opens on any machine and in every later release.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_save(
    s: *const kershaw_solver,
    buffer: *mut c_void,
    bytes: i64,
) -> i32 {
    unsafe {
        read_alone("kershaw_save", s, |solver| save(solver, buffer, bytes, "kershaw_saved_size"))
    }
}

/// `sizer` is the call that gives the right number of `bytes`.
pub(super) unsafe fn save(
    object: &impl Checkpointed,
    buffer: *mut c_void,
    bytes: i64,
    sizer: &str,
) -> Result<()> {
    let size = object.saved_size()?;
    ensure!(bytes == size as i64, Length, "bytes is {bytes}; it must be {size}, from {sizer}");
    object.save(unsafe { slice_mut("buffer", buffer.cast(), size) }?);
    Ok(())
}

pub(super) unsafe fn load<T: Checkpointed>(buffer: *const c_void, bytes: i64) -> Result<T> {
    check_pointer("buffer", buffer)?;
    T::load(unsafe { slice("buffer", buffer.cast(), count("bytes", bytes)?) }?)
}

/// Makes a solver from a checkpoint; on the same vector path it goes on with the same bits. If the
/// saved one had data or exchange callbacks, stepping returns _CALLBACK until each is set again or
/// replaced. On failure `*out` is NULL. Errors: _CHECKPOINT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_load(
    buffer: *const c_void,
    bytes: i64,
    out: *mut *mut kershaw_solver,
) -> i32 {
    call("kershaw_load", || unsafe { hand_over(out, || load(buffer, bytes)) })
}

/// As kershaw_save, into the file `path`. It is written beside the old one and then renamed, so a
/// failed write leaves an older file whole. Symbolic links are followed, and the older file's
/// permissions and group are kept. Errors: _FILE, also for a read-only file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_save_file(s: *const kershaw_solver, path: *const c_char) -> i32 {
    unsafe { read_alone("kershaw_save_file", s, |solver| solver.save_file(&file_path(path)?)) }
}

/// As kershaw_load, from the file `path`. Errors: _FILE, _CHECKPOINT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_load_file(
    path: *const c_char,
    out: *mut *mut kershaw_solver,
) -> i32 {
    call("kershaw_load_file", || unsafe { hand_over(out, || Solver::load_file(&file_path(path)?)) })
}
