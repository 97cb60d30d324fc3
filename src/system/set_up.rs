//! Making and copying a system, and the changes that concern all its groups.

use super::System;
use super::materials::install_medium;
use crate::error::{Index, Result, ensure, refuse};
use crate::grid::{Distribution, MAX_CELLS};
use crate::materials::Media;
use crate::os::limits::exceeded_memory;
use crate::os::sharing::{for_groups, in_group};
use crate::problem::Side;
use crate::scheme::Workers;
use crate::solver::Solver;

pub const MAX_GROUPS: usize = 10_000;

/// The host's numbers of groups and of materials.
pub fn check_counts(groups: i64, materials: i64) -> Result<(usize, usize)> {
    for (name, count, most) in [("groups", groups, MAX_GROUPS), ("materials", materials, MAX_CELLS)]
    {
        let allowed = 1..=most as i64;
        ensure!(allowed.contains(&count), Range, "{name} is {count}; it must be in 1..{most}");
    }
    Ok((groups as usize, materials as usize))
}

fn check_model(model: &Solver) -> Result<()> {
    let continues = Side::BOTH.into_iter().any(|side| model.problem().continues_at(side));
    ensure!(
        !model.exchange.is_split() && !continues,
        Unsupported,
        "the model is a part of a split slab; a system needs the whole slab"
    );
    ensure!(
        !model.problem().medium.diffuses(),
        Unsupported,
        "the model has Laplace-Beltrami scattering, which a system's materials cannot hold; give \
         them its Legendre moments instead"
    );
    Ok(())
}

impl System {
    pub fn new(model: &Solver, groups: i64, materials: i64) -> Result<Self> {
        let ((count, materials), shape) = (check_counts(groups, materials)?, model.shape());
        check_model(model)?;
        let entries = (model.state.registers.len() + 1) * shape.cell_entries();
        let bytes = 8 * count as u64 * shape.cells as u64 * entries as u64;
        if let Some(limit) = exceeded_memory(bytes) {
            let cells = shape.cells;
            refuse!(
                Memory,
                "{count} groups of {cells} cells need {bytes} bytes, more than {limit}"
            );
        }
        let groups = for_groups(count, |_| {
            let mut group = model.duplicate()?;
            group.monitor = None;
            group.state.history.interrupt();
            group.state.pace = Default::default();
            group.reset_tallies();
            // A steady solve writes one register, and only once its own work space is free.
            group.state.registers.iter_mut().for_each(Distribution::release_zeros);
            Ok(group)
        })?;
        let mut system = Self::assemble(groups, Media::new(count, materials, shape.cells)?)?;
        system.monitor = model.monitor.clone();
        Ok(system)
    }

    /// From solvers that must agree in all that groups share.
    pub fn assemble(mut groups: Vec<Solver>, media: Media) -> Result<Self> {
        let shared = |solver: &Solver| {
            let (stepper, discretization) = (&solver.stepper, &solver.discretization);
            let steps = (stepper.choice(), stepper.cfl(), stepper.max_step(), stepper.step_limit());
            (
                discretization.model.clone(),
                solver.shape(),
                discretization.path,
                steps,
                stepper.tolerance(),
            )
        };
        for (index, group) in groups.iter().enumerate() {
            check_model(group)?;
            let agrees = shared(group) == shared(&groups[0])
                && group.state.time == groups[0].state.time
                && group.mesh().edges() == groups[0].mesh().edges()
                && group.mesh().geometry() == groups[0].mesh().geometry()
                && group.shape().cells == media.filling.of_cells.len();
            ensure!(agrees, Value, "{} is out of step with its system", Index::Group.at(index));
        }
        for (index, group) in groups.iter_mut().enumerate() {
            install_medium(group, &media, index)?;
        }
        let (precursors, monitor, workers, kept) = Default::default();
        Ok(Self { groups, media, precursors, monitor, passes: 0, workers, derivatives: None, kept })
    }

    pub fn duplicate(&self) -> Result<Self> {
        let copy = Self {
            groups: for_groups(self.groups.len(), |group| self.groups[group].duplicate_group())?,
            media: self.media.try_clone()?,
            precursors: self.precursors.try_clone()?,
            monitor: self.monitor.clone(),
            passes: self.passes,
            workers: Workers::default(),
            derivatives: None,
            kept: None,
        };
        Ok(Self { derivatives: self.derivatives_for(&copy), ..copy })
    }

    pub fn copy_from(&mut self, other: &Self) -> Result<()> {
        let [own, given] = [&*self, other].map(|system| {
            let (shape, materials) = (system.first().shape(), system.media.materials.len());
            format!(
                "{} groups, {materials} materials, N = {}, k = {} and {} cells",
                system.groups.len(),
                shape.order,
                shape.modes,
                shape.cells
            )
        });
        ensure!(
            own == given,
            Unsupported,
            "the system has {own}, but from has {given}; they must agree"
        );
        let copy = other.duplicate()?;
        *self = Self { workers: std::mem::take(&mut self.workers), ..copy };
        Ok(())
    }

    pub fn set_threads(&mut self, threads: i32) -> Result<()> {
        (self.workers, self.kept) = (Workers::new(threads)?, None);
        Ok(())
    }

    /// Makes a `change` to copies of the groups, so that a failure in any leaves all as they were.
    pub fn change_groups(
        &mut self,
        mut change: impl FnMut(usize, &mut Solver) -> Result<()>,
    ) -> Result<()> {
        self.groups = for_groups(self.groups.len(), |index| {
            let mut group = self.groups[index].duplicate_group()?;
            // What the first group refuses is wrong for all.
            let named = |error| if index == 0 { error } else { in_group(index)(error) };
            change(index, &mut group).map_err(named).map(|()| group)
        })?;
        self.kept = None;
        Ok(())
    }

    /// For a setting that all groups take if the first does.
    pub fn set_in_groups(&mut self, set: impl FnMut(&mut Solver) -> Result<()>) -> Result<()> {
        self.groups.iter_mut().try_for_each(set)
    }

    pub fn reset_tallies(&mut self) {
        self.groups.iter_mut().for_each(Solver::reset_tallies);
        (self.passes, self.precursors.tallies) = Default::default();
        self.place_precursors(0.0);
    }

    /// Ramps keep the time that they have left.
    pub fn set_time(&mut self, t: f64) -> Result<()> {
        let shift = t - self.first().state.time;
        self.set_in_groups(|group| group.state.set_time(t))?;
        self.media.shift_ramps(shift);
        Ok(())
    }

    pub fn set_mesh(&mut self, edges: &[f64]) -> Result<()> {
        let (before, old) = (self.precursor_content(), self.first().mesh().clone_shells());
        self.change_groups(|_, group| group.set_mesh(edges))?;
        if let Some(old) = old.filter(|old| self.first().mesh().shells() != Some(old)) {
            self.carry_precursors(&old);
        }
        self.place_precursors(before);
        Ok(())
    }
}
