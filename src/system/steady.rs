//! Steady problems of all groups, on cells that are subdivided until a tolerance is met.

use super::System;
use super::acceleration::Target;
use super::passes::{Coupled, Drive, Guess, Workspace, rates_of};
use crate::error::{Result, ensure};
use crate::iterate::{
    Converged, DEEPEST, Goal, Miss, Subdivision, check_tolerance, converge, flatten_dips,
};
use crate::linear::Slab;
use crate::materials::{Media, Survey, Transfers};
use crate::moments::Closure;
use crate::os::environment::flushing;
use crate::os::sharing::{for_groups, in_group};
use crate::solver::{Count, Input, Posed, content};

/// All groups' problems, on the host's mesh.
pub(super) struct Problems {
    pub survey: Survey,
    pub slabs: Vec<Slab>,
    pub speeds: Vec<f64>,
    pub drives: Vec<Drive>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sought<'a> {
    SteadyState,
    Mode,
    /// The same, with every solve starting afresh from these of the host's cells.
    ModeFrom(&'a [bool]),
}

impl Problems {
    /// The particles that sources and inflows bring in unit time.
    pub fn feed(&self) -> f64 {
        let of_group = |((drive, slab), speed): ((&Drive, _), &f64)| {
            let emitted = if drive.source.is_empty() { 0.0 } else { content(slab, &drive.source) };
            speed * (emitted + drive.inflow.iter().sum::<f64>())
        };
        self.drives.iter().zip(&self.slabs).zip(&self.speeds).map(of_group).sum()
    }
}

impl System {
    pub(super) fn pose(&self) -> Result<Problems> {
        let (survey, count) = (Survey::of(&self.media)?, self.groups.len());
        let mut drives = for_groups(count, |_| Ok(Drive::default()))?;
        let mut loses = false;
        let slabs = for_groups(count, |group| {
            let Posed { slab, mut source, inflow } = self.groups[group].posed()?;
            flatten_dips(&slab, &mut source);
            drives[group] = Drive { source, inflow };
            loses |= slab.check_drained(true).is_ok();
            Ok(Slab { rates: rates_of(&self.media, &survey, group)?, ..slab })
        })?;
        let speeds = for_groups(count, |group| Ok(self.groups[group].problem().speed))?;
        let problems = Problems { survey, slabs, speeds, drives };
        let fed = problems.feed() > 0.0 || problems.survey.fission;
        if !loses {
            self.first().posed_slab()?.check_drained(fed)?;
        }
        for (group, slab) in problems.slabs.iter().enumerate() {
            slab.check_drained(fed).map_err(in_group(group))?;
        }
        Ok(problems)
    }

    /// `media` are the system's own, or those with less fission. The passes are counted in
    /// `passes`.
    pub(super) fn converge(
        &self,
        (media, problems): (&Media, &Problems),
        (sought, tolerance): (Sought, f64),
        passes: &mut u64,
    ) -> Result<Converged> {
        let Problems { survey, slabs, speeds, .. } = problems;
        let (first, critical) = (self.first(), sought != Sought::SteadyState);
        let goal =
            Goal { kershaw: first.shape().closure == Closure::Kershaw, tolerance, iterates: true };
        let (path, pool) = (first.discretization.path, self.workers.pool().map(|pool| &**pool));
        let whole = Subdivision::whole(slabs[0].cells(), slabs[0].modes)?;
        let mut watch = || {
            ensure!(
                self.monitor.as_ref().is_none_or(|monitor| monitor(first.state.time, *passes) == 0),
                Cancelled,
                "the monitor stopped the solve after {passes} passes; nothing has changed"
            );
            *passes += 1;
            Ok(())
        };
        let mut last_k = (!critical).then_some(1.0);
        let mut on_mesh: Option<(usize, Workspace, Vec<Drive>)> = None;
        converge(slabs, goal, &mut |mesh, mut round| {
            on_mesh.take_if(|(generation, ..)| *generation != mesh.generation);
            if on_mesh.is_none() {
                let materials = mesh.parts.iter().map(|part| media.filling.of_cells[part.host]);
                let room = Workspace::new(survey, round.slabs, materials, survey.iterated.clone())?;
                let drives = for_groups(slabs.len(), |group| {
                    let Drive { source, inflow } = &problems.drives[group];
                    Ok(match critical {
                        true => Drive::default(),
                        false => {
                            Drive { source: mesh.project(&whole, source)?, inflow: inflow.clone() }
                        }
                    })
                })?;
                on_mesh = Some((mesh.generation, room, drives));
            }
            let (_, room, drives) = on_mesh.as_mut().expect("made above");
            let coupled = Coupled { media, survey, speeds, drives, path, pool };
            let target = Target { critical, tolerance: round.tolerance, floor: DEEPEST };
            let is_lit = |cell: usize| match sought {
                Sought::ModeFrom(cells) => cells[mesh.parts[cell].host],
                _ => true,
            };
            let guess = last_k.map_or(Guess::Flat(&is_lit), Guess::Solutions);
            let k = room.solve(coupled, &mut round, (target, guess), &mut watch)?;
            if sought == Sought::Mode {
                last_k = Some(k);
            }
            if critical {
                let transfers = Transfers { media, regions: &room.regions };
                transfers.write_production(&room.fluxes, &mut room.production);
                let produced = room.regions.integral(&round.slabs[0].widths, &room.production);
                for solution in &mut *round.solutions {
                    let values = solution.coefficients.iter_mut().chain(&mut solution.currents);
                    values.for_each(|value| *value /= produced);
                }
            }
            Ok(k)
        })
    }

    /// Returns the estimated error.
    pub fn solve_steady(&mut self, tolerance: f64, miss: Miss) -> Result<f64> {
        self.first().check_direct("a steady solve")?;
        check_tolerance(tolerance)?;
        let adjusted = for_groups(self.groups.len(), |index| {
            let group = &mut self.groups[index];
            group.inputs.fetch(&Input::ALL, group.state.time).map_err(in_group(index))
        })?;
        flushing(|| {
            let (problems, mut passes) = (self.pose()?, 0);
            let outcome = self.converge(
                (&self.media, &problems),
                (Sought::SteadyState, tolerance),
                &mut passes,
            );
            self.check_subcritical(&problems, &outcome, &mut passes)?;
            let steady = outcome?;
            steady.check_miss(tolerance, miss)?;
            self.adopt(&problems, &steady, passes, &adjusted).map(|()| steady.error)
        })
    }

    /// `adjusted` has each group's adjusted inputs, or is empty.
    pub(super) fn adopt(
        &mut self,
        problems: &Problems,
        converged: &Converged,
        passes: u64,
        adjusted: &[u64],
    ) -> Result<()> {
        self.change_groups(|index, group| {
            let slab = &problems.slabs[index];
            let mut answer = converged.answer(index, slab.modes)?;
            // The slab's first rate also holds what leaves for other groups.
            let (sigma, cells) = (
                &group.problem().medium.absorption,
                answer.coefficients.chunks_exact(slab.depth()),
            );
            for (cell, (rate, values)) in answer.absorption.iter_mut().zip(cells).enumerate() {
                *rate = sigma.get(cell, 0, 0) * values.iter().step_by(slab.modes).sum::<f64>();
            }
            group.adopt_answer(slab, answer)?;
            group.count_effort(converged.effort);
            group.tallies.count(Count::AdjustedInputs, adjusted.get(index).copied().unwrap_or(0));
            Ok(())
        })?;
        self.passes = self.passes.saturating_add(passes);
        Ok(())
    }
}
