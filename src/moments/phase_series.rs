//! Legendre series of phase functions from tables: of any length, truncated and rounded.

use super::model::{closed, is_realizable};
use super::phase::{TABLE_ERROR, UNCOUNTED, admit_phase_moments, check_normalized};
use super::{Basis, ROOM, TOLERANCE};
use crate::error::{Result, ensure, try_copy, try_vec};

/// The first `kept` of each point's `terms` moments, with f_0 = 1 and none beyond 1 in magnitude,
/// and how many points were adjusted. The series itself may be negative somewhere.
pub fn admit_phase_series(
    legendre: &[f64],
    terms: usize,
    kept: usize,
    place: &dyn Fn(usize) -> String,
) -> Result<(Vec<f64>, u64)> {
    let (mut admitted, mut adjusted) = (try_vec(legendre.len() / terms * kept)?, 0);
    for (point, f) in legendre.chunks_exact(terms).enumerate() {
        check_normalized(f, &|| place(point))?;
        for (l, moment) in f.iter().enumerate() {
            ensure!(
                moment.abs() <= f[0] + TABLE_ERROR,
                Unrealizable,
                "{}: f_{l} is {moment:?}; it must be in [-1,1]. Give f_l, the mean of P_l, without \
                 a factor 2l+1",
                place(point)
            );
        }
        let clamped = f[..kept].iter().any(|moment| moment.abs() > f[0]);
        adjusted += u64::from(clamped || (f[0] - 1.0).abs() > UNCOUNTED);
        admitted.extend(f[..kept].iter().map(|moment| (moment / f[0]).clamp(-1.0, 1.0)));
    }
    Ok((admitted, adjusted))
}

/// Makes each point of `terms` moments the `wanted` moments of a non-negative phase function: with
/// zeros if that will do, and otherwise as Kershaw's closure goes on. Also returns how many points
/// had to be adjusted.
pub fn complete_phase_series(
    legendre: &[f64],
    terms: usize,
    wanted: usize,
    place: &dyn Fn(usize) -> String,
) -> Result<(Vec<f64>, u64)> {
    let mut given = try_copy(legendre)?;
    let adjusted = if terms > 1 { admit_phase_moments(&mut given, terms, place)? } else { 0 };
    if terms == wanted {
        return Ok((given, adjusted));
    }
    let mut completed = try_vec(given.len() / terms * wanted)?;
    for f in given.chunks_exact(terms) {
        let mut c = [0.0; ROOM];
        c[..terms].copy_from_slice(f);
        Basis::Legendre.decode(&mut c[..wanted]);
        completed.extend_from_slice(f);
        if is_realizable(&c[..wanted], TOLERANCE) {
            completed.extend(std::iter::repeat_n(0.0, wanted - terms));
            continue;
        }
        (terms..wanted).for_each(|count| c = closed(&c[..count]));
        Basis::Legendre.encode(&mut c[..wanted]);
        completed.extend_from_slice(&c[terms..wanted]);
    }
    // Extending a series from the boundary of the realizable set gathers rounding errors.
    admit_phase_moments(&mut completed, wanted, place)?;
    Ok((completed, adjusted))
}
