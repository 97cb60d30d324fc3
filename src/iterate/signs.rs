//! The signs of a solution in a system that multiplies.
//!
//! Only the fundamental mode has fission that is positive everywhere, and only a subcritical system
//! has such a steady state (Perron and Frobenius). So a solution proves itself by its sign,
//! wherever that can be seen.

use crate::error::{Result, try_filled};
use crate::grid::quadrature::evaluate;
use crate::linear::LinearSolver;
use crate::materials::{Coupling, Transfers};

pub struct Signs {
    /// For each cell, whether it has fission that is not surely positive.
    pub doubtful: Vec<bool>,
    /// Whether the flux is negative in earnest. Negative data can make a small part of it so.
    pub negative: bool,
    /// What fission makes in the whole slab.
    pub produced: f64,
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
    /// Of the latest solutions of the `solver`.
    pub fn of(
        Coupling { media, survey }: Coupling,
        LinearSolver { regions, fluxes, .. }: &LinearSolver,
        volumes: &[f64],
        scrutiny: Scrutiny,
    ) -> Result<Self> {
        let (k, len) = (regions.modes, regions.len());
        let (mut net, mut gross, mut peak) = (0.0, 0.0, 0.0_f64);
        for flux in &fluxes.of_groups {
            for (mean, volume) in flux.iter().step_by(k).zip(volumes) {
                (net, gross, peak) =
                    (net + volume * mean, gross + volume * mean.abs(), peak.max(mean.abs()));
            }
        }
        let mut doubtful = try_filled(regions.cells, false)?;
        for (cell, material) in regions.materials().enumerate().filter(|_| peak != 0.0) {
            for (spectrum, fission) in media.materials[material].fission.iter().enumerate() {
                let made = &fluxes.production[spectrum * len + cell * k..][..k];
                let least = match scrutiny.at_nodes {
                    true => evaluate(k, made)[..=k].iter().copied().fold(made[0], f64::min),
                    false => made[0],
                };
                let is_sure =
                    least > scrutiny.faintest * peak * fission.nu_sigma_f.iter().sum::<f64>();
                doubtful[cell] |= !is_sure;
            }
        }
        let negative = net < gross * if survey.signed { 0.5 } else { 0.999 };
        let produced = Transfers { media, regions }.total_production(fluxes, volumes);
        Ok(Self { doubtful, negative, produced })
    }
}
