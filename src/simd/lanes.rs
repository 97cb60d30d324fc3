//! The arithmetic that formulas are written in, and its portable form: one lane, a plain `f64`.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

pub const MAX_LANES: usize = 8;
pub const NARROW_LANES: usize = 4;
pub const LANE_NUMBERS: [f64; MAX_LANES] = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0];
/// Added to a whole number, it leaves that number's biased exponent in the lowest bits.
pub(super) const EXPONENT_IN_LOW_BITS: f64 = ((1u64 << 52) + 1023) as f64;

/// `WIDTH` doubles, one for each of as many cells or points. Comparisons with NaN are false.
///
/// # Safety
/// The type must have the layout of `[f64; WIDTH]`, apart from its alignment.
pub unsafe trait Lanes:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    const WIDTH: usize;
    /// Whether kernels are compiled for all common sizes, and not only for the recommended ones.
    /// The unit tests do without, to compile faster; the tests in C run every copy.
    const TUNED: bool = !cfg!(test);
    /// This type, or one with `NARROW_LANES` if this has more: for lanes across a short row.
    type Narrow: Lanes;
    type Mask: Copy
        + BitAnd<Output = Self::Mask>
        + BitOr<Output = Self::Mask>
        + Not<Output = Self::Mask>;

    /// Calls `body` in a function that is compiled for this instruction set.
    fn outlined<R>(body: impl FnOnce() -> R) -> R;

    fn splat(value: f64) -> Self;
    /// `self + a * b`, fused where the path has it.
    fn plus_product(self, a: Self, b: Self) -> Self;
    /// `self - a * b`, fused where the path has it.
    fn minus_product(self, a: Self, b: Self) -> Self;
    fn magnitude(self) -> Self;
    fn square_root(self) -> Self;
    /// 2 to this power, a whole number from -1022 to 1023.
    fn power_of_two(self) -> Self;
    /// The smaller; `other` if either is NaN.
    fn smaller(self, other: Self) -> Self;
    /// The larger; `other` if either is NaN.
    fn larger(self, other: Self) -> Self;
    fn below(self, other: Self) -> Self::Mask;
    fn at_most(self, other: Self) -> Self::Mask;
    fn select(mask: Self::Mask, if_set: Self, otherwise: Self) -> Self;
    /// Bit `i` is lane `i`.
    fn bits(mask: Self::Mask) -> u32;
    /// Each lane's lower neighbour; the first takes the last lane of `before`.
    fn shifted_up(self, before: Self) -> Self;
    /// Each lane's upper neighbour; the last takes the first lane of `after`.
    fn shifted_down(self, after: Self) -> Self;

    /// Swaps the rows and lanes of the first `WIDTH` vectors. Only a narrow type can.
    #[inline(always)]
    fn transposed(square: [Self; NARROW_LANES]) -> [Self; NARROW_LANES] {
        assert!(Self::WIDTH == 1);
        square
    }

    #[inline(always)]
    fn zero() -> Self {
        Self::splat(0.0)
    }

    #[inline(always)]
    fn one() -> Self {
        Self::splat(1.0)
    }

    #[inline(always)]
    fn times(self, factor: f64) -> Self {
        self * Self::splat(factor)
    }

    #[inline(always)]
    fn above(self, other: Self) -> Self::Mask {
        other.below(self)
    }

    #[inline(always)]
    fn finite(self) -> Self::Mask {
        self.magnitude().at_most(Self::splat(f64::MAX))
    }

    #[inline(always)]
    fn with_sign_of(self, other: Self) -> Self {
        Self::select(other.below(Self::zero()), -self, self)
    }

    /// The one of least magnitude if all three have one sign, else 0.
    #[inline(always)]
    fn minmod(self, a: Self, b: Self) -> Self {
        let (lowest, highest) =
            (a.larger(b).smaller(Self::zero()), a.smaller(b).larger(Self::zero()));
        self.larger(lowest).smaller(highest)
    }

    #[inline(always)]
    fn every_lane() -> Self::Mask {
        Self::zero().at_most(Self::zero())
    }

    #[inline(always)]
    fn any(mask: Self::Mask) -> bool {
        Self::bits(mask) != 0
    }

    #[inline(always)]
    fn load(values: &[f64]) -> Self {
        // SAFETY: the slice holds WIDTH doubles.
        unsafe { values[..Self::WIDTH].as_ptr().cast::<Self>().read_unaligned() }
    }

    #[inline(always)]
    fn store(self, values: &mut [f64]) {
        // SAFETY: the slice holds WIDTH doubles.
        unsafe { values[..Self::WIDTH].as_mut_ptr().cast::<Self>().write_unaligned(self) }
    }

    #[inline(always)]
    fn from_lanes(mut value: impl FnMut(usize) -> f64) -> Self {
        let mut lanes = [0.0; MAX_LANES];
        for lane in 0..Self::WIDTH {
            lanes[lane] = value(lane);
        }
        Self::load(&lanes)
    }

    #[inline(always)]
    fn lane(&self, lane: usize) -> f64 {
        Self::flat(std::slice::from_ref(self))[lane]
    }

    /// Aligned doubles as vectors.
    #[inline(always)]
    fn view(values: &[f64]) -> &[Self] {
        let start = values.as_ptr().cast::<Self>();
        assert!(start.is_aligned());
        // SAFETY: aligned, within the slice, and any bits are valid.
        unsafe { std::slice::from_raw_parts(start, values.len() / Self::WIDTH) }
    }

    #[inline(always)]
    fn view_mut(values: &mut [f64]) -> &mut [Self] {
        let start = values.as_mut_ptr().cast::<Self>();
        assert!(start.is_aligned());
        // SAFETY: as in `view`.
        unsafe { std::slice::from_raw_parts_mut(start, values.len() / Self::WIDTH) }
    }

    #[inline(always)]
    fn flat(vectors: &[Self]) -> &[f64] {
        // SAFETY: a vector is WIDTH doubles.
        unsafe { std::slice::from_raw_parts(vectors.as_ptr().cast(), vectors.len() * Self::WIDTH) }
    }

    #[inline(always)]
    fn flat_mut(vectors: &mut [Self]) -> &mut [f64] {
        let len = vectors.len() * Self::WIDTH;
        // SAFETY: a vector is WIDTH doubles.
        unsafe { std::slice::from_raw_parts_mut(vectors.as_mut_ptr().cast(), len) }
    }
}

