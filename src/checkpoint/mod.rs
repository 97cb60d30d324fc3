//! Checkpoints, which docs/checkpoints.md describes.
//!
//! A released section never changes. To store more, add an optional section, and write it only when
//! it is needed. Format 1 is the required sections of format 2, without their tags.

mod columns;
mod container;
mod direct;
mod encoding;
mod files;
mod kinetics;
mod problem;
mod progress;
mod replace;
mod system;

pub use container::Checkpointed;

use crate::error::{Result, ensure};
use crate::grid::Discretization;
use crate::moments::directions::Directions;
use crate::moments::{Closure, Model, check_order};
use crate::simd::Path;
use crate::solver::Solver;
use crate::time::Integrator;
use container::Sections;
use encoding::{Reader, Writer, forgive_sign};

impl Checkpointed for Solver {
    fn write_sections(&self, out: &mut Writer) {
        let Discretization { model, shape, path } = &self.discretization;
        out.section("SHAPE", |out| {
            [shape.order, shape.modes, shape.cells].iter().for_each(|&size| out.word(size as u64));
            out.choice(&Path::ALL, Some(*path));
        });
        if !model.is_whole_range_kershaw() {
            out.section("ANGLES", |out| {
                out.choice(&Closure::ALL, Some(model.closure));
                out.word(model.directions.cuts().len() as u64);
                out.reals(model.directions.cuts());
            });
        }
        out.section("SETTINGS", |out| {
            let (stepper, problem) = (&self.stepper, self.problem());
            out.choice(&Integrator::ALL, stepper.choice());
            out.word(stepper.step_limit());
            out.reals(&[stepper.cfl(), stepper.max_step(), self.state.time]);
            out.reals(&[problem.speed, problem.tvb]);
        });
        problem::write(self, out);
        progress::write(self, out);
        direct::write(self, out);
        system::write_coupling(self, out);
        direct::write_pace(self, out);
    }

    fn read_sections(from: &mut Sections) -> Result<Self> {
        read_solver(from).map(Self::detached)
    }
}

/// A checkpoint can hold nothing that a host could not set.
fn read_solver(from: &mut Sections) -> Result<Solver> {
    let mut solver = Solver::new(read_discretization(from)?)?;
    let cfl = from.required("SETTINGS", |from| read_settings(&mut solver, from))?;
    problem::read(&mut solver, from)?;
    // The medium can change the default integrator, and with it the largest factor.
    solver.stepper.set_cfl(cfl)?;
    progress::read(&mut solver, from)?;
    direct::read(&mut solver, from)?;
    system::read_coupling(&mut solver, from)?;
    direct::read_pace(&mut solver, from)?;
    Ok(solver)
}

fn read_discretization(from: &mut Sections) -> Result<Discretization> {
    let (order, modes, cells, path) = from.required("SHAPE", |from| {
        let order = check_order(from.word()? as i64)?;
        Ok((order, from.word()? as i64, from.word()? as i64, from.choice(&Path::ALL)?))
    })?;
    let angles = from.optional("ANGLES", |from| {
        let (closure, count) = (from.choice(&Closure::ALL)?, from.word()? as usize);
        Ok((closure, from.array(count)?))
    })?;
    let (closure, cuts) = angles.unwrap_or_default();
    let directions = match cuts.is_empty() {
        true => Directions::whole_range(order),
        false => Directions::banded(order, &cuts)?,
    };
    let model = Model { closure: closure.unwrap_or(Closure::Kershaw), directions };
    let discretization = Discretization::checked(model, modes, cells)?;
    let shape = discretization.shape;
    ensure!(
        shape.cells <= from.words_left() / (shape.unknowns() * shape.modes + 1),
        Checkpoint,
        "it is too short for its cells"
    );
    Ok(discretization.with_path(path.unwrap_or(Path::Portable).min(Path::best())))
}

/// Returns the CFL factor.
fn read_settings(solver: &mut Solver, from: &mut Reader) -> Result<f64> {
    solver.set_integrator(from.choice(&Integrator::ALL)?)?;
    solver.stepper.set_step_limit(from.word()? as i64)?;
    let cfl = from.real()?;
    solver.stepper.set_max_step(from.real()?)?;
    solver.state.set_time(from.real()?)?;
    solver.inputs.set_speed(from.real()?)?;
    solver.inputs.set_tvb(forgive_sign(from.real()?))?;
    Ok(cfl)
}
