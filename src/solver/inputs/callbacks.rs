//! Data that the host supplies at each stage time.

use std::sync::Arc;

use super::Inputs;
use super::boundaries::beams_of;
use super::medium::check_coefficient;
use crate::error::{Error, Kind, Result, ensure, try_copy, try_filled};
use crate::grid::{Discretization, Layout, Mesh, Profile, Shape};
use crate::moments::Basis;
use crate::moments::checks::check_non_negative;
use crate::moments::spreading::Demand;
use crate::problem::{Boundary, Light, Side};

/// Fills the values at a time and at positions; returns 0 to go on.
pub type DataFn = Arc<dyn Fn(f64, &[f64], &mut [f64]) -> i32 + Send + Sync>;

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

/// What a callback fills in for a point.
#[derive(Clone)]
pub enum Supply {
    /// A coefficient counts as a density.
    Moments(Basis),
    /// psi along the incoming ordinates of a half-range side.
    Ordinates { cosines: Arc<[f64]>, weights: Arc<[f64]> },
}

#[derive(Clone)]
struct Supplier {
    supply: Supply,
    /// `None` after a checkpoint, until the host sets it again.
    function: Option<DataFn>,
}

#[derive(Default)]
pub struct Callbacks {
    suppliers: [Option<Supplier>; 5],
    /// The positions of the nodes; empty until a callback needs them.
    nodes: Vec<f64>,
    /// Room for what a callback returns; empty if there has been none.
    values: Vec<f64>,
}

impl Callbacks {
    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            suppliers: self.suppliers.clone(),
            nodes: try_copy(&self.nodes)?,
            values: try_copy(&self.values)?,
        })
    }

    pub fn forget(&mut self, input: Input) {
        self.suppliers[input.slot()] = None;
    }

    pub fn locate(&mut self, shape: Shape, mesh: &Mesh) {
        if !self.nodes.is_empty() {
            mesh.write_nodes(shape.rule(), &mut self.nodes);
        }
    }
}

impl Inputs {
    /// What the input's callback supplies, if it has one.
    pub fn supply(&self, input: Input) -> Option<&Supply> {
        self.callbacks.suppliers[input.slot()].as_ref().map(|supplier| &supplier.supply)
    }

    pub fn supplies_any(&self, inputs: &[Input]) -> bool {
        inputs.iter().any(|&input| self.supply(input).is_some())
    }

    /// A quick test. It stays true after the last callback has been replaced by an array.
    #[inline]
    pub fn has_callbacks(&self) -> bool {
        !self.callbacks.values.is_empty()
    }

    /// Whether the solver was loaded from a checkpoint that had a callback of this kind.
    pub fn awaits(&self, input: Input, supply: &Supply) -> bool {
        let Some(Supplier { supply: lost, function: None }) =
            &self.callbacks.suppliers[input.slot()]
        else {
            return false;
        };
        match (lost, supply) {
            (Supply::Moments(lost), Supply::Moments(basis)) => lost == basis,
            (Supply::Ordinates { cosines: lost, .. }, Supply::Ordinates { cosines, weights }) => {
                lost == cosines && check_non_negative("", weights).is_ok()
            }
            _ => false,
        }
    }

    /// For an input that `awaits` this callback.
    pub fn attach(&mut self, input: Input, supply: Supply, function: DataFn) {
        self.callbacks.suppliers[input.slot()] =
            Some(Supplier { supply, function: Some(function) });
    }

