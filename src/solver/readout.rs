//! Reading the solution.

use super::{Resolved, Solver};
use crate::error::{Result, ensure, try_filled};
use crate::grid::quadrature::node_pair;
use crate::grid::{Discretization, Distribution, Layout, MAX_MODES};
use crate::moments::checks::check_each;
use crate::moments::host_ordinates::Quadrature;
use crate::moments::model::PointReader;
use crate::moments::transpose::store_run;
use crate::moments::{Basis, Closure, ROOM};
use crate::problem::{Problem, Side};
use crate::scheme::currents::{Currents, Traces};
use crate::simd::{Lanes, dispatch};

/// The points of a cell that are read out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CellPoints {
    Nodes,
    /// As many as the array has room for; the first is the mean.
    Modes,
}

/// Writes `state` as `[cell][point][moment]`.
pub fn export(
    Discretization { model, shape, path }: &Discretization,
    state: &Distribution,
    which: CellPoints,
    basis: Basis,
    out: &mut [f64],
) {
    let (k, width, at_nodes) = (shape.modes, model.width(basis), which == CellPoints::Nodes);
    let points = out.len() / (shape.cells * width);
    // The paper's model stores the moments that are asked for, but for their basis.
    let is_plain = model.is_whole_range_kershaw() && !at_nodes;
    dispatch!(*path, V => {
        if is_plain {
            let c = &mut [V::zero(); ROOM][..width];
            let blocks = V::view(state.data()).chunks_exact(shape.depth());
            for (block, out) in blocks.zip(out.chunks_mut(V::WIDTH * points * width)) {
                for point in 0..points {
                    for m in 0..width {
                        c[m] = block[m * k + point];
                    }
                    basis.encode(c);
                    store_run(c, point * width, points * width, out);
                }
            }
            return;
        }
        // The limiter lets a node's density be negative within its tolerance.
        let mut reader = PointReader::<V>::new(model, basis, at_nodes);
        for (b, out) in out.chunks_mut(V::WIDTH * points * width).enumerate() {
            let (block, apart) = state.block::<V>(b);
            let apart = if shape.panels() > 1 { apart } else { shape.moments() * k };
            for point in 0..points {
                reader.read(
                    #[inline(always)]
                    |band, j| {
                        let modes = &block[band * apart + j * k..];
                        if !at_nodes {
                            return modes[point];
                        }
                        let (left, right) = node_pair(k, modes, point.min(k - point));
                        if 2 * point < k { left } else { right }
                    },
                    #[inline(always)]
                    |offset, run| store_run(run, point * width + offset, points * width, out),
                );
            }
        }
    })
}

/// A solver's solution, with all that it takes to read it.
pub struct Readout<'a> {
    discretization: &'a Discretization,
    problem: &'a Problem,
    solution: &'a Distribution,
    /// What a direct solve has left, where that is more accurate than the solution.
    resolved: Option<&'a Resolved>,
    resolved_absorption: Option<&'a [f64]>,
}

impl Solver {
    pub fn readout(&self) -> Readout<'_> {
        Readout {
            discretization: &self.discretization,
            problem: self.problem(),
            solution: self.state.solution(),
            resolved: self.resolved(),
            resolved_absorption: self.resolved_absorption(),
        }
    }
}

