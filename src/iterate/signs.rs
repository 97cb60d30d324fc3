//! The signs of a solution in a system that multiplies.
//!
//! Only the fundamental mode has fission that is positive everywhere, and only a subcritical system
//! has such a steady state (Perron and Frobenius). So a solution proves itself by its sign,
//! wherever that can be seen.

use crate::error::{Result, try_filled};
use crate::linear::{LinearSolver, Slab};
use crate::materials::Coupling;

pub struct Signs {
    /// For each cell, whether it has fission that is not surely positive.
    pub doubtful: Vec<bool>,
    /// Whether the flux is negative in earnest. Negative data can make a small part of it so.
    pub negative: bool,
    /// What fission makes in each cell.
    pub made: Vec<f64>,
}

/// How far a solution's signs can be trusted.
#[derive(Clone, Copy)]
pub struct Scrutiny {
    /// Below this share of the largest, a flux has no sure sign.
    pub faintest: f64,
    /// Whether a cell may be too thick for its mean to speak for it.
    pub at_nodes: bool,
}

impl Signs {
    /// The share of all fission that is negative.
    pub fn negative_share(&self) -> f64 {
        let gross: f64 = self.made.iter().map(|made| made.abs()).sum();
        self.made.iter().map(|made| (-made).max(0.0)).sum::<f64>() / gross.max(f64::MIN_POSITIVE)
    }

    /// Of the latest solutions of the `solver`.
    pub fn of(
        Coupling { media, survey }: Coupling,
        LinearSolver { regions, fluxes, .. }: &LinearSolver,
        slab: &Slab,
        scrutiny: Scrutiny,
    ) -> Result<Self> {
        let (k, len, volumes) = (regions.modes, regions.len(), slab.volumes());
        let (mut net, mut gross, mut peak) = (0.0, 0.0, 0.0_f64);
        for flux in &fluxes.of_groups {
            for (mean, volume) in flux.iter().step_by(k).zip(volumes) {
                (net, gross, peak) =
                    (net + volume * mean, gross + volume * mean.abs(), peak.max(mean.abs()));
            }
        }
        let (mut doubtful, mut in_cells) =
            (try_filled(regions.cells, false)?, try_filled(regions.cells, 0.0)?);
        for (cell, material) in regions.materials().enumerate().filter(|_| peak != 0.0) {
            for (spectrum, fission) in media.materials[material].fission.iter().enumerate() {
                let made = &fluxes.production[spectrum * len + cell * k..][..k];
                let least = match scrutiny.at_nodes {
                    true => slab.basis(cell).evaluate(made)[..=k]
                        .iter()
                        .copied()
                        .fold(made[0], f64::min),
                    false => made[0],
                };
                let is_sure =
                    least > scrutiny.faintest * peak * fission.nu_sigma_f.iter().sum::<f64>();
                doubtful[cell] |= !is_sure;
                in_cells[cell] += volumes[cell] * made[0];
            }
        }
        let negative = net < gross * if survey.signed { 0.5 } else { 0.999 };
        Ok(Self { doubtful, negative, made: in_cells })
    }
}
