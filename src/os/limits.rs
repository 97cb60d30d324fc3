//! The limits that the system sets on the process.

use std::ffi::c_int;
use std::fmt;

use super::control_groups;

/// Smaller needs are granted unseen: looking up the limits would cost more than they do.
const WORTH_CHECKING: u64 = 1 << 24;

/// Past this, an allocation that the system grants would get the host killed on first use. It
/// displays as "the machine's 1024 bytes".
///
/// RLIMIT_AS and RLIMIT_DATA are left out, since they make the allocation itself fail.
#[derive(Clone, Copy)]
pub struct MemoryLimit {
    pub bytes: u64,
    holder: &'static str,
}

impl MemoryLimit {
    fn least(machine: Option<u64>, control_group: Option<u64>) -> Option<Self> {
        let machine = machine.map(|bytes| Self { bytes, holder: "the machine's" });
        let group = control_group.map(|bytes| Self { bytes, holder: "the control group's" });
        machine.into_iter().chain(group).min_by_key(|limit| limit.bytes)
    }
}

impl fmt::Display for MemoryLimit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} {} bytes", self.holder, self.bytes)
    }
}

/// It reads a few of the kernel's files.
pub fn usable_memory() -> Option<MemoryLimit> {
    MemoryLimit::least(physical_memory(), control_groups::memory_limit())
}

/// The limit that a need of `bytes` would pass, if there is one.
pub fn exceeded_memory(bytes: u64) -> Option<MemoryLimit> {
    if bytes < WORTH_CHECKING { None } else { usable_memory().filter(|limit| bytes > limit.bytes) }
}

pub(super) fn physical_memory() -> Option<u64> {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tighter_limit_is_named() {
        let named = |machine, group| MemoryLimit::least(machine, group).unwrap().to_string();
        assert_eq!(named(Some(8), Some(4)), "the control group's 4 bytes");
        assert_eq!(named(Some(8), Some(u64::MAX)), "the machine's 8 bytes");
        assert_eq!(named(Some(8), None), "the machine's 8 bytes");
    }
}
