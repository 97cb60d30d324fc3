//! The one driver of implicit steps, on the host's own cells. Each stage is a steady problem of all
//! groups, with transfers and fission as implicit as the rest.

use super::early_jumps::EarlyJump;
use super::in_blocks::StagesInBlocks;
use super::ledger::Ledger;
use super::listed::ListedStages;
use super::precursors::StagePrecursors;
use super::stage_problems::{StageOfStep, StageProblems};
use super::{SolverGroups, count_effort, locate};
use crate::error::{Error, Result};
use crate::iterate::{Effort, Progress};
use crate::materials::{Coupling, Precursors, Survey, Transfers};
use crate::moments::Closure;
use crate::os::environment::flushing;
use crate::os::sharing::for_groups;
use crate::solver::pace::StepError;
use crate::solver::{Count, Input, Run, Step, StepControl};
use crate::time::stages_of;

/// What is kept from stage to stage and from step to step, to save making it again.
pub struct ImplicitSteps {
    problems: StageProblems,
    values: StageValues,
}

/// Where the stages' solutions lie.
enum StageValues {
    /// A lone solver with the linear closure needs no iteration, and so no copy of its solution.
    InBlocks(StagesInBlocks),
    Listed(ListedStages),
}

/// One attempt at a step.
struct Attempted<'a> {
    step: Step,
    /// If it estimates its error.
    control: Option<StepControl>,
    precursors: Option<StagePrecursors<'a>>,
    ledgers: Vec<Ledger>,
    progress: Progress<'a>,
}

impl ImplicitSteps {
    fn new(groups: &SolverGroups, length: f64) -> Result<Self> {
        let problems = StageProblems::new(groups.solvers, groups.coupling, length)?;
        let values = match groups.suits_blocks() {
            true => StageValues::InBlocks(StagesInBlocks::new(&problems.slabs[0])?),
            false => StageValues::Listed(ListedStages::new(&problems.slabs)?),
        };
        Ok(Self { problems, values })
    }
}

