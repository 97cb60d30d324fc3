//! A system's fluxes, rates and balance.

use super::arguments::{Extent, input, output, store};
use super::constants::TALLIES;
use super::guard::{change, read};
use super::handles::kershaw_system;
use crate::error::try_copy;

/// The scalar flux, [group][cell]: each group's speed times its mean density in each cell.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_get_fluxes(
    y: *const kershaw_system,
    out: *mut f64,
    len: i64,
) -> i32 {
    unsafe {
        read("kershaw_system_get_fluxes", y, |system| {
            let extent = Extent::new(system.groups.len(), system.first().shape().cells);
            system.write_fluxes(output("out", out, len, extent)?);
            Ok(())
        })
    }
}

/// The particles that fission makes now, one value a cell, in density times length per time. After
/// a criticality solve they sum to 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_get_production(
    y: *const kershaw_system,
    out: *mut f64,
    len: i64,
) -> i32 {
    unsafe {
        read("kershaw_system_get_production", y, |system| {
            let extent = Extent::new(system.first().shape().cells, 1);
            system.write_production(output("out", out, len, extent)?)
        })
    }
}

/// The rate of a reaction of the host's own, one value a cell: the integral over the cell of
/// `response` times the scalar flux, summed over the groups. `response` is [material][group], and
/// may be any finite cross section or weight. Errors: _VALUE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_get_cell_reactions(
    y: *const kershaw_system,
    response: *const f64,
    response_len: i64,
    out: *mut f64,
    out_len: i64,
) -> i32 {
    unsafe {
        read("kershaw_system_get_cell_reactions", y, |system| {
            let extent = Extent::new(system.media().materials.len(), system.groups.len());
            let response = try_copy(input("response", response, response_len, extent)?)?;
            let cells = Extent::new(system.first().shape().cells, 1);
            system.write_cell_reactions(&response, output("out", out, out_len, cells)?)
        })
    }
}

/// As kershaw_system_get_cell_reactions, but [material][group]: summed over each material's cells,
/// and not over the groups. A `response` of 1 gives each material's spectrum. `out` may be
/// `response` itself. Errors: _VALUE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_get_material_reactions(
    y: *const kershaw_system,
    response: *const f64,
    response_len: i64,
    out: *mut f64,
    out_len: i64,
) -> i32 {
    unsafe {
        read("kershaw_system_get_material_reactions", y, |system| {
            let extent = Extent::new(system.media().materials.len(), system.groups.len());
            let response = try_copy(input("response", response, response_len, extent)?)?;
            system.write_material_reactions(&response, output("out", out, out_len, extent)?)
        })
    }
}

/// How fast the KERSHAW_TALLY_ `which` grows now, one value a group, in density times length per
/// time. It may be SOURCE, ABSORBED, INFLOW_LEFT, INFLOW_RIGHT, TRANSFERRED_IN, TRANSFERRED_OUT or
/// FISSION. After a steady solve these balance in each group; after a criticality solve they do
/// without SOURCE and with FISSION divided by k. Callbacks count with their last values. Errors:
/// _CONSTANT, and _VALUE if a material in use has not been set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_get_rates(
    y: *const kershaw_system,
    which: i32,
    out: *mut f64,
    len: i64,
) -> i32 {
    unsafe {
        read("kershaw_system_get_rates", y, |system| {
            let out = output("out", out, len, Extent::new(system.groups.len(), 1))?;
            system.write_rates(TALLIES.parse("which", which)?, out)
        })
    }
}

/// The sum of kershaw_get_tally over the groups. TRANSFERRED_IN and TRANSFERRED_OUT then cancel,
/// unless scattering multiplies particles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_get_tally(
    y: *const kershaw_system,
    which: i32,
    value: *mut f64,
) -> i32 {
    unsafe {
        read("kershaw_system_get_tally", y, |system| {
            store("value", value, system.tally(TALLIES.parse("which", which)?))
        })
    }
}

/// The passes over the groups in solves and implicit steps since the last reset. A pass solves each
/// group at most once. For steps and the other counts, ask any group.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_get_passes(
    y: *const kershaw_system,
    passes: *mut i64,
) -> i32 {
    unsafe {
        read("kershaw_system_get_passes", y, |system| {
            store("passes", passes, system.passes.min(i64::MAX as u64) as i64)
        })
    }
}

/// As kershaw_reset_tallies, for all groups and for the count of passes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_reset_tallies(y: *mut kershaw_system) -> i32 {
    unsafe {
        change("kershaw_system_reset_tallies", y, |system| {
            system.reset_tallies();
            Ok(())
        })
    }
}
