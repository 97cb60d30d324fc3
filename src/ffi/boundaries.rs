//! What lies beyond each side of the slab.

use std::ffi::c_void;

use super::arguments::{Extent, check_pointer, count, input, output, parse_basis, slice, store};
use super::callbacks::{self, kershaw_data_callback, kershaw_exchange_callback};
use super::constants::{BOUNDARIES, SIDES};
use super::guard::{Handle, change, kershaw_solver, read};
use crate::grid::Layout;
use crate::problem::BoundaryKind;
use crate::solver::{Exchange, Input, Supply};

/// Gives `side` the KERSHAW_BOUNDARY_ `kind`, and drops its inflow and albedo. PERIODIC sets both
/// sides; when one side of a periodic slab gets any other boundary, the other becomes VACUUM.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_set_boundary(s: *mut kershaw_solver, side: i32, kind: i32) -> i32 {
    unsafe {
        change("kershaw_set_boundary", s, |solver| {
            let (side, kind) = (SIDES.parse("side", side)?, BOUNDARIES.parse("kind", kind)?);
            if kind == BoundaryKind::Exchange {
                (*s).check_allowed("kershaw_set_exchange")?;
            }
            solver.change_inputs(|inputs| inputs.set_boundary(side, kind))
        })
    }
}

/// Puts a ghost cell beyond `side`: one point of moments over all of mu in [-1,1]. On the whole
/// range it gets currents right, but not the density at the surface; the half-range calls get both.
/// On bands exactly its incoming half enters, and the side keeps its albedo.
/// Errors: _VALUE, _UNREALIZABLE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_set_inflow(
    s: *mut kershaw_solver,
    side: i32,
    basis: i32,
    values: *const f64,
    len: i64,
) -> i32 {
    unsafe {
        change("kershaw_set_inflow", s, |solver| {
            let (side, basis) = (SIDES.parse("side", side)?, parse_basis(basis)?);
            let extent = Extent::of(solver, Layout::Uniform, basis);
            solver.change_inputs(|inputs| {
                inputs.set_inflow(side, basis, input("values", values, len, extent)?)
            })
        })
    }
}

/// As kershaw_set_inflow, with the ghost cell taken from `callback` at every stage.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_set_inflow_callback(
    s: *mut kershaw_solver,
    side: i32,
    basis: i32,
    callback: kershaw_data_callback,
    context: *mut c_void,
) -> i32 {
    unsafe {
        change("kershaw_set_inflow_callback", s, |solver| {
            let input = Input::Inflow(SIDES.parse("side", side)?);
            let callback = callbacks::data(callback, context)?;
            solver.set_callback(input, Supply::Moments(parse_basis(basis)?), callback)
        })
    }
}

/// Makes `side` a half-range boundary lit by the same `psi` >= 0 in every incoming direction, so
/// that exactly the current v psi / 2 enters. It replaces the side's inflow and keeps its albedo,
/// as the next two calls do. Errors: _VALUE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_set_half_range_isotropic(
    s: *mut kershaw_solver,
    side: i32,
    psi: f64,
) -> i32 {
    unsafe {
        change("kershaw_set_half_range_isotropic", s, |solver| {
            solver.change_inputs(|inputs| {
                inputs.set_half_range_isotropic(SIDES.parse("side", side)?, psi)
            })
        })
    }
}

/// Makes `side` a half-range boundary lit by a beam of `density` >= 0, so that exactly the current
/// v cosine density enters. `cosine`, in (0,1], is measured from the inward normal on either side.
/// Errors: _VALUE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_set_half_range_beam(
    s: *mut kershaw_solver,
    side: i32,
    cosine: f64,
    density: f64,
) -> i32 {
    unsafe {
        change("kershaw_set_half_range_beam", s, |solver| {
            solver.change_inputs(|inputs| {
                inputs.set_half_range_beam(SIDES.parse("side", side)?, cosine, density)
            })
        })
    }
}

/// Makes `side` a half-range boundary lit by the host's incoming ordinates: `len` `cosines` in
/// (0,1] from the inward normal, with `weights` >= 0 and `psi` >= 0. Exactly the current
/// v sum(weights cosines psi) enters. Errors: _VALUE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_set_half_range_ordinates(
    s: *mut kershaw_solver,
    side: i32,
    cosines: *const f64,
    weights: *const f64,
    psi: *const f64,
    len: i64,
) -> i32 {
    unsafe {
        change("kershaw_set_half_range_ordinates", s, |solver| {
            let (side, len) = (SIDES.parse("side", side)?, count("len", len)?);
            let (cosines, psi) = (slice("cosines", cosines, len)?, slice("psi", psi, len)?);
            solver.change_inputs(|inputs| {
                inputs.set_half_range_ordinates(side, cosines, slice("weights", weights, len)?, psi)
            })
        })
    }
}

