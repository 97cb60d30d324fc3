//! The one driver of explicit steps. It steps any number of groups together, and a lone solver is
//! the case of one group without a coupling.
//!
//! The stages work on spare registers, and no solution changes until every group has passed.

use std::sync::Arc;

use rayon::ThreadPool;

use super::Solver;
use super::run::{Run, Step};
use crate::error::{Error, Kind, Result, catch_panic};
use crate::os::environment::flushing;
use crate::os::sharing::share;
use crate::time::{CURRENT, StageTask, WORK};

/// What ties groups together within a stage.
pub trait StageCoupling: Send {
    /// Calls `run_stage` on every group, with what it gains from the others.
    fn run_stage(
        &mut self,
        groups: &mut [Solver],
        task: &StageTask,
        pool: Option<&ThreadPool>,
    ) -> Result<()>;

    /// Says in which group an `error` arose.
    fn locate(&self, group: usize, error: Error) -> Error;
}

pub struct Uncoupled;

impl StageCoupling for Uncoupled {
    fn run_stage(
        &mut self,
        groups: &mut [Solver],
        task: &StageTask,
        _: Option<&ThreadPool>,
    ) -> Result<()> {
        groups.iter_mut().try_for_each(|group| group.run_stage(task, None))
    }

    fn locate(&self, _: usize, error: Error) -> Error {
        error
    }
}

/// Does for explicit integrators what [`super::Stepped::try_step`] asks.
pub fn try_explicit_step(
    groups: &mut [Solver],
    coupling: &mut dyn StageCoupling,
    pool: Option<&ThreadPool>,
    run: &mut Run,
    step: Step,
) -> Result<bool> {
    // Callbacks must run on the calling thread. Without any, a step that runs on a worker keeps the
    // others awake from stage to stage.
    let pool = pool.filter(|_| !groups.iter().any(Solver::calls_host));
    let mut take = || flushing(|| attempt_and_commit(groups, coupling, pool, run, step));
    match pool {
        Some(pool) => pool.install(take),
        None => take(),
    }
}

fn attempt_and_commit(
    groups: &mut [Solver],
    coupling: &mut dyn StageCoupling,
    pool: Option<&ThreadPool>,
    run: &mut Run,
    step: Step,
) -> Result<bool> {
    let (method, first) = (Arc::clone(groups[0].stepper.method()), run.steps == 0);
    let (kind, start) = (groups[0].stepper.step_kind(run.history, step), groups[0].state.time);
    for group in groups.iter_mut() {
        group.attempt.restart(first);
        group.operator.forget_theta();
    }

    let (stages, slopes) = (|| method.schedule(kind, step.dt), groups[0].inputs.limits_slopes());
    let swaps = || stages().map(|task| 1 + usize::from(slopes && task.limited)).sum();
    let mut outcome = keeping_pace(groups, swaps, &mut |groups| {
        stages().try_for_each(|task| coupling.run_stage(groups, &task, pool))
    });
    // A step that the coefficients outgrew is no error: it is tried again, shorter.
    if groups.iter().any(|group| group.attempt.outgrown) {
        outcome =
            outcome.or_else(|error| if error.kind == Kind::Time { Ok(()) } else { Err(error) });
    }

    for (index, group) in groups.iter_mut().enumerate() {
        let outcome = std::mem::replace(&mut outcome, Ok(()));
        let Some(largest_repair) = end_attempt(group, outcome, run, step)? else {
            return Ok(false);
        };
        group.judge_repairs(largest_repair, &[CURRENT, WORK]).map_err(|error| {
            coupling.locate(index, error).within(format_args!("in the step from t = {start:?}"))
        })?;
    }
    share(pool, groups.iter_mut(), &|group| {
        let attempt = group.attempt;
        group.commit(&attempt, step, kind, first);
        Ok(())
    })?;
    Ok(true)
}

