//! The drivers of steady solves and implicit steps. They take any number of solvers as groups, and
//! a lone solver is the case of one group without a coupling.

mod early_jumps;
mod in_blocks;
mod ledger;
mod listed;
mod nodes;
mod posed;
mod precursors;
mod resolved;
mod stage_problems;
mod steady;
mod step;
mod step_error;
mod thick;

use rayon::ThreadPool;

pub use resolved::{Resolved, ResolvedSlot};
pub use steady::SteadyResult;
pub use step::ImplicitSteps;

use super::{Count, MonitorFn, Solver};
use crate::error::{Error, Result, ensure};
use crate::iterate::Effort;
use crate::materials::Coupling;
use crate::os::sharing::in_group;

/// Solvers that are solved together. They share their discretization, mesh, time and stepper.
pub struct SolverGroups<'a> {
    pub solvers: &'a mut [Solver],
    pub coupling: Coupling<'a>,
    pub pool: Option<&'a ThreadPool>,
    pub monitor: Option<MonitorFn>,
}

impl<'a> SolverGroups<'a> {
    pub fn alone(solver: &'a mut Solver) -> Self {
        let (monitor, coupling) = (solver.monitor.clone(), Coupling::none());
        Self { solvers: std::slice::from_mut(solver), coupling, pool: None, monitor }
    }
}

/// Says in which `group` of a system an error arose.
fn locate(coupling: Coupling, group: usize) -> impl Fn(Error) -> Error {
    let is_system = coupling.is_system();
    move |error| if is_system { in_group(group)(error) } else { error }
}

fn count_effort(solver: &mut Solver, effort: Effort) {
    solver.tallies.count(Count::LinearSolves, effort.solves);
    solver.tallies.count(Count::SolvedCells, effort.cells);
}

impl Solver {
    /// `what` names the caller's method.
    pub(super) fn check_bands(&self, what: &str) -> Result<()> {
        ensure!(
            self.discretization.model.directions.is_banded(),
            Unsupported,
            "{what} needs bands, and this solver has the whole range; make it with \
             kershaw_create_banded, or use explicit steps and kershaw_advance_to_steady_state"
        );
        Ok(())
    }

    pub fn check_direct(&self, what: &str) -> Result<()> {
        self.check_bands(what)?;
        let continues = crate::problem::Side::BOTH.map(|side| self.problem().continues_at(side));
        ensure!(
            !self.exchange.is_split() && continues == [false; 2],
            Unsupported,
            "{what} needs the whole slab, and this solver is a part of a split one; give one \
             solver all the cells, or use explicit steps and kershaw_advance_to_steady_state"
        );
        Ok(())
    }
}
