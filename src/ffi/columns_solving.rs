//! Solving columns, and reading their light.

use std::ops::Range;

use super::arguments::{Raw, count, slice, slice_mut};
use super::columns::kershaw_columns;
use super::guard::{change, read};
use crate::columns::{Columns, Output, Views};
use crate::error::{COUNTING, Index, Result, ensure};

/// Finds every column's fluxes, mean intensities and heating. There is no error in depth. A
/// column's bits depend neither on the other columns nor on the threads. The results can be read
/// until a setter is called; after that, reading returns _UNSUPPORTED. Errors: _CANCELLED, and
/// _BREAKDOWN, which names the column, if its light overflows or a peaked phase series is cut off
/// so early that it amplifies light.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_columns_solve(c: *mut kershaw_columns) -> i32 {
    unsafe { change("kershaw_columns_solve", c, Columns::solve) }
}

/// An array with `width` values for each column.
pub(super) unsafe fn by_column<'a>(
    columns: &Columns,
    out: *mut f64,
    len: i64,
    width: usize,
) -> Result<&'a mut [f64]> {
    let (columns, all) = (columns.shape().columns, columns.shape().columns.saturating_mul(width));
    ensure!(
        usize::try_from(len) == Ok(all),
        Length,
        "the length of out is {len}; it must be {all} ({columns} columns x {width} values)"
    );
    unsafe { slice_mut("out", out, count("the length of out", len)?) }
}

unsafe fn get(
    function: &str,
    c: *const kershaw_columns,
    output: Output,
    out: *mut f64,
    len: i64,
) -> i32 {
    unsafe {
        read(function, c, |columns| {
            let width = output.place(columns.shape().layers).len();
            columns.write(output, by_column(columns, out, len, width)?)
        })
    }
}

/// The fluxes through a horizontal face, as [column][level][direct, diffuse downward, upward]. The
/// direct flux is that of light which has not been scattered at all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_columns_get_fluxes(
    c: *const kershaw_columns,
    out: *mut f64,
    len: i64,
) -> i32 {
    unsafe { get("kershaw_columns_get_fluxes", c, Output::Fluxes, out, len) }
}

/// The mean of the radiance over all directions, the beam included, per steradian, as
/// [column][level]. The actinic flux is 4 pi times it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_columns_get_mean_intensities(
    c: *const kershaw_columns,
    out: *mut f64,
    len: i64,
) -> i32 {
    unsafe { get("kershaw_columns_get_mean_intensities", c, Output::MeanIntensities, out, len) }
}

/// What each layer absorbs less what it emits, in the unit of the fluxes, as [column][layer]. It
/// keeps its digits in thin layers. Under a flat sun it is the drop in the net downward flux.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_columns_get_heating(
    c: *const kershaw_columns,
    out: *mut f64,
    len: i64,
) -> i32 {
    unsafe { get("kershaw_columns_get_heating", c, Output::Heating, out, len) }
}

pub(super) unsafe fn views_of<'a>(
    levels: Range<usize>,
    cosines: Raw<*const f64>,
    azimuths: Raw<*const f64>,
) -> Result<Views<'a>> {
    unsafe {
        let cosines = slice("cosines", cosines.0, count("the length of cosines", cosines.1)?)?;
        let azimuths = slice("azimuths", azimuths.0, count("the length of azimuths", azimuths.1)?)?;
        Ok(Views { levels, cosines, azimuths })
    }
}

pub(super) fn one_level(columns: &Columns, level: i64) -> Result<Range<usize>> {
    let layers = columns.shape().layers;
    ensure!(
        (0..=layers as i64).contains(&level),
        Range,
        "there is no {} {COUNTING}; the ground is {}",
        Index::Level.at(level),
        Index::Level.at(layers)
    );
    Ok(level as usize..level as usize + 1)
}

unsafe fn write_radiances(
    columns: &Columns,
    levels: Range<usize>,
    cosines: Raw<*const f64>,
    azimuths: Raw<*const f64>,
    out: Raw<*mut f64>,
) -> Result<()> {
    unsafe {
        let views = views_of(levels, cosines, azimuths)?;
        columns.write_radiances(&views, by_column(columns, out.0, out.1, views.len())?)
    }
}

/// The diffuse radiances at one `level`, per steradian, as [column][cosine][azimuth]. The `cosines`
/// are in [-1,1] and not 0. The `azimuths` are in radians from the beam's direction of travel, so
/// the sun's own cosine and the azimuth 0 look into the sun. Each call solves every Fourier order
/// anew, on the batch's threads and under its monitor, so ask for all directions at once. Errors:
/// those of kershaw_columns_solve, _RANGE, and _VALUE, also if |g| > 0.9999 under a sun.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_columns_get_radiances(
    c: *const kershaw_columns,
    level: i64,
    cosines: *const f64,
    cosines_len: i64,
    azimuths: *const f64,
    azimuths_len: i64,
    out: *mut f64,
    len: i64,
) -> i32 {
    unsafe {
        read("kershaw_columns_get_radiances", c, |columns| {
            let (cosines, azimuths) = (Raw(cosines, cosines_len), Raw(azimuths, azimuths_len));
            let levels = one_level(columns, level)?;
            write_radiances(columns, levels, cosines, azimuths, Raw(out, len))
        })
    }
}

/// As kershaw_columns_get_radiances, and in little more time, at all levels:
/// [column][level][cosine][azimuth].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_columns_get_radiance_profiles(
    c: *const kershaw_columns,
    cosines: *const f64,
    cosines_len: i64,
    azimuths: *const f64,
    azimuths_len: i64,
    out: *mut f64,
    len: i64,
) -> i32 {
    unsafe {
        read("kershaw_columns_get_radiance_profiles", c, |columns| {
            let (cosines, azimuths) = (Raw(cosines, cosines_len), Raw(azimuths, azimuths_len));
            write_radiances(columns, 0..columns.shape().levels(), cosines, azimuths, Raw(out, len))
        })
    }
}
