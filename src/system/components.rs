//! Between a group's psi and its first components Q_l, as `[order][cell][mode]`.

use std::ops::Range;

use crate::grid::{Discretization, Distribution, MAX_MODES, for_modes};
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
