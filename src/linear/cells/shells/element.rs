//! The matrices of one shell.

use super::{ShellBlock, Sizes, kernel};
use crate::grid::{MAX_MODES, MAX_NODES, Rule, Shell, ShellBasis};
use crate::linear::dense::{Modes, Square, add_multiple, zeros};
use crate::linear::slab::Slab;
use crate::linear::transposing::gather;
use crate::simd::Lanes;

/// `[node][mode]`.
type Nodal<V> = [Modes<V>; MAX_NODES];

/// What `Element` is to a slab's cell. The nodes' rule is exact for both terms of streaming.
pub struct ShellElement<V> {
    /// p_i at the nodes.
    pub values: Nodal<V>,
    /// `[way]`: what the current at each node takes out of each mode.
    pub streaming: [Nodal<V>; 2],
    /// The same for what turns at each node, in which 1 / r stands.
    pub bending: Nodal<V>,
    /// `[mode of the input][mode]`: both of those for polynomials.
    pub derivative: [Square<V>; 2],
    pub bend: Square<V>,
    /// The same for the first and the last rate, times the width.
    pub absorption: Square<V>,
    pub total: Square<V>,
    pub squares: Modes<V>,
    /// The volume over the width.
    pub mean_area: V,
}

impl ShellBlock<'_> {
    /// From polynomials, through their `values` at the nodes, to what those give each mode.
    fn through_nodes<V: Lanes>(self, values: &Nodal<V>, given: &Nodal<V>) -> Square<V> {
        kernel!(V, block = self, {
            let (k, mut matrix) = (block.sizes.modes, zeros());
            for m in 0..k {
                for q in 0..k + 1 {
                    add_multiple(&mut matrix[m][..k], values[q][m], &given[q]);
                }
            }
            matrix
        })
    }

    /// Also writes the factors that need no elimination.
    #[inline(always)]
    pub(super) fn element<V: Lanes>(
        self,
        slab: &Slab,
        kept: &mut [V],
        scratch: &mut [V],
    ) -> ShellElement<V> {
        let Sizes { modes: k, components: last, points, .. } = self.sizes;
        let shells = &slab.shells.as_ref().expect("it is a sphere").cells;
        let of_shells = |value: fn(Shell) -> f64| {
            V::from_lanes(|lane| value(shells[(self.first + lane).min(shells.len() - 1)]))
        };
        let (width, curvature) = (of_shells(|shell| shell.width), of_shells(Shell::curvature));
        let (basis, rule, factors) =
            (ShellBasis::new(k, curvature), Rule::of(k), self.split_mut(kept));
        let (values, mean_area) = (basis.at_nodes(), of_shells(Shell::volume) / width);
        let mut scales = [V::zero(); MAX_MODES];
        for i in 0..k {
            scales[i] = V::one() / basis.squares[i];
        }
        let blank = [[V::zero(); MAX_MODES]; MAX_NODES];
        let (mut streaming, mut bending) = ([blank; 2], blank);
        for q in 0..k + 1 {
            let radius = basis.radius(rule.nodes[q]);
            for way in 0..2 {
                let taken = basis.orthogonalize(&self.tables.element.unscaled_streaming[way][q]);
                for i in 0..k {
                    streaming[way][q][i] = taken[i] * radius * radius * scales[i];
                }
            }
            let weight = (curvature * radius).times(2.0 * rule.weights[q]);
            for i in 0..k {
                bending[q][i] = weight * values[q][i] * scales[i];
            }
        }
        let per_flow = basis.squares[0] / mean_area;
        for way in 0..2 {
            for i in 0..k {
                factors.entry[way * k + i] = values[(1 - way) * k][i] * scales[i] * per_flow;
                factors.exit[way * k + i] = values[way * k][i];
            }
        }
        factors.areas[0] = of_shells(|shell| Shell::area(shell.inner));
        factors.areas[1] = of_shells(|shell| Shell::area(shell.outer()));

        let rates = &mut scratch[..points * (last + 1)];
        gather(&slab.rates.values, self.first, rates);
        let projection = (points > 1).then(
            #[inline(always)]
            || basis.projection(&values),
        );
        // The gains first, then the absorption and the total.
        let mut collisions = [zeros(); 2];
        for l in 0..last + 2 {
            let (mut matrix, mut given) = (zeros(), blank);
            for (q, rates) in rates.chunks_exact(last + 1).enumerate() {
                let rate = match l.checked_sub(last) {
                    None => rates[last] - rates[l],
                    Some(which) => rates[which * last],
                };
                for i in 0..k {
                    match &projection {
                        Some(projection) => given[q][i] = width * rate * projection[i][q],
                        None => matrix[i][i] = width * rate,
                    }
                }
            }
            if points > 1 {
                matrix = self.through_nodes(&values, &given);
            }
            if l >= last {
                collisions[l - last] = matrix;
                continue;
            }
            for i in 0..k {
                for m in 0..k {
                    factors.gains[(l * k + i) * k + m] = matrix[m][i];
                }
            }
        }
        let [absorption, total] = collisions;
        let derivative = [
            self.through_nodes(&values, &streaming[0]),
            self.through_nodes(&values, &streaming[1]),
        ];
        let (bend, squares) = (self.through_nodes(&values, &bending), basis.squares);
        ShellElement {
            values,
            streaming,
            bending,
            derivative,
            bend,
            absorption,
            total,
            squares,
            mean_area,
        }
    }
}
