//! The stages of one step, on the spare registers.

use std::sync::Arc;

use super::registers::{Flows, MAX_REGISTERS};
use super::{Input, Solver, Terms};
use crate::error::{Kind, Result, ensure};
use crate::grid::Field;
use crate::problem::Side;
use crate::scheme::{
    Finish, MAX_TERMS, Report, Sweep, Update, boundary, emission_rate, fastest_rate,
};
use crate::time::{CURRENT, CURRENT_EULER, Program, STARTING_SUBSTEPS, SUBSTEP, Stage, WORK};

/// How far rounding may take a step past its bound.
pub const STEP_SLACK: f64 = 1.0 + 1e-12;

#[cfg(feature = "fault-injection")]
pub static STAGES_UNTIL_PANIC: std::sync::atomic::AtomicI64 = std::sync::atomic::AtomicI64::new(0);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Manner {
    /// The integrator's own step.
    Own,
    /// A two-step method's first step, in substeps that keep its order.
    Starting,
    /// One SSPRK(10,4) step in place of a two-step method that would never get past its start.
    Plain,
}

/// A step that has been tried but not committed.
#[derive(Default)]
pub struct Attempt {
    pub report: Report,
    /// The largest `fastest_rate` at any of its stages.
    pub fastest_rate: f64,
    /// Whether a coefficient outgrew the step, which was then given up.
    pub too_long: bool,
    /// The largest density in a ghost cell at any of its stages.
    pub ghost_density: f64,
    pub stages: u64,
    pub adjusted_inputs: u64,
}

impl Solver {
    pub(super) fn limits_slopes(&self) -> bool {
        self.problem.tvb.is_finite() && self.shape.modes > 1
    }

    /// The `fastest_rate` of the terms that the integrator takes explicitly.
    pub(super) fn explicit_rate(&mut self) -> f64 {
        let terms = if self.method.is_implicit() { Terms::Transport } else { Terms::All };
        let rate =
            || fastest_rate(self.path, self.shape, &self.problem, terms, self.settings.stretch());
        *self.derived.fastest_rate.get_or_insert_with(rate)
    }

    /// Leaves the new state in the work register. The solution and its history are not touched.
    pub(super) fn attempt_step(
        &mut self,
        dt: f64,
        manner: Manner,
        attempt: &mut Attempt,
    ) -> Result<()> {
        let method = Arc::clone(&self.method);
        let program = if manner == Manner::Own {
            &method.program
        } else {
            method.starter.as_ref().expect("two steps")
        };
        let substeps = if manner == Manner::Starting { STARTING_SUBSTEPS } else { 1 };
        let swaps = substeps * program.stages.len() * (1 + usize::from(self.limits_slopes()));
        let outcome =
            self.keeping_pace(swaps + usize::from(manner == Manner::Starting), |solver| {
                if !solver.derived.closed {
                    solver.workspace.theta.data.fill(0.0);
                    solver.finish(CURRENT, Finish::Close);
                }
                solver.derived.closed = false;
                if manner == Manner::Starting {
                    // The step after this one needs the Euler step from its start.
                    let bare = Stage { keep: None, terms: Vec::new() };
                    solver.run_stage(
                        &bare,
                        [CURRENT; 2],
                        dt / method.program.coefficient,
                        Finish::Nothing,
                        attempt,
                    )?;
                    solver.registers.swap(WORK, CURRENT_EULER);
                }
                solver.run_program(program, CURRENT, dt / substeps as f64, attempt)?;
                for _ in 1..substeps {
                    solver.registers.swap(WORK, SUBSTEP);
                    solver.run_program(program, SUBSTEP, dt / substeps as f64, attempt)?;
                }
                Ok(())
            });
        if attempt.too_long && outcome.as_ref().is_err_and(|error| error.kind == Kind::Time) {
            Ok(())
        } else {
            outcome
        }
    }

    fn run_program(
        &mut self,
        program: &Program,
        start: usize,
        dt: f64,
        attempt: &mut Attempt,
    ) -> Result<()> {
        let finish = if self.limits_slopes() { Finish::OfferMeans } else { Finish::Limit };
        let mut input = start;
        for stage in &program.stages {
            self.run_stage(stage, [start, input], dt / program.coefficient, finish, attempt)?;
            if finish == Finish::OfferMeans {
                let t = self.time + self.registers[WORK].flows.0[Flows::ELAPSED];
                attempt.adjusted_inputs += self.fetch(&Input::INFLOWS, t)?;
                let report = self.limit_slopes()?;
                self.note(&report, attempt);
            }
            input = WORK;
        }
        Ok(())
    }

