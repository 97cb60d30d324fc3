//! A solver's inputs as the direct solves take them. The solver must pass `check_direct`.

use crate::error::{Result, try_filled, try_vec};
use crate::grid::{Layout, MAX_NODES, Profile};
use crate::iterate::{Feed, flatten_dips};
use crate::linear::{Beam, Edge, Rates, Sides, Slab};
use crate::moments::directions::Directions;
use crate::moments::{Closure, ROOM, beam};
use crate::problem::{Boundary, Light, OpenSide, Side};
use crate::solver::Inputs;

/// At unit speed, with the callbacks' latest values.
pub struct Posed {
    pub slab: Slab,
    /// Coefficients, or empty.
    pub source: Vec<f64>,
    pub inflow: Vec<f64>,
}

impl Posed {
    pub fn of(inputs: &Inputs) -> Result<Self> {
        inputs.check_centre()?;
        Ok(Self { slab: slab(inputs)?, source: source(inputs)?, inflow: inflow(inputs, |_| true) })
    }
}

/// What a steady solve is fed with in the `slab`. Its beams are apart, to be followed exactly,
/// unless it is a sphere, in which a beam's mu changes along its way.
pub fn feed(inputs: &Inputs, slab: &Slab) -> Result<Feed> {
    inputs.check_centre()?;
    let (problem, mut source) = (inputs.problem(), source(inputs)?);
    let profile = problem.medium.source.as_ref();
    if profile.is_some_and(Profile::is_nodal) {
        flatten_dips(slab, &mut source);
    }
    let is_sphere = slab.shells.is_some();
    let inflow = inflow(inputs, |open| is_sphere || !matches!(open.light(), Light::Beams(_)));
    let is_directed = profile.is_some_and(|profile| profile.width > 1);
    let mut feed = Feed { source, inflow, beams: Vec::new(), is_directed };
    for side in Side::BOTH {
        let Some(open) = problem.boundary(side).open() else { continue };
        match open.light() {
            Light::Beams(_) | Light::Ghost if is_sphere => {
                feed.is_directed |= open.brightness(&inputs.discretization().model) > 0.0
            }
            Light::Beams(beams) => feed.beams.extend(beams.iter().map(|beam| Beam {
                mu: side.inward() * beam.cosine,
                current: beam.cosine * beam.density,
            })),
            Light::Ghost => take_beams_of_ghost(&mut feed, &slab.directions, side, open.moments()),
            _ => {}
        }
    }
    Ok(feed)
}

/// Moves each band of a ghost cell that is a single beam from the inflow to the beams.
fn take_beams_of_ghost(feed: &mut Feed, directions: &Directions, side: Side, moments: &[f64]) {
    let count = directions.order + 1;
    let bands = directions.bands.iter().zip(moments.chunks_exact(count)).enumerate();
    for (index, (band, moments)) in bands.filter(|(_, (band, _))| band.mid * side.inward() > 0.0) {
        if moments[0] <= 0.0 {
            continue;
        }
        let (x, mut single) = ((moments[1] / moments[0]).clamp(-1.0, 1.0), [0.0; ROOM]);
        beam(x, moments[0], &mut single[..count]);
        let is_single =
            moments.iter().zip(single).all(|(a, b)| (a - b).abs() <= 1e-10 * moments[0]);
        // Two moments are those of a beam, whatever the light is.
        if is_single && count > 2 {
            let mu = band.mid + band.half * x;
            feed.beams.push(Beam { mu, current: mu.abs() * moments[0] });
            feed.inflow[index * count..][..count].fill(0.0);
        } else {
            feed.is_directed = true;
        }
    }
}

pub fn slab(inputs: &Inputs) -> Result<Slab> {
    let (problem, shape) = (inputs.problem(), inputs.discretization().shape);
    let mut widths = try_vec(shape.cells)?;
    widths.extend(problem.mesh.edges().windows(2).map(|pair| pair[1] - pair[0]));
    let edge = |boundary: &Boundary| {
        boundary.open().map_or(Edge::Mirror, |open| Edge::Open { albedo: open.albedo })
    };
    let sides = match problem.boundary(Side::Left) {
        Boundary::Periodic => Sides::Periodic,
        _ => Sides::Apart(Side::BOTH.map(|side| edge(problem.acting_boundary(side)))),
    };
    let directions = inputs.discretization().model.directions.clone();
    let shells = problem.mesh.clone_shells();
    Ok(Slab { directions, modes: shape.modes, widths, shells, rates: rates(inputs)?, sides })
}

