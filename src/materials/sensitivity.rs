//! The derivatives of k or of a response, from the overlap of the flux with its importance.
//!
//! A change of the data is a source: of minus the total times the angular flux, or of a transfer
//! times a component. Its importance is what it changes the result by.

use super::material::{Material, unpack};
use super::media::Media;
use super::regions::Regions;
use crate::error::{COUNTING, Index, Result, refuse, try_filled};

pub struct Sensitivities {
    pub media: Media,
    /// Of the subdivided cells.
    pub regions: Regions,
    pub orders: usize,
    /// Each group's `[order][cell][mode]`. The importances are weighted, so that a sum of products
    /// is an integral, and scaled so that that is a derivative.
    pub fluxes: Vec<Vec<f64>>,
    pub importances: Vec<Vec<f64>>,
    /// `[material][group]`: the overlap of the angular fluxes, scaled alike.
    pub collided: Vec<f64>,
    /// The same for what the last order of a group's own scattering spares its beams.
    pub spared: Vec<f64>,
    /// The unknowns of a point, of which that order is the last.
    pub unknowns: usize,
    /// What the problem divides fission by: k, or 1.
    pub eigenvalue: f64,
}

pub struct PointKinetics {
    pub beta: Vec<f64>,
    pub decay: Vec<f64>,
    pub generation_time: f64,
}

fn dot(one: &[f64], other: &[f64]) -> f64 {
    let ((chunks, rest), (others, other_rest)) = (one.as_chunks::<4>(), other.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (one, other) in chunks.iter().zip(others) {
        (0..4).for_each(|lane| sums[lane] += one[lane] * other[lane]);
    }
    rest.iter().zip(other_rest).map(|(one, other)| one * other).chain(sums).sum()
}

/// One material's overlaps of order 0, as fission sees them.
struct FissionOverlaps<'a> {
    material: &'a Material,
    groups: usize,
    /// `[from][to]`, per unit of the host's data.
    matrix: Vec<f64>,
}

impl FissionOverlaps<'_> {
    fn row(&self, from: usize) -> &[f64] {
        &self.matrix[from * self.groups..][..self.groups]
    }

    fn prompt_share(&self, from: usize) -> f64 {
        1.0 - self.material.delayed_share(from)
    }

    /// What the delayed part of a unit of nu sigma_f adds.
    fn delayed(&self, from: usize) -> f64 {
        let families = self.material.families.iter();
        families.map(|family| family.beta[from] * dot(&family.chi, self.row(from))).sum()
    }
}

impl Sensitivities {
    /// Of one component of a group's flux with another group's importance, over a material.
    fn overlap(&self, material: usize, order: usize, from: usize, to: usize) -> f64 {
        let first = order * self.regions.len();
        let (flux, importance) = (&self.fluxes[from][first..], &self.importances[to][first..]);
        let runs = self.regions.runs.iter().filter(|run| run.material == material);
        runs.fold(0.0, |sum, run| {
            sum + dot(&flux[run.entries.clone()], &importance[run.entries.clone()])
        })
    }

    fn by_transfer(&self, material: usize, place: usize) -> f64 {
        let groups = self.media.groups;
        let (order, from, to) = unpack(groups, place);
        let is_peak = order + 1 == self.unknowns && from == to;
        let spared = if is_peak { self.spared[material * groups + from] } else { 0.0 };
        self.overlap(material, order, from, to) + spared
    }

    /// `scatter` is `[order][from][to]`, with no more orders than are kept, unless those are all
    /// that the model has.
    pub fn write_collisions(&self, material: usize, total: &mut [f64], scatter: &mut [f64]) {
        let collided = &self.collided[material * total.len()..];
        total.iter_mut().zip(collided).for_each(|(out, overlap)| *out = 0.0 - overlap);
        scatter.fill(0.0);
        (0..self.orders * total.len().pow(2))
            .zip(scatter)
            .for_each(|(place, out)| *out = self.by_transfer(material, place));
    }

