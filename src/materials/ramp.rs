//! Cross sections that change linearly in time.

use std::sync::Arc;

use super::material::{Collisions, Fission, Material};
use super::media::Media;
use super::source::add_multiple;
use crate::error::{Result, try_filled, try_vec};

/// The parts of a material that can ramp, each by itself.
#[derive(Clone, Copy, PartialEq)]
pub enum Ramped {
    Collisions,
    Fission,
}

impl Ramped {
    pub const BOTH: [Self; 2] = [Self::Collisions, Self::Fission];

    /// Gives that part of `from` to the `material`.
    pub fn copy(self, from: &Material, material: &mut Material) {
        match self {
            Self::Collisions => material.collisions.clone_from(&from.collisions),
            Self::Fission => material.given_fission.clone_from(&from.given_fission),
        }
    }
}

pub struct Ramp {
    /// When it starts and ends.
    pub times: [f64; 2],
    /// The data at those times, of the one part that ramps.
    pub ends: [Material; 2],
}

fn mixed_collisions(index: usize, ends: [&Collisions; 2], share: f64) -> Result<Collisions> {
    let mix = |old: f64, new: f64| old + share * (new - old);
    let mut totals = try_vec(ends[0].fates.len())?;
    totals.extend(ends[0].fates.iter().zip(&ends[1].fates).map(|(a, b)| mix(a.total, b.total)));
    let mut entries = try_vec(ends.iter().map(|end| end.entries().count()).sum())?;
    let [mut old, mut new] = ends.map(|end| end.entries().peekable());
    while let Some(place) = old.peek().into_iter().chain(new.peek()).map(|entry| entry.0).min() {
        let [old, new] = [&mut old, &mut new]
            .map(|entries| entries.next_if(|entry| entry.0 == place).map_or(0.0, |entry| entry.1));
        entries.extend(Some((place, mix(old, new))).filter(|entry| entry.1 != 0.0));
    }
    // Each end has passed the test of its kernel, with a slack that a mixture need not keep.
    let mut collisions = Collisions::new(index, &totals, &entries)?;
    (collisions.excess, collisions.given_orders) =
        (None, ends[0].given_orders.max(ends[1].given_orders));
    Ok(collisions)
}

/// Unless both ends have one and the same spectrum, the mixture is a matrix.
fn mixed_fission(index: usize, ends: [&[Fission]; 2], share: f64) -> Result<Vec<Fission>> {
    let weighted = ends[0].iter().map(|term| (term, 1.0 - share));
    let weighted = weighted.chain(ends[1].iter().map(|term| (term, share)));
    let Some((Fission { chi, .. }, _)) = weighted.clone().next() else {
        return Ok(Vec::new());
    };
    let groups = chi.len();
    if weighted.clone().all(|(term, _)| term.chi == *chi) {
        let mut nu_sigma_f = try_filled(groups, 0.0)?;
        weighted.for_each(|(term, weight)| add_multiple(&mut nu_sigma_f, weight, &term.nu_sigma_f));
        return Fission::terms(index, &nu_sigma_f, chi);
    }
    let mut matrix = try_filled(groups * groups, 0.0)?;
    for (term, weight) in weighted {
        for (to, chi) in term.chi.iter().enumerate().filter(|(_, chi)| **chi != 0.0) {
            let column = matrix[to..].iter_mut().step_by(groups);
            column.zip(&term.nu_sigma_f).for_each(|(sum, nu)| *sum += weight * nu * chi);
        }
    }
    Fission::terms_of_matrix(index, groups, &matrix)
}

impl Ramp {
    fn at(&self, index: usize, t: f64) -> Result<Material> {
        let ([start, end], [old, new]) = (self.times, &self.ends);
        if t <= start || t >= end {
            return Ok(self.ends[usize::from(t >= end)].clone());
        }
        let share = (t - start) / (end - start);
        let collisions = old.collisions.as_deref().zip(new.collisions.as_deref());
        Ok(Material::new(
            collisions.map(|ends| mixed_collisions(index, ends.into(), share)).transpose()?,
            mixed_fission(index, [&old.given_fission, &new.given_fission], share)?,
        ))
    }
}

impl Media {
    fn ramps(&self) -> impl Iterator<Item = &Arc<Ramp>> {
        self.materials.iter().flat_map(|material| material.ramps.iter().flatten())
    }

    pub fn has_ramps(&self) -> bool {
        self.ramps().next().is_some()
    }

    /// Infinity if there is none.
    pub fn first_end_of_ramps(&self) -> f64 {
        self.ramps().fold(f64::INFINITY, |first, ramp| first.min(ramp.times[1]))
    }

    /// As they are at the time `t`, without the ramps that have ended by then.
    pub fn at(&self, t: f64) -> Result<Self> {
        let mut media = self.try_clone()?;
        for (index, material) in media.materials.iter_mut().enumerate() {
            for part in Ramped::BOTH {
                let Some(ramp) = material.ramps[part as usize].take() else { continue };
                part.copy(&ramp.at(index, t)?, material);
                material.ramps[part as usize] = (t < ramp.times[1]).then_some(ramp);
                if part == Ramped::Fission {
                    material.weigh(self.divisor, f64::INFINITY)?;
                }
            }
        }
        Ok(media)
    }

    /// For a clock that is set forward by `shift`.
    pub fn shift_ramps(&mut self, shift: f64) {
        for ramp in self.materials.iter_mut().flat_map(|material| &mut material.ramps).flatten() {
            *ramp =
                Arc::new(Ramp { times: ramp.times.map(|t| t + shift), ends: ramp.ends.clone() });
        }
    }
}
