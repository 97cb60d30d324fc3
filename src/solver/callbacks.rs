//! Data that the host supplies at each stage time.

use std::sync::Arc;

use super::Solver;
use super::medium::check_coefficient;
use crate::error::{Error, Kind, Result, ensure, try_copy, try_filled};
use crate::grid::{Layout, Mesh, Profile, Shape};
use crate::moments::Basis;
use crate::moments::admission::admit_all;
use crate::problem::{Boundary, Ghost, Side};

/// Fills the values at a time and at positions; returns 0 to go on.
pub type DataFn = Arc<dyn Fn(f64, &[f64], &mut [f64]) -> i32 + Send + Sync>;
/// Sees the time and the steps so far; returns 0 to go on.
pub type MonitorFn = Arc<dyn Fn(f64, u64) -> i32 + Send + Sync>;

/// A quiet NaN that no arithmetic produces, to tell what a callback has left out.
const UNFILLED: f64 = f64::from_bits(f64::NAN.to_bits() | 0xBAD);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Input {
    Absorption,
    Scattering,
    Source,
    Inflow(Side),
}

impl Input {
    pub const COEFFICIENTS: [Input; 2] = [Input::Absorption, Input::Scattering];
    pub const INFLOWS: [Input; 2] = [Input::Inflow(Side::Left), Input::Inflow(Side::Right)];
    pub const ALL: [Input; 5] =
        [Input::Absorption, Input::Scattering, Input::Source, Self::INFLOWS[0], Self::INFLOWS[1]];

    fn slot(self) -> usize {
        match self {
            Input::Absorption => 0,
            Input::Scattering => 1,
            Input::Source => 2,
            Input::Inflow(side) => 3 + side as usize,
        }
    }

    pub fn name(self) -> &'static str {
        ["the absorption", "the scattering", "the source", "the left inflow", "the right inflow"]
            [self.slot()]
    }

    fn layout(self) -> Layout {
        if matches!(self, Input::Inflow(_)) { Layout::Uniform } else { Layout::Nodes }
    }
}

#[derive(Clone)]
struct Supplier {
    basis: Basis,
    /// `None` after a checkpoint, until the host sets it again.
    function: Option<DataFn>,
}

#[derive(Default)]
pub struct Callbacks {
    suppliers: [Option<Supplier>; 5],
    pub monitor: Option<MonitorFn>,
    /// The positions of the nodes; empty until a callback needs them.
    nodes: Vec<f64>,
    /// Room for what a callback returns; empty if there has been none.
    values: Vec<f64>,
}

impl Callbacks {
    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            suppliers: self.suppliers.clone(),
            monitor: self.monitor.clone(),
            nodes: try_copy(&self.nodes)?,
            values: try_copy(&self.values)?,
        })
    }

    /// The basis of the input's callback, if it has one.
    pub fn basis(&self, input: Input) -> Option<Basis> {
        self.suppliers[input.slot()].as_ref().map(|supplier| supplier.basis)
    }

    pub fn supplies_any(&self, inputs: &[Input]) -> bool {
        inputs.iter().any(|&input| self.basis(input).is_some())
    }

    pub fn forget(&mut self, input: Input) {
        self.suppliers[input.slot()] = None;
    }

    pub fn forget_data(&mut self) {
        *self = Self { monitor: self.monitor.take(), ..Self::default() };
    }

    pub fn locate(&mut self, shape: Shape, mesh: &Mesh) {
        if !self.nodes.is_empty() {
            mesh.write_nodes(shape.rule(), &mut self.nodes);
        }
    }
}

impl Solver {
    pub fn set_monitor(&mut self, monitor: Option<MonitorFn>) {
        self.callbacks.monitor = monitor;
    }

    pub fn set_callback(&mut self, input: Input, basis: Basis, function: DataFn) -> Result<()> {
        // Restoring what a checkpoint could not hold is no change of the problem.
        let restores = |lost: &Supplier| lost.function.is_none() && lost.basis == basis;
        if !self.callbacks.suppliers[input.slot()].as_ref().is_some_and(restores) {
            self.expect_callback(input, basis)?;
            self.problem_changed();
        }
        let function = Some(function);
        self.callbacks.suppliers[input.slot()] = Some(Supplier { basis, function });
        Ok(())
    }

