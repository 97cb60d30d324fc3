//! What columns are made of, and what lights them.

use super::arguments::{count, slice, slice_mut};
use super::columns::kershaw_columns;
use super::guard::{call, change};
use crate::columns::{BatchShape, ColumnInputs, integrate_planck};
use crate::error::{Result, ensure};

/// Calls a setter, which puts the results out of date unless it fails.
unsafe fn set(
    function: &str,
    c: *mut kershaw_columns,
    setter: impl FnOnce(&mut ColumnInputs, BatchShape) -> Result<()>,
) -> i32 {
    unsafe {
        change(function, c, |columns| {
            let shape = columns.shape();
            columns.set(|inputs| setter(inputs, shape))
        })
    }
}

/// An array with `width` values for each column, or for one.
pub(super) unsafe fn by_column<'a>(
    name: &str,
    values: *const f64,
    len: i64,
    shape: BatchShape,
    width: usize,
) -> Result<&'a [f64]> {
    let (columns, all) = (shape.columns, shape.columns.saturating_mul(width));
    ensure!(
        usize::try_from(len).is_ok_and(|len| len == all || len == width),
        Length,
        "the length of {name} is {len}; it must be {all} ({columns} columns x {width} values), or \
         {width} for one column that stands for all"
    );
    unsafe { slice(name, values, count(name, len)?) }
}

/// Sets each layer's optical `depth` and single-scattering `albedo`, both [column][layer]. A depth
/// may be 0, and at most 1e60, or 1e12 if the albedo is 1. Errors: _VALUE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_columns_set_layers(
    c: *mut kershaw_columns,
    depth: *const f64,
    depth_len: i64,
    albedo: *const f64,
    albedo_len: i64,
) -> i32 {
    unsafe {
        set("kershaw_columns_set_layers", c, |inputs, shape| {
            inputs.set_layers(
                by_column("depth", depth, depth_len, shape, shape.layers)?,
                by_column("albedo", albedo, albedo_len, shape, shape.layers)?,
            )
        })
    }
}

/// Sets the phase functions by their Legendre moments f_0 = 1, f_1, ..., as [column][layer][term],
/// without a factor 2l+1 and without delta-M scaling. Any number of `terms` >= 1 will do, and
/// missing ones are 0. Fluxes use one more than there are streams, and radiances use all. Errors:
/// _RANGE, _VALUE, and _UNREALIZABLE if some |f_l| > 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_columns_set_phase_series(
    c: *mut kershaw_columns,
    terms: i32,
    legendre: *const f64,
    len: i64,
) -> i32 {
    unsafe {
        set("kershaw_columns_set_phase_series", c, |inputs, shape| {
            ensure!(terms >= 1, Range, "terms is {terms}; it must be at least 1");
            let (terms, width) = (terms as usize, shape.layers.saturating_mul(terms as usize));
            inputs.set_phase_series(terms, by_column("legendre", legendre, len, shape, width)?)
        })
    }
}

/// Sets Henyey-Greenstein phase functions, f_l = g^l, with `g` in [-1,1] as [column][layer]. The
/// default is 0, which is isotropic. Errors: _VALUE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_columns_set_henyey_greenstein(
    c: *mut kershaw_columns,
    g: *const f64,
    len: i64,
) -> i32 {
    unsafe {
        set("kershaw_columns_set_henyey_greenstein", c, |inputs, shape| {
            inputs.set_henyey_greenstein(by_column("g", g, len, shape, shape.layers)?)
        })
    }
}

/// Sets each column's sun: the `cosine` of its zenith angle, and its `flux`, measured across the
/// beam. A flux of 0 means no sun, and only then may the cosine be 0 or negative. Errors: _VALUE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_columns_set_beam(
    c: *mut kershaw_columns,
    cosine: *const f64,
    cosine_len: i64,
    flux: *const f64,
    flux_len: i64,
) -> i32 {
    unsafe {
        set("kershaw_columns_set_beam", c, |inputs, shape| {
            inputs.set_beam(
                by_column("cosine", cosine, cosine_len, shape, 1)?,
                by_column("flux", flux, flux_len, shape, 1)?,
            )
        })
    }
}

/// Sets the isotropic `radiance`, per steradian, that falls on the top of each column. It brings
/// pi times that flux. Errors: _VALUE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_columns_set_diffuse_light(
    c: *mut kershaw_columns,
    radiance: *const f64,
    len: i64,
) -> i32 {
    unsafe {
        set("kershaw_columns_set_diffuse_light", c, |inputs, shape| {
            inputs.set_diffuse_light(by_column("radiance", radiance, len, shape, 1)?)
        })
    }
}

/// Sets Planck's radiance, per steradian, as [column][level]. It is linear in optical depth between
/// the levels, and a layer emits 1 - albedo of it. Errors: _VALUE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_columns_set_emission(
    c: *mut kershaw_columns,
    planck: *const f64,
    len: i64,
) -> i32 {
    unsafe {
        set("kershaw_columns_set_emission", c, |inputs, shape| {
            inputs.set_emission(by_column("planck", planck, len, shape, shape.levels())?)
        })
    }
}

/// Sets each column's Lambertian ground: its `albedo`, and Planck's radiance at its temperature, of
/// which it emits 1 - albedo. Errors: _VALUE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_columns_set_ground(
    c: *mut kershaw_columns,
    albedo: *const f64,
    albedo_len: i64,
    planck: *const f64,
    planck_len: i64,
) -> i32 {
    unsafe {
        set("kershaw_columns_set_ground", c, |inputs, shape| {
            inputs.set_ground(
                by_column("albedo", albedo, albedo_len, shape, 1)?,
                by_column("planck", planck, planck_len, shape, 1)?,
            )
        })
    }
}

/// Makes the sun pseudo-spherical: its beam reaches each level through spherical shells, while the
/// diffuse light still sees flat layers. `heights` is [column][level], from the top down, above a
/// sphere of this `radius` and in its unit. An infinite radius, the default, makes the beam flat
/// too. Errors: _VALUE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_columns_set_heights(
    c: *mut kershaw_columns,
    heights: *const f64,
    len: i64,
    radius: f64,
) -> i32 {
    unsafe {
        set("kershaw_columns_set_heights", c, |inputs, shape| {
            inputs.set_heights(by_column("heights", heights, len, shape, shape.levels())?, radius)
        })
    }
}

/// Integrates Planck's function from the wavenumber `low` to `high`, in 1 / cm, at each of the
/// `temperatures`, in kelvin. `out` gets as many radiances, in W / (m^2 sr), and may be the same
/// array. `high` may be infinite. Errors: _VALUE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_integrate_planck(
    low: f64,
    high: f64,
    temperatures: *const f64,
    len: i64,
    out: *mut f64,
    out_len: i64,
) -> i32 {
    call("kershaw_integrate_planck", || unsafe {
        let points = count("the length of temperatures", len)?;
        ensure!(out_len == len, Length, "the length of out is {out_len}; it must be {len}");
        let temperatures = crate::error::try_copy(slice("temperatures", temperatures, points)?)?;
        integrate_planck(low, high, &temperatures, slice_mut("out", out, points)?)
    })
}
