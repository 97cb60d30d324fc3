//! Making, copying, saving and ending batches of columns, and their settings.

use std::ffi::{c_char, c_void};
use std::ops::{Deref, DerefMut};

use super::arguments::{check_pointer, count, file_path, slice, store};
use super::callbacks::{self, kershaw_monitor_callback};
use super::checkpoints::{load, save};
use super::constants::PATHS;
use super::guard::{Handle, borrow, call, change, destroy, hand_over, read, report_busy};
use super::lock::Lock;
use crate::checkpoint::Checkpointed;
use crate::columns::{BatchShape, Columns};
use crate::error::Result;
use crate::moments::check_order;
use crate::moments::directions::Directions;

/// A batch of columns of uniform layers, lit by the sun and by their own heat. Opaque.
pub struct kershaw_columns(Lock<Columns>);

impl Handle for kershaw_columns {
    type Object = Columns;
    const NAME: &str = "the batch of columns";

    fn new(columns: Columns) -> Result<Self> {
        Ok(Self(Lock::new(columns)))
    }

    fn try_read(&self) -> Result<Option<impl Deref<Target = Columns>>> {
        Ok(self.0.try_read())
    }

    fn try_write(&self) -> Result<Option<impl DerefMut<Target = Columns>>> {
        Ok(self.0.try_write())
    }

    fn is_busy(&self) -> bool {
        self.0.is_held()
    }
}

/// Makes a batch of `columns` columns of `layers` layers each: dark, cold and empty, over a black
/// ground. Level 0 is the top, and a positive cosine travels downward. `N` and the `cuts` are those
/// of kershaw_create_banded; the cuts 0, 1 give DISORT's equations with 2 (N + 1) streams. Every
/// array that a setter takes may also be that of one column, which then stands for all. On failure
/// `*out` is NULL. Errors: _RANGE, _VALUE, _LIMIT.
#[unsafe(no_mangle)]
#[allow(non_snake_case)]
pub unsafe extern "C" fn kershaw_columns_create(
    N: i32,
    columns: i64,
    layers: i64,
    cuts: *const f64,
    len: i64,
    out: *mut *mut kershaw_columns,
) -> i32 {
    call("kershaw_columns_create", || unsafe {
        hand_over(out, || {
            let (order, shape) = (check_order(N.into())?, BatchShape::checked(columns, layers)?);
            let cuts = slice("cuts", cuts, count("the length of cuts", len)?)?;
            Columns::new(Directions::banded(order, cuts)?, shape)
        })
    })
}

/// Frees a batch and ends its threads. NULL is allowed. A batch that is in use is left alone, and
/// kershaw_last_error says so.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_columns_destroy(c: *mut kershaw_columns) {
    unsafe { destroy("kershaw_columns_destroy", c) }
}

/// As kershaw_is_busy, for a batch of columns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_columns_is_busy(c: *const kershaw_columns, busy: *mut i32) -> i32 {
    unsafe { report_busy("kershaw_columns_is_busy", c, busy) }
}

/// Makes an independent copy, results included. It has the same monitor, and runs on one thread.
/// On failure `*out` is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_columns_clone(
    c: *const kershaw_columns,
    out: *mut *mut kershaw_columns,
) -> i32 {
    call("kershaw_columns_clone", || unsafe {
        hand_over(out, || borrow(kershaw_columns::NAME, c)?.duplicate())
    })
}

/// Overwrites `c` with `from`, directions, results and monitor included. `c` keeps its own threads.
/// The numbers of columns and of layers must agree (_UNSUPPORTED).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_columns_copy(
    c: *mut kershaw_columns,
    from: *const kershaw_columns,
) -> i32 {
    unsafe {
        change("kershaw_columns_copy", c, |columns| {
            if std::ptr::eq(c, from) {
                return Ok(());
            }
            columns.copy_from(&*borrow("from", from)?)
        })
    }
}

