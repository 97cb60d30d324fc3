//! The calls that step a solver, and what the parts of a split slab agree on for them.

use super::explicit::{Uncoupled, try_explicit_step};
use super::run::{Plan, Run, Step, StepBounds, Stepped, check_step};
use super::state::{History, check_time};
use super::{Input, Solver, StepControl, Terms, short_slab};
use crate::error::Result;
use crate::os::environment::flushing;

/// The collective calls, so that parts can tell when they make different ones.
#[derive(Clone, Copy)]
pub enum Call {
    Step,
    StepBy(f64),
    Advance(f64),
    Steady { tolerance: f64, t_max: f64 },
    Derivative(Terms, f64),
    Limiters(f64),
}

impl Solver {
    /// Fails on all parts if `bounds` is an error on one, or if they differ in what they must
    /// share. Returns the run that the shortest bounds allow.
    pub(super) fn open_call(&mut self, call: Call, bounds: Result<StepBounds>) -> Result<Run> {
        let (kind, time_asked, tolerance) = match call {
            Call::Step => (0, 0.0, 0.0),
            Call::StepBy(dt) => (1, dt, 0.0),
            Call::Advance(t) => (2, t, 0.0),
            Call::Steady { tolerance, t_max } => (3, t_max, tolerance),
            Call::Limiters(t) => (4, t, 0.0),
            Call::Derivative(terms, t) => (5 + terms as u32, t, 0.0),
        };
        let (shape, problem, stepper) = (self.shape(), self.inputs.problem(), &self.stepper);
        let (time, history) = (self.state.time, self.state.history);
        let (mut limit, mut monitored) = (stepper.step_limit() as f64, self.monitor.is_some());
        let mut agreed = *bounds.as_ref().unwrap_or(&StepBounds::default());
        let mut shared = history;
        self.exchange.open(problem, bounds.map(drop), |parts| {
            // These go in one exact number, since hosts may count on a reduction of at most 25
            // values.
            let scheme = [shape.order, shape.modes, stepper.integrator() as usize, kind as usize];
            let cuts = self.discretization.model.directions.fingerprint();
            let angles = 2.0 * cuts + f64::from(shape.closure as u8);
            let code = scheme.iter().fold(angles, |code, &part| 32.0 * code + part as f64);
            parts.same("the bands, the closure, N, k, the integrator or the call", code);
            parts.same("the time", time);
            parts.same("the speed", problem.speed);
            parts.same("M", problem.tvb);
            parts.same("a CFL factor above 1", stepper.stretch());
            parts.same("the time or step asked for", time_asked);
            parts.same("the tolerance", tolerance);
            parts.least(&mut agreed.longest);
            parts.least(&mut agreed.scaled);
            parts.least(&mut agreed.cap);
            parts.any(&mut agreed.varying);
            parts.least(&mut limit);
            parts.any(&mut monitored);
            parts.any(&mut shared.interrupted);
            parts.any(&mut shared.interrupted_before);
            if !parts.is_shared(history.step.unwrap_or(0.0)) {
                shared.step = None;
            }
        })?;
        let mut run = Run::new(agreed, shared, limit as u64, monitored);
        run.control = Self::step_control(std::slice::from_mut(self), shared);
        Ok(run)
    }

    /// For `groups` whose steps choose their own lengths.
    pub fn step_control(groups: &mut [Solver], history: History) -> Option<StepControl> {
        let (tolerance, pace) = (groups[0].stepper.tolerance(), groups[0].state.pace);
        if tolerance == 0.0 || !groups[0].stepper.integrator().is_implicit() {
            return None;
        }
        let rates = groups.iter_mut().map(|Solver { inputs, stepper, .. }| {
            inputs.problem().speed * inputs.fastest_rate(stepper.euler_bound(inputs))
        });
        let explicit_step = rates.fold(0.0, f64::max).recip();
        Some(StepControl::new(tolerance, pace, explicit_step, history.interrupted))
    }

    /// `checks` is the outcome of checking the call's arguments, which all parts must hear of.
    pub(super) fn begin(&mut self, call: Call, checks: Result<()>) -> Result<Run> {
        let bounds = checks.and_then(|()| self.step_bounds());
        self.open_call(call, bounds)
    }

    /// This part's own bounds on a step from now.
    pub fn step_bounds(&mut self) -> Result<StepBounds> {
        self.check_steps_in_geometry()?;
        let integrator = self.stepper.integrator();
        if integrator.is_implicit() {
            self.check_direct(integrator.name())?;
        }
        self.stepper.bounds_at(&mut self.inputs, self.state.time)
    }

    pub fn stable_step(&mut self) -> Result<f64> {
        let (history, time) = (self.state.history, self.state.time);
        let mut run = Run::new(self.step_bounds()?, history, 1, false);
        run.control = Self::step_control(std::slice::from_mut(self), history);
        Ok(run.next_step(time))
    }

    pub fn step(&mut self) -> Result<()> {
        self.begin(Call::Step, Ok(()))?.step(self)
    }

    pub fn step_by(&mut self, dt: f64) -> Result<()> {
        self.begin(Call::StepBy(dt), check_step(dt))?.step_by(self, dt)
    }

    pub fn advance(&mut self, t: f64) -> Result<()> {
        let checks = check_time(t).and_then(|()| self.state.check_not_past("t", t));
        let mut run = self.begin(Call::Advance(t), checks)?;
        self.run_to(&mut run, t)
    }

    pub(super) fn run_to(&mut self, run: &mut Run, target: f64) -> Result<()> {
        // Flush-to-zero is set once for all steps, unless they are so short that it could affect
        // the clock.
        let is_plain = run.stable.min(target - self.state.time) > 1e-200;
        // On one of the solver's threads, the others stay awake from step to step.
        let pool = self.operator.workers().pool();
        let pool = pool.filter(|_| !run.monitored && !self.calls_host()).cloned();
        let mut advance = || match is_plain {
            true => flushing(|| run.advance(self, target)),
            false => run.advance(self, target),
        };
        match pool {
            Some(pool) => pool.install(advance),
            None => advance(),
        }
    }

    /// Whether its stages call the host, which must happen on the calling thread.
    pub(super) fn calls_host(&self) -> bool {
        self.exchange.is_split() || self.inputs.supplies_any(&Input::ALL)
    }
}

impl Stepped for Solver {
    fn time(&self) -> f64 {
        self.state.time
    }

    fn history(&self) -> History {
        self.state.history
    }

    fn try_step(&mut self, run: &mut Run, step: Step) -> Result<bool> {
        if self.stepper.integrator().is_implicit() {
            let mut kept = self.implicit.take();
            let passes =
                super::SolverGroups::alone(self).try_implicit_step(&mut kept, None, run, step)?;
            self.implicit = kept;
            return Ok(passes.is_some());
        }
        let pool = self.operator.workers().pool().cloned();
        try_explicit_step(std::slice::from_mut(self), &mut Uncoupled, pool.as_deref(), run, step)
    }

    #[inline]
    fn take_at_once(&mut self, run: &Run, plan: &Plan) -> u64 {
        short_slab::take_steps(self, plan, run.steps == 0)
    }

    fn is_cancelled(&mut self, steps: u64) -> Result<bool> {
        let asks_to_stop = |monitor: &super::MonitorFn| monitor(self.state.time, steps) != 0;
        let mut cancelled = self.monitor.as_ref().is_some_and(asks_to_stop);
        self.exchange.agree(Ok(()), |parts| parts.any(&mut cancelled))?;
        Ok(cancelled)
    }
}
