//! A system's steady solves, and the start of a transient.

use super::System;
use crate::error::Result;
use crate::iterate::Sought;
use crate::materials::{Coupling, Survey};
use crate::solver::{SolverGroups, SteadyResult};

impl System {
    /// Leaves the precursors in equilibrium.
    pub fn solve(&mut self, sought: Sought) -> Result<SteadyResult> {
        let coupling = Coupling { media: &self.media, survey: &Survey::of(&self.media)? };
        let equilibrium = self.prepare_equilibrium()?;
        let (pool, monitor) = (self.workers.pool().map(|pool| &**pool), self.monitor.clone());
        let result =
            SolverGroups { solvers: &mut self.groups, coupling, pool, monitor }.solve(sought)?;
        self.passes = self.passes.saturating_add(result.passes);
        if let Sought::ModeOfSteps { .. } = sought {
            self.set_fission_divisor(self.media.divisor * result.k)?;
        }
        equilibrium.into_iter().for_each(|room| self.reach_equilibrium(room));
        Ok(result)
    }

    /// Returns k, by which fission is divided from now on.
    pub fn start_critical(&mut self, tolerance: f64) -> Result<f64> {
        // The division can still fail after the groups have taken the mode.
        let mut started = self.duplicate()?;
        std::mem::swap(&mut started.workers, &mut self.workers);
        let outcome = started.solve(Sought::ModeOfSteps { tolerance });
        match outcome {
            Ok(_) => *self = started,
            Err(_) => self.workers = started.workers,
        }
        outcome.map(|result| result.k)
    }
}
