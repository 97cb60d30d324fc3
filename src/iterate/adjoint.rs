//! The adjoint problem of the linear closure. It is a forward problem, with the transfers
//! transposed and mu mirrored, and so goes through the same solve with the same checks.

use super::answer::Answer;
use super::newton::Progress;
use super::outcome::{Outcome, Sought, solve};
use super::problem::{Feed, HostProblem};
use super::readings::DEEPEST;
use super::refinement::check_tolerance;
use super::verdict::Miss;
use super::weighing::Weighing;
use crate::error::{Error, Kind, Result, ensure, refuse, try_filled};
use crate::linear::{Groups, Slab, check_finite};
use crate::materials::{Coupling, Sensitivities, Survey};
use crate::os::sharing::for_groups;

/// No group's worth is a smaller share of the largest.
const LEAST_WORTH: f64 = 1e-6;
/// Either side meets the tolerance in its cells' means, which is not quite what the other sums. So
/// while they disagree, both are solved again to these shares of it.
const TIGHTENINGS: [f64; 3] = [1.0, 0.03, 1e-3];

pub struct AdjointSolution {
    /// k or the response, from the forward and from the adjoint solution.
    pub values: [f64; 2],
    /// `[group][host's cell]`: the mean importance.
    pub fluxes: Vec<f64>,
    pub sensitivities: Sensitivities,
}

/// Each group's flux over the whole slab, as a share of the largest.
fn worths(problem: &HostProblem, answers: &[Answer]) -> Result<Vec<f64>> {
    let mut worths = for_groups(answers.len(), |group| {
        let held = answers[group].densities.iter().zip(problem.slabs[0].volumes());
        Ok(problem.groups.speeds[group]
            * held.map(|(mean, volume)| mean.abs() * volume).sum::<f64>())
    })?;
    let largest = worths.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    worths.iter_mut().for_each(|worth| *worth = (*worth / largest).max(LEAST_WORTH));
    Ok(worths)
}

/// An isotropic source of `worth` times a value in each cell.
fn feed_of(slab: &Slab, response: &[f64], worth: f64) -> Result<Feed> {
    let mut source = try_filled(slab.cells() * slab.depth(), 0.0)?;
    for (cell, value) in source.chunks_exact_mut(slab.depth()).zip(response) {
        let means = cell.iter_mut().step_by(slab.modes).zip(&slab.directions.weights);
        means.for_each(|(mean, weight)| *mean = worth * weight * value);
    }
    Ok(Feed { source, ..Feed::default() })
}

fn solve_adjoint(
    forward: &HostProblem,
    sought: Sought,
    response: &[f64],
    worths: &[f64],
    progress: &mut Progress,
) -> Result<Outcome> {
    let (count, cells) = (forward.slabs.len(), forward.slabs[0].cells());
    let media = &forward.groups.coupling.media.transposed(worths)?;
    let multiplies = forward.groups.coupling.survey.multiplies;
    let coupling = Coupling { media, survey: &Survey { multiplies, ..Survey::of(media)? } };
    let groups = Groups { coupling, speeds: &try_filled(count, 1.0)?, ..forward.groups };
    let slabs =
        for_groups(count, |own| forward.slabs[count - 1 - own].of_group(coupling, own, 0.0))?;
    let feeds = for_groups(response.len() / cells, |own| {
        let group = count - 1 - own;
        feed_of(&slabs[own], &response[group * cells..][..cells], worths[group])
    })?;
    let mut problem = HostProblem { groups, slabs, feeds, kershaw: false, removals: &[] };
    ensure!(
        problem.check_drained().is_ok(),
        Value,
        "a group that nothing absorbs or lets out counts toward the result, so its importance is \
         infinite; give the empty groups no weight"
    );
    solve(&mut problem, sought, progress).map_err(|error| match error.kind {
        Kind::Cancelled => error,
        _ => error.within("in the adjoint problem"),
    })
}

