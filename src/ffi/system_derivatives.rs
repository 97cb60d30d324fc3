//! A system's adjoint solutions, and the derivatives that they give.

use super::arguments::{Extent, check_pointer, input, output, store};
use super::guard::{change, read};
use super::handles::kershaw_system;
use crate::error::ensure;

/// Finds `k`, its adjoint mode and all its derivatives, for about the cost of two criticality
/// solves to this `tolerance`. The groups' solutions stay as they are. The calls that follow read
/// the results. Copies keep them; after a change of the problem, and in a system that was loaded
/// from a checkpoint, there are none (_UNSUPPORTED). Errors: those of
/// kershaw_system_solve_criticality, and _UNSUPPORTED with Kershaw's closure.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_differentiate_criticality(
    y: *mut kershaw_system,
    tolerance: f64,
    k: *mut f64,
) -> i32 {
    unsafe {
        change("kershaw_system_differentiate_criticality", y, |system| {
            check_pointer("k", k)?;
            store("k", k, system.differentiate(tolerance, &[])?)
        })
    }
}

/// The same for a detector in the steady state. Its `value` is the integral of `response` times the
/// scalar flux, summed over the groups. `response` is [group][cell], none negative, and is held
/// fixed, as are the sources and inflows. Errors: those of kershaw_system_solve_steady without
/// `error`; _VALUE; _UNSUPPORTED with Kershaw's closure.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_differentiate_response(
    y: *mut kershaw_system,
    response: *const f64,
    len: i64,
    tolerance: f64,
    value: *mut f64,
) -> i32 {
    unsafe {
        change("kershaw_system_differentiate_response", y, |system| {
            check_pointer("value", value)?;
            let extent = Extent::new(system.groups.len(), system.first().shape().cells);
            let response = input("response", response, len, extent)?;
            store("value", value, system.differentiate_response(response, tolerance)?)
        })
    }
}

/// k or the response, as the adjoint solution gives it. The two agree to the tolerance.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_get_adjoint_value(
    y: *const kershaw_system,
    value: *mut f64,
) -> i32 {
    unsafe {
        read("kershaw_system_get_adjoint_value", y, |system| {
            store("value", value, system.adjoint()?.values[1])
        })
    }
}

/// The adjoint flux, [group][cell]: the mean importance of a particle that starts there in any
/// direction. For a response that is what the particle adds to it. For k it is scaled so that the
/// mode's fission neutrons have a mean importance of 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_get_adjoint_fluxes(
    y: *const kershaw_system,
    out: *mut f64,
    len: i64,
) -> i32 {
    unsafe {
        read("kershaw_system_get_adjoint_fluxes", y, |system| {
            let extent = Extent::new(system.groups.len(), system.first().shape().cells);
            output("out", out, len, extent)?.copy_from_slice(&system.adjoint()?.fluxes);
            Ok(())
        })
    }
}

/// The derivatives by a `material`'s `total`, one value a group, and by its `scatter`,
/// [order][from][to], also where that is 0. Each holds all other arguments of
/// kershaw_system_set_material fixed, so a total's is that of an added absorption. `orders` may be
/// up to 2, or up to the most that a material in use was given. Errors: _RANGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_get_material_gradient(
    y: *const kershaw_system,
    material: i32,
    orders: i32,
    total: *mut f64,
    total_len: i64,
    scatter: *mut f64,
    scatter_len: i64,
) -> i32 {
    unsafe {
        read("kershaw_system_get_material_gradient", y, |system| {
            let ((all, material), groups) = (system.sensitivities(material)?, system.groups.len());
            let most = if all.orders == all.unknowns { i32::MAX } else { all.orders as i32 };
            ensure!(
                (0..=most).contains(&orders),
                Range,
                "orders is {orders}; it must be in 0..{most}"
            );
            let scatter = output(
                "scatter",
                scatter,
                scatter_len,
                Extent::new(orders as usize * groups, groups),
            )?;
            all.write_collisions(
                material,
                output("total", total, total_len, Extent::new(groups, 1))?,
                scatter,
            );
            Ok(())
        })
    }
}

/// The derivatives by a `material`'s `nu_sigma_f` and `chi`, one value a group. Each holds all else
/// fixed: the total, the delayed fractions, and the rest of chi, which is not scaled back to a sum
/// of 1. Errors: _RANGE, and _UNSUPPORTED for a material that has a fission matrix or no fission.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_get_fission_gradient(
    y: *const kershaw_system,
    material: i32,
    nu_sigma_f: *mut f64,
    nu_sigma_f_len: i64,
    chi: *mut f64,
    chi_len: i64,
) -> i32 {
    unsafe {
        read("kershaw_system_get_fission_gradient", y, |system| {
            let ((all, material), extent) =
                (system.sensitivities(material)?, Extent::new(system.groups.len(), 1));
            let nu_sigma_f = output("nu_sigma_f", nu_sigma_f, nu_sigma_f_len, extent)?;
            all.write_fission(material, nu_sigma_f, output("chi", chi, chi_len, extent)?)
        })
    }
}

/// The derivatives by the fission matrix, [from][to], of any `material`. Errors: _RANGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_get_fission_matrix_gradient(
    y: *const kershaw_system,
    material: i32,
    out: *mut f64,
    len: i64,
) -> i32 {
    unsafe {
        read("kershaw_system_get_fission_matrix_gradient", y, |system| {
            let ((all, material), groups) = (system.sensitivities(material)?, system.groups.len());
            all.write_fission_matrix(
                material,
                output("out", out, len, Extent::new(groups, groups))?,
            )
        })
    }
}

/// The derivative by the logarithm of each material's density, which multiplies its total, its
/// transfers and its nu_sigma_f.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_get_density_gradient(
    y: *const kershaw_system,
    out: *mut f64,
    len: i64,
) -> i32 {
    unsafe {
        read("kershaw_system_get_density_gradient", y, |system| {
            let out = output("out", out, len, Extent::new(system.media().materials.len(), 1))?;
            system.adjoint()?.sensitivities.write_densities(out)
        })
    }
}

/// What point kinetics needs, weighted with the adjoint mode of k: each family's effective `beta`
/// and `decay` constant, and the `generation_time`, which is the lifetime over k. Where
/// materials differ, `decay` keeps the family's mean life, weighted with beta. Set the groups'
/// speeds before you differentiate. Errors: _UNSUPPORTED after a response.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_system_get_point_kinetics(
    y: *const kershaw_system,
    beta: *mut f64,
    beta_len: i64,
    decay: *mut f64,
    decay_len: i64,
    generation_time: *mut f64,
) -> i32 {
    unsafe {
        read("kershaw_system_get_point_kinetics", y, |system| {
            let (found, extent) = (system.point_kinetics()?, Extent::new(system.families(), 1));
            let (beta, decay) = (
                output("beta", beta, beta_len, extent)?,
                output("decay", decay, decay_len, extent)?,
            );
            store("generation_time", generation_time, found.generation_time)?;
            beta.copy_from_slice(&found.beta);
            decay.copy_from_slice(&found.decay);
            Ok(())
        })
    }
}
