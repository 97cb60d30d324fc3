//! A steady solution on the host's cells.

use super::positivity::{Cure, cure_currents, cure_means, pay_debts};
use super::slab::Slab;
use crate::error::{Result, try_copy};

/// A fine solution as the host reads it.
pub struct Answer {
    /// `[cell][direction][mode]`.
    pub coefficients: Vec<f64>,
    /// `[face][rightward, leftward]`.
    pub currents: Vec<f64>,
    /// Each cell's mean of the first rate times the density.
    pub absorption: Vec<f64>,
}

impl Answer {
    /// Leaves no negative mean or current, as Kershaw's closure promises, and keeps every cell's
    /// balance. A cell of negative density is emptied, and the nearest cells absorb that much less.
    pub fn cure(&mut self, host: &Slab) -> Result<Cure> {
        let mut absorbed = try_copy(&self.absorption)?;
        absorbed.iter_mut().zip(&host.widths).for_each(|(rate, width)| *rate *= width);
        let before = try_copy(&absorbed)?;
        pay_debts(&mut absorbed)?;
        let (mut emptied, mut diverted) = (Cure::default(), 0.0);
        for (cell, values) in self.coefficients.chunks_exact_mut(host.depth()).enumerate() {
            let density: f64 = values.iter().step_by(host.modes).sum();
            if density < 0.0 {
                values.fill(0.0);
                emptied.moved -= density * host.widths[cell];
                emptied.cells += 1;
            }
            if absorbed[cell] != before[cell] {
                let share = absorbed[cell] / before[cell];
                values.iter_mut().for_each(|value| *value *= share.abs());
                self.absorption[cell] = absorbed[cell] / host.widths[cell];
                diverted += absorbed[cell] - before[cell];
                // Rounding must not outshine the faint currents further on.
                if diverted.abs() <= 1e-15 * before[cell].abs() {
                    diverted = 0.0;
                }
            }
            self.currents[2 * cell + 2] -= diverted;
        }
        cure_currents(&mut self.currents);
        let cure = cure_means(&host.directions, &host.widths, &mut self.coefficients, &mut [])?;
        Ok(Cure { moved: cure.moved + emptied.moved, cells: cure.cells + emptied.cells, ..cure })
    }
}
