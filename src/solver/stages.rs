//! One stage of an explicit step, for one group.

use super::run::STEP_SLACK;
use super::state::{Flows, MAX_REGISTERS, State};
use super::{Input, Solver};
use crate::error::{Result, ensure};
use crate::grid::Distribution;
use crate::problem::Side;
use crate::scheme::{Ending, MAX_TERMS, Report, StageUpdate, Weighted};
use crate::time::{CURRENT, StageTask, WORK};

#[cfg(feature = "fault-injection")]
pub static STAGES_UNTIL_PANIC: std::sync::atomic::AtomicI64 = std::sync::atomic::AtomicI64::new(0);

/// A step that has been tried but not committed.
#[derive(Clone, Copy, Default)]
pub struct Attempt {
    pub report: Report,
    /// The largest `fastest_rate` at any of its stages.
    pub fastest_rate: f64,
    /// Whether a coefficient outgrew the step, which was then given up.
    pub outgrown: bool,
    /// The largest density in a ghost cell at any of its stages.
    pub ghost_density: f64,
    /// The largest density in the slab, as of the call's last repair that needed it.
    pub known_density: f64,
    pub stages: u64,
    pub adjusted_inputs: u64,
}

impl Attempt {
    /// For the next step, which may be the `first` of its call.
    #[inline]
    pub fn restart(&mut self, first: bool) {
        let known_density = if first { 0.0 } else { self.known_density };
        *self = Self { known_density, ..Self::default() };
    }
}

/// What a stage gains from other groups, per unit time.
#[derive(Clone, Copy)]
pub struct Gain<'a> {
    pub values: &'a Distribution,
    /// Its part in the balance.
    pub flows: Flows,
}

impl Solver {
    /// The stage steps from `state.registers[task.input]`, at `state.time_of(task.input)`.
    pub fn run_stage(&mut self, task: &StageTask, gain: Option<Gain>) -> Result<()> {
        #[cfg(feature = "fault-injection")]
        assert!(
            STAGES_UNTIL_PANIC.fetch_sub(1, std::sync::atomic::Ordering::Relaxed) != 1,
            "injected panic"
        );
        self.fetch_stage_inputs(task)?;
        let limits_slopes = task.limited && self.inputs.limits_slopes();
        let ending = match (task.limited, limits_slopes) {
            (false, _) => Ending::Unlimited,
            (true, false) => Ending::Limited(self.stepper.stretch()),
            (true, true) => Ending::BeforeSlopes,
        };
        let mut report = self.update_work(task, gain, ending)?;
        if limits_slopes {
            let t = self.state.time_of(WORK);
            self.attempt.adjusted_inputs += self.inputs.fetch(&Input::INFLOWS, t)?;
            report = self.limit_slopes()?;
        }
        self.state.flows[WORK].repaired += report.repaired_mass;
        self.attempt.report.add(&report);
        self.attempt.stages += 1;
        if let Some(register) = task.destination {
            self.state.swap(WORK, register);
        }
        Ok(())
    }

    /// Brings the inputs to the stage's time, and checks that the step still suits them.
    #[inline]
    fn fetch_stage_inputs(&mut self, task: &StageTask) -> Result<()> {
        let attempt = &mut self.attempt;
        if attempt.stages > 0 && !self.inputs.has_callbacks() {
            return Ok(());
        }
        let t = self.state.time_of(task.input);
        attempt.adjusted_inputs += self.inputs.fetch(&Input::ALL, t)?;
        let rate = self.inputs.fastest_rate(self.stepper.euler_bound(&self.inputs));
        let problem = self.inputs.problem();
        let ghost_density = problem.ghost_density(&self.discretization.model);
        attempt.ghost_density = attempt.ghost_density.max(ghost_density);
        attempt.fastest_rate = attempt.fastest_rate.max(rate);
        attempt.outgrown = task.duration * problem.speed * rate > STEP_SLACK * STEP_SLACK;
        ensure!(!attempt.outgrown, Time, "the coefficients outgrew the step at t = {t:?}");
        Ok(())
    }

    #[inline]
    fn update_work(
        &mut self,
        task: &StageTask,
        gain: Option<Gain>,
        ending: Ending,
    ) -> Result<Report> {
        let mut rates = gain.map_or(Flows::default(), |gain| gain.flows);
        (rates.elapsed, rates.emitted) = (1.0, rates.emitted + self.inputs.emission_rate());
        let (problem, stage) = (self.inputs.problem(), task.stage);
        let State { registers, flows, .. } = &mut self.state;

        let (mut work, mut keep, mut others) = (None, None, [None; MAX_REGISTERS]);
        for (index, register) in registers.iter_mut().enumerate() {
            match index {
                WORK => work = Some(register),
                _ if Some(index) == stage.keep => keep = Some(register),
                _ => others[index] = Some(&*register),
            }
        }
        let other = |index: usize| -> &Distribution {
            others[index].expect("a stage does not read what it writes")
        };
        let mut terms = [Weighted { state: other(CURRENT), weight: 0.0 }; MAX_TERMS];
        for (term, &(register, weight)) in terms.iter_mut().zip(&stage.terms) {
            *term = Weighted { state: other(register.unwrap_or(task.start)), weight };
        }

        let start = (task.input != WORK).then(|| other(task.input));
        let mut closed = self.operator.closed(problem, start, work.expect("every method has it"));
        self.exchange.swap(problem, closed.faces())?;
        for side in Side::BOTH {
            let (model, (outer, inner)) = (&self.discretization.model, closed.faces().at(side));
            let net = model.density(outer) + model.density(inner);
            rates.inflow[side as usize] = side.inward() * problem.speed * net;
        }
        carry_flows(flows, task, &rates);
        let update = StageUpdate {
            duration: task.duration,
            terms: &terms[..stage.terms.len()],
            implicit: self.stepper.method().is_imex().then(|| task.duration * stage.own_weight()),
            gain: gain.map(|gain| gain.values),
        };
        Ok(closed.take_stage(&update, keep, ending))
    }

    /// Runs both limiters on the work register.
    pub(super) fn limit_slopes(&mut self) -> Result<Report> {
        let problem = self.inputs.problem();
        let mut means = self.operator.means(problem, self.state.work());
        self.exchange.swap(problem, means.faces())?;
        Ok(means.limit(self.stepper.stretch()))
    }
}

/// Does to the flows what the stage does to the states.
#[inline]
fn carry_flows(flows: &mut [Flows; MAX_REGISTERS], task: &StageTask, rates: &Flows) {
    let mut stepped = flows[task.input];
    stepped.add(task.duration, rates);
    let mut combined = stepped;
    for &(register, weight) in &task.stage.terms {
        combined.add(weight, &flows[register.unwrap_or(task.start)]);
        combined.add(-weight, &stepped);
    }
    if let Some(keep) = task.stage.keep {
        flows[keep] = stepped;
    }
    flows[WORK] = combined;
}
