//! The optional sections that direct solves leave.

use super::container::Sections;
use super::encoding::{Reader, Writer};
use crate::error::{Result, ensure, refuse, try_vec};
use crate::grid::{MAX_MODES, Shape};
use crate::iterate::{BeamPath, Interior, PointValues, Points, Subdivision};
use crate::solver::{Count, Input, Pace, Resolved, ResolvedSlot, Solver, Sum};

/// The counts from this one on are not in the section TALLIES.
pub const FIRST_COUNT: usize = Count::LinearSolves as usize;
const EFFORT: std::ops::Range<usize> = FIRST_COUNT..REJECTIONS;
const REJECTIONS: usize = Count::Rejections as usize;

pub fn write(solver: &Solver, out: &mut Writer) {
    let (moved, counts) = (solver.tallies.moved, &solver.tallies.counts[EFFORT]);
    if counts.iter().any(|&count| count > 0) {
        out.section("EFFORT", |out| {
            out.reals(&[moved.total, moved.lost]);
            counts.iter().for_each(|&count| out.word(count));
        });
    }
    if let Some(Resolved { currents, points, .. }) = solver.resolved() {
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
        match points.as_ref().map(Points::values) {
            Some(Ok(PointValues { faces, interior })) => out.section("POINTS", |out| {
                out.reals(faces);
                out.word(interior.is_some().into());
                interior.iter().for_each(|interior| write_interior(interior, out));
            }),
            Some(Err(error)) => out.outcome = Err(error),
            None => {}
        }
    }
    if let Some(unlimited) = solver.unlimited() {
        out.section("UNLIMIT", |out| out.reals(unlimited));
    }
}

pub fn write_pace(Solver { stepper, state, tallies, .. }: &Solver, out: &mut Writer) {
    if stepper.tolerance() > 0.0 || tallies.counts[REJECTIONS] > 0 {
        out.section("PACE", |out| {
            out.reals(&[stepper.tolerance(), state.pace.next, state.pace.peak, state.pace.ceiling]);
            out.word(tallies.counts[REJECTIONS]);
        });
    }
}

pub fn read_pace(solver: &mut Solver, from: &mut Sections) -> Result<()> {
    from.optional("PACE", |from| {
        solver.set_step_tolerance(from.real()?)?;
        let pace = Pace { next: from.real()?, peak: from.real()?, ceiling: from.real()? };
        ensure!(
            pace.next.min(pace.peak).min(pace.ceiling) >= 0.0,
            Checkpoint,
            "its next step is not valid"
        );
        solver.state.pace = pace;
        solver.tallies.counts[REJECTIONS] = from.word()?.min(i64::MAX as u64);
        Ok(())
    })
    .map(drop)
}

fn write_interior(Interior { mesh, coefficients, depths, beams }: &Interior, out: &mut Writer) {
    [mesh.modes, mesh.cells(), beams.len()].into_iter().for_each(|count| out.word(count as u64));
    mesh.parts.iter().for_each(|part| out.word(part.level.into()));
    out.reals(coefficients);
    out.reals(depths);
    for BeamPath { mu, currents } in beams {
        out.reals(&[*mu]);
        out.reals(currents);
    }
}

fn read_interior(shape: Shape, from: &mut Reader) -> Result<Interior> {
    let [modes, parts, count] =
        [from.word()?, from.word()?, from.word()?].map(|word| word as usize);
    let mesh = Subdivision::from_levels(from.take(parts)?, modes)?;
    let fits = |mesh: &Subdivision| mesh.hosts() == shape.cells && (1..=MAX_MODES).contains(&modes);
    let Some(mesh) = mesh.filter(fits) else {
        refuse!(Checkpoint, "its subdivided cells do not make up its mesh");
    };
    let coefficients = from.array(parts * shape.unknowns() * modes)?;
    let (mut depths, mut beams) = (try_vec(parts)?, Vec::new());
    depths.extend(from.any_reals(parts)?);
    for _ in 0..count {
        let mu = from.real()?;
        ensure!(mu != 0.0 && mu.abs() <= 1.0, Checkpoint, "it holds a beam with the cosine {mu:?}");
        beams.push(BeamPath { mu, currents: from.array(parts + 1)? });
    }
    Ok(Interior { mesh, coefficients, depths, beams })
}

pub fn read(solver: &mut Solver, from: &mut Sections) -> Result<()> {
    from.optional("EFFORT", |from| {
        solver.tallies.moved = Sum { total: from.real()?, lost: from.real()? };
        for count in &mut solver.tallies.counts[EFFORT] {
            *count = from.word()?.min(i64::MAX as u64);
        }
        Ok(())
    })?;
    let shape = solver.shape();
    let resolved = from.optional("RESOLVED", |from| {
        let currents = from.any_array(2 * (shape.cells + 1))?;
        Ok(Resolved { currents, absorption: from.any_array(shape.cells)?, ..Resolved::default() })
    })?;
    let read_unlimited = |from: &mut Sections| {
        from.optional("UNLIMIT", |from| from.array(shape.cells * shape.unknowns() * shape.modes))
    };
    let Some(resolved) = resolved else {
        if let Some(unlimited) = read_unlimited(from)? {
            solver.resolved = ResolvedSlot::of_unlimited(unlimited, &solver.state);
        }
        return Ok(());
    };
    let points = from.optional("POINTS", |from| {
        let faces = from.any_array((shape.cells + 1) * shape.unknowns())?;
        Ok(PointValues {
            faces,
            interior: from.flag()?.then(|| read_interior(shape, from)).transpose()?,
        })
    })?;
    let points = points.map(Points::known);
    let unlimited = read_unlimited(from)?;
    solver.resolved = ResolvedSlot::new(
        Resolved { points, unlimited, ..resolved },
        &solver.state,
        &solver.inputs,
    );
    Ok(())
}
