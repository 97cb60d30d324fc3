//! The polynomials that a cell's modes multiply.
//!
//! They are orthogonal over the cell's volume, and p_i is the Legendre polynomial P_i plus lower
//! ones. So in a slab they are the P_i, and in any geometry mode 0 is the mean over the volume,
//! dropping modes is a projection, and a uniform cross section acts on each mode alone.

use super::quadrature::{evaluate, project};
use super::{MAX_MODES, MAX_NODES, Rule, Shell};
use crate::moments::polynomials::legendre;
use crate::simd::Lanes;

/// The polynomials that are orthogonal with the weight (1 + c x)^2, where c is a shell's curvature.
#[derive(Clone, Copy)]
pub struct ShellBasis<V> {
    modes: usize,
    curvature: V,
    /// P_i = p_i + `lower[i][0]` p_{i-1} + `lower[i][1]` p_{i-2}.
    lower: [[V; 2]; MAX_MODES],
    /// The mean over x of the weight times p_i^2.
    pub squares: [V; MAX_MODES],
}

/// The means over x of P_i times P_i, x^2 P_i, 2 x P_{i-1} and x^2 P_{i-2}.
const PRODUCTS: [[f64; 4]; MAX_MODES] = {
    let (mut table, mut i) = ([[0.0; 4]; MAX_MODES], 0);
    while i < MAX_MODES {
        let (n, odd) = (i as f64, (2 * i + 1) as f64);
        let own = (2.0 * n * (n + 1.0) - 1.0) / ((odd - 2.0) * odd * (odd + 2.0));
        let next = n / ((odd - 2.0) * odd);
        table[i] = [1.0 / odd, own, 2.0 * next, next * (n - 1.0) / (odd - 4.0)];
        i += 1;
    }
    table
};

impl<V: Lanes> ShellBasis<V> {
    /// Factors the P_i's matrix of products, which has five diagonals, as L D L'.
    #[inline(always)]
    pub fn new(modes: usize, curvature: V) -> Self {
        let (mut lower, mut squares) = ([[V::zero(); 2]; MAX_MODES], [V::zero(); MAX_MODES]);
        let squared = curvature * curvature;
        for i in 0..modes {
            let [plain, own, next, second] = PRODUCTS[i];
            let (mut square, mut next) =
                (V::splat(plain) + squared.times(own), curvature.times(next));
            if i > 1 {
                let second = squared.times(second);
                lower[i][1] = second / squares[i - 2];
                (square, next) = (square - second * lower[i][1], next - second * lower[i - 1][0]);
            }
            if i > 0 {
                lower[i][0] = next / squares[i - 1];
                square = square - next * lower[i][0];
            }
            squares[i] = square;
        }
        Self { modes, curvature, lower, squares }
    }

    /// Turns what a linear map makes of each P_i into what it makes of each p_i.
    #[inline(always)]
    pub fn orthogonalize(&self, of_legendre: &[f64; MAX_MODES]) -> [V; MAX_MODES] {
        let mut values = [V::zero(); MAX_MODES];
        for i in 0..self.modes {
            values[i] = V::splat(of_legendre[i]);
            for back in 0..i.min(2) {
                values[i] = values[i] - self.lower[i][back] * values[i - 1 - back];
            }
        }
        values
    }

    /// The radius at `x`, over that in the middle.
    #[inline(always)]
    pub fn radius(&self, x: f64) -> V {
        V::one() + self.curvature.times(x)
    }

    /// `[node][mode]`: p_i at each node.
    #[inline(always)]
    pub fn at_nodes(&self) -> [[V; MAX_MODES]; MAX_NODES] {
        let mut values = [[V::zero(); MAX_MODES]; MAX_NODES];
        for q in 0..self.modes + 1 {
            values[q] = self.orthogonalize(&Rule::of(self.modes).values[q]);
        }
        values
    }

    /// `[mode][node]`: from nodal values to modes, given the polynomials' own `values` there. The
    /// rule is not exact for the last square, so each mode is scaled by the rule's own.
    #[inline(always)]
    pub fn projection(&self, values: &[[V; MAX_MODES]; MAX_NODES]) -> [[V; MAX_NODES]; MAX_MODES] {
        let (rule, mut matrix) = (Rule::of(self.modes), [[V::zero(); MAX_NODES]; MAX_MODES]);
        for i in 0..self.modes {
            let mut square = V::zero();
            for q in 0..self.modes + 1 {
                let radius = self.radius(rule.nodes[q]);
                matrix[i][q] = (radius * radius * values[q][i]).times(rule.weights[q]);
                square = square + matrix[i][q] * values[q][i];
            }
            let scale = V::one() / square;
            for q in 0..self.modes + 1 {
                matrix[i][q] = matrix[i][q] * scale;
            }
        }
        matrix
    }
}

/// The basis of one cell in either geometry. Mode 0 of any polynomial is its mean over the volume.
#[derive(Clone, Copy)]
pub struct CellBasis {
    modes: usize,
    curved: Option<ShellBasis<f64>>,
}

impl CellBasis {
    /// Without a `shell`, that of a slab's cell.
    #[inline]
    pub fn new(modes: usize, shell: Option<Shell>) -> Self {
        match shell {
            Some(shell) => Self::of_shell(modes, shell),
            None => Self { modes, curved: None },
        }
    }

    #[inline(never)]
    fn of_shell(modes: usize, shell: Shell) -> Self {
        Self { modes, curved: Some(ShellBasis::new(modes, shell.curvature())) }
    }