/// Agrees with the other parts of a split slab on the `outcome` of the stages. Returns the largest
/// repair on any part, or nothing if the coefficients outgrew the step.
fn end_attempt(
    group: &mut Solver,
    outcome: Result<()>,
    run: &mut Run,
    step: Step,
) -> Result<Option<f64>> {
    let attempt = &mut group.attempt;
    if outcome.is_ok() && !attempt.outgrown {
        attempt.report.add(&group.operator.find_overflow(&group.state.registers[WORK]));
    }
    let mut bounds = group.stepper.bounds(&group.inputs, attempt.fastest_rate);
    let (mut outgrown, mut largest_repair) = (attempt.outgrown, attempt.report.largest_repair);
    group.exchange.agree(outcome, |parts| {
        parts.least(&mut bounds.longest);
        parts.least(&mut bounds.scaled);
        parts.any(&mut outgrown);
        parts.greatest(&mut largest_repair);
    })?;
    if run.bounds.varying || outgrown {
        run.learn(step.dt, bounds, outgrown);
    }
    // A gain of either sign can call for a repair of any finite size.
    let is_expected = group.problem().signed_gain && largest_repair.is_finite();
    Ok((!outgrown).then_some(if is_expected { 0.0 } else { largest_repair }))
}

/// Runs `body`, which makes `swaps` swaps with the neighbours of a split slab. If it fails or
/// panics first, the rest are made here, so that no neighbour waits. Only a lone solver can be
/// split.
pub(super) fn keeping_pace(
    groups: &mut [Solver],
    swaps: impl FnOnce() -> usize,
    body: &mut dyn FnMut(&mut [Solver]) -> Result<()>,
) -> Result<()> {
    if !groups[0].exchange.is_split() {
        return body(groups);
    }
    groups[0].exchange.owe_swaps(swaps());
    let outcome = catch_panic(|| body(groups));
    groups[0].exchange.settle_swaps()?;
    outcome
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::Layout;
    use crate::grid::tests::every_discretization;
    use crate::moments::Basis;
    use crate::problem::{BoundaryKind, Side};
    use crate::solver::{Flows, Gain, History, StepBounds, Tally};

    /// What the first group absorbs feeds the second.
    struct Cascade;

    impl StageCoupling for Cascade {
        fn run_stage(
            &mut self,
            groups: &mut [Solver],
            task: &StageTask,
            _: Option<&ThreadPool>,
        ) -> Result<()> {
            let [fast, slow] = groups else { unreachable!() };
            let values = &fast.state.registers[task.input];
            let flows = Flows { emitted: values.density(0, 0), ..Flows::default() };
            slow.run_stage(task, Some(Gain { values, flows }))?;
            fast.run_stage(task, None)
        }

        fn locate(&self, _: usize, error: Error) -> Error {
            error
        }
    }

    /// The second group's density is 1 - exp(-t).
    #[test]
    fn two_groups_step_together_at_the_order_of_the_method() {
        for discretization in every_discretization(2, 4, 2) {
            let mut pair = [(); 2].map(|()| Solver::new(discretization.clone()).unwrap());
            for solver in &mut pair {
                solver
                    .change_inputs(|i| i.set_boundary(Side::Left, BoundaryKind::Periodic))
                    .unwrap();
            }
            let fast = &mut pair[0];
            fast.place(|loader| loader.moments(Basis::Density, Layout::Uniform, &[1.0])).unwrap();
            fast.change_inputs(|inputs| inputs.set_absorption(Layout::Uniform, &[1.0])).unwrap();
            let mut run = Run::new(StepBounds::default(), History::FRESH, 20, false);
            for end in (1..=20).map(|step| 0.05 * f64::from(step)) {
                let step = Step { dt: 0.05, end, avoids_startup: false };
                assert!(try_explicit_step(&mut pair, &mut Cascade, None, &mut run, step).unwrap());
            }
            let slow = &pair[1];
            assert!((slow.content() - (1.0 - (-1.0_f64).exp())).abs() < 1e-8);
            assert!((slow.content() - slow.tallies.tally(Tally::Source, || 0.0)).abs() < 1e-14);
        }
    }
}
