//! Delayed neutrons: their families, and the fission that a solve sees.
//!
//! With F = nu sigma_f phi, a family's precursors obey dC/dt = beta F - lambda C, and their decay
//! emits with the family's spectrum. An implicit stage of length h eliminates C. That leaves the
//! share h lambda / (1 + h lambda) of the family in the stage's own fission, and a source.

use super::material::{Fission, Material, SPECTRUM_SLACK, check_by_group};
use super::media::Media;
use super::source::{Fluxes, Transfers, add_multiple};
use crate::error::{COUNTING, Index, Result, ensure, try_copy, try_filled, try_vec};

const MOST_FAMILIES: usize = 10_000;

pub struct DelayedFamily {
    pub decay: f64,
    /// Its share of nu sigma_f in each group that causes fission.
    pub beta: Vec<f64>,
    pub chi: Vec<f64>,
}

impl DelayedFamily {
    /// From `beta[family][from]` and `chi[family][to]`.
    pub fn all_of(material: usize, decay: &[f64], beta: &[f64], chi: &[f64]) -> Result<Vec<Self>> {
        let count = decay.len();
        ensure!(count <= MOST_FAMILIES, Range, "{count} families are more than {MOST_FAMILIES}");
        let (groups, mut families) = (beta.len() / count.max(1), try_vec(count)?);
        for (index, &decay) in decay.iter().enumerate() {
            let row = |values: &[f64]| try_copy(&values[index * groups..][..groups]);
            let family = Self { decay, beta: row(beta)?, chi: row(chi)? };
            let place = Index::Family.at(index);
            family.check(material).map_err(|error| error.within(format_args!("in {place}")))?;
            families.push(family);
        }
        for from in 0..groups {
            let sum: f64 = families.iter().map(|family| family.beta[from]).sum();
            ensure!(
                sum <= 1.0 + 1e-14,
                Value,
                "beta of {} in {} {COUNTING} sums to {sum:?} over the families; it is a share of \
                 nu_sigma_f, and must sum to at most 1",
                Index::Material.at(material),
                Index::Group.at(from)
            );
        }
        Ok(families)
    }

    fn check(&self, material: usize) -> Result<()> {
        let (decay, sum, named) =
            (self.decay, self.chi.iter().sum::<f64>(), Index::Material.at(material));
        ensure!(
            decay > 0.0 && decay.is_normal(),
            Value,
            "decay of {named} {COUNTING} is {decay:?}; it must be positive and finite"
        );
        check_by_group("beta", material, &self.beta)?;
        check_by_group("chi", material, &self.chi)?;
        let is_empty = sum == 0.0 && self.beta.iter().all(|&beta| beta == 0.0);
        ensure!(
            (sum - 1.0).abs() <= SPECTRUM_SLACK || is_empty,
            Value,
            "chi of {named} {COUNTING} sums to {sum:?}; it must sum to 1, within {SPECTRUM_SLACK}"
        );
        Ok(())
    }

    /// How much of it is emitted within a stage of this `length`.
    fn share(&self, length: f64) -> f64 {
        1.0 / (1.0 + 1.0 / (length * self.decay))
    }

    /// Its fraction, if that is the same wherever there is `fission`.
    fn common_beta(&self, fission: &Fission) -> Option<f64> {
        let pairs = self.beta.iter().zip(&fission.nu_sigma_f);
        let mut betas = pairs.filter(|(_, nu)| **nu > 0.0).map(|(beta, _)| *beta);
        let first = betas.next()?;
        betas.all(|beta| (beta - first).abs() <= 1e-14 * first).then_some(first)
    }
}

impl Material {
    /// All that the host's fission makes of a unit flux in the group `from`.
    pub fn given_yield(&self, from: usize) -> f64 {
        self.given_fission.iter().map(|term| term.nu_sigma_f[from]).sum()
    }

    /// The share of that which all families together delay.
    pub fn delayed_share(&self, from: usize) -> f64 {
        self.families.iter().map(|family| family.beta[from]).sum()
    }

    /// Makes `fission` that of a stage of this `length`: 0 leaves the prompt part, and infinity
    /// gives the whole. The number of terms is the same for every length but 0.
    pub fn weigh(&mut self, divisor: f64, length: f64) -> Result<()> {
        if self.given_fission.is_empty() || (self.families.is_empty() && divisor == 1.0) {
            self.fission = self.given_fission.clone();
            return Ok(());
        }
        let mut terms = try_vec(self.given_fission.len() + self.families.len())?;
        for Fission { nu_sigma_f, chi } in self.given_fission.iter() {
            terms.push(Fission::copied(nu_sigma_f, chi)?);
        }
        let betas = self.families.iter().map(|family| family.common_beta(&terms[0]));
        match betas.collect::<Option<Vec<f64>>>().filter(|_| terms.len() == 1) {
            Some(betas) => self.blend_spectra(&mut terms[0].chi, &betas, length),
            None => self.add_families(&mut terms, length)?,
        }
        let yields = terms.iter_mut().flat_map(|term| &mut term.nu_sigma_f);
        yields.for_each(|nu_sigma_f| *nu_sigma_f /= divisor);
        self.fission = terms.into();
        Ok(())
    }

    /// Fractions that are the same in all groups need no further terms.
    fn blend_spectra(&self, chi: &mut [f64], betas: &[f64], length: f64) {
        let prompt = (1.0 - betas.iter().sum::<f64>()).max(0.0);
        chi.iter_mut().for_each(|share| *share *= prompt);
        for (family, beta) in self.families.iter().zip(betas) {
            add_multiple(chi, beta * family.share(length), &family.chi);
        }
    }

