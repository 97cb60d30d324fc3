//! The one linear solve: all groups on one mesh. A solver is the case of one group without
//! coupling.
//!
//! A pass solves each group directly, from first to last, with its own scattering and with what the
//! earlier ones send down. Upscatter and fission lag, as a source of
//! `[fed-back group][order][cell][mode]`; without them one pass is the answer.

mod acceleration;
mod collapse;
mod combination;
mod components;
mod condensed;
mod passes;
mod subspace;
#[cfg(test)]
mod tests;
mod turns;

use std::ops::Range;

use rayon::ThreadPool;

pub use acceleration::{Amplification, Solved, Target};
use acceleration::{Measure, converge_lagged};
use collapse::Preconditioner;
pub use components::AtNodes;
pub use condensed::{Condensed, Expander};
use passes::Pass;
use turns::Turn;

use super::{Operator, Slab, Solution, Tangent, Uncollided, check_memory};
use crate::error::{Result, try_filled};
use crate::materials::{Coupling, Fluxes, Regions, Transfers};
use crate::os::sharing::{for_groups, share};
use crate::simd::Path;

/// With fewer cells in all groups together, waking threads takes longer than the work.
const FEWEST_SHARED: usize = 2000;

/// What all problems of one call share.
#[derive(Clone, Copy)]
pub struct Groups<'a> {
    pub coupling: Coupling<'a>,
    pub speeds: &'a [f64],
    pub path: Path,
    pub pool: Option<&'a ThreadPool>,
}

impl<'a> Groups<'a> {
    /// The threads, if work on this many `cells` of each group is worth sharing.
    pub fn pool_for(self, cells: usize) -> Option<&'a ThreadPool> {
        self.pool.filter(|_| self.speeds.len() * cells >= FEWEST_SHARED)
    }
}

/// What drives one group on a mesh, as `Slab` describes it.
#[derive(Default)]
pub struct Drive {
    /// With what the beams scatter within the group.
    pub source: Vec<f64>,
    pub inflow: Vec<f64>,
    /// They are no part of the group's `Solution`, but feed other groups and fission as it does.
    pub beams: Vec<Uncollided>,
}

#[derive(Clone, Copy)]
pub struct LinearProblem<'a> {
    pub groups: Groups<'a>,
    pub slabs: &'a [Slab],
    pub drives: &'a [Drive],
    /// Each group's coefficients at which Kershaw's closure is frozen; none for the linear closure.
    pub frozen_at: &'a [Vec<f64>],
    /// See `Tangent`.
    pub margin: f64,
}

impl<'a> LinearProblem<'a> {
    /// With the linear closure.
    pub fn new(groups: Groups<'a>, slabs: &'a [Slab], drives: &'a [Drive]) -> Self {
        Self { groups, slabs, drives, frozen_at: &[], margin: 0.0 }
    }

    pub(super) fn tangent(self, group: usize) -> Option<Tangent<'a>> {
        let point = self.frozen_at.get(group).filter(|_| self.groups.coupling.is_realizable(group));
        point.map(|coefficients| Tangent { coefficients, margin: self.margin })
    }

    /// For the factors of all these `groups`.
    fn check_room(self, groups: Range<usize>) -> Result<()> {
        let doubles = |group| Operator::doubles(&self.slabs[group], self.tangent(group));
        check_memory(self.slabs[0].cells(), groups.map(doubles).sum())
    }

    /// Factors the groups from `first` on into the `slots`.
    fn factor(self, first: usize, slots: &mut [Option<Operator>]) -> Result<()> {
        share(self.groups.pool, slots.iter_mut().enumerate(), &|(index, slot)| {
            let (slab, tangent) = (&self.slabs[first + index], self.tangent(first + index));
            Operator::renew(slot, self.groups.path, slab, tangent).map(drop)
        })
    }
}

/// Where the passes start.
#[derive(Clone, Copy)]
pub enum Guess {
    /// From the solutions, with this k. Where one has no coefficients, the solver's flux stands.
    Solutions(f64),
    /// From the fission that a flat flux causes.
    Flat,
}

/// The factors and the work space for one mesh.
pub struct LinearSolver {
    pub regions: Regions,
    /// The groups whose operators are kept. The others take turns in spare ones.
    kept: Range<usize>,
    operators: Vec<Option<Operator>>,
    turns: Vec<Turn>,
    /// Whether the kept operators are the slabs' own, with the linear closure.
    is_factored: bool,
    collapse: Option<Preconditioner>,
    measure: Measure,
    pub amplification: Amplification,
    /// Of the latest solutions, with their beams. A solver's are empty.
    pub fluxes: Fluxes,
    /// The particles that the last pass gave each group in unit time, over the slab.
    pub received: Vec<f64>,
    source: Vec<f64>,
    whole: Solution,
}

