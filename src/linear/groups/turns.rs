//! Solving a run of groups in turn.
//!
//! A group must wait for the fluxes of those before it, but most of its work need not: its factors,
//! and the transfers from all but the last few. So while one thread solves a batch of groups, the
//! others prepare the next. Transfers are added by rising group, whatever the batches, and so the
//! bits do not depend on the threads.

use std::ops::Range;

use super::components::AtNodes;
use super::condensed::write_source;
use super::{LinearProblem, LinearSolver};
use crate::error::{Result, try_filled};
use crate::linear::{Operator, Solution};
use crate::materials::{Regions, Transfers};
use crate::os::sharing::{for_groups, share_beside};

/// The groups of a batch have about this many cells in all, which is worth waking a thread for.
const BATCH_CELLS: usize = 1000;

/// What is prepared for one group.
#[derive(Default)]
pub struct Turn {
    /// Unless the group's is kept.
    operator: Option<Operator>,
    gain: Vec<f64>,
}

/// What all turns of a run read.
struct Round<'a> {
    problem: LinearProblem<'a>,
    regions: &'a Regions,
    kept: &'a Range<usize>,
    lagged: &'a [f64],
}

/// What only the thread that solves may touch.
struct Solving<'a> {
    operators: &'a mut [Option<Operator>],
    received: &'a mut [f64],
    source: &'a mut [f64],
    /// For a group whose own solution is condensed.
    whole: &'a mut Solution,
}

impl Round<'_> {
    fn transfers(&self) -> Transfers<'_> {
        Transfers { media: self.problem.groups.coupling.media, regions: self.regions }
    }

    /// With the transfers from the first groups, whose `fluxes` are known.
    fn prepare(
        &self,
        group: usize,
        fluxes: &[Vec<f64>],
        turn: &mut Turn,
        solution: &mut Solution,
    ) -> Result<()> {
        let (groups, slab) = (self.problem.groups, &self.problem.slabs[group]);
        if !self.kept.contains(&group) {
            Operator::renew(&mut turn.operator, groups.path, slab, self.problem.tangent(group))?;
        }
        let (survey, len) = (groups.coupling.survey, self.regions.len());
        solution.provide(slab, survey.orders * len)?;
        if turn.gain.len() < survey.orders * len {
            turn.gain = try_filled(survey.orders * len, 0.0)?;
        }
        let each = survey.upward_orders * len;
        let own = survey.fed_back.binary_search(&group);
        let lagged = own.map_or(&[][..], |slot| &self.lagged[slot * each..][..each]);
        turn.gain[..lagged.len()].copy_from_slice(lagged);
        turn.gain[lagged.len()..].fill(0.0);
        self.transfers().add_downscatter(group, 0, fluxes, &mut turn.gain);
        Ok(())
    }

    /// Once the `turn` has all its gain.
    fn solve(
        &self,
        group: usize,
        turn: &mut Turn,
        with: &mut Solving,
        solution: &mut Solution,
        flux: &mut [f64],
    ) -> Result<()> {
        let LinearProblem { groups, slabs, drives, .. } = self.problem;
        let (slab, drive) = (&slabs[group], &drives[group]);
        let mut source = &drive.source[..];
        if groups.coupling.is_system() {
            with.received[group] = self.regions.integral(slab.volumes(), &turn.gain);
            write_source(slab, drive, &turn.gain, groups.speeds[group], with.source);
            source = with.source;
        }
        let operator = match self.kept.contains(&group) {
            true => &mut with.operators[group - self.kept.start],
            false => &mut turn.operator,
        };
        let whole = if solution.condensed.is_some() { &mut *with.whole } else { &mut *solution };
        whole.provide(slab, 0)?;
        operator.as_mut().expect("it is factored").solve(source, &drive.inflow, whole)?;
        self.problem.write_flux(group, whole, flux);
        if let Some(condensed) = &mut solution.condensed {
            condensed.record(&turn.gain, &flux[..self.regions.len()], slab.modes);
        }
        Ok(())
    }
}

impl LinearProblem<'_> {
    /// Of a `group` with this whole `solution`, and with its beams.
    pub(super) fn write_flux(self, group: usize, solution: &Solution, flux: &mut [f64]) {
        let speed = self.groups.speeds[group];
        AtNodes::of(&self.slabs[group]).analyse(&solution.coefficients, speed, flux);
        self.drives[group].beams.iter().for_each(|beam| beam.add_to_flux(speed, flux));
    }
}

impl LinearSolver {
    /// Solves each of the `groups` once. `lagged` is empty, unless they are the iterated ones.
    pub(super) fn solve_groups(
        &mut self,
        problem: LinearProblem,
        groups: Range<usize>,
        lagged: &[f64],
        solutions: &mut [Solution],
    ) -> Result<()> {
        let Self { regions, kept, operators, received, source, whole, turns, fluxes, .. } = self;
        let (round, fluxes) = (Round { problem, regions, kept, lagged }, &mut fluxes.of_groups);
        let with = &mut Solving { operators, received, source, whole };
        let pool = problem.groups.pool_for(regions.cells);
        let batch = pool.map_or(1, |pool| {
            (BATCH_CELLS / regions.cells).max(pool.current_num_threads()).min(solutions.len())
        });
        if turns.is_empty() {
            *turns = for_groups(2 * batch, |_| Ok(Turn::default()))?;
        }
        let (mut ready, mut next) = turns.split_at_mut(batch);
        if pool.is_none() {
            return groups.into_iter().try_for_each(|group| {
                let (turn, solution) = (&mut ready[0], &mut solutions[group]);
                round.prepare(group, &fluxes[..group], turn, solution)?;
                round.solve(group, turn, with, solution, &mut fluxes[group])
            });
        }
        // The `ready` turns, those of the groups `now`, have the transfers from before `known`.
        let (mut known, mut now) = (groups.start, groups.start..groups.start);
        while now.start < groups.end {
            let later = now.end..groups.end.min(now.end + batch);
            let (earlier, fresh) = fluxes.split_at_mut(now.start);
            let (solving, waiting) = solutions[now.start..later.end].split_at_mut(now.len());
            let solve_batch = &mut || {
                for (index, (turn, solution)) in ready.iter_mut().zip(&mut *solving).enumerate() {
                    let (group, transfers) = (now.start + index, round.transfers());
                    transfers.add_downscatter(group, known, &earlier[known..], &mut turn.gain);
                    transfers.add_downscatter(group, now.start, &fresh[..index], &mut turn.gain);
                    round.solve(group, turn, with, solution, &mut fresh[index])?;
                }
                Ok(())
            };
            let waiting = later.clone().zip(next.iter_mut().zip(waiting));
            share_beside(pool, solve_batch, waiting, &|(group, (turn, solution))| {
                round.prepare(group, earlier, turn, solution)
            })?;
            (known, now, ready, next) = (now.start, later, next, ready);
        }
        Ok(())
    }
}
