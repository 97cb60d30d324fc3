//! The coefficients of a factored cell, from its sources and the currents that enter it.

use super::response::splats;
use super::{CellBlock, Sizes};
use crate::grid::MAX_MODES;
use crate::linear::dense::{self, add_applied, add_multiple, apply, times};
use crate::simd::Lanes;

impl CellBlock<'_> {
    /// Replaces the cell's sources by its coefficients. `entering` has the rightward currents and
    /// then the leftward ones, or is empty.
    #[inline(always)]
    pub fn solve<V: Lanes>(
        self,
        kept: &[V],
        (width, entering): (V, &[V]),
        values: &mut [V],
        scratch: &mut [V],
    ) {
        let Sizes { modes: k, unknowns, count, closures, components, .. } = self.sizes;
        let (factors, tables, size) = (&self.sizes.split(kept), self.tables, self.sizes.coupled());
        let (values, (couplings, closed)) =
            (&mut values[..unknowns * k], scratch.split_at_mut(size));
        let mut density = [V::zero(); MAX_MODES];
        for (band, values) in values.chunks_exact_mut(count * k).enumerate() {
            let (first, mut own) = (band * count, [V::zero(); MAX_MODES]);
            let way = self.sizes.way(first);
            let entry = splats(k, &tables.element.entry[way]);
            let entering = entering.get((first + unknowns / 2) % unknowns..).unwrap_or(&[]);
            for (index, modes) in values.chunks_exact_mut(k).enumerate() {
                let (at, mut source) = ((first + index) * k * k, times(k, modes, width));
                if let Some(&current) = entering.get(index) {
                    add_multiple(&mut source[..k], current, &entry);
                }
                if closures > 0 {
                    add_applied(k, &mut own, &factors.closing[at..], &source);
                }
                let direct = apply(k, &factors.inverses[at..], &source);
                for i in 0..k {
                    (modes[i], density[i]) = (direct[i], density[i] + direct[i]);
                }
            }
            if closures > 0 {
                closed[band * k..][..k]
                    .copy_from_slice(&apply(k, &factors.settling[band * k * k..], &own)[..k]);
            }
        }
        for l in 0..components {
            let (mut sum, mut fed) = (density, [V::zero(); MAX_MODES]);
            if l > 0 {
                let weights = &tables.analysis[l * unknowns..][..unknowns];
                sum = [V::zero(); MAX_MODES];
                for j in 0..unknowns {
                    add_multiple(&mut sum[..k], V::splat(weights[j]), &values[j * k..]);
                }
            }
            for band in 0..closures {
                add_applied(
                    k,
                    &mut fed,
                    &factors.feeding[(band * components + l) * k * k..],
                    &closed[band * k..],
                );
            }
            let gained = self.gain(factors, l, &sum);
            for i in 0..k {
                couplings[l * k + i] = gained[i] - fed[i];
            }
        }
        dense::substitute(size, factors.couplings, couplings);
        for (band, values) in values.chunks_exact_mut(count * k).enumerate() {
            let mut own = [V::zero(); MAX_MODES];
            if closures > 0 {
                own[..k].copy_from_slice(&closed[band * k..][..k]);
                for l in 0..components {
                    add_applied(
                        k,
                        &mut own,
                        &factors.following[(band * components + l) * k * k..],
                        &couplings[l * k..],
                    );
                }
            }
            for (j, modes) in (band * count..).zip(values.chunks_exact_mut(k)) {
                let mut sum = times(k, couplings, V::splat(tables.synthesis[j]));
                for l in 1..components {
                    let shape = V::splat(tables.synthesis[l * unknowns + j]);
                    add_multiple(&mut sum[..k], shape, &couplings[l * k..]);
                }
                if closures > 0 {
                    add_multiple(&mut sum[..k], V::splat(tables.lift[j]), &own);
                }
                add_applied(k, modes, &factors.inverses[j * k * k..], &sum);
            }
        }
    }

    /// The currents that leave a cell with these coefficients.
    #[inline(always)]
    pub fn emit<V: Lanes>(self, kept: &[V], values: &[V], leaving: &mut [V]) {
        let (Sizes { modes: k, count, closures, .. }, factors) =
            (self.sizes, self.sizes.split(kept));
        for (j, modes) in values.chunks_exact(k).enumerate() {
            leaving[j] = self.leave(j, modes);
        }
        for band in 0..closures {
            self.add_excess(
                &factors,
                band,
                &mut leaving[band * count..][..count],
                1,
                &mut [V::zero()],
            );
        }
    }
}
