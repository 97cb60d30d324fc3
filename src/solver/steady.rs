//! Running until the solution no longer changes.
//!
//! A thick slab changes slowly long before it is steady, and a fast transient can hide a slow one.
//! So the trend of the changes is not trusted. The distance is what would remain of the last change
//! if it died away as slowly as anything in this slab can.

use super::link::Call;
use super::{Input, Solver};
use crate::error::{Error, Kind, Result, ensure, try_filled};
use crate::grid::Profile;
use crate::problem::{Boundary, Side};

/// A change this small, relative to the largest density, is rounding.
const ROUNDING: f64 = 1e-14;
/// The time between checks, in crossing times and as a share of the time so far. As it grows, no
/// period can hide between the checks, and the limiters' noise weighs less.
const FIRST_WINDOW: f64 = 0.618;
const WINDOW_GROWTH: f64 = 0.3;

struct TimeScales {
    crossing: f64,
    /// Of diffusion across the slab, and of draining it.
    settling: f64,
    /// Of the weakest absorption, which every disturbance feels; infinity if there is a gap in it.
    absorbing: f64,
    /// Whether any particles come in.
    fed: bool,
}

impl Solver {
    /// `arguments` is the outcome of the caller's own checks, which all parts of a split slab must
    /// hear of. `distance` gets the last estimate, unless the call is refused.
    pub fn advance_to_steady_state(
        &mut self,
        (tolerance, t_max): (f64, f64),
        arguments: Result<()>,
        distance: &mut Option<f64>,
    ) -> Result<()> {
        let mut means = Vec::new();
        let checks = arguments.and_then(|()| {
            ensure!(
                tolerance > 0.0 && tolerance.is_finite(),
                Range,
                "tolerance is {tolerance:?}; it must be positive and finite"
            );
            ensure!(!t_max.is_nan(), Time, "t_max is NaN; it must be a time or infinity");
            self.check_not_past("t_max", t_max)?;
            means = try_filled(self.shape.cells * self.shape.moments(), 0.0)?;
            // The time scales need them, even if the step does not.
            self.fetch(&Input::COEFFICIENTS, self.time).map(drop)
        });
        let mut run = self.begin(Call::Steady { tolerance, t_max }, checks)?;
        let (start, mut scales) = (self.time, self.time_scales()?);
        let [_, initial_density] = self.change_since(&mut means)?;
        let (mut change, mut last_estimate) = (f64::INFINITY, f64::INFINITY);
        let distance = distance.insert(f64::INFINITY);
        while self.time < t_max && run.steps < run.limit {
            let (opened, elapsed, steps_before) = (self.time, self.time - start, run.steps);
            let window = (FIRST_WINDOW * scales.crossing + WINDOW_GROWTH * elapsed)
                .min(0.5 * scales.absorbing);
            // Whole steps, since a change of step would stir the solution.
            let steps = (window / run.stable).ceil().max(1.0).min((run.limit - run.steps) as f64);
            let closes = (opened + steps * run.stable).min(t_max);
            ensure!(
                closes > opened,
                Time,
                "the time {opened:?} is too large to move on; reset the clock"
            );
            match self.run_to(&mut run, closes) {
                Err(error) if error.kind == Kind::Limit => break,
                outcome => outcome?,
            }
            let [difference, density] = self.change_since(&mut means)?;
            scales = self.time_scales()?;
            // A slab that only drains never comes closer to 0 in terms of what is left in it.
            let density = if scales.fed { density } else { density.max(initial_density) };
            change = if difference == 0.0 { 0.0 } else { difference / density };
            // Grazing particles leave a void ever more slowly, hence the time so far.
            let slowest = scales.settling.max(closes - start).min(scales.absorbing);
            // As backward-Euler steps decay, which for a stiff absorber is far from exponentially.
            let taken = (run.steps - steps_before) as f64;
            let decay = taken * ((closes - opened) / (taken * slowest)).ln_1p();
            let estimate = if change <= ROUNDING { change } else { change / decay.exp_m1() };
            *distance = estimate.max(std::mem::replace(&mut last_estimate, estimate));
            if *distance <= tolerance {
                return Ok(());
            }
        }
        let message = format!(
            "no steady state by t = {:?}, after {} steps: the last change was {change:e} and the \
             distance may be {distance:e}, but the tolerance is {tolerance:e}",
            self.time, run.steps
        );
        Err(Error::new(Kind::NotConverged, message))
    }

    /// From extremes rather than sums, so that any split of the slab gives the same bits.
    fn time_scales(&mut self) -> Result<TimeScales> {
        let (problem, medium) = (&self.problem, &self.problem.medium);
        let largest = |profile: &Profile| profile.values().fold(0.0, f64::max);
        let absorbing_depth =
            |cell| problem.mesh.width(cell) * medium.absorption.mean(self.shape, cell);
        let (mut leak, mut feed) = (0.0_f64, medium.source.as_ref().map_or(0.0, largest));
        for side in Side::BOTH {
            match problem.boundary(side) {
                Boundary::Ghost(_) => leak = 1.0,
                Boundary::HalfRange(data) => {
                    (leak, feed) = (leak.max(1.0 - data.albedo), feed.max(data.inflow[0]))
                }
                _ => {}
            }
        }
        let [left, right] = problem.mesh.ends();
        let mut most = [
            -left,
            right,
            largest(&medium.absorption),
            largest(&medium.scattering),
            medium.laplace_beltrami.as_ref().map_or(0.0, largest),
            -medium.absorption.values().fold(f64::INFINITY, f64::min),
            (0..self.shape.cells).map(absorbing_depth).fold(0.0, f64::max),
            leak,
            feed.max(problem.ghost_density()),
        ]
        .map(|value| -value);
        self.link.agree(Ok(()), &mut most)?;
        let [before, after, absorption, scattering, diffusion, weakest, depth, leak, feed] =
            most.map(|value| -value);

        let (length, speed) = (before + after, self.problem.speed);
        // Backward scattering can double the optical depth; 12 / pi^2 is for one reflecting side.
        let diffusing = 1.25 * length * (absorption + 2.0 * scattering + 2.0 * diffusion);
        let loss = depth + 0.25 * leak;
        let draining = if loss == 0.0 && feed == 0.0 { 0.0 } else { 1.0 / loss };
        Ok(TimeScales {
            crossing: length / speed,
            settling: (1.0 + diffusing + draining) * length / speed,
            absorbing: 1.0 / (weakest.abs() * speed),
            fed: feed > 0.0,
        })
    }

    /// The largest change of a mean moment, and the largest density; updates `means`.
    fn change_since(&mut self, means: &mut [f64]) -> Result<[f64; 2]> {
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
        Ok(negated.map(|value| -value))
    }
}