    /// Runs both limiters on the work register, whose means are in the seams.
    pub(super) fn limit_slopes(&mut self) -> Result<Report> {
        boundary::fill_means(
            self.shape,
            &self.problem,
            &self.registers[WORK].field,
            &mut self.workspace.seams,
        );
        self.swap_seams()?;
        Ok(self.finish(WORK, Finish::LimitSlopes))
    }

    pub(super) fn complete_fluxes(&mut self, register: usize) -> Result<()> {
        boundary::fill_fluxes(
            self.path,
            self.shape,
            &self.problem,
            &self.registers[register].field,
            &mut self.workspace.seams,
        );
        self.swap_seams()
    }

    fn run_stage(
        &mut self,
        stage: &Stage,
        [start, input]: [usize; 2],
        duration: f64,
        finish: Finish,
        attempt: &mut Attempt,
    ) -> Result<()> {
        #[cfg(feature = "fault-injection")]
        assert!(
            STAGES_UNTIL_PANIC.fetch_sub(1, std::sync::atomic::Ordering::Relaxed) != 1,
            "injected panic"
        );

        let t = self.time + self.registers[input].flows.0[Flows::ELAPSED];
        attempt.adjusted_inputs += self.fetch(&Input::ALL, t)?;
        attempt.ghost_density = attempt.ghost_density.max(self.problem.ghost_density());
        let rate = self.explicit_rate();
        attempt.fastest_rate = attempt.fastest_rate.max(rate);
        attempt.too_long = duration * self.problem.speed * rate > STEP_SLACK * STEP_SLACK;
        ensure!(!attempt.too_long, Time, "the coefficients outgrew the step at t = {t:?}");
        self.complete_fluxes(input)?;
        self.carry_flows(stage, [start, input], duration);

        let (mut work, mut keep, mut others) = (None, None, [None; MAX_REGISTERS]);
        for (index, register) in self.registers.iter_mut().enumerate() {
            match index {
                WORK => work = Some(&mut register.field),
                _ if Some(index) == stage.keep => keep = Some(&mut register.field),
                _ => others[index] = Some(&register.field),
            }
        }
        let other = |index: usize| -> &Field {
            others[index].expect("a stage does not read what it writes")
        };
        let mut terms = [(other(start), 0.0); MAX_TERMS];
        for (term, &(register, weight)) in terms.iter_mut().zip(&stage.terms) {
            *term = (other(register.unwrap_or(start)), weight);
        }
        let sweep = Sweep {
            path: self.path,
            shape: self.shape,
            problem: &self.problem,
            stretch: self.settings.stretch(),
            load: (input != WORK).then(|| other(input)),
            update: Update::Stage {
                duration,
                terms: &terms[..stage.terms.len()],
                implicit: self.method.is_implicit().then(|| duration * stage.own_weight()),
            },
            finish,
        };
        let report =
            sweep.run(work.expect("every method has it"), keep, &mut self.workspace, &self.workers);
        self.note(&report, attempt);
        attempt.stages += 1;
        Ok(())
    }

    /// Does to the flows what the stage does to the states.
    fn carry_flows(&mut self, stage: &Stage, [start, input]: [usize; 2], duration: f64) {
        let emission = || emission_rate(self.path, self.shape, &self.problem);
        let mut rates = Flows::default();
        rates.0[Flows::ELAPSED] = 1.0;
        rates.0[Flows::SOURCE] = *self.derived.emission_rate.get_or_insert_with(emission);
        for side in Side::BOTH {
            let (outer, inner) = self.workspace.seams.face_mut(side);
            rates.0[Flows::INFLOW + side as usize] =
                side.inward() * self.problem.speed * (outer[0] + inner[0]);
        }
        let mut stepped = self.registers[input].flows;
        stepped.add(duration, &rates);
        let mut combined = stepped;
        for &(register, weight) in &stage.terms {
            combined.add(weight, &self.registers[register.unwrap_or(start)].flows);
            combined.add(-weight, &stepped);
        }
        if let Some(keep) = stage.keep {
            self.registers[keep].flows = stepped;
        }
        self.registers[WORK].flows = combined;
    }

    fn note(&mut self, report: &Report, attempt: &mut Attempt) {
        self.registers[WORK].flows.0[Flows::REPAIRED] += report.repaired_mass;
        attempt.report.add(report);
    }

    pub(super) fn finish(&mut self, register: usize, finish: Finish) -> Report {
        self.sweep(register, Update::None, finish)
    }

    pub(super) fn sweep(&mut self, register: usize, update: Update, finish: Finish) -> Report {
        self.derived.closed = false;
        let sweep = Sweep {
            path: self.path,
            shape: self.shape,
            problem: &self.problem,
            stretch: self.settings.stretch(),
            load: None,
            update,
            finish,
        };
        sweep.run(&mut self.registers[register].field, None, &mut self.workspace, &self.workers)
    }
}
