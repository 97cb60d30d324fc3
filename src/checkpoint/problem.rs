//! The sections that hold the problem: the mesh, the sides and the medium.
//!
//! What a callback last returned is of no use later, and is left out.

use super::container::Sections;
use super::encoding::{Reader, Writer, forgive_sign};
use super::progress::is_nearly_realizable;
use crate::error::{Result, ensure};
use crate::grid::{Geometry, Layout};
use crate::moments::admission::refusal;
use crate::moments::{Basis, EMPTY};
use crate::problem::{Boundary, BoundaryKind, Light, OpenSide, Side};
use crate::solver::{Exchange, Input, Inputs, Solver, Supply};

/// The kinds of side, by their numbers.
const KINDS: [BoundaryKind; 5] = [
    BoundaryKind::EmptyGhost,
    BoundaryKind::Reflective,
    BoundaryKind::Periodic,
    BoundaryKind::HalfRangeVacuum,
    BoundaryKind::Exchange,
];

/// A band's share of moments that count as empty stays below this.
const FAINTEST: f64 = 1e6 * EMPTY;

pub fn write(solver: &Solver, out: &mut Writer) {
    let (inputs, problem) = (&solver.inputs, solver.problem());
    out.section("MESH", |out| out.reals(problem.mesh.edges()));
    if problem.mesh.geometry() != Geometry::Slab {
        out.section("GEOMETRY", |out| out.choice(&Geometry::ALL, Some(problem.mesh.geometry())));
    }
    out.section("SIDES", |out| {
        Side::BOTH.into_iter().for_each(|side| write_side(inputs, side, out))
    });
    let lights = problem.boundaries.each_ref().map(|side| side.open().map(OpenSide::light));
    if lights.iter().flatten().any(|light| matches!(light, Light::Isotropic(_) | Light::Beams(_))) {
        out.section("LIGHTS", |out| {
            for (side, light) in Side::BOTH.into_iter().zip(lights) {
                write_light(light, inputs.supply(Input::Inflow(side)).is_some(), out);
            }
        });
    }
    out.section("MEDIUM", |out| {
        let (medium, given) = (&problem.medium, |input| inputs.supply(input).is_none());
        out.profile(Some(&medium.absorption).filter(|_| given(Input::Absorption)));
        out.profile(Some(&medium.scattering).filter(|_| given(Input::Scattering)));
        out.profile(medium.source.as_ref().filter(|_| given(Input::Source)));
        out.profile(medium.phase_function.as_ref());
        out.profile(medium.laplace_beltrami.as_ref());
        for input in Input::ALL {
            let basis = inputs.supply(input).map(|supply| match supply {
                Supply::Moments(basis) => *basis,
                Supply::Ordinates { .. } => Basis::Density,
            });
            out.choice(&Basis::ALL, basis);
        }
        out.word(solver.exchange.is_split().into());
    });
}

fn write_side(inputs: &Inputs, side: Side, out: &mut Writer) {
    let boundary = inputs.problem().boundary(side);
    let kind = match boundary {
        Boundary::Open(open) if open.is_ghost() => BoundaryKind::EmptyGhost,
        Boundary::Open(_) => BoundaryKind::HalfRangeVacuum,
        Boundary::Reflective => BoundaryKind::Reflective,
        Boundary::Periodic => BoundaryKind::Periodic,
        Boundary::Exchange => BoundaryKind::Exchange,
    };
    out.word(KINDS.iter().take_while(|&&known| known != kind).count() as u64);
    out.reals(&[boundary.open().map_or(0.0, |open| open.albedo)]);
    match boundary.open().filter(|_| inputs.supply(Input::Inflow(side)).is_none()) {
        Some(open) => out.reals(open.moments()),
        None => (0..inputs.discretization().shape.unknowns()).for_each(|_| out.word(0)),
    }
}

fn write_light(light: Option<&Light>, supplied: bool, out: &mut Writer) {
    match light {
        Some(Light::Isotropic(psi)) => {
            out.word(1);
            out.reals(&[*psi]);
        }
        Some(Light::Beams(beams)) => {
            out.word(2);
            out.word(beams.len() as u64);
            beams.iter().for_each(|beam| out.reals(&[beam.cosine]));
            beams.iter().for_each(|beam| out.reals(&[if supplied { 0.0 } else { beam.density }]));
        }
        _ => out.word(0),
    }
}

pub fn read(solver: &mut Solver, from: &mut Sections) -> Result<()> {
    from.required("MESH", |from| solver.set_mesh(&from.array(solver.shape().cells + 1)?))?;
    from.optional("GEOMETRY", |from| {
        solver.set_geometry(from.choice(&Geometry::ALL)?.unwrap_or(Geometry::Slab))
    })?;
    let inputs = &mut solver.inputs;
    from.required("SIDES", |from| {
        Side::BOTH.into_iter().try_for_each(|s| read_side(inputs, s, from))
    })?;
    from.optional("LIGHTS", |from| {
        Side::BOTH.into_iter().try_for_each(|s| read_light(inputs, s, from))
    })?;
    from.required("MEDIUM", |from| {
        read_arrays(solver, from)?;
        read_callbacks(solver, from)
    })
}

