//! The optional sections that direct solves leave.

use super::container::Sections;
use super::encoding::Writer;
use crate::error::Result;
use crate::solver::{Count, Input, Resolved, Solver, Sum};

/// The counts from this one on are not in the section TALLIES.
pub const FIRST_COUNT: usize = Count::LinearSolves as usize;

pub fn write(solver: &Solver, out: &mut Writer) {
    let (moved, counts) = (solver.tallies.moved, &solver.tallies.counts[FIRST_COUNT..]);
    if counts.iter().any(|&count| count > 0) {
        out.section("EFFORT", |out| {
            out.reals(&[moved.total, moved.lost]);
            counts.iter().for_each(|&count| out.word(count));
        });
    }
    if let Some(currents) = solver.resolved_currents() {
        out.section("RESOLVED", |out| {
            out.reals(currents);
            // What a callback last returned is left out: a step that fails changes it too.
            let is_known = solver.resolved_absorption().is_some()
                || solver.inputs.supply(Input::Absorption).is_none();
            let readout = solver.readout();
            for cell in 0..solver.shape().cells {
                out.reals(&[if is_known { readout.mean_absorption(cell) } else { 0.0 }]);
            }
        });
    }
}

pub fn read(solver: &mut Solver, from: &mut Sections) -> Result<()> {
    from.optional("EFFORT", |from| {
        solver.tallies.moved = Sum { total: from.real()?, lost: from.real()? };
        for count in &mut solver.tallies.counts[FIRST_COUNT..] {
            *count = from.word()?.min(i64::MAX as u64);
        }
        Ok(())
    })?;
    let cells = solver.shape().cells;
    let resolved = from.optional("RESOLVED", |from| {
        Ok(Resolved {
            currents: from.any_array(2 * (cells + 1))?,
            absorption: from.any_array(cells)?,
        })
    })?;
    if let Some(resolved) = resolved {
        solver.keep_resolved(resolved);
    }
    Ok(())
}