/// As kershaw_set_half_range_ordinates, with psi taken from `callback` at every stage: one point of
/// `len` >= 1 values. A beam is one ordinate of weight 1. Errors: _VALUE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_set_half_range_callback(
    s: *mut kershaw_solver,
    side: i32,
    cosines: *const f64,
    weights: *const f64,
    len: i64,
    callback: kershaw_data_callback,
    context: *mut c_void,
) -> i32 {
    unsafe {
        change("kershaw_set_half_range_callback", s, |solver| {
            let (input, len) = (Input::Inflow(SIDES.parse("side", side)?), count("len", len)?);
            let (cosines, weights) =
                (slice("cosines", cosines, len)?, slice("weights", weights, len)?);
            let supply = Supply::Ordinates { cosines: cosines.into(), weights: weights.into() };
            solver.set_callback(input, supply, callbacks::data(callback, context)?)
        })
    }
}

/// Makes `side` a half-range boundary that returns the share `albedo`, in [0,1], of the outgoing
/// current isotropically. It keeps the side's inflow or callback, except that on the whole range it
/// drops a ghost cell's. Errors: _RANGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_set_albedo(s: *mut kershaw_solver, side: i32, albedo: f64) -> i32 {
    unsafe {
        change("kershaw_set_albedo", s, |solver| {
            solver.change_inputs(|inputs| inputs.set_albedo(SIDES.parse("side", side)?, albedo))
        })
    }
}

/// The currents into and out of the slab at `side` now, in density times speed; their difference is
/// the scheme's net flux. On bands, with the linear closure and at a half-range side, both are the
/// scheme's own. Elsewhere `incoming` is that of the state beyond the side, or the net flux if
/// more. An inflow callback counts with its last values. Errors: _UNSUPPORTED at a
/// KERSHAW_BOUNDARY_EXCHANGE side.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_get_currents(
    s: *const kershaw_solver,
    side: i32,
    incoming: *mut f64,
    outgoing: *mut f64,
) -> i32 {
    unsafe {
        read("kershaw_get_currents", s, |solver| {
            let currents = solver.readout().currents(SIDES.parse("side", side)?)?;
            check_pointer("outgoing", outgoing)?;
            store("incoming", incoming, currents.incoming)?;
            store("outgoing", outgoing, currents.outgoing)
        })
    }
}

/// The partial currents through all cells + 1 faces now, as [face][rightward, leftward], in density
/// times speed. Their difference is the scheme's net flux, and at the two ends they are those of
/// kershaw_get_currents. With Kershaw's closure on the whole range only that difference is exact.
/// At a KERSHAW_BOUNDARY_EXCHANGE side each part reports what leaves it and 0 for what enters, so
/// add the two parts' values there.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_get_face_currents(
    s: *const kershaw_solver,
    out: *mut f64,
    len: i64,
) -> i32 {
    unsafe {
        read("kershaw_get_face_currents", s, |solver| {
            let extent = Extent::new(solver.shape().cells + 1, 2);
            solver.readout().write_face_currents(output("out", out, len, extent)?);
            Ok(())
        })
    }
}

/// Makes this solver one part of a split slab, or with NULL a whole one again. Give each side that
/// has a neighbour KERSHAW_BOUNDARY_EXCHANGE; for a periodic slab, the outer sides too. The parts
/// must share N, k, the cuts, the closure, the speed, the time, the integrator, M and a CFL factor
/// above 1. The calls that
/// step, kershaw_evaluate_rhs and kershaw_apply_limiters become collective: all parts make them
/// together, take the shortest stable step, and get the bits of one solver on the same vector path.
/// If one part fails, the others return _EXCHANGE, all at the same completed step. All other calls
/// stay local, and so does a failure of `callback` itself, which is then not called again in that
/// call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_set_exchange(
    s: *mut kershaw_solver,
    callback: kershaw_exchange_callback,
    context: *mut c_void,
) -> i32 {
    unsafe {
        change("kershaw_set_exchange", s, |solver| {
            if callback.is_some() {
                solver.check_slab("an exchange", "give one solver all the cells")?;
            }
            solver.exchange =
                Exchange::new(callbacks::exchange(callback, context), solver.shape().unknowns());
            Ok(())
        })
    }
}
