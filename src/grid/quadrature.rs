//! The nodes and the Legendre modes of the reference cell [-1,1].

use super::{MAX_MODES, MAX_NODES};
use crate::moments::polynomials::legendre;
use crate::simd::Lanes;

/// The k + 1 Gauss-Lobatto nodes of a cell with k modes. The weights sum to 1.
pub struct Rule {
    pub nodes: [f64; MAX_NODES],
    pub weights: [f64; MAX_NODES],
    /// P_i at each node.
    pub(super) values: [[f64; MAX_MODES]; MAX_NODES],
}

static RULES: [Rule; MAX_MODES] = [
    Rule::new(1),
    Rule::new(2),
    Rule::new(3),
    Rule::new(4),
    Rule::new(5),
    Rule::new(6),
    Rule::new(7),
];

impl Rule {
    const fn new(k: usize) -> Self {
        let mut rule = Rule {
            nodes: [0.0; MAX_NODES],
            weights: [0.0; MAX_NODES],
            values: [[0.0; MAX_MODES]; MAX_NODES],
        };
        let mut q = 0;
        while q <= k {
            // The nodes are the roots of x P_k - P_{k-1}; the guess is a cubic through a cosine.
            let even = (2 * q) as f64 / k as f64 - 1.0;
            let (mut x, mut iteration) = (even * (1.5 - 0.5 * even * even), 0);
            while iteration < 12 {
                let (value, lower) = legendre(k, x);
                x -= (x * value - lower) / ((k + 1) as f64 * value);
                iteration += 1;
            }
            if 2 * q > k {
                x = -rule.nodes[k - q];
            }
            let value = legendre(k, x).0;
            rule.nodes[q] = x;
            rule.weights[q] = 1.0 / ((k * (k + 1)) as f64 * value * value);
            let mut i = 0;
            while i < k {
                rule.values[q][i] = legendre(i, x).0;
                i += 1;
            }
            q += 1;
        }
        rule
    }

    #[inline(always)]
    pub fn of(k: usize) -> &'static Rule {
        &RULES[k - 1]
    }
}

/// The polynomial at node `q` and at its mirror image, node `k - q`.
#[inline(always)]
pub fn node_pair<V: Lanes>(k: usize, modes: &[V], q: usize) -> (V, V) {
    let values = &Rule::of(k).values[k - q];
    let mut even = modes[0];
    for half in 1..k.div_ceil(2) {
        even = even.plus_product(V::splat(values[2 * half]), modes[2 * half]);
    }
    if k == 1 || 2 * q == k {
        return (even, even);
    }
    let mut odd = modes[1].times(values[1]);
    for half in 1..k / 2 {
        odd = odd.plus_product(V::splat(values[2 * half + 1]), modes[2 * half + 1]);
    }
    (even - odd, even + odd)
}

#[inline(always)]
pub fn evaluate<V: Lanes>(k: usize, modes: &[V]) -> [V; MAX_NODES] {
    let mut nodes = [V::zero(); MAX_NODES];
    for q in 0..k / 2 + 1 {
        (nodes[q], nodes[k - q]) = node_pair(k, modes, q);
    }
    nodes
}

/// The modes of nodal values, by the rule's quadrature.
#[inline(always)]
pub fn project<V: Lanes>(k: usize, nodes: &[V]) -> [V; MAX_MODES] {
    let (rule, mut modes) = (Rule::of(k), [V::zero(); MAX_MODES]);
    for q in 0..k / 2 + 1 {
        let (left, right, middle) = (nodes[q], nodes[k - q], 2 * q == k);
        let parts = if middle { [left, V::zero()] } else { [right + left, right - left] };
        for i in 0..k {
            let weight = V::splat((2 * i + 1) as f64 * rule.weights[q] * rule.values[k - q][i]);
            if q == 0 {
                modes[i] = weight * parts[i % 2];
            } else if !(middle && i % 2 == 1) {
                modes[i] = modes[i].plus_product(weight, parts[i % 2]);
            }
        }
    }
    modes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lobatto_rules_are_exact_to_their_degree() {
        for k in 1..=MAX_MODES {
            let rule = Rule::of(k);
            assert!(rule.nodes[..=k].is_sorted() && rule.nodes[0] == -1.0 && rule.nodes[k] == 1.0);
            for degree in 0..2 * k as i32 {
                let sum: f64 = (0..=k).map(|q| rule.weights[q] * rule.nodes[q].powi(degree)).sum();
                let exact = if degree % 2 == 0 { 1.0 / f64::from(degree + 1) } else { 0.0 };
                assert!((sum - exact).abs() < 1e-15, "k = {k}, degree {degree}");
            }
        }
    }

    #[test]
    fn projection_undoes_evaluation() {
        let modes = [1.0, -0.7, 0.3, 0.9, -0.2, 0.5, 0.1];
        for k in 1..=MAX_MODES {
            let back = project(k, &evaluate(k, &modes));
            assert!((0..k).all(|i| (back[i] - modes[i]).abs() < 1e-14), "k = {k}");
        }
    }
}
