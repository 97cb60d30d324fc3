//! Making and copying a system, and the changes that concern all its groups.

use super::System;
use crate::error::{Index, Result, ensure, refuse, try_filled};
use crate::grid::{Layout, MAX_CELLS, Profile};
use crate::materials::{Collisions, Fate, Filling, Fission, Media, check_index};
use crate::os::limits::exceeded_memory;
use crate::os::sharing::{for_groups, in_group};
use crate::problem::{Medium, Side};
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

/// The absorption and the scattering that a group's solver holds.
fn coefficients(fate: Fate) -> [f64; 2] {
    [fate.absorption, fate.total - fate.absorption]
        .map(|sigma| if sigma.is_subnormal() { 0.0 } else { sigma })
}

/// Gives `solver` the medium of a `group`, unless it has it already.
fn install_medium(solver: &mut Solver, media: &Media, group: usize) -> Result<()> {
    let (cells, medium) = (solver.shape().cells, &solver.problem().medium);
    let wanted = |which: usize| (0..cells).map(move |c| coefficients(media.fate(c, group))[which]);
    let has = |profile: &Profile, which| {
        profile.layout == Layout::Cells && profile.values().eq(wanted(which))
    };
    if has(&medium.absorption, 0) && has(&medium.scattering, 1) && medium.is_isotropic() {
        return Ok(());
    }
    let mut values = try_filled(cells, 0.0)?;
    solver.change_inputs(|inputs| {
        values.iter_mut().zip(wanted(0)).for_each(|(value, sigma)| *value = sigma);
        inputs.set_absorption(Layout::Cells, &values)?;
        values.iter_mut().zip(wanted(1)).for_each(|(value, sigma)| *value = sigma);
        inputs.set_scattering(Layout::Cells, &values)?;
        let medium = inputs.medium_mut();
        (medium.phase_function, medium.laplace_beltrami) = (None, None);
        Ok(0)
    })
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
            group.reset_tallies();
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
            (discretization.model.clone(), solver.shape(), discretization.path, steps)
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
        let (monitor, workers, kept) = Default::default();
        Ok(Self { groups, media, monitor, passes: 0, workers, kept })
    }

    pub fn duplicate(&self) -> Result<Self> {
        Ok(Self {
            groups: for_groups(self.groups.len(), |group| self.groups[group].duplicate_group())?,
            media: self.media.try_clone()?,
            monitor: self.monitor.clone(),
            passes: self.passes,
            workers: Workers::default(),
            kept: None,
        })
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
        self.passes = 0;
    }

    fn check_material(&self, material: i32) -> Result<usize> {
        check_index(Index::Material, material.into(), self.media.materials.len())
    }

    pub fn set_material(&mut self, material: i32, total: &[f64], scatter: &[f64]) -> Result<()> {
        let (material, orders) = (self.check_material(material)?, self.first().shape().unknowns());
        let collisions = Collisions::from_matrices(material, total, scatter, orders)?;
        self.media.materials[material].collisions = Some(collisions);
        self.refill(Some(material));
        Ok(())
    }

    pub fn set_fission(&mut self, material: i32, nu_sigma_f: &[f64], chi: &[f64]) -> Result<()> {
        let material = self.check_material(material)?;
        self.media.materials[material].fission = Fission::terms(material, nu_sigma_f, chi)?;
        self.refill(Some(material));
        Ok(())
    }

    pub fn set_fission_matrix(&mut self, material: i32, matrix: &[f64]) -> Result<()> {
        let material = self.check_material(material)?;
        self.media.materials[material].fission =
            Fission::terms_of_matrix(material, self.groups.len(), matrix)?;
        self.refill(Some(material));
        Ok(())
    }

    pub fn set_cell_materials(&mut self, materials: &[i32]) -> Result<()> {
        let given = materials.iter().map(|&material| i64::from(material));
        self.media.filling = Filling::new(given, self.media.materials.len())?;
        self.refill(None);
        Ok(())
    }

    /// Brings the groups' media up to date in the cells of one material, or in all.
    fn refill(&mut self, material: Option<usize>) {
        let (media, cells) = (&self.media, self.media.filling.of_cells.len());
        let (listed, rest) = match material {
            Some(material) => (media.filling.cells_of(material), 0..0),
            None => (&[][..], 0..cells),
        };
        if listed.is_empty() && rest.is_empty() {
            return;
        }
        for (index, group) in self.groups.iter_mut().enumerate() {
            group.state.history.interrupt();
            let Medium { absorption, scattering, .. } = group.inputs.medium_mut();
            for cell in listed.iter().copied().chain(rest.clone()) {
                let [absorbs, scatters] = coefficients(media.fate(cell, index));
                absorption.set_cell(cell, absorbs);
                scattering.set_cell(cell, scatters);
            }
        }
        self.kept = None;
    }
}
