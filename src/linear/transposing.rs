//! Between arrays that list cell after cell, and vectors with one cell in each lane.
//!
//! The work goes by squares as wide as the narrow vectors; `part` numbers those across the lanes.

use crate::simd::{Lanes, NARROW_LANES};

/// For each cell of a `part` of the lanes, a vector of the first few entries.
#[inline(always)]
pub fn by_cells<V: Lanes>(part: usize, entry: impl Fn(usize) -> V) -> [V::Narrow; NARROW_LANES] {
    let mut square = [V::Narrow::zero(); NARROW_LANES];
    for i in 0..V::Narrow::WIDTH {
        square[i] = V::Narrow::load(&V::flat(&[entry(i)])[part * V::Narrow::WIDTH..]);
    }
    V::Narrow::transposed(square)
}

/// Puts into each lane the values of one cell, from `first` on. Lanes past the end repeat the last.
#[inline(always)]
pub fn gather<V: Lanes>(values: &[f64], first: usize, lanes: &mut [V]) {
    let (len, side) = (lanes.len(), NARROW_LANES);
    if V::WIDTH == 1 {
        return V::flat_mut(lanes).copy_from_slice(&values[first * len..][..len]);
    }
    let (runs, rest) = lanes.as_chunks_mut::<NARROW_LANES>();
    for part in 0..V::WIDTH / side {
        let mut cells = [values[..len].as_chunks::<NARROW_LANES>(); NARROW_LANES];
        for i in 0..side {
            let start = ((first + part * side + i) * len).min(values.len() - len);
            cells[i] = values[start..][..len].as_chunks();
        }
        for run in 0..runs.len() {
            let mut square = [V::Narrow::zero(); NARROW_LANES];
            for i in 0..side {
                square[i] = V::Narrow::load(&cells[i].0[run]);
            }
            let square = V::Narrow::transposed(square);
            for i in 0..side {
                square[i].store(&mut V::flat_mut(&mut runs[run][i..])[part * side..]);
            }
        }
        for entry in 0..rest.len() {
            let across = V::Narrow::from_lanes(
                #[inline(always)]
                |i| cells[i].1[entry],
            );
            across.store(&mut V::flat_mut(&mut rest[entry..])[part * side..]);
        }
    }
}

/// Undoes `gather`.
#[inline(always)]
pub fn scatter<V: Lanes>(lanes: &[V], first: usize, values: &mut [f64]) {
    scatter_apart(lanes, &mut values[first * lanes.len()..], lanes.len());
}

/// Writes each lane to the start of one of the `cells`, which are `stride` long, while they last.
#[inline(always)]
pub fn scatter_apart<V: Lanes>(lanes: &[V], cells: &mut [f64], stride: usize) {
    let (len, runs, mut done) = (lanes.len(), lanes.as_chunks::<NARROW_LANES>().0, 0);
    if V::WIDTH > 1 && (V::WIDTH - 1) * stride + len <= cells.len() {
        for part in 0..V::WIDTH / NARROW_LANES {
            let (a, rest) = cells[part * NARROW_LANES * stride..].split_at_mut(stride);
            let (b, rest) = rest.split_at_mut(stride);
            let (c, d) = rest.split_at_mut(stride);
            let cells = [&mut a[..len], &mut b[..len], &mut c[..len], &mut d[..len]];
            for (index, run) in runs.iter().enumerate() {
                let square = by_cells(
                    part,
                    #[inline(always)]
                    |i| run[i],
                );
                for i in 0..NARROW_LANES {
                    square[i].store(&mut cells[i].as_chunks_mut::<NARROW_LANES>().0[index]);
                }
            }
        }
        done = runs.len() * NARROW_LANES;
    }
    for lane in 0..if done < len { V::WIDTH } else { 0 } {
        let Some(cell) = cells.get_mut(lane * stride..lane * stride + len) else {
            return;
        };
        for i in done..len {
            cell[i] = lanes[i].lane(lane);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::dispatch;
    use crate::simd::tests::available_paths;

    #[test]
    fn each_lane_gets_its_cell_and_gives_it_back() {
        for (path, len) in available_paths().flat_map(|path| (1..=13).map(move |len| (path, len))) {
            let (cells, mut copy) = (11, vec![0.0; 11 * len]);
            let values: Vec<f64> = (1..=cells * len).map(|index| index as f64).collect();
            dispatch!(path, V => {
                for first in (0..cells).step_by(V::WIDTH) {
                    let mut lanes = vec![V::zero(); len];
                    gather(&values, first, &mut lanes);
                    for (entry, lane) in (0..len).flat_map(|i| (0..V::WIDTH).map(move |j| (i, j))) {
                        let cell = (first + lane).min(cells - 1);
                        assert_eq!(lanes[entry].lane(lane), values[cell * len + entry]);
                    }
                    scatter(&lanes, first, &mut copy);
                }
            });
            assert_eq!(copy, values);
        }
    }
}
