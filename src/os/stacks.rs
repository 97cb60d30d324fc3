//! How much stack a worker needs to run the host's callbacks.

use std::ffi::{c_int, c_void};
use std::mem::MaybeUninit;

use super::limits::{largest_address_space, largest_main_stack, physical_memory};

/// The usual limit of a main thread.
const LEAST: usize = 8 << 20;
/// Stands in for `ulimit -s unlimited`. Only the pages that are used take memory.
const UNLIMITED: usize = 256 << 20;
/// For the library's own frames below a callback, and the C library's record of the thread.
const OWN_USE: usize = 512 << 10;

/// The largest stack that any of the host's threads gets. The C library takes the thread-local data
/// out of a new thread's stack, so their size comes on top.
pub fn worker_stack(workers: usize) -> usize {
    // Where addresses are limited, the stand-in must leave most of them to the host.
    let affordable = largest_address_space().map_or(usize::MAX, |all| all as usize / 16 / workers);
    let main = largest_main_stack().map_or(UNLIMITED.min(affordable), |bytes| bytes as usize);
    let openmp = ["OMP_STACKSIZE", "GOMP_STACKSIZE", "KMP_STACKSIZE"]
        .map(|name| std::env::var(name).ok().and_then(|text| openmp_size(&text)).unwrap_or(0));
    let largest = [main, new_thread_stack(), calling_thread_stack()].into_iter().chain(openmp);
    // The system would refuse to map much more, and no host can use it.
    let most = physical_memory().map_or(UNLIMITED, |bytes| (bytes / 2) as usize);
    largest.fold(LEAST, usize::max).min(most) + thread_local_bytes() + OWN_USE
}

/// A number with an optional unit B, K, M or G; without one it is in K.
fn openmp_size(text: &str) -> Option<usize> {
    let text = text.trim().to_ascii_uppercase();
    let (number, unit) = text.split_at(text.find(['B', 'K', 'M', 'G']).unwrap_or(text.len()));
    let power = "BKMG".find(unit.chars().next().unwrap_or('K'))?;
    number.trim().parse::<usize>().ok()?.checked_mul(1 << (10 * power))
}

fn new_thread_stack() -> usize {
    // SAFETY: initializes the attributes if it returns 0.
    unsafe { stack_in(|attributes| libc::pthread_attr_init(attributes)) }
}

/// 0 on the main thread, whose stack has a limit rather than a size.
fn calling_thread_stack() -> usize {
    // SAFETY: gettid only reads, and pthread_getattr_np initializes the attributes if it returns 0.
    unsafe {
        if libc::syscall(libc::SYS_gettid) == std::process::id() as libc::c_long {
            return 0;
        }
        stack_in(|attributes| libc::pthread_getattr_np(libc::pthread_self(), attributes))
    }
}

/// `fill` must initialize the attributes if it returns 0.
unsafe fn stack_in(fill: impl FnOnce(*mut libc::pthread_attr_t) -> c_int) -> usize {
    let (mut attributes, mut bytes) = (MaybeUninit::uninit(), 0);
    if fill(attributes.as_mut_ptr()) == 0 {
        // SAFETY: the attributes are initialized, and not used again.
        unsafe {
            libc::pthread_attr_getstacksize(attributes.as_ptr(), &mut bytes);
            libc::pthread_attr_destroy(attributes.as_mut_ptr());
        }
    }
    bytes
}

/// Of the program and every library that it has loaded.
fn thread_local_bytes() -> usize {
    unsafe extern "C" fn add(
        object: *mut libc::dl_phdr_info,
        _size: usize,
        total: *mut c_void,
    ) -> c_int {
        // SAFETY: the loader passes a valid description, and `total` is the one below.
        unsafe {
            for index in 0..usize::from((*object).dlpi_phnum) {
                let segment = &*(*object).dlpi_phdr.add(index);
                if segment.p_type == libc::PT_TLS {
                    *total.cast::<usize>() += (segment.p_memsz + 2 * segment.p_align) as usize;
                }
            }
        }
        0
    }
    let mut total = 0_usize;
    // SAFETY: `add` runs only during this call.
    unsafe { libc::dl_iterate_phdr(Some(add), (&raw mut total).cast()) };
    total
}

#[cfg(test)]
mod tests {
    use super::openmp_size;

    #[test]
    fn sizes_are_read_as_openmp_reads_them() {
        for (text, bytes) in [("20000", 20000 << 10), (" 10 m ", 10 << 20), ("1G", 1 << 30)] {
            assert_eq!(openmp_size(text), Some(bytes));
        }
        assert_eq!(openmp_size("2000500B"), Some(2000500));
        for text in ["", "M", "-1", "lots", "99999999999999999G"] {
            assert_eq!(openmp_size(text), None);
        }
    }
}
