//! One pass over the groups, and the source that it leaves lagging.

use std::ops::Range;

use super::acceleration::{Feedback, Measure, Passes};
use super::collapse::size_of;
use super::components::AtNodes;
use super::{Guess, LinearProblem, LinearSolver};
use crate::error::{Result, try_filled};
use crate::linear::{Slab, Solution};
use crate::materials::{Fate, SourceTerms, Survey, Transfers, add_multiple};
use crate::os::sharing::threads_of;

/// After so many passes, keeping the factors is likely to cost less than making them again.
const PASSES_UNKEPT: usize = 3;

pub fn measure_of(survey: &Survey, slab: &Slab) -> Result<Measure> {
    let (each, k) = (slab.cells() * slab.modes, slab.modes);
    let len = survey.fed_back.len() * survey.upward_orders * each;
    let (mut particles, mut norm) = (try_filled(len, 0.0)?, try_filled(len, 0.0)?);
    let whole: f64 = if len == 0 { 1.0 } else { slab.volumes().iter().sum() };
    for (cell, volume) in slab.volumes().iter().enumerate().filter(|_| len > 0) {
        particles[cell * k] = volume / whole;
        let basis = slab.basis(cell);
        (0..k).for_each(|i| norm[cell * k + i] = basis.square(volume / whole, i).sqrt());
    }
    for order in 1..len / each {
        norm.copy_within(..each, order * each);
        if order % survey.upward_orders == 0 {
            particles.copy_within(..each, order * each);
        }
    }
    Ok(Measure { particles, norm })
}

pub struct Pass<'a, 'b> {
    pub solver: &'a mut LinearSolver,
    pub problem: LinearProblem<'a>,
    pub solutions: &'a mut [Solution],
    pub watch: &'a mut (dyn FnMut() -> Result<()> + 'b),
    /// The passes so far.
    pub count: usize,
}

impl Pass<'_, '_> {
    /// Solves each of the `groups` once. `lagged` is empty, unless they are the iterated ones.
    pub fn solve_groups(&mut self, groups: Range<usize>, lagged: &[f64]) -> Result<()> {
        let survey = self.problem.groups.coupling.survey;
        let each = (survey.upward_orders * self.solver.regions.len()).max(1);
        let mut fed = survey.fed_back.iter().zip(lagged.chunks_exact(each)).peekable();
        let batch = threads_of(self.problem.groups.pool);
        self.solver.spare.resize_with(batch, || None);
        for group in groups.clone() {
            let turn = (group - groups.start) % batch;
            if turn == 0 && !self.solver.kept.contains(&group) {
                self.problem
                    .factor(group, &mut self.solver.spare[..batch.min(groups.end - group)])?;
            }
            let own = fed.next_if(|(fed, _)| **fed == group).map_or(&[][..], |(_, own)| own);
            self.solve_group(group, turn, own)?;
        }
        Ok(())
    }

    /// With its own part of the `lagged` source, and if its operator is not kept, this `spare` one.
    fn solve_group(&mut self, group: usize, spare: usize, lagged: &[f64]) -> Result<()> {
        let (solver, LinearProblem { groups, slabs, drives, .. }) =
            (&mut *self.solver, self.problem);
        let (slab, drive) = (&slabs[group], &drives[group]);
        let mut source = &drive.source;
        if groups.coupling.is_system() {
            let transfers = Transfers { media: groups.coupling.media, regions: &solver.regions };
            solver.gain[..lagged.len()].copy_from_slice(lagged);
            solver.gain[lagged.len()..].fill(0.0);
            transfers.add_source(group, SourceTerms::DOWNSCATTER, &solver.fluxes, &mut solver.gain);
            solver.received[group] = solver.regions.integral(slab.volumes(), &solver.gain);
            solver.source[..source.len()].copy_from_slice(source);
            solver.source[source.len()..].fill(0.0);
            AtNodes::of(slab).add(&solver.gain, 1.0 / groups.speeds[group], &mut solver.source);
            source = &solver.source;
        }
        let operator = match solver.kept.contains(&group) {
            true => &mut solver.operators[group - solver.kept.start],
            false => &mut solver.spare[spare],
        };
        let operator = operator.as_mut().expect("it is factored");
        operator.solve(source, &drive.inflow, &mut self.solutions[group])?;
        self.update_flux(group);
        Ok(())
    }

