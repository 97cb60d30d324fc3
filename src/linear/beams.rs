//! The part of each beam that has not yet collided.
//!
//! It decays at the last of the rates, which leaves it the forward peak of the phase function
//! that the components cannot hold.

use crate::error::{Result, try_filled, try_vec};
use crate::linear::adding::isotropic_currents;
use crate::linear::dense::{add_multiple, dot};
use crate::linear::slab::{Edge, Sides, Slab};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Beam {
    /// Positive if it enters on the left, and negative on the right.
    pub mu: f64,
    pub current: f64,
}

pub struct Uncollided {
    pub mu: f64,
    /// At each face.
    pub currents: Vec<f64>,
    /// The densities at the nodes that have the moments of a unit density in this beam.
    shape: Vec<f64>,
    /// The same as components.
    pub components: Vec<f64>,
}

/// The mean of exp(-depth s) for s from 0 to 1.
#[inline]
pub fn mean_attenuation(depth: f64) -> f64 {
    if depth < 1e-17 { 1.0 } else { -(-depth).exp_m1() / depth }
}

impl Uncollided {
    /// Follows the `beams` across the slab, and back from a mirror. What an open side returns of
    /// them is added to `inflow`.
    pub fn follow_all(slab: &Slab, beams: &[Beam], inflow: &mut [f64]) -> Result<Vec<Self>> {
        let mut all = try_vec(2 * beams.len())?;
        let Sides::Apart(edges) = slab.sides else {
            return Ok(all);
        };
        for &beam in beams.iter().filter(|beam| beam.mu != 0.0 && beam.current != 0.0) {
            let mut beam = beam;
            for _ in 0..2 {
                let (followed, side) = (Self::follow(slab, beam)?, usize::from(beam.mu > 0.0));
                beam = Beam { mu: -beam.mu, current: followed.currents[side * slab.cells()] };
                all.push(followed);
                if let Edge::Open { albedo } = edges[side] {
                    let (n, directions) = (inflow.len() / 2, &slab.directions);
                    let first = (1 - side) * n;
                    let shares = isotropic_currents(directions, first);
                    add_multiple(&mut inflow[first..][..n], albedo * beam.current, &shares);
                    break;
                }
            }
        }
        Ok(all)
    }

    fn follow(slab: &Slab, Beam { mu, mut current }: Beam) -> Result<Self> {
        let (cells, directions) = (slab.cells(), &slab.directions);
        let mut currents = try_filled(cells + 1, current)?;
        for step in 0..cells {
            let (cell, exit) =
                if mu > 0.0 { (step, step + 1) } else { (cells - 1 - step, cells - 1 - step) };
            current *= (-depth_along(slab, cell, mu)).exp();
            currents[exit] = current;
        }
        // Mirrored rather than placed, so that the most grazing beam stays on its side.
        let mut shape = vec![0.0; directions.unknowns()];
        directions.add_beam(mu.abs(), 1.0, &mut shape);
        directions.moments_to_nodes(&mut shape);
        if mu < 0.0 {
            shape.reverse();
        }
        let analysis = directions.components_of_nodes().analysis.as_slice();
        let components = analysis.chunks_exact(shape.len()).map(|q| dot(q, &shape));
        Ok(Self { mu, currents, components: components.collect(), shape })
    }

    /// Its density where it enters a cell.
    #[inline]
    pub fn entering(&self, cell: usize) -> f64 {
        self.currents[cell + usize::from(self.mu < 0.0)] / self.mu.abs()
    }

    /// Adds it to each cell's `means` and to `[face][rightward, leftward]`.
    pub fn add_to(&self, slab: &Slab, means: &mut [f64], currents: &mut [f64]) {
        for (cell, point) in means.chunks_exact_mut(self.shape.len()).enumerate() {
            let mean = self.entering(cell) * mean_attenuation(depth_along(slab, cell, self.mu));
            add_multiple(point, mean, &self.shape);
        }
        let own_way = currents[usize::from(self.mu < 0.0)..].iter_mut().step_by(2);
        own_way.zip(&self.currents).for_each(|(sum, current)| *sum += current);
    }
}

#[inline]
pub fn depth_along(slab: &Slab, cell: usize, mu: f64) -> f64 {
    slab.widths[cell] * slab.rates.of_cell(cell)[slab.rates.count - 1] / mu.abs()
}
