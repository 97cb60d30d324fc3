//! The matrices of the reference cell. A `way` is 0 for leftward directions and 1 for rightward.

use std::sync::LazyLock;

use crate::grid::{MAX_MODES, MAX_NODES, Rule};
use crate::moments::polynomials::legendre;

/// Each equation is scaled so that the mass matrix is the cell's width times the identity.
#[derive(Default)]
pub struct Element {
    /// `[node][mode]`: P_i at each node.
    pub values: [[f64; MAX_MODES]; MAX_NODES],
    /// `[mode][node]`: from nodal values to modes.
    pub projection: [[f64; MAX_NODES]; MAX_MODES],
    /// `[way][mode][node]`: what the current at each node takes out of each mode.
    pub streaming: [[[f64; MAX_NODES]; MAX_MODES]; 2],
    /// `[way][node][mode]`: the same without the 2 i + 1 of the scaling.
    pub unscaled_streaming: [[[f64; MAX_MODES]; MAX_NODES]; 2],
    /// `[way][mode][mode]`: the same for a current that is given by its modes.
    pub derivative: [[[f64; MAX_MODES]; MAX_MODES]; 2],
    /// `[way][mode]`: what a unit current that enters gives each mode.
    pub entry: [[f64; MAX_MODES]; 2],
    /// `[way][mode]`: P_i where the way leaves.
    pub exit: [[f64; MAX_MODES]; 2],
}

impl Element {
    #[inline]
    pub fn of(k: usize) -> &'static Element {
        static ELEMENTS: LazyLock<Vec<Element>> =
            LazyLock::new(|| (1..=MAX_MODES).map(Element::new).collect());
        &ELEMENTS[k - 1]
    }

    fn new(k: usize) -> Self {
        let (rule, mut element) = (Rule::of(k), Self::default());
        let sign = |power: usize| if power.is_multiple_of(2) { 1.0 } else { -1.0 };
        for i in 0..k {
            let scale = (2 * i + 1) as f64;
            (element.exit[0][i], element.exit[1][i]) = (sign(i), 1.0);
            (element.entry[0][i], element.entry[1][i]) = (scale, scale * sign(i));
            for q in 0..=k {
                let (x, weight) = (rule.nodes[q], rule.weights[q]);
                let lower = (0..i).rev().step_by(2);
                let slope: f64 = lower.map(|m| (2 * m + 1) as f64 * legendre(m, x).0).sum();
                element.values[q][i] = legendre(i, x).0;
                element.projection[i][q] = scale * weight * element.values[q][i];
                let rightward = scale * (f64::from(q == k) - 2.0 * weight * slope);
                element.streaming[1][i][q] = rightward;
                element.streaming[0][i][k - q] = sign(i) * rightward;
                element.unscaled_streaming[1][q][i] = rightward / scale;
                element.unscaled_streaming[0][k - q][i] = sign(i) * rightward / scale;
            }
            for m in 0..k {
                let rightward = if m < i { scale * sign(i + m) } else { scale };
                element.derivative[1][i][m] = rightward;
                element.derivative[0][i][m] = sign(i + m) * rightward;
            }
        }
        element
    }

    /// The polynomial with these modes at node `q`.
    #[inline]
    pub fn at(&self, q: usize, modes: &[f64]) -> f64 {
        modes.iter().zip(&self.values[q]).map(|(mode, value)| mode * value).sum()
    }
}