    fn add_families(&self, terms: &mut Vec<Fission>, length: f64) -> Result<()> {
        let mut yields = try_filled(terms[0].chi.len(), 0.0)?;
        for (from, whole) in yields.iter_mut().enumerate() {
            let delayed = self.delayed_share(from);
            terms.iter_mut().for_each(|term| term.nu_sigma_f[from] *= (1.0 - delayed).max(0.0));
            *whole = self.given_yield(from);
        }
        terms.retain(|term| term.nu_sigma_f.iter().any(|&nu| nu > 0.0));
        for family in self.families.iter().filter(|_| length > 0.0) {
            let mut term = Fission::copied(&yields, &family.chi)?;
            term.nu_sigma_f.iter_mut().zip(&family.beta).for_each(|(nu, beta)| *nu *= beta);
            if term.nu_sigma_f.iter().all(|&nu| nu == 0.0) {
                continue;
            }
            term.nu_sigma_f.iter_mut().for_each(|nu| *nu *= family.share(length));
            match terms.iter_mut().find(|other| other.chi == term.chi) {
                Some(other) => add_multiple(&mut other.nu_sigma_f, 1.0, &term.nu_sigma_f),
                None => terms.push(term),
            }
        }
        Ok(())
    }
}

impl Media {
    fn families_in_use(&self) -> impl Iterator<Item = &DelayedFamily> {
        self.filling.used().flat_map(|(material, _)| &*self.materials[material].families)
    }

    pub fn has_families(&self) -> bool {
        self.families_in_use().next().is_some()
    }

    pub fn fastest_decay(&self) -> f64 {
        self.families_in_use().fold(0.0, |most, family| family.decay.max(most))
    }

    /// The most precursors that a unit flux makes in any material and group.
    pub fn largest_delayed_yield(&self) -> f64 {
        let used = self.filling.used().map(|(material, _)| &self.materials[material]);
        let yields = used.flat_map(|material| {
            (0..self.groups)
                .map(move |from| material.delayed_share(from) * material.given_yield(from))
        });
        yields.fold(0.0, f64::max) / self.divisor
    }

    /// Whether this is a reactor whose steps must hold it at criticality.
    pub fn is_kinetic(&self) -> bool {
        self.divisor != 1.0 || self.has_families()
    }

    /// With the fission of a stage of this `length`, as in `Material::weigh`.
    pub fn of_stage(&self, length: f64) -> Result<Self> {
        let mut media = self.try_clone()?;
        for (index, _) in self.filling.used() {
            if !media.materials[index].families.is_empty() {
                media.materials[index].weigh(self.divisor, length)?;
            }
        }
        Ok(media)
    }

    /// With all fission divided by another `divisor`.
    pub fn divided_by(&self, divisor: f64) -> Result<Self> {
        let mut media = Self { divisor, ..self.try_clone()? };
        for material in &mut media.materials {
            material.weigh(divisor, f64::INFINITY)?;
        }
        Ok(media)
    }
}

/// Precursors, and the rates at which they are made and decay, are `[family][cell][mode]`.
impl Transfers<'_> {
    /// Writes the rate at which the `fluxes` make precursors.
    pub fn write_births(self, fluxes: &Fluxes, births: &mut [f64]) {
        births.fill(0.0);
        for region in &self.regions.runs {
            let material = &self.media.materials[region.material];
            for (from, flux) in fluxes.of_groups.iter().enumerate() {
                let whole = material.given_yield(from) / self.media.divisor;
                let rows = births.chunks_exact_mut(self.regions.len());
                for (family, row) in material.families.iter().zip(rows).filter(|_| whole > 0.0) {
                    let flux = &flux[region.entries.start..];
                    add_multiple(&mut row[region.entries.clone()], family.beta[from] * whole, flux);
                }
            }
        }
    }

    /// Multiplies each family's `values` by a function of its decay constant.
    pub fn scale_families(self, values: &mut [f64], factor: &dyn Fn(f64) -> f64) {
        for region in &self.regions.runs {
            let rows = values.chunks_exact_mut(self.regions.len());
            for (family, row) in self.media.materials[region.material].families.iter().zip(rows) {
                let factor = factor(family.decay);
                row[region.entries.clone()].iter_mut().for_each(|value| *value *= factor);
            }
        }
    }

    /// Adds what these `decays` emit into the group `to`, and returns its integral.
    pub fn add_emission(self, to: usize, decays: &[f64], volumes: &[f64], out: &mut [f64]) -> f64 {
        let (len, mut emitted) = (self.regions.len(), 0.0);
        for region in &self.regions.runs {
            let families = self.media.materials[region.material].families.iter();
            for (family, decays) in families.zip(decays.chunks_exact(len)) {
                let (chi, entries) = (family.chi[to], region.entries.clone());
                if chi != 0.0 {
                    add_multiple(&mut out[entries.clone()], chi, &decays[entries]);
                    emitted += chi * self.regions.integral_over(region, volumes, decays);
                }
            }
        }
        emitted
    }

    /// The integral over the slab and all families.
    pub fn sum_families(self, volumes: &[f64], values: &[f64]) -> f64 {
        values.chunks_exact(self.regions.len()).map(|row| self.regions.integral(volumes, row)).sum()
    }
}
