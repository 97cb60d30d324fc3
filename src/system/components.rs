//! Between a group's psi and its first components Q_l, as `[order][cell][mode]`.

use std::ops::Range;

use crate::grid::{Discretization, Distribution, MAX_MODES, for_modes};
use crate::materials::add_multiple;
use crate::moments::directions::Directions;
use crate::simd::{Lanes, dispatch};

/// The entries of one order that belong to the cells of a block.
#[inline(always)]
fn entries_of<V: Lanes>(cells: usize, block: usize, order: usize, k: usize) -> Range<usize> {
    let first = order * cells + block * V::WIDTH;
    first * k..(first + V::WIDTH).min((order + 1) * cells) * k
}

/// Writes `factor` times the components of `state`.
pub fn analyse(
    Discretization { model, shape, path }: &Discretization,
    state: &Distribution,
    factor: f64,
    out: &mut [f64],
) {
    let (k, unknowns, width) = (shape.modes, shape.unknowns(), shape.width());
    let (analysis, orders) = (model.components().analysis.as_slice(), out.len() / shape.cells / k);
    dispatch!(*path, V => for_modes!(V, k, {
        for index in 0..shape.cells.div_ceil(V::WIDTH) {
            let (block, apart) = state.block::<V>(index);
            for order in 0..orders {
                let mut sums = [V::zero(); MAX_MODES];
                for panel in 0..shape.panels() {
                    let weights = &analysis[order * unknowns + panel * width..][..width];
                    for (row, &weight) in block[panel * apart..].chunks_exact(k).zip(weights) {
                        for i in 0..k {
                            sums[i] = sums[i].plus_product(V::splat(weight), row[i]);
                        }
                    }
                }
                let entries = entries_of::<V>(shape.cells, index, order, k);
                for (lane, modes) in out[entries].chunks_exact_mut(k).enumerate() {
                    (0..k).for_each(|i| modes[i] = factor * sums[i].lane(lane));
                }
            }
        }
    }))
}

/// Makes `state` the distribution that has these `components`, and no others.
pub fn synthesize(
    Discretization { model, shape, path }: &Discretization,
    components: &[f64],
    state: &mut Distribution,
) {
    let (k, unknowns, width) = (shape.modes, shape.unknowns(), shape.width());
    let (synthesis, orders) =
        (model.components().synthesis.as_slice(), components.len() / shape.cells / k);
    dispatch!(*path, V => for_modes!(V, k, {
        for index in 0..shape.cells.div_ceil(V::WIDTH) {
            let (block, apart) = state.block_mut::<V>(index);
            for order in 0..orders {
                let mut modes = [V::zero(); MAX_MODES];
                let entries = entries_of::<V>(shape.cells, index, order, k);
                for (lane, given) in components[entries].chunks_exact(k).enumerate() {
                    (0..k).for_each(|i| V::flat_mut(&mut modes)[i * V::WIDTH + lane] = given[i]);
                }
                for panel in 0..shape.panels() {
                    let shares = &synthesis[order * unknowns + panel * width..][..width];
                    for (row, &share) in block[panel * apart..].chunks_exact_mut(k).zip(shares) {
                        for i in 0..k {
                            let before = if order == 0 { V::zero() } else { row[i] };
                            row[i] = before.plus_product(V::splat(share), modes[i]);
                        }
                    }
                }
            }
        }
    }))
}

/// The direct solver's `[cell][direction][mode]`, with so many modes.
#[derive(Clone, Copy)]
pub struct AtNodes<'a> {
    pub directions: &'a Directions,
    pub modes: usize,
}

/// Runs `$body` with the number of modes `$k` known, where it is the usual one.
macro_rules! for_usual_modes {
    ($k:ident = $modes:expr, $body:expr) => {
        if $modes == 3 {
            let $k = 3;
            $body
        } else {
            let $k = $modes;
            $body
        }
    };
}

impl AtNodes<'_> {
    /// Writes `factor` times the components of the `coefficients`.
    pub fn analyse(self, coefficients: &[f64], factor: f64, out: &mut [f64]) {
        let (unknowns, analysis) =
            (self.directions.unknowns(), self.directions.components_of_nodes().analysis.as_slice());
        let orders = out.chunks_exact_mut(coefficients.len() / unknowns);
        for (out, weights) in orders.zip(analysis.chunks_exact(unknowns)) {
            for_usual_modes!(k = self.modes, {
                let cells = coefficients.chunks_exact(unknowns * k);
                for (out, cell) in out.chunks_exact_mut(k).zip(cells) {
                    let mut sums = [0.0; MAX_MODES];
                    for (modes, &weight) in cell.chunks_exact(k).zip(weights) {
                        add_multiple(&mut sums[..k], weight, modes);
                    }
                    out.iter_mut().zip(sums).for_each(|(out, sum)| *out = factor * sum);
                }
            })
        }
    }

    /// Adds `factor` times the `components` to the `coefficients`.
    pub fn add(self, components: &[f64], factor: f64, coefficients: &mut [f64]) {
        let (unknowns, synthesis) = (
            self.directions.unknowns(),
            self.directions.components_of_nodes().synthesis.as_slice(),
        );
        let orders = components.chunks_exact(coefficients.len() / unknowns);
        for (components, shares) in orders.zip(synthesis.chunks_exact(unknowns)) {
            for_usual_modes!(k = self.modes, {
                let cells = coefficients.chunks_exact_mut(unknowns * k);
                for (given, cell) in components.chunks_exact(k).zip(cells) {
                    for (modes, &share) in cell.chunks_exact_mut(k).zip(shares) {
                        add_multiple(modes, factor * share, given);
                    }
                }
            })
        }
    }
}
