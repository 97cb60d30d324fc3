//! The time derivative written plainly, one cell at a time. The tests hold the kernels to it.
//!
//! With P_i the Legendre polynomials on a cell of width dz, mode i of the stored values u obeys
//!
//! du_i/dt = v (2i + 1) / dz (int F(u) P_i' dx - F_right + (-1)^i F_left) + C(u)_i + Q_i.

use nalgebra::{DMatrix, DVector};

use crate::grid::{Discretization, Distribution, Profile};
use crate::moments::polynomials::legendre;
use crate::problem::{Boundary, Problem, Side};

type Point = DVector<f64>;

pub struct Residual<'a> {
    pub discretization: &'a Discretization,
    pub problem: &'a Problem,
    pub state: &'a Distribution,
}

impl Residual<'_> {
    pub fn of(&self, cell: usize, mode: usize) -> Point {
        let streaming = self.volume(cell, mode) + self.faces(cell, mode);
        let rate = self.problem.speed * (2 * mode + 1) as f64 / self.problem.mesh.width(cell);
        rate * streaming
            + self.project(mode, |node| self.collisions(cell, node) + self.source(cell, node))
    }

    /// The integral of F P_i' over [-1,1], where P_i' = sum of (2j + 1) P_j for j = i - 1, i - 3,
    /// ...
    fn volume(&self, cell: usize, mode: usize) -> Point {
        let flux_mode = |j| 2.0 * self.project(j, |node| self.flux(self.at(cell, node)));
        (0..mode).rev().step_by(2).map(flux_mode).fold(self.zero(), |sum, term| sum + term)
    }

    fn faces(&self, cell: usize, mode: usize) -> Point {
        legendre(mode, -1.0).0 * self.face_flux(cell) - self.face_flux(cell + 1)
    }

    fn face_flux(&self, face: usize) -> Point {
        let cells = self.discretization.shape.cells;
        match face {
            0 => self.boundary_flux(Side::Left),
            _ if face == cells => self.boundary_flux(Side::Right),
            _ => self.leaving(face - 1, Side::Right) + self.leaving(face, Side::Left),
        }
    }

    /// A cell's part of the flux through its face at `side`: upwind, or on the whole range with
    /// Kershaw's closure that of Lax and Friedrichs.
    fn leaving(&self, cell: usize, side: Side) -> Point {
        let (model, k) = (&self.discretization.model, self.discretization.shape.modes);
        let trace = self.at(cell, side as usize * k);
        let flux = self.flux(trace.clone());
        if model.is_whole_range_kershaw() {
            return 0.5 * (flux - side.inward() * trace);
        }
        let leaves = |j| (j >= model.first_rightward()) == (side == Side::Right);
        flux.map_with_location(|j, _, flux| if leaves(j) { flux } else { 0.0 })
    }

    /// The whole range's half-range sides, which need the closure's own ordinates, are left out.
    fn boundary_flux(&self, side: Side) -> Point {
        let (model, cells) = (&self.discretization.model, self.discretization.shape.cells);
        let leaving = self.leaving(side.end_cell(cells), side);
        let mut entering = self.zero();
        match self.problem.boundary(side) {
            Boundary::Open(open) => {
                let returned = -open.albedo * model.density(leaving.as_slice());
                let diffuse = Point::from_column_slice(open.diffuse_flux());
                entering = Point::from_column_slice(open.flux())
                    + returned / model.density(diffuse.as_slice()) * diffuse;
            }
            Boundary::Reflective => model.mirror(leaving.as_slice(), -1.0, entering.as_mut_slice()),
            Boundary::Periodic | Boundary::Exchange => {
                entering = self.leaving(side.opposite().end_cell(cells), side.opposite())
            }
        }
        leaving + entering
    }

    /// Component l decays at the rate v (sigma_a + sigma_s (1 - f_l) + D l (l + 1)).
    fn collisions(&self, cell: usize, node: usize) -> Point {
        let (medium, model) = (&self.problem.medium, &self.discretization.model);
        let entry = |profile: Option<&Profile>, l: usize| {
            profile
                .and_then(|profile| self.given(profile, cell, node).get(l).copied())
                .unwrap_or(0.0)
        };
        let rates = Point::from_fn(model.unknowns(), |l, _| {
            let kept = if l == 0 { 1.0 } else { entry(medium.phase_function.as_ref(), l) };
            entry(Some(&medium.absorption), 0)
                + entry(Some(&medium.scattering), 0) * (1.0 - kept)
                + entry(medium.laplace_beltrami.as_ref(), 0) * (l * (l + 1)) as f64
        });
        let components = model.components();
        let amplitudes = components.analysis.transpose() * self.at(cell, node);
        -self.problem.speed * &components.synthesis * DMatrix::from_diagonal(&rates) * amplitudes
    }

    fn source(&self, cell: usize, node: usize) -> Point {
        let mut stored = self.zero();
        if let Some(source) = &self.problem.medium.source {
            let given = self.given(source, cell, node);
            self.discretization.model.store_point(&given, stored.as_mut_slice());
        }
        stored
    }

    fn flux(&self, mut point: Point) -> Point {
        self.discretization.model.replace_with_flux(point.as_mut_slice());
        point
    }

    /// One Legendre mode of what has these values at the nodes.
    fn project(&self, mode: usize, at_node: impl Fn(usize) -> Point) -> Point {
        let rule = self.discretization.shape.rule();
        let weight =
            |q: usize| (2 * mode + 1) as f64 * rule.weights[q] * legendre(mode, rule.nodes[q]).0;
        (0..self.discretization.shape.nodes())
            .fold(self.zero(), |sum, q| sum + weight(q) * at_node(q))
    }

    fn at(&self, cell: usize, node: usize) -> Point {
        let mut point = self.zero();
        let basis = &self.problem.mesh.basis(self.discretization.shape.modes, cell);
        self.state.read_node(cell, basis, node, point.as_mut_slice());
        point
    }

    fn given(&self, profile: &Profile, cell: usize, node: usize) -> Vec<f64> {
        (0..profile.width).map(|j| profile.get(cell, node, j)).collect()
    }

    fn zero(&self) -> Point {
        Point::zeros(self.discretization.shape.unknowns())
    }
}
