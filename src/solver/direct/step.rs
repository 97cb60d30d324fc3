//! One implicit step, on the host's own cells.

use super::Posed;
use super::ledger::{Ledger, content};
use super::nodes::read_nodes;
use crate::error::{Result, ensure, try_copy};
use crate::implicit::{Accuracy, Effort, Iteration, Operator, Slab, Solution, Stage, stages_of};
use crate::moments::Closure;
use crate::solver::run::Step;
use crate::solver::{Input, Solver};

/// What is kept from stage to stage and from step to step, to save making it again.
pub struct Stages {
    posed: Posed,
    /// Of the inputs that it was posed from.
    edition: u64,
    /// The slab with `removal` added to its rates.
    slab: Slab,
    removal: f64,
    operator: Option<Operator>,
    /// Whether that is the slab's, with the linear closure.
    factored: bool,
    start: Vec<f64>,
    source: Vec<f64>,
    solution: Solution,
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
        for (index, stage) in stages_of(self.stepper.integrator()).iter().enumerate() {
            let t =
                if stage.time == 1.0 { step.end } else { self.state.time + stage.time * step.dt };
            ledger.attempt.adjusted_inputs += self.inputs.fetch(&Input::ALL, t)?;
            let distance = self.problem().speed * step.dt;
            let stages = self.update_stages(&mut kept, stage_removal(stage, distance)?)?;
            if index == 0 {
                self.read_coefficients(&mut stages.start)?;
            }
            self.solve_stage(stages, stage, &mut ledger.effort)
                .map_err(|error| error.within(format_args!("in the step to t = {:?}", step.end)))?;
            let Posed { slab, inflow, .. } = &stages.posed;
            ledger.record((slab, inflow), &stages.solution, stage.weight * distance)?;
            ledger.flows.emitted += stage.weight * step.dt * self.inputs.emission_rate();
        }
        let stages = kept.as_mut().expect("a step has a stage");
        let before = content(&stages.slab, &stages.start);
        ledger.close_balance(&stages.slab, before, &mut stages.solution.coefficients);
        self.end_implicit_attempt(&stages.slab, &mut stages.solution.coefficients, &mut ledger)?;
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
            let (slab, solution) =
                (posed.slab.with_removal(removal)?, Solution::zeroed(&posed.slab)?);
            let (start, source) =
                (try_copy(&solution.coefficients)?, try_copy(&solution.coefficients)?);
            let (operator, factored) = (None, false);
            let stages = Stages {
                posed,
                edition,
                slab,
                removal,
                operator,
                factored,
                start,
                source,
                solution,
            };
            return Ok(kept.insert(stages));
        };
        let mut same = stages.removal == removal;
        if stages.edition != edition || self.inputs.has_callbacks() {
            let posed = self.posed()?;
            same &= posed.slab == stages.posed.slab;
            (stages.posed, stages.edition) = (posed, edition);
        }
        if !same {
            (stages.slab, stages.removal) = (stages.posed.slab.with_removal(removal)?, removal);
            stages.factored = false;
        }
        Ok(stages)
    }

    fn solve_stage(&self, stages: &mut Stages, stage: &Stage, effort: &mut Effort) -> Result<()> {
        let Stages { posed, slab, removal, operator, start, source, solution, .. } = stages;
        let path = self.discretization.path;
        stage.write_source(path, *removal, start, &solution.coefficients, &posed.source, source);
        if self.shape().closure == Closure::Linear {
            if !std::mem::replace(&mut stages.factored, true) {
                Operator::renew(operator, path, slab, None)?;
            }
            operator.as_mut().expect("it is factored").solve(source, &posed.inflow, solution)?;
            (effort.solves, effort.cells) = (effort.solves + 1, effort.cells + slab.cells() as u64);
            return Ok(());
        }
        stage.write_guess(start, solution);
        Iteration {
            slabs: std::slice::from_ref(slab),
            solutions: std::slice::from_mut(solution),
            accuracy: Accuracy::OF_STAGES,
            effort,
            linear_solve: &mut |round| {
                let operator = Operator::renew(operator, path, slab, round.tangent(0))?;
                operator.solve(source, &posed.inflow, &mut round.solutions[0]).map(|()| 0.0)
            },
            number: 0.0,
        }
        .settle()
    }
}
