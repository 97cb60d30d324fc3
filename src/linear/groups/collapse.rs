//! The preconditioner: all iterated groups collapsed into one, and solved directly.
//!
//! The errors that passes are slow to remove are smooth in z, and have about the spectrum of the
//! flux itself. This is the two-grid method of Adams and Morel, with that spectrum in each cell and
//! with fission. Errors of the upscatter have a slower spectrum and spread less far than those of
//! fission, so the groups that upscatter feeds are first collapsed by themselves.

use std::ops::Range;

use super::LinearProblem;
use super::components::AtNodes;
use crate::error::{Result, try_copy, try_filled};
use crate::linear::{Operator, Rates, Slab, Solution};
use crate::materials::{Coupling, Fluxes, Regions, SourceTerms, Transfers, add_multiple};

/// Where no more than this share of what is removed is fed back, as in a short step, passes
/// converge quickly by themselves.
const SLIGHT: f64 = 0.02;
/// Fewer groups with upscatter are not worth a collapse of their own.
const FEWEST_THERMAL: usize = 3;
/// The passes through an infinite medium that turn their spectrum into that of their slowest error.
const THERMAL_PASSES: usize = 2;
/// What such a pass keeps of the old spectrum, which is all that a cell without upscatter has.
const TRACE: f64 = 1e-6;

pub struct Preconditioner {
    /// Of the groups from the first that upscatter feeds, if fission feeds an earlier one.
    thermal: Option<Collapse>,
    whole: Collapse,
}

struct Collapse {
    groups: Range<usize>,
    /// The fed-back groups before those.
    skipped: usize,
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

impl Preconditioner {
    pub fn new(coupling: Coupling, fine: &Regions, slabs: &[Slab]) -> Result<Self> {
        let Coupling { media, survey } = coupling;
        let collapse = |first| Collapse::new(coupling, fine, slabs, first..survey.iterated.end);
        let is_thermal = |&group: &usize| {
            let mut used = media.filling.used().map(|(material, _)| media.collisions(material));
            used.any(|collisions| !collisions.reaching(0, group).2.is_empty())
        };
        let thermal = survey.iterated.clone().find(is_thermal);
        let pays = |&first: &usize| {
            first > survey.iterated.start && survey.iterated.end - first >= FEWEST_THERMAL
        };
        let thermal = thermal.filter(pays).map(collapse);
        Ok(Self { thermal: thermal.transpose()?, whole: collapse(survey.iterated.start)? })
    }

    /// Factors it for the spectrum of the `fluxes`, and with fission times `strength`.
    pub fn prepare(
        &mut self,
        problem: LinearProblem,
        fluxes: &Fluxes,
        strength: f64,
    ) -> Result<()> {
        let mut both = self.thermal.iter_mut().chain([&mut self.whole]);
        both.try_for_each(|collapse| collapse.prepare(problem, fluxes, strength))
    }

    pub fn has_thermal(&self) -> bool {
        self.thermal.is_some()
    }

    /// Adds to the `fluxes` of a pass, roughly, what would become of all that they have `scattered`
    /// upward, which it spoils.
    pub fn thermalize(
        &mut self,
        problem: LinearProblem,
        scattered: &mut [f64],
        fluxes: &mut Fluxes,
    ) -> Result<()> {
        let thermal = self.thermal.as_mut().expect("it has been asked for");
        thermal.prepare(problem, fluxes, 0.0)?;
        if thermal.amplify(scattered, problem.groups.coupling.survey.fed_back.len())? {
            for group in thermal.groups.clone() {
                thermal
                    .add_density(&thermal.spectrum.of_groups[group], &mut fluxes.of_groups[group]);
            }
        }
        Ok(())
    }

