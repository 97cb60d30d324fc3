//! The polynomials that a cell's modes multiply.
//!
//! They are orthogonal over the cell's volume, and p_i is the Legendre polynomial P_i plus lower
//! ones. So in a slab they are the P_i, and in any geometry mode 0 is the mean over the volume,
//! dropping modes is a projection, and a uniform cross section acts on each mode alone.

use super::quadrature::{evaluate, project};
use super::{MAX_MODES, MAX_NODES, Rule, Shell};
use crate::moments::polynomials::legendre;
use crate::simd::Lanes;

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

/// Finds the polynomials that are orthogonal with the weight (1 + c x)^2, where c is a shell's
/// `curvature`, by factoring the P_i's five diagonals of products as L D L'. Row i of the `table`
/// gets a and b in P_i = p_i + a p_{i-1} + b p_{i-2}, and the mean of the weight times p_i^2.
#[inline(always)]
pub fn factor_products<V: Lanes>(curvature: V, table: &mut [[V; 3]]) {
    let (squared, mut last, mut reciprocals) = (curvature * curvature, V::zero(), [V::zero(); 2]);
    for (row, [plain, own, next, second]) in table.iter_mut().zip(&PRODUCTS) {
        let second = squared.times(*second);
        let next = curvature.times(*next) - second * last;
        let (a, b) = (next * reciprocals[0], second * reciprocals[1]);
        *row = [a, b, V::splat(*plain) + squared.times(*own) - second * b - next * a];
        (last, reciprocals) = (a, [V::one() / row[2], reciprocals[0]]);
    }
}

/// From what a linear map makes of each P_i, what it makes of each p_i of that `table`.
#[inline(always)]
pub fn orthogonalize<V: Lanes>(table: &[[V; 3]], of_legendre: &[f64], out: &mut [V]) {
    let mut lower = [V::zero(); 2];
    for ((out, &[a, b, _]), &given) in out.iter_mut().zip(table).zip(of_legendre) {
        *out = V::splat(given) - a * lower[0] - b * lower[1];
        lower = [*out, lower[0]];
    }
}

#[derive(Clone, Copy)]
struct Curved {
    curvature: f64,
    table: [[f64; 3]; MAX_MODES],
}