    /// Makes room for what the callback will return, and marks it as not yet set.
    pub(super) fn expect_callback(&mut self, input: Input, basis: Basis) -> Result<()> {
        let (shape, width) = (self.shape, basis.width(self.shape.order));
        let points = shape.points(input.layout());
        if self.callbacks.values.len() < points * width {
            self.callbacks.values = try_filled(points * width, 0.0)?;
        }
        if let Input::Inflow(side) = input {
            let is_ghost = matches!(self.problem.boundary(side), Boundary::Ghost(_));
            if !is_ghost {
                self.set_boundary(side, Boundary::VACUUM);
            }
        } else {
            if self.callbacks.nodes.is_empty() {
                self.callbacks.nodes = try_filled(points, 0.0)?;
                self.callbacks.locate(shape, &self.problem.mesh);
            }
            let (profile, medium) = (
                Profile::zeroed(self.path, shape, Layout::Nodes, width)?,
                &mut self.problem.medium,
            );
            match input {
                Input::Absorption => medium.absorption = profile,
                Input::Scattering => medium.scattering = profile,
                _ => medium.source = Some(profile),
            }
        }
        self.callbacks.suppliers[input.slot()] = Some(Supplier { basis, function: None });
        Ok(())
    }

    /// Brings those of the `inputs` that have callbacks to time `t`. Returns how many points were
    /// moved.
    #[inline(always)]
    pub(super) fn fetch(&mut self, inputs: &[Input], t: f64) -> Result<u64> {
        if self.callbacks.values.is_empty() { Ok(0) } else { self.fetch_each(inputs, t) }
    }

    fn fetch_each(&mut self, inputs: &[Input], t: f64) -> Result<u64> {
        let mut moved = 0;
        for &input in inputs {
            if self.callbacks.basis(input).is_some() {
                moved += self.fetch_one(input, t).map_err(|error| {
                    error.within(format_args!("from the callback at t = {t:?}"))
                })?;
            }
        }
        Ok(moved)
    }

    fn fetch_one(&mut self, input: Input, t: f64) -> Result<u64> {
        let (shape, name, layout) = (self.shape, input.name(), input.layout());
        let Some(Supplier { basis, function: Some(function) }) =
            &self.callbacks.suppliers[input.slot()]
        else {
            let message = format!(
                "{name} came from a callback, which a checkpoint does not hold; set it again"
            );
            return Err(Error::new(Kind::Callback, message));
        };
        let ends = self.problem.mesh.ends();
        let z = match input {
            Input::Inflow(side) => &ends[side as usize..][..1],
            _ => &self.callbacks.nodes,
        };
        let values = &mut self.callbacks.values[..z.len() * basis.width(shape.order)];
        values.fill(UNFILLED);
        let status = function(t, z, values);
        ensure!(status == 0, Callback, "the callback for {name} returned {status}");

        if let Some(index) = values.iter().position(|value| value.to_bits() == UNFILLED.to_bits()) {
            let place = shape.place(name, layout, index / basis.width(shape.order));
            let message =
                format!("{place} was left as NaN; all {} values must be filled", values.len());
            return Err(Error::new(Kind::Value, message));
        }

        let mut moved = 0;
        if Input::COEFFICIENTS.contains(&input) {
            check_coefficient(shape, name, layout, values)?;
            self.derived.fastest_rate = None;
        } else {
            let place = |point| shape.place(name, layout, point);
            moved = admit_all(self.path, (shape.order, *basis), values, &|_| 0.0, &place)?;
        }
        let medium = &mut self.problem.medium;
        match input {
            Input::Absorption => medium.absorption.fill(values),
            Input::Scattering => medium.scattering.fill(values),
            Input::Source => {
                medium.source.as_mut().expect("made with the callback").fill(values);
                self.derived.emission_rate = None;
            }
            Input::Inflow(side) => {
                self.problem.boundaries[side as usize] =
                    Boundary::Ghost(Ghost::new(shape.order, values))
            }
        }
        Ok(moved)
    }
}
