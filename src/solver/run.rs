//! Choosing steps, and running them to a time. This serves anything that is [`Stepped`].

use super::StepControl;
use super::state::History;
use crate::error::{Kind, Result, ensure};

/// How far rounding may take a step past its bound.
pub const STEP_SLACK: f64 = 1.0 + 1e-12;
/// Room for coefficients from callbacks to grow within a step.
const HEADROOM: f64 = 1.1;
/// With such coefficients, a step is kept until one this much longer is allowed.
const WORTH_LENGTHENING: f64 = 1.4;
/// Up to this many steps between changes, starting a two-step method costs more than it gains.
const MOST_ONE_STEP_STEPS: f64 = 4.0;

/// An implicit step that will not converge is tried again this much shorter. A call may do that
/// `MOST_RETRIES` times, and earns one more with each step of full length.
const RETRY_SHARE: f64 = 0.25;
const MOST_RETRIES: u32 = 8;

#[derive(Clone, Copy, Default)]
pub struct StepBounds {
    /// The longest step that keeps the solution realizable.
    pub longest: f64,
    /// That times a CFL factor below 1.
    pub scaled: f64,
    pub cap: f64,
    /// Whether coefficients from callbacks move the bound.
    pub varying: bool,
}

impl StepBounds {
    pub fn stable(self) -> f64 {
        self.cap.min(if self.varying { self.scaled / HEADROOM } else { self.scaled })
    }
}

/// A step to try.
#[derive(Clone, Copy)]
pub struct Step {
    pub dt: f64,
    /// The time at which it ends.
    pub end: f64,
    /// Whether a two-step method that would have to start is better left out.
    pub avoids_startup: bool,
}

/// Equal steps from one time to another.
pub struct Plan {
    start: f64,
    target: f64,
    pub steps: u64,
    pub dt: f64,
}

impl Plan {
    /// The time after this many `steps`.
    pub fn end_of(&self, steps: u64) -> f64 {
        if steps == self.steps { self.target } else { self.start + steps as f64 * self.dt }
    }

    /// Whether each step is sure to move the clock on.
    fn is_resolved(&self) -> bool {
        self.dt > 4.0 * blur(self.start, self.target)
    }
}

/// The rounding of the clock between two times.
fn blur(time: f64, target: f64) -> f64 {
    4.0 * f64::EPSILON * target.abs().max(time.abs())
}

/// A step that is so short that the clock's rounding matters, as the clock will count it.
fn fitted(time: f64, dt: f64) -> f64 {
    if dt < 1e-6 * time.abs() { (time + dt) - time } else { dt }
}

pub trait Stepped {
    fn time(&self) -> f64;

    fn history(&self) -> History;

    /// Takes the step. To have it tried again shorter, this tells `run.learn` or `run.control` so
    /// and returns false. Unless it returns true, nothing has changed but `run`.
    fn try_step(&mut self, run: &mut Run, step: Step) -> Result<bool>;

    /// Takes as many steps of the `plan` as a shortcut allows, and returns their number.
    fn take_at_once(&mut self, _: &Run, _: &Plan) -> u64 {
        0
    }

    /// Whether the monitor wants to stop.
    fn is_cancelled(&mut self, steps: u64) -> Result<bool>;
}

/// One call that steps, as all parts of the slab have agreed on it.
pub struct Run {
    pub bounds: StepBounds,
    /// The step to take next.
    pub stable: f64,
    pub limit: u64,
    pub steps: u64,
    pub monitored: bool,
    /// What all groups and parts have in common. Each keeps its own until a step succeeds.
    pub history: History,
    /// If the steps choose their own lengths.
    pub control: Option<StepControl>,
    /// The time that `step` may not pass.
    pub stop: f64,
    retries: u32,
    /// Whether a retry has left `stable` below its bounds.
    is_shortened: bool,
}

impl Run {
    pub fn new(bounds: StepBounds, history: History, limit: u64, monitored: bool) -> Self {
        Self {
            bounds,
            stable: bounds.stable(),
            limit,
            steps: 0,
            monitored,
            history,
            control: None,
            stop: f64::INFINITY,
            retries: 0,
            is_shortened: false,
        }
    }

    fn count_steps(&mut self, stepped: &impl Stepped, taken: u64) {
        if taken > 0 {
            (self.steps, self.history) = (self.steps + taken, stepped.history());
        }
    }