/// The basis of one cell in either geometry. Mode 0 of any polynomial is its mean over the volume.
#[derive(Clone, Copy)]
pub struct CellBasis {
    modes: usize,
    curved: Option<Curved>,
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
        let (curvature, mut table) = (shell.curvature(), [[0.0; 3]; MAX_MODES]);
        factor_products(curvature, &mut table[..modes]);
        Self { modes, curved: Some(Curved { curvature, table }) }
    }

    /// The integral of p_i^2 over a cell of this `volume`. That of the product of two polynomials
    /// is the sum over i of this times both their modes.
    #[inline]
    pub fn square(&self, volume: f64, i: usize) -> f64 {
        match &self.curved {
            Some(Curved { table, .. }) => volume * table[i][2] / table[0][2],
            None => volume / (2 * i + 1) as f64,
        }
    }

    /// The volume at `x`, per unit of x, over its mean in the cell.
    #[inline]
    pub fn weight(&self, x: f64) -> f64 {
        let of_shell = |own: &Curved| (1.0 + own.curvature * x).powi(2) / own.table[0][2];
        self.curved.as_ref().map_or(1.0, of_shell)
    }

    #[inline(never)]
    fn orthogonalized(&self, of_legendre: &[f64; MAX_MODES]) -> [f64; MAX_MODES] {
        let mut values = *of_legendre;
        if let Some(Curved { table, .. }) = &self.curved {
            orthogonalize(&table[..self.modes], of_legendre, &mut values);
        }
        values
    }

    /// Each p_i at `x`.
    #[inline(never)]
    pub fn at(&self, x: f64) -> [f64; MAX_MODES] {
        let mut values = [0.0; MAX_MODES];
        values[..self.modes].iter_mut().zip(0..).for_each(|(value, i)| *value = legendre(i, x).0);
        self.orthogonalized(&values)
    }

    /// Each p_i at a `node`.
    pub fn at_node(&self, node: usize) -> [f64; MAX_MODES] {
        self.orthogonalized(&Rule::of(self.modes).values[node])
    }

    /// Turns the `modes` of a polynomial into those that multiply the P_i.
    #[inline]
    pub fn write_legendre(&self, modes: &mut [f64]) {
        self.curved.iter().for_each(|own| own.convert(&mut modes[..self.modes], true));
    }

    /// Undoes `write_legendre`.
    #[inline]
    pub fn read_legendre(&self, modes: &mut [f64]) {
        self.curved.iter().for_each(|own| own.convert(&mut modes[..self.modes], false));
    }

    /// The polynomial with these `modes`, at the nodes.
    #[inline(never)]
    pub fn evaluate(&self, modes: &[f64]) -> [f64; MAX_NODES] {
        if self.curved.is_none() {
            return evaluate(self.modes, modes);
        }
        let (modes, mut nodes) = (&modes[..self.modes], [0.0; MAX_NODES]);
        for (node, value) in nodes[..=self.modes].iter_mut().enumerate() {
            *value = modes.iter().zip(&self.at_node(node)).map(|(mode, p)| mode * p).sum();
        }
        nodes
    }

    /// `[mode][node]`: from nodal values to modes. The rule is not exact for the last square, so
    /// each mode is scaled by the rule's own.
    #[inline(never)]
    pub fn projection(&self) -> [[f64; MAX_NODES]; MAX_MODES] {
        let (k, rule) = (self.modes, Rule::of(self.modes));
        let (mut matrix, mut squares) = ([[0.0; MAX_NODES]; MAX_MODES], [0.0; MAX_MODES]);
        if let (1, Some(Curved { curvature, table })) = (k, &self.curved) {
            // Two nodes would give the centre no weight, so they take their exact shares.
            let tilt = curvature / (3.0 * table[0][2]);
            matrix[0][..2].copy_from_slice(&[0.5 - tilt, 0.5 + tilt]);
            return matrix;
        }
        for (q, (&x, share)) in rule.nodes[..=k].iter().zip(&rule.weights).enumerate() {
            let (weight, values) = (share * self.weight(x), self.at_node(q));
            for ((row, square), value) in matrix[..k].iter_mut().zip(&mut squares).zip(&values) {
                (row[q], *square) = (weight * value, *square + weight * value * value);
            }
        }
        for (row, square) in matrix[..k].iter_mut().zip(&squares) {
            row.iter_mut().for_each(|entry| *entry /= square);
        }
        matrix
    }

    /// The modes of values at the `nodes`.
    #[inline(never)]
    pub fn project(&self, nodes: &[f64]) -> [f64; MAX_MODES] {
        if self.curved.is_none() {
            return project(self.modes, nodes);
        }
        let (nodes, mut modes) = (&nodes[..=self.modes], [0.0; MAX_MODES]);
        for (mode, row) in modes[..self.modes].iter_mut().zip(&self.projection()) {
            *mode = row.iter().zip(nodes).map(|(weight, value)| weight * value).sum();
        }
        modes
    }

    /// The nodes' shares of the volume.
    pub fn node_weights(&self) -> [f64; MAX_NODES] {
        if self.curved.is_some() { self.projection()[0] } else { Rule::of(self.modes).weights }
    }
}

impl Curved {
    /// A mode of the p_i is Legendre's plus multiples of Legendre's next two.
    #[inline(never)]
    fn convert(&self, modes: &mut [f64], to_legendre: bool) {
        let mut carried = [0.0; 2];
        for (mode, &[a, b, _]) in modes.iter_mut().zip(&self.table).rev() {
            let plain = if to_legendre { *mode - carried[0] } else { *mode };
            *mode = if to_legendre { plain } else { plain + carried[0] };
            carried = [carried[1] + a * plain, b * plain];
        }
    }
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
    fn a_cone_on_a_ball_has_a_quarter_of_its_height_as_its_mean() {
        for k in 1..=MAX_MODES {
            let nodes = Rule::of(k).nodes.map(|x| 0.5 * (1.0 - x));
            let basis = CellBasis::new(k, Some(Shell { inner: 0.0, width: 2.0 }));
            assert!((basis.project(&nodes)[0] - 0.25).abs() < 1e-14, "k = {k}");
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
