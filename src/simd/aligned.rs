//! Doubles that start on a cache line, so that any path can view them as vectors.

use std::mem::MaybeUninit;
use std::ops::{Deref, DerefMut, Range};

use super::MAX_LANES;
use crate::error::{Result, try_vec};

#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Line([f64; MAX_LANES]);

pub struct Aligned {
    lines: Vec<Line>,
    len: usize,
}

impl Aligned {
    pub fn zeroed(len: usize) -> Result<Self> {
        let count = len.div_ceil(MAX_LANES);
        let mut lines = try_vec(count)?;
        ask_for_huge_pages(lines.spare_capacity_mut());
        lines.resize(count, Line([0.0; MAX_LANES]));
        Ok(Self { lines, len })
    }
}

/// A stage streams through several large arrays at once, which small pages slow down.
fn ask_for_huge_pages(memory: &mut [MaybeUninit<Line>]) {
    const HUGE_PAGE: usize = 2 << 20;
    let Range { start, end } = memory.as_mut_ptr_range();
    let first = start.map_addr(|address| address.next_multiple_of(HUGE_PAGE));
    let bytes = end.addr().saturating_sub(first.addr()) / HUGE_PAGE * HUGE_PAGE;
    if bytes > 0 {
        // SAFETY: the range lies within `memory`, and the advice changes no contents.
        #[cfg(target_os = "linux")]
        unsafe {
            libc::madvise(first.cast(), bytes, libc::MADV_HUGEPAGE)
        };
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
