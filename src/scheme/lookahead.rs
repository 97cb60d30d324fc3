//! Fetching the next tile into the cache while this one is worked on.

use super::combination::MAX_TERMS;
use crate::simd::{Lanes, prefetch};

/// A state of a megabyte or so is near enough without prefetching.
pub const CACHED_VALUES: usize = 1 << 17;

/// The next tile's part of the arrays that a pass streams through.
pub struct Lookahead<'a> {
    states: [&'a [f64]; MAX_TERMS + 3],
    count: usize,
    closure: &'a [f64],
}

impl<'a> Lookahead<'a> {
    pub fn new(closure: &'a [f64], states: impl Iterator<Item = &'a [f64]>) -> Self {
        let mut ahead = Self { closure, states: Default::default(), count: 0 };
        for state in states {
            ahead.states[ahead.count] = state;
            ahead.count += 1;
        }
        ahead
    }

    /// Starts loading one block, of `depth` vectors of state and `nodes` of closure. A stage does
    /// so in two halves, while it streams and while it closes, to keep the memory busy throughout.
    #[inline(always)]
    pub fn fetch<V: Lanes>(&self, half: usize, block: usize, depth: usize, nodes: usize) {
        if half == 0 {
            prefetch(self.closure, block * nodes * V::WIDTH, nodes * V::WIDTH);
        }
        for state in self.states[..self.count].iter().skip(1 - half).step_by(2) {
            prefetch(state, block * depth * V::WIDTH, depth * V::WIDTH);
        }
    }
}