impl LinearSolver {
    /// The operators of the groups in `kept` stay between solves. If that is none, those of the
    /// iterated groups are made anew in each pass, until a solve has taken several.
    pub fn new(
        coupling: Coupling,
        slabs: &[Slab],
        regions: Regions,
        kept: Range<usize>,
    ) -> Result<Self> {
        let Coupling { media, survey } = coupling;
        let iterates = !survey.iterated.is_empty();
        Ok(Self {
            operators: for_groups(kept.len(), |_| Ok(None))?,
            kept,
            turns: Vec::new(),
            is_factored: false,
            collapse: iterates
                .then(|| Preconditioner::new(coupling, &regions, slabs))
                .transpose()?,
            measure: passes::measure_of(survey, &slabs[0])?,
            amplification: Amplification::default(),
            fluxes: Transfers { media, regions: &regions }.fluxes(survey.orders)?,
            received: try_filled(slabs.len(), 0.0)?,
            whole: Solution::default(),
            source: try_filled(regions.cells * slabs[0].depth(), 0.0)?,
            regions,
        })
    }

    /// Frees all else.
    pub fn into_fluxes(self) -> Fluxes {
        self.fluxes
    }

    /// For slabs whose rates or sides have changed.
    pub fn forget_factors(&mut self) {
        (self.is_factored, self.amplification) = (false, Amplification::default());
    }

    /// Factors the kept operators, unless they are up to date.
    pub fn set_up(&mut self, problem: LinearProblem) -> Result<()> {
        let is_linear = problem.frozen_at.is_empty();
        if !(std::mem::take(&mut self.is_factored) && is_linear) {
            problem.check_room(self.kept.clone())?;
            problem.factor(self.kept.start, &mut self.operators)?;
        }
        self.is_factored = is_linear;
        Ok(())
    }

    /// From now on, if there is room.
    fn keep_iterated(&mut self, problem: LinearProblem) -> Result<()> {
        let iterated = problem.groups.coupling.survey.iterated.clone();
        if problem.check_room(iterated.clone()).is_err() {
            return Ok(());
        }
        self.operators = for_groups(iterated.len(), |_| Ok(None))?;
        (self.kept, self.is_factored) = (iterated, false);
        self.set_up(problem)
    }

    /// Of a kept group, after `set_up`.
    pub fn operator(&mut self, group: usize) -> &mut Operator {
        self.operators[group - self.kept.start].as_mut().expect("it has been set up")
    }

    /// Overwrites the `solutions`, after `set_up`. A mode is scaled to a production of 1. `watch`
    /// is called before each pass, and cancels with an error.
    pub fn solve(
        &mut self,
        problem: LinearProblem,
        solutions: &mut [Solution],
        target: Target,
        guess: Guess,
        watch: &mut dyn FnMut() -> Result<()>,
    ) -> Result<Solved> {
        let (coupling, groups) = (problem.groups.coupling, problem.slabs.len());
        let iterated = coupling.survey.iterated.clone();
        let mut pass = Pass { solver: self, problem, solutions, watch, count: 0 };
        if iterated.is_empty() {
            (pass.watch)()?;
            return pass.solve_groups(0..groups, &[]).map(|()| Solved::DIRECTLY);
        }
        pass.solve_groups(0..iterated.start, &[])?;
        let lagged = pass.first_lagged(guess)?;
        let (measure, mut amplification) =
            (std::mem::take(&mut pass.solver.measure), pass.solver.amplification);
        let solved = converge_lagged(&mut pass, &measure, target, &mut amplification, lagged);
        (pass.solver.measure, pass.solver.amplification) = (measure, amplification);
        let solved = solved?;
        pass.solve_groups(iterated.end..groups, &[])?;
        if target.seeks_k {
            let transfers = Transfers { media: coupling.media, regions: &self.regions };
            let factor =
                transfers.total_production(&self.fluxes, problem.slabs[0].volumes()).recip();
            let scale = |values: &mut [f64]| values.iter_mut().for_each(|value| *value *= factor);
            scale(&mut self.fluxes.production);
            let each = solutions.iter_mut().zip(&mut self.fluxes.of_groups);
            share(problem.groups.pool_for(self.regions.cells), each, &|(solution, flux)| {
                solution.scale(factor);
                scale(flux);
                Ok(())
            })?;
        }
        Ok(solved)
    }
}