pub fn rates(inputs: &Inputs) -> Result<Rates> {
    let (medium, shape) = (&inputs.problem().medium, inputs.discretization().shape);
    let (phase, diffusion) = (medium.phase_function.as_ref(), medium.laplace_beltrami.as_ref());
    let points = if medium.is_nodal() { shape.nodes() } else { 1 };
    let terms = phase.map_or(1, terms_that_count);
    let count = if medium.diffuses() { shape.unknowns() } else { shape.unknowns().min(terms + 1) };
    let mut values = try_filled(shape.cells * points * count, 0.0)?;
    for (cell, rates) in values.chunks_exact_mut(points * count).enumerate() {
        for (node, rates) in rates.chunks_exact_mut(count).enumerate() {
            let at = |profile: &Profile, j: usize| profile.get(cell, node, j);
            let (absorption, scattering) = (at(&medium.absorption, 0), at(&medium.scattering, 0));
            let diffusion = diffusion.map_or(0.0, |diffusion| at(diffusion, 0));
            rates[0] = absorption;
            for l in 1..count {
                let kept = phase.filter(|_| l < terms).map_or(0.0, |phase| at(phase, l));
                rates[l] =
                    absorption + scattering * (1.0 - kept) + diffusion * (l * (l + 1)) as f64;
            }
        }
    }
    Ok(Rates { count, points, values })
}

fn source(inputs: &Inputs) -> Result<Vec<f64>> {
    let Some(profile) = &inputs.problem().medium.source else {
        return Ok(Vec::new());
    };
    let (shape, directions) =
        (inputs.discretization().shape, &inputs.discretization().model.directions);
    let (k, unknowns, slowness) = (shape.modes, shape.unknowns(), 1.0 / inputs.problem().speed);
    let mut source = try_filled(shape.cells * unknowns * k, 0.0)?;
    let mut point = try_filled(unknowns, 0.0)?;
    for (cell, rows) in source.chunks_exact_mut(unknowns * k).enumerate() {
        let modes_of = |j: usize| {
            let mut values = [0.0; MAX_NODES];
            if profile.layout != Layout::Nodes {
                return std::array::from_fn(|i| {
                    if i == 0 { slowness * profile.get(cell, 0, j) } else { 0.0 }
                });
            }
            (0..=k).for_each(|node| values[node] = slowness * profile.get(cell, node, j));
            inputs.problem().mesh.basis(k, cell).project(&values)
        };
        if profile.width == 1 {
            let density = modes_of(0);
            for (modes, weight) in rows.chunks_exact_mut(k).zip(&directions.weights) {
                modes.iter_mut().zip(density).for_each(|(mode, value)| *mode = weight * value);
            }
            continue;
        }
        for (j, modes) in rows.chunks_exact_mut(k).enumerate() {
            modes.copy_from_slice(&modes_of(j)[..k]);
        }
        for i in 0..k {
            (0..unknowns).for_each(|j| point[j] = rows[j * k + i]);
            directions.moments_to_nodes(&mut point);
            (0..unknowns).for_each(|j| rows[j * k + i] = point[j]);
        }
    }
    Ok(source)
}

/// The currents that enter through the open sides that `count`.
fn inflow(inputs: &Inputs, counts: impl Fn(&OpenSide) -> bool) -> Vec<f64> {
    let model = &inputs.discretization().model;
    let mut inflow = vec![0.0; model.unknowns()];
    for side in Side::BOTH {
        if let Some(open) = inputs.problem().boundary(side).open().filter(|open| counts(open)) {
            inflow.iter_mut().zip(open.flux()).for_each(|(sum, flux)| *sum += side.inward() * flux);
        }
    }
    if model.closure == Closure::Kershaw {
        model.directions.moments_to_nodes(&mut inflow);
    }
    inflow
}

/// How many of a phase function's moments are above rounding anywhere. Each costs time.
fn terms_that_count(phase: &Profile) -> usize {
    let terms = (1..=phase.width).cycle().zip(phase.values());
    terms.filter(|(_, moment)| moment.abs() > 1e-16).fold(1, |most, (count, _)| most.max(count))
}
