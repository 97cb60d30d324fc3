//! The limits that the system sets on the process.

use std::ffi::c_int;

/// Past this, an allocation that the system grants would get the host killed on first use.
pub fn physical_memory() -> Option<u64> {
    // SAFETY: sysconf only reads.
    let [pages, size] =
        [libc::_SC_PHYS_PAGES, libc::_SC_PAGESIZE].map(|name| unsafe { libc::sysconf(name) });
    u64::try_from(pages).ok()?.checked_mul(u64::try_from(size).ok()?)
}

/// Writing a file past this size would raise SIGXFSZ, which ends the process.
pub fn largest_file() -> Option<u64> {
    soft_limit(libc::RLIMIT_FSIZE as c_int)
}

/// How far the main thread's stack may grow.
pub fn largest_main_stack() -> Option<u64> {
    soft_limit(libc::RLIMIT_STACK as c_int)
}

pub fn largest_address_space() -> Option<u64> {
    soft_limit(libc::RLIMIT_AS as c_int)
}

/// `None` if there is no limit.
fn soft_limit(resource: c_int) -> Option<u64> {
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: writes only to `limit`.
    let known = unsafe { libc::getrlimit(resource as _, &mut limit) } == 0;
    (known && limit.rlim_cur != libc::RLIM_INFINITY).then_some(limit.rlim_cur as _)
}
