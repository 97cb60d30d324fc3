//! Reading fluxes, reaction rates and the balance.

use super::System;
use crate::error::{COUNTING, Error, Index, Kind, Result, ensure, try_filled, try_vec};
use crate::materials::{Fluxes, Media, Regions, Transfers};
use crate::os::sharing::for_groups;
use crate::scheme::emission_rate;
use crate::solver::{Coupled, Solver, Sum, Tally};

fn mean_fluxes(group: &Solver) -> impl Iterator<Item = f64> {
    let (solution, model) = (group.state.solution(), &group.discretization.model);
    (0..group.shape().cells)
        .map(move |cell| group.problem().speed * model.without_noise(solution.density(cell, 0)))
}

/// The cell means of all groups, and what fission makes of them.
struct GroupMeans {
    regions: Regions,
    fluxes: Fluxes,
}

/// What one group adds to a response in one cell.
struct Reaction {
    cell: usize,
    /// In `[material][group]`.
    entry: usize,
    rate: f64,
}

impl System {
    pub(super) fn volumes(&self) -> Result<Vec<f64>> {
        let mesh = self.first().mesh();
        let mut volumes = try_vec(mesh.cells())?;
        volumes.extend((0..mesh.cells()).map(|cell| mesh.volume(cell)));
        Ok(volumes)
    }

    /// Summed over the groups.
    pub fn tally(&self, which: Tally) -> f64 {
        if let Tally::Precursors(term) = which {
            return self.precursor_tally(term);
        }
        Sum::of(self.groups.iter().map(|group| group.tallies.tally(which, || group.content())))
    }

    /// Writes `[group][cell]`.
    pub fn write_fluxes(&self, out: &mut [f64]) {
        let fluxes = self.groups.iter().flat_map(mean_fluxes);
        out.iter_mut().zip(fluxes).for_each(|(out, flux)| *out = flux);
    }

    fn means(&self, media: &Media) -> Result<GroupMeans> {
        let regions = Regions::new(media.filling.of_cells.iter().copied(), 1)?;
        let transfers = Transfers { media, regions: &regions };
        let mut fluxes = transfers.fluxes(1)?;
        for (flux, group) in fluxes.of_groups.iter_mut().zip(&self.groups) {
            flux.iter_mut().zip(mean_fluxes(group)).for_each(|(flux, mean)| *flux = mean);
        }
        transfers.update_production(&mut fluxes);
        Ok(GroupMeans { regions, fluxes })
    }

    /// Writes the particles that fission makes in each cell, per unit time.
    pub fn write_production(&self, out: &mut [f64]) -> Result<()> {
        let production = self.means(&self.media)?.fluxes.production;
        for (cell, particles) in out.iter_mut().enumerate() {
            let spectra = production.iter().skip(cell).step_by(self.media.filling.of_cells.len());
            *particles =
                spectra.fold(0.0, |sum, mean| sum + mean) * self.first().mesh().volume(cell);
        }
        Ok(())
    }

    /// Hands `take` the rate of a `response`, which is `[material][group]`, in each cell and group.
    fn for_reactions(&self, response: &[f64], mut take: impl FnMut(Reaction)) -> Result<()> {
        let (groups, volumes) = (self.groups.len(), self.volumes()?);
        for (index, value) in response.iter().enumerate() {
            ensure!(
                value.is_finite(),
                Value,
                "response of {} in {} {COUNTING} is {value:?}; it must be finite",
                Index::Material.at(index / groups),
                Index::Group.at(index % groups)
            );
        }
        for (group, solver) in self.groups.iter().enumerate() {
            for (cell, flux) in mean_fluxes(solver).enumerate() {
                let entry = self.media.filling.of_cells[cell] * groups + group;
                take(Reaction { cell, entry, rate: response[entry] * flux * volumes[cell] });
            }
        }
        Ok(())
    }

    /// Writes each cell's rate of a `response`, over all groups.
    pub fn write_cell_reactions(&self, response: &[f64], out: &mut [f64]) -> Result<()> {
        let mut sums = try_filled(out.len(), 0.0)?;
        self.for_reactions(response, |reaction| sums[reaction.cell] += reaction.rate)?;
        out.copy_from_slice(&sums);
        Ok(())
    }

    /// Writes the rates of a `response` in its own layout, over all cells.
    pub fn write_material_reactions(&self, response: &[f64], out: &mut [f64]) -> Result<()> {
        let mut sums = try_filled(out.len(), 0.0)?;
        self.for_reactions(response, |reaction| sums[reaction.entry] += reaction.rate)?;
        out.copy_from_slice(&sums);
        Ok(())
    }

    /// Writes how fast each group's tally grows now.
    pub fn write_rates(&self, which: Tally, out: &mut [f64]) -> Result<()> {
        self.media.check_set()?;
        let (media, volumes) = (&self.media.of_stage(0.0)?, self.volumes()?);
        let GroupMeans { regions, fluxes } = self.means(media)?;
        let (transfers, mut decays) =
            (Transfers { media, regions: &regions }, try_vec(self.families() * regions.cells)?);
        decays.extend(self.precursor_means());
        transfers.scale_families(&mut decays, &|decay| decay);
        let mut gain = try_filled(regions.cells, 0.0)?;
        let rates = for_groups(self.groups.len(), |index| {
            let group = &self.groups[index];
            Ok(match which {
                Tally::Source => emission_rate(&group.discretization, group.problem()),
                Tally::Absorbed => transfers.reaction(
                    index,
                    |fate| fate.absorption,
                    &fluxes.of_groups[index],
                    &volumes,
                ),
                Tally::Inflow(side) => {
                    let area = group.mesh().area(side as usize * regions.cells);
                    group.readout().currents(side).map(|j| area * (j.incoming - j.outgoing))?
                }
                Tally::Coupled(term) => {
                    let mut rates = transfers.write_gain(index, &fluxes, &volumes, &mut gain);
                    rates[Coupled::Fission as usize] +=
                        transfers.add_emission(index, &decays, &volumes, &mut gain);
                    rates[term as usize]
                }
                _ => {
                    let message = "this tally has no rate; allowed are KERSHAW_TALLY_SOURCE, \
                        _ABSORBED, _INFLOW_LEFT, _INFLOW_RIGHT, _TRANSFERRED_IN, \
                        _TRANSFERRED_OUT and _FISSION";
                    return Err(Error::new(Kind::Constant, message.into()));
                }
            })
        })?;
        out.copy_from_slice(&rates);
        Ok(())
    }
}
