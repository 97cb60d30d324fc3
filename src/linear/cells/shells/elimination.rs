//! Makes and inverts the equations of a shell's bands, and finds its response.

use super::element::ShellElement;
use super::{ShellBlock, Sizes, kernel};
use crate::grid::MAX_MODES;
use crate::linear::dense::{self, Modes, add_multiple, add_rows, dot, zeros};
use crate::linear::slab::Slab;
use crate::linear::tangent::Tangent;
use crate::linear::transposing::gather;
use crate::simd::{Lanes, outlined};

impl ShellBlock<'_> {
    /// As `CellBlock::eliminate`, for flows.
    #[inline(always)]
    pub fn eliminate<V: Lanes>(
        self,
        slab: &Slab,
        tangent: Option<Tangent>,
        kept: &mut [V],
        scratch: &mut [V],
        response: &mut [V],
    ) {
        let element = &outlined!(V, self.element(slab, kept, scratch));
        kernel!(V, block = self, block.invert_bands(element, kept, scratch));
        if let Some(tangent) = tangent {
            outlined!(V, self.freeze_closures(element, tangent, kept, scratch));
        }
        kernel!(V, block = self, block.join_bands(element, kept, scratch));
        outlined!(V, self.factor_couplings(element, kept, scratch));
        outlined!(V, self.respond(element, kept, scratch, response));
    }

    /// With the linear closure. Its equations are positive in the energy, so they need no pivots.
    #[inline(always)]
    fn invert_bands<V: Lanes>(self, element: &ShellElement<V>, kept: &mut [V], scratch: &mut [V]) {
        let Sizes { modes: k, unknowns, count, points, .. } = self.sizes;
        let (len, inverses) = (self.sizes.band_len(), self.split_mut(kept).inverses);
        let (matrix, bands) = (&mut scratch[..len * len], unknowns / count);
        for band in 0..if points == 1 { bands / 2 } else { bands } {
            for (j, rows) in (band * count..).zip(matrix.chunks_exact_mut(k * len)) {
                let (within, speed) =
                    (&self.turning.within[j * count..][..count], self.tables.speeds[j]);
                for (m, row) in rows.chunks_exact_mut(len).enumerate() {
                    for (modes, &taken) in row.chunks_exact_mut(k).zip(within) {
                        for i in 0..k {
                            modes[i] = element.bend[m][i].times(taken);
                        }
                    }
                    let own = &mut row[(j - band * count) * k..][..k];
                    add_multiple(own, V::splat(speed), &element.derivative[self.sizes.way(j)][m]);
                    add_multiple(own, V::one(), &element.total[m]);
                }
            }
            let inverse = &mut inverses[band * len * len..][..len * len];
            inverse.fill(V::zero());
            for i in 0..len {
                inverse[i * len + i] = V::one();
            }
            dense::factor(len, matrix);
            dense::substitute_many(len, matrix, inverse, len);
        }
        if points == 1 {
            self.mirror_inverses(element, inverses, scratch);
        }
    }

    /// In a uniform shell, a band's equations are the adjoint of its mirror image's.
    #[inline(always)]
    fn mirror_inverses<V: Lanes>(
        self,
        element: &ShellElement<V>,
        all: &mut [V],
        scratch: &mut [V],
    ) {
        let (Sizes { modes: k, count, .. }, len) = (self.sizes, self.sizes.band_len());
        // The weights in the energy, which all bands have in the same proportions.
        let (weights, reciprocals) = scratch[..2 * len].split_at_mut(len);
        for j in 0..count {
            for i in 0..k {
                weights[j * k + i] = element.squares[i].times(1.0 / self.tables.synthesis[j]);
                reciprocals[j * k + i] = V::one() / weights[j * k + i];
            }
        }
        let (leftward, rightward) = all.split_at_mut(all.len() / 2);
        let images = rightward.chunks_exact_mut(len * len).rev();
        for (inverse, image) in leftward.chunks_exact(len * len).zip(images) {
            for (from, rows) in image.chunks_exact_mut(k * len).rev().enumerate() {
                for (a, row) in (from * k..).zip(rows.chunks_exact_mut(len)) {
                    for (to, modes) in row.chunks_exact_mut(k).rev().enumerate() {
                        for (b, entry) in (to * k..).zip(modes) {
                            *entry = inverse[b * len + a] * weights[a] * reciprocals[b];
                        }
                    }
                }
            }
        }
    }

    /// The excess of a band's closure enters only the equations of its last moment, in streaming
    /// and in turning. That changes the inverse by rank k (Woodbury).
    #[inline(always)]
    fn freeze_closures<V: Lanes>(
        self,
        element: &ShellElement<V>,
        tangent: Tangent,
        kept: &mut [V],
        scratch: &mut [V],
    ) {
        let Sizes { modes: k, unknowns, count, .. } = self.sizes;
        let (factors, len) = (self.split_mut(kept), self.sizes.band_len());
        let (state, rest) = scratch.split_at_mut(unknowns * k);
        let (excess, rest) = rest.split_at_mut(unknowns * (k + 1));
        let (closing, rest) = rest.split_at_mut(k * len);
        let (lifted, closed) = rest[..2 * k * len].split_at_mut(k * len);
        gather(tangent.coefficients, self.first, state);
        for q in 0..k + 1 {
            for j in 0..unknowns {
                excess[q * unknowns + j] = dot(&state[j * k..][..k], &element.values[q]);
            }
        }
        self.tables.band.linearize_all(tangent.margin, excess);
        for (band, inverse) in factors.inverses.chunks_exact_mut(len * len).enumerate() {
            let (first, way) = (band * count, self.sizes.way(band * count));
            // T_N' has N times the leading coefficient of x T_N, and the band's `lift` has its sign.
            let turns = (count - 1) as f64 * [-1.0, 1.0][way];
            closing.fill(V::zero());
            for q in 0..k + 1 {
                for i in 0..k {
                    let taken = element.streaming[way][q][i] + element.bending[q][i].times(turns);
                    for (j, modes) in (first..).zip(closing[i * len..][..len].chunks_exact_mut(k)) {
                        add_multiple(modes, taken * excess[q * unknowns + j], &element.values[q]);
                    }
                }
            }
            let at_exit = &excess[way * k * unknowns + first..][..count];
            factors.excess[first..][..count].copy_from_slice(at_exit);

            for (row, closed) in inverse.chunks_exact(len).zip(closed.chunks_exact_mut(k)) {
                for i in 0..k {
                    closed[i] = dot(row, &closing[i * len..]);
                }
            }
            let mut settling = dense::complement(k, true, &zeros::<V>());
            lifted.fill(V::zero());
            for j in 0..count {
                let lift = V::splat(self.tables.lift[first + j]);
                add_multiple(lifted, lift, &inverse[j * k * len..]);
                for i in 0..k {
                    add_multiple(&mut settling[i][..k], -lift, &closed[(j * k + i) * k..]);
                }
            }
            dense::invert(k, &mut settling);
            closing.fill(V::zero());
            for (row, weights) in closing.chunks_exact_mut(len).zip(&settling) {
                add_rows(row, &weights[..k], lifted, len);
            }
            for (row, weights) in inverse.chunks_exact_mut(len).zip(closed.chunks_exact(k)) {
                add_rows(row, weights, closing, len);
            }
        }
    }

    /// Finds what each band makes of the particles that turn into it.
    #[inline(always)]
    fn join_bands<V: Lanes>(self, element: &ShellElement<V>, kept: &mut [V], scratch: &mut [V]) {
        let (k, len, factors) = (self.sizes.modes, self.sizes.band_len(), self.split_mut(kept));
        let source = &mut scratch[..len];
        for m in 0..k {
            for (modes, &share) in source.chunks_exact_mut(k).zip(&self.turning.entering) {
                for i in 0..k {
                    modes[i] = element.bend[m][i].times(share);
                }
            }
            for (band, inverse) in factors.inverses.chunks_exact(len * len).enumerate().skip(1) {
                let row = &mut factors.turned[(band * k + m) * len..][..len];
                row.fill(V::zero());
                add_rows(row, source, inverse, len);
            }
        }
    }

    /// The equations are the identity less what scatters. For the density that would cancel in a
    /// thick white cell, so it is written as its equal, streaming plus absorption.
    #[inline(always)]
    fn factor_couplings<V: Lanes>(
        self,
        element: &ShellElement<V>,
        kept: &mut [V],
        scratch: &mut [V],
    ) {
        let Sizes { modes: k, unknowns, components, .. } = self.sizes;
        let (size, depth, tables) = (self.sizes.coupled(), self.sizes.depth(), self.tables);
        let (source, values) = scratch[..2 * depth].split_at_mut(depth);
        for column in 0..size {
            source.fill(V::zero());
            for (j, &shape) in
                tables.synthesis[column / k * unknowns..][..unknowns].iter().enumerate()
            {
                source[j * k + column % k] = V::splat(shape);
            }
            self.stream(kept, 0..unknowns, source, values);
            let factors = self.split_mut(kept);
            factors.scattered[column * depth..][..depth].copy_from_slice(values);
            for l in 0..components {
                let own = self.weighted(&tables.analysis[l * unknowns..][..unknowns], values);
                let mut entries = [V::zero(); MAX_MODES];
                if l == 0 {
                    entries = self.lost(element, &own, values);
                } else {
                    for i in 0..k {
                        let gained = dot(&own[..k], &factors.gains[(l * k + i) * k..]);
                        entries[i] = V::splat(f64::from(l * k + i == column)) - gained;
                    }
                }
                for i in 0..k {
                    factors.couplings[(l * k + i) * size + column] = entries[i];
                }
            }
        }
        dense::factor(size, self.split_mut(kept).couplings);
    }

    /// What streaming and absorption take from the `density` of these `values`.
    #[inline(always)]
    fn lost<V: Lanes>(
        self,
        element: &ShellElement<V>,
        density: &Modes<V>,
        values: &[V],
    ) -> Modes<V> {
        let (k, half, mut lost) =
            (self.sizes.modes, self.sizes.unknowns / 2, [V::zero(); MAX_MODES]);
        for way in 0..2 {
            let speeds = &self.tables.speeds[way * half..][..half];
            let current = self.weighted(speeds, &values[way * half * k..]);
            for m in 0..k {
                add_multiple(&mut lost[..k], current[m], &element.derivative[way][m]);
            }
        }
        for m in 0..k {
            add_multiple(&mut lost[..k], density[m], &element.absorption[m]);
        }
        lost
    }

    #[inline(always)]
    fn respond<V: Lanes>(
        self,
        element: &ShellElement<V>,
        kept: &[V],
        scratch: &mut [V],
        response: &mut [V],
    ) {
        let Sizes { modes: k, unknowns, .. } = self.sizes;
        let (values, rest) = scratch.split_at_mut(self.sizes.depth());
        let ((leaving, couplings), entry) = (rest.split_at_mut(unknowns), self.split(kept).entry);
        for j in 0..unknowns {
            self.stream(kept, j..j + 1, &entry[self.sizes.way(j) * k..], values);
            self.scatter(kept, values, couplings);
            self.emit(kept, values, leaving);
            for (to, &flow) in leaving.iter().enumerate() {
                response[to * unknowns + j] = flow;
            }
            let (density, mut absorbed) =
                (self.weighted(&self.tables.analysis[..unknowns], values), V::zero());
            for m in 0..k {
                absorbed = absorbed.plus_product(density[m], element.absorption[m][0]);
            }
            response[unknowns * unknowns + j] = element.mean_area * absorbed;
        }
    }
}
