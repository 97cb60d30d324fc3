//! Implicit steps that choose their own lengths.
//!
//! The two stages of a step each add diagonal dt f to where they start from. The difference of the
//! two is the error of a first-order step, and goes as dt^2. Holding it to the tolerance leaves
//! SDIRK an error that is proportional to the tolerance. The estimate is not filtered, so a
//! transient that is too fast for a step shows in full, and the steps start small again.

use crate::error::{Error, Kind, Result, ensure};
use crate::iterate::Effort;

/// A new step is this share of the longest that the estimate allows.
const SAFETY: f64 = 0.9;
const MOST_GROWTH: f64 = 10.0;
/// A step is kept, and so are its factors, until one this much longer is allowed.
const WORTH_LENGTHENING: f64 = 1.1;
/// What a step shrinks to if its estimate is no guide, or if it has none.
const RETRY_SHARE: f64 = 0.1;
/// An error that will have faded by the end of the call may exceed the tolerance by this factor.
/// SDIRK's true error is a sixth of its estimate, so it stays within the tolerance in any case.
const MOST_LEEWAY: f64 = 4.0;
const MOST_REJECTIONS: u64 = 60;
/// What is too fast for the clock is damped by the shortest steps, if it ends within so many.
const MOST_UNRESOLVED: u32 = 1000;
/// After a step that a growing mode has outrun, steps keep below this share of it. That ceiling
/// rises by the next factor with each step.
const BELOW_GROWTH: f64 = 0.5;
const RELENTING: f64 = 1.05;
/// Rounding leaves no estimate below this.
const TIGHTEST: f64 = 1e-10;

pub fn check_step_tolerance(tolerance: f64) -> Result<()> {
    ensure!(
        tolerance == 0.0 || (TIGHTEST..=0.1).contains(&tolerance),
        Range,
        "tolerance is {tolerance:?}; it must be from {TIGHTEST:e} to 0.1, or 0 for none"
    );
    Ok(())
}

/// What the steps so far tell the next. Zeros stand for a fresh start.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Pace {
    pub next: f64,
    /// The largest flux since the host last changed anything.
    pub peak: f64,
    /// The longest step that a growing mode allows, if one has been met.
    pub ceiling: f64,
}

/// What a step has found out about itself.
#[derive(Clone, Copy)]
pub struct StepError {
    pub relative: f64,
    /// The largest flux at its start, and at either end.
    pub peaks: [f64; 2],
    /// By how many factors e the rate of change falls in the step, relative to the solution.
    pub fading: f64,
}

/// Within one call. The solvers hear of it only when a step is accepted.
#[derive(Clone, Copy)]
pub struct StepControl {
    pub tolerance: f64,
    pub pace: Pace,
    /// When the host will next read the solution.
    pub horizon: f64,
    /// A step that follows streaming and collisions.
    explicit_step: f64,
    /// Since the last accepted step.
    pub rejections: u64,
    pub effort: Effort,
    /// The steps that have missed the tolerance at the shortest length.
    unresolved: u32,
}

/// The shortest step that the clock resolves at this `time`.
fn shortest_step(time: f64) -> f64 {
    (8.0 * f64::EPSILON * time.abs()).max(1e-250)
}

impl StepControl {
    pub fn new(tolerance: f64, mut pace: Pace, explicit_step: f64, is_changed: bool) -> Self {
        if pace.next == 0.0 {
            pace.next = tolerance.sqrt() * explicit_step;
        }
        if is_changed {
            pace.peak = 0.0;
        }
        let (horizon, effort) = (f64::NEG_INFINITY, Effort::default());
        Self { tolerance, pace, horizon, explicit_step, rejections: 0, effort, unresolved: 0 }
    }

    /// The step to try at this `time`.
    pub fn proposal(&self, time: f64) -> f64 {
        self.pace.next.max(shortest_step(time))
    }

    /// Returns whether the step `dt` from `time` is accepted, and chooses the next.
    pub fn judge(&mut self, time: f64, dt: f64, outcome: Result<StepError>) -> Result<bool> {
        let is_shortest = dt <= 1.5 * shortest_step(time);
        let is_last_chance = is_shortest || self.rejections >= MOST_REJECTIONS;
        let StepError { relative, peaks, fading } = match outcome {
            Ok(error) => error,
            Err(Error { kind: Kind::Time, .. }) if !is_last_chance => {
                self.pace.ceiling = BELOW_GROWTH * dt;
                let share = if self.rejections == 0 { BELOW_GROWTH } else { RETRY_SHARE };
                return Ok(self.reject(share * dt));
            }
            Err(Error { kind: Kind::NotConverged, .. }) if !is_last_chance => {
                return Ok(self.reject(RETRY_SHARE * dt));
            }
            Err(error) => return Err(error),
        };
        let to_fade = fading.max(0.0) * ((self.horizon - time) / dt - 1.0).max(0.0);
        let bound =
            self.tolerance * if to_fade > 0.0 { MOST_LEEWAY.min(1.0 + to_fade) } else { 1.0 };
        let allowed = dt * SAFETY * (bound / relative).sqrt();
        if relative <= bound {
            return Ok(self.accept(dt, allowed, peaks[1]));
        }
        // From nothing, the estimate can be as large as the solution however short the step is.
        let is_birth = peaks[0] == 0.0 && dt <= self.tolerance * self.explicit_step;
        if is_birth || (is_shortest && self.unresolved < MOST_UNRESOLVED) {
            self.unresolved += u32::from(!is_birth);
            return Ok(self.accept(dt, dt, peaks[1]));
        }
        ensure!(
            !is_last_chance,
            NotConverged,
            "a step of {dt:?} still has an error of {relative:.1e}, but the tolerance is {:e}; ask \
             for less, or if the clock cannot resolve shorter steps, set it back",
            self.tolerance
        );
        let is_no_guide = self.rejections > 0 || relative.is_nan();
        Ok(self.reject(if is_no_guide { allowed.min(RETRY_SHARE * dt) } else { allowed }))
    }

    fn accept(&mut self, dt: f64, allowed: f64, peak: f64) -> bool {
        let Pace { next, peak: earlier, ceiling } = self.pace;
        let longest = if self.rejections > 0 { dt } else { next.max(MOST_GROWTH * dt) };
        // Once the estimate itself asks for far shorter steps, the mode shows in it or has gone.
        let ceiling =
            if allowed < 0.25 * ceiling { 0.0 } else { (RELENTING * ceiling).min(f64::MAX) };
        let next = longest.min(allowed).min(if ceiling > 0.0 { ceiling } else { f64::MAX });
        let is_kept = (SAFETY.sqrt() * dt..WORTH_LENGTHENING * dt).contains(&next);
        self.pace =
            Pace { next: if is_kept { dt } else { next }, peak: earlier.max(peak), ceiling };
        true
    }

    fn reject(&mut self, next: f64) -> bool {
        (self.pace.next, self.rejections) = (next, self.rejections + 1);
        false
    }
}
