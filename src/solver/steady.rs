//! Running until the solution no longer changes.

use super::Solver;
use super::link::Call;
use crate::error::{Error, Kind, Result, ensure, try_filled};

/// A change this small, relative to the largest density, is rounding and says nothing of a trend.
const ROUNDING: f64 = 1e-14;

impl Solver {
    /// A thick slab changes slowly long before it is steady. So the distance is the sum of the changes
    /// still to come, if they keep shrinking at their present rate, and it must hold twice running.
    pub fn advance_to_steady_state(
        &mut self,
        tolerance: f64,
        t_max: f64,
        distance: &mut f64,
    ) -> Result<()> {
        let mut means = Vec::new();
        let mut checks = || {
            ensure!(
                tolerance > 0.0 && tolerance.is_finite(),
                Range,
                "tolerance is {tolerance:?}; it must be positive and finite"
            );
            ensure!(!t_max.is_nan(), Time, "t_max is NaN; it must be a time or infinity");
            self.check_not_past("t_max", t_max)?;
            means = try_filled(self.shape.cells * self.shape.moments(), 0.0)?;
            Ok(())
        };
        let checks = checks();
        let mut run = self.begin(Call::Steady { tolerance, t_max }, checks)?;
        let [left, right] = self.mesh().ends();
        let mut extent = [left, -right];
        self.link.agree(Ok(()), &mut extent)?;
        let crossing = (-extent[1] - extent[0]) / self.problem.speed;

        self.change_since(&mut means)?;
        let (mut last_change, mut last_estimate) = (0.0, f64::INFINITY);
        *distance = f64::INFINITY;
        loop {
            let allowed = self.time + (run.limit - run.steps) as f64 * run.stable;
            let (full, last) = (self.time + crossing.max(run.stable), t_max.min(allowed));
            ensure!(
                full > self.time,
                Time,
                "the time {:?} is too large to move on; reset the clock",
                self.time
            );
            match self.run_to(&mut run, full.min(last)) {
                Err(error) if error.kind == Kind::Limit => break,
                outcome => outcome?,
            }
            if last < full {
                break;
            }
            let change = self.change_since(&mut means)?;
            let estimate = match change / last_change {
                _ if change <= ROUNDING => change,
                ratio if ratio < 1.0 => change / (1.0 - ratio),
                _ => f64::INFINITY,
            };
            *distance = estimate.max(last_estimate);
            if *distance <= tolerance {
                return Ok(());
            }
            (last_change, last_estimate) = (change, estimate);
        }
        let message = format!(
            "no steady state by t = {:?}, after {} steps: the last change was {last_change:e} and the \
             distance is estimated at {distance:e}, but the tolerance is {tolerance:e}",
            self.time, run.steps
        );
        Err(Error::new(Kind::NotConverged, message))
    }

    /// The largest change of a mean moment, relative to the largest density; updates `means`.
    fn change_since(&mut self, means: &mut [f64]) -> Result<f64> {
        let (mut change, mut density) = (0.0_f64, 0.0_f64);
        for (cell, means) in means.chunks_exact_mut(self.shape.moments()).enumerate() {
            density = density.max(means[0]);
            for (m, mean) in means.iter_mut().enumerate() {
                let now = self.solution().get(cell, m * self.shape.modes);
                change = change.max((now - std::mem::replace(mean, now)).abs());
            }
            density = density.max(means[0]);
        }
        let mut negated = [-change, -density];
        self.link.agree(Ok(()), &mut negated)?;
        Ok(if negated[0] == 0.0 { 0.0 } else { negated[0] / negated[1] })
    }
}
