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
    frame_edition: u64,
    absorption_edition: Option<u64>,
}

impl ResolvedSlot {
    /// For the solution and the inputs as they are now.
    pub fn new(resolved: Resolved, state: &State, inputs: &Inputs) -> Self {
        Self::holding(Arc::new(resolved), true, state, inputs)
    }

    fn holding(
        resolved: Arc<Resolved>,
        has_absorption: bool,
        state: &State,
        inputs: &Inputs,
    ) -> Self {
        Self(Some(Held {
            resolved,
            revision: state.solution().revision(),
            frame_edition: inputs.frame_edition(),
            absorption_edition: has_absorption.then(|| inputs.absorption_edition()),
        }))
    }

    /// That of the `original`, for a `copy` of it.
    pub fn copied(original: &Solver, copy: &Solver) -> Self {
        let has_absorption = original.resolved_absorption().is_some();
        match &original.resolved.0 {
            Some(held) if original.resolved().is_some() => {
                Self::holding(held.resolved.clone(), has_absorption, &copy.state, &copy.inputs)
            }
            _ => Self(None),
        }
    }
}

impl Solver {
    /// A new medium leaves all but its absorption as it is, since it moves no particle.
    pub fn resolved(&self) -> Option<&Resolved> {
        let held = self.resolved.0.as_ref()?;
        let holds = held.revision == self.state.solution().revision()
            && held.frame_edition == self.inputs.frame_edition();
        holds.then_some(&held.resolved)
    }

    pub fn unlimited(&self) -> Option<&[f64]> {
        self.resolved()?.unlimited.as_deref()
    }

    pub fn resolved_absorption(&self) -> Option<&[f64]> {
        let edition = self.resolved.0.as_ref()?.absorption_edition?;
        let resolved = self.resolved().filter(|_| edition == self.inputs.absorption_edition())?;
        Some(&resolved.absorption)
    }
}
