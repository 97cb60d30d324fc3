//! Lanes and run-time dispatch.
//!
//! Every formula is generic over [`Lanes`] and inlined into a function that [`dispatch`] or
//! [`Lanes::outlined`] compiles for one instruction set. A lane's result never depends on its
//! neighbours in the vector; threads and split slabs rely on that for their bits.

mod aligned;
mod lanes;
#[cfg(all(target_arch = "x86_64", not(portable_only)))]
pub mod x86;

#[cfg(test)]
pub mod tests;

use std::ffi::CStr;
use std::sync::OnceLock;

use crate::error::{Result, ensure};
pub use aligned::Aligned;
pub use lanes::{LANE_NUMBERS, Lanes, MAX_LANES, NARROW_LANES, lanes_of};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Path {
    Portable,
    Avx2,
    Avx512,
}

impl Path {
    pub const ALL: [Path; 3] = [Path::Portable, Path::Avx2, Path::Avx512];

    pub fn best() -> Path {
        static BEST: OnceLock<Path> = OnceLock::new();
        *BEST.get_or_init(|| {
            let wanted = std::env::var("KERSHAW_PATH").unwrap_or_default();
            let named =
                |path: &Path| path.name().to_bytes().eq_ignore_ascii_case(wanted.as_bytes());
            let cap = Path::ALL.into_iter().find(named).unwrap_or(Path::Avx512);
            Path::detected().min(cap)
        })
    }

    pub fn check_available(self) -> Result<()> {
        let (name, best) = (self.name(), Path::best().name());
        ensure!(
            self <= Path::best(),
            Unsupported,
            "the path {name:?} is not available; the best here is {best:?}"
        );
        Ok(())
    }

    fn detected() -> Path {
        #[cfg(all(target_arch = "x86_64", not(portable_only)))]
        if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
            let wide = is_x86_feature_detected!("avx512f")
                && is_x86_feature_detected!("avx512dq")
                && is_x86_feature_detected!("avx512vl");
            return if wide { Path::Avx512 } else { Path::Avx2 };
        }
        Path::Portable
    }

    pub fn name(self) -> &'static CStr {
        match self {
            Path::Portable => c"portable",
            Path::Avx2 => c"avx2",
            Path::Avx512 => c"avx512",
        }
    }

    pub fn lanes(self) -> usize {
        match self {
            Path::Portable => 1,
            Path::Avx2 => 4,
            Path::Avx512 => 8,
        }
    }
}

/// Asks for `len` values from `start` on to be brought into the cache. They may lie past the end.
#[inline(always)]
pub fn prefetch(values: &[f64], start: usize, len: usize) {
    #[cfg(target_arch = "x86_64")]
    for line in 0..len.div_ceil(MAX_LANES) {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        // SAFETY: a prefetch of any address is harmless.
        unsafe {
            _mm_prefetch::<_MM_HINT_T1>(
                values.as_ptr().wrapping_add(start + line * MAX_LANES).cast(),
            )
        };
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (values, start, len);
}

/// Runs `$body` with the type `$V` bound to the lanes of `$path`. This is the only place that names
/// the x86 types, which is what makes their safe methods sound.
macro_rules! dispatch {
    ($path:expr, $V:ident => $body:expr) => {{
        let path: $crate::simd::Path = $path;
        assert!(path <= $crate::simd::Path::best());
        match path {
            #[cfg(all(target_arch = "x86_64", not(portable_only)))]
            $crate::simd::Path::Avx512 => {
                type $V = $crate::simd::x86::Avx512;
                $crate::simd::outlined!($V, $body)
            }
            #[cfg(all(target_arch = "x86_64", not(portable_only)))]
            $crate::simd::Path::Avx2 => {
                type $V = $crate::simd::x86::Avx2;
                $crate::simd::outlined!($V, $body)
            }
            _ => {
                type $V = f64;
                $crate::simd::outlined!($V, $body)
            }
        }
    }};
}

/// Compiles `$body` as a function of its own, for the instruction set of `$V`.
macro_rules! outlined {
    ($V:ty, $body:expr) => {
        <$V as $crate::simd::Lanes>::outlined(
            #[inline(always)]
            || $body,
        )
    };
}

/// Compiles `$body` once for each listed value of `$name`, so that its loops unroll into
/// registers, and `$other` for any other value. Every copy costs build time, so the values after
/// `tuned` get one only for lanes that are [`Lanes::TUNED`].
macro_rules! specialize {
    ($V:ty, $name:ident in [$($value:literal),*] $(tuned [$($tuned:literal),*])?, $body:expr,
        else $other:expr) => {
        match $name {
            $($value => $crate::simd::specialize!(@copy $V, $name = $value, $body),)*
            $($($tuned if <$V as $crate::simd::Lanes>::TUNED => {
                $crate::simd::specialize!(@copy $V, $name = $tuned, $body)
            })*)?
            _ => <$V as $crate::simd::Lanes>::outlined(
                #[inline(always)]
                move || $other,
            ),
        }
    };
    (@copy $V:ty, $name:ident = $value:literal, $body:expr) => {
        <$V as $crate::simd::Lanes>::outlined(
            #[inline(always)]
            move || {
                let $name: usize = $value;
                $body
            },
        )
    };
}

pub(crate) use {dispatch, outlined, specialize};