    /// Adds to a lagged source what its flux would feed back.
    pub fn amplify(&mut self, lagged: &mut [f64]) -> Result<()> {
        let mut end = self.whole.returned.len() / self.whole.slab.cells();
        if let Some(thermal) = &mut self.thermal
            && thermal.amplify(lagged, end)?
        {
            // Only the fission that it causes is still to be followed.
            end = thermal.skipped;
        }
        self.whole.amplify(lagged, end).map(drop)
    }
}

impl Collapse {
    fn new(
        Coupling { media, survey }: Coupling,
        fine: &Regions,
        slabs: &[Slab],
        groups: Range<usize>,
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
            skipped: survey.fed_back.partition_point(|&group| group < groups.start),
            groups,
            is_needed: false,
            regions,
            slab,
        })
    }

    fn take_spectrum(&mut self, problem: LinearProblem, fluxes: &[Vec<f64>]) {
        let (k, range) = (self.slab.modes, self.groups.clone());
        for group in range.clone() {
            let shares = self.spectrum.of_groups[group].iter_mut();
            shares.zip(fluxes[group].chunks_exact(k)).for_each(|(to, modes)| *to = size_of(modes));
        }
        for _ in 0..if self.skipped > 0 { THERMAL_PASSES } else { 0 } {
            self.pass_without_streaming(problem);
        }
        let (spectrum, sums) = (&mut self.spectrum.of_groups[range.clone()], &mut self.density);
        sums.fill(0.0);
        spectrum.iter().for_each(|shares| add_multiple(sums, 1.0, shares));
        let even = 1.0 / range.len() as f64;
        for shares in spectrum {
            for (share, &sum) in shares.iter_mut().zip(&*sums) {
                *share = if sum.is_normal() { *share / sum } else { even };
            }
        }
    }

    fn pass_without_streaming(&mut self, LinearProblem { groups, slabs, .. }: LinearProblem) {
        let transfers = Transfers { media: groups.coupling.media, regions: &self.regions };
        let gained = &mut self.source[..self.regions.cells];
        for group in self.groups.clone() {
            gained.fill(0.0);
            transfers.add_source(group, SourceTerms::OTHER_GROUPS, &self.spectrum, gained);
            for (cell, share) in self.spectrum.of_groups[group].iter_mut().enumerate() {
                let removal = slabs[group].rates.of_cell(cell)[0];
                let passed = if removal > 0.0 { gained[cell].abs() / removal } else { 0.0 };
                *share = passed + TRACE * *share;
            }
        }
    }

    fn prepare(&mut self, problem: LinearProblem, fluxes: &Fluxes, strength: f64) -> Result<()> {
        let (Coupling { media, survey }, slabs) = (problem.groups.coupling, problem.slabs);
        self.take_spectrum(problem, &fluxes.of_groups);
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
            if group >= self.groups.start {
                add_multiple(gained, 1.0, returned);
            }
        }
        // At first each cell's removal, and its mean transport length.
        let rates = self.slab.rates.values.as_chunks_mut::<2>().0;
        rates.fill([0.0; 2]);
        for group in self.groups.clone() {
            let earlier = &self.spectrum.of_groups[self.groups.start..group];
            transfers.add_downscatter(group, self.groups.start, earlier, gained);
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
            let returned: f64 =
                self.returned[self.skipped * cells + cell..].iter().step_by(cells).sum();
            self.is_needed |= returned.abs() > SLIGHT * removal;
            *rates = [removal, removal.max(1.0 / rates[1])];
        }
        if self.is_needed {
            Operator::renew(&mut self.operator, problem.groups.path, &self.slab, None)?;
        }
        Ok(())
    }

    /// Adds to a lagged source the feedback of what it has in these groups, before the fed-back
    /// group `end`. Returns whether it did; the collapsed problem may happen to be singular.
    fn amplify(&mut self, lagged: &mut [f64], end: usize) -> Result<bool> {
        if !self.is_needed {
            return Ok(false);
        }
        let cells = self.slab.cells();
        let (nodes, each) = (AtNodes::of(&self.slab), lagged.len() / (self.returned.len() / cells));
        self.density.fill(0.0);
        lagged[self.skipped * each..end * each]
            .chunks_exact(each)
            .for_each(|own| add_multiple(&mut self.density, 1.0, own));
        self.source.fill(0.0);
        nodes.add(&self.density, 1.0, &mut self.source);
        let operator = self.operator.as_mut().expect("it has been prepared");
        operator.solve(&self.source, &[], &mut self.solution)?;
        nodes.analyse(&self.solution.coefficients, 1.0, &mut self.density);
        if !self.density.iter().all(|value| value.is_finite()) {
            return Ok(false);
        }
        for (own, returned) in lagged.chunks_exact_mut(each).zip(self.returned.chunks_exact(cells))
        {
            self.add_density(returned, own);
        }
        Ok(true)
    }

    /// Adds the latest collapsed flux, times a factor in each cell, to the first order of `sums`.
    fn add_density(&self, factors: &[f64], sums: &mut [f64]) {
        let k = self.slab.modes;
        let cells = sums.chunks_exact_mut(k).zip(self.density.chunks_exact(k));
        cells.zip(factors).for_each(|((sums, flux), &factor)| add_multiple(sums, factor, flux));
    }
}
