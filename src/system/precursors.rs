//! A system's precursors as its host sees them.

use super::System;
use crate::error::{COUNTING, Index, Result, ensure, refuse, try_filled, try_vec};
use crate::grid::{CellBasis, Layout, MAX_NODES, Shells, Sum};
use crate::materials::{Fluxes, Regions, Transfers};
use crate::moments::Closure;
use crate::os::limits::exceeded_memory;
use crate::solver::OfPrecursors;
use crate::time::CURRENT;

/// The room in which precursors are brought into equilibrium.
pub(super) struct Equilibrium {
    regions: Regions,
    fluxes: Fluxes,
}

impl System {
    /// The values of one family.
    fn family_len(&self) -> usize {
        self.first().shape().cells * self.first().shape().modes
    }

    /// The most that any material has, or that any cell still holds precursors of.
    pub fn families(&self) -> usize {
        self.precursors.values().len() / self.family_len()
    }

    /// Makes room for `wanted` families. If some material `has_fewer` now, the empty ones go.
    pub fn fit_precursors(&mut self, has_fewer: bool, wanted: usize) -> Result<()> {
        let (len, old) = (self.family_len(), self.precursors.values());
        let mut families = wanted.max(self.families());
        if has_fewer {
            let held = old.iter().rposition(|&value| value != 0.0).map_or(0, |last| last / len + 1);
            let given = self.media.materials.iter().map(|material| material.families.len());
            families = given.fold(held, usize::max);
        }
        if families != self.families() {
            if let Some(limit) = exceeded_memory(4 * 8 * families as u64 * len as u64) {
                refuse!(Memory, "{families} families of precursors need more than {limit}");
            }
            let mut values = try_filled(families * len, 0.0)?;
            values.iter_mut().zip(old).for_each(|(new, old)| *new = *old);
            self.precursors.replace(values);
        }
        Ok(())
    }

