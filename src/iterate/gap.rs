//! How close to the fundamental mode's k the next one may lie.
//!
//! Two cores with a deep valley of flux between them have a mode each. Their gap in k is at least
//! about the square of the valley's share of the lower peak. A group counts as far as it leads to
//! fission: photons may fill the valley and yet couple nothing.

use crate::error::{Result, try_filled};
use crate::linear::LinearSolver;
use crate::materials::Coupling;

/// The passes' own estimate sees a gap that is larger than about the square of this.
const SHALLOW: f64 = 0.2;

/// For the `solver`'s latest solutions, on cells of these `widths`, as a share of that gap; 1
/// without such a valley.
pub fn least_gap(coupling: Coupling, solver: &LinearSolver, widths: &[f64]) -> Result<f64> {
    let (media, LinearSolver { regions, fluxes, .. }) = (coupling.media, solver);
    let mut filled = try_filled(media.materials.len(), 0.0)?;
    regions.materials().zip(widths).for_each(|(material, width)| filled[material] += width);
    let mut totals = try_filled(regions.cells, 0.0)?;
    for (flux, chance) in fluxes.of_groups.iter().zip(media.chances_of_fission(&filled)?) {
        let means = flux.iter().step_by(regions.modes);
        totals.iter_mut().zip(means).for_each(|(total, mean)| *total += chance * mean.abs());
    }
    let mut in_fuel = try_filled(regions.cells, 0.0)?;
    for (cell, material) in regions.materials().enumerate() {
        in_fuel[cell] =
            if media.materials[material].fission.is_empty() { 0.0 } else { totals[cell] };
    }
    let mut ahead = try_filled(regions.cells + 1, 0.0_f64)?;
    (0..regions.cells).rev().for_each(|cell| ahead[cell] = ahead[cell + 1].max(in_fuel[cell]));
    let (mut behind, mut valley) = (0.0_f64, SHALLOW);
    for (cell, total) in totals.iter().enumerate() {
        behind = behind.max(in_fuel[cell]);
        let lower_peak = behind.min(ahead[cell]);
        if *total < valley * lower_peak {
            valley = total / lower_peak;
        }
    }
    Ok((valley / SHALLOW).powi(2))
}
