//! Which cells are too thick for what enters them.
//!
//! Light that is out of balance with a cell settles within a layer about one free path deep. A
//! polynomial cannot follow that across many paths, and gets the reflection wrong. It shows as a
//! jump between what enters and the cell's own solution at that face.

use crate::error::Result;
use crate::moments::ordinates::ordinates;
use crate::problem::{Boundary, HALF_RANGE_DIRECTIONS, Side};
use crate::solver::Solver;

/// The share of the current by which the two may differ in a thick cell.
const LARGEST_JUMP: f64 = 0.01;
/// Currents below this share of the largest do not count.
const FAINTEST: f64 = 1e-12;

/// The integrals of psi times the cosine, and times its square, over one half of the directions.
type Stream = [f64; 2];

impl Solver {
    /// Writes 1 for each cell that is too thick, else 0.
    pub fn write_thick_cells(&self, flags: &mut [i32]) -> Result<()> {
        let (shape, rates) = (self.shape(), super::posed::rates(&self.inputs)?);
        let mut streams = crate::error::try_vec(shape.cells)?;
        streams
            .extend((0..shape.cells).map(|cell| Side::BOTH.map(|side| self.streams(cell, side))));
        let entering = |cell: usize, side: Side| {
            let (own, other) = (side as usize, side.opposite() as usize);
            if cell != side.end_cell(shape.cells) {
                return streams[cell + 2 * own - 1][other][1];
            }
            match self.problem().acting_boundary(side) {
                Boundary::Open(open) => {
                    let ([current, second], returned) =
                        (self.light(side), open.albedo * streams[cell][own][1][0]);
                    [current + returned, second + returned * 2.0 / 3.0]
                }
                Boundary::Reflective => streams[cell][own][1],
                Boundary::Periodic => streams[shape.cells - 1 - cell][other][1],
                Boundary::Exchange => streams[cell][own][0],
            }
        };
        let currents = streams.as_flattened().as_flattened().iter().map(|stream| stream[0]);
        let floor = FAINTEST * currents.fold(0.0, f64::max);
        for (cell, flag) in flags.iter_mut().enumerate() {
            // The last rate of a forward-peaked medium says little of how fast light turns.
            let turning = rates
                .of_cell(cell)
                .chunks_exact(rates.count)
                .map(|rates| rates[1].max(rates[2.min(rates.len() - 1)]));
            let depth = self.mesh().width(cell) * turning.fold(0.0, f64::max);
            let is_thick = |side: Side| {
                let (given, own) = (entering(cell, side), streams[cell][side as usize][0]);
                let jump = (given[0] - own[0]).abs().max(1.5 * (given[1] - own[1]).abs());
                let cosine =
                    if given[0] > 0.0 { (given[1] / given[0]).clamp(0.0, 1.0) } else { 2.0 / 3.0 };
                let size = given[0].abs().max(own[0].abs()).max(floor);
                depth > 0.5 * cosine * shape.modes as f64 && jump > LARGEST_JUMP * size
            };
            *flag = Side::BOTH.into_iter().any(is_thick).into();
        }
        Ok(())
    }

    /// What a cell's solution at `side` has going inward and outward.
    fn streams(&self, cell: usize, side: Side) -> [Stream; 2] {
        let (model, shape) = (&self.discretization.model, self.shape());
        let mut point = vec![0.0; shape.unknowns()];
        let basis = &self.mesh().basis(shape.modes, cell);
        self.state.solution().read_node(cell, basis, side as usize * shape.modes, &mut point);
        model.unstore(&mut point);
        [1.0, -1.0].map(|way| self.stream_of(&point, way * side.inward()))
    }

    /// From the bands' moments, for the directions of this `sign`.
    fn stream_of(&self, moments: &[f64], sign: f64) -> Stream {
        let model = &self.discretization.model;
        let sum = |mu: &[f64], densities: &[f64]| {
            let beams =
                mu.iter().zip(densities).map(|(mu, density)| ((sign * mu).max(0.0), density));
            beams.fold([0.0; 2], |[a, b], (mu, density)| [a + mu * density, b + mu * mu * density])
        };
        if model.is_whole_range_kershaw() {
            let beams = ordinates(model.order(), moments, HALF_RANGE_DIRECTIONS);
            return sum(&beams.mu[..HALF_RANGE_DIRECTIONS], &beams.weights);
        }
        let mut densities = moments.to_vec();
        model.directions.moments_to_nodes(&mut densities);
        sum(&model.directions.nodes, &densities)
    }

    /// What shines on an open side.
    fn light(&self, side: Side) -> Stream {
        let open = self.problem().boundary(side).open().expect("the side is open");
        if open.is_ghost() {
            return self.stream_of(open.moments(), side.inward());
        }
        let directions = &self.discretization.model.directions;
        let bands = open.moments().chunks_exact(directions.order + 1).zip(&directions.bands);
        bands.fold([0.0; 2], |[a, b], (moments, band)| [a + moments[0], b + band.flux(moments, 0)])
    }
}
