//! Makes and inverts the equations of a shell's bands.

use super::element::{ShellElement, TOTAL, TURNING};
use super::{ShellBlock, Sizes, add_product, take};
use crate::linear::dense;
use crate::linear::slab::Slab;
use crate::linear::tangent::Tangent;
use crate::linear::transposing::gather;
use crate::simd::{Lanes, outlined};

/// Replaces the `sides` by the solutions, and the `matrix` by its factors.
#[inline(never)]
pub(super) fn solve_dense<V: Lanes>(size: usize, matrix: &mut [V], sides: &mut [V]) {
    outlined!(V, {
        dense::factor(size, matrix);
        dense::substitute_many(size, matrix, sides, sides.len() / size);
    })
}

impl ShellBlock<'_> {
    /// As `CellBlock::eliminate`, for flows.
    #[inline(never)]
    pub fn eliminate<V: Lanes>(
        self,
        slab: &Slab,
        tangent: Option<Tangent>,
        kept: &mut [V],
        mut scratch: &mut [V],
        response: &mut [V],
    ) {
        let element = &outlined!(V, self.element(slab, kept, &mut scratch));
        outlined!(V, self.invert_bands(element, kept, scratch));
        if let Some(tangent) = tangent {
            outlined!(V, self.freeze_closures(element, tangent, kept, scratch));
        }
        outlined!(V, self.join_bands(element, kept, scratch));
        outlined!(V, self.respond(element, kept, scratch, response));
    }

    /// With the linear closure. Its equations are positive in the energy, so they need no pivots.
    #[inline(always)]
    fn invert_bands<V: Lanes>(self, element: &ShellElement<V>, kept: &mut [V], scratch: &mut [V]) {
        let Sizes { modes: k, unknowns, count, points, .. } = self.sizes;
        let (len, inverses) = (self.sizes.band_len(), self.split_mut(kept).inverses);
        let (matrix, bands) = (&mut scratch[..len * len], unknowns / count);
        let (bend, total) = (element.matrix(TURNING), element.matrix(TOTAL));
        for band in 0..if points == 1 { bands / 2 } else { bands } {
            let derivative = element.matrix(self.sizes.way(band * count));
            for node in 0..count {
                let j = band * count + node;
                let (within, speed) =
                    (&self.turning.within[j * count..][..count], self.tables.speeds[j]);
                for m in 0..k {
                    let row = &mut matrix[(node * k + m) * len..][..len];
                    for i in 0..k {
                        let at = m * k + i;
                        for (to, &taken) in within.iter().enumerate() {
                            row[to * k + i] = bend[at].times(taken);
                        }
                        row[node * k + i] =
                            row[node * k + i] + derivative[at].times(speed) + total[at];
                    }
                }
            }
            let inverse = &mut inverses[band * len * len..][..len * len];
            inverse.fill(V::zero());
            for i in 0..len {
                inverse[i * len + i] = V::one();
            }
            solve_dense(len, matrix, inverse);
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
        for a in 0..len {
            weights[a] = element.table[a % k][2].times(1.0 / self.tables.synthesis[a / k]);
            reciprocals[a] = V::one() / weights[a];
        }
        let (leftward, rightward) = all.split_at_mut(all.len() / 2);
        let images = rightward.chunks_exact_mut(len * len).rev();
        for (inverse, image) in leftward.chunks_exact(len * len).zip(images) {
            for a in 0..len {
                let row = &mut image[((count - 1 - a / k) * k + a % k) * len..][..len];
                for node in 0..count {
                    let modes = &mut row[(count - 1 - node) * k..][..k];
                    for (b, entry) in (node * k..).zip(modes) {
                        *entry = inverse[b * len + a] * weights[a] * reciprocals[b];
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
        mut room: &mut [V],
    ) {
        let Sizes { modes: k, unknowns, count, .. } = self.sizes;
        let (factors, len, nodes) = (self.split_mut(kept), self.sizes.band_len(), k + 1);
        let (state, excess) = (take(&mut room, unknowns * k), take(&mut room, nodes * unknowns));
        let (closing, closed) = (take(&mut room, len * k), take(&mut room, len * k));
        let (lifted, settling) = (take(&mut room, k * len), take(&mut room, k * k));
        let (taken, weights) = (take(&mut room, nodes * k), take(&mut room, nodes.max(count)));
        gather(tangent.coefficients, self.first, state);
        for (q, excess) in excess.chunks_exact_mut(unknowns).enumerate() {
            for (j, density) in excess.iter_mut().enumerate() {
                *density = V::zero();
                for m in 0..k {
                    *density =
                        density.plus_product(state[j * k + m], element.values[m * nodes + q]);
                }
            }
        }
        self.tables.band.linearize_all(tangent.margin, excess);
        for (band, inverse) in factors.inverses.chunks_exact_mut(len * len).enumerate() {
            let (first, way) = (band * count, self.sizes.way(band * count));
            let at_exit = &excess[way * k * unknowns + first..][..count];
            factors.excess[first..][..count].copy_from_slice(at_exit);
            // The excess turns N times as much as it streams, and `lift` has the sign of the way.
            let turns = (count - 1) as f64 * [-1.0, 1.0][way];
            for (at, taken) in taken.iter_mut().enumerate() {
                let [streamed, turned] = [way, TURNING].map(|term| term * nodes * k + at);
                *taken = element.nodal[streamed] + element.nodal[turned].times(turns);
            }
            // From the coefficients, and then from the sources, to the coupling of the closure.
            closing.fill(V::zero());
            for node in 0..count {
                for m in 0..k {
                    for (q, weight) in weights[..nodes].iter_mut().enumerate() {
                        *weight =
                            excess[q * unknowns + first + node] * element.values[m * nodes + q];
                    }
                    add_product(
                        &mut closing[(node * k + m) * k..][..k],
                        &weights[..nodes],
                        taken,
                        k,
                    );
                }
            }
            closed.fill(V::zero());
            for (row, closed) in inverse.chunks_exact(len).zip(closed.chunks_exact_mut(k)) {
                add_product(closed, row, closing, k);
            }
            // From that coupling to the coefficients, and to itself.
            for (weight, &lift) in weights.iter_mut().zip(&self.tables.lift[first..][..count]) {
                *weight = V::splat(lift);
            }
            lifted.fill(V::zero());
            add_product(lifted, &weights[..count], inverse, k * len);
            settling.fill(V::zero());
            add_product(settling, &weights[..count], closed, k * k);
            for (at, entry) in settling.iter_mut().enumerate() {
                *entry = V::splat(f64::from(at % nodes == 0)) - *entry;
            }
            solve_dense(k, settling, lifted);
            for (row, closed) in inverse.chunks_exact_mut(len).zip(closed.chunks_exact(k)) {
                add_product(row, closed, lifted, len);
            }
        }
    }

    /// Finds what each band makes of the particles that turn into it.
    #[inline(always)]
    fn join_bands<V: Lanes>(self, element: &ShellElement<V>, kept: &mut [V], mut room: &mut [V]) {
        let Sizes { modes: k, count, .. } = self.sizes;
        let (len, factors) = (self.sizes.band_len(), self.split_mut(kept));
        let (shares, entered) = (take(&mut room, count), take(&mut room, k * len));
        for (slot, &share) in shares.iter_mut().zip(&self.turning.entering) {
            *slot = V::splat(share);
        }
        factors.turned.fill(V::zero());
        let bands = factors.inverses.chunks_exact(len * len);
        for (inverse, turned) in bands.zip(factors.turned.chunks_exact_mut(k * len)).skip(1) {
            entered.fill(V::zero());
            add_product(entered, shares, inverse, k * len);
            for (row, bend) in
                turned.chunks_exact_mut(len).zip(element.matrix(TURNING).chunks_exact(k))
            {
                add_product(row, bend, entered, len);
            }
        }
    }
}
