//! Makes and factors the equations of a cell's couplings.

use std::ops::Range;

use super::response::splats;
use super::{CellBlock, Sizes, Tables, for_sizes};
use crate::grid::MAX_NODES;
use crate::linear::dense::{self, Modes, Square, complement, dot, product, zeros};
use crate::linear::slab::Slab;
use crate::linear::tangent::Tangent;
use crate::linear::transposing::gather;
use crate::simd::Lanes;

impl CellBlock<'_> {
    /// The matrix that multiplies by the cell's `width` and by `rate` of the `rates` at a point.
    #[inline(always)]
    fn collisions<V: Lanes>(self, width: V, rates: &[V], rate: impl Fn(&[V]) -> V) -> Square<V> {
        let (k, element, count) =
            (self.sizes.modes, self.tables.element, self.sizes.components + 1);
        let mut matrix = zeros::<V>();
        for q in 0..self.sizes.points {
            let depth = width * rate(&rates[q * count..][..count]);
            for i in 0..k {
                if self.sizes.points == 1 {
                    matrix[i][i] = depth;
                    continue;
                }
                let weighted = depth.times(element.projection[i][q]);
                for m in 0..k {
                    let value = V::splat(element.values[q][m]);
                    matrix[i][m] = matrix[i][m].plus_product(weighted, value);
                }
            }
        }
        matrix
    }

    /// Streaming in direction `j`, plus `collisions`.
    #[inline(always)]
    fn transport<V: Lanes>(self, j: usize, collisions: &Square<V>) -> Square<V> {
        let derivative = &self.tables.element.derivative[self.sizes.way(j)];
        let (speed, mut matrix) = (V::splat(self.tables.speeds[j]), zeros());
        for i in 0..self.sizes.modes {
            for m in 0..self.sizes.modes {
                matrix[i][m] = collisions[i][m].plus_product(speed, V::splat(derivative[i][m]));
            }
        }
        matrix
    }

    /// The sum over `directions` of their packed `matrices`, each times its `weight`.
    #[inline(always)]
    fn combine<V: Lanes>(
        self,
        matrices: &[V],
        directions: Range<usize>,
        weight: impl Fn(usize) -> f64,
    ) -> Square<V> {
        let (k, mut sum) = (self.sizes.modes, zeros::<V>());
        for j in directions {
            let (matrix, weight) = (&matrices[j * k * k..][..k * k], V::splat(weight(j)));
            for i in 0..k {
                for m in 0..k {
                    sum[i][m] = sum[i][m].plus_product(weight, matrix[i * k + m]);
                }
            }
        }
        sum
    }

    /// The product with a matrix of `collisions`, which is diagonal if a cell has one point.
    #[inline(always)]
    fn collide<V: Lanes>(self, collisions: &Square<V>, other: &Square<V>) -> Square<V> {
        let (k, mut result) = (self.sizes.modes, zeros());
        if self.sizes.points > 1 {
            return product(k, collisions, other);
        }
        for i in 0..k {
            for m in 0..k {
                result[i][m] = collisions[0][0] * other[i][m];
            }
        }
        result
    }

    /// Fills `kept`, and writes `response`: for a unit current entering in each direction, the U
    /// currents that leave. A last row has what is absorbed of each.
    #[inline(always)]
    pub fn eliminate<V: Lanes>(
        self,
        slab: &Slab,
        tangent: Option<Tangent>,
        kept: &mut [V],
        scratch: &mut [V],
        response: &mut [V],
    ) {
        let sizes = self.sizes;
        for_sizes!(V, sizes, self.with(sizes).write_uncoupled(slab, kept, scratch));
        let absorbing = for_sizes!(V, sizes, self.with(sizes).write_density_row(kept, scratch));
        if sizes.components > 1 {
            for_sizes!(V, sizes, self.with(sizes).write_component_rows(kept));
        }
        if let Some(tangent) = tangent {
            for_sizes!(V, sizes, self.with(sizes).freeze_closures(tangent, kept, scratch));
            for_sizes!(V, sizes, self.with(sizes).eliminate_closures(kept));
        }
        self.respond(kept, &absorbing, scratch, response);
    }

    /// Writes each direction's inverse and each component's gain, and leaves in `medium` the cell's
    /// width and then its rates.
    #[inline(always)]
    fn write_uncoupled<V: Lanes>(self, slab: &Slab, kept: &mut [V], medium: &mut [V]) {
        let Sizes { modes: k, components: last, points, .. } = self.sizes;
        let (width, rates) = medium[..1 + points * (last + 1)].split_at_mut(1);
        gather(&slab.widths, self.first, width);
        gather(&slab.rates.values, self.first, rates);
        let (width, rates) = (width[0], &*rates);
        let factors = self.sizes.split_mut(kept);
        let total = self.collisions(
            width,
            rates,
            #[inline(always)]
            |rates| rates[last],
        );
        self.invert_transport(&total, factors.inverses);
        for l in 0..last {
            let gain = self.collisions(
                width,
                rates,
                #[inline(always)]
                |rates| rates[last] - rates[l],
            );
            dense::store(k, &gain, &mut factors.gains[l * k * k..], k);
        }
    }

    /// In a cell with one point, a direction's inverse is the mirror image of its opposite's.
    #[inline(always)]
    fn invert_transport<V: Lanes>(self, total: &Square<V>, inverses: &mut [V]) {
        let Sizes { modes: k, unknowns, points, .. } = self.sizes;
        for j in 0..if points == 1 { unknowns / 2 } else { unknowns } {
            let mut inverse = self.transport(j, total);
            dense::invert(k, &mut inverse);
            dense::store(k, &inverse, &mut inverses[j * k * k..], k);
            if points == 1 {
                let image = &mut inverses[(unknowns - 1 - j) * k * k..][..k * k];
                for i in 0..k {
                    for m in 0..k {
                        image[i * k + m] =
                            if (i + m) % 2 == 0 { inverse[i][m] } else { -inverse[i][m] };
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn freeze_closures<V: Lanes>(self, tangent: Tangent, kept: &mut [V], scratch: &mut [V]) {
        let Sizes { modes: k, unknowns, .. } = self.sizes;
        let factors = self.sizes.split_mut(kept);
        let (state, rest) = scratch.split_at_mut(unknowns * k);
        let (excess, element) = (&mut rest[..unknowns * (k + 1)], self.tables.element);
        gather(tangent.coefficients, self.first, state);
        for q in 0..k + 1 {
            let values = splats::<V>(k, &element.values[q]);
            for j in 0..unknowns {
                excess[q * unknowns + j] = dot(&state[j * k..][..k], &values);
            }
        }
        self.tables.band.linearize_all(tangent.margin, excess);
        for j in 0..unknowns {
            let (way, mut streamed) = (self.sizes.way(j), zeros::<V>());
            for q in 0..(k + 1).min(MAX_NODES) {
                for i in 0..k {
                    let weighted = excess[q * unknowns + j].times(element.streaming[way][i][q]);
                    for m in 0..k {
                        let value = V::splat(element.values[q][m]);
                        streamed[i][m] = streamed[i][m].plus_product(weighted, value);
                    }
                }
            }
            let inverse = dense::load(k, &factors.inverses[j * k * k..], k);
            dense::store(k, &product(k, &streamed, &inverse), &mut factors.closing[j * k * k..], k);
            factors.excess[j] = excess[way * k * unknowns + j].times(self.tables.slownesses[j]);
        }
    }

    #[inline(always)]
    fn eliminate_closures<V: Lanes>(self, kept: &mut [V]) {
        let factors = self.sizes.split_mut(kept);
        let Sizes { modes: k, unknowns, count, closures, components, .. } = self.sizes;
        let (size, Tables { lift, synthesis, .. }) = (self.sizes.coupled(), self.tables);
        for band in 0..closures {
            let directions = band * count..(band + 1) * count;
            let feedback = self.combine(factors.closing, directions.clone(), |j| lift[j]);
            let mut settling = complement(k, true, &feedback);
            dense::invert(k, &mut settling);
            dense::store(k, &settling, &mut factors.settling[band * k * k..], k);
            for column in 0..components {
                let shape = &synthesis[column * unknowns..];
                let given = self.combine(factors.closing, directions.clone(), |j| shape[j]);
                let (following, first) = (product(k, &settling, &given), band * components);
                dense::store(k, &following, &mut factors.following[(first + column) * k * k..], k);
                for row in 0..components {
                    let feeding = dense::load(k, &factors.feeding[(first + row) * k * k..], k);
                    let block = &mut factors.couplings[(row * size + column) * k..];
                    let mut sum = product(k, &feeding, &following);
                    dense::add(k, &mut sum, &dense::load(k, block, size));
                    dense::store(k, &sum, block, size);
                }
            }
        }
    }

    /// Returns what gives the cell's absorption from the modes of its density.
    #[inline(always)]
    fn write_density_row<V: Lanes>(self, kept: &mut [V], medium: &[V]) -> Modes<V> {
        let Sizes { modes: k, unknowns, count, closures, components, .. } = self.sizes;
        let factors = self.sizes.split_mut(kept);
        let absorption = &self.collisions(
            medium[0],
            &medium[1..],
            #[inline(always)]
            |rates| rates[0],
        );
        let (gain, inverses) = (&dense::load(k, factors.gains, k), &*factors.inverses);
        for coupling in 0..components + closures {
            let (shape, directions, block, stride) = match coupling.checked_sub(components) {
                None => {
                    let block = &mut factors.couplings[coupling * k..];
                    (
                        &self.tables.synthesis[coupling * unknowns..],
                        0..unknowns,
                        block,
                        components * k,
                    )
                }
                Some(band) => {
                    let block = &mut factors.feeding[band * components * k * k..];
                    (&self.tables.lift[..], band * count..(band + 1) * count, block, k)
                }
            };
            let entries =
                self.density_block([absorption, gain], inverses, shape, directions, coupling == 0);
            dense::store(k, &entries, block, stride);
        }
        absorption[0]
    }

    /// The density's row is the identity less what scatters. In a thick white cell that would
    /// cancel, so there it is written as its equal, streaming plus absorption.
    #[inline(always)]
    fn density_block<V: Lanes>(
        self,
        [absorption, gain]: [&Square<V>; 2],
        inverses: &[V],
        shape: &[f64],
        directions: Range<usize>,
        is_diagonal: bool,
    ) -> Square<V> {
        let (k, half) = (self.sizes.modes, self.sizes.unknowns / 2);
        let density = self.combine(inverses, directions.clone(), |j| shape[j]);
        let mut block = complement(k, is_diagonal, &self.collide(gain, &density));
        let white = gain[0][0].above(V::one() + absorption[0][0]);
        if !V::any(white) {
            return block;
        }
        let mut lost = self.collide(absorption, &density);
        for way in 0..2 {
            let own = directions.start.max(way * half)..directions.end.min((way + 1) * half);
            let current = self.combine(inverses, own, |j| shape[j] * self.tables.speeds[j]);
            for i in 0..k {
                for p in 0..k {
                    let derivative = V::splat(self.tables.element.derivative[way][i][p]);
                    dense::add_multiple(&mut lost[i][..k], derivative, &current[p]);
                }
            }
        }
        for i in 0..k {
            for m in 0..k {
                block[i][m] = V::select(white, lost[i][m], block[i][m]);
            }
        }
        block
    }

    #[inline(always)]
    fn write_component_rows<V: Lanes>(self, kept: &mut [V]) {
        let factors = self.sizes.split_mut(kept);
        let Sizes { modes: k, unknowns, count, closures, components, .. } = self.sizes;
        let (size, lift) = (self.sizes.coupled(), &self.tables.lift);
        for l in 1..components {
            let gain = dense::load(k, &factors.gains[l * k * k..], k);
            let weights = &self.tables.analysis[l * unknowns..][..unknowns];
            for band in 0..closures {
                let directions = band * count..(band + 1) * count;
                let sum = self.combine(factors.inverses, directions, |j| weights[j] * lift[j]);
                let block = complement(k, false, &self.collide(&gain, &sum));
                dense::store(k, &block, &mut factors.feeding[(band * components + l) * k * k..], k);
            }
            for other in 0..l + 1 {
                let shape = &self.tables.synthesis[other * unknowns..][..unknowns];
                let sum = self.combine(factors.inverses, 0..unknowns, |j| weights[j] * shape[j]);
                let block = complement(k, other == l, &self.collide(&gain, &sum));
                dense::store(k, &block, &mut factors.couplings[(l * size + other) * k..], size);
                if 0 < other && other < l {
                    let gain = dense::load(k, &factors.gains[other * k * k..], k);
                    let block = complement(k, false, &self.collide(&gain, &sum));
                    dense::store(k, &block, &mut factors.couplings[(other * size + l) * k..], size);
                }
            }
        }
    }
}
