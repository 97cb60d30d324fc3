//! Giving a system its materials, at once or by a ramp.

use std::sync::Arc;

use super::System;
use crate::error::{COUNTING, Index, Result, ensure, try_filled};
use crate::grid::{Layout, Profile};
use crate::materials::{
    Collisions, DelayedFamily, Fate, Filling, Fission, Material, Media, Ramp, Ramped, check_index,
};
use crate::problem::Medium;
use crate::solver::{Solver, check_time};

/// The absorption and the scattering that a group's solver holds.
fn coefficients(fate: Fate) -> [f64; 2] {
    [fate.absorption, fate.total - fate.absorption]
        .map(|sigma| if sigma.is_subnormal() { 0.0 } else { sigma })
}

/// Gives `solver` the medium of a `group`, unless it has it already.
pub(super) fn install_medium(solver: &mut Solver, media: &Media, group: usize) -> Result<()> {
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

/// Brings the media of the `groups` up to date in these `cells`.
pub(super) fn refill(
    groups: &mut [Solver],
    media: &Media,
    cells: impl Iterator<Item = usize> + Clone,
) {
    for (index, group) in groups.iter_mut().enumerate() {
        let Medium { absorption, scattering, .. } = group.inputs.medium_mut();
        for cell in cells.clone() {
            let [absorbs, scatters] = coefficients(media.fate(cell, index));
            absorption.set_cell(cell, absorbs);
            scattering.set_cell(cell, scatters);
        }
    }
}

/// Which material is to change, and when it is to have its new data.
#[derive(Clone, Copy)]
pub struct MaterialChange {
    pub material: i32,
    /// At once, or else at the end of a ramp.
    pub by: Option<f64>,
}

impl System {
    pub(super) fn check_material(&self, material: i32) -> Result<usize> {
        check_index(Index::Material, material.into(), self.media.materials.len())
    }

    pub fn set_material(
        &mut self,
        change: MaterialChange,
        total: &[f64],
        scatter: &[f64],
    ) -> Result<()> {
        let (index, orders) =
            (self.check_material(change.material)?, self.first().shape().unknowns());
        let collisions = Collisions::from_matrices(index, total, scatter, orders)?;
        self.change_material(
            change,
            Ramped::Collisions,
            Material::new(Some(collisions), Vec::new()),
        )
    }

    pub fn set_fission(
        &mut self,
        change: MaterialChange,
        nu_sigma_f: &[f64],
        chi: &[f64],
    ) -> Result<()> {
        let terms = Fission::terms(self.check_material(change.material)?, nu_sigma_f, chi)?;
        self.change_material(change, Ramped::Fission, Material::new(None, terms))
    }

    pub fn set_fission_matrix(&mut self, change: MaterialChange, matrix: &[f64]) -> Result<()> {
        let index = self.check_material(change.material)?;
        let terms = Fission::terms_of_matrix(index, self.groups.len(), matrix)?;
        self.change_material(change, Ramped::Fission, Material::new(None, terms))
    }

    /// Either way this ends the ramp that the `part` had.
    fn change_material(
        &mut self,
        change: MaterialChange,
        part: Ramped,
        new: Material,
    ) -> Result<()> {
        let (index, now) = (change.material as usize, self.first().state.time);
        let mut material = self.media.materials[index].clone();
        material.ramps[part as usize] = match change.by {
            None => {
                part.copy(&new, &mut material);
                None
            }
            Some(t) => {
                check_time(t)?;
                ensure!(
                    t > now && (t - now).is_finite(),
                    Time,
                    "t is {t:?}; a ramp must end after the system's time, {now:?}"
                );
                ensure!(
                    material.collisions.is_some(),
                    Value,
                    "{} {COUNTING} has no data to ramp from; call kershaw_system_set_material",
                    Index::Material.at(index)
                );
                let mut old = Material::default();
                part.copy(&material, &mut old);
                Some(Arc::new(Ramp { times: [now, t], ends: [old, new] }))
            }
        };
        material.weigh(self.media.divisor, f64::INFINITY)?;
        self.media.materials[index] = material;
        self.kept.take_if(|_| change.by.is_some());
        let cells = self.media.filling.cells_of(index);
        if !cells.is_empty() {
            refill(&mut self.groups, &self.media, cells.iter().copied());
            self.interrupt();
        }
        Ok(())
    }

    pub fn set_delayed(
        &mut self,
        material: i32,
        decay: &[f64],
        beta: &[f64],
        chi: &[f64],
    ) -> Result<()> {
        let index = self.check_material(material)?;
        let families = DelayedFamily::all_of(index, decay, beta, chi)?.into();
        let mut material = Material { families, ..self.media.materials[index].clone() };
        material.weigh(self.media.divisor, f64::INFINITY)?;
        let before = std::mem::replace(&mut self.media.materials[index], material);
        if let Err(error) = self.fit_precursors(decay.len() < before.families.len(), decay.len()) {
            self.media.materials[index] = before;
            return Err(error);
        }
        self.derivatives = None;
        self.interrupt();
        Ok(())
    }

    pub fn set_fission_divisor(&mut self, k: f64) -> Result<()> {
        self.divide_fission(k).map(|()| self.interrupt())
    }

    /// For a system that has not stepped since it was assembled.
    pub fn divide_fission(&mut self, k: f64) -> Result<()> {
        ensure!(
            (1e-100..=1e100).contains(&k),
            Range,
            "k is {k:?}; it must be positive, and from 1e-100 to 1e100"
        );
        self.media = self.media.divided_by(k)?;
        self.derivatives = None;
        Ok(())
    }

    pub fn set_cell_materials(&mut self, materials: &[i32]) -> Result<()> {
        let given = materials.iter().map(|&material| i64::from(material));
        self.media.filling = Filling::new(given, self.media.materials.len())?;
        refill(&mut self.groups, &self.media, 0..materials.len());
        self.interrupt();
        Ok(())
    }

    /// After a change of the equations that all groups share.
    pub(super) fn interrupt(&mut self) {
        self.groups.iter_mut().for_each(|group| group.state.history.interrupt());
        self.kept = None;
    }
}
