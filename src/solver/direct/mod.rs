//! Steady states and implicit steps: the solver's side of `implicit`.

mod ledger;
mod linear_stages;
mod newton_stages;
mod nodes;
mod posed;
mod steady;
mod step;
mod thick;

pub use ledger::{Ledger, content};
pub use posed::Posed;
pub use step::stage_removal;

use super::{Count, Solver};
use crate::error::{Result, ensure, try_copy};
use crate::grid::Revision;
use crate::iterate::Effort;
use crate::linear::{Slab, Solution};

/// What a direct solve knows better than the solution that it leaves, which is projected onto the
/// host's cells and limited. Both are at unit speed.
pub struct Resolved {
    /// `[face][rightward, leftward]`.
    pub currents: Vec<f64>,
    /// Each cell's mean of sigma_a times the density; empty if the medium has changed since.
    pub absorption: Vec<f64>,
}

impl Resolved {
    /// The first rate of `slab` is what counts as absorption.
    pub fn of(solution: &Solution, slab: &Slab) -> Result<Self> {
        Ok(Self { currents: solution.face_currents()?, absorption: solution.absorption(slab)? })
    }
}

/// The solution and the inputs for which something holds.
struct Validity {
    revision: Revision,
    edition: u64,
    frame_edition: u64,
}

#[derive(Default)]
pub struct Direct {
    resolved: Option<(Resolved, Validity)>,
    stages: Option<step::Stages>,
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

    /// A new medium leaves them as they are, since it does not change what crosses a face now.
    pub fn resolved_currents(&self) -> Option<&[f64]> {
        let (resolved, validity) = self.direct.resolved.as_ref()?;
        let holds = validity.revision == self.state.solution().revision()
            && validity.frame_edition == self.inputs.frame_edition();
        holds.then_some(&resolved.currents)
    }

    pub fn resolved_absorption(&self) -> Option<&[f64]> {
        let (resolved, validity) = self.direct.resolved.as_ref()?;
        self.resolved_currents()?;
        let holds = validity.edition == self.inputs.edition() && !resolved.absorption.is_empty();
        holds.then_some(&resolved.absorption)
    }

    /// For the solution and the problem as they are now.
    pub fn keep_resolved(&mut self, resolved: Resolved) {
        let validity = Validity {
            revision: self.state.solution().revision(),
            edition: self.inputs.edition(),
            frame_edition: self.inputs.frame_edition(),
        };
        self.direct.resolved = Some((resolved, validity));
    }

    pub(super) fn copy_resolved(&mut self, other: &Self) -> Result<()> {
        if let Some(currents) = other.resolved_currents() {
            let (currents, absorption) = (try_copy(currents)?, other.resolved_absorption());
            let absorption = try_copy(absorption.unwrap_or_default())?;
            self.keep_resolved(Resolved { currents, absorption });
        }
        Ok(())
    }

    pub fn count_effort(&mut self, effort: Effort) {
        self.tallies.count(Count::LinearSolves, effort.solves);
        self.tallies.count(Count::SolvedCells, effort.cells);
        self.tallies.count(Count::LastResorts, effort.last_resort.into());
    }
}
