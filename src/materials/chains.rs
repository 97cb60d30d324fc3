//! Where particles go from group to group, and whether scattering alone can keep a chain going.

use super::material::{Collisions, Fission, Material};
use super::media::Media;
use crate::error::{Result, try_filled, try_vec};

const MOST_SWEEPS: usize = 30;
/// What a group that multiplies keeps as scattering, as a share of its total, when the rest is
/// taken for fission. It is below 1 so that the group loses particles even between mirrors.
const KEPT: f64 = 0.9;

impl Media {
    /// Marks the groups that fission gives birth to.
    pub fn mark_births(&self, born: &mut [bool]) {
        for fission in
            self.filling.used().flat_map(|(material, _)| &*self.materials[material].fission)
        {
            born.iter_mut().zip(&fission.chi).for_each(|(born, &chi)| *born |= chi > 0.0);
        }
    }

    /// Extends `reached` by every group that transfers or fission lead to from there.
    pub fn spread(&self, reached: &mut [bool]) {
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for (material, _) in self.filling.used() {
                let (collisions, spectra) = (self.collisions(material), &self.materials[material]);
                let caused = |fission: &&Fission| {
                    fission.nu_sigma_f.iter().zip(&*reached).any(|(&nu, &is)| is && nu > 0.0)
                };
                let caused: Vec<&Fission> = spectra.fission.iter().filter(caused).collect();
                for to in 0..self.groups {
                    let is_scattered_into = |order: usize| {
                        let (down, _, up) = collisions.reaching(order, to);
                        down.iter().chain(up).any(|transfer| reached[transfer.from])
                    };
                    if !reached[to]
                        && (caused.iter().any(|fission| fission.chi[to] > 0.0)
                            || (0..collisions.orders()).any(is_scattered_into))
                    {
                        (reached[to], grew) = (true, true);
                    }
                }
            }
        }
    }

    /// Roughly each group's chance, up to 1, to lead to fission by its likeliest chain of
    /// transfers. `widths` has the width that each material fills.
    pub fn chances_of_fission(&self, widths: &[f64]) -> Result<Vec<f64>> {
        let (mut chances, mut grew) = (try_filled(self.groups, 0.0)?, true);
        while std::mem::take(&mut grew) {
            for (material, _) in self.filling.used() {
                for to in (0..self.groups).rev() {
                    let (down, _, up) = self.collisions(material).reaching(0, to);
                    let onward = chances[to];
                    let mut offer = |from: usize, sigma: f64, onward: f64| {
                        let chance = (sigma * widths[material]).min(1.0) * onward;
                        if chance > chances[from] {
                            (chances[from], grew) = (chance, true);
                        }
                    };
                    for transfer in down.iter().chain(up) {
                        offer(transfer.from, transfer.sigma, onward);
                    }
                    for fission in &*self.materials[material].fission {
                        offer(to, fission.nu_sigma_f[to], 1.0);
                    }
                }
            }
        }
        Ok(chances)
    }

    /// False if the groups can be given worths such that no collision in any material raises the
    /// total worth. Real (n,2n) passes that test, since it sends its particles down.
    pub fn scattering_may_diverge(&self) -> Result<bool> {
        let all = || self.filling.used().map(|(material, _)| self.collisions(material));
        if !all().any(|collisions| collisions.multiplies) {
            return Ok(false);
        }
        let (mut worth, mut passed_on) =
            (try_filled(self.groups, 1.0)?, try_filled(self.groups, 0.0)?);
        for _ in 0..MOST_SWEEPS {
            let mut holds = true;
            for collisions in all() {
                passed_on.fill(0.0);
                for to in 0..self.groups {
                    let (down, _, up) = collisions.reaching(0, to);
                    for transfer in down.iter().chain(up) {
                        passed_on[transfer.from] += transfer.sigma.abs() * worth[to];
                    }
                }
                for (group, fate) in collisions.fates.iter().enumerate() {
                    if passed_on[group] <= (1.0 + 1e-14) * fate.removal() * worth[group] {
                        continue;
                    }
                    if fate.removal() <= 0.0 {
                        return Ok(true);
                    }
                    (worth[group], holds) = (1.001 * passed_on[group] / fate.removal(), false);
                }
            }
            if holds {
                return Ok(!worth.iter().all(|worth| worth.is_finite()));
            }
        }
        Ok(true)
    }

    /// The same slab without its fission, and with the scattering that multiplies taken for
    /// fission. Its k is below 1 exactly if the scattering alone is subcritical.
    pub fn with_multiplication_as_fission(&self) -> Result<Self> {
        let mut copy = self.try_clone()?;
        for (index, _) in self.filling.used() {
            copy.materials[index] = split_multiplication(index, self.collisions(index))?;
        }
        Ok(copy)
    }
}

fn split_multiplication(index: usize, collisions: &Collisions) -> Result<Material> {
    let groups = collisions.fates.len();
    let mut entries = try_vec(collisions.entries().count())?;
    entries.extend(collisions.entries());
    let mut totals = try_vec(groups)?;
    totals.extend(collisions.fates.iter().map(|fate| fate.total));
    let mut fission = Vec::new();
    for from in 0..groups {
        let scattering: f64 = (0..groups).map(|to| collisions.isotropic(from, to).max(0.0)).sum();
        if scattering <= totals[from] {
            continue;
        }
        let (mut nu_sigma_f, mut chi) = (try_filled(groups, 0.0)?, try_filled(groups, 0.0)?);
        nu_sigma_f[from] = scattering - KEPT * totals[from];
        for (place, sigma) in entries.iter_mut().take_while(|entry| entry.0 < groups * groups) {
            if *place % groups == from && *sigma > 0.0 {
                chi[*place / groups] = *sigma / scattering;
                *sigma *= KEPT * totals[from] / scattering;
            }
        }
        fission.push(Fission { nu_sigma_f, chi });
    }
    // Its higher orders are as they were, so no kernel need have them.
    let mut collisions = Collisions::new(index, &totals, &entries)?;
    collisions.excess = None;
    Ok(Material::new(Some(collisions), fission))
}
