//! Memory of the library's own, in huge pages where the system has them.
//!
//! A stage streams through several large arrays at once, which small pages slow down. The advice to
//! use huge ones lasts as long as the mapping, so it must not be given for the host's heap.

use std::ptr::{NonNull, null_mut};

/// A smaller mapping could not hold one.
pub const HUGE_PAGE: usize = 2 << 20;

/// `bytes` of zeros that start on a page, and take no memory until they are written; `None`
/// if the system refuses.
pub fn map(bytes: usize) -> Option<NonNull<u8>> {
    let (access, kind) =
        (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
    // SAFETY: a new mapping overlaps nothing, and the advice changes no contents.
    unsafe {
        let start = libc::mmap(null_mut(), bytes, access, kind, -1, 0);
        if start == libc::MAP_FAILED {
            return None;
        }
        if bytes >= HUGE_PAGE {
            libc::madvise(start, bytes, libc::MADV_HUGEPAGE);
        }
        NonNull::new(start.cast())
    }
}

/// `start` must come from `map(bytes)`, and not be used again.
pub unsafe fn unmap(start: NonNull<u8>, bytes: usize) {
    // SAFETY: the caller's promise.
    unsafe { libc::munmap(start.as_ptr().cast(), bytes) };
}