    /// The integral of p_i^2 over a cell of this `volume`. That of the product of two polynomials
    /// is the sum over i of this times both their modes.
    #[inline]
    pub fn square(&self, volume: f64, i: usize) -> f64 {
        match &self.curved {
            Some(basis) => volume * basis.squares[i] / basis.squares[0],
            None => volume / (2 * i + 1) as f64,
        }
    }

    /// The volume at `x`, per unit of x, over its mean in the cell.
    pub fn weight(&self, x: f64) -> f64 {
        self.curved.as_ref().map_or(1.0, |basis| basis.radius(x).powi(2) / basis.squares[0])
    }

    /// Each p_i at `x`.
    pub fn at(&self, x: f64) -> [f64; MAX_MODES] {
        let values = std::array::from_fn(|i| if i < self.modes { legendre(i, x).0 } else { 0.0 });
        self.curved.as_ref().map_or(values, |basis| basis.orthogonalize(&values))
    }

    /// Each p_i at a `node`.
    #[inline]
    pub fn at_node(&self, node: usize) -> [f64; MAX_MODES] {
        let values = &Rule::of(self.modes).values[node];
        self.curved.as_ref().map_or(*values, |basis| basis.orthogonalize(values))
    }

    /// Turns the `modes` of a polynomial into those that multiply the P_i.
    #[inline]
    pub fn write_legendre(&self, modes: &mut [f64]) {
        let Some(ShellBasis { lower, .. }) = &self.curved else { return };
        for i in (1..self.modes).rev() {
            (0..i.min(2)).for_each(|back| modes[i - 1 - back] -= lower[i][back] * modes[i]);
        }
    }

    /// Undoes `write_legendre`.
    pub fn read_legendre(&self, modes: &mut [f64]) {
        let Some(ShellBasis { lower, .. }) = &self.curved else { return };
        for i in 1..self.modes {
            (0..i.min(2)).for_each(|back| modes[i - 1 - back] += lower[i][back] * modes[i]);
        }
    }

    /// The polynomial with these `modes`, at the nodes.
    pub fn evaluate(&self, modes: &[f64]) -> [f64; MAX_NODES] {
        let mut copy = [0.0; MAX_MODES];
        copy[..self.modes].copy_from_slice(&modes[..self.modes]);
        self.write_legendre(&mut copy);
        evaluate(self.modes, &copy)
    }

    /// The modes of values at the `nodes`.
    #[inline]
    pub fn project(&self, nodes: &[f64]) -> [f64; MAX_MODES] {
        match &self.curved {
            Some(basis) => project_in_shell(basis, nodes),
            None => project(self.modes, nodes),
        }
    }

    /// The nodes' shares of the volume.
    pub fn node_weights(&self) -> [f64; MAX_NODES] {
        let mut weights = Rule::of(self.modes).weights;
        if self.curved.is_some() {
            let nodes = &Rule::of(self.modes).nodes;
            weights.iter_mut().zip(nodes).for_each(|(weight, &x)| *weight *= self.weight(x));
            let sum: f64 = weights.iter().sum();
            weights.iter_mut().for_each(|weight| *weight /= sum);
        }
        weights
    }
}

#[inline(never)]
fn project_in_shell(basis: &ShellBasis<f64>, nodes: &[f64]) -> [f64; MAX_MODES] {
    let rows = basis.projection(&basis.at_nodes());
    rows.map(|row| {
        row.iter().zip(&nodes[..=basis.modes]).map(|(weight, value)| weight * value).sum()
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::moments::polynomials::gauss_rule;

    const MODES: [f64; MAX_MODES] = [1.0, -0.7, 0.3, 0.9, -0.2, 0.5, 0.1];

    fn every_basis() -> impl Iterator<Item = (usize, Shell, CellBasis)> {
        let shells = [0.0, 0.3, 1e6].map(|inner| Shell { inner, width: 2.0 });
        (1..=MAX_MODES).flat_map(move |k| shells.map(|s| (k, s, CellBasis::new(k, Some(s)))))
    }

    #[test]
    fn a_shells_polynomials_are_orthogonal_over_its_volume() {
        let rule = gauss_rule(MAX_NODES);
        let sum: f64 = rule.iter().map(|(_, weight)| weight).sum();
        for (k, shell, basis) in every_basis() {
            for (i, m) in (0..k).flat_map(|i| (0..k).map(move |m| (i, m))) {
                let at = |&(x, weight): &(f64, f64)| {
                    let area = Shell::area(shell.inner + 0.5 * (1.0 + x) * shell.width);
                    weight / sum * shell.width * area * basis.at(x)[i] * basis.at(x)[m]
                };
                let mean = rule.iter().map(at).sum::<f64>() / shell.volume();
                let expected = if i == m { basis.square(1.0, i) } else { 0.0 };
                assert!((mean - expected).abs() < 1e-14, "p_{i} p_{m}: {mean}");
            }
        }
    }

    #[test]
    fn projection_undoes_evaluation_and_legendre_modes_come_back() {
        for (k, _, basis) in every_basis() {
            let (projected, mut back) = (basis.project(&basis.evaluate(&MODES)), MODES);
            basis.write_legendre(&mut back);
            basis.read_legendre(&mut back);
            for i in 0..k {
                assert!((projected[i] - MODES[i]).abs() + (back[i] - MODES[i]).abs() < 1e-13);
            }
        }
    }
}
