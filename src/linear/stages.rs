//! The implicit integrators. Both are L-stable, and their last stage is the step's result.

use std::f64::consts::FRAC_1_SQRT_2;

use super::solution::Solution;
use crate::simd::{Path, dispatch};
use crate::time::Integrator;

/// For u' = f(t, u), a stage of a step dt from u_0 solves
///
///     u = u_0 + extrapolation (previous stage - u_0) + diagonal dt f(t_0 + time dt, u).
///
/// That is a steady problem: with r = 1 / (v diagonal dt), add r to every rate, and r times the
/// first two terms to the source. All stages of a method have the same diagonal.
#[derive(Clone, Copy)]
pub struct Stage {
    pub time: f64,
    pub diagonal: f64,
    pub extrapolation: f64,
    /// The share of the step for which the stage's rates count in the tallies.
    pub weight: f64,
}

impl Stage {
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

    /// Turns the previous stage's `solution`, if there is one, into Newton's first guess.
    pub fn write_guess(&self, start: &[f64], solution: &mut Solution) {
        if self.extrapolation == 0.0 {
            solution.coefficients.copy_from_slice(start);
            solution.currents.fill(0.0);
        }
    }
}

/// None for an explicit method.
pub fn stages_of(integrator: Integrator) -> &'static [Stage] {
    match integrator {
        Integrator::BackwardEuler => BACKWARD_EULER,
        Integrator::Sdirk2 => SDIRK_2,
        _ => &[],
    }
}

pub const BACKWARD_EULER: &[Stage] =
    &[Stage { time: 1.0, diagonal: 1.0, extrapolation: 0.0, weight: 1.0 }];

const GAMMA: f64 = 1.0 - FRAC_1_SQRT_2;

/// R. Alexander, SIAM J. Numer. Anal. 14 (1977).
pub const SDIRK_2: &[Stage] = &[
    Stage { time: GAMMA, diagonal: GAMMA, extrapolation: 0.0, weight: 1.0 - GAMMA },
    Stage { time: 1.0, diagonal: GAMMA, extrapolation: (1.0 - GAMMA) / GAMMA, weight: GAMMA },
];