    fn fission_overlaps(&self, material: usize) -> Result<FissionOverlaps<'_>> {
        let (groups, divisor) = (self.media.groups, self.media.divisor * self.eigenvalue);
        let mut matrix = try_filled(groups * groups, 0.0)?;
        for (place, entry) in matrix.iter_mut().enumerate() {
            *entry = self.overlap(material, 0, place / groups, place % groups) / divisor;
        }
        Ok(FissionOverlaps { material: &self.media.materials[material], groups, matrix })
    }

    pub fn write_fission_matrix(&self, material: usize, out: &mut [f64]) -> Result<()> {
        let overlaps = self.fission_overlaps(material)?;
        for (from, row) in out.chunks_exact_mut(overlaps.groups).enumerate() {
            let (prompt, delayed) = (overlaps.prompt_share(from), overlaps.delayed(from));
            row.iter_mut()
                .zip(overlaps.row(from))
                .for_each(|(out, own)| *out = prompt * own + delayed);
        }
        Ok(())
    }

    pub fn write_fission(
        &self,
        material: usize,
        nu_sigma_f: &mut [f64],
        chi: &mut [f64],
    ) -> Result<()> {
        let overlaps = self.fission_overlaps(material)?;
        let [term] = &*overlaps.material.given_fission else {
            refuse!(
                Unsupported,
                "{} {COUNTING} has a fission matrix or no fission, and so no spectrum; use \
                 kershaw_system_get_fission_matrix_gradient",
                Index::Material.at(material)
            );
        };
        chi.fill(0.0);
        for from in 0..overlaps.groups {
            let (prompt, row) = (overlaps.prompt_share(from), overlaps.row(from));
            nu_sigma_f[from] = prompt * dot(&term.chi, row) + overlaps.delayed(from);
            super::add_multiple(chi, prompt * term.nu_sigma_f[from], row);
        }
        Ok(())
    }

    /// The importance of what a material emits with the spectrum `chi`, if each group's flux makes
    /// these `yields`.
    fn emitted(&self, material: usize, yields: &dyn Fn(usize) -> f64, chi: &[f64]) -> Result<f64> {
        let mut sum = 0.0;
        for run in self.regions.runs.iter().filter(|run| run.material == material) {
            let mut made = try_filled(run.entries.len(), 0.0)?;
            for (from, flux) in self.fluxes.iter().enumerate() {
                super::add_multiple(&mut made, yields(from), &flux[run.entries.clone()]);
            }
            for (share, importance) in
                chi.iter().zip(&self.importances).filter(|pair| *pair.0 != 0.0)
            {
                sum += share * dot(&made, &importance[run.entries.clone()]);
            }
        }
        Ok(sum)
    }

    /// The importance of all that a material's fission emits.
    pub fn born(&self, material: usize) -> Result<f64> {
        let terms = self.media.materials[material].fission.iter();
        terms.map(|term| self.emitted(material, &|from| term.nu_sigma_f[from], &term.chi)).sum()
    }

    /// By a factor on all of each material's cross sections.
    pub fn write_densities(&self, out: &mut [f64]) -> Result<()> {
        let (groups, mut sums) = (self.media.groups, try_filled(out.len(), 0.0)?);
        for (material, _) in self.media.filling.used() {
            let collisions = self.media.collisions(material);
            let scattered = collisions.entries().map(|(place, sigma)| {
                let (order, to, from) = unpack(groups, place);
                sigma * self.by_transfer(material, (order * groups + from) * groups + to)
            });
            let collided = collisions.fates.iter().zip(&self.collided[material * groups..]);
            sums[material] =
                scattered.chain(collided.map(|(fate, own)| -fate.total * own)).sum::<f64>()
                    + self.born(material)? / self.eigenvalue;
        }
        out.copy_from_slice(&sums);
        Ok(())
    }

    /// Of a mode, whose scale makes the importance of all fission the square of k.
    pub fn point_kinetics(&self, families: usize, speeds: &[f64]) -> Result<PointKinetics> {
        let (mut beta, mut decay) = (try_filled(families, 0.0)?, try_filled(families, 0.0)?);
        let born = self.eigenvalue * self.eigenvalue;
        for (index, _) in self.media.filling.used() {
            let material = &self.media.materials[index];
            for (number, family) in material.families.iter().enumerate() {
                let yields = |from: usize| family.beta[from] * material.given_yield(from);
                let share =
                    self.emitted(index, &yields, &family.chi)? / (self.media.divisor * born);
                (beta[number], decay[number]) =
                    (beta[number] + share, decay[number] + share / family.decay);
            }
        }
        // So far the mean life of each family, times its share.
        for (number, (decay, &beta)) in decay.iter_mut().zip(&beta).enumerate() {
            let mut all = self.media.materials.iter().filter_map(|m| m.families.get(number));
            *decay = if beta != 0.0 { beta / *decay } else { all.next().map_or(0.0, |f| f.decay) };
        }
        let held =
            self.collided.iter().zip(speeds.iter().cycle()).map(|(flux, speed)| flux / speed);
        Ok(PointKinetics { beta, decay, generation_time: held.sum::<f64>() / born })
    }
}
