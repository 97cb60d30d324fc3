//! Legendre modes and Gauss-Lobatto nodes on the reference cell [-1,1].

use std::f64::consts::PI;

use nalgebra::DMatrix;

/// Newton's method converges quadratically from the Chebyshev points, so this is ample.
const NEWTON_ITERATIONS: usize = 10;

/// Matrices that act from the right on a cell's data, which has one row a moment.
pub struct Element {
    /// Ascending, with both ends.
    pub nodes: Vec<f64>,
    /// From modes to values at the nodes.
    pub evaluate: DMatrix<f64>,
    /// From values at the nodes to modes.
    pub project: DMatrix<f64>,
    /// From values at the nodes to their integrals against each mode's derivative.
    pub integrate_against_slopes: DMatrix<f64>,
}

impl Element {
    pub fn new(modes: usize, node_count: usize) -> Self {
        let (nodes, weights) = gauss_lobatto(node_count);
        Self {
            evaluate: DMatrix::from_fn(modes, node_count, |i, q| legendre(i, nodes[q])),
            project: DMatrix::from_fn(node_count, modes, |q, i| {
                (i as f64 + 0.5) * weights[q] * legendre(i, nodes[q])
            }),
            integrate_against_slopes: DMatrix::from_fn(node_count, modes, |q, i| {
                weights[q] * legendre_slope(i, nodes[q])
            }),
            nodes,
        }
    }
}

fn legendre(degree: usize, x: f64) -> f64 {
    let (mut previous, mut current) = (0.0, 1.0);
    for n in (0..degree).map(|n| n as f64) {
        (previous, current) = (current, ((2.0 * n + 1.0) * x * current - n * previous) / (n + 1.0));
    }
    current
}

fn legendre_slope(degree: usize, x: f64) -> f64 {
    (0..degree).rev().step_by(2).map(|n| (2 * n + 1) as f64 * legendre(n, x)).sum()
}

/// The nodes are the roots of x P_n - P_{n-1}, whose derivative is (n + 1) P_n.
fn gauss_lobatto(count: usize) -> (Vec<f64>, Vec<f64>) {
    let n = count - 1;
    (0..count)
        .map(|q| {
            let mut x = -(PI * q as f64 / n as f64).cos();
            for _ in 0..NEWTON_ITERATIONS {
                x -= (x * legendre(n, x) - legendre(n - 1, x)) / (count as f64 * legendre(n, x));
            }
            (x, 2.0 / ((n * count) as f64 * legendre(n, x).powi(2)))
        })
        .unzip()
}
