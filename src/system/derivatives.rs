//! A system's adjoint solution, which holds as long as its problem stays the same.

use std::sync::Arc;

use super::System;
use crate::error::{COUNTING, Index, Result, ensure, refuse, try_copy};
use crate::iterate::AdjointSolution;
use crate::materials::{Coupling, PointKinetics, Sensitivities, Survey};
use crate::os::sharing::for_groups;
use crate::solver::{Input, SolverGroups};

pub struct Derivatives {
    solution: Arc<AdjointSolution>,
    is_of_k: bool,
    /// Of each group's inputs.
    editions: Vec<u64>,
    /// For which callbacks were asked, if there are any.
    time: Option<f64>,
}

impl System {
    fn editions(&self) -> impl Iterator<Item = u64> {
        self.groups.iter().map(|group| group.inputs.edition())
    }

    /// Of k if the `response` is empty.
    pub fn differentiate(&mut self, tolerance: f64, response: &[f64]) -> Result<f64> {
        let coupling = Coupling { media: &self.media, survey: &Survey::of(&self.media)? };
        let (pool, monitor) = (self.workers.pool().map(|pool| &**pool), self.monitor.clone());
        let mut groups = SolverGroups { solvers: &mut self.groups, coupling, pool, monitor };
        let (solution, effort) = groups.differentiate(tolerance, response)?;
        let (value, editions) = (solution.values[0], self.editions().collect());
        let asks = !response.is_empty()
            && self.groups.iter().any(|group| group.inputs.supplies_any(&Input::ALL));
        let time = asks.then_some(self.first().state.time);
        self.derivatives = Some(Derivatives {
            solution: solution.into(),
            is_of_k: response.is_empty(),
            editions,
            time,
        });
        self.passes = self.passes.saturating_add(effort.passes);
        Ok(value)
    }

    /// `response` is `[group][cell]`.
    pub fn differentiate_response(&mut self, response: &[f64], tolerance: f64) -> Result<f64> {
        let cells = self.first().shape().cells;
        for (index, value) in response.iter().enumerate() {
            ensure!(
                *value >= 0.0 && value.is_finite(),
                Value,
                "response of {} in {} {COUNTING} is {value:?}; it must be finite and not negative",
                Index::Group.at(index / cells),
                Index::Cell.at(index % cells)
            );
        }
        self.differentiate(tolerance, &try_copy(response)?)
    }

    fn fresh_derivatives(&self) -> Result<&Derivatives> {
        let is_now = |time: f64| time == self.first().state.time;
        match &self.derivatives {
            Some(held)
                if self.editions().eq(held.editions.iter().copied())
                    && held.time.is_none_or(is_now) =>
            {
                Ok(held)
            }
            _ => refuse!(
                Unsupported,
                "the problem as it is now has not been differentiated; call \
                 kershaw_system_differentiate_criticality or _differentiate_response"
            ),
        }
    }

    /// Those that still hold, for a `copy`.
    pub(super) fn derivatives_for(&self, copy: &Self) -> Option<Derivatives> {
        let held = self.derivatives.as_ref().and_then(|_| self.fresh_derivatives().ok())?;
        Some(Derivatives {
            solution: held.solution.clone(),
            editions: copy.editions().collect(),
            ..*held
        })
    }

    pub fn adjoint(&self) -> Result<&AdjointSolution> {
        Ok(&self.fresh_derivatives()?.solution)
    }

    /// With the host's number of a `material`, checked.
    pub fn sensitivities(&self, material: i32) -> Result<(&Sensitivities, usize)> {
        let index = self.check_material(material)?;
        Ok((&self.adjoint()?.sensitivities, index))
    }

    pub fn point_kinetics(&self) -> Result<PointKinetics> {
        let Derivatives { solution, is_of_k, .. } = self.fresh_derivatives()?;
        ensure!(
            *is_of_k,
            Unsupported,
            "the adjoint is that of a response; call kershaw_system_differentiate_criticality"
        );
        let speeds = for_groups(self.groups.len(), |group| Ok(self.groups[group].problem().speed))?;
        solution.sensitivities.point_kinetics(self.families(), &speeds)
    }
}
