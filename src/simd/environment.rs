//! The floating-point environment, and what else the library needs to know of the machine.
//!
//! Lanes compute both sides of a choice, so 0/0 is routine and traps must be off. On x86-64
//! subnormal numbers are also flushed to zero: the tail of a front into a vacuum is full of them.

use std::cell::Cell;

pub use platform::Environment;

thread_local! {
    static HOST: Cell<Option<Environment>> = const { Cell::new(None) };
}

/// Runs `body` in the library's environment, then restores the host's, status flags included.
pub fn as_library<R>(body: impl FnOnce() -> R) -> R {
    on_behalf_of(None, body)
}

/// As `as_library`, on a worker thread whose callbacks should see the environment of `host`.
pub fn on_behalf_of<R>(host: Option<Environment>, body: impl FnOnce() -> R) -> R {
    let found = Environment::replace_with_quiet();
    let outer = HOST.replace(host.or(Some(found)));
    let result = fenced(body);
    let left_by_callbacks = HOST.replace(outer).filter(|_| host.is_none());
    left_by_callbacks.unwrap_or(found).install();
    result
}

/// Runs a callback in the host's environment. What it changes there is the host's to keep.
pub fn as_host<R>(callback: impl FnOnce() -> R) -> R {
    let Some(host) = HOST.get() else {
        return callback();
    };
    host.install();
    let result = fenced(callback);
    HOST.set(Some(Environment::replace_with_quiet()));
    result
}

pub fn host_environment() -> Option<Environment> {
    HOST.get()
}

/// The compiler assumes a fixed environment, so it must not move arithmetic across this call.
#[inline(never)]
fn fenced<R>(body: impl FnOnce() -> R) -> R {
    std::hint::black_box(std::hint::black_box(body)())
}

/// Past this, an allocation that the system grants would get the host killed on first use.
pub fn physical_memory() -> Option<u64> {
    #[cfg(unix)]
    {
        // SAFETY: sysconf only reads.
        let [pages, size] =
            [libc::_SC_PHYS_PAGES, libc::_SC_PAGESIZE].map(|name| unsafe { libc::sysconf(name) });
        u64::try_from(pages).ok()?.checked_mul(u64::try_from(size).ok()?)
    }
    #[cfg(not(unix))]
    None
}

/// Writing a file past this size would raise SIGXFSZ, which ends the process.
pub fn largest_file() -> Option<u64> {
    #[cfg(unix)]
    {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: writes only to `limit`.
        let known = unsafe { libc::getrlimit(libc::RLIMIT_FSIZE, &mut limit) } == 0;
        known.then_some(limit.rlim_cur as _)
    }
    #[cfg(not(unix))]
    None
}

#[cfg(target_arch = "x86_64")]
mod platform {
    use std::arch::asm;

    /// The MXCSR register; no x87 instruction is used.
    #[derive(Clone, Copy)]
    pub struct Environment(u32);

    impl Environment {
        /// All exceptions masked, round to nearest, subnormal inputs and results zero.
        const QUIET: Self = Self(0x1F80 | 0x8000 | 0x0040);

        pub fn replace_with_quiet() -> Self {
            let mut found = 0;
            // SAFETY: writes four bytes to `found`.
            unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut found, options(nostack)) };
            Self::QUIET.install();
            Self(found)
        }

        pub fn install(self) {
            // SAFETY: the value is QUIET or was read from the register.
            unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const self.0, options(nostack)) };
        }
    }
}

#[cfg(not(target_arch = "x86_64"))]
mod platform {
    use std::ffi::c_int;

    /// Room for any platform's fenv_t.
    #[derive(Clone, Copy)]
    #[repr(C, align(16))]
    pub struct Environment([u8; 64]);

    const FE_TONEAREST: c_int = 0;

    unsafe extern "C" {
        fn feholdexcept(saved: *mut Environment) -> c_int;
        fn fesetenv(saved: *const Environment) -> c_int;
        fn fesetround(mode: c_int) -> c_int;
    }

    impl Environment {
        pub fn replace_with_quiet() -> Self {
            let mut found = Self([0; 64]);
            // SAFETY: `found` is large enough.
            unsafe {
                feholdexcept(&mut found);
                fesetround(FE_TONEAREST);
            }
            found
        }

        pub fn install(self) {
            // SAFETY: the value came from feholdexcept.
            unsafe { fesetenv(&self) };
        }
    }
}