impl Readout<'_> {
    pub fn write_moments(&self, basis: Basis, layout: Layout, out: &mut [f64]) -> Result<()> {
        if layout == Layout::Nodes {
            return self.write_polynomials(CellPoints::Nodes, basis, out);
        }
        export(self.discretization, self.solution, CellPoints::Modes, basis, out);
        Ok(())
    }

    /// Those of Legendre's polynomials.
    pub fn write_coefficients(&self, basis: Basis, out: &mut [f64]) -> Result<()> {
        self.write_polynomials(CellPoints::Modes, basis, out)
    }

    fn write_polynomials(&self, which: CellPoints, basis: Basis, out: &mut [f64]) -> Result<()> {
        let mut plain = None;
        if let Some(shells) = self.problem.mesh.shells() {
            let plain = plain.insert(Distribution::zeroed(self.discretization)?);
            plain.copy_from(self.solution);
            plain.change_basis(Some(shells), None);
        }
        export(self.discretization, plain.as_ref().unwrap_or(self.solution), which, basis, out);
        Ok(())
    }

    pub fn sample(&self, basis: Basis, z: &[f64]) -> Result<Vec<f64>> {
        let [left, right] = self.problem.mesh.ends();
        check_each("z", z, format_args!("in the slab, [{left:?}, {right:?}]"), |z| {
            (left..=right).contains(&z)
        })?;
        let (model, shape) = (&self.discretization.model, self.discretization.shape);
        let mut samples = try_filled(z.len() * model.width(basis), 0.0)?;
        let mut point = try_filled(shape.unknowns(), 0.0)?;
        let mut reader = PointReader::new(model, basis, false);
        for (&z, out) in z.iter().zip(samples.chunks_exact_mut(model.width(basis))) {
            let (cell, x) = self.problem.mesh.locate(z);
            self.write_point(cell, x, &mut point)?;
            reader.read(
                |band, j| point[band * shape.moments() + j],
                |offset, run| out[offset..][..run.len()].copy_from_slice(run),
            );
        }
        Ok(samples)
    }

    /// Writes the stored values at `x` of a `cell`: those of a steady solve's finer cells, if any.
    fn write_point(&self, cell: usize, x: f64, point: &mut [f64]) -> Result<()> {
        let (model, finer) =
            (&self.discretization.model, self.resolved.and_then(|r| r.points.as_ref()));
        let finer = finer.map(|points| points.values()).transpose()?;
        if !finer.is_some_and(|finer| finer.write(&model.directions, cell, x, point)) {
            point.fill(0.0);
            let k = self.discretization.shape.modes;
            for (i, &weight) in self.problem.mesh.basis(k, cell).at(x)[..k].iter().enumerate() {
                let mode = self.solution.mode(cell, i);
                mode.enumerate().for_each(|(j, value)| point[j] += weight * value);
            }
        } else if model.closure == Closure::Kershaw {
            if point.iter().sum::<f64>() < 0.0 {
                point.fill(0.0);
            }
            model.directions.nodes_to_moments(point);
        }
        Ok(())
    }

    /// psi as `[point][direction]`.
    pub fn ordinates(&self, layout: Layout, quadrature: Quadrature) -> Result<Vec<f64>> {
        let (model, shape, solution) =
            (&self.discretization.model, self.discretization.shape, self.solution);
        let reader = quadrature.reader(&model.directions)?;
        let mut psi = try_filled(shape.points(layout) * quadrature.len(), 0.0)?;
        let mut point = try_filled(shape.unknowns(), 0.0)?;
        for (index, psi) in psi.chunks_exact_mut(quadrature.len()).enumerate() {
            match layout {
                Layout::Nodes => {
                    let (cell, node) = (index / shape.nodes(), index % shape.nodes());
                    let basis = &self.problem.mesh.basis(shape.modes, cell);
                    solution.read_node(cell, basis, node, &mut point)
                }
                _ => solution.read_mode(index, 0, &mut point),
            }
            model.unstore(&mut point);
            reader.write(&point, psi);
        }
        ensure!(
            psi.iter().all(|value| value.is_finite()),
            Value,
            "psi overflows; choose larger weights, or units that make the data smaller"
        );
        Ok(psi)
    }

    fn traces(&self) -> Traces<'_> {
        let (discretization, state) = (self.discretization, self.solution);
        Traces { discretization, problem: self.problem, state }
    }

    pub fn currents(&self, side: Side) -> Result<Currents> {
        ensure!(
            !self.problem.continues_at(side),
            Unsupported,
            "the slab goes on in another solver at the {} side; read the inflow tally",
            side.name()
        );
        let Some(Resolved { currents, .. }) = self.resolved else {
            return Ok(self.traces().at_side(side));
        };
        let face = &currents[2 * side as usize * self.discretization.shape.cells..];
        let [incoming, outgoing] =
            [side, side.opposite()].map(|way| self.problem.speed * face[way as usize]);
        Ok(Currents { incoming, outgoing })
    }

    /// Writes `[face][rightward, leftward]`.
    pub fn write_face_currents(&self, out: &mut [f64]) {
        let Some(Resolved { currents, .. }) = self.resolved else {
            return self.traces().write_face_currents(out);
        };
        let speed = self.problem.speed;
        out.iter_mut().zip(currents).for_each(|(out, current)| *out = speed * current);
    }

    /// A cell's mean of sigma_a times the density.
    pub fn mean_absorption(&self, cell: usize) -> f64 {
        if let Some(absorption) = self.resolved_absorption {
            return absorption[cell];
        }
        let (shape, mut modes) = (self.discretization.shape, [0.0; MAX_MODES]);
        (0..shape.modes).for_each(|i| modes[i] = self.solution.density(cell, i));
        let basis = self.problem.mesh.basis(shape.modes, cell);
        let (densities, weights) = (basis.evaluate(&modes), basis.node_weights());
        let sigma = |node| self.problem.medium.absorption.get(cell, node, 0);
        let mean = (0..shape.nodes()).map(|node| weights[node] * sigma(node) * densities[node]);
        self.discretization.model.without_noise(mean.sum())
    }

    /// Writes what each cell absorbs, in density times volume per time.
    pub fn write_absorption_rates(&self, out: &mut [f64]) {
        let problem = self.problem;
        for (cell, out) in out.iter_mut().enumerate() {
            *out = problem.speed * problem.mesh.volume(cell) * self.mean_absorption(cell);
        }
    }
}
