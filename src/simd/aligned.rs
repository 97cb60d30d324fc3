//! Doubles that start on a cache line, so that any path can view them as vectors.

use std::alloc::{self, Layout};
use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;

use super::MAX_LANES;
use crate::error::{Error, Kind, Result};
use crate::os::pages::{self, HUGE_PAGE};

const LINE: usize = MAX_LANES * size_of::<f64>();
/// Fewer bytes are not worth a mapping.
const FEWEST_RELEASED: usize = 64 << 10;

/// Small arrays are on the heap, and large ones in mappings of their own.
pub struct Aligned {
    start: NonNull<u8>,
    len: usize,
    is_mapped: bool,
}

// SAFETY: it owns its doubles, as a vector does.
unsafe impl Send for Aligned {}
unsafe impl Sync for Aligned {}

/// Whole lines, and at least one.
fn layout(len: usize) -> Option<Layout> {
    Layout::from_size_align(len.div_ceil(MAX_LANES).max(1).checked_mul(LINE)?, LINE).ok()
}

impl Aligned {
    pub fn zeroed(len: usize) -> Result<Self> {
        let allocate = |layout: Layout| {
            let start = match layout.size() {
                bytes @ HUGE_PAGE.. => pages::map(bytes),
                // SAFETY: the size is not zero.
                _ => NonNull::new(unsafe { alloc::alloc(layout) }),
            }?;
            // A new mapping is zero already, but its page faults belong here and not in a step.
            // SAFETY: that many bytes were just allocated.
            unsafe { start.write_bytes(0, layout.size()) };
            Some(Self { start, len, is_mapped: layout.size() >= HUGE_PAGE })
        };
        layout(len).and_then(allocate).ok_or_else(|| {
            let bytes = len.saturating_mul(size_of::<f64>());
            Error::new(Kind::Memory, format!("could not allocate {bytes} bytes"))
        })
    }

    /// If it is large and holds only zeros, it takes no memory from now until it is written.
    pub fn release_zeros(&mut self) {
        let bytes = layout(self.len).expect("it was allocated").size();
        if bytes >= FEWEST_RELEASED
            && self.iter().fold(0, |bits, value| bits | value.to_bits()) == 0
            && let Some(start) = pages::map(bytes)
        {
            *self = Self { start, len: self.len, is_mapped: true };
        }
    }
}

impl Drop for Aligned {
    fn drop(&mut self) {
        let layout = layout(self.len).expect("it was allocated");
        // SAFETY: the memory goes back where it came from, with the same size.
        unsafe {
            match self.is_mapped {
                true => pages::unmap(self.start, layout.size()),
                false => alloc::dealloc(self.start.as_ptr(), layout),
            }
        }
    }
}

impl Deref for Aligned {
    type Target = [f64];

    #[inline(always)]
    fn deref(&self) -> &[f64] {
        // SAFETY: the memory holds at least `len` initialized doubles.
        unsafe { std::slice::from_raw_parts(self.start.as_ptr().cast(), self.len) }
    }
}

impl DerefMut for Aligned {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f64] {
        // SAFETY: as in `deref`.
        unsafe { std::slice::from_raw_parts_mut(self.start.as_ptr().cast(), self.len) }
    }
}
