//! The floating-point environment: the host's in callbacks, the default in the library, and
//! flush-to-zero in the kernels.
//!
//! The default is what Rust assumes: round to nearest, no traps, and subnormal numbers as they are.
//! Lanes compute both sides of a choice, so 0/0 is routine and a host's traps would fire.

use std::cell::Cell;

use super::fenv::{Fenv, Flags};
use platform::Environment;
pub use platform::flushing;

thread_local! {
    static HOST: Cell<Option<Environment>> = const { Cell::new(None) };
}

/// Runs `body` in the default environment, then restores the host's, status flags included.
pub fn as_library<R>(body: impl FnOnce() -> R) -> R {
    let found = Environment::replace_with_default();
    let outer = HOST.replace(Some(found));
    let result = fenced(body);
    HOST.replace(outer).unwrap_or(found).install();
    result
}

/// Runs a callback in the host's environment. What it changes there is the host's to keep.
pub fn as_host<R>(callback: impl FnOnce() -> R) -> R {
    let Some(host) = HOST.get() else {
        return callback();
    };
    platform::suspended(|| {
        host.install();
        let result = fenced(callback);
        HOST.set(Some(Environment::current()));
        result
    })
}

/// A new thread inherits the environment of the one that starts it, which may be the host's.
pub fn start_worker() {
    Fenv::replace_with_default();
}

/// The environment of the host's calling thread, for callbacks that run on workers.
pub struct HostEnvironment(Fenv);

impl HostEnvironment {
    pub fn of_caller() -> Self {
        Self(as_host(Fenv::current))
    }

    /// As `as_library`, on a worker. Returns the flags that callbacks raised.
    pub fn lend_to(&self, body: impl FnOnce()) -> Flags {
        let own = Fenv::current();
        self.0.install();
        let raised = Flags::raised_by(|| as_library(body));
        own.install();
        raised
    }

    /// Sets a worker's flags on the calling thread.
    pub fn take_back(&self, raised: Flags) {
        as_host(|| raised.set());
    }
}

/// The compiler assumes a fixed environment, so it must not move arithmetic across this call.
#[inline(never)]
fn fenced<R>(body: impl FnOnce() -> R) -> R {
    std::hint::black_box(std::hint::black_box(body)())
}

#[cfg(target_arch = "x86_64")]
mod platform {
    use std::arch::asm;
    use std::cell::Cell;

    /// All exceptions masked, and round to nearest. The flags are raised already, so that no write
    /// between these two modes changes one.
    const DEFAULT: Environment = Environment(0x1F80 | 0x003F);
    const FLUSH_TO_ZERO: Environment = Environment(DEFAULT.0 | 0x8000);

    thread_local! {
        /// Reading the register takes several times as long as reading this, or as writing it.
        static FLUSHING: Cell<bool> = const { Cell::new(false) };
    }

    /// The MXCSR register; no x87 instruction is used.
    #[derive(Clone, Copy)]
    pub struct Environment(u32);

    impl Environment {
        #[inline(always)]
        pub fn current() -> Self {
            let mut found = 0;
            // SAFETY: writes four bytes to `found`.
            unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut found, options(nostack)) };
            Self(found)
        }

        #[inline(always)]
        pub fn install(self) {
            // SAFETY: no reserved bit is set, since each comes from the register or a constant.
            unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const self.0, options(nostack)) };
        }

        #[inline(always)]
        pub fn replace_with_default() -> Self {
            let found = Self::current();
            DEFAULT.install();
            found
        }
    }

    #[inline(always)]
    fn set_flushing(on: bool) {
        FLUSHING.set(on);
        if on { FLUSH_TO_ZERO } else { DEFAULT }.install();
    }

    /// Runs `body`, which installs another environment and may call the library again, and returns
    /// to the present mode.
    #[inline(always)]
    pub fn suspended<R>(body: impl FnOnce() -> R) -> R {
        let was_flushing = FLUSHING.replace(false);
        let result = body();
        set_flushing(was_flushing);
        result
    }

    /// Turns flushing off again, also when a panic unwinds.
    struct StopFlushing;

    impl Drop for StopFlushing {
        #[inline(always)]
        fn drop(&mut self) {
            set_flushing(false);
        }
    }

    /// Runs a kernel with subnormal results rounded to zero. The tail of a front is full of them,
    /// and each costs an x86 processor a hundred cycles or more. A nested call only reads a flag,
    /// so a caller may wrap a whole step. The mode is the thread's: wrap a worker's share too.
    ///
    /// Rust promises nothing outside the default mode, so this is why it is safe. The compiler
    /// relies on the mode in folding constants and in moving arithmetic; the fence stops the
    /// second, and the first can only change a result by less than 2.3e-308. Denormals-are-zero
    /// stays off, because with it a comparison and a test of the bits disagree about one value.
    /// Here a result is a true zero to every later test, and checks still see subnormal input. No
    /// unsafe code takes an address or a length from a floating-point value.
    #[inline(always)]
    pub fn flushing<R>(kernel: impl FnOnce() -> R) -> R {
        if FLUSHING.get() {
            return kernel();
        }
        set_flushing(true);
        let _stop = StopFlushing;
        super::fenced(kernel)
    }
}

#[cfg(not(target_arch = "x86_64"))]
mod platform {
    pub use crate::os::fenv::Fenv as Environment;

    pub fn suspended<R>(body: impl FnOnce() -> R) -> R {
        let result = body();
        Environment::replace_with_default();
        result
    }

    /// Only x86 is slow on subnormal numbers, so nothing is flushed here.
    #[inline(always)]
    pub fn flushing<R>(kernel: impl FnOnce() -> R) -> R {
        kernel()
    }
}
