//! The preconditioner: all iterated groups collapsed into one, and solved directly.
//!
//! The errors that passes are slow to remove are smooth in z, and have about the spectrum of the
//! flux itself. This is the two-grid method of Adams and Morel, with that spectrum in each cell and
//! with fission.

use super::LinearProblem;
use super::components::AtNodes;
use crate::error::{Result, try_copy, try_filled};
use crate::linear::{Operator, Rates, Slab, Solution};
use crate::materials::{Coupling, Fluxes, Regions, SourceTerms, Survey, Transfers, add_multiple};

/// Where no more than this share of what is removed is fed back, as in a short step, passes
/// converge quickly by themselves.
const SLIGHT: f64 = 0.02;

pub struct Collapse {
    /// The mesh with one mode a cell.
    regions: Regions,
    slab: Slab,
    operator: Option<Operator>,
    is_needed: bool,
    /// Each group's share of the flux in each cell.
    spectrum: Fluxes,
    /// `[fed-back group][cell]`: what a unit flux of that spectrum feeds back.
    returned: Vec<f64>,
    density: Vec<f64>,
    source: Vec<f64>,
    solution: Solution,
}

/// The magnitude of a polynomial with these modes. Unlike the mean it has no zeros.
#[inline]
pub fn size_of(modes: &[f64]) -> f64 {
    modes.iter().map(|mode| mode.abs()).sum()
}

impl Collapse {
    pub fn new(
        Coupling { media, survey }: Coupling,
        fine: &Regions,
        slabs: &[Slab],
    ) -> Result<Self> {
        let regions = fine.with_modes(1)?;
        let like = &slabs[survey.iterated.end - 1];
        let rates = Rates { count: 2, points: 1, values: try_filled(2 * like.cells(), 0.0)? };
        let (directions, widths) = (like.directions.clone(), try_copy(&like.widths)?);
        let slab = Slab { directions, widths, shells: like.shells.clone(), rates, ..*like };
        Ok(Self {
            spectrum: Transfers { media, regions: &regions }.fluxes(1)?,
            returned: try_filled(survey.fed_back.len() * slab.cells(), 0.0)?,
            density: try_filled(slab.cells() * slab.modes, 0.0)?,
            source: try_filled(slab.cells() * slab.depth(), 0.0)?,
            solution: Solution::zeroed(&slab)?,
            operator: None,
            is_needed: false,
            regions,
            slab,
        })
    }

    fn take_spectrum(&mut self, survey: &Survey, fluxes: &[Vec<f64>]) {
        let (k, range) = (self.slab.modes, survey.iterated.clone());
        let (spectrum, sums) = (&mut self.spectrum.of_groups[range.clone()], &mut self.density);
        sums.fill(0.0);
        for (shares, flux) in spectrum.iter_mut().zip(&fluxes[range.clone()]) {
            for (share, modes) in shares.iter_mut().zip(flux.chunks_exact(k)) {
                *share = size_of(modes);
            }
            add_multiple(sums, 1.0, shares);
        }
        let even = 1.0 / range.len() as f64;
        for shares in spectrum {
            for (share, &sum) in shares.iter_mut().zip(&*sums) {
                *share = if sum.is_normal() { *share / sum } else { even };
            }
        }
    }

    /// Factors it for the spectrum of the `fluxes`, and with fission times `strength`.
    pub fn prepare(
        &mut self,
        problem: LinearProblem,
        fluxes: &Fluxes,
        strength: f64,
    ) -> Result<()> {
        let (Coupling { media, survey }, slabs) = (problem.groups.coupling, problem.slabs);
        self.take_spectrum(survey, &fluxes.of_groups);
        self.slab.sides = slabs[survey.iterated.end - 1].sides;
        let (transfers, cells) = (Transfers { media, regions: &self.regions }, self.slab.cells());
        transfers.update_production(&mut self.spectrum);
        self.spectrum.production.iter_mut().for_each(|value| *value *= strength);
        let gained = &mut self.source[..cells];
        gained.fill(0.0);
        self.returned.fill(0.0);
        for (&group, returned) in survey.fed_back.iter().zip(self.returned.chunks_exact_mut(cells))
        {
            let lagging = SourceTerms { fission: true, ..SourceTerms::UPSCATTER };
            transfers.add_source(group, lagging, &self.spectrum, returned);
            add_multiple(gained, 1.0, returned);
        }
        // At first each cell's removal, and its mean transport length.
        let rates = self.slab.rates.values.as_chunks_mut::<2>().0;
        rates.fill([0.0; 2]);
        for group in survey.iterated.clone() {
            transfers.add_source(group, SourceTerms::DOWNSCATTER, &self.spectrum, gained);
            for (cell, (sums, share)) in
                rates.iter_mut().zip(&self.spectrum.of_groups[group]).enumerate()
            {
                let own = slabs[group].rates.of_cell(cell);
                sums[0] += share * own[0];
                sums[1] += share / own[1].max(1e-300);
            }
        }
        self.is_needed = false;
        for (cell, (rates, gained)) in rates.iter_mut().zip(gained).enumerate() {
            let removal = rates[0] - *gained;
            let returned: f64 = self.returned[cell..].iter().step_by(cells).sum();
            self.is_needed |= returned.abs() > SLIGHT * removal;
            *rates = [removal, removal.max(1.0 / rates[1])];
        }
        if self.is_needed {
            Operator::renew(&mut self.operator, problem.groups.path, &self.slab, None)?;
        }
        Ok(())
    }

    /// Adds to a lagged source what its flux would feed back. If the collapsed problem happens to
    /// be singular, it adds nothing.
    pub fn amplify(&mut self, lagged: &mut [f64]) -> Result<()> {
        if !self.is_needed {
            return Ok(());
        }
        let (cells, k) = (self.slab.cells(), self.slab.modes);
        let (nodes, each) = (AtNodes::of(&self.slab), lagged.len() / (self.returned.len() / cells));
        self.density.fill(0.0);
        lagged.chunks_exact(each).for_each(|own| add_multiple(&mut self.density, 1.0, own));
        self.source.fill(0.0);
        nodes.add(&self.density, 1.0, &mut self.source);
        let operator = self.operator.as_mut().expect("it has been prepared");
        operator.solve(&self.source, &[], &mut self.solution)?;
        nodes.analyse(&self.solution.coefficients, 1.0, &mut self.density);
        if !self.density.iter().all(|value| value.is_finite()) {
            return Ok(());
        }
        for (own, returned) in lagged.chunks_exact_mut(each).zip(self.returned.chunks_exact(cells))
        {
            let cells = own.chunks_exact_mut(k).zip(self.density.chunks_exact(k));
            cells.zip(returned).for_each(|((own, flux), &rate)| add_multiple(own, rate, flux));
        }
        Ok(())
    }
}
