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
    /// Whether a negative transfer of order 0 reaches it, so that its psi may be negative.
    pub negative: bool,
}

pub struct Survey {
    pub needs: Vec<Needs>,
    /// The Legendre orders of the transfers between groups, and of those into an earlier group.
    /// In a system both are at least 1.
    pub orders: usize,
    pub upward_orders: usize,
    /// The groups that upscatter or fission feeds, which a pass from first to last leaves lagging.
    pub fed_back: Vec<usize>,
    /// From the first of those to the last group that takes part in that.
    pub iterated: Range<usize>,
    pub fission: bool,
    /// As for `Collisions`.
    pub signed: bool,
    /// Whether the scattering alone might make particles faster than they are lost.
    pub multiplies: bool,
}

/// What couples the groups.
#[derive(Clone, Copy)]
pub struct Coupling<'a> {
    pub media: &'a Media,
    pub survey: &'a Survey,
}

impl Coupling<'_> {
    /// A solver's: one group, with no transfers and no fission.
    pub fn none() -> Self {
        static NONE: (Media, Survey) = (Media::NONE, Survey::NONE);
        Self { media: &NONE.0, survey: &NONE.1 }
    }

    pub fn is_system(self) -> bool {
        self.survey.orders > 0
    }

    /// Whether the population could grow by itself.
    pub fn can_grow(self) -> bool {
        self.survey.fission || self.survey.multiplies
    }

    /// Kershaw's closure has no meaning for a psi that the data make negative.
    pub fn is_realizable(self, group: usize) -> bool {
        self.survey.needs.get(group).is_none_or(|needs| !needs.negative)
    }
}

impl Survey {
    const NONE: Self = Self {
        needs: Vec::new(),
        orders: 0,
        upward_orders: 0,
        fed_back: Vec::new(),
        iterated: 0..0,
        fission: false,
        signed: false,
        multiplies: false,
    };

    pub fn of(media: &Media) -> Result<Self> {
        media.check_set()?;
        let needs = try_filled(media.groups, Needs::default())?;
        let mut survey = Self { needs, orders: 1, upward_orders: 1, ..Self::NONE };
        survey.multiplies = media.scattering_may_diverge()?;
        let (mut is_fed, mut last) = (try_filled(media.groups, false)?, 0);
        for (material, _) in media.filling.used() {
            let (collisions, fission) =
                (media.collisions(material), &*media.materials[material].fission);
            collisions.check_kernel(material)?;
            survey.signed |= collisions.signed;
            survey.fission |= !fission.is_empty();
            for (group, (needs, fate)) in survey.needs.iter_mut().zip(&collisions.fates).enumerate()
            {
                needs.leaving = needs.leaving.max(fate.leaving);
                needs.stiffness = needs.stiffness.max(fate.stiffness);
                for order in 0..collisions.orders() {
                    let (down, own, up) = collisions.reaching(order, group);
                    if order == 0 {
                        needs.negative |= own < 0.0 || down.iter().chain(up).any(|t| t.sigma < 0.0);
                    }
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
                for fission in fission {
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

    /// Raises what bounds an explicit step, so that it holds from `now` until all ramps have ended.
    pub fn allow_for_ramps(&mut self, now: &Media) -> Result<()> {
        let ended = now.at(f64::INFINITY)?;
        let later = Self::of(&ended)?;
        self.signed |= later.signed;
        for (group, (needs, later)) in self.needs.iter_mut().zip(later.needs).enumerate() {
            let total = |media: &Media, material| media.collisions(material).fates[group].total;
            let rises = now.filling.used().map(|(own, _)| total(&ended, own) - total(now, own));
            needs.leaving = needs.leaving.max(later.leaving);
            needs.stiffness = needs.stiffness.max(later.stiffness) + rises.fold(0.0, f64::max);
        }
        Ok(())
    }

    /// The orders of all scattering.
    pub fn all_orders(&self) -> usize {
        self.needs.iter().fold(self.orders, |most, needs| most.max(needs.own_orders))
    }
}