/// The positions of the set bits, from the lowest.
#[inline(always)]
pub fn lanes_of(mut bits: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lane
    })
}

// SAFETY: one double.
unsafe impl Lanes for f64 {
    const WIDTH: usize = 1;
    // On x86-64 this path is only a fallback. On other processors it is the only one.
    const TUNED: bool = !cfg!(any(test, target_arch = "x86_64"));
    type Narrow = f64;
    type Mask = bool;

    #[inline(never)]
    fn outlined<R>(body: impl FnOnce() -> R) -> R {
        body()
    }

    #[inline(always)]
    fn splat(value: f64) -> f64 {
        value
    }

    #[inline(always)]
    fn plus_product(self, a: f64, b: f64) -> f64 {
        self + a * b
    }

    #[inline(always)]
    fn minus_product(self, a: f64, b: f64) -> f64 {
        self - a * b
    }

    #[inline(always)]
    fn magnitude(self) -> f64 {
        self.abs()
    }

    #[inline(always)]
    fn square_root(self) -> f64 {
        self.sqrt()
    }

    #[inline(always)]
    fn power_of_two(self) -> f64 {
        f64::from_bits((self + EXPONENT_IN_LOW_BITS).to_bits() << 52)
    }

    #[inline(always)]
    fn smaller(self, other: f64) -> f64 {
        if self < other { self } else { other }
    }

    #[inline(always)]
    fn larger(self, other: f64) -> f64 {
        if self > other { self } else { other }
    }

    #[inline(always)]
    fn below(self, other: f64) -> bool {
        self < other
    }

    #[inline(always)]
    fn at_most(self, other: f64) -> bool {
        self <= other
    }

    #[inline(always)]
    fn select(mask: bool, if_set: f64, otherwise: f64) -> f64 {
        if mask { if_set } else { otherwise }
    }

    #[inline(always)]
    fn bits(mask: bool) -> u32 {
        mask.into()
    }

    #[inline(always)]
    fn shifted_up(self, before: f64) -> f64 {
        before
    }

    #[inline(always)]
    fn shifted_down(self, after: f64) -> f64 {
        after
    }
}