impl SolverGroups<'_> {
    fn suits_blocks(&self) -> bool {
        let first = &self.solvers[0];
        first.shape().closure == Closure::Linear
            && !self.coupling.is_system()
            && first.stepper.tolerance() == 0.0
    }

    /// Returns the passes over the groups, or nothing if `run.control` has rejected the step.
    /// Nothing changes unless all groups succeed. The result of the `precursors` is left in their
    /// work register.
    pub fn try_implicit_step(
        &mut self,
        kept: &mut Option<ImplicitSteps>,
        precursors: Option<&mut Precursors>,
        run: &mut Run,
        step: Step,
    ) -> Result<Option<u64>> {
        let (start, cells) = (self.solvers[0].state.time, self.solvers[0].shape().cells);
        let is_in_blocks = |kept: &ImplicitSteps| matches!(kept.values, StageValues::InBlocks(_));
        let mut steps = kept.take().filter(|kept| is_in_blocks(kept) == self.suits_blocks());
        flushing(|| {
            let effort = run.control.map_or(Effort::default(), |control| control.effort);
            let mut attempt = Attempted {
                step,
                control: run.control,
                precursors: precursors.map(StagePrecursors::new).transpose()?,
                ledgers: for_groups(self.solvers.len(), |_| Ledger::new(cells))?,
                progress: Progress { effort, watch: &|_| Ok(()) },
            };
            let outcome = self.solve_stages(&mut steps, &mut attempt);
            if let Some(control) = &mut run.control {
                steps = steps.filter(|_| outcome.is_ok());
                let error = outcome.map(|error| error.expect("a controlled step has an estimate"));
                if !control.judge(start, step.dt, error)? {
                    (control.effort, *kept) = (attempt.progress.effort, steps);
                    return Ok(None);
                }
            } else {
                outcome?;
            }
            self.finish(steps.as_mut().expect("a step has a stage"), &mut attempt)?;
            *kept = steps;
            Ok(Some(self.commit(attempt, run)))
        })
        .map_err(|error: Error| error.within(format_args!("in the step from t = {start:?}")))
    }

    fn solve_stages(
        &mut self,
        kept: &mut Option<ImplicitSteps>,
        attempt: &mut Attempted,
    ) -> Result<Option<StepError>> {
        let (start, step) = (self.solvers[0].state.time, attempt.step);
        let (Coupling { media, survey }, tolerance) =
            (self.coupling, attempt.control.map(|control| control.tolerance));
        let stages = stages_of(self.solvers[0].stepper.integrator(), tolerance.is_some());
        let ramps = media.has_ramps();
        let (mut of_stage, watched) = (None, tolerance.map_or(0, |_| self.solvers.len()));
        let mut jumps = for_groups(watched, |group| {
            EarlyJump::watch(&mut self.solvers[group].inputs, start, step.dt)
                .map_err(locate(self.coupling, group))
        })?;
        for &stage in stages {
            let t = if stage.time == 1.0 { step.end } else { start + stage.time * step.dt };
            let stage = StageOfStep { stage, dt: step.dt, ramps, tolerance };
            let mut own_survey = None;
            if ramps {
                let now = media.at(t)?;
                (own_survey, of_stage) =
                    (Some(Survey::of(&now)?), Some(now.of_stage(stage.length())?));
            } else if stage.is_first() && media.has_families() {
                of_stage = Some(media.of_stage(stage.length())?);
            }
            let coupling = Coupling {
                media: of_stage.as_ref().unwrap_or(media),
                survey: own_survey.as_ref().unwrap_or(survey),
            };
            SolverGroups { solvers: self.solvers, coupling, pool: self.pool, monitor: None }
                .solve_stage(kept, stage, t, attempt)?;
            for (jump, solver) in jumps.iter_mut().zip(&*self.solvers) {
                jump.iter_mut().try_for_each(|jump| jump.see(&solver.inputs, stage.stage))?;
            }
        }
        let (Some(control), Some(ImplicitSteps { problems, values: StageValues::Listed(values) })) =
            (attempt.control, kept)
        else {
            return Ok(None);
        };
        let last = stages[stages.len() - 1];
        // What has faded away may come back, if particles multiply.
        let earlier = if self.coupling.can_grow() || ramps { 0.0 } else { control.pace.peak };
        let mut error = values.error(last, problems, &jumps, earlier)?;
        if let Some(precursors) = &mut attempt.precursors {
            let transfers = Transfers { media, regions: &problems.linear.regions };
            error.relative = error.relative.max(precursors.error(last, transfers, error.peaks[1]));
        }
        Ok(Some(error))
    }

    /// Solves the `stage` that ends at the time `t`, with this coupling.
    fn solve_stage(
        &mut self,
        kept: &mut Option<ImplicitSteps>,
        stage: StageOfStep,
        t: f64,
        Attempted { precursors, ledgers, progress, .. }: &mut Attempted,
    ) -> Result<()> {
        for (group, (solver, ledger)) in self.solvers.iter_mut().zip(&mut *ledgers).enumerate() {
            ledger.attempt.adjusted_inputs +=
                solver.inputs.fetch(&Input::ALL, t).map_err(locate(self.coupling, group))?;
            ledger.flows.emitted += stage.duration() * solver.inputs.emission_rate();
        }
        match kept {
            Some(ImplicitSteps { problems, .. }) if stage.ramps => {
                *problems = StageProblems::new(self.solvers, self.coupling, stage.length())?
            }
            Some(steps) => steps.problems.update(self.solvers, self.coupling, stage.length())?,
            None => *kept = Some(ImplicitSteps::new(self, stage.length())?),
        }
        let ImplicitSteps { problems, values } = kept.as_mut().expect("made above");
        match values {
            StageValues::InBlocks(values) => values.solve(self, problems, stage, ledgers, progress),
            StageValues::Listed(values) => {
                values.solve(self, problems, stage, precursors.as_mut(), progress)?;
                values.record(self.coupling, problems, stage, precursors.as_ref(), ledgers)
            }
        }
    }

    /// Leaves the step's result in each group's work register and ledger.
    fn finish(&mut self, steps: &mut ImplicitSteps, attempt: &mut Attempted) -> Result<()> {
        let ImplicitSteps { problems, values } = steps;
        if let Some(precursors) = &mut attempt.precursors {
            let kershaw = self.solvers[0].shape().closure == Closure::Kershaw;
            precursors.finish(&problems.linear.regions, problems.slabs[0].volumes(), kershaw)?;
        }
        match values {
            StageValues::InBlocks(values) => values.finish(self, problems, &mut attempt.ledgers),
            StageValues::Listed(values) => values.finish(self, problems, &mut attempt.ledgers),
        }
    }

    /// Returns the passes over the groups.
    fn commit(
        &mut self,
        Attempted { step, ledgers, progress, .. }: Attempted,
        run: &mut Run,
    ) -> u64 {
        for (solver, ledger) in self.solvers.iter_mut().zip(ledgers) {
            ledger.commit(solver, step, run.steps == 0);
            count_effort(solver, progress.effort);
            if let Some(control) = &run.control {
                solver.state.pace = control.pace;
                solver.tallies.count(Count::Rejections, control.rejections);
            }
        }
        if let Some(control) = &mut run.control {
            (control.rejections, control.effort) = Default::default();
        }
        progress.effort.passes
    }
}
