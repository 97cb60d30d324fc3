//! How the solver steps.

use std::sync::Arc;

use super::Solver;
use super::registers::Register;
use crate::error::{Result, ensure};
use crate::scheme::{Workers, largest_stretch, rest_factor};
use crate::simd::Path;
use crate::time::{Integrator, Method};

#[derive(Clone, Copy)]
pub struct Settings {
    /// `None` leaves the choice to the solver.
    pub integrator: Option<Integrator>,
    pub cfl: f64,
    pub max_step: f64,
    pub step_limit: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self { integrator: None, cfl: 1.0, max_step: f64::INFINITY, step_limit: 100_000_000 }
    }
}

impl Settings {
    /// The part of the CFL factor that lengthens the step.
    pub fn stretch(&self) -> f64 {
        self.cfl.max(1.0)
    }
}

fn largest_cfl(integrator: Integrator, k: usize) -> f64 {
    integrator.largest_cfl(k).min(largest_stretch(k))
}

impl Solver {
    pub fn integrator(&self) -> Integrator {
        self.method.integrator
    }

    pub fn set_integrator(&mut self, choice: Option<Integrator>) -> Result<()> {
        self.use_integrator(choice, self.problem.medium.diffuses())
    }

    /// `diffuses` says whether there is, or is about to be, Laplace-Beltrami scattering.
    pub(super) fn use_integrator(
        &mut self,
        choice: Option<Integrator>,
        diffuses: bool,
    ) -> Result<()> {
        let k = self.shape.modes;
        let integrator =
            choice.unwrap_or(if diffuses { Integrator::Imex } else { Integrator::of_order(k) });
        integrator.check_stable(k)?;
        ensure!(
            !diffuses || integrator == Integrator::Imex,
            Unsupported,
            "Laplace-Beltrami scattering is implicit; it needs KERSHAW_INTEGRATOR_IMEX or _DEFAULT"
        );
        let (cfl, largest) = (self.settings.cfl, largest_cfl(integrator, k));
        ensure!(
            cfl <= largest,
            Unsupported,
            "the CFL factor is {cfl:?}, but this needs {}, which allows at most {largest}; \
             lower it first",
            integrator.name()
        );
        if integrator != self.method.integrator {
            let method = Method::new(integrator, k);
            let more = Register::allocate(
                self.path,
                self.shape,
                self.registers.len(),
                method.registers(),
            )?;
            self.registers.extend(more);
            self.registers.truncate(method.registers());
            self.method = Arc::new(method);
            self.history.step = None;
            self.derived.fastest_rate = None;
        }
        self.settings.integrator = choice;
        Ok(())
    }

    pub fn set_tvb(&mut self, tvb: f64) -> Result<()> {
        ensure!(
            tvb >= 0.0,
            Range,
            "M is {tvb:?}; it must be 0 or more, or infinity for no slope limiter"
        );
        self.problem.tvb = tvb;
        Ok(())
    }

    pub fn set_cfl(&mut self, factor: f64) -> Result<()> {
        let largest = largest_cfl(self.integrator(), self.shape.modes);
        ensure!(
            factor > 0.0 && factor <= largest,
            Range,
            "the CFL factor is {factor:?}; with k = {} and {} it must be in (0,{largest}]",
            self.shape.modes,
            self.integrator().name()
        );
        let guards_more =
            factor > self.settings.stretch() && rest_factor(self.shape.modes, factor).is_some();
        (self.settings.cfl, self.derived.fastest_rate) = (factor, None);
        if guards_more {
            self.limit_solution()?;
        }
        Ok(())
    }

    pub fn set_max_step(&mut self, dt: f64) -> Result<()> {
        ensure!(dt > 0.0, Range, "dt is {dt:?}; it must be positive, or infinity for no cap");
        self.settings.max_step = dt;
        Ok(())
    }

    pub fn set_step_limit(&mut self, steps: i64) -> Result<()> {
        ensure!(steps >= 1, Range, "steps is {steps}; it must be at least 1");
        self.settings.step_limit = steps as u64;
        Ok(())
    }

    pub fn set_threads(&mut self, threads: i32) -> Result<()> {
        let workers = Workers::new(threads)?;
        self.workspace.provide_for(self.shape, workers.count())?;
        self.workers = workers;
        Ok(())
    }

    pub fn path(&self) -> Path {
        self.path
    }

    pub fn set_path(&mut self, path: Path) -> Result<()> {
        ensure!(
            path <= Path::best(),
            Unsupported,
            "the path {:?} is not available; the best here is {:?}",
            path.name(),
            Path::best().name()
        );
        if path == self.path { Ok(()) } else { self.replace_with(self.copy_for(path)?) }
    }
}
