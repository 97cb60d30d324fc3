//! One point: its bands of directions, bases, closure, realizability, wave speeds and ordinates.
//!
//! Unless a basis is named, `c` holds the Chebyshev moments c_0..c_n of one band in each lane.

pub mod admission;
mod basis;
pub mod batch;
pub mod checks;
pub mod closure;
pub mod directions;
pub mod host_ordinates;
mod least_eigenvalue;
pub mod model;
mod nearest;
pub mod ordinates;
pub mod pencil;
pub mod phase;
pub mod phase_series;
pub mod polynomials;
pub mod sorting;
pub mod spreading;
pub mod theta;
pub mod transpose;
mod tridiagonal;
pub mod waves;

#[cfg(test)]
pub mod tests;

pub use basis::{Basis, ISOTROPIC, beam};
pub use model::{Closure, Model};

use crate::error::{Result, ensure};

pub const MAX_ORDER: usize = 31;
/// Room for the moments of a point and for its closure.
pub const ROOM: usize = MAX_ORDER + 2;

/// Relative to a density: how far from the realizability boundary a point counts as on it.
pub const TOLERANCE: f64 = 1e-12;
/// Below this density the tolerance would underflow, so the point counts as empty.
pub const EMPTY: f64 = 1e-280;

pub fn check_order(order: i64) -> Result<usize> {
    ensure!(
        (1..=MAX_ORDER as i64).contains(&order),
        Range,
        "the moment order N is {order}; it must be in 1..{MAX_ORDER}"
    );
    Ok(order as usize)
}

/// Compiles `$body` for each low moment order `$n`, where the recursions fit in registers.
macro_rules! for_order {
    ($V:ty, $n:ident, $body:expr) => {
        $crate::simd::specialize!($V, $n in [3] tuned [1, 2, 4, 5, 6, 7], $body, else $body)
    };
}

/// The same for the recommended orders alone, in large kernels that most runs seldom reach.
macro_rules! for_usual_order {
    ($V:ty, $n:ident, $body:expr) => {
        $crate::simd::specialize!($V, $n in [] tuned [1, 3, 7], $body, else $body)
    };
}
pub(crate) use {for_order, for_usual_order};