    /// Makes room for what the callback will return, and awaits it.
    pub fn expect_callback(&mut self, input: Input, supply: Supply) -> Result<u64> {
        let Discretization { shape, path, .. } = self.discretization;
        let (width, light) = match &supply {
            Supply::Moments(basis) => {
                (self.discretization.model.directions.admitted_width(*basis), Light::Ghost)
            }
            Supply::Ordinates { cosines, weights } => {
                ensure!(!cosines.is_empty(), Length, "len is 0; there must be an ordinate");
                (cosines.len(), beams_of(cosines, weights, |_| 0.0)?)
            }
        };
        let points = shape.points(input.layout());
        if self.callbacks.values.len() < points * width {
            self.callbacks.values = try_filled(points * width, 0.0)?;
        }
        if let Input::Inflow(side) = input {
            // Until the callback is first asked, the currents are those of the last ghost cell.
            let is_ghost = self.problem.boundary(side).open().is_some_and(|open| open.is_ghost());
            if !(is_ghost && light == Light::Ghost) {
                self.replace_boundary(side, Boundary::Open(self.relit(side, light)));
            }
        } else {
            if self.callbacks.nodes.is_empty() {
                self.callbacks.nodes = try_filled(points, 0.0)?;
                self.callbacks.locate(shape, &self.problem.mesh);
            }
            let profile = Profile::zeroed(path, shape, Layout::Nodes, width)?;
            let medium = self.medium_mut();
            match input {
                Input::Absorption => medium.absorption = profile,
                Input::Scattering => medium.scattering = profile,
                _ => medium.source = Some(profile),
            }
        }
        self.callbacks.suppliers[input.slot()] = Some(Supplier { supply, function: None });
        Ok(0)
    }

    /// Brings those of the `inputs` that have callbacks to time `t`. Returns how many points were
    /// moved.
    #[inline(always)]
    pub fn fetch(&mut self, inputs: &[Input], t: f64) -> Result<u64> {
        if self.has_callbacks() { self.fetch_each(inputs, t) } else { Ok(0) }
    }

    fn fetch_each(&mut self, inputs: &[Input], t: f64) -> Result<u64> {
        let mut moved = 0;
        for &input in inputs {
            if self.supply(input).is_some() {
                moved += self.fetch_one(input, t).map_err(|error| {
                    error.within(format_args!("from the callback at t = {t:?}"))
                })?;
            }
        }
        Ok(moved)
    }

    fn fetch_one(&mut self, input: Input, t: f64) -> Result<u64> {
        let (Discretization { model, shape, path }, name) = (&self.discretization, input.name());
        let Some(Supplier { supply, function: Some(function) }) =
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
        let (given, admitted) = match supply {
            Supply::Moments(basis) => {
                (model.width(*basis), model.directions.admitted_width(*basis))
            }
            Supply::Ordinates { cosines, .. } => (cosines.len(), cosines.len()),
        };
        let values = &mut self.callbacks.values[..z.len() * admitted];
        let place = |point| shape.place(name, input.layout(), point);
        ask(function, name, t, z, &mut values[..z.len() * given], &place)?;

        let mut moved = 0;
        match supply {
            Supply::Ordinates { .. } => check_non_negative(name, values)?,
            _ if Input::COEFFICIENTS.contains(&input) => {
                check_coefficient(*shape, name, input.layout(), values)?;
                self.fastest_rate = None;
            }
            Supply::Moments(basis) => {
                moved = model.directions.admit(*path, *basis, Demand::REALIZABLE, values, &place)?
            }
        }
        let medium = &mut self.problem.medium;
        match input {
            Input::Absorption => medium.absorption.fill(values),
            Input::Scattering => medium.scattering.fill(values),
            Input::Source => {
                medium.source.as_mut().expect("made with the callback").fill(values);
                self.emission_rate = None;
            }
            Input::Inflow(side) => match (&mut self.problem.boundaries[side as usize], supply) {
                (Boundary::Open(open), Supply::Ordinates { weights, .. }) => {
                    open.set_beams(model, weights.iter().zip(&*values).map(|(w, psi)| w * psi));
                    open.check_current(model)?;
                }
                (Boundary::Open(ghost), _) => ghost.set_moments(model, values),
                _ => unreachable!("a side with a callback is open"),
            },
        }
        Ok(moved)
    }
}

/// Calls the host, and checks that it has filled all of `values`.
fn ask(
    function: &DataFn,
    name: &str,
    t: f64,
    z: &[f64],
    values: &mut [f64],
    place: &dyn Fn(usize) -> String,
) -> Result<()> {
    values.fill(UNFILLED);
    let status = function(t, z, values);
    ensure!(status == 0, Callback, "the callback for {name} returned {status}");
    let unfilled = values.iter().position(|value| value.to_bits() == UNFILLED.to_bits());
    let Some(index) = unfilled else {
        return Ok(());
    };
    let place = place(index / (values.len() / z.len()));
    let message = format!("{place} was left as NaN; all {} values must be filled", values.len());
    Err(Error::new(Kind::Value, message))
}
