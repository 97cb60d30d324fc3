//! Removes negative means without losing a particle.
//!
//! A high-order solve can undershoot ahead of a front that the mesh does not resolve.

use crate::error::{Result, try_vec};
use crate::moments::directions::Directions;

/// In particles, that is, density times width.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Cure {
    /// What the negative means lacked.
    pub moved: f64,
    /// What the whole slab could not give. The caller must take it from what has left.
    pub unpaid: f64,
    /// The cells that had a negative mean in some band.
    pub cells: u64,
}

/// Empties each band whose mean density is negative, at the cost of the cell's other bands, or, if
/// they hold too little, of what it has `absorbed` in this step, and then of the nearest cells.
/// `absorbed` is in particles, or empty; it is left without a negative amount too.
pub fn cure_means(
    directions: &Directions,
    widths: &[f64],
    values: &mut [f64],
    absorbed: &mut [f64],
) -> Result<Cure> {
    let depth = values.len() / widths.len();
    let modes = depth / directions.unknowns();
    let mut cure = Cure::default();
    // For each cell, the particles in its positive bands, and those that it may keep.
    let (mut held, mut allowed) = (try_vec(widths.len())?, try_vec(widths.len())?);
    for (cell, width) in values.chunks_exact_mut(depth).zip(widths) {
        let (mut positive, mut negative) = (0.0, 0.0);
        for band in cell.chunks_exact_mut((directions.order + 1) * modes) {
            let particles = width * band.iter().step_by(modes).sum::<f64>();
            if particles < 0.0 {
                negative -= particles;
                band.fill(0.0);
            } else {
                positive += particles;
            }
        }
        cure.moved += negative;
        cure.cells += u64::from(negative > 0.0);
        held.push(positive);
        allowed.push(positive - negative);
    }
    // A long step absorbs far more than the slab holds, so an undershoot's negative absorption is
    // paid from the absorption of other cells, never from their content.
    cure.unpaid = pay_debts(absorbed)?;
    // A long second-order step can absorb more than a cell had.
    for (allowed, absorbed) in allowed.iter_mut().zip(absorbed) {
        let returned = (-*allowed).max(0.0).min(*absorbed);
        (*allowed, *absorbed) = (*allowed + returned, *absorbed - returned);
    }
    cure.unpaid += pay_debts(&mut allowed)?;
    for ((cell, held), allowed) in values.chunks_exact_mut(depth).zip(held).zip(allowed) {
        if allowed < held {
            cell.iter_mut().for_each(|value| *value *= allowed / held);
        }
    }
    Ok(cure)
}

/// Raises each negative amount to 0 from the nearest positive ones, and returns what is missing.
pub fn pay_debts(amounts: &mut [f64]) -> Result<f64> {
    if amounts.iter().fold(true, |all, &amount| all & (amount >= 0.0)) {
        return Ok(0.0);
    }
    let (mut behind, mut ahead, mut unpaid) = (try_vec::<usize>(amounts.len())?, 0, 0.0);
    for cell in 0..amounts.len() {
        if amounts[cell] > 0.0 {
            behind.push(cell);
        }
        ahead = ahead.max(cell);
        while amounts[cell] < 0.0 {
            while ahead < amounts.len() && amounts[ahead] <= 0.0 {
                ahead += 1;
            }
            while behind.pop_if(|&mut last| amounts[last] <= 0.0).is_some() {}
            let lenders =
                [behind.last().copied(), Some(ahead).filter(|&next| next < amounts.len())];
            let Some(nearest) = lenders.iter().flatten().map(|other| other.abs_diff(cell)).min()
            else {
                unpaid -= std::mem::take(&mut amounts[cell]);
                break;
            };
            let lenders = lenders.into_iter().flatten().filter(|o| o.abs_diff(cell) == nearest);
            let funds: f64 = lenders.clone().map(|other| amounts[other]).sum();
            let kept = (funds + amounts[cell]).max(0.0) / funds;
            lenders.for_each(|other| amounts[other] *= kept);
            amounts[cell] = (funds + amounts[cell]).min(0.0);
        }
    }
    Ok(unpaid)
}

/// Counts a negative current of `[face][rightward, leftward]` as going the other way.
pub fn cure_currents(currents: &mut [f64]) {
    for face in currents.chunks_exact_mut(2) {
        let (rightward, leftward) = (face[0], face[1]);
        face[0] = rightward.max(0.0) - leftward.min(0.0);
        face[1] = leftward.max(0.0) - rightward.min(0.0);
    }
}
