//! The matrices of one shell.

use super::{ShellBlock, Sizes, add_product, take};
use crate::grid::{Rule, Shell, factor_products, orthogonalize};
use crate::linear::slab::Slab;
use crate::simd::Lanes;

/// What `Element` is to a slab's cell. The nodes' rule is exact for both terms of streaming.
pub struct ShellElement<'a, V> {
    /// `[mode][node]`: p_i there.
    pub values: &'a [V],
    /// `[term][node][mode]`: what each node takes out of each mode. The terms are its leftward
    /// current, its rightward current, and what turns there.
    pub nodal: &'a [V],
    /// `[term][mode of the input][mode]`: the same for polynomials. The absorption and the last
    /// rate follow, times the width.
    matrices: &'a [V],
    modes: usize,
    /// As `factor_products` writes it.
    pub table: &'a [[V; 3]],
    /// The volume over the width.
    pub mean_area: V,
}

/// The terms after the two ways.
pub const TURNING: usize = 2;
pub const ABSORPTION: usize = 3;
pub const TOTAL: usize = 4;

impl<V> ShellElement<'_, V> {
    #[inline(always)]
    pub fn matrix(&self, term: usize) -> &[V] {
        &self.matrices[term * self.modes * self.modes..][..self.modes * self.modes]
    }
}

impl ShellBlock<'_> {
    /// The cell in a `lane`. Spare lanes repeat the last.
    fn cell(self, slab: &Slab, lane: usize) -> usize {
        (self.first + lane).min(slab.cells() - 1)
    }

    /// Writes, as `[quantity][lane]`: each shell's width, curvature, mean area and two areas, its
    /// rates, and with several points its `projection`.
    #[inline(never)]
    fn list_shells(self, slab: &Slab, lanes: usize, out: &mut [f64]) {
        let (k, shells) = (slab.modes, slab.shells.as_ref().expect("it is a sphere"));
        for lane in 0..lanes {
            let (cell, mut slots) = (self.cell(slab, lane), out[lane..].iter_mut().step_by(lanes));
            let mut list =
                |values: &[f64]| values.iter().zip(&mut slots).for_each(|(a, b)| *b = *a);
            let shell = shells.cells[cell];
            let [inner, outer] = [shell.inner, shell.outer()].map(Shell::area);
            list(&[
                shell.width,
                shell.curvature(),
                shells.volumes[cell] / shell.width,
                inner,
                outer,
            ]);
            list(slab.rates.of_cell(cell));
            if slab.rates.points > 1 {
                slab.basis(cell).projection()[..k].iter().for_each(|row| list(&row[..=k]));
            }
        }
    }

    /// Makes it in the `room`, and writes the factors that need no elimination.
    #[inline(always)]
    pub(super) fn element<'a, V: Lanes>(
        self,
        slab: &Slab,
        kept: &mut [V],
        room: &mut &'a mut [V],
    ) -> ShellElement<'a, V> {
        let Sizes { modes: k, components: last, points, .. } = self.sizes;
        let (nodes, rule, factors) = (k + 1, Rule::of(k), self.split_mut(kept));
        let listed = take(room, 5 + points * (last + 1) + k * nodes);
        self.list_shells(slab, V::WIDTH, V::flat_mut(listed));
        let (width, curvature, mean_area) = (listed[0], listed[1], listed[2]);
        factors.areas[..2].copy_from_slice(&listed[3..5]);
        let table = take(room, 3 * k).as_chunks_mut().0;
        factor_products(curvature, table);

        let (values, nodal) = (take(room, k * nodes), take(room, 3 * nodes * k));
        let (scales, plain) = (take(room, k), self.tables.element);
        for (scale, row) in scales.iter_mut().zip(&*table) {
            *scale = V::one() / row[2];
        }
        for (index, row) in nodal.chunks_exact_mut(k).enumerate() {
            let (term, q) = (index / nodes, index % nodes);
            let radius = V::one() + curvature.times(rule.nodes[q]);
            let (given, weight) = match plain.unscaled_streaming.get(term) {
                Some(streaming) => (&streaming[q], radius * radius),
                None => (&plain.values[q], (curvature * radius).times(2.0 * rule.weights[q])),
            };
            orthogonalize(table, given, row);
            for (i, (entry, &scale)) in row.iter_mut().zip(&*scales).enumerate() {
                // The last term leaves its own.
                values[i * nodes + q] = *entry;
                *entry = *entry * weight * scale;
            }
        }
        let per_flow = table[0][2] / mean_area;
        for (i, (at_nodes, &scale)) in values.chunks_exact(nodes).zip(&*scales).enumerate() {
            (factors.exit[i], factors.exit[k + i]) = (at_nodes[0], at_nodes[k]);
            factors.entry[i] = at_nodes[k] * scale * per_flow;
            factors.entry[k + i] = at_nodes[0] * scale * per_flow;
        }

        let matrices = take(room, 5 * k * k);
        matrices.fill(V::zero());
        for (index, row) in matrices[..3 * k * k].chunks_exact_mut(k).enumerate() {
            let at_nodes = &values[index % k * nodes..][..nodes];
            add_product(row, at_nodes, &nodal[index / k * nodes * k..], k);
        }
        let (rates, projection) = listed[5..].split_at(points * (last + 1));
        // The gains first, then the absorption and the total.
        for l in 0..last + 2 {
            let (out, steps) = match l.checked_sub(last) {
                None => (&mut factors.gains[l * k * k..][..k * k], [1, k]),
                Some(later) => (&mut matrices[(ABSORPTION + later) * k * k..][..k * k], [k, 1]),
            };
            out.fill(V::zero());
            for (q, rates) in rates.chunks_exact(last + 1).enumerate() {
                let depth = width
                    * if l < last { rates[last] - rates[l] } else { rates[(l - last) * last] };
                for m in 0..k {
                    if points == 1 {
                        out[m * k + m] = depth;
                        continue;
                    }
                    for i in 0..k {
                        let entry = &mut out[m * steps[0] + i * steps[1]];
                        *entry = *entry + depth * values[m * nodes + q] * projection[i * nodes + q];
                    }
                }
            }
        }
        ShellElement { values, nodal, matrices, modes: k, table, mean_area }
    }
}
