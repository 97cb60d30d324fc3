//! A system's steady solves.

use super::System;
use crate::error::Result;
use crate::iterate::Sought;
use crate::materials::{Coupling, Survey};
use crate::solver::{SolverGroups, SteadyResult};

impl System {
    pub fn solve(&mut self, sought: Sought) -> Result<SteadyResult> {
        let coupling = Coupling { media: &self.media, survey: &Survey::of(&self.media)? };
        let (pool, monitor) = (self.workers.pool().map(|pool| &**pool), self.monitor.clone());
        let result =
            SolverGroups { solvers: &mut self.groups, coupling, pool, monitor }.solve(sought)?;
        self.passes = self.passes.saturating_add(result.passes);
        Ok(result)
    }
}
