//! Doubles that start on a cache line, so that any path can view them as vectors.

use std::ops::{Deref, DerefMut};

use super::MAX_LANES;
use crate::error::{Result, try_filled};

#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Line([f64; MAX_LANES]);

pub struct Aligned {
    lines: Vec<Line>,
    len: usize,
}

impl Aligned {
    pub fn zeroed(len: usize) -> Result<Self> {
        let lines = try_filled(len.div_ceil(MAX_LANES), Line([0.0; MAX_LANES]))?;
        Ok(Self { lines, len })
    }
}

impl Deref for Aligned {
    type Target = [f64];

    #[inline(always)]
    fn deref(&self) -> &[f64] {
        // SAFETY: the lines hold at least `len` doubles, without padding.
        unsafe { std::slice::from_raw_parts(self.lines.as_ptr().cast(), self.len) }
    }
}

impl DerefMut for Aligned {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f64] {
        // SAFETY: as in `deref`.
        unsafe { std::slice::from_raw_parts_mut(self.lines.as_mut_ptr().cast(), self.len) }
    }
}
