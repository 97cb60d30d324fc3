//! The solver's problem as the direct solver takes it.

use crate::error::{Result, try_filled, try_vec};
use crate::grid::quadrature::project;
use crate::grid::{Layout, MAX_NODES, Profile};
use crate::linear::{Edge, Rates, Sides, Slab};
use crate::moments::Closure;
use crate::problem::{Boundary, OpenSide, Side};
use crate::solver::Solver;

/// At unit speed, with the callbacks' latest values.
pub struct Posed {
    pub slab: Slab,
    /// Coefficients, or empty.
    pub source: Vec<f64>,
    pub inflow: Vec<f64>,
}

impl Solver {
    /// The solver must pass `check_direct`.
    pub fn posed(&self) -> Result<Posed> {
        let (slab, source) = (self.posed_slab()?, self.posed_source()?);
        Ok(Posed { slab, source, inflow: self.posed_inflow(|_| true) })
    }

    pub fn posed_slab(&self) -> Result<Slab> {
        let (problem, shape) = (self.problem(), self.shape());
        let mut widths = try_vec(shape.cells)?;
        widths.extend(problem.mesh.edges().windows(2).map(|pair| pair[1] - pair[0]));
        let edge = |boundary: &Boundary| {
            boundary.open().map_or(Edge::Mirror, |open| Edge::Open { albedo: open.albedo })
        };
        let sides = match problem.boundary(Side::Left) {
            Boundary::Periodic => Sides::Periodic,
            _ => Sides::Apart(problem.boundaries.each_ref().map(edge)),
        };
        let directions = self.discretization.model.directions.clone();
        Ok(Slab { directions, modes: shape.modes, widths, rates: self.rates()?, sides })
    }

    pub(super) fn rates(&self) -> Result<Rates> {
        let (medium, shape) = (&self.problem().medium, self.shape());
        let (phase, diffusion) = (medium.phase_function.as_ref(), medium.laplace_beltrami.as_ref());
        let points = if medium.is_nodal() { shape.nodes() } else { 1 };
        let terms = phase.map_or(1, terms_that_count);
        let count =
            if medium.diffuses() { shape.unknowns() } else { shape.unknowns().min(terms + 1) };
        let mut values = try_filled(shape.cells * points * count, 0.0)?;
        for (cell, rates) in values.chunks_exact_mut(points * count).enumerate() {
            for (node, rates) in rates.chunks_exact_mut(count).enumerate() {
                let at = |profile: &Profile, j: usize| profile.get(cell, node, j);
                let (absorption, scattering) =
                    (at(&medium.absorption, 0), at(&medium.scattering, 0));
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

    fn posed_source(&self) -> Result<Vec<f64>> {
        let Some(profile) = &self.problem().medium.source else {
            return Ok(Vec::new());
        };
        let (shape, directions) = (self.shape(), &self.discretization.model.directions);
        let (k, unknowns, slowness) = (shape.modes, shape.unknowns(), 1.0 / self.problem().speed);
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
                project(k, &values)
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
    pub(super) fn posed_inflow(&self, counts: impl Fn(&OpenSide) -> bool) -> Vec<f64> {
        let model = &self.discretization.model;
        let mut inflow = vec![0.0; model.unknowns()];
        for side in Side::BOTH {
            if let Some(open) = self.problem().boundary(side).open().filter(|open| counts(open)) {
                inflow
                    .iter_mut()
                    .zip(open.flux())
                    .for_each(|(sum, flux)| *sum += side.inward() * flux);
            }
        }
        if model.closure == Closure::Kershaw {
            model.directions.moments_to_nodes(&mut inflow);
        }
        inflow
    }
}

/// How many of a phase function's moments are above rounding anywhere. Each costs time.
fn terms_that_count(phase: &Profile) -> usize {
    let terms = (1..=phase.width).cycle().zip(phase.values());
    terms.filter(|(_, moment)| moment.abs() > 1e-16).fold(1, |most, (count, _)| most.max(count))
}
