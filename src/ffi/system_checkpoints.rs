//! Saving and loading a system.

use std::ffi::{c_char, c_void};

use super::arguments::{file_path, store};
use super::checkpoints::{load, save};
use super::guard::{call, hand_over, read};
use super::handles::kershaw_system;
use crate::checkpoint::Checkpointed;
use crate::system::System;

/// The exact size of a checkpoint of the system as it is now. Any change may alter it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_saved_size(
    y: *const kershaw_system,
    bytes: *mut i64,
) -> i32 {
    unsafe {
        read("kershaw_system_saved_size", y, |system| {
            store("bytes", bytes, system.saved_size()? as i64)
        })
    }
}

/// As kershaw_save, for the materials and all groups, with kershaw_system_saved_size `bytes`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_save(
    y: *const kershaw_system,
    buffer: *mut c_void,
    bytes: i64,
) -> i32 {
    unsafe {
        read("kershaw_system_save", y, |system| {
            save(system, buffer, bytes, "kershaw_system_saved_size")
        })
    }
}

/// As kershaw_load, from a checkpoint of a system. The groups' callbacks must be set again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_load(
    buffer: *const c_void,
    bytes: i64,
    out: *mut *mut kershaw_system,
) -> i32 {
    call("kershaw_system_load", || unsafe { hand_over(out, || load(buffer, bytes)) })
}

/// As kershaw_save_file, for a system.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_save_file(
    y: *const kershaw_system,
    path: *const c_char,
) -> i32 {
    unsafe { read("kershaw_system_save_file", y, |system| system.save_file(&file_path(path)?)) }
}

/// As kershaw_system_load, from the file `path`. Errors: _FILE, _CHECKPOINT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_load_file(
    path: *const c_char,
    out: *mut *mut kershaw_system,
) -> i32 {
    call("kershaw_system_load_file", || unsafe {
        hand_over(out, || System::load_file(&file_path(path)?))
    })
}
