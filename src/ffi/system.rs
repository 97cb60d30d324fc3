//! Making, copying and ending systems, and filling their mesh.

use super::arguments::{Extent, check_pointer, input, slice, store};
use super::guard::{borrow, call, change, check_handle, destroy, hand_over, read, report_busy};
use super::handles::{kershaw_solver, kershaw_system};
use crate::error::Index;
use crate::materials::check_index;
use crate::system::System;

/// Makes a system of `groups` (1..10000) energy groups, fastest first, with room for `materials`
/// (1..10000000) materials. Every group starts as a copy of `model`, with fresh tallies; the
/// model's monitor becomes the system's. The materials take the place of the model's absorption,
/// scattering and phase function. All cells start with material 0, and each material in use must be
/// set before the system steps or solves. On failure `*out` is NULL. Errors: _RANGE, and
/// _UNSUPPORTED if the model is a part of a split slab or has Laplace-Beltrami scattering.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_create(
    model: *const kershaw_solver,
    groups: i32,
    materials: i32,
    out: *mut *mut kershaw_system,
) -> i32 {
    call("kershaw_system_create", || unsafe {
        hand_over(out, || System::new(&*borrow("model", model)?, groups.into(), materials.into()))
    })
}

/// Frees a system with its groups, and ends its threads. NULL is allowed. A system that is in use
/// is left alone, and kershaw_last_error says so.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_destroy(y: *mut kershaw_system) {
    unsafe { destroy("kershaw_system_destroy", y) }
}

/// `busy` gets 1 if a call on the system or on one of its groups is under way, and else 0. During a
/// call on the system, all its groups are busy too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_is_busy(y: *const kershaw_system, busy: *mut i32) -> i32 {
    unsafe { report_busy("kershaw_system_is_busy", y, busy) }
}

/// Makes an independent copy that goes on with the same bits. It has the same callbacks and
/// contexts, and runs on one thread. On failure `*out` is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_clone(
    y: *const kershaw_system,
    out: *mut *mut kershaw_system,
) -> i32 {
    call("kershaw_system_clone", || unsafe {
        hand_over(out, || borrow("the system", y)?.duplicate())
    })
}

/// Overwrites `y` with `from`: a rollback, or a fresh snapshot. `y` keeps its own threads, and the
/// groups that were borrowed from it stay valid. The numbers of groups, materials and cells, N and
/// k must agree (_UNSUPPORTED).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_copy(
    y: *mut kershaw_system,
    from: *const kershaw_system,
) -> i32 {
    unsafe {
        change("kershaw_system_copy", y, |system| {
            if std::ptr::eq(y, from) { Ok(()) } else { system.copy_from(&*borrow("from", from)?) }
        })
    }
}

/// The numbers of groups, of materials and of cells.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_get_shape(
    y: *const kershaw_system,
    groups: *mut i32,
    materials: *mut i32,
    cells: *mut i64,
) -> i32 {
    unsafe {
        read("kershaw_system_get_shape", y, |system| {
            check_pointer("materials", materials)?;
            check_pointer("cells", cells)?;
            store("groups", groups, system.groups.len() as i32)?;
            store("materials", materials, system.media().materials.len() as i32)?;
            store("cells", cells, system.first().shape().cells as i64)
        })
    }
}

/// Lends the solver of a `group`, counted from 0, until the system is destroyed. Everything may be
/// read from it, and its speed, source, boundaries, solution and slope limiter may be set. Other
/// changes, steps and kershaw_destroy are refused with _UNSUPPORTED. Its solution is a density, so
/// the flux is its speed times that. A clone or a checkpoint of it is a plain solver that scatters
/// isotropically within the group. On failure `*out` is NULL. Errors: _RANGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_get_group(
    y: *mut kershaw_system,
    group: i32,
    out: *mut *mut kershaw_solver,
) -> i32 {
    call("kershaw_system_get_group", || unsafe {
        store("out", out, std::ptr::null_mut())?;
        check_handle("the system", y)?;
        let groups = &(*y).groups;
        let lent = &groups[check_index(Index::Group, group.into(), groups.len())?];
        store("out", out, std::ptr::from_ref(lent).cast_mut())
    })
}

/// Gives each cell one of the `materials`, counted from 0. Errors: _RANGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_set_cell_materials(
    y: *mut kershaw_system,
    materials: *const i32,
    len: i64,
) -> i32 {
    unsafe {
        change("kershaw_system_set_cell_materials", y, |system| {
            let cells = Extent::new(system.first().shape().cells, 1).check("materials", len)?;
            system.set_cell_materials(slice("materials", materials, cells)?)
        })
    }
}

/// As kershaw_set_mesh, for all groups. The materials stay with their cells.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_set_mesh(
    y: *mut kershaw_system,
    edges: *const f64,
    len: i64,
) -> i32 {
    unsafe {
        change("kershaw_system_set_mesh", y, |system| {
            let extent = Extent::new(system.first().shape().cells + 1, 1);
            let edges = input("edges", edges, len, extent)?;
            system.set_mesh(edges)
        })
    }
}
