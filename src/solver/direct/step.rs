//! The one driver of implicit steps, on the host's own cells. Each stage is a steady problem of all
//! groups, with transfers and fission as implicit as the rest.

use super::in_blocks::StagesInBlocks;
use super::ledger::Ledger;
use super::listed::ListedStages;
use super::stage_problems::{StageOfStep, StageProblems};
use super::{SolverGroups, count_effort, locate};
use crate::error::{Error, Result};
use crate::iterate::{Effort, Progress};
use crate::moments::Closure;
use crate::os::environment::flushing;
use crate::os::sharing::for_groups;
use crate::solver::Input;
use crate::solver::run::Step;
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

impl ImplicitSteps {
    fn new(groups: &SolverGroups, length: f64) -> Result<Self> {
        let problems = StageProblems::new(groups.solvers, groups.coupling, length)?;
        let is_linear = groups.solvers[0].shape().closure == Closure::Linear;
        let values = match is_linear && !groups.coupling.is_system() {
            true => StageValues::InBlocks(StagesInBlocks::new(&problems.slabs[0])?),
            false => StageValues::Listed(ListedStages::new(&problems.slabs)?),
        };
        Ok(Self { problems, values })
    }
}

impl SolverGroups<'_> {
    /// Returns the passes over the groups. Nothing changes unless all groups succeed. The `first`
    /// step of a call starts theta afresh.
    pub fn take_implicit_step(
        &mut self,
        kept: &mut Option<ImplicitSteps>,
        step: Step,
        first: bool,
    ) -> Result<u64> {
        let start = self.solvers[0].state.time;
        flushing(|| {
            let mut ledgers =
                for_groups(self.solvers.len(), |_| Ledger::new(self.solvers[0].shape().cells))?;
            let mut progress = Progress { effort: Effort::default(), watch: &|_| Ok(()) };
            *kept = Some(self.attempt(kept.take(), step, &mut ledgers, &mut progress)?);
            for (solver, ledger) in self.solvers.iter_mut().zip(ledgers) {
                ledger.commit(solver, step, first);
                count_effort(solver, progress.effort);
            }
            Ok(progress.effort.passes)
        })
        .map_err(|error: Error| error.within(format_args!("in the step from t = {start:?}")))
    }

    /// Leaves the step's result in each group's work register and ledger.
    fn attempt(
        &mut self,
        mut kept: Option<ImplicitSteps>,
        step: Step,
        ledgers: &mut [Ledger],
        progress: &mut Progress,
    ) -> Result<ImplicitSteps> {
        let start = self.solvers[0].state.time;
        for stage in stages_of(self.solvers[0].stepper.integrator()) {
            let t = if stage.time == 1.0 { step.end } else { start + stage.time * step.dt };
            for (group, (solver, ledger)) in self.solvers.iter_mut().zip(&mut *ledgers).enumerate()
            {
                ledger.attempt.adjusted_inputs +=
                    solver.inputs.fetch(&Input::ALL, t).map_err(locate(self.coupling, group))?;
                ledger.flows.emitted += stage.weight * step.dt * solver.inputs.emission_rate();
            }
            let length = stage.diagonal * step.dt;
            if let Some(steps) = &mut kept {
                steps.problems.update(self.solvers, self.coupling, length)?;
            }
            let ImplicitSteps { problems, values } = match &mut kept {
                Some(steps) => steps,
                None => kept.insert(ImplicitSteps::new(self, length)?),
            };
            let stage = StageOfStep { stage: *stage, dt: step.dt };
            match values {
                StageValues::InBlocks(values) => {
                    values.solve(self, problems, stage, ledgers, progress)
                }
                StageValues::Listed(values) => {
                    values.solve(self, problems, stage, ledgers, progress)
                }
            }?;
        }
        let mut steps = kept.expect("a step has a stage");
        match &mut steps.values {
            StageValues::InBlocks(values) => values.finish(self, &steps.problems, ledgers),
            StageValues::Listed(values) => values.finish(self, &steps.problems, ledgers),
        }?;
        Ok(steps)
    }
}
