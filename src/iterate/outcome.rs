//! A steady solve from its problem to its outcome, which is checked before the host may have it.

use super::answer::Answer;
use super::balance::imbalance;
use super::newton::Progress;
use super::problem::HostProblem;
use super::readings::DEEPEST;
use super::steady::{Converged, converge_layers};
use super::verdict::{Limit, Miss, Verdict};
use crate::error::Result;

/// Rounding leaves less imbalance than this, in any cell that a solve accepts.
const ROUNDING: f64 = 1e-8;
/// What closed-form layers must meet.
const LAYERS_TOLERANCE: f64 = 1e-6;

#[derive(Clone, Copy)]
pub enum Sought {
    SteadyState {
        tolerance: f64,
        miss: Miss,
    },
    /// The fundamental mode and its k.
    Mode {
        tolerance: f64,
    },
    /// The same on the host's own cells, where it is an equilibrium of implicit steps. It is scaled
    /// to a production of k.
    ModeOfSteps {
        tolerance: f64,
    },
    /// The steady state of one group in uniform cells.
    Layers,
}

pub struct Outcome {
    /// One for each group.
    pub answers: Vec<Answer>,
    pub k: f64,
    /// Estimated. It exceeds the tolerance only if the host has asked to hear of a miss.
    pub error: f64,
    pub last_resort: bool,
}

pub fn solve(
    problem: &mut HostProblem,
    sought: Sought,
    progress: &mut Progress,
) -> Result<Outcome> {
    problem.check_drained()?;
    problem.slabs.iter().try_for_each(|slab| slab.check_orbits())?;
    let (converged, tolerance, miss) = match sought {
        Sought::SteadyState { tolerance, miss } => {
            (problem.steady_state(tolerance, progress)?, tolerance, miss)
        }
        Sought::Mode { tolerance } => {
            problem.check_scattering(progress)?;
            (problem.fundamental_mode(tolerance, true, progress)?, tolerance, Miss::Refused)
        }
        Sought::ModeOfSteps { tolerance } => {
            problem.check_scattering(progress)?;
            let mut mode = problem.fundamental_mode(tolerance, false, progress)?;
            mode.scale(mode.k);
            (mode, tolerance, Miss::Refused)
        }
        Sought::Layers => (converge_layers(problem, progress)?, LAYERS_TOLERANCE, Miss::Refused),
    };
    let Converged { k, mut verdict, last_resort, .. } = converged;
    let judge = |verdict: Verdict| {
        verdict.judge(tolerance, miss).map_err(|error| match sought {
            Sought::Mode { .. } | Sought::ModeOfSteps { .. } => {
                error.within(format_args!("k is about {k:?}, but its mode is unsure"))
            }
            _ => error,
        })
    };
    judge(verdict)?;

    // These checks use nothing that the iteration did.
    let is_layers = matches!(sought, Sought::Layers);
    let mut answers = Answer::of_groups(problem.groups, converged, is_layers)?;
    let imbalance = imbalance(problem, &answers, k)?;
    if imbalance > verdict.error.max(ROUNDING) || imbalance.is_nan() {
        verdict = Verdict::new(imbalance, Limit::Balance);
    }
    judge(verdict)?;
    if problem.kershaw && !matches!(sought, Sought::ModeOfSteps { .. }) {
        let negativity = cure(problem, &mut answers)?;
        if !is_layers {
            verdict = verdict.or_worse(Verdict::new(negativity, Limit::Negativity));
        }
    }
    Ok(Outcome { answers, k, error: judge(verdict)?, last_resort })
}

/// Removes what is negative, and returns how much that changes.
fn cure(problem: &HostProblem, answers: &mut [Answer]) -> Result<f64> {
    let readings =
        answers.iter().flat_map(|answer| answer.densities.iter().chain(&answer.currents));
    let floor = DEEPEST * readings.fold(0.0, |most, value| value.abs().max(most));
    let (mut change, mut moved, mut held) = (0.0_f64, 0.0, 0.0);
    for ((answer, slab), speed) in answers.iter_mut().zip(&problem.slabs).zip(problem.groups.speeds)
    {
        for (density, volume) in answer.densities.iter().zip(slab.volumes()) {
            *if *density < 0.0 { &mut moved } else { &mut held } += speed * volume * density.abs();
        }
        change = change.max(answer.cure(slab, floor.max(f64::MIN_POSITIVE))?);
    }
    // A truncated series or a negative transfer can make a faint current truly negative.
    let is_signed = problem.groups.coupling.survey.signed
        || problem.slabs.iter().any(|slab| slab.rates.count > 2);
    Ok(if is_signed && moved > 0.0 {
        moved / held
    } else if is_signed {
        0.0
    } else {
        change
    })
}
