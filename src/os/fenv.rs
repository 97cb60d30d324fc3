//! C's fenv.h. It is slower than a register, but portable, and covers the x87 unit as well.

use std::ffi::c_int;

/// Room for any processor's fenv_t.
#[derive(Clone, Copy)]
#[repr(C, align(16))]
pub struct Fenv([u8; 64]);

/// Some of the status flags.
pub struct Flags {
    which: c_int,
    /// Room for any processor's fexcept_t.
    states: u64,
}

/// FE_DFL_ENV, in glibc and in musl. It also clears aarch64's flush bit, as feholdexcept does not.
const DEFAULT: *const Fenv = std::ptr::without_provenance(usize::MAX);
/// The C library masks this with its FE_ALL_EXCEPT.
const EVERY_FLAG: c_int = -1;

unsafe extern "C" {
    fn fegetenv(environment: *mut Fenv) -> c_int;
    fn fesetenv(environment: *const Fenv) -> c_int;
    safe fn fetestexcept(which: c_int) -> c_int;
    fn fegetexceptflag(states: *mut u64, which: c_int) -> c_int;
    fn fesetexceptflag(states: *const u64, which: c_int) -> c_int;
}

impl Fenv {
    pub fn current() -> Self {
        let mut found = Self([0; 64]);
        // SAFETY: `found` is large enough.
        unsafe { fegetenv(&mut found) };
        found
    }

    pub fn install(self) {
        // SAFETY: the value came from fegetenv.
        unsafe { fesetenv(&self) };
    }

    pub fn replace_with_default() -> Self {
        let found = Self::current();
        // SAFETY: the C library knows this address, and does not read from it.
        unsafe { fesetenv(DEFAULT) };
        found
    }
}

impl Flags {
    pub fn raised_by(body: impl FnOnce()) -> Self {
        let before = fetestexcept(EVERY_FLAG);
        body();
        let mut flags = Self { which: fetestexcept(EVERY_FLAG) & !before, states: 0 };
        // SAFETY: `states` is large enough.
        unsafe { fegetexceptflag(&mut flags.states, flags.which) };
        flags
    }

    /// Sets the flags on this thread, without a trap.
    pub fn set(&self) {
        if self.which != 0 {
            // SAFETY: the states came from fegetexceptflag, for the same flags.
            unsafe { fesetexceptflag(&self.states, self.which) };
        }
    }
}
