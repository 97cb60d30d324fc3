//! What a shell makes of its couplings, and of a unit flow that enters it in each direction.

use super::element::{ABSORPTION, ShellElement};
use super::elimination::solve_dense;
use super::solving::weigh;
use super::{ShellBlock, Sizes, add_product, take};
use crate::simd::Lanes;

impl ShellBlock<'_> {
    /// Also writes what the couplings scatter, and factors their equations.
    #[inline(always)]
    pub(super) fn respond<V: Lanes>(
        self,
        element: &ShellElement<V>,
        kept: &mut [V],
        mut room: &mut [V],
        response: &mut [V],
    ) {
        let Sizes { modes: k, unknowns, .. } = self.sizes;
        let (size, depth) = (self.sizes.coupled(), self.sizes.depth());
        let (values, couplings) = (take(&mut room, depth), take(&mut room, size));
        let (density, spare) = (take(&mut room, k), take(&mut room, unknowns + 1 + k));
        // `[leaving, or absorbed][coupling]`, and `[coupling][entering]`.
        let (emitted, sides) =
            (take(&mut room, (unknowns + 1) * size), take(&mut room, size * unknowns));
        for column in 0..size + unknowns {
            values.fill(V::zero());
            let entering = column.checked_sub(size);
            self.stream_column(kept, column, values, spare);
            self.gain(kept, values, couplings, density);
            self.emit(kept, values, spare);
            spare[unknowns] = V::zero();
            for (&mode, row) in density.iter().zip(element.matrix(ABSORPTION).chunks_exact(k)) {
                spare[unknowns] = spare[unknowns].plus_product(mode, element.mean_area * row[0]);
            }
            let (leaving, stride) = match entering {
                Some(j) => (&mut response[j..], unknowns),
                None => (&mut emitted[column..], size),
            };
            for (to, &flow) in spare[..=unknowns].iter().enumerate() {
                leaving[to * stride] = flow;
            }
            let factors = self.split_mut(kept);
            let (equations, stride) = match entering {
                Some(j) => (&mut sides[j..], unknowns),
                None => {
                    factors.scattered[column * depth..][..depth].copy_from_slice(values);
                    for (row, entry) in couplings.iter_mut().enumerate() {
                        *entry = V::splat(f64::from(row == column)) - *entry;
                    }
                    self.write_lost(element, values, density, &mut couplings[..k], spare);
                    (&mut factors.couplings[column..], size)
                }
            };
            for (row, &entry) in couplings.iter().enumerate() {
                equations[row * stride] = entry;
            }
        }
        solve_dense(size, self.split_mut(kept).couplings, sides);
        for (row, weights) in response.chunks_exact_mut(unknowns).zip(emitted.chunks_exact(size)) {
            add_product(row, weights, sides, unknowns);
        }
    }

    /// Adds the `values` that one unit would give without scattering. The columns are the modes of
    /// the couplings, and then the directions that enter.
    #[inline(always)]
    fn stream_column<V: Lanes>(self, kept: &[V], column: usize, values: &mut [V], spare: &mut [V]) {
        let Sizes { modes: k, unknowns, count, .. } = self.sizes;
        let (factors, len) = (self.split(kept), self.sizes.band_len());
        if let Some(j) = column.checked_sub(self.sizes.coupled()) {
            let (band, entry) = (j / count, &factors.entry[self.sizes.way(j) * k..][..k]);
            add_product(
                &mut values[band * len..][..len],
                entry,
                &factors.inverses[j * k * len..],
                len,
            );
            return self.turn(kept, band, values, spare);
        }
        for (slot, &shape) in spare.iter_mut().zip(&self.tables.synthesis[column / k * unknowns..])
        {
            *slot = V::splat(shape);
        }
        for (band, values) in values.chunks_exact_mut(len).enumerate() {
            let rows = &factors.inverses[(band * len + column % k) * len..];
            add_product(values, &spare[band * count..][..count], rows, k * len);
        }
        self.turn(kept, 0, values, spare);
    }

    /// Writes what streaming and absorption take from the `density` of these `values`. For those of
    /// a coupling that equals its source less what scatters, which would cancel in a white cell.
    #[inline(always)]
    fn write_lost<V: Lanes>(
        self,
        element: &ShellElement<V>,
        values: &[V],
        density: &[V],
        lost: &mut [V],
        spare: &mut [V],
    ) {
        let (k, half) = (self.sizes.modes, self.sizes.unknowns / 2);
        lost.fill(V::zero());
        add_product(lost, density, element.matrix(ABSORPTION), k);
        for way in 0..2 {
            let speeds = &self.tables.speeds[way * half..][..half];
            weigh(speeds, &values[way * half * k..], &mut spare[..k]);
            add_product(lost, &spare[..k], element.matrix(way), k);
        }
    }
}