    /// The registers of the precursors that matter between steps.
    pub fn live_precursors(&self) -> &'static [usize] {
        if self.precursors.is_empty() { &[] } else { self.first().state.history.live_registers() }
    }

    /// `[family][cell]`.
    pub(super) fn precursor_means(&self) -> impl Iterator<Item = f64> {
        self.precursors.values().iter().copied().step_by(self.first().shape().modes)
    }

    pub(super) fn precursor_content(&self) -> f64 {
        let mesh = self.first().mesh();
        let means = self.precursor_means().zip((0..mesh.cells()).cycle());
        Sum::of(means.map(|(mean, cell)| mean * mesh.volume(cell)))
    }

    /// Tallies a change from the content `before`.
    pub(super) fn place_precursors(&mut self, before: f64) {
        let change = self.precursor_content() - before;
        self.precursors.tallies[OfPrecursors::Placed as usize].add(change);
    }

    pub(super) fn precursor_tally(&self, term: OfPrecursors) -> f64 {
        let tally = self.precursors.tallies.get(term as usize);
        tally.map_or_else(|| self.precursor_content(), |sum| sum.value())
    }

    /// Keeps their values at the nodes, after a sphere has had the `old` shells.
    pub(super) fn carry_precursors(&mut self, old: &Shells) {
        let (mesh, k) = (self.groups[0].mesh(), self.groups[0].shape().modes);
        let rows = self.precursors.registers[CURRENT].values.chunks_exact_mut(k);
        for (modes, cell) in rows.zip((0..mesh.cells()).cycle()) {
            CellBasis::new(k, Some(old.cells[cell])).write_legendre(modes);
            mesh.basis(k, cell).read_legendre(modes);
        }
    }

    /// Writes `[point][family]`.
    pub fn write_precursors(&self, layout: Layout, out: &mut [f64]) {
        let (shape, families) = (self.first().shape(), self.families());
        let (k, points) = (shape.modes, shape.points(layout) / shape.cells);
        for (row, modes) in self.precursors.values().chunks_exact(k).enumerate() {
            let (family, cell) = (row / shape.cells, row % shape.cells);
            let at_nodes = || self.first().mesh().basis(k, cell).evaluate(modes);
            let values = if points == 1 { [modes[0]; MAX_NODES] } else { at_nodes() };
            (0..points).for_each(|q| out[(cell * points + q) * families + family] = values[q]);
        }
    }

    /// From `[point][family]`.
    pub fn set_precursors(&mut self, layout: Layout, given: &[f64]) -> Result<()> {
        let (shape, families) = (self.first().shape(), self.families());
        let (k, points) = (shape.modes, if layout == Layout::Nodes { shape.nodes() } else { 1 });
        let mut values = try_vec(self.precursors.values().len())?;
        for row in 0..families * shape.cells {
            let (family, cell) = (row / shape.cells, row % shape.cells);
            let first = if layout == Layout::Uniform { 0 } else { cell * points };
            let at = |q: usize| given[(first + q.min(points - 1)) * families + family];
            let nodes: [f64; MAX_NODES] = std::array::from_fn(at);
            let mut modes = self.first().mesh().basis(k, cell).project(&nodes);
            if points == 1 {
                modes = std::array::from_fn(|i| if i == 0 { at(0) } else { 0.0 });
            }
            // The mode of cells that are too thick can have negative ones, which may be set again.
            let least = 2.0 * self.precursors.values()[row * k].min(0.0);
            let is_allowed = modes[0] >= least || shape.closure == Closure::Linear;
            ensure!(
                is_allowed && modes.iter().all(|mode| mode.is_finite()),
                Value,
                "the precursors of {} in {} {COUNTING} have the mean {:?}; they must be finite, \
                 and with Kershaw's closure not negative",
                Index::Family.at(family),
                Index::Cell.at(cell),
                modes[0]
            );
            values.extend_from_slice(&modes[..k]);
        }
        let before = self.precursor_content();
        self.precursors.replace(values);
        self.place_precursors(before);
        self.interrupt();
        Ok(())
    }

    /// Refuses precursors that no decay constant belongs to.
    pub(super) fn check_precursors(&self) -> Result<()> {
        let (shape, filling) = (self.first().shape(), &self.media.filling.of_cells);
        for (row, modes) in self.precursors.values().chunks_exact(shape.modes).enumerate() {
            let (family, cell) = (row / shape.cells, row % shape.cells);
            ensure!(
                family < self.media.materials[filling[cell]].families.len()
                    || modes.iter().all(|&mode| mode == 0.0),
                Value,
                "{} holds precursors of {}, which its {} lacks {COUNTING}; give it that family \
                 with kershaw_system_set_delayed, or remove them with \
                 kershaw_system_set_precursors",
                Index::Cell.at(cell),
                Index::Family.at(family),
                Index::Material.at(filling[cell])
            );
        }
        Ok(())
    }

    pub(super) fn prepare_equilibrium(&self) -> Result<Option<Equilibrium>> {
        if self.precursors.is_empty() {
            return Ok(None);
        }
        let materials = self.media.filling.of_cells.iter().copied();
        let regions = Regions::new(materials, self.first().shape().modes)?;
        let fluxes = Transfers { media: &self.media, regions: &regions }.fluxes(1)?;
        Ok(Some(Equilibrium { regions, fluxes }))
    }

    /// Gives every family what the present fluxes would sustain.
    pub(super) fn reach_equilibrium(&mut self, Equilibrium { regions, mut fluxes }: Equilibrium) {
        let (k, depth) = (regions.modes, regions.modes * self.first().shape().unknowns());
        for (flux, group) in fluxes.of_groups.iter_mut().zip(&self.groups) {
            for (entry, flux) in flux.iter_mut().enumerate() {
                let (cell, mode) = (entry / k, entry % k);
                let density = match group.unlimited() {
                    Some(all) => all[cell * depth..][mode..depth].iter().step_by(k).sum(),
                    None => group.state.solution().density(cell, mode),
                };
                *flux = group.problem().speed * density;
            }
        }
        let before = self.precursor_content();
        let (transfers, values) = (
            Transfers { media: &self.media, regions: &regions },
            &mut self.precursors.registers[CURRENT].values,
        );
        transfers.write_births(&fluxes, values);
        transfers.scale_families(values, &f64::recip);
        self.place_precursors(before);
    }
}
