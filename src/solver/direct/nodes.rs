//! Between a distribution and the direct solver's `[cell][direction][mode]`.

use crate::error::Result;
use crate::grid::{Discretization, Distribution};
use crate::linear::{gather, scatter};
use crate::moments::{Closure, ROOM};
use crate::simd::{Aligned, Lanes, dispatch};

/// Writes `matrix`, column after column, times the values of one band, for each of `k` modes.
#[inline(always)]
fn transform<V: Lanes>(matrix: &[f64], (count, k): (usize, usize), from: &[V], to: &mut [V]) {
    assert!(count < ROOM);
    for (j, modes) in to[..count * k].chunks_exact_mut(k).enumerate() {
        for (i, mode) in modes.iter_mut().enumerate() {
            let mut sum = V::zero();
            for m in 0..count {
                sum = sum.plus_product(from[m * k + i], V::splat(matrix[m * count + j]));
            }
            *mode = sum;
        }
    }
}

pub fn read_nodes(
    Discretization { model, shape, path }: &Discretization,
    state: &Distribution,
    coefficients: &mut [f64],
) -> Result<()> {
    let (count, k, depth) = (shape.moments(), shape.modes, shape.unknowns() * shape.modes);
    let (matrix, mut room) =
        (model.directions.to_nodes.as_slice(), Aligned::zeroed(depth * path.lanes())?);
    dispatch!(*path, V => {
        let room = V::view_mut(&mut room);
        for index in 0..shape.cells.div_ceil(V::WIDTH) {
            let (block, apart) = state.block::<V>(index);
            if shape.closure == Closure::Linear {
                scatter(&block[..depth], index * V::WIDTH, coefficients);
                continue;
            }
            for (band, nodes) in room.chunks_exact_mut(count * k).enumerate() {
                transform(matrix, (count, k), &block[band * apart..], nodes);
            }
            scatter(room, index * V::WIDTH, coefficients);
        }
    });
    Ok(())
}

/// With nothing absorbed.
pub fn write_nodes(
    Discretization { model, shape, path }: &Discretization,
    coefficients: &[f64],
    state: &mut Distribution,
) -> Result<()> {
    let (count, k, depth) = (shape.moments(), shape.modes, shape.unknowns() * shape.modes);
    let (matrix, mut room) =
        (model.directions.from_nodes.as_slice(), Aligned::zeroed(depth * path.lanes())?);
    dispatch!(*path, V => {
        let room = V::view_mut(&mut room);
        for index in 0..shape.cells.div_ceil(V::WIDTH) {
            let ((block, apart), first) = (state.block_mut::<V>(index), index * V::WIDTH);
            if shape.closure == Closure::Linear {
                gather(coefficients, first, &mut block[..depth]);
            } else {
                gather(coefficients, first, room);
                for (band, nodes) in room.chunks_exact(count * k).enumerate() {
                    transform(matrix, (count, k), nodes, &mut block[band * apart..]);
                    block[band * apart + count * k] = V::zero();
                }
            }
            block[shape.coefficients()] = V::zero();
        }
    });
    Ok(())
}

/// Enters the density that each cell has `absorbed` in the step.
pub fn write_absorbed(
    Discretization { shape, path, .. }: &Discretization,
    absorbed: &[f64],
    state: &mut Distribution,
) {
    dispatch!(*path, V => {
        for index in 0..shape.cells.div_ceil(V::WIDTH) {
            let slot = &mut state.block_mut::<V>(index).0[shape.coefficients()..][..1];
            gather(absorbed, index * V::WIDTH, slot);
        }
    })
}
