//! The materials of the adjoint problem.
//!
//! Importance flows against the particles, so its groups come in the reverse order, and most of its
//! transfers go down again. Each group's importance is scaled by a `worth`, about its forward flux.
//! The transfers then nearly conserve what they carry, as the acceleration of the passes expects.

use super::material::{Collisions, Fission, Material, unpack};
use super::media::Media;
use crate::error::{Result, try_vec};
use crate::moments::sorting::order_of;

const MOST_SWEEPS: usize = 100;
const BALANCED: f64 = 1.02;
/// The forward fluxes have worths up to 1.
const LARGEST_WORTH: f64 = 1e4;

fn reversed(groups: usize, value: impl Fn(usize) -> f64) -> Result<Vec<f64>> {
    let mut values = try_vec(groups)?;
    values.extend((0..groups).rev().map(value));
    Ok(values)
}

fn transpose(index: usize, material: &Material, worths: &[f64]) -> Result<Material> {
    let (own, groups) = (material.collisions.as_deref().expect("it is in use"), worths.len());
    let mut entries = try_vec(own.entries().count())?;
    entries.extend(own.entries().map(|(place, sigma)| {
        let (order, to, from) = unpack(groups, place);
        let place = (order * groups + (groups - 1 - from)) * groups + (groups - 1 - to);
        (place, sigma * (worths[from] / worths[to]))
    }));
    let mut sorted = try_vec(entries.len())?;
    let order = order_of(entries.len(), &|one, other| entries[one].0.cmp(&entries[other].0))?;
    sorted.extend(order.into_iter().map(|place| entries[place]));
    let totals = reversed(groups, |group| own.fates[group].total)?;
    let mut collisions = Collisions::new(index, &totals, &sorted)?;
    // The test of a kernel is one of the forward problem's rows.
    collisions.excess = None;
    let mut fission = try_vec(material.fission.len())?;
    for Fission { nu_sigma_f, chi } in material.fission.iter() {
        let made: f64 = nu_sigma_f.iter().zip(worths).map(|(nu, worth)| nu * worth).sum();
        fission.push(Fission {
            nu_sigma_f: reversed(groups, |group| chi[group] * made / worths[group])?,
            chi: reversed(groups, |group| nu_sigma_f[group] * worths[group] / made)?,
        });
    }
    Ok(Material::new(Some(collisions), fission))
}

impl Media {
    /// Raises the `worths` until no material scatters much more into a group than that loses. A
    /// forward flux that is faint or missing in the moderator is no guide by itself.
    pub fn balance_worths(&self, worths: &mut [f64]) {
        for _ in 0..MOST_SWEEPS {
            let mut is_balanced = true;
            for (collisions, to) in self.filling.used().flat_map(|(material, _)| {
                (0..self.groups).map(move |to| (self.collisions(material), to))
            }) {
                let ((down, _, up), removal) =
                    (collisions.reaching(0, to), collisions.fates[to].removal());
                let gained: f64 = down.iter().chain(up).map(|t| t.sigma * worths[t.from]).sum();
                if removal > 0.0 && gained > removal * worths[to] {
                    is_balanced &= gained < BALANCED * removal * worths[to];
                    worths[to] = (gained / removal).min(LARGEST_WORTH);
                }
            }
            if is_balanced {
                return;
            }
        }
    }

    pub fn transposed(&self, worths: &[f64]) -> Result<Self> {
        let mut media = Self { divisor: 1.0, ..self.try_clone()? };
        for (index, _) in self.filling.used() {
            media.materials[index] = transpose(index, &self.materials[index], worths)?;
        }
        Ok(media)
    }
}
