//! One implicit step, on the host's own cells.

use super::Posed;
use super::ledger::Ledger;
use super::linear_stages::LinearStages;
use super::newton_stages::NewtonStages;
use super::nodes::read_nodes;
use crate::error::{Result, ensure};
use crate::linear::{Operator, Slab, Stage, stages_of};
use crate::moments::Closure;
use crate::solver::run::Step;
use crate::solver::{Input, Solver};

/// What is kept from stage to stage and from step to step, to save making it again.
pub struct Stages {
    problem: StageProblem,
    values: Values,
}

/// The steady problem that a stage solves, but for the stage's part of the source.
pub struct StageProblem {
    pub posed: Posed,
    /// Of the inputs that it was posed from.
    edition: u64,
    /// The slab with `removal` added to its rates.
    pub slab: Slab,
    pub removal: f64,
    pub operator: Option<Operator>,
    /// Whether that is the slab's, with the linear closure.
    pub factored: bool,
}

enum Values {
    Linear(LinearStages),
    Kershaw(NewtonStages),
}

/// The rate that a `stage` adds to all others, in a step in which particles fly this `distance`.
pub fn stage_removal(stage: &Stage, distance: f64) -> Result<f64> {
    let removal = 1.0 / (stage.diagonal * distance);
    ensure!(
        removal.is_normal(),
        Time,
        "a stage lets particles fly {:?}, which is too far or too short to solve for",
        1.0 / removal
    );
    Ok(removal)
}

impl Solver {
    /// The solution's coefficients, as the direct solver has them.
    pub fn read_coefficients(&self, coefficients: &mut [f64]) -> Result<()> {
        read_nodes(&self.discretization, self.state.solution(), coefficients)
    }

    pub(in crate::solver) fn take_implicit_step(&mut self, step: Step, first: bool) -> Result<()> {
        let mut kept = self.direct.stages.take();
        let mut ledger = Ledger::new(self.shape().cells)?;
        for stage in stages_of(self.stepper.integrator()) {
            let t =
                if stage.time == 1.0 { step.end } else { self.state.time + stage.time * step.dt };
            ledger.attempt.adjusted_inputs += self.inputs.fetch(&Input::ALL, t)?;
            let distance = self.problem().speed * step.dt;
            let Stages { problem, values } =
                self.update_stages(&mut kept, stage_removal(stage, distance)?)?;
            let resolved = match values {
                Values::Linear(values) => values.solve(self, problem, stage, &mut ledger.effort),
                Values::Kershaw(values) => values.solve(self, problem, stage, &mut ledger.effort),
            }
            .map_err(|error| error.within(format_args!("in the step to t = {:?}", step.end)))?;
            ledger.record(&problem.posed, resolved, stage.weight * distance);
            ledger.flows.emitted += stage.weight * step.dt * self.inputs.emission_rate();
        }
        let Stages { problem, values } = kept.as_mut().expect("a step has a stage");
        match values {
            Values::Linear(values) => values.end_attempt(self, &problem.slab, &mut ledger)?,
            Values::Kershaw(values) => values.end_attempt(self, &problem.slab, &mut ledger)?,
        }
        self.commit_implicit(ledger, step, first);
        self.direct.stages = kept;
        Ok(())
    }

    /// Brings what is `kept` up to date with the inputs and the step's rate of `removal`.
    fn update_stages<'a>(
        &self,
        kept: &'a mut Option<Stages>,
        removal: f64,
    ) -> Result<&'a mut Stages> {
        let edition = self.inputs.edition();
        let Some(stages) = kept else {
            let posed = self.posed()?;
            let slab = posed.slab.with_removal(removal)?;
            let values = match self.shape().closure {
                Closure::Linear => Values::Linear(LinearStages::new(&slab)?),
                Closure::Kershaw => Values::Kershaw(NewtonStages::new(&slab)?),
            };
            let problem =
                StageProblem { posed, edition, slab, removal, operator: None, factored: false };
            return Ok(kept.insert(Stages { problem, values }));
        };
        let problem = &mut stages.problem;
        let mut same = problem.removal == removal;
        if problem.edition != edition || self.inputs.has_callbacks() {
            let posed = self.posed()?;
            same &= posed.slab == problem.posed.slab;
            (problem.posed, problem.edition) = (posed, edition);
        }
        if !same {
            (problem.slab, problem.removal) = (problem.posed.slab.with_removal(removal)?, removal);
            problem.factored = false;
        }
        Ok(stages)
    }
}
