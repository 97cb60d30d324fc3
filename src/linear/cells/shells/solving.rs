//! The coefficients of a factored shell, from its sources and the flows that enter it.

use super::{ShellBlock, Sizes, add_product, take};
use crate::linear::dense::{self, add_multiple, dot};
use crate::simd::{Lanes, outlined};

/// Writes the modes of the sum over directions of their `values`, each times its weight.
#[inline(always)]
pub(super) fn weigh<V: Lanes>(weights: &[f64], values: &[V], sum: &mut [V]) {
    let k = sum.len();
    // The usual number of modes stays in registers.
    if let Ok(sum) = <&mut [V; 3]>::try_from(&mut *sum) {
        let mut totals = [V::zero(); 3];
        for (&weight, modes) in weights.iter().zip(values.as_chunks::<3>().0) {
            add_multiple(&mut totals, V::splat(weight), modes);
        }
        return *sum = totals;
    }
    for (i, sum) in sum.iter_mut().enumerate() {
        let mut total = V::zero();
        for (j, &weight) in weights.iter().enumerate() {
            total = total.plus_product(V::splat(weight), values[j * k + i]);
        }
        *sum = total;
    }
}

impl ShellBlock<'_> {
    /// Adds to the `values` of the bands after the `first` what turns into each from the one below.
    #[inline(never)]
    pub(super) fn turn<V: Lanes>(
        self,
        kept: &[V],
        first: usize,
        values: &mut [V],
        spare: &mut [V],
    ) {
        outlined!(V, {
            let Sizes { modes: k, unknowns, count, .. } = self.sizes;
            let (turned, len, mut band) =
                (self.split(kept).turned, self.sizes.band_len(), first + 1);
            while band * count < unknowns {
                let (below, own) = values[(band - 1) * len..][..2 * len].split_at_mut(len);
                weigh(&self.turning.leaving[(band - 1) * count..][..count], below, &mut spare[..k]);
                add_product(own, &spare[..k], &turned[band * k * len..], len);
                band += 1;
            }
        })
    }

    /// Writes what the `values` give the `couplings`, and the modes of their `density`.
    #[inline(never)]
    pub(super) fn gain<V: Lanes>(
        self,
        kept: &[V],
        values: &[V],
        couplings: &mut [V],
        density: &mut [V],
    ) {
        outlined!(V, {
            let Sizes { modes: k, unknowns, components, points, .. } = self.sizes;
            let gains = self.split(kept).gains;
            for l in (0..components).rev() {
                weigh(&self.tables.analysis[l * unknowns..][..unknowns], values, density);
                for (row, (gained, &own)) in
                    (l * k..).zip(couplings[l * k..].iter_mut().zip(&*density))
                {
                    *gained = match points {
                        1 => gains[l * k * k] * own,
                        _ => dot(density, &gains[row * k..]),
                    };
                }
            }
        })
    }

    /// As `CellBlock::solve`, but what is `entering` are flows.
    #[inline(never)]
    pub fn solve<V: Lanes>(
        self,
        kept: &[V],
        width: V,
        entering: &[V],
        values: &mut [V],
        mut room: &mut [V],
    ) {
        outlined!(V, {
            let Sizes { modes: k, unknowns, .. } = self.sizes;
            let (factors, depth, len) =
                (self.split(kept), self.sizes.depth(), self.sizes.band_len());
            let (source, values) = (take(&mut room, depth), &mut values[..depth]);
            let (couplings, spare) = (take(&mut room, self.sizes.coupled()), take(&mut room, k));
            for (source, value) in source.iter_mut().zip(&mut *values) {
                *source = std::mem::replace(value, V::zero()) * width;
            }
            for (index, &flow) in entering.iter().enumerate() {
                let way = 1 - self.sizes.way(index);
                let j = if way == 1 { index + unknowns / 2 } else { index - unknowns / 2 };
                add_multiple(&mut source[j * k..][..k], flow, &factors.entry[way * k..]);
            }
            for (band, values) in values.chunks_exact_mut(len).enumerate() {
                let inverse = &factors.inverses[band * len * len..];
                add_product(values, &source[band * len..][..len], inverse, len);
            }
            self.turn(kept, 0, values, spare);
            self.gain(kept, values, couplings, spare);
            dense::substitute(couplings.len(), factors.couplings, couplings);
            add_product(values, couplings, factors.scattered, depth);
        })
    }

    /// The flows that leave a shell with these coefficients.
    #[inline(never)]
    pub fn emit<V: Lanes>(self, kept: &[V], values: &[V], leaving: &mut [V]) {
        self.write_currents(kept, self.split(kept).areas, values, leaving);
    }

    /// The currents that leave, each times the factor of its way.
    #[inline(never)]
    pub fn write_currents<V: Lanes>(self, kept: &[V], factors: &[V], values: &[V], out: &mut [V]) {
        outlined!(V, {
            let Sizes { modes: k, unknowns, count, closures, .. } = self.sizes;
            let (own, tables, out) = (self.split(kept), self.tables, &mut out[..unknowns]);
            for (way, out) in out.chunks_exact_mut(unknowns / 2).enumerate() {
                let (exit, values) = (&own.exit[way * k..][..k], &values[way * out.len() * k..]);
                for (j, trace) in out.iter_mut().enumerate() {
                    let modes = &values[j * k..];
                    let value = if k == 3 { dot(&exit[..3], modes) } else { dot(exit, modes) };
                    *trace = factors[way] * value;
                }
            }
            for (band, out) in out.chunks_exact_mut(count).enumerate() {
                let first = band * count;
                let excess = if closures > 0 { dot(out, &own.excess[first..]) } else { V::zero() };
                let shares = tables.speeds[first..].iter().zip(&tables.lift[first..]);
                for (trace, (&speed, &lift)) in out.iter_mut().zip(shares) {
                    *trace = trace.times(speed) - excess.times(lift);
                }
            }
        })
    }
}
