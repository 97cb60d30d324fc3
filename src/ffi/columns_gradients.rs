//! The gradients of columns' fluxes and radiances.

use std::ops::Range;

use super::arguments::{Raw, store};
use super::columns::kershaw_columns;
use super::columns_solving::{one_level, views_of};
use super::family::{Family, family};
use super::guard::{change, read};
use super::{columns_inputs, columns_solving};
use crate::columns::{Columns, Parameter, Phase};
use crate::error::Result;

/// By each layer's optical depth: [column][layer].
pub const KERSHAW_GRADIENT_DEPTH: i32 = 0;
/// By each layer's single-scattering albedo: [column][layer].
pub const KERSHAW_GRADIENT_ALBEDO: i32 = 1;
/// By the phase function as it was set: [column][layer][term] for a series, with 0 for f_0, which
/// is always 1; or [column][layer] for Henyey and Greenstein's g.
pub const KERSHAW_GRADIENT_PHASE: i32 = 2;
/// By Planck's radiance at each level: [column][level].
pub const KERSHAW_GRADIENT_EMISSION: i32 = 3;
/// By the ground's albedo, which also changes what it emits: [column].
pub const KERSHAW_GRADIENT_GROUND_ALBEDO: i32 = 4;
/// By Planck's radiance at the ground's temperature: [column].
pub const KERSHAW_GRADIENT_GROUND_PLANCK: i32 = 5;
/// By the beam's flux: [column]. It holds at a flux of 0 too, and is 0 if the sun has set, as it
/// has until you give its cosine.
pub const KERSHAW_GRADIENT_BEAM_FLUX: i32 = 6;
/// By the isotropic radiance that falls on the top: [column].
pub const KERSHAW_GRADIENT_DIFFUSE_LIGHT: i32 = 7;

const GRADIENTS: Family<Parameter> = family! {
    KERSHAW_GRADIENT_DEPTH => Parameter::Depth,
    KERSHAW_GRADIENT_ALBEDO => Parameter::Albedo,
    KERSHAW_GRADIENT_PHASE => Parameter::Phase,
    KERSHAW_GRADIENT_EMISSION => Parameter::Emission,
    KERSHAW_GRADIENT_GROUND_ALBEDO => Parameter::GroundAlbedo,
    KERSHAW_GRADIENT_GROUND_PLANCK => Parameter::GroundPlanck,
    KERSHAW_GRADIENT_BEAM_FLUX => Parameter::BeamFlux,
    KERSHAW_GRADIENT_DIFFUSE_LIGHT => Parameter::DiffuseLight,
};

/// Finds each column's gradient of the sum of the `weights` times its fluxes, by one adjoint solve.
/// The weights are [column][level][direct, diffuse downward, upward], or those of one column for
/// all. If the columns are not solved yet, it also does what kershaw_columns_solve does, with
/// the same bits. Errors: those of that call, and _VALUE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_columns_differentiate_fluxes(
    c: *mut kershaw_columns,
    weights: *const f64,
    len: i64,
) -> i32 {
    unsafe {
        change("kershaw_columns_differentiate_fluxes", c, |columns| {
            let (shape, width) = (columns.shape(), 3 * columns.shape().levels());
            let weights = columns_inputs::by_column("weights", weights, len, shape, width)?;
            columns.differentiate(None, weights)
        })
    }
}

unsafe fn differentiate_radiances(
    columns: &mut Columns,
    levels: Range<usize>,
    cosines: Raw<*const f64>,
    azimuths: Raw<*const f64>,
    weights: Raw<*const f64>,
) -> Result<()> {
    unsafe {
        let (views, shape) = (views_of(levels, cosines, azimuths)?, columns.shape());
        let weights =
            columns_inputs::by_column("weights", weights.0, weights.1, shape, views.len())?;
        columns.differentiate(Some(&views), weights)
    }
}

/// As kershaw_columns_differentiate_fluxes, for the radiances that kershaw_columns_get_radiances
/// gives. The `weights` are [column][cosine][azimuth], or those of one column for all. It needs
/// no solve before it, and leaves none. Errors: those of both calls; the limit on g also holds
/// under a sun whose flux is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_columns_differentiate_radiances(
    c: *mut kershaw_columns,
    level: i64,
    cosines: *const f64,
    cosines_len: i64,
    azimuths: *const f64,
    azimuths_len: i64,
    weights: *const f64,
    len: i64,
) -> i32 {
    unsafe {
        change("kershaw_columns_differentiate_radiances", c, |columns| {
            let (cosines, azimuths) = (Raw(cosines, cosines_len), Raw(azimuths, azimuths_len));
            let levels = one_level(columns, level)?;
            differentiate_radiances(columns, levels, cosines, azimuths, Raw(weights, len))
        })
    }
}

/// As kershaw_columns_differentiate_radiances, for a sum over all levels: the `weights` are
/// [column][level][cosine][azimuth].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_columns_differentiate_radiance_profiles(
    c: *mut kershaw_columns,
    cosines: *const f64,
    cosines_len: i64,
    azimuths: *const f64,
    azimuths_len: i64,
    weights: *const f64,
    len: i64,
) -> i32 {
    unsafe {
        change("kershaw_columns_differentiate_radiance_profiles", c, |columns| {
            let (cosines, azimuths) = (Raw(cosines, cosines_len), Raw(azimuths, azimuths_len));
            let levels = 0..columns.shape().levels();
            differentiate_radiances(columns, levels, cosines, azimuths, Raw(weights, len))
        })
    }
}

/// One part of the gradient that was found last, with all other inputs held fixed. Each column has
/// its own, even of an input that all share. Copies keep the gradient. After a setter, and in a
/// batch that was loaded from a checkpoint, there is none, and this returns _UNSUPPORTED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_columns_get_gradient(
    c: *const kershaw_columns,
    which: i32,
    out: *mut f64,
    len: i64,
) -> i32 {
    unsafe {
        read("kershaw_columns_get_gradient", c, |columns| {
            let parameter = GRADIENTS.parse("which", which)?;
            let width = parameter.place(columns.inputs()).len();
            columns.write_gradient(parameter, columns_solving::by_column(columns, out, len, width)?)
        })
    }
}

/// The `number` of terms of the phase series, or 0 if the phase functions are Henyey-Greenstein's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_columns_get_phase_terms(
    c: *const kershaw_columns,
    number: *mut i32,
) -> i32 {
    unsafe {
        read("kershaw_columns_get_phase_terms", c, |columns| match columns.inputs().phase {
            Phase::Series { terms } => store("number", number, terms as i32),
            Phase::HenyeyGreenstein => store("number", number, 0),
        })
    }
}