    fn update_flux(&mut self, group: usize) {
        let (flux, speed) =
            (&mut self.solver.fluxes.of_groups[group], self.problem.groups.speeds[group]);
        AtNodes::of(&self.problem.slabs[group]).analyse(
            &self.solutions[group].coefficients,
            speed,
            flux,
        );
        for beam in &self.problem.drives[group].beams {
            for (order, component) in
                flux.chunks_exact_mut(beam.densities.len()).zip(&beam.components)
            {
                add_multiple(order, speed * component, &beam.densities);
            }
        }
    }

    /// Writes what the fluxes feed back, but not its sizes.
    fn feed_back(&mut self, feedback: &mut Feedback) {
        let (solver, coupling) = (&mut *self.solver, self.problem.groups.coupling);
        let transfers = Transfers { media: coupling.media, regions: &solver.regions };
        let each = coupling.survey.upward_orders * solver.regions.len();
        transfers.update_production(&mut solver.fluxes);
        let parts = [
            (SourceTerms::UPSCATTER, &mut feedback.scattered),
            (SourceTerms::FISSION, &mut feedback.born),
        ];
        for (terms, sources) in parts {
            sources.fill(0.0);
            for (&group, source) in
                coupling.survey.fed_back.iter().zip(sources.chunks_exact_mut(each))
            {
                transfers.add_source(group, terms, &solver.fluxes, source);
            }
        }
    }

    pub fn first_lagged(&mut self, guess: Guess) -> Result<Vec<f64>> {
        for group in self.problem.groups.coupling.survey.iterated.clone() {
            let Guess::Flat = guess else {
                self.update_flux(group);
                continue;
            };
            let (regions, flux) = (&self.solver.regions, &mut self.solver.fluxes.of_groups[group]);
            flux.fill(0.0);
            (0..regions.cells).for_each(|cell| flux[cell * regions.modes] = 1.0);
        }
        let mut feedback = Feedback::zeroed(self.solver.measure.norm.len())?;
        self.feed_back(&mut feedback);
        let Guess::Solutions(k) = guess else {
            return Ok(feedback.born);
        };
        add_multiple(&mut feedback.scattered, 1.0 / k, &feedback.born);
        Ok(feedback.scattered)
    }
}

impl Passes for Pass<'_, '_> {
    fn pass(&mut self, lagged: &[f64], feedback: &mut Feedback) -> Result<()> {
        (self.watch)()?;
        let coupling = self.problem.groups.coupling;
        let (survey, len, k) =
            (coupling.survey, self.solver.regions.len(), self.solver.regions.modes);
        let each = survey.upward_orders * len;
        if self.count == PASSES_UNKEPT && self.solver.kept.is_empty() {
            self.solver.keep_iterated(self.problem)?;
        }
        self.count += 1;
        self.solve_groups(survey.iterated.clone(), lagged)?;
        self.feed_back(feedback);

        let LinearSolver { regions, fluxes, gain: removed, .. } = &mut *self.solver;
        let transfers = Transfers { media: coupling.media, regions };
        for (slot, &group) in survey.fed_back.iter().enumerate() {
            // Without a stage's part of the removal, or the errors of short steps would add up.
            removed.fill(0.0);
            transfers.add_reaction(group, Fate::removal, &fluxes.of_groups[group], removed);
            let (sizes, higher) = feedback.sizes[slot * each..][..each].split_at_mut(len);
            for (cell, sizes) in sizes.chunks_exact_mut(k).enumerate() {
                let of = |values: &[f64]| size_of(&values[slot * each + cell * k..][..k]);
                sizes.fill(
                    size_of(&removed[cell * k..][..k]) + of(lagged) + of(&feedback.scattered),
                );
            }
            higher.chunks_exact_mut(len).for_each(|order| order.copy_from_slice(sizes));
        }
        Ok(())
    }

    fn prepare(&mut self, strength: f64) -> Result<()> {
        let collapse = self.solver.collapse.as_mut().expect("some groups are iterated");
        collapse.prepare(self.problem, &self.solver.fluxes, strength)
    }

    fn amplify(&mut self, residual: &mut [f64]) -> Result<()> {
        self.solver.collapse.as_mut().expect("some groups are iterated").amplify(residual)
    }
}