/// Refuses points that no setter would have let in. The others keep their bits.
fn check_points(inputs: &Inputs, name: &str, layout: Layout, points: &[f64]) -> Result<()> {
    let shape = inputs.discretization().shape;
    // The setters do not look into light that counts as none, and may spread it to any sign.
    let is_empty = |band: &[f64]| band.len() > 1 && band.iter().all(|c| c.abs() <= FAINTEST);
    let is_admitted = |band: &[f64]| is_empty(band) || is_nearly_realizable(band, band[0]);
    for (index, point) in points.chunks_exact(points.len() / shape.points(layout)).enumerate() {
        if let Some(band) = point.chunks(shape.moments()).find(|band| !is_admitted(band)) {
            return Err(refusal(shape.place(name, layout, index), band));
        }
    }
    Ok(())
}

fn read_side(inputs: &mut Inputs, side: Side, from: &mut Reader) -> Result<()> {
    let model = inputs.discretization().model.clone();
    let (kind, albedo) = (from.word()?, forgive_sign(from.real()?));
    let moments = match model.directions.is_banded() {
        true => from.array(model.unknowns())?,
        false => from.points(1, model.unknowns())?,
    };
    ensure!(kind < KINDS.len() as u64, Checkpoint, "it holds the unknown boundary {kind}");
    let light = match KINDS[kind as usize] {
        BoundaryKind::EmptyGhost => Light::Ghost,
        BoundaryKind::HalfRangeVacuum => Light::Moments,
        kind => return inputs.set_boundary(side, kind).map(drop),
    };
    let mut open = OpenSide::new(&model, side, light);
    open.set_moments(&model, &moments);
    if open.is_ghost() {
        check_points(inputs, Input::Inflow(side).name(), Layout::Uniform, &moments)?;
    } else {
        open.check_current(&model)?;
    }
    let has_albedo = model.directions.is_banded() || !open.is_ghost();
    inputs.replace_boundary(side, Boundary::Open(open));
    if has_albedo {
        inputs.set_albedo(side, albedo)?;
    }
    Ok(())
}

fn read_light(inputs: &mut Inputs, side: Side, from: &mut Reader) -> Result<()> {
    let kind = from.word()?;
    let is_half_range = inputs.problem().boundary(side).open().is_some_and(|open| !open.is_ghost());
    ensure!(kind == 0 || (is_half_range && kind <= 2), Checkpoint, "it holds a stray light {kind}");
    if kind == 1 {
        inputs.set_half_range_isotropic(side, from.real()?)?;
    } else if kind == 2 {
        let count = from.word()? as usize;
        let (cosines, densities) = (from.array(count)?, from.array(count)?);
        inputs.set_half_range_ordinates(side, &cosines, &densities, &vec![1.0; count])?;
    }
    Ok(())
}

fn read_arrays(solver: &mut Solver, from: &mut Reader) -> Result<()> {
    let (shape, inputs) = (solver.shape(), &mut solver.inputs);
    for set in [Inputs::set_absorption, Inputs::set_scattering] {
        if let Some((layout, values)) = from.profile(shape, |width| width == 1)? {
            set(inputs, layout, &values)?;
        }
    }
    if let Some((layout, values)) = from.profile(shape, |w| w == 1 || w == shape.unknowns())? {
        check_points(inputs, Input::Source.name(), layout, &values)?;
        inputs.set_admitted_source(layout, &values)?;
    }
    if let Some((layout, values)) = from.profile(shape, |w| (1..=shape.unknowns()).contains(&w))? {
        inputs.restore_phase_function(layout, &values)?;
    }
    if let Some((layout, values)) = from.profile(shape, |width| width == 1)? {
        solver.set_laplace_beltrami(layout, &values)?;
    }
    Ok(())
}

fn read_callbacks(solver: &mut Solver, from: &mut Reader) -> Result<()> {
    for input in Input::ALL {
        let bases =
            if Input::COEFFICIENTS.contains(&input) { &Basis::ALL[..1] } else { &Basis::ALL };
        let Some(basis) = from.choice(bases)? else { continue };
        let light = match input {
            Input::Inflow(side) => solver.problem().boundary(side).open().map(OpenSide::light),
            _ => None,
        };
        let supply = match light {
            Some(Light::Beams(beams)) => Supply::Ordinates {
                cosines: beams.iter().map(|beam| beam.cosine).collect(),
                weights: beams.iter().map(|_| 0.0).collect(),
            },
            _ => Supply::Moments(basis),
        };
        solver.inputs.expect_callback(input, supply)?;
    }
    if from.flag()? {
        solver.check_slab("an exchange", "no solver has saved this")?;
        solver.exchange = Exchange::lost();
    }
    Ok(())
}
