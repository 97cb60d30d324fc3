//! How psi is discretized: the angular model, the polynomials in a cell, and the vector path.

use super::{Layout, MAX_CELLS, MAX_MODES, Rule};
use crate::error::{COUNTING, Index, Result, ensure};
use crate::moments::{Basis, Closure, Model};
use crate::simd::Path;

#[derive(Clone)]
pub struct Discretization {
    pub model: Model,
    pub shape: Shape,
    pub path: Path,
}

impl Discretization {
    /// From the host's k and number of cells, on the best path.
    pub fn checked(model: Model, modes: i64, cells: i64) -> Result<Self> {
        ensure!(
            (1..=MAX_MODES as i64).contains(&modes),
            Range,
            "the order in space k is {modes}; it must be in 1..{MAX_MODES}"
        );
        ensure!(cells >= 1, Range, "cells is {cells}; it must be in 1..{MAX_CELLS}");
        ensure!(cells <= MAX_CELLS as i64, Limit, "cells is {cells}; the limit is {MAX_CELLS}");
        Ok(Self::new(model, modes as usize, cells as usize, Path::best()))
    }

    pub fn new(model: Model, modes: usize, cells: usize, path: Path) -> Self {
        let (order, bands, closure) = (model.order(), model.directions.bands.len(), model.closure);
        let shape = Shape { order, bands, closure, modes, cells };
        Self { model, shape, path }
    }

    pub fn with_closure(&self, closure: Closure) -> Self {
        let model = Model { closure, ..self.model.clone() };
        Self::new(model, self.shape.modes, self.shape.cells, self.path)
    }

    pub fn with_path(&self, path: Path) -> Self {
        Self { path, ..self.clone() }
    }

    /// The basis of the method of lines' state vectors.
    pub fn state_basis(&self) -> Basis {
        if self.model.directions.is_banded() { Basis::Bands } else { Basis::Chebyshev }
    }
}

/// The sizes that follow from a discretization.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    /// The moment order N.
    pub order: usize,
    /// 1 for the whole range.
    pub bands: usize,
    pub closure: Closure,
    /// The order in space k: the number of Legendre modes in a cell.
    pub modes: usize,
    pub cells: usize,
}

impl Shape {
    /// The moments of one band.
    pub fn moments(self) -> usize {
        self.order + 1
    }

    /// The values that a point stores, U.
    pub fn unknowns(self) -> usize {
        self.bands * self.moments()
    }

    pub fn nodes(self) -> usize {
        self.modes + 1
    }

    /// The panels of a `Distribution`.
    pub fn panels(self) -> usize {
        if self.closure == Closure::Kershaw { self.bands } else { 1 }
    }

    /// A point's values in one panel.
    pub fn width(self) -> usize {
        if self.closure == Closure::Kershaw { self.moments() } else { self.unknowns() }
    }

    /// How many of a point's values add up to its density, and how far apart they lie.
    pub fn density_terms(self) -> (usize, usize) {
        match self.closure {
            Closure::Kershaw => (self.bands, self.moments()),
            Closure::Linear => (self.unknowns(), 1),
        }
    }

    /// A cell's coefficients in one panel.
    pub fn coefficients(self) -> usize {
        self.width() * self.modes
    }

    /// A cell's entries in one panel: its coefficients, then the density absorbed so far in the
    /// step. The stages treat that as one more unknown, so it has the solution's accuracy.
    pub fn depth(self) -> usize {
        self.coefficients() + 1
    }

    pub fn cell_entries(self) -> usize {
        self.panels() * self.depth()
    }

    /// The closing moments of a cell: one for each node of each Kershaw band.
    pub fn closures(self) -> usize {
        if self.closure == Closure::Kershaw { self.bands * self.nodes() } else { 0 }
    }

    /// The entries of a cell in a field of theta: none if nothing is limited.
    pub fn theta_depth(self) -> usize {
        usize::from(self.modes > 1 && self.closure == Closure::Kershaw)
    }

    pub fn points(self, layout: Layout) -> usize {
        match layout {
            Layout::Uniform => 1,
            Layout::Cells => self.cells,
            Layout::Nodes => self.cells * self.nodes(),
        }
    }

    pub fn rule(self) -> &'static Rule {
        Rule::of(self.modes)
    }

    /// Names a point of the array `name` for a message.
    pub fn place(self, name: &str, layout: Layout, point: usize) -> String {
        let (cell, node) = (point / self.nodes(), point % self.nodes());
        match layout {
            Layout::Uniform => name.to_owned(),
            Layout::Cells => format!("{name} in {} {COUNTING}", Index::Cell.at(point)),
            Layout::Nodes => {
                format!("{name} in {}, {} {COUNTING}", Index::Cell.at(cell), Index::Node.at(node))
            }
        }
    }
}
