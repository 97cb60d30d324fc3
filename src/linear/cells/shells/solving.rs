//! The coefficients of a factored shell, from its sources and the flows that enter it.

use std::ops::Range;

use super::{ShellBlock, Sizes, kernel};
use crate::grid::MAX_MODES;
use crate::linear::dense::{self, Modes, add_multiple, add_rows, apply, dot};
use crate::simd::Lanes;

impl ShellBlock<'_> {
    /// The sum over directions of their `values`, each times its weight.
    #[inline(always)]
    pub(super) fn weighted<V: Lanes>(self, weights: &[f64], values: &[V]) -> Modes<V> {
        let (k, mut sum) = (self.sizes.modes, [V::zero(); MAX_MODES]);
        for i in 0..k {
            let mut total = V::zero();
            for (j, &weight) in weights.iter().enumerate() {
                total = total.plus_product(V::splat(weight), values[j * k + i]);
            }
            sum[i] = total;
        }
        sum
    }

    /// Writes the `values` that a `source` would give without the couplings, band after band. It
    /// has only the directions that are `fed`, which are whole bands or lie in one.
    pub(super) fn stream<V: Lanes>(
        self,
        kept: &[V],
        fed: Range<usize>,
        source: &[V],
        values: &mut [V],
    ) {
        kernel!(V, block = self, {
            let Sizes { modes: k, count, .. } = block.sizes;
            let (factors, len) = (block.split(kept), block.sizes.band_len());
            let mut turned = [V::zero(); MAX_MODES];
            for (band, values) in values[..block.sizes.depth()].chunks_exact_mut(len).enumerate() {
                let (first, end) = (band * count, (band + 1) * count);
                values.fill(V::zero());
                if end <= fed.start {
                    continue;
                }
                if first > fed.start {
                    add_rows(values, &turned[..k], &factors.turned[band * k * len..], len);
                }
                if first < fed.end {
                    let (from, to) = (fed.start.max(first), fed.end.min(end));
                    let given = &source[(from - fed.start) * k..(to - fed.start) * k];
                    add_rows(values, given, &factors.inverses[from * k * len..], len);
                }
                turned = block.weighted(&block.turning.leaving[first..end], values);
            }
        })
    }

    /// Adds to such `values` what the couplings make of them.
    pub(super) fn scatter<V: Lanes>(self, kept: &[V], values: &mut [V], couplings: &mut [V]) {
        kernel!(V, block = self, {
            let Sizes { modes: k, unknowns, components, .. } = block.sizes;
            let (factors, depth) = (block.split(kept), block.sizes.depth());
            let couplings = &mut couplings[..block.sizes.coupled()];
            for l in 0..components {
                let own =
                    block.weighted(&block.tables.analysis[l * unknowns..][..unknowns], values);
                let gained = apply(k, &factors.gains[l * k * k..], &own);
                couplings[l * k..][..k].copy_from_slice(&gained[..k]);
            }
            dense::substitute(couplings.len(), factors.couplings, couplings);
            add_rows(&mut values[..depth], couplings, factors.scattered, depth);
        })
    }

    /// As `CellBlock::solve`, but what is `entering` are flows.
    #[inline(always)]
    pub fn solve<V: Lanes>(
        self,
        kept: &[V],
        width: V,
        entering: &[V],
        values: &mut [V],
        scratch: &mut [V],
    ) {
        let Sizes { modes: k, unknowns, .. } = self.sizes;
        let ((source, couplings), entry) =
            (scratch.split_at_mut(self.sizes.depth()), self.split(kept).entry);
        for (source, &value) in source.iter_mut().zip(&*values) {
            *source = value * width;
        }
        for (index, &flow) in entering.iter().enumerate() {
            let way = 1 - self.sizes.way(index);
            let j = if way == 1 { index + unknowns / 2 } else { index - unknowns / 2 };
            add_multiple(&mut source[j * k..][..k], flow, &entry[way * k..]);
        }
        self.stream(kept, 0..unknowns, source, values);
        self.scatter(kept, values, couplings);
    }

    /// The flows that leave a shell with these coefficients.
    #[inline(always)]
    pub fn emit<V: Lanes>(self, kept: &[V], values: &[V], leaving: &mut [V]) {
        let areas = self.split(kept).areas;
        self.write_currents(kept, [areas[0], areas[1]], values, leaving);
    }

    /// The currents that leave, each times the factor of its way.
    pub fn write_currents<V: Lanes>(
        self,
        kept: &[V],
        factors: [V; 2],
        values: &[V],
        out: &mut [V],
    ) {
        kernel!(V, block = self, {
            let Sizes { modes: k, unknowns, count, closures, .. } = block.sizes;
            let (own, tables) = (block.split(kept), block.tables);
            for (band, out) in out[..unknowns].chunks_exact_mut(count).enumerate() {
                let (first, way) = (band * count, block.sizes.way(band * count));
                for (j, trace) in (first..).zip(&mut *out) {
                    *trace = factors[way] * dot(&own.exit[way * k..][..k], &values[j * k..]);
                }
                let excess = if closures > 0 { dot(out, &own.excess[first..]) } else { V::zero() };
                for (j, trace) in (first..).zip(out) {
                    *trace = trace.times(tables.speeds[j]) - excess.times(tables.lift[j]);
                }
            }
        })
    }
}