    /// Notes the `bounds` that the stages of a step of size `dt` have seen, and whether they were
    /// `outgrown`.
    pub fn learn(&mut self, dt: f64, bounds: StepBounds, outgrown: bool) {
        (self.bounds.longest, self.bounds.scaled) = (bounds.longest, bounds.scaled);
        // The parts of a split slab stop at different stages of an outgrown step, so the bounds
        // that they saw depend on the split. Halving the step does not.
        self.stable = if outgrown { 0.5 * dt } else { self.bounds.stable() };
    }

    /// The step that `step` tries. A two-step method keeps its last one while a varying bound stays
    /// a little above it, since any change would start it again.
    pub fn next_step(&self, time: f64) -> f64 {
        if let Some(control) = &self.control {
            return fitted(time, control.proposal(time).min(self.stable));
        }
        let still_good = |&last: &f64| {
            self.bounds.varying && last * WORTH_LENGTHENING > self.stable && last <= self.stable
        };
        self.history.step.filter(still_good).unwrap_or(self.stable)
    }

    fn try_step(&mut self, stepped: &mut impl Stepped, step: Step) -> Result<bool> {
        let time = stepped.time();
        ensure!(
            step.end > time && step.end.is_finite(),
            Time,
            "a step of {:?} cannot move the time on from {time:?}; check the units, \
             or reset the clock",
            step.dt
        );
        let single = Plan { start: time, target: step.end, steps: 1, dt: step.dt };
        let taken = stepped.take_at_once(self, &single) == 1 || stepped.try_step(self, step)?;
        self.count_steps(stepped, taken.into());
        Ok(taken)
    }

    /// Turns an implicit step `dt` that has not converged into one to be tried again.
    fn retry_shorter(&mut self, dt: f64, outcome: Result<bool>) -> Result<bool> {
        match outcome {
            outcome if self.control.is_some() => outcome,
            Err(error) if error.kind == Kind::NotConverged && self.retries < MOST_RETRIES => {
                (self.stable, self.is_shortened) = (RETRY_SHARE * dt, true);
                self.retries += 1;
                Ok(false)
            }
            Ok(true) if !self.is_shortened => {
                self.retries = self.retries.saturating_sub(1);
                Ok(true)
            }
            outcome => outcome,
        }
    }

    fn try_single_step(&mut self, stepped: &mut impl Stepped, dt: f64) -> Result<bool> {
        let avoids_startup = avoids_startup(self.history, 1.0);
        let (time, stop) = (stepped.time(), self.stop);
        let (dt, end) = if time + dt > stop { (stop - time, stop) } else { (dt, time + dt) };
        self.try_step(stepped, Step { dt, end, avoids_startup })
    }

    pub fn step(&mut self, stepped: &mut impl Stepped) -> Result<()> {
        ensure!(
            self.stable.is_finite() || self.control.is_some(),
            Time,
            "a step of any length is stable, so choose one: with kershaw_set_max_step, \
             kershaw_set_step_tolerance, kershaw_step_by or kershaw_advance"
        );
        loop {
            let dt = self.next_step(stepped.time());
            let outcome = self.try_single_step(stepped, dt);
            if self.retry_shorter(dt, outcome)? {
                return Ok(());
            }
        }
    }

    pub fn step_by(&mut self, stepped: &mut impl Stepped, dt: f64) -> Result<()> {
        self.control = None;
        let taken = dt <= self.bounds.longest * STEP_SLACK && self.try_single_step(stepped, dt)?;
        ensure!(
            taken,
            Time,
            "dt is {dt:?}; the longest step that keeps the solution realizable is {:?}",
            self.bounds.longest
        );
        Ok(())
    }

    /// The number and size of equal steps to `target`. Differences within the rounding of the clock
    /// add no step and do not restart a two-step method.
    fn plan(&self, time: f64, target: f64) -> (f64, f64) {
        let (span, blur) = (target - time, blur(time, target));
        let steps = ((span - blur) / self.stable).ceil().max(1.0);
        let fits = |&last: &f64| last <= self.stable && (last * steps - span).abs() <= blur;
        (steps, self.history.step.filter(fits).unwrap_or((span / steps).min(self.stable)))
    }

    fn check_cancelled(&self, stepped: &mut impl Stepped) -> Result<()> {
        ensure!(
            !(self.monitored && stepped.is_cancelled(self.steps)?),
            Cancelled,
            "the monitor stopped the run at t = {:?}",
            stepped.time()
        );
        Ok(())
    }

