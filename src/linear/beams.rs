//! The part of each beam that has not yet collided.
//!
//! It decays at the last of the rates, which leaves it the forward peak of the phase function
//! that the components cannot hold.

use crate::error::{Result, try_filled, try_vec};
use crate::grid::{MAX_MODES, Rule};
use crate::linear::adding::isotropic_currents;
use crate::linear::dense::{add_multiple, dot};
use crate::linear::element::Element;
use crate::linear::slab::{Edge, Sides, Slab};
use crate::linear::solution::reaction;
use crate::moments::directions::Directions;
use crate::moments::polynomials::legendre;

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
    /// `[cell][mode]`.
    pub densities: Vec<f64>,
    /// The densities at the nodes that have the moments of a unit density in this beam.
    pub shape: Vec<f64>,
    /// The same as components.
    pub components: Vec<f64>,
}

/// The mean of exp(-depth s) for s from 0 to 1.
#[inline]
pub fn mean_attenuation(depth: f64) -> f64 {
    if depth < 1e-17 { 1.0 } else { -(-depth).exp_m1() / depth }
}

impl Uncollided {
    /// Adds to a group's `flux`, which is `[order][cell][mode]`.
    pub fn add_to_flux(&self, speed: f64, flux: &mut [f64]) {
        for (order, component) in flux.chunks_exact_mut(self.densities.len()).zip(&self.components)
        {
            crate::materials::add_multiple(order, speed * component, &self.densities);
        }
    }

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
        let shape = beam_shape(directions, mu);
        let analysis = directions.components_of_nodes().analysis.as_slice();
        let components = analysis.chunks_exact(shape.len()).map(|q| dot(q, &shape)).collect();
        let densities = try_filled(cells * slab.modes, 0.0)?;
        let mut beam = Self { mu, currents, densities, components, shape };
        for cell in 0..cells {
            let entering = beam.entering(cell);
            if entering != 0.0 {
                let modes = &mut beam.densities[cell * slab.modes..][..slab.modes];
                add_multiple(modes, entering, &attenuation(slab, cell, mu));
            }
        }
        Ok(beam)
    }

    /// Its density where it enters a cell.
    #[inline]
    pub fn entering(&self, cell: usize) -> f64 {
        self.currents[cell + usize::from(self.mu < 0.0)] / self.mu.abs()
    }

    /// Adds what it scatters to a `source` of coefficients.
    pub fn add_scattered(&self, slab: &Slab, source: &mut [f64]) {
        let (k, unknowns, count) = (slab.modes, self.shape.len(), slab.rates.count);
        let synthesis = slab.directions.components_of_nodes().synthesis.as_slice();
        let element = Element::of(k);
        let cells = source.chunks_exact_mut(slab.depth()).zip(self.densities.chunks_exact(k));
        for (cell, (source, density)) in cells.enumerate().filter(|(_, (_, u))| u[0] != 0.0) {
            for (l, shares) in synthesis.chunks_exact(unknowns).take(count - 1).enumerate() {
                let mut scattered = [0.0; MAX_MODES];
                for (q, rates) in slab.rates.of_cell(cell).chunks_exact(count).enumerate() {
                    let gain = (rates[count - 1] - rates[l]) * self.components[l];
                    if slab.rates.points == 1 {
                        add_multiple(&mut scattered[..k], gain, density);
                        continue;
                    }
                    let value = gain * element.at(q, density);
                    (0..k).for_each(|i| scattered[i] += element.projection[i][q] * value);
                }
                for (modes, &share) in source.chunks_exact_mut(k).zip(shares) {
                    add_multiple(modes, share, &scattered);
                }
            }
        }
    }
}

/// The densities at the nodes that have the moments of a unit density along `mu`.
pub fn beam_shape(directions: &Directions, mu: f64) -> Vec<f64> {
    // Mirrored rather than placed, so that the most grazing beam stays on its side.
    let mut shape = vec![0.0; directions.unknowns()];
    directions.add_beam(mu.abs(), 1.0, &mut shape);
    directions.moments_to_nodes(&mut shape);
    if mu < 0.0 {
        shape.reverse();
    }
    shape
}

