//! The term d((1 - mu^2) psi)/dmu, for densities at the nodes of the bands.
//!
//! A node's equation is tested with its Lagrange polynomial in its band. After integrating by
//! parts, the band's Gauss rule is exact for the linear closure.

use crate::moments::directions::Directions;

pub struct Turning {
    /// `[direction][node of its band]`: what its density takes out of that node.
    pub(super) within: Vec<f64>,
    /// `[direction]`: what its density adds to (1 - mu^2) psi at the upper end of its band.
    pub(super) leaving: Vec<f64>,
    /// `[node]`: its share of what turns into its band.
    pub(super) entering: Vec<f64>,
}

impl Turning {
    pub fn new(directions: &Directions) -> Self {
        let (count, cuts) = (directions.order + 1, directions.cuts());
        // Row j of `to_nodes` has the Chebyshev coefficients of node j's Lagrange polynomial.
        let lagrange = |j: usize, term: &dyn Fn(usize) -> f64| -> f64 {
            (0..count).map(|m| directions.to_nodes[(j, m)] * term(m)).sum()
        };
        let at_top: Vec<f64> = (0..count).map(|j| lagrange(j, &|_| 1.0)).collect();
        let mut slopes = Vec::with_capacity(count * count);
        for from in 0..count {
            // T_m' is m times the Chebyshev polynomial of the second kind U_{m-1}.
            let (x, mut second) = (directions.from_nodes[(1, from)], vec![0.0, 1.0]);
            (2..count).for_each(|m| second.push(2.0 * x * second[m - 1] - second[m - 2]));
            slopes.extend((0..count).map(|to| lagrange(to, &|m| m as f64 * second[m])));
        }
        let (mut within, mut leaving) = (Vec::new(), Vec::new());
        let squared_sine = |mu: f64| (1.0 - mu) * (1.0 + mu);
        for (j, (&mu, weight)) in directions.nodes.iter().zip(&directions.weights).enumerate() {
            let (band, from) = (j / count, j % count);
            let top = cuts[(band + 1).abs_diff(cuts.len() - 1)];
            leaving.push(squared_sine(top) * at_top[from] / (2.0 * weight));
            let inside = squared_sine(mu) / directions.bands[band].half;
            let taken = |to: usize| leaving[j] * at_top[to] - inside * slopes[from * count + to];
            within.extend((0..count).map(taken));
        }
        Self { within, leaving, entering: at_top.into_iter().rev().collect() }
    }
}
