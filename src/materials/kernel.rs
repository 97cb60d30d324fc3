//! Whether a scattering kernel could have a material's Legendre moments.
//!
//! No moment of a kernel exceeds its moment 0 in size, since |P_l| <= 1. A transport correction
//! takes the same amount from every moment of a group's own scattering, so that may be as negative
//! as it likes, unless moment 1 alone is.

use super::material::Collisions;
use crate::error::{COUNTING, Index, Result, ensure, try_filled};

/// The share of a group's scattering by which a moment may be too large, for noise and rounding.
const SLACK: f64 = 0.05;

/// The group and the order whose moments are furthest from any kernel's.
#[derive(Clone, Copy)]
pub struct Excess {
    from: usize,
    order: usize,
    /// As a share of the group's scattering.
    share: f64,
}

impl Excess {
    pub fn find(collisions: &Collisions) -> Result<Option<Self>> {
        let groups = collisions.fates.len();
        let (mut scattering, mut excess) = (try_filled(groups, 0.0)?, try_filled(groups, 0.0)?);
        for (place, sigma) in collisions.entries().take_while(|entry| entry.0 < groups * groups) {
            scattering[place % groups] += sigma.abs();
        }
        let mut worst: Option<Self> = None;
        for order in 1..collisions.orders() {
            excess.fill(0.0);
            for to in 0..groups {
                let (down, own, up) = collisions.reaching(order, to);
                for transfer in down.iter().chain(up) {
                    let bound = collisions.isotropic(transfer.from, to).abs();
                    excess[transfer.from] += (transfer.sigma.abs() - bound).max(0.0);
                }
                let bound = collisions.isotropic(to, to);
                let backward = if order == 1 && bound >= 0.0 { -own - bound } else { 0.0 };
                excess[to] += (own - bound.max(0.0)).max(backward).max(0.0);
            }
            for (from, fate) in collisions.fates.iter().enumerate() {
                let share = excess[from] / scattering[from].max(1e-3 * fate.total).max(1e-300);
                if share > worst.map_or(SLACK, |worst| worst.share) {
                    worst = Some(Self { from, order, share });
                }
            }
        }
        Ok(worst)
    }
}

impl Collisions {
    pub fn check_kernel(&self, material: usize) -> Result<()> {
        let Some(Excess { from, order, share }) = self.excess else {
            return Ok(());
        };
        ensure!(
            share <= SLACK,
            Value,
            "scatter of {} from {} {COUNTING} is {:.3} times as large at Legendre order {order} as \
             at order 0, which no kernel can be; give the moments without the factor 2l+1, and if \
             order 0 is transport-corrected, correct the other orders too or leave them out",
            Index::Material.at(material),
            Index::Group.at(from),
            (1.0 + share).min(1e6)
        );
        Ok(())
    }
}
