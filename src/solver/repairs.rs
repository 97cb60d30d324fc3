//! Telling the repair of a rounding error from a breakdown.

use super::exchange::failed_elsewhere;
use super::{Attempt, Solver};
use crate::error::{COUNTING, Error, Index, Kind, Result};
use crate::moments::EMPTY;

/// A repair above this share of the largest density is not rounding.
const LARGEST_REPAIR: f64 = 1e-6;

fn is_rounding(repair: f64, density: f64) -> bool {
    repair.is_finite() && repair <= LARGEST_REPAIR * density + EMPTY / LARGEST_REPAIR
}

impl Solver {
    /// Fails if `largest`, the attempt's largest repair on any part, is far above rounding at the
    /// largest density in the `registers`. That is only looked up if the known one is too small.
    #[inline]
    pub(super) fn judge_repairs(&mut self, largest: f64, registers: &[usize]) -> Result<()> {
        let Attempt { known_density: density, ghost_density, report, .. } = &mut self.attempt;
        if is_rounding(largest, *density) {
            return Ok(());
        }
        let (cells, registers) = (self.discretization.shape.cells, registers.iter());
        let states = registers.map(|&register| &self.state.registers[register]);
        let densities = states.flat_map(|state| (0..cells).map(move |cell| state.density(cell, 0)));
        *density = densities.fold(*ghost_density, f64::max);
        self.exchange.agree(Ok(()), |parts| parts.greatest(density))?;
        let (cell, distance) = (report.worst_cell, report.largest_repair);
        let what = if is_rounding(largest, *density) {
            return Ok(());
        } else if is_rounding(distance, *density) {
            return Err(failed_elsewhere());
        } else if distance.is_finite() {
            format!(
                "is outside the realizable set by {distance:?}, \
                 where the largest density is {density:?}"
            )
        } else {
            "has overflowed; choose units that make the data smaller".to_owned()
        };
        Err(Error::new(
            Kind::Breakdown,
            format!("the mean of {} {COUNTING} {what}", Index::Cell.at(cell)),
        ))
    }
}