/// The response, unless it rests on fluxes that are too faint for the tolerance to cover.
fn detected(problem: &HostProblem, answers: &[Answer], response: &[f64]) -> Result<f64> {
    let means = answers.iter().flat_map(|answer| &answer.densities);
    let floor = DEEPEST * means.fold(0.0, |most: f64, mean| most.max(mean.abs()));
    let (volumes, mut value, mut least) = (problem.slabs[0].volumes(), 0.0, 0.0);
    for (group, weights) in response.chunks_exact(volumes.len()).enumerate() {
        for ((weight, mean), volume) in weights.iter().zip(&answers[group].densities).zip(volumes) {
            let factor = problem.groups.speeds[group] * weight * volume;
            (value, least) = (value + factor * mean, least + factor * floor);
        }
    }
    ensure!(
        value == 0.0 || value.abs() >= least,
        NotConverged,
        "the detector sees less than {DEEPEST:e} of the largest density, which no solve resolves"
    );
    Ok(value)
}

fn solve_both(
    problem: &mut HostProblem,
    sought: Sought,
    response: &[f64],
    progress: &mut Progress,
) -> Result<AdjointSolution> {
    let forward = solve(problem, sought, progress)?;
    let detected = detected(problem, &forward.answers, response)?;
    let mut worths = worths(problem, &forward.answers)?;
    // A mode's own spectrum is mostly the better scale, and a source's often none at all.
    let first =
        response.is_empty().then(|| solve_adjoint(problem, sought, response, &worths, progress));
    let mut adjoint = match first {
        None | Some(Err(Error { kind: Kind::NotConverged, .. })) => {
            problem.groups.coupling.media.balance_worths(&mut worths);
            solve_adjoint(problem, sought, response, &worths, progress)?
        }
        Some(outcome) => outcome?,
    };
    adjoint.answers.reverse();

    let cells = problem.slabs[0].cells();
    let mut fluxes = try_filled(worths.len() * cells, 0.0)?;
    for (group, row) in fluxes.chunks_exact_mut(cells).enumerate() {
        let means = row.iter_mut().zip(&adjoint.answers[group].densities);
        means.for_each(|(out, mean)| *out = mean / worths[group]);
    }
    let weighing = Weighing { problem, worths: &worths, response, eigenvalue: forward.k };
    let (mut sensitivities, fed) = weighing.weigh(forward.answers, adjoint.answers)?;
    let mut values = [detected, fed];
    if response.is_empty() {
        values = [forward.k, adjoint.k];
        let used = sensitivities.media.filling.used();
        let born = used.map(|(material, _)| sensitivities.born(material)).sum::<Result<f64>>()?;
        fluxes.iter_mut().for_each(|flux| *flux /= born);
        let weighted = sensitivities.importances.iter_mut().chain([&mut sensitivities.collided]);
        weighted.flatten().for_each(|value| *value *= forward.k * forward.k / born);
    }
    check_finite(fluxes.iter().all(|flux| flux.is_finite()))?;
    Ok(AdjointSolution { values, fluxes, sensitivities })
}

/// Of k if the `response` is empty. Otherwise that is `[group][cell]`, and weights the flux.
pub fn differentiate(
    problem: &mut HostProblem,
    tolerance: f64,
    response: &[f64],
    progress: &mut Progress,
) -> Result<AdjointSolution> {
    let mut values = [0.0; 2];
    for share in TIGHTENINGS.into_iter().filter(|share| check_tolerance(share * tolerance).is_ok())
    {
        let sought = Sought::for_response(response, share * tolerance);
        let solution = solve_both(problem, sought, response, progress)?;
        values = solution.values;
        if (values[0] - values[1]).abs() <= tolerance * values[0].abs() {
            return Ok(solution);
        }
    }
    refuse!(
        NotConverged,
        "the forward solution gives {:?} and the adjoint one {:?}, but the tolerance is \
         {tolerance:e}; parts of the slab may be too weakly coupled",
        values[0],
        values[1]
    )
}

impl Sought {
    /// The mode, if the `response` is empty.
    pub fn for_response(response: &[f64], tolerance: f64) -> Self {
        match response.is_empty() {
            true => Self::Mode { tolerance },
            false => Self::SteadyState { tolerance, miss: Miss::Refused },
        }
    }
}
