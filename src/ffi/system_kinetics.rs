//! Starting a reactor's transient, and its precursors.

use super::arguments::{Extent, check_pointer, input, output, output_layout, store};
use super::constants::LAYOUTS;
use super::guard::{change, read};
use super::handles::kershaw_system;
use crate::grid::Layout;
use crate::system::System;

/// Starts a transient from equilibrium. It finds `k` and the fundamental mode of the implicit
/// steps' own equations, on the host's cells and to the `tolerance`, and leaves the mode in the
/// groups with the precursors that it sustains. From then on all fission is divided by `k`, in
/// every call and also where it is set later; a second start divides it further.
/// kershaw_system_get_production then sums to 1, unless thick cells undershoot. Sources and inflows
/// are left out here, though not in the steps. A k that is off by e makes the power drift by about
/// e / (sum of beta / decay) in unit time, so ask for about 1e-10. Errors, none of which changes
/// anything: those of kershaw_system_solve_criticality.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_start_critical(
    y: *mut kershaw_system,
    tolerance: f64,
    k: *mut f64,
) -> i32 {
    unsafe {
        change("kershaw_system_start_critical", y, |system| {
            check_pointer("k", k)?;
            store("k", k, system.start_critical(tolerance)?)
        })
    }
}

/// What all fission is divided by: 1 at first, and then the product of the starts' k.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_get_fission_divisor(
    y: *const kershaw_system,
    k: *mut f64,
) -> i32 {
    unsafe {
        read("kershaw_system_get_fission_divisor", y, |system| {
            store("k", k, system.media().divisor)
        })
    }
}

/// Replaces that divisor by `k` > 0. 1 undoes the division, and dividing it by 1 + r multiplies all
/// fission by 1 + r. Errors: _RANGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_set_fission_divisor(y: *mut kershaw_system, k: f64) -> i32 {
    unsafe {
        change("kershaw_system_set_fission_divisor", y, |system| system.set_fission_divisor(k))
    }
}

/// The number of `families` of precursors, and the `k` modes that each has in a cell. The first is
/// the most that any material has, or that any cell still holds precursors of.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_get_precursor_shape(
    y: *const kershaw_system,
    families: *mut i32,
    k: *mut i32,
) -> i32 {
    unsafe {
        read("kershaw_system_get_precursor_shape", y, |system| {
            check_pointer("k", k)?;
            store("families", families, system.families() as i32)?;
            store("k", k, system.first().shape().modes as i32)
        })
    }
}

fn extent(system: &System, layout: Layout) -> Extent {
    Extent::new(system.first().shape().points(layout), system.families())
}

/// The precursors' densities, [point][family], as cell means (KERSHAW_LAYOUT_CELLS) or at the nodes
/// (_NODES). The nodes hold all that the system knows of them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_get_precursors(
    y: *const kershaw_system,
    layout: i32,
    out: *mut f64,
    len: i64,
) -> i32 {
    unsafe {
        read("kershaw_system_get_precursors", y, |system| {
            let layout = output_layout(layout)?;
            system.write_precursors(layout, output("out", out, len, extent(system, layout))?);
            Ok(())
        })
    }
}

/// Sets them, [point][family], in any KERSHAW_LAYOUT_. They stay in their cells and decay as those
/// cells' materials say; a step is refused (_VALUE) while a cell holds a family that its material
/// lacks. Errors: _VALUE if a value is not finite, or with Kershaw's closure if a mean is negative.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_set_precursors(
    y: *mut kershaw_system,
    layout: i32,
    values: *const f64,
    len: i64,
) -> i32 {
    unsafe {
        change("kershaw_system_set_precursors", y, |system| {
            let layout = LAYOUTS.parse("layout", layout)?;
            system.set_precursors(layout, input("values", values, len, extent(system, layout))?)
        })
    }
}
