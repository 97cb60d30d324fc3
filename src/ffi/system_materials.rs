//! The cross sections of a system's materials.

use super::arguments::{Extent, Raw, count, input, slice};
use super::guard::change;
use super::handles::kershaw_system;
use crate::error::{Result, ensure};
use crate::system::{MaterialChange, System};

unsafe fn by_group<'a>(
    system: &System,
    name: &str,
    Raw(at, len): Raw<*const f64>,
) -> Result<&'a [f64]> {
    let groups = system.groups.len();
    ensure!(
        len == groups as i64,
        Length,
        "the length of {name} is {len}; it must be {groups}, one value a group"
    );
    unsafe { slice(name, at, groups) }
}

unsafe fn set_material(
    system: &mut System,
    when: MaterialChange,
    total: Raw<*const f64>,
    scatter: Raw<*const f64>,
) -> Result<()> {
    let (total, groups) = (unsafe { by_group(system, "total", total) }?, system.groups.len());
    let len = count("the length of scatter", scatter.1)?;
    ensure!(
        len.is_multiple_of(groups * groups),
        Length,
        "the length of scatter is {len}; it must be a multiple of {groups} x {groups} groups, one \
         matrix for each Legendre order"
    );
    system.set_material(when, total, unsafe { slice("scatter", scatter.0, len) }?)
}

unsafe fn set_fission(
    system: &mut System,
    when: MaterialChange,
    nu_sigma_f: Raw<*const f64>,
    chi: Raw<*const f64>,
) -> Result<()> {
    let nu_sigma_f = unsafe { by_group(system, "nu_sigma_f", nu_sigma_f) }?;
    system.set_fission(when, nu_sigma_f, unsafe { by_group(system, "chi", chi) }?)
}

unsafe fn set_fission_matrix(
    system: &mut System,
    when: MaterialChange,
    matrix: Raw<*const f64>,
) -> Result<()> {
    let extent = Extent::new(system.groups.len(), system.groups.len());
    system.set_fission_matrix(when, unsafe { input("nu_sigma_f", matrix.0, matrix.1, extent) }?)
}

/// Sets the cross sections of a `material`, counted from 0, per length and between any two steps.
/// `total` has one value a group, none negative. `scatter` is [order][from][to]: the Legendre
/// moments of the transfers, without the factor 2l+1. Its length gives the number of orders, which
/// may be 0; those beyond the model's unknowns in a point are left out. Transfers may be negative,
/// or add up to more than the total, as with (n,2n). Errors: _RANGE; _VALUE, also for a moment
/// that exceeds the one of order 0, as no kernel's does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_set_material(
    y: *mut kershaw_system,
    material: i32,
    total: *const f64,
    total_len: i64,
    scatter: *const f64,
    scatter_len: i64,
) -> i32 {
    let when = MaterialChange { material, by: None };
    unsafe {
        change("kershaw_system_set_material", y, |system| {
            set_material(system, when, Raw(total, total_len), Raw(scatter, scatter_len))
        })
    }
}

/// Sets the fission of a `material`: `nu_sigma_f` per length and the spectrum `chi`, each with one
/// value a group, none negative. `chi` must sum to 1 within 0.01, and is used as given. If
/// `nu_sigma_f` is all zero there is none, as at first. Errors: _RANGE, _VALUE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_set_fission(
    y: *mut kershaw_system,
    material: i32,
    nu_sigma_f: *const f64,
    nu_sigma_f_len: i64,
    chi: *const f64,
    chi_len: i64,
) -> i32 {
    let when = MaterialChange { material, by: None };
    unsafe {
        change("kershaw_system_set_fission", y, |system| {
            set_fission(system, when, Raw(nu_sigma_f, nu_sigma_f_len), Raw(chi, chi_len))
        })
    }
}

/// Sets the fission of a `material` whose spectrum depends on the group that causes it.
/// `nu_sigma_f` is [from][to], per length and none negative; for one spectrum it would be
/// nu_sigma_f[from] chi[to]. This call and kershaw_system_set_fission each replace what the other
/// has set. Errors: _RANGE, _VALUE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_set_fission_matrix(
    y: *mut kershaw_system,
    material: i32,
    nu_sigma_f: *const f64,
    len: i64,
) -> i32 {
    let when = MaterialChange { material, by: None };
    unsafe {
        change("kershaw_system_set_fission_matrix", y, |system| {
            set_fission_matrix(system, when, Raw(nu_sigma_f, len))
        })
    }
}

/// As kershaw_system_set_material, but the cross sections go linearly from their present values to
/// these, which they reach at the time `t` and then keep. Every stage sees those of its own time,
/// so steps keep their order, and all but kershaw_system_step_by end a step at `t`. Setting the
/// material, or another ramp, ends this one. Errors: also _TIME unless `t` is in the future, and
/// _VALUE if the material has not been set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_ramp_material(
    y: *mut kershaw_system,
    material: i32,
    t: f64,
    total: *const f64,
    total_len: i64,
    scatter: *const f64,
    scatter_len: i64,
) -> i32 {
    let when = MaterialChange { material, by: Some(t) };
    unsafe {
        change("kershaw_system_ramp_material", y, |system| {
            set_material(system, when, Raw(total, total_len), Raw(scatter, scatter_len))
        })
    }
}

/// As kershaw_system_set_fission, but reached at `t` as in kershaw_system_ramp_material.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_ramp_fission(
    y: *mut kershaw_system,
    material: i32,
    t: f64,
    nu_sigma_f: *const f64,
    nu_sigma_f_len: i64,
    chi: *const f64,
    chi_len: i64,
) -> i32 {
    let when = MaterialChange { material, by: Some(t) };
    unsafe {
        change("kershaw_system_ramp_fission", y, |system| {
            set_fission(system, when, Raw(nu_sigma_f, nu_sigma_f_len), Raw(chi, chi_len))
        })
    }
}

/// As kershaw_system_set_fission_matrix, but reached at `t` as in kershaw_system_ramp_material.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_ramp_fission_matrix(
    y: *mut kershaw_system,
    material: i32,
    t: f64,
    nu_sigma_f: *const f64,
    len: i64,
) -> i32 {
    let when = MaterialChange { material, by: Some(t) };
    unsafe {
        change("kershaw_system_ramp_fission_matrix", y, |system| {
            set_fission_matrix(system, when, Raw(nu_sigma_f, len))
        })
    }
}

/// Makes a part of a `material`'s fission delayed. `decay` has each family's decay constant, per
/// time and positive; an empty one removes the families. `beta` is [family][from]: its share of
/// nu_sigma_f in each group, none negative and together at most 1. `chi` is [family][to]: its
/// spectrum, which must sum to 1 within 0.01. nu_sigma_f stays the total, and the fission's own
/// spectrum is then the prompt one. Steady and criticality solves use the total spectrum, and leave
/// the precursors in equilibrium; this call leaves them as they are, at first 0. Errors: _RANGE,
/// _VALUE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_set_delayed(
    y: *mut kershaw_system,
    material: i32,
    decay: *const f64,
    decay_len: i64,
    beta: *const f64,
    beta_len: i64,
    chi: *const f64,
    chi_len: i64,
) -> i32 {
    unsafe {
        change("kershaw_system_set_delayed", y, |system| {
            let families = count("the length of decay", decay_len)?;
            let extent = Extent::new(families, system.groups.len());
            let (beta, chi) =
                (input("beta", beta, beta_len, extent)?, input("chi", chi, chi_len, extent)?);
            system.set_delayed(material, slice("decay", decay, families)?, beta, chi)
        })
    }
}
