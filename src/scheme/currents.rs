//! The partial currents through the faces, from the traces of a state.

use super::kershaw::half_range;
use crate::grid::{Discretization, Distribution};
use crate::moments::ordinates::MAX_DIRECTIONS;
use crate::problem::{Boundary, HALF_RANGE_DIRECTIONS, Problem, Side};

/// At a side of the slab, in density times speed.
#[derive(Clone, Copy)]
pub struct Currents {
    pub incoming: f64,
    pub outgoing: f64,
}

pub struct Traces<'a> {
    pub discretization: &'a Discretization,
    pub problem: &'a Problem,
    pub state: &'a Distribution,
}

impl Traces<'_> {
    /// The point just inside the face at `side` of `cell`.
    fn of(&self, cell: usize, side: Side) -> Vec<f64> {
        let shape = self.discretization.shape;
        let mut point = vec![0.0; shape.unknowns()];
        let basis = &self.problem.mesh.basis(shape.modes, cell);
        self.state.read_node(cell, basis, side as usize * shape.modes, &mut point);
        point
    }

    /// What crosses a face in each way. `beyond` lies at its `side`, and `inside` opposite.
    fn between(&self, side: Side, beyond: &[f64], inside: &[f64], directions: usize) -> [f64; 2] {
        let model = &self.discretization.model;
        if model.is_whole_range_kershaw() {
            return half_range::split_net_flux(
                self.discretization,
                side,
                beyond,
                inside,
                directions,
            );
        }
        let (inward, outward) = (side as usize, side.opposite() as usize);
        [model.partial_currents(beyond)[inward], model.partial_currents(inside)[outward]]
    }

    /// Where the slab goes on in another solver, only what leaves is known, and `incoming` is 0.
    pub fn at_side(&self, side: Side) -> Currents {
        let (model, cells) = (&self.discretization.model, self.discretization.shape.cells);
        let inside = self.of(side.end_cell(cells), side);
        let leaving = || match model.is_whole_range_kershaw() {
            true => half_range::outgoing_current(self.discretization, side, &inside),
            false => model.partial_currents(&inside)[side.opposite() as usize],
        };
        let [incoming, outgoing] = match self.problem.acting_boundary(side) {
            Boundary::Open(open) if open.is_ghost() && model.is_whole_range_kershaw() => {
                self.between(side, open.moments(), &inside, MAX_DIRECTIONS)
            }
            Boundary::Open(open) => {
                let outgoing = leaving();
                [side.inward() * model.density(open.flux()) + open.albedo * outgoing, outgoing]
            }
            Boundary::Reflective => {
                let mut beyond = inside.clone();
                model.mirror(&inside, 1.0, &mut beyond);
                self.between(side, &beyond, &inside, MAX_DIRECTIONS)
            }
            Boundary::Periodic => {
                let beyond = self.of(side.opposite().end_cell(cells), side.opposite());
                self.between(side, &beyond, &inside, MAX_DIRECTIONS)
            }
            Boundary::Exchange => [0.0, leaving()],
        }
        .map(|current| self.problem.speed * model.without_noise(current));
        Currents { incoming, outgoing }
    }

    /// Writes `[face][rightward, leftward]`.
    pub fn write_face_currents(&self, out: &mut [f64]) {
        let (model, cells) = (&self.discretization.model, self.discretization.shape.cells);
        let (faces, [left, right]) = (out.as_chunks_mut().0, Side::BOTH.map(|s| self.at_side(s)));
        (faces[0], faces[cells]) =
            ([left.incoming, left.outgoing], [right.outgoing, right.incoming]);
        for face in 1..cells {
            let (before, after) = (self.of(face - 1, Side::Right), self.of(face, Side::Left));
            faces[face] = self
                .between(Side::Left, &before, &after, HALF_RANGE_DIRECTIONS)
                .map(|current| self.problem.speed * model.without_noise(current));
        }
    }
}
