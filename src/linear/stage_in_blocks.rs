//! A stage of the linear closure, which is solved where the solver keeps its cells.
//!
//! That closure stores the values at the nodes in mu, so only their order differs from an array of
//! coefficients. Here they stay in blocks of one cell a lane, and a spare vector follows each.

use crate::simd::Lanes;

pub struct StageInBlocks<'a> {
    /// As in `Stage::write_source`.
    pub removal: f64,
    pub extrapolation: f64,
    /// An array of coefficients, or empty.
    pub own_source: &'a [f64],
    pub start: &'a [f64],
    /// Comes with the previous stage, if there is one.
    pub result: &'a mut [f64],
    /// Get the cells' mean densities in `start` and in `result`, spare lanes included.
    pub densities: [&'a mut [f64]; 2],
}

impl StageInBlocks<'_> {
    /// The `len` coefficients of a `block`.
    #[inline(always)]
    pub(super) fn result<V: Lanes>(&mut self, block: usize, len: usize) -> &mut [V] {
        &mut V::view_mut(self.result)[block * (len + 1)..][..len]
    }

    /// Adds the stage's part to the problem's own `source`, and leaves a copy in the result.
    #[inline(always)]
    pub(super) fn complete_source<V: Lanes>(&mut self, block: usize, k: usize, source: &mut [V]) {
        let (len, removal, extrapolation) = (source.len(), self.removal, self.extrapolation);
        let start = &V::view(self.start)[block * (len + 1)..][..len];
        mean_density(start, k).store(&mut self.densities[0][block * V::WIDTH..]);
        let result = self.result::<V>(block, len);
        for i in 0..len {
            let mut known = start[i];
            if extrapolation != 0.0 {
                known = known.plus_product(V::splat(extrapolation), result[i] - known);
            }
            source[i] = source[i].plus_product(V::splat(removal), known);
            result[i] = source[i];
        }
    }

    #[inline(always)]
    pub(super) fn note_density<V: Lanes>(&mut self, block: usize, unknowns: usize, k: usize) {
        let density = mean_density(self.result::<V>(block, unknowns * k), k);
        density.store(&mut self.densities[1][block * V::WIDTH..]);
    }
}

#[inline(always)]
fn mean_density<V: Lanes>(coefficients: &[V], k: usize) -> V {
    let mut sum = V::zero();
    for modes in coefficients.chunks_exact(k) {
        sum = sum + modes[0];
    }
    sum
}
