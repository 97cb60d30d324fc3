//! The directions, and the Fourier orders of the azimuth.
//!
//! Order m scatters by the associated Legendre functions of degree l = m + k, scaled so that their
//! mean square is 1. With the two half ranges as bands these are DISORT's equations.

use std::sync::Arc;

use crate::linear::layers::response::Nodes;
use crate::linear::layers::series::Functions;
use crate::moments::directions::Directions;

pub struct Angles {
    pub directions: Arc<Directions>,
    pub nodes: Nodes,
    /// The terms of a phase series that the nodes resolve. The next one counts as a forward peak.
    pub resolved: usize,
    /// The mean over the azimuth, with all those terms.
    pub mean_order: Order,
}

impl Angles {
    pub fn new(directions: Arc<Directions>) -> Self {
        let (nodes, resolved) = (Nodes::new(&directions), resolved_terms(&directions));
        let mean_order = Order::new(&directions, &nodes, 0, resolved);
        Self { directions, nodes, resolved, mean_order }
    }

    /// The directions each way.
    pub fn n(&self) -> usize {
        self.nodes.speeds.len()
    }

    pub fn order(&self, m: usize, terms: usize) -> Order {
        Order::new(&self.directions, &self.nodes, m, terms)
    }
}

/// The half ranges resolve as many terms as they have nodes. The widest gap in angle between a
/// band's nodes goes as the sine of half the band's angle, so narrower bands resolve that much
/// more.
fn resolved_terms(directions: &Directions) -> usize {
    let sine = |pair: &[f64]| (0.5 * (pair[0].acos() - pair[1].acos())).sin();
    let widest = directions.cuts().windows(2).map(sine).fold(0.0, f64::max);
    let pairs = (directions.order + 1) as f64 * 0.5f64.sqrt() / widest;
    (2 * (pairs + 1e-6) as usize).min(directions.unknowns())
}

pub struct Order {
    pub m: usize,
    pub functions: Functions,
    /// The first function, without its power of the sine.
    first: f64,
    /// For each function, the factors of the recurrence that leads to the next.
    steps: Vec<[f64; 2]>,
    /// What the nodes' rule makes of each function's mean. Taking it off conserves the light.
    offsets: Vec<f64>,
}

impl Order {
    /// For the degrees below `terms`.
    fn new(directions: &Directions, nodes: &Nodes, m: usize, terms: usize) -> Self {
        let (n, count) = (nodes.speeds.len(), terms - m);
        let first = (1..=m).map(|l| (2 * l + 1) as f64 / (2 * l) as f64).product::<f64>().sqrt();
        let mut before = f64::INFINITY;
        let steps = (m + 1..=terms).map(|l| {
            let factor = ((4 * l * l - 1) as f64 / (l * l - m * m) as f64).sqrt();
            [factor, factor / std::mem::replace(&mut before, factor)]
        });
        let (steps, offsets) = (steps.collect(), vec![0.0; count]);
        let mut order = Self { m, functions: Functions::default(), first, steps, offsets };

        let (mut at_nodes, mut means) = (vec![0.0; count * n], vec![0.0; count]);
        for (i, weight) in directions.weights[n..].iter().enumerate() {
            for (k, value) in order.values(nodes.speeds[i]).enumerate() {
                at_nodes[k * n + i] = value;
                means[k] += 2.0 * weight * value;
            }
        }
        for (k, row) in at_nodes.chunks_exact_mut(n).enumerate() {
            if m == 0 && k > 0 && k % 2 == 0 {
                order.offsets[k] = std::mem::take(&mut means[k]);
            }
            for i in 0..n {
                row[i] = (row[i] - order.offsets[k]) * nodes.scales[i] * nodes.inverse_speeds[i];
            }
        }
        order.functions = Functions { at_nodes, means, conserve: m == 0 };
        order
    }

    pub fn len(&self) -> usize {
        self.steps.len()
    }

    /// The functions at the cosine `mu`.
    pub fn values(&self, mu: f64) -> impl Iterator<Item = f64> {
        let (mut before, mut value) = (0.0, self.first * sine_of(mu).powi(self.m as i32));
        self.steps.iter().zip(&self.offsets).map(move |([factor, back], offset)| {
            (before, value) = (value, factor * mu * value - back * before);
            before - offset
        })
    }
}

pub fn sine_of(cosine: f64) -> f64 {
    ((1.0 - cosine) * (1.0 + cosine)).sqrt()
}
