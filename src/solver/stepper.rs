//! How the solver steps: the integrator, and the settings that bound its step.

use std::sync::Arc;

use super::pace::check_step_tolerance;
use super::run::{Step, StepBounds};
use super::{History, Input, Inputs};
use crate::error::{Result, ensure};
use crate::moments::Closure;
use crate::scheme::{StepBound, Terms, largest_stretch};
use crate::time::{Integrator, Method, StepKind};

#[derive(Clone)]
pub struct Stepper {
    modes: usize,
    /// `None` leaves the choice to the solver.
    choice: Option<Integrator>,
    method: Arc<Method>,
    cfl: f64,
    max_step: f64,
    step_limit: u64,
    /// Of implicit steps; 0 if they do not choose their own lengths.
    tolerance: f64,
}

fn largest_cfl(integrator: Integrator, k: usize) -> f64 {
    integrator.largest_cfl(k).min(largest_stretch(k))
}

impl Stepper {
    pub fn new(modes: usize) -> Self {
        let method = Arc::new(Method::new(Integrator::of_order(modes), modes));
        let (max_step, step_limit) = (f64::INFINITY, 100_000_000);
        Self { modes, choice: None, method, cfl: 1.0, max_step, step_limit, tolerance: 0.0 }
    }

    pub fn choice(&self) -> Option<Integrator> {
        self.choice
    }

    pub fn method(&self) -> &Arc<Method> {
        &self.method
    }

    pub fn integrator(&self) -> Integrator {
        self.method.integrator
    }

    pub fn cfl(&self) -> f64 {
        self.cfl
    }

    /// The part of the CFL factor that lengthens the step.
    pub fn stretch(&self) -> f64 {
        self.cfl.max(1.0)
    }

    pub fn max_step(&self) -> f64 {
        self.max_step
    }

    pub fn step_limit(&self) -> u64 {
        self.step_limit
    }

    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    pub fn set_tolerance(&mut self, tolerance: f64) -> Result<()> {
        check_step_tolerance(tolerance)?;
        self.tolerance = tolerance.abs();
        Ok(())
    }

    /// `diffuses` says whether there is Laplace-Beltrami scattering.
    pub fn with_integrator(&self, choice: Option<Integrator>, diffuses: bool) -> Result<Self> {
        let k = self.modes;
        let integrator =
            choice.unwrap_or(if diffuses { Integrator::Imex } else { Integrator::of_order(k) });
        integrator.check_stable(k)?;
        ensure!(
            !diffuses || integrator == Integrator::Imex || integrator.is_implicit(),
            Unsupported,
            "Laplace-Beltrami scattering is implicit; it needs KERSHAW_INTEGRATOR_IMEX or \
             _DEFAULT, or on bands _BACKWARD_EULER or _SDIRK_2"
        );
        let (cfl, largest) = (self.cfl, largest_cfl(integrator, k));
        ensure!(
            cfl <= largest,
            Unsupported,
            "the CFL factor is {cfl:?}, but this needs {}, which allows at most {largest}; \
             lower it first",
            integrator.name()
        );
        let method = match integrator == self.integrator() {
            true => self.method.clone(),
            false => Arc::new(Method::new(integrator, k)),
        };
        Ok(Self { choice, method, ..*self })
    }

    pub fn set_cfl(&mut self, factor: f64) -> Result<()> {
        let largest = largest_cfl(self.integrator(), self.modes);
        ensure!(
            factor > 0.0 && factor <= largest,
            Range,
            "the CFL factor is {factor:?}; with k = {} and {} it must be in (0,{largest}]",
            self.modes,
            self.integrator().name()
        );
        self.cfl = factor;
        Ok(())
    }

    pub fn set_max_step(&mut self, dt: f64) -> Result<()> {
        ensure!(dt > 0.0, Range, "dt is {dt:?}; it must be positive, or infinity for no cap");
        self.max_step = dt;
        Ok(())
    }

    pub fn set_step_limit(&mut self, steps: i64) -> Result<()> {
        ensure!(steps >= 1, Range, "steps is {steps}; it must be at least 1");
        self.step_limit = steps as u64;
        Ok(())
    }

    pub fn step_kind(&self, history: History, step: Step) -> StepKind {
        match self.method.starter {
            Some(_) if history.step == Some(step.dt) => StepKind::Regular,
            Some(_) if step.avoids_startup => StepKind::OneStep,
            Some(_) => StepKind::Startup,
            None => StepKind::Regular,
        }
    }

    /// The bound on the integrator's forward-Euler steps. Where no limiter needs short ones, it is
    /// that of linear stability, for the fastest ordinate.
    #[inline]
    pub fn euler_bound(&self, inputs: &Inputs) -> StepBound {
        let model = &inputs.discretization().model;
        if self.method.is_imex() {
            StepBound { terms: Terms::Transport, stretch: self.stretch() }
        } else if model.closure == Closure::Linear && !inputs.limits_slopes() {
            let fastest = -model.directions.nodes[0];
            let stretch = self.integrator().linear_cfl(self.modes) / fastest;
            StepBound { terms: Terms::All, stretch }
        } else {
            StepBound { terms: Terms::All, stretch: self.stretch() }
        }
    }

    /// Whether the bound on the step changes with time.
    pub fn has_varying_bound(&self, inputs: &Inputs) -> bool {
        !self.method.is_imex() && inputs.supplies_any(&Input::COEFFICIENTS)
    }

    /// The bounds on the step at the given `fastest_rate`.
    pub fn bounds(&self, inputs: &Inputs, rate: f64) -> StepBounds {
        let longest = self.method.program.coefficient / (inputs.problem().speed * rate);
        let (scaled, varying) = (self.cfl.min(1.0) * longest, self.has_varying_bound(inputs));
        StepBounds { longest, scaled, cap: self.max_step, varying }
    }

    /// The bounds on a step from time `t`.
    pub fn bounds_at(&self, inputs: &mut Inputs, t: f64) -> Result<StepBounds> {
        if self.integrator().is_implicit() {
            let (longest, scaled) = (f64::INFINITY, f64::INFINITY);
            return Ok(StepBounds { longest, scaled, cap: self.max_step, varying: false });
        }
        if self.has_varying_bound(inputs) {
            inputs.fetch(&Input::COEFFICIENTS, t)?;
        }
        let rate = inputs.fastest_rate(self.euler_bound(inputs));
        Ok(self.bounds(inputs, rate))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::Layout;
    use crate::solver::inputs::tests::void;

    #[test]
    fn the_default_step_is_the_papers() {
        let (mut inputs, mut stepper) = (void(3, 4, 10).next().unwrap(), Stepper::new(4));
        inputs.set_scattering(Layout::Uniform, &[40.0]).unwrap();
        stepper.set_cfl(0.5).unwrap();
        let bounds = stepper.bounds_at(&mut inputs, 0.0).unwrap();
        assert!((bounds.longest - 6.0 / (20.0 / 0.1 + 40.0)).abs() < 1e-15);
        assert_eq!(bounds.stable(), 0.5 * bounds.longest);
    }

    #[test]
    fn laplace_beltrami_scattering_turns_the_default_into_imex() {
        let stepper = Stepper::new(3);
        assert_eq!(stepper.with_integrator(None, true).unwrap().integrator(), Integrator::Imex);
        assert!(stepper.with_integrator(Some(Integrator::Ssprk43), true).is_err());
    }
}
