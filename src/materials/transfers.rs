//! What scattering and fission carry between groups, on a mesh.
//!
//! A group's flux is its speed times the components Q_l of its solution, as `[order][cell][mode]`.
//! A gain has the same layout, in particles per length and time.

use std::ops::Range;

use super::material::{Fate, Fission};
use super::media::Media;
use crate::error::{Result, try_filled, try_vec};

/// A mesh, as runs of cells of one material.
pub struct Regions {
    pub cells: usize,
    pub modes: usize,
    /// The entries of one order that each run covers, and its material.
    runs: Vec<(Range<usize>, usize)>,
}

impl Regions {
    pub fn new(materials: impl ExactSizeIterator<Item = usize>, modes: usize) -> Result<Self> {
        let cells = materials.len();
        let mut runs: Vec<(Range<usize>, usize)> = try_vec(cells)?;
        for (cell, material) in materials.enumerate() {
            match runs.last_mut().filter(|run| run.1 == material) {
                Some(run) => run.0.end += modes,
                None => runs.push((cell * modes..(cell + 1) * modes, material)),
            }
        }
        Ok(Self { cells, modes, runs })
    }

    /// The entries of one order.
    pub fn len(&self) -> usize {
        self.cells * self.modes
    }

    /// Room for the fluxes of so many groups.
    pub fn fluxes(&self, groups: usize, orders: usize) -> Result<Vec<Vec<f64>>> {
        let mut fluxes = try_vec(groups)?;
        for _ in 0..groups {
            fluxes.push(try_filled(orders * self.len(), 0.0)?);
        }
        Ok(fluxes)
    }

    /// The integral over the slab of the first order of `values`.
    pub fn integral(&self, widths: &[f64], values: &[f64]) -> f64 {
        widths.iter().zip(values.iter().step_by(self.modes)).map(|(w, mean)| w * mean).sum()
    }
}

/// Which groups a gain comes from.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Earlier,
    Later,
    Others,
}

/// The materials on a mesh.
#[derive(Clone, Copy)]
pub struct Transfers<'a> {
    pub media: &'a Media,
    pub regions: &'a Regions,
}

#[inline(always)]
pub fn add_multiple(sums: &mut [f64], factor: f64, values: &[f64]) {
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
}

impl Transfers<'_> {
    /// Calls `body` with each run's entries in each order of `gain`: with the order, the material,
    /// the entries and their offset.
    #[inline(always)]
    fn for_each_run(self, gain: &mut [f64], mut body: impl FnMut(usize, usize, &mut [f64], usize)) {
        let len = self.regions.len();
        for (order, gain) in gain.chunks_exact_mut(len).enumerate() {
            for (entries, material) in &self.regions.runs {
                body(order, *material, &mut gain[entries.clone()], order * len + entries.start);
            }
        }
    }

    /// Adds what scatters into the group `to`.
    pub fn add_scattered(self, to: usize, origin: Origin, fluxes: &[Vec<f64>], gain: &mut [f64]) {
        self.for_each_run(gain, |order, material, gain, offset| {
            let (down, _, up) = self.media.collisions(material).reaching(order, to);
            let down = if origin == Origin::Later { &[] } else { down };
            let up = if origin == Origin::Earlier { &[] } else { up };
            for transfers in [down, up] {
                for transfer in transfers {
                    add_multiple(gain, transfer.sigma, &fluxes[transfer.from][offset..]);
                }
            }
        });
    }

    /// Adds what a group scatters into itself at the orders above 0.
    pub fn add_anisotropy(self, group: usize, flux: &[f64], gain: &mut [f64]) {
        let len = self.regions.len();
        self.for_each_run(&mut gain[len..], |order, material, gain, offset| {
            let own = self.media.collisions(material).reaching(order + 1, group).1;
            add_multiple(gain, own, &flux[len + offset..]);
        });
    }

    /// Adds the first order of a group's `flux` times a cross section.
    pub fn add_reaction(self, group: usize, sigma: fn(Fate) -> f64, flux: &[f64], out: &mut [f64]) {
        self.for_each_run(&mut out[..self.regions.len()], |_, material, out, offset| {
            add_multiple(out, sigma(self.media.collisions(material).fates[group]), &flux[offset..]);
        });
    }

    fn for_each_fissile(self, out: &mut [f64], body: impl Fn(&Fission, &mut [f64], usize)) {
        self.for_each_run(&mut out[..self.regions.len()], |_, material, out, offset| {
            if let Some(fission) = &self.media.materials[material].fission {
                body(fission, out, offset);
            }
        });
    }

    /// Writes the particles that fission makes, in all groups together.
    pub fn write_production(self, fluxes: &[Vec<f64>], production: &mut [f64]) {
        production.fill(0.0);
        self.for_each_fissile(production, |fission, production, offset| {
            for (&nu_sigma_f, flux) in fission.nu_sigma_f.iter().zip(fluxes) {
                if nu_sigma_f != 0.0 {
                    add_multiple(production, nu_sigma_f, &flux[offset..]);
                }
            }
        });
    }

    /// Adds the share of the `production` that is born in the group `to`.
    pub fn add_born(self, to: usize, production: &[f64], gain: &mut [f64]) {
        self.for_each_fissile(gain, |fission, gain, offset| {
            if fission.chi[to] != 0.0 {
                add_multiple(gain, fission.chi[to], &production[offset..]);
            }
        });
    }

    /// Writes a group's whole `gain` from the others, from fission and from its own anisotropy,
    /// less what leaves for other groups. Returns the rates over the slab, as `Flows` has them.
    pub fn write_gain(
        self,
        group: usize,
        (fluxes, production): (&[Vec<f64>], &[f64]),
        widths: &[f64],
        (gain, spare): (&mut [f64], &mut [f64]),
    ) -> [f64; 3] {
        gain.fill(0.0);
        self.add_scattered(group, Origin::Others, fluxes, gain);
        self.add_anisotropy(group, &fluxes[group], gain);
        let entering = self.regions.integral(widths, gain);
        let mut add = |sign: f64, term: &dyn Fn(&mut [f64])| {
            spare.fill(0.0);
            term(spare);
            add_multiple(gain, sign, spare);
            self.regions.integral(widths, spare)
        };
        let leaving =
            add(-1.0, &|out| self.add_reaction(group, |fate| fate.leaving, &fluxes[group], out));
        [entering, leaving, add(1.0, &|out| self.add_born(group, production, out))]
    }
}
