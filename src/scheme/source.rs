//! What the source emits.

use super::euler::CellModes;
use super::tile::Tile;
use crate::grid::quadrature::project;
use crate::grid::{Discretization, MAX_MODES, MAX_NODES, Profile, Sum, for_modes};
use crate::moments::Closure;
use crate::problem::Problem;
use crate::simd::{Lanes, dispatch};

/// The modes of a source's value `j` in a block.
#[inline(always)]
pub fn source_modes<V: Lanes>(k: usize, source: &Profile, block: usize, j: usize) -> CellModes<V> {
    let values = source.blocks_from::<V>(block).0;
    if !source.is_nodal() {
        let mut modes = [V::zero(); MAX_MODES];
        modes[0] = values[j];
        return modes;
    }
    let mut nodes = [V::zero(); MAX_NODES];
    for node in 0..k + 1 {
        nodes[node] = values[node * source.width + j];
    }
    project(k, &nodes)
}

/// Adds what `source` emits in the time `duration`.
#[inline(always)]
pub fn emit<V: Lanes>(tile: &mut Tile<V>, source: &Profile, duration: f64) {
    let (shape, first_block, model) = (tile.shape, tile.first_block(), tile.model);
    let (k, count, width, nodal) = (shape.modes, shape.moments(), shape.width(), source.is_nodal());
    let panels = tile.panels_mut();
    for_modes!(V, k, {
        for (panel, state) in panels.enumerate() {
            let isotropic = &model.isotropic()[panel * width..][..width];
            for (b, block) in state.chunks_exact_mut(shape.depth()).enumerate() {
                if source.width == 1 {
                    let modes = source_modes(k, source, first_block + b, 0);
                    for (row, &share) in block.chunks_exact_mut(k).zip(isotropic) {
                        if share != 0.0 {
                            add_modes(nodal, row, duration * share, &modes);
                        }
                    }
                    continue;
                }
                for j in 0..width {
                    let modes = source_modes(k, source, first_block + b, panel * width + j);
                    if shape.closure == Closure::Kershaw {
                        add_modes(nodal, &mut block[j * k..][..k], duration, &modes);
                        continue;
                    }
                    let shares = model.directions.to_nodes.column(j % count).data.into_slice();
                    for (row, share) in block[(j - j % count) * k..].chunks_exact_mut(k).zip(shares)
                    {
                        add_modes(nodal, row, duration * share, &modes);
                    }
                }
            }
        }
    })
}

#[inline(always)]
fn add_modes<V: Lanes>(nodal: bool, row: &mut [V], weight: f64, modes: &CellModes<V>) {
    row[0] = row[0].plus_product(V::splat(weight), modes[0]);
    if nodal {
        for i in 1..row.len() {
            row[i] = row[i].plus_product(V::splat(weight), modes[i]);
        }
    }
}

/// The density that the source emits in unit time, integrated over the slab.
pub fn emission_rate(
    &Discretization { shape, path, .. }: &Discretization,
    problem: &Problem,
) -> f64 {
    let Some(source) = &problem.medium.source else {
        return 0.0;
    };
    if let Some(shells) = problem.mesh.shells() {
        let (mut total, points) =
            (Sum::default(), if source.is_nodal() { shape.nodes() } else { 1 });
        for (cell, volume) in shells.volumes.iter().enumerate() {
            let weights =
                (points > 1).then(|| problem.mesh.basis(shape.modes, cell).node_weights());
            for node in 0..points {
                let share = volume * weights.map_or(1.0, |weights| weights[node]);
                for j in (0..source.width).step_by(shape.moments()) {
                    total.add(share * source.get(cell, node, j));
                }
            }
        }
        return total.value();
    }
    let weights = if source.is_nodal() { &shape.rule().weights[..shape.nodes()] } else { &[1.0] };
    dispatch!(path, V => {
        let (mut total, mut lost) = (V::zero(), V::zero());
        let inverse_widths = problem.mesh.inverse_widths.vectors::<V>();
        for (block, &inverse_width) in inverse_widths.iter().enumerate() {
            let mut mean = V::zero();
            for (node, &weight) in weights.iter().enumerate() {
                for &density in source.at::<V>(block, node).iter().step_by(shape.moments()) {
                    mean = mean.plus_product(density, V::splat(weight));
                }
            }
            let in_slab = inverse_width.above(V::zero());
            let emitted = V::select(in_slab, mean / inverse_width, V::zero());
            // Kahan's summation: a million equal terms would otherwise round the same way.
            let term = emitted + lost;
            (total, lost) = (total + term, term - ((total + term) - total));
        }
        (0..V::WIDTH).map(|lane| total.lane(lane)).sum()
    })
}
