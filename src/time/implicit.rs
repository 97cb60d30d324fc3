//! The implicit integrators. Both are L-stable, and their last stage is the step's result.

use std::f64::consts::FRAC_1_SQRT_2;

use super::Integrator;
use crate::simd::{Path, dispatch};

/// For u' = f(t, u), a stage of a step dt from u_0 solves
///
///     u = u_0 + extrapolation (previous stage - u_0) + diagonal dt f(t_0 + time dt, u).
///
/// That is a steady problem: with r = 1 / (v diagonal dt), add r to every rate, and r times the
/// first two terms to the source. All stages of a method have the same diagonal.
#[derive(Clone, Copy)]
pub struct ImplicitStage {
    pub time: f64,
    pub diagonal: f64,
    pub extrapolation: f64,
    /// The share of the step for which the stage's rates count in the tallies.
    pub weight: f64,
}

impl ImplicitStage {
    /// The first two terms.
    #[inline]
    pub fn origin(&self, start: f64, previous: f64) -> f64 {
        start + self.extrapolation * (previous - start)
    }

    /// Writes the stage's `source`, for the rate r of `removal`. `start` is u_0, and `own` the
    /// problem's own source, or empty.
    pub fn write_source(
        &self,
        path: Path,
        removal: f64,
        start: &[f64],
        previous: &[f64],
        own: &[f64],
        source: &mut [f64],
    ) {
        let extrapolation = self.extrapolation;
        dispatch!(path, V => {
            if extrapolation == 0.0 {
                source.iter_mut().zip(start).for_each(|(source, start)| *source = removal * start);
            } else {
                for ((source, start), previous) in source.iter_mut().zip(start).zip(previous) {
                    *source = removal * (start + extrapolation * (previous - start));
                }
            }
            source.iter_mut().zip(own).for_each(|(source, own)| *source += own);
        })
    }
}

/// None for an explicit method. A step that `estimates` its error needs two stages, so backward
/// Euler then takes it in halves.
pub fn stages_of(integrator: Integrator, estimates: bool) -> &'static [ImplicitStage] {
    match integrator {
        Integrator::BackwardEuler if estimates => HALVES,
        Integrator::BackwardEuler => BACKWARD_EULER,
        Integrator::Sdirk2 => SDIRK_2,
        _ => &[],
    }
}

const BACKWARD_EULER: &[ImplicitStage] =
    &[ImplicitStage { time: 1.0, diagonal: 1.0, extrapolation: 0.0, weight: 1.0 }];

const HALVES: &[ImplicitStage] = &[
    ImplicitStage { time: 0.5, diagonal: 0.5, extrapolation: 0.0, weight: 0.5 },
    ImplicitStage { time: 1.0, diagonal: 0.5, extrapolation: 1.0, weight: 0.5 },
];

const GAMMA: f64 = 1.0 - FRAC_1_SQRT_2;

/// R. Alexander, SIAM J. Numer. Anal. 14 (1977).
const SDIRK_2: &[ImplicitStage] = &[
    ImplicitStage { time: GAMMA, diagonal: GAMMA, extrapolation: 0.0, weight: 1.0 - GAMMA },
    ImplicitStage {
        time: 1.0,
        diagonal: GAMMA,
        extrapolation: (1.0 - GAMMA) / GAMMA,
        weight: GAMMA,
    },
];

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sdirk_is_of_second_order_and_both_methods_damp_stiff_decay() {
        let step = |stages: &[ImplicitStage], z: f64| {
            stages
                .iter()
                .fold(1.0, |u, s| (1.0 + s.extrapolation * (u - 1.0)) / (1.0 + s.diagonal * z))
        };
        let error = |z: f64| step(SDIRK_2, z) - (-z).exp();
        assert!((error(0.02) / error(0.01) / 8.0 - 1.0).abs() <= 0.02);
        assert!(step(SDIRK_2, 1e9).abs() < 1e-8 && step(BACKWARD_EULER, 1e9) < 1e-8);
    }
}
