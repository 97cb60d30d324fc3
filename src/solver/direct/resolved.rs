//! What a direct solve knows better than the solution that it leaves, which is projected onto the
//! host's cells and limited.

use std::sync::Arc;

use crate::grid::Revision;
use crate::iterate::Points;
use crate::solver::{Inputs, Solver, State};

/// At unit speed.
#[derive(Default)]
pub struct Resolved {
    /// `[face][rightward, leftward]`.
    pub currents: Vec<f64>,
    /// Each cell's mean of sigma_a times the density.
    pub absorption: Vec<f64>,
    /// Only a steady solve leaves them.
    pub points: Option<Points>,
    /// The coefficients before the limiters, if the next implicit step is to start from those. The
    /// limiters act once a step, however short, and would upset an equilibrium or an estimate.
    pub unlimited: Option<Vec<f64>>,
}

/// Holds that for as long as the solution and the inputs are those that it came from.
#[derive(Default)]
pub struct ResolvedSlot(Option<Held>);

struct Held {
    resolved: Arc<Resolved>,
    revision: Revision,
    /// None if only the unlimited coefficients still hold.
    frame_edition: Option<u64>,
    absorption_edition: Option<u64>,
}

impl ResolvedSlot {
    /// For the solution and the inputs as they are now.
    pub fn new(resolved: Resolved, state: &State, inputs: &Inputs) -> Self {
        Self(Some(Held {
            resolved: Arc::new(resolved),
            revision: state.solution().revision(),
            frame_edition: Some(inputs.frame_edition()),
            absorption_edition: Some(inputs.absorption_edition()),
        }))
    }

    pub fn of_unlimited(unlimited: Vec<f64>, state: &State) -> Self {
        let resolved = Arc::new(Resolved { unlimited: Some(unlimited), ..Resolved::default() });
        let revision = state.solution().revision();
        Self(Some(Held { resolved, revision, frame_edition: None, absorption_edition: None }))
    }

    /// That of the `original`, for a `copy` of it.
    pub fn copied(original: &Solver, copy: &Solver) -> Self {
        Self(original.held().map(|held| Held {
            resolved: held.resolved.clone(),
            revision: copy.state.solution().revision(),
            frame_edition: original.resolved().map(|_| copy.inputs.frame_edition()),
            absorption_edition:
                original.resolved_absorption().map(|_| copy.inputs.absorption_edition()),
        }))
    }
}

impl Solver {
    fn held(&self) -> Option<&Held> {
        self.resolved.0.as_ref().filter(|held| held.revision == self.state.solution().revision())
    }

    /// A new medium leaves all but its absorption as it is, since it moves no particle.
    pub fn resolved(&self) -> Option<&Resolved> {
        let held = self.held()?;
        (held.frame_edition == Some(self.inputs.frame_edition())).then_some(&held.resolved)
    }

    /// They also outlast a change of a side or of the speed.
    pub fn unlimited(&self) -> Option<&[f64]> {
        self.held()?.resolved.unlimited.as_deref()
    }

    pub fn resolved_absorption(&self) -> Option<&[f64]> {
        let edition = self.resolved.0.as_ref()?.absorption_edition?;
        let resolved = self.resolved().filter(|_| edition == self.inputs.absorption_edition())?;
        Some(&resolved.absorption)
    }
}
