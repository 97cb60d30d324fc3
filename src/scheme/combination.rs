//! The convex combination that ends a stage.

use crate::simd::{Lanes, specialize};

/// The most earlier states that one stage combines.
pub const MAX_TERMS: usize = 8;

/// An earlier state, and its weight in the combination.
#[derive(Clone, Copy)]
pub struct Weighted<State> {
    pub state: State,
    pub weight: f64,
}

/// Stores each vector of `state` in `keep`, then moves it toward each of the `terms` by its weight.
/// In this form the weights sum to exactly 1, so mass does not drift.
#[inline(never)]
pub fn combine<V: Lanes>(state: &mut [V], keep: Option<&mut [V]>, terms: &[Weighted<&[V]>]) {
    let count = terms.len();
    specialize!(V, count in [0, 1, 2] tuned [3, 4], blend(state, keep, &terms[..count]),
        else blend(state, keep, terms));
}

#[inline(always)]
fn blend<V: Lanes>(state: &mut [V], keep: Option<&mut [V]>, terms: &[Weighted<&[V]>]) {
    let (mut others, mut weights) = ([&[][..]; MAX_TERMS], [V::zero(); MAX_TERMS]);
    for t in 0..terms.len() {
        (others[t], weights[t]) = (&terms[t].state[..state.len()], V::splat(terms[t].weight));
    }
    let mut keep = keep.map(|keep| &mut keep[..state.len()]);
    for j in 0..state.len() {
        let (own, mut blended) = (state[j], state[j]);
        if let Some(keep) = &mut keep {
            keep[j] = own;
        }
        for t in 0..terms.len() {
            blended = blended.plus_product(weights[t], others[t][j] - own);
        }
        state[j] = blended;
    }
}
