//! One pass over the groups, and the source that it leaves lagging.

use std::ops::Range;

use super::acceleration::{Feedback, Measure, Passes};
use super::collapse::{Preconditioner, size_of};
use super::{Guess, LinearProblem, LinearSolver};
use crate::error::{Result, try_copy, try_filled};
use crate::linear::{Slab, Solution};
use crate::materials::{Fate, SourceTerms, Survey, Transfers, add_multiple};
use crate::os::sharing::share;

/// After so many passes with the linear closure, and with Kershaw's, keeping the factors is likely
/// to cost less than making them again.
const PASSES_UNKEPT: [usize; 2] = [6, 5];
/// The weights of a `Measure` are repeated to about this length, so that no loop is short.
const SHORTEST_MEASURE: usize = 256;

pub fn measure_of(survey: &Survey, slab: &Slab) -> Result<Measure> {
    let (each, k) = (slab.cells() * slab.modes, slab.modes);
    let of_group = survey.upward_orders * each;
    let len = survey.fed_back.len().min(SHORTEST_MEASURE.div_ceil(of_group.max(1))) * of_group;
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
    pub fn solve_groups(&mut self, groups: Range<usize>, lagged: &[f64]) -> Result<()> {
        self.solver.solve_groups(self.problem, groups, lagged, self.solutions)
    }

    /// Writes what the fluxes feed back, and its sizes if they come from a `lagged` source.
    fn feed_back(&mut self, lagged: &[f64], feedback: &mut Feedback) -> Result<()> {
        let (LinearSolver { regions, fluxes, .. }, groups) =
            (&mut *self.solver, self.problem.groups);
        let (transfers, survey) =
            (Transfers { media: groups.coupling.media, regions }, groups.coupling.survey);
        let (len, k) = (regions.len(), regions.modes);
        let each = survey.upward_orders * len;
        transfers.update_production(fluxes);
        let Feedback { scattered, born, sizes } = feedback;
        let [scattered, born, sizes] = [scattered, born, sizes].map(|all| all.chunks_mut(each));
        let slots = scattered.zip(born).zip(sizes).enumerate();
        share(groups.pool_for(regions.cells), slots, &|(slot, ((scattered, born), sizes))| {
            let group = survey.fed_back[slot];
            scattered.fill(0.0);
            transfers.add_source(group, SourceTerms::UPSCATTER, fluxes, scattered);
            born.fill(0.0);
            transfers.add_source(group, SourceTerms::FISSION, fluxes, born);
            if lagged.is_empty() {
                return Ok(());
            }
            // Without a stage's part of the removal, or the errors of short steps would add up.
            let (sizes, higher) = sizes.split_at_mut(len);
            sizes.fill(0.0);
            transfers.add_reaction(group, Fate::removal, &fluxes.of_groups[group], sizes);
            let sources = lagged[slot * each..].chunks_exact(k).zip(scattered.chunks_exact(k));
            for (sizes, (old, new)) in sizes.chunks_exact_mut(k).zip(sources) {
                sizes.fill(size_of(sizes) + size_of(old) + size_of(new));
            }
            higher.chunks_exact_mut(len).for_each(|order| order.copy_from_slice(sizes));
            Ok(())
        })
    }

    pub fn first_lagged(&mut self, guess: Guess) -> Result<Vec<f64>> {
        let (LinearSolver { regions, fluxes, .. }, survey) =
            (&mut *self.solver, self.problem.groups.coupling.survey);
        for group in survey.iterated.clone() {
            let (solution, flux) = (&self.solutions[group], &mut fluxes.of_groups[group]);
            if let Guess::Flat = guess {
                flux.fill(0.0);
                (0..regions.cells).for_each(|cell| flux[cell * regions.modes] = 1.0);
            } else if !solution.coefficients.is_empty() {
                self.problem.write_flux(group, solution, flux);
            }
        }
        let mut feedback =
            Feedback::zeroed(survey.fed_back.len() * survey.upward_orders * regions.len())?;
        self.feed_back(&[], &mut feedback)?;
        let k = match guess {
            Guess::Solutions(k) => k,
            Guess::Flat
                if !self.solver.collapse.as_ref().is_some_and(Preconditioner::has_thermal) =>
            {
                return Ok(feedback.born);
            }
            // Without upscatter a pass leaves a spectrum that would mislead the next several.
            Guess::Flat => {
                let (flat, problem) = (try_copy(&feedback.born)?, self.problem);
                self.pass(&flat, &mut feedback)?;
                let LinearSolver { collapse, fluxes, .. } = &mut *self.solver;
                let collapse = collapse.as_mut().expect("some groups are iterated");
                collapse.thermalize(problem, &mut feedback.scattered, fluxes)?;
                self.feed_back(&[], &mut feedback)?;
                let k =
                    self.solver.measure.count(&feedback.born) / self.solver.measure.count(&flat);
                if !(k.is_normal() && k > 0.0) {
                    return Ok(flat);
                }
                k
            }
        };
        add_multiple(&mut feedback.scattered, 1.0 / k, &feedback.born);
        Ok(feedback.scattered)
    }
}

impl Passes for Pass<'_, '_> {
    fn pass(&mut self, lagged: &[f64], feedback: &mut Feedback) -> Result<()> {
        (self.watch)()?;
        let unkept = PASSES_UNKEPT[usize::from(!self.problem.frozen_at.is_empty())];
        if self.count == unkept && self.solver.kept.is_empty() {
            self.solver.keep_iterated(self.problem)?;
        }
        self.count += 1;
        self.solve_groups(self.problem.groups.coupling.survey.iterated.clone(), lagged)?;
        self.feed_back(lagged, feedback)
    }

    fn prepare(&mut self, strength: f64) -> Result<()> {
        let collapse = self.solver.collapse.as_mut().expect("some groups are iterated");
        collapse.prepare(self.problem, &self.solver.fluxes, strength)
    }

    fn amplify(&mut self, residual: &mut [f64]) -> Result<()> {
        self.solver.collapse.as_mut().expect("some groups are iterated").amplify(residual)
    }
}