/// The rate at which a beam decays, at each of a cell's points.
fn decay_rates(slab: &Slab, cell: usize) -> impl Iterator<Item = f64> {
    let count = slab.rates.count;
    slab.rates.of_cell(cell)[count - 1..].iter().step_by(count).copied()
}

#[inline]
pub fn depth_along(slab: &Slab, cell: usize, mu: f64) -> f64 {
    let rate = match slab.rates.points {
        1 => slab.rates.of_cell(cell)[slab.rates.count - 1],
        _ => decay_rates(slab, cell).zip(Rule::of(slab.modes).weights).map(|(a, b)| a * b).sum(),
    };
    slab.widths[cell] * rate / mu.abs()
}

/// The modes of the density of a beam that enters a cell with density 1. They are scaled so that
/// the cell's own quadrature has it collide exactly as often as it does.
fn attenuation(slab: &Slab, cell: usize, mu: f64) -> [f64; MAX_MODES] {
    let (k, depth, uniform) = (slab.modes, depth_along(slab, cell, mu), slab.rates.points == 1);
    let mut flat = [0.0; MAX_MODES];
    flat[0] = mean_attenuation(depth.max(0.0));
    if depth <= 0.0 || flat[0] == 0.0 || k == 1 {
        return flat;
    }
    let mut modes = match uniform {
        true => project_decay(k, depth, |s| depth * s),
        false => {
            let (element, mut rate) = (Element::of(k), [0.0; MAX_MODES]);
            for (q, value) in decay_rates(slab, cell).enumerate() {
                let q = if mu < 0.0 { k - q } else { q };
                (0..k).for_each(|i| rate[i] += element.projection[i][q] * value);
            }
            project_decay(k, depth, |s| depth * integral_up_to(&rate[..k], s) / rate[0])
        }
    };
    if mu < 0.0 {
        modes.iter_mut().skip(1).step_by(2).for_each(|mode| *mode = -*mode);
    }
    let weighted_mean = match uniform {
        true => modes[0],
        false => {
            let mean_rate = depth * mu.abs() / slab.widths[cell];
            reaction(&modes[..k], decay_rates(slab, cell)) / mean_rate
        }
    };
    let scale = flat[0] / weighted_mean;
    if (0.5..2.0).contains(&scale) { modes.map(|mode| scale * mode) } else { flat }
}

/// The integral from 0 to `s` of the polynomial on [0,1] that has these `modes`.
fn integral_up_to(modes: &[f64], s: f64) -> f64 {
    let x = 2.0 * s - 1.0;
    let higher = (1..modes.len())
        .map(|i| modes[i] * (legendre(i + 1, x).0 - legendre(i - 1, x).0) / (4 * i + 2) as f64);
    modes[0] * s + higher.sum::<f64>()
}

/// The first `k` modes on [0,1] of exp(-depth_at(s)), by panels that double from one free path.
fn project_decay(k: usize, depth: f64, depth_at: impl Fn(f64) -> f64) -> [f64; MAX_MODES] {
    let (rule, mut modes) = (Rule::of(MAX_MODES), [0.0; MAX_MODES]);
    let (mut start, mut end) = (0.0, depth.recip().min(1.0));
    while start < 1.0 && depth_at(start) < 40.0 {
        for (node, weight) in rule.nodes.iter().zip(rule.weights) {
            let s = start + (end - start) * 0.5 * (node + 1.0);
            let (x, value) =
                (2.0 * s - 1.0, weight * (end - start) * (-depth_at(s).max(0.0)).exp());
            let (mut current, mut previous) = (value, 0.0);
            for i in 0..k {
                let n = i as f64;
                modes[i] += (2.0 * n + 1.0) * current;
                let next = ((2.0 * n + 1.0) * x * current - n * previous) * RECIPROCALS[i];
                (current, previous) = (next, current);
            }
        }
        (start, end) = (end, (2.0 * end).min(1.0));
    }
    modes
}

/// 1 / (i + 1), for Legendre's recurrence.
const RECIPROCALS: [f64; MAX_MODES] = [1.0, 0.5, 1.0 / 3.0, 0.25, 0.2, 1.0 / 6.0, 1.0 / 7.0];