    /// With steps that choose their own lengths, and leave no sliver before the `target`.
    fn advance_controlled(&mut self, stepped: &mut impl Stepped, target: f64) -> Result<()> {
        while stepped.time() < target {
            let (time, limit) = (stepped.time(), self.limit);
            ensure!(
                self.steps < limit,
                Limit,
                "{limit} steps have reached only t = {time:?}; raise the limit with \
                 kershaw_set_step_limit, or the tolerance with kershaw_set_step_tolerance"
            );
            let (span, longest) = (target - time, self.next_step(time));
            let (dt, end) = match span <= longest + blur(time, target) {
                true => (span, target),
                false => {
                    let dt = fitted(time, longest.min(0.5 * span));
                    (dt, time + dt)
                }
            };
            if self.try_step(stepped, Step { dt, end, avoids_startup: false })? {
                self.check_cancelled(stepped)?;
            }
        }
        Ok(())
    }

    pub fn advance(&mut self, stepped: &mut impl Stepped, target: f64) -> Result<()> {
        if let Some(control) = &mut self.control {
            control.horizon = target;
            return self.advance_controlled(stepped, target);
        }
        while stepped.time() < target {
            let (start, planned_for) = (stepped.time(), self.stable);
            let (steps, dt) = self.plan(start, target);
            ensure!(
                steps <= (self.limit - self.steps) as f64,
                Limit,
                "reaching t = {target:?} takes {:.3e} steps of {dt:?}; the limit is {}, \
                 which kershaw_set_step_limit raises; but check the units of t, and in a thick \
                 medium use KERSHAW_INTEGRATOR_IMEX",
                steps + self.steps as f64,
                self.limit
            );
            let avoids_startup = avoids_startup(self.history, steps);
            let plan = Plan { start, target, steps: steps as u64, dt };
            let may_hurry = !self.monitored && plan.is_resolved();
            let taken = if may_hurry { stepped.take_at_once(self, &plan) } else { 0 };
            self.count_steps(stepped, taken);
            for step in taken + 1..=plan.steps {
                let end = plan.end_of(step);
                let outcome = self.try_step(stepped, Step { dt, end, avoids_startup });
                if !self.retry_shorter(dt, outcome)? {
                    break;
                }
                self.check_cancelled(stepped)?;
                if self.is_shortened {
                    self.stable = self.bounds.stable().min(2.0 * self.stable);
                    self.is_shortened = self.stable < self.bounds.stable();
                    break;
                }
                // With a CFL factor below 1, a step is past its bound long before it would fail.
                let outgrown = dt > self.stable * HEADROOM * STEP_SLACK;
                let relaxed = self.stable > planned_for * WORTH_LENGTHENING;
                if self.bounds.varying && (outgrown || relaxed) {
                    break;
                }
            }
        }
        Ok(())
    }
}

pub fn check_step(dt: f64) -> Result<()> {
    ensure!(dt > 0.0, Time, "dt is {dt:?}; it must be positive");
    Ok(())
}

/// Whether the next `steps` steps should do without a two-step method.
fn avoids_startup(history: History, steps: f64) -> bool {
    history.interrupted && history.interrupted_before && steps <= MOST_ONE_STEP_STEPS
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Takes any step up to `longest`, and remembers them.
    struct Clock {
        steps: Vec<f64>,
        time: f64,
        longest: f64,
    }

    fn varying(longest: f64) -> StepBounds {
        StepBounds { longest, scaled: longest, cap: f64::INFINITY, varying: true }
    }

    impl Stepped for Clock {
        fn time(&self) -> f64 {
            self.time
        }

        fn history(&self) -> History {
            History::FRESH
        }

        fn try_step(&mut self, run: &mut Run, step: Step) -> Result<bool> {
            run.learn(step.dt, varying(self.longest), step.dt > self.longest);
            if step.dt <= self.longest {
                self.steps.push(step.dt);
                self.time = step.end;
            }
            Ok(step.dt <= self.longest)
        }

        fn is_cancelled(&mut self, steps: u64) -> Result<bool> {
            Ok(steps == 3)
        }
    }

    #[test]
    fn an_outgrown_step_is_halved_and_the_rest_divided_evenly() {
        let mut clock = Clock { steps: Vec::new(), time: 0.0, longest: 0.3 };
        Run::new(varying(1.1), History::FRESH, 100, false).advance(&mut clock, 1.0).unwrap();
        assert_eq!((clock.time, clock.steps), (1.0, vec![0.25; 4]));
    }

    #[test]
    fn a_cancelled_run_keeps_its_last_step() {
        let mut clock = Clock { steps: Vec::new(), time: 0.0, longest: 1.1 };
        assert!(
            Run::new(varying(1.1), History::FRESH, 100, true).advance(&mut clock, 8.0).is_err()
        );
        assert_eq!(clock.time, 3.0);
    }
}
