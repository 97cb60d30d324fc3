//! What a factored cell makes of a unit current that enters it in each direction.

use super::{CellBlock, Factors, Sizes, for_sizes};
use crate::grid::MAX_MODES;
use crate::grid::quadrature::node_pair;
use crate::linear::dense::{self, Modes, add_multiple, add_rows, apply, apply_to_row, dot, times};
use crate::simd::{Lanes, outlined};

/// For each entering direction, a column of the couplings and of its own band's, and what leaves
/// of it uncollided.
struct Entered<'a, V> {
    couplings: &'a mut [V],
    closed: &'a mut [V],
    uncollided: &'a mut [V],
    spare: &'a mut [V],
}

impl<'a, V> Entered<'a, V> {
    #[inline(always)]
    fn within(sizes: Sizes, scratch: &'a mut [V]) -> Self {
        let (couplings, rest) = scratch.split_at_mut(sizes.coupled() * sizes.unknowns);
        let (closed, rest) = rest.split_at_mut(sizes.modes * sizes.unknowns);
        let (uncollided, spare) = rest.split_at_mut(sizes.unknowns);
        Self { couplings, closed, uncollided, spare }
    }
}

impl CellBlock<'_> {
    /// Factors the couplings' equations first. `absorbing` gives a cell's absorption from the modes
    /// of its density.
    #[inline(always)]
    pub(super) fn respond<V: Lanes>(
        self,
        kept: &mut [V],
        absorbing: &Modes<V>,
        scratch: &mut [V],
        response: &mut [V],
    ) {
        let (sizes, size) = (self.sizes, self.sizes.coupled());
        for_sizes!(V, sizes, self.with(sizes).enter_all(kept, absorbing, scratch, response));
        let (matrix, sides) =
            (sizes.split_mut(kept).couplings, Entered::within(sizes, scratch).couplings);
        match (size, sizes.unknowns) {
            (3, 8) if V::TUNED => outlined!(V, solve_couplings(3, matrix, sides, 8)),
            (_, columns) => outlined!(V, solve_couplings(size, matrix, sides, columns)),
        }
        for_sizes!(V, sizes with bands, self.with(sizes).leave_all(kept, absorbing, scratch, response));
    }

    #[inline(always)]
    fn enter_all<V: Lanes>(
        self,
        kept: &[V],
        absorbing: &Modes<V>,
        scratch: &mut [V],
        response: &mut [V],
    ) {
        let Sizes { modes: k, unknowns, .. } = self.sizes;
        let Entered { couplings, closed, uncollided, .. } = Entered::within(self.sizes, scratch);
        let (factors, absorbed) = (&self.sizes.split(kept), &mut response[unknowns * unknowns..]);
        for j in 0..unknowns {
            let direct = self.enter(factors, j, couplings, closed);
            uncollided[j] = self.leave(j, &direct);
            absorbed[j] = if self.sizes.points == 1 {
                absorbing[0] * direct[0]
            } else {
                dot(&direct[..k], absorbing)
            };
        }
    }

    /// Completes the `response`, once the couplings are solved for.
    #[inline(always)]
    fn leave_all<V: Lanes>(
        self,
        kept: &[V],
        absorbing: &Modes<V>,
        scratch: &mut [V],
        response: &mut [V],
    ) {
        let Sizes { modes: k, unknowns, count, closures, components, .. } = self.sizes;
        let (size, tables, factors) = (self.sizes.coupled(), self.tables, &self.sizes.split(kept));
        let Entered { couplings, closed, uncollided, spare } = Entered::within(self.sizes, scratch);
        let (weights, rest) = spare.split_at_mut(size);
        let (absorbed_weights, spare) = rest.split_at_mut(size);
        let (leaving, absorbed) = response.split_at_mut(unknowns * unknowns);
        let is_symmetric = closures == 0 && self.sizes.points == 1;
        absorbed_weights.fill(V::zero());
        for (band, rows) in leaving.chunks_exact_mut(count * unknowns).enumerate() {
            let (first, mut closed_weights) = (band * count, [V::zero(); MAX_MODES]);
            for (j, row) in (first..).zip(rows.chunks_exact_mut(unknowns)) {
                let inverse = &factors.inverses[j * k * k..][..k * k];
                let taken = self.taken(absorbing, inverse);
                for l in 0..components {
                    let shape = V::splat(tables.synthesis[l * unknowns + j]);
                    add_multiple(&mut absorbed_weights[l * k..][..k], shape, &taken);
                }
                if is_symmetric && self.sizes.way(j) == 1 {
                    continue;
                }
                let mut exit = splats::<V>(k, &tables.element.exit[self.sizes.way(j)]);
                for value in &mut exit[..k] {
                    *value = value.times(tables.speeds[j]);
                }
                let at_exit = apply_to_row(k, &exit, inverse);
                for l in 0..components {
                    let shape = V::splat(tables.synthesis[l * unknowns + j]);
                    weights[l * k..][..k].copy_from_slice(&times(k, &at_exit, shape)[..k]);
                }
                row.fill(V::zero());
                row[j] = uncollided[j];
                if closures > 0 {
                    let lift = V::splat(tables.lift[j]);
                    self.weigh_closure(
                        factors,
                        band,
                        &times(k, &at_exit, lift),
                        closed,
                        weights,
                        row,
                    );
                    add_multiple(&mut closed_weights[..k], lift, &taken);
                }
                add_rows(row, weights, couplings, unknowns);
            }
            if closures > 0 {
                self.weigh_closure(
                    factors,
                    band,
                    &closed_weights,
                    closed,
                    absorbed_weights,
                    absorbed,
                );
                self.add_excess(factors, band, rows, unknowns, spare);
            }
        }
        add_rows(&mut absorbed[..unknowns], absorbed_weights, couplings, unknowns);
        if is_symmetric {
            let (leftward, rightward) = leaving.split_at_mut(unknowns * unknowns / 2);
            for (image, entry) in rightward.iter_mut().rev().zip(leftward) {
                *image = *entry;
            }
        }
    }

    /// Lets a unit current enter in direction `j`. Fills its column of the right-hand sides of the
    /// `couplings`, and of what it gives its band's closure, and returns its uncoupled modes.
    #[inline(always)]
    fn enter<V: Lanes>(
        self,
        factors: &Factors<&[V]>,
        j: usize,
        couplings: &mut [V],
        closed: &mut [V],
    ) -> Modes<V> {
        let Sizes { modes: k, unknowns, count, closures, components, .. } = self.sizes;
        let (entry, band) =
            (splats::<V>(k, &self.tables.element.entry[self.sizes.way(j)]), j / count);
        let (direct, mut own) =
            (apply(k, &factors.inverses[j * k * k..], &entry), [V::zero(); MAX_MODES]);
        if closures > 0 {
            own = apply(k, &factors.closing[j * k * k..], &entry);
            own = apply(k, &factors.settling[band * k * k..], &own);
            for i in 0..k {
                closed[i * unknowns + j] = own[i];
            }
        }
        for l in 0..components {
            let component = times(k, &direct, V::splat(self.tables.analysis[l * unknowns + j]));
            let mut side = self.gain(factors, l, &component);
            if closures > 0 {
                let fed = apply(k, &factors.feeding[(band * components + l) * k * k..], &own);
                add_multiple(&mut side[..k], -V::one(), &fed);
            }
            for i in 0..k {
                couplings[(l * k + i) * unknowns + j] = side[i];
            }
        }
        direct
    }

    /// The current with which direction `j` leaves, but for its closure's excess.
    #[inline(always)]
    pub(super) fn leave<V: Lanes>(self, j: usize, modes: &[V]) -> V {
        let k = self.sizes.modes;
        let (left, right) = node_pair(k, modes, 0);
        if self.sizes.way(j) == 0 { left } else { right }.times(self.tables.speeds[j])
    }

    #[inline(always)]
    pub(super) fn gain<V: Lanes>(
        self,
        factors: &Factors<&[V]>,
        l: usize,
        component: &Modes<V>,
    ) -> Modes<V> {
        let (k, gain) = (self.sizes.modes, &factors.gains[l * self.sizes.modes.pow(2)..]);
        if self.sizes.points == 1 {
            times(k, component, gain[0])
        } else {
            apply(k, gain, component)
        }
    }

    /// What is absorbed of each mode of a source, in the direction with this `inverse`.
    #[inline(always)]
    fn taken<V: Lanes>(self, absorbing: &Modes<V>, inverse: &[V]) -> Modes<V> {
        let k = self.sizes.modes;
        if self.sizes.points == 1 {
            times(k, inverse, absorbing[0])
        } else {
            apply_to_row(k, absorbing, inverse)
        }
    }

    /// Takes `shares` of the coupling of a band's closure into a `row` of the response: the band's
    /// own part at once, and what follows the components through their `weights`.
    #[inline(always)]
    fn weigh_closure<V: Lanes>(
        self,
        factors: &Factors<&[V]>,
        band: usize,
        shares: &Modes<V>,
        closed: &[V],
        weights: &mut [V],
        row: &mut [V],
    ) {
        let Sizes { modes: k, unknowns, count, components, .. } = self.sizes;
        add_rows(
            &mut row[band * count..][..count],
            &shares[..k],
            &closed[band * count..],
            unknowns,
        );
        for l in 0..components {
            let following = &factors.following[(band * components + l) * k * k..];
            add_multiple(&mut weights[l * k..][..k], V::one(), &apply_to_row(k, shares, following));
        }
    }

    /// Adds the closure's excess to the currents that leave in a band, `columns` to a direction.
    #[inline(always)]
    pub(super) fn add_excess<V: Lanes>(
        self,
        factors: &Factors<&[V]>,
        band: usize,
        rows: &mut [V],
        columns: usize,
        scratch: &mut [V],
    ) {
        let (count, excess) = (self.sizes.count, &mut scratch[..columns]);
        excess.fill(V::zero());
        add_rows(excess, &factors.excess[band * count..][..count], rows, columns);
        for (i, row) in rows.chunks_exact_mut(columns).enumerate() {
            add_multiple(row, V::splat(-self.tables.lift[band * count + i]), excess);
        }
    }
}

#[inline(always)]
fn solve_couplings<V: Lanes>(size: usize, matrix: &mut [V], sides: &mut [V], columns: usize) {
    dense::factor(size, matrix);
    dense::substitute_many(size, matrix, sides, columns);
}

#[inline(always)]
pub(super) fn splats<V: Lanes>(k: usize, values: &[f64; MAX_MODES]) -> Modes<V> {
    let mut lanes = [V::zero(); MAX_MODES];
    for i in 0..k {
        lanes[i] = V::splat(values[i]);
    }
    lanes
}