/// The order of the bands, the number of columns and the number of layers in each.
#[unsafe(no_mangle)]
#[allow(non_snake_case)]
pub unsafe extern "C" fn kershaw_columns_get_shape(
    c: *const kershaw_columns,
    N: *mut i32,
    columns: *mut i64,
    layers: *mut i64,
) -> i32 {
    unsafe {
        read("kershaw_columns_get_shape", c, |batch| {
            check_pointer("columns", columns)?;
            check_pointer("layers", layers)?;
            store("N", N, batch.directions().order as i32)?;
            store("columns", columns, batch.shape().columns as i64)?;
            store("layers", layers, batch.shape().layers as i64)
        })
    }
}

/// Calls `callback` before a solve or a search for radiances begins, and then every few
/// milliseconds, between columns; NULL removes it. Its `t` is the share of the columns that are
/// done, and its `steps` their number. When it returns non-zero the call returns _CANCELLED, with
/// nothing changed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_columns_set_monitor(
    c: *mut kershaw_columns,
    callback: kershaw_monitor_callback,
    context: *mut c_void,
) -> i32 {
    unsafe {
        change("kershaw_columns_set_monitor", c, |columns| {
            columns.monitor = callbacks::monitor(callback, context);
            Ok(())
        })
    }
}

/// As kershaw_columns_set_monitor, but skipped as kershaw_set_timed_monitor says. Errors: _RANGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_columns_set_timed_monitor(
    c: *mut kershaw_columns,
    seconds: f64,
    callback: kershaw_monitor_callback,
    context: *mut c_void,
) -> i32 {
    unsafe {
        change("kershaw_columns_set_timed_monitor", c, |columns| {
            columns.monitor = callbacks::timed(callbacks::monitor(callback, context), seconds)?;
            Ok(())
        })
    }
}

/// Shares the columns among `threads` (1..1024) threads, with the same bits as on one, which is the
/// default. The monitor stays on the calling thread. Errors: _RANGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_columns_set_threads(c: *mut kershaw_columns, threads: i32) -> i32 {
    unsafe { change("kershaw_columns_set_threads", c, |columns| columns.set_threads(threads)) }
}

/// As kershaw_set_path, for a batch of columns. After a change it must be solved again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_columns_set_path(c: *mut kershaw_columns, path: i32) -> i32 {
    unsafe {
        change("kershaw_columns_set_path", c, |columns| {
            columns.set_path(PATHS.parse("path", path)?)
        })
    }
}

/// The exact size of a checkpoint of the batch as it is now. Any change may alter it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_columns_saved_size(
    c: *const kershaw_columns,
    bytes: *mut i64,
) -> i32 {
    unsafe {
        read("kershaw_columns_saved_size", c, |columns| {
            store("bytes", bytes, columns.saved_size()? as i64)
        })
    }
}

/// As kershaw_save, for the inputs and the results, with kershaw_columns_saved_size `bytes`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_columns_save(
    c: *const kershaw_columns,
    buffer: *mut c_void,
    bytes: i64,
) -> i32 {
    unsafe {
        read("kershaw_columns_save", c, |columns| {
            save(columns, buffer, bytes, "kershaw_columns_saved_size")
        })
    }
}

/// As kershaw_load, from a checkpoint of a batch of columns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_columns_load(
    buffer: *const c_void,
    bytes: i64,
    out: *mut *mut kershaw_columns,
) -> i32 {
    call("kershaw_columns_load", || unsafe { hand_over(out, || load(buffer, bytes)) })
}

/// As kershaw_save_file, for a batch of columns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_columns_save_file(
    c: *const kershaw_columns,
    path: *const c_char,
) -> i32 {
    unsafe { read("kershaw_columns_save_file", c, |columns| columns.save_file(&file_path(path)?)) }
}

/// As kershaw_columns_load, from the file `path`. Errors: _FILE, _CHECKPOINT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_columns_load_file(
    path: *const c_char,
    out: *mut *mut kershaw_columns,
) -> i32 {
    call("kershaw_columns_load_file", || unsafe {
        hand_over(out, || Columns::load_file(&file_path(path)?))
    })
}
