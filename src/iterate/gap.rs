//! How close to the fundamental mode's k the next one may lie.
//!
//! Two cores with a deep valley of flux between them have a mode each. Their gap in k is at least
//! about the square of the valley's share of the lower peak.

use crate::error::{Result, try_filled};
use crate::linear::LinearSolver;
use crate::materials::Coupling;

/// The passes' own estimate sees a gap that is larger than about the square of this.
const SHALLOW: f64 = 0.2;

/// For the `solver`'s latest solutions, as a share of that gap; 1 without such a valley.
pub fn least_gap(Coupling { media, .. }: Coupling, solver: &LinearSolver) -> Result<f64> {
    let LinearSolver { regions, fluxes, .. } = solver;
    let mut totals = try_filled(regions.cells, 0.0)?;
    for flux in &fluxes.of_groups {
        let means = flux.iter().step_by(regions.modes);
        totals.iter_mut().zip(means).for_each(|(total, mean)| *total += mean.abs());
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
