//! How the materials in use couple the groups.

use std::ops::Range;

use super::media::Media;
use crate::error::{Result, try_filled, try_vec};

/// The most that any material asks of one group.
#[derive(Clone, Copy, Default)]
pub struct Needs {
    /// The Legendre orders of the scattering within it.
    pub own_orders: usize,
    pub leaving: f64,
    pub stiffness: f64,
}

#[derive(Default)]
pub struct Survey {
    pub needs: Vec<Needs>,
    /// The Legendre orders of the transfers between groups, and of those into an earlier group.
    /// Both are at least 1.
    pub orders: usize,
    pub upward_orders: usize,
    /// The groups that upscatter or fission feeds, which a pass from first to last leaves lagging.
    pub fed_back: Vec<usize>,
    /// From the first of those to the last group that takes part in that.
    pub iterated: Range<usize>,
    pub fission: bool,
    /// As for `Collisions`.
    pub signed: bool,
    pub multiplies: bool,
}

impl Survey {
    pub fn of(media: &Media) -> Result<Self> {
        media.check_set()?;
        let needs = try_filled(media.groups, Needs::default())?;
        let mut survey = Self { needs, orders: 1, upward_orders: 1, ..Self::default() };
        let (mut is_fed, mut last) = (try_filled(media.groups, false)?, 0);
        for (material, _) in media.filling.used() {
            let (collisions, fission) =
                (media.collisions(material), media.materials[material].fission.as_ref());
            survey.signed |= collisions.signed;
            survey.multiplies |= collisions.multiplies;
            survey.fission |= fission.is_some();
            for (group, (needs, fate)) in survey.needs.iter_mut().zip(&collisions.fates).enumerate()
            {
                needs.leaving = needs.leaving.max(fate.leaving);
                needs.stiffness = needs.stiffness.max(fate.stiffness);
                for order in 0..collisions.orders() {
                    let (down, own, up) = collisions.reaching(order, group);
                    let raise = |orders: &mut usize| *orders = (order + 1).max(*orders);
                    if own != 0.0 {
                        raise(&mut needs.own_orders);
                    }
                    if !(down.is_empty() && up.is_empty()) {
                        raise(&mut survey.orders);
                    }
                    if let Some(furthest) = up.last() {
                        raise(&mut survey.upward_orders);
                        (is_fed[group], last) = (true, last.max(furthest.from));
                    }
                }
                if let Some(fission) = fission {
                    is_fed[group] |= fission.chi[group] > 0.0;
                    if fission.chi[group] + fission.nu_sigma_f[group] > 0.0 {
                        last = last.max(group);
                    }
                }
            }
        }
        survey.fed_back = try_vec(media.groups)?;
        survey.fed_back.extend((0..media.groups).filter(|&group| is_fed[group]));
        survey.iterated = survey.fed_back.first().map_or(0..0, |&first| first..last + 1);
        Ok(survey)
    }

    /// The orders of all scattering.
    pub fn all_orders(&self) -> usize {
        self.needs.iter().fold(self.orders, |most, needs| most.max(needs.own_orders))
    }
}
