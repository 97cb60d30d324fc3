//! Setting the solution. It is made in the work register, so a refusal changes nothing.

use super::{Count, Inputs, Solver};
use crate::error::{
    COUNTING, COUNTING_BUT_MODES, Index, Result, ensure, try_copy, try_filled, try_vec,
};
use crate::grid::{Discretization, Distribution, Layout, MAX_MODES, MAX_NODES};
use crate::moments::admission::{admit_all, refusal};
use crate::moments::checks::{check_each, check_non_negative};
use crate::moments::host_ordinates::Quadrature;
use crate::moments::spreading::Demand;
use crate::moments::theta::{limit_point, pull_inside};
use crate::moments::{Basis, Closure, ROOM, TOLERANCE};
use crate::scheme::Report;
use crate::time::{CURRENT, WORK};

/// Puts a host's data into the work register. Each method returns how many points it had to move.
pub struct Loader<'a> {
    discretization: &'a Discretization,
    inputs: &'a mut Inputs,
    work: &'a mut Distribution,
}

impl Loader<'_> {
    pub fn moments(&mut self, basis: Basis, layout: Layout, values: &[f64]) -> Result<u64> {
        let shape = self.discretization.shape;
        let per_cell = if layout == Layout::Nodes { shape.nodes() } else { 1 };
        // Nodes that were read from a solver are realizable relative to their cell, not to
        // themselves.
        let mut allowances = try_vec(shape.points(layout) / per_cell)?;
        let cells = values.chunks_exact(per_cell * self.discretization.model.width(basis));
        allowances.extend(cells.map(|cell| {
            let densities = cell.iter().step_by(basis.width(shape.order));
            4.0 * TOLERANCE * densities.fold(0.0, |most: f64, density| most.max(*density))
        }));
        let allowance = |point: usize| allowances[point / per_cell];
        let demand = match shape.closure {
            Closure::Kershaw => Demand::Realizable(&allowance),
            Closure::Linear => Demand::Finite,
        };
        let (admitted, moved) = self.inputs.admit("the solution", basis, demand, layout, values)?;
        self.load_points(layout, &admitted)?;
        Ok(moved)
    }

    pub fn ordinates(
        &mut self,
        layout: Layout,
        quadrature: Quadrature,
        psi: &[f64],
    ) -> Result<u64> {
        match self.discretization.shape.closure {
            Closure::Kershaw => check_non_negative("psi", psi)?,
            Closure::Linear => check_each("psi", psi, "finite", f64::is_finite)?,
        }
        let moments = quadrature.moments(&self.discretization.model.directions, psi)?;
        self.load_points(layout, &moments)?;
        Ok(0)
    }

    /// Puts points that are densities or the bands' moments into the work register.
    fn load_points(&mut self, layout: Layout, points: &[f64]) -> Result<()> {
        let (model, shape) = (&self.discretization.model, self.discretization.shape);
        let (k, count, width) =
            (shape.modes, shape.unknowns(), points.len() / shape.points(layout));
        let per_cell = if layout == Layout::Nodes { shape.nodes() } else { 1 };
        let mut stored = try_filled(per_cell * count, 0.0)?;
        let work = &mut *self.work;
        work.data_mut().fill(0.0);
        for (cell, given) in (0..shape.cells).zip(points.chunks_exact(per_cell * width).cycle()) {
            for (stored, point) in stored.chunks_exact_mut(count).zip(given.chunks_exact(width)) {
                model.store_point(point, stored);
            }
            if layout != Layout::Nodes {
                work.set_mode(cell, 0, &stored);
                continue;
            }
            let basis = self.inputs.problem().mesh.basis(k, cell);
            work.set_polynomials(cell, |j| {
                let nodes: [f64; MAX_NODES] =
                    std::array::from_fn(|node| stored[node.min(k) * count + j]);
                basis.project(&nodes)
            });
        }
        Ok(())
    }

    /// From those of Legendre's polynomials.
    pub fn coefficients(&mut self, basis: Basis, values: &[f64]) -> Result<u64> {
        let (mesh, k) = (&self.inputs.problem().mesh, self.discretization.shape.modes);
        if mesh.shells().is_none() {
            return self.own_coefficients(basis, values);
        }
        let width = self.discretization.model.width(basis);
        check_finite_modes("the coefficients", values, k, width)?;
        let (mut own, mut modes) = (try_copy(values)?, [0.0; MAX_MODES]);
        for (cell, values) in own.chunks_exact_mut(k * width).enumerate() {
            let polynomials = mesh.basis(k, cell);
            for j in 0..width {
                (0..k).for_each(|i| modes[i] = values[i * width + j]);
                polynomials.read_legendre(&mut modes);
                (0..k).for_each(|i| values[i * width + j] = modes[i]);
            }
        }
        self.own_coefficients(basis, &own)
    }

    /// From those of each cell's own basis.
    fn own_coefficients(&mut self, basis: Basis, values: &[f64]) -> Result<u64> {
        let (model, shape) = (&self.discretization.model, self.discretization.shape);
        if model.directions.is_banded() && !matches!(basis, Basis::Density | Basis::Bands) {
            return self.spread_coefficients(basis, values);
        }
        self.modes("the coefficients", basis, values)?;
        if shape.closure == Closure::Linear {
            return Ok(0);
        }
        let means = self.means_of(basis, values)?;
        let (means, moved) =
            self.inputs.admit("the mean", basis, Demand::REALIZABLE, Layout::Cells, &means)?;
        let mut stored = try_filled(shape.unknowns(), 0.0)?;
        for (cell, mean) in means.chunks_exact(means.len() / shape.cells).enumerate() {
            model.store_point(mean, &mut stored);
            self.work.set_mode(cell, 0, &stored);
        }
        Ok(moved)
    }

    fn means_of(&self, basis: Basis, coefficients: &[f64]) -> Result<Vec<f64>> {
        let (shape, width) = (self.discretization.shape, self.discretization.model.width(basis));
        let mut means = try_vec(shape.cells * width)?;
        for cell in coefficients.chunks_exact(shape.modes * width) {
            means.extend_from_slice(&cell[..width]);
        }
        Ok(means)
    }

    /// Spreading moments over the bands is not linear, so it happens at the nodes. With Kershaw's
    /// closure those are first limited as on the whole range.
    fn spread_coefficients(&mut self, basis: Basis, values: &[f64]) -> Result<u64> {
        let (shape, path) = (self.discretization.shape, self.discretization.path);
        let (n, k, limits) = (shape.order, shape.modes, shape.closure == Closure::Kershaw);
        check_finite_modes("the coefficients", values, k, n + 1)?;
        let (mut means, mut moved) = (self.means_of(basis, values)?, 0);
        if limits {
            let place = |cell| shape.place("the mean", Layout::Cells, cell);
            moved = admit_all(path, n, basis, &mut means, &|_| 0.0, &place)?;
        }
        let mut spread = try_filled(shape.points(Layout::Nodes) * shape.unknowns(), 0.0)?;
        let mut outputs = spread.chunks_exact_mut(shape.unknowns());
        let cells = values.chunks_exact(k * (n + 1)).zip(means.chunks_exact(n + 1));
        for (index, (cell, mean)) in cells.enumerate() {
            let polynomials = self.inputs.problem().mesh.basis(k, index);
            let mut modes = [[0.0; ROOM]; MAX_MODES];
            for (mode, given) in modes.iter_mut().zip(cell.chunks_exact(n + 1)) {
                mode[..=n].copy_from_slice(given);
                basis.decode(&mut mode[..=n]);
            }
            if limits {
                modes[0][..=n].copy_from_slice(mean);
            }
            let mut nodes = [[0.0; ROOM]; MAX_NODES];
            for m in 0..=n {
                let at_nodes = polynomials.evaluate(&modes.map(|mode| mode[m]));
                nodes.iter_mut().zip(at_nodes).for_each(|(node, value)| node[m] = value);
            }
            let shares =
                nodes[..=k].iter().map(|&node| limit_point(n, &modes[0], &mut { node }, limits));
            let share = shares.fold(1.0, f64::min);
            for (node, out) in nodes[..=k].iter_mut().zip(&mut outputs) {
                (0..=n).for_each(|m| node[m] = modes[0][m] + share * (node[m] - modes[0][m]));
                if limits {
                    // A faint node is realizable relative to its cell, but must be so by itself.
                    pull_inside(n, node, true);
                }
                self.discretization.model.directions.spread(&node[..=n], out);
            }
        }
        self.load_points(Layout::Nodes, &spread)?;
        Ok(moved)
    }

    /// Puts finite `[cell][mode][moment]` coefficients into the work register. On bands, `basis`
    /// must not be one of the whole range.
    pub(super) fn modes(&mut self, name: &str, basis: Basis, values: &[f64]) -> Result<()> {
        let (model, shape) = (&self.discretization.model, self.discretization.shape);
        let (k, width, count) = (shape.modes, model.width(basis), shape.unknowns());
        check_finite_modes(name, values, k, width)?;
        let (work, stored) = (&mut *self.work, self.inputs.spare_point());
        work.data_mut().fill(0.0);
        for (cell, modes) in values.chunks_exact(k * width).enumerate() {
            for (mode, point) in modes.chunks_exact(width).enumerate() {
                if basis == Basis::Density {
                    model.store_point(point, stored);
                } else {
                    stored[..count].copy_from_slice(point);
                    stored.chunks_exact_mut(shape.moments()).for_each(|band| basis.decode(band));
                    model.store(stored);
                }
                work.set_mode(cell, mode, stored);
            }
        }
        Ok(())
    }
}

