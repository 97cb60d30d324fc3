//! The AVX2 and AVX-512 lanes. Both fuse products, so they give the same bits.
//!
//! These wrap `std::arch` directly: the formulas need operators and constants without a token at
//! hand, and each method is one instruction.
//!
//! SAFETY, for every intrinsic here: only `dispatch!` names these types, after it has checked that
//! the processor has the instructions.

use std::arch::x86_64::*;
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use super::Lanes;
use super::lanes::EXPONENT_IN_LOW_BITS;

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Avx2(__m256d);

#[derive(Clone, Copy)]
pub struct Avx2Mask(__m256d);

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Avx512(__m512d);

macro_rules! operators {
    ($type:ty: $($operator:ident $method:ident $intrinsic:ident),+) => {$(
        impl $operator for $type {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(unsafe { $intrinsic(self.0, other.0) })
            }
        }
    )+};
}

macro_rules! methods {
    ($(fn $name:ident($($argument:tt)*) -> $output:ty = $body:expr;)+) => {$(
        #[inline(always)]
        fn $name($($argument)*) -> $output {
            unsafe { $body }
        }
    )+};
}

/// Gives every closure a method that calls it with `$features` enabled. The compiler
/// puts a method in the codegen unit of its type, here that of the closure's own module. As plain
/// functions all kernels would share one unit, and so one core.
macro_rules! kernel_trait {
    ($Kernel:ident, $type:ty, $features:literal) => {
        trait $Kernel<R> {
            unsafe fn run(self) -> R;
            unsafe fn run_with_features(self) -> R;
        }

        impl<R, Body: FnOnce() -> R> $Kernel<R> for Body {
            // Rust ignores `inline(never)` beside `target_feature`, so it stands out here.
            #[inline(never)]
            unsafe fn run(self) -> R {
                unsafe { $Kernel::run_with_features(self) }
            }

            #[target_feature(enable = $features)]
            unsafe fn run_with_features(self) -> R {
                // An aligned local aligns the frame, so no spilled vector straddles a cache line.
                std::hint::black_box(&mut std::mem::MaybeUninit::<$type>::uninit());
                self()
            }
        }
    };
}

kernel_trait!(Avx2Kernel, Avx2, "avx2,fma");
kernel_trait!(Avx512Kernel, Avx512, "avx2,fma,avx512f,avx512dq,avx512vl");

operators!(Avx2:
    Add add _mm256_add_pd, Sub sub _mm256_sub_pd, Mul mul _mm256_mul_pd, Div div _mm256_div_pd);
operators!(Avx512:
    Add add _mm512_add_pd, Sub sub _mm512_sub_pd, Mul mul _mm512_mul_pd, Div div _mm512_div_pd);
operators!(Avx2Mask: BitAnd bitand _mm256_and_pd, BitOr bitor _mm256_or_pd);

impl Neg for Avx2 {
    type Output = Self;
    methods! { fn neg(self) -> Self = Self(_mm256_xor_pd(self.0, _mm256_set1_pd(-0.0))); }
}

impl Neg for Avx512 {
    type Output = Self;
    methods! { fn neg(self) -> Self = Self(_mm512_xor_pd(self.0, _mm512_set1_pd(-0.0))); }
}

impl Not for Avx2Mask {
    type Output = Self;
    methods! {
        fn not(self) -> Self =
            Self(_mm256_xor_pd(self.0, _mm256_castsi256_pd(_mm256_set1_epi64x(-1))));
    }
}

/// Hides where a value came from. The compiler would otherwise turn a select on memory into a
/// masked store, which takes AMD cores some twenty cycles.
#[target_feature(enable = "avx")]
#[inline]
fn opaque(mut value: __m256d) -> __m256d {
    unsafe {
        std::arch::asm!(
            "/* {} */",
            inout(ymm_reg) value,
            options(pure, nomem, nostack, preserves_flags)
        )
    };
    value
}

// SAFETY: four doubles.
unsafe impl Lanes for Avx2 {
    const WIDTH: usize = 4;
    type Narrow = Avx2;
    type Mask = Avx2Mask;

    #[inline(always)]
    fn outlined<R>(body: impl FnOnce() -> R) -> R {
        unsafe { Avx2Kernel::run(body) }
    }