impl Solver {
    pub(super) fn loader(&mut self) -> Loader<'_> {
        let Self { discretization, inputs, state, .. } = self;
        Loader { discretization, inputs, work: state.work() }
    }

    /// Makes what `load` has loaded the solution.
    pub fn place(&mut self, load: impl FnOnce(&mut Loader) -> Result<u64>) -> Result<()> {
        let moved = load(&mut self.loader())?;
        let before = self.content();
        self.adopt_work()?;
        self.tallies.place(self.content() - before);
        self.tallies.count(Count::AdjustedInputs, moved);
        Ok(())
    }

    /// Limits the work register and makes it the solution. A mean that is outside is moved in, at
    /// equal density unless that is negative.
    pub(super) fn adopt_work(&mut self) -> Result<Report> {
        let report = self.limit_work()?;
        self.accept_limited_work();
        Ok(report)
    }

    /// The half of that which can fail.
    pub(super) fn limit_work(&mut self) -> Result<Report> {
        let (problem, state) = (self.inputs.problem(), &mut self.state);
        self.operator.forget_theta();
        let mut report = self.operator.repair(problem, state.work(), self.stepper.stretch());
        report.add(&self.operator.find_overflow(state.work()));
        ensure!(
            report.largest_repair.is_finite(),
            Value,
            "the solution overflows in {} {COUNTING}",
            Index::Cell.at(report.worst_cell)
        );
        Ok(report)
    }

    pub(super) fn accept_limited_work(&mut self) {
        let state = &mut self.state;
        state.flows[WORK] = Default::default();
        state.swap(CURRENT, WORK);
        state.theta.data.fill(0.0);
        self.operator.take_theta(&mut state.theta);
        state.history.interrupt();
    }
}

fn check_finite_modes(name: &str, values: &[f64], k: usize, width: usize) -> Result<()> {
    if values.iter().fold(true, |all, value| all & value.is_finite()) {
        return Ok(());
    }
    let point = values.iter().take_while(|value| value.is_finite()).count() / width;
    let (cell, mode) = (Index::Cell.at(point / k), point % k);
    let place = format_args!("{name} in {cell}, mode {mode} {COUNTING_BUT_MODES}");
    Err(refusal(place, &values[point * width..][..width]))
}