    methods! {
        fn splat(value: f64) -> Self = Self(_mm256_set1_pd(value));
        fn plus_product(self, a: Self, b: Self) -> Self = Self(_mm256_fmadd_pd(a.0, b.0, self.0));
        fn minus_product(self, a: Self, b: Self) -> Self = Self(_mm256_fnmadd_pd(a.0, b.0, self.0));
        fn magnitude(self) -> Self = Self(_mm256_andnot_pd(_mm256_set1_pd(-0.0), self.0));
        fn square_root(self) -> Self = Self(_mm256_sqrt_pd(self.0));
        fn power_of_two(self) -> Self = Self(_mm256_castsi256_pd(_mm256_slli_epi64::<52>(
            _mm256_castpd_si256((self + Self::splat(EXPONENT_IN_LOW_BITS)).0))));
        fn smaller(self, other: Self) -> Self = Self(_mm256_min_pd(self.0, other.0));
        fn larger(self, other: Self) -> Self = Self(_mm256_max_pd(self.0, other.0));
        fn below(self, other: Self) -> Avx2Mask =
            Avx2Mask(_mm256_cmp_pd::<_CMP_LT_OQ>(self.0, other.0));
        fn at_most(self, other: Self) -> Avx2Mask =
            Avx2Mask(_mm256_cmp_pd::<_CMP_LE_OQ>(self.0, other.0));
        fn select(mask: Avx2Mask, if_set: Self, otherwise: Self) -> Self =
            Self(opaque(_mm256_blendv_pd(otherwise.0, if_set.0, mask.0)));
        fn bits(mask: Avx2Mask) -> u32 = _mm256_movemask_pd(mask.0) as u32;
        fn shifted_up(self, before: Self) -> Self =
            Self(_mm256_shuffle_pd::<5>(_mm256_permute2f128_pd::<0x21>(before.0, self.0), self.0));
        fn shifted_down(self, after: Self) -> Self =
            Self(_mm256_shuffle_pd::<5>(self.0, _mm256_permute2f128_pd::<0x21>(self.0, after.0)));
        fn transposed(square: [Self; 4]) -> [Self; 4] = {
            let [Self(a), Self(b), Self(c), Self(d)] = square;
            let low_ac = _mm256_permute2f128_pd::<0x20>(a, c);
            let low_bd = _mm256_permute2f128_pd::<0x20>(b, d);
            let high_ac = _mm256_permute2f128_pd::<0x31>(a, c);
            let high_bd = _mm256_permute2f128_pd::<0x31>(b, d);
            [
                Self(_mm256_unpacklo_pd(low_ac, low_bd)),
                Self(_mm256_unpackhi_pd(low_ac, low_bd)),
                Self(_mm256_unpacklo_pd(high_ac, high_bd)),
                Self(_mm256_unpackhi_pd(high_ac, high_bd)),
            ]
        };
    }
}

// SAFETY: eight doubles.
unsafe impl Lanes for Avx512 {
    const WIDTH: usize = 8;
    type Narrow = Avx2;
    type Mask = __mmask8;

    #[inline(always)]
    fn outlined<R>(body: impl FnOnce() -> R) -> R {
        unsafe { Avx512Kernel::run(body) }
    }

    methods! {
        fn splat(value: f64) -> Self = Self(_mm512_set1_pd(value));
        fn plus_product(self, a: Self, b: Self) -> Self = Self(_mm512_fmadd_pd(a.0, b.0, self.0));
        fn minus_product(self, a: Self, b: Self) -> Self = Self(_mm512_fnmadd_pd(a.0, b.0, self.0));
        fn magnitude(self) -> Self = Self(_mm512_abs_pd(self.0));
        fn square_root(self) -> Self = Self(_mm512_sqrt_pd(self.0));
        fn power_of_two(self) -> Self = Self(_mm512_castsi512_pd(_mm512_slli_epi64::<52>(
            _mm512_castpd_si512((self + Self::splat(EXPONENT_IN_LOW_BITS)).0))));
        fn smaller(self, other: Self) -> Self = Self(_mm512_min_pd(self.0, other.0));
        fn larger(self, other: Self) -> Self = Self(_mm512_max_pd(self.0, other.0));
        fn below(self, other: Self) -> __mmask8 = _mm512_cmp_pd_mask::<_CMP_LT_OQ>(self.0, other.0);
        fn at_most(self, other: Self) -> __mmask8 =
            _mm512_cmp_pd_mask::<_CMP_LE_OQ>(self.0, other.0);
        fn select(mask: __mmask8, if_set: Self, otherwise: Self) -> Self =
            Self(_mm512_mask_blend_pd(mask, otherwise.0, if_set.0));
        // An index of 8 or more picks from the second vector, and the first index is the last
        // lane's.
        fn shifted_up(self, before: Self) -> Self = Self(_mm512_permutex2var_pd(
            before.0, _mm512_set_epi64(14, 13, 12, 11, 10, 9, 8, 7), self.0));
        fn shifted_down(self, after: Self) -> Self = Self(_mm512_permutex2var_pd(
            self.0, _mm512_set_epi64(8, 7, 6, 5, 4, 3, 2, 1), after.0));
    }

    #[inline(always)]
    fn bits(mask: __mmask8) -> u32 {
        mask.into()
    }
}
