//! What the library accepts as a moment vector, and what it says when it refuses one.

use std::fmt::Display;

use super::checks::first_invalid;
use super::closure::Recursion;
use super::theta::pull_inside;
use super::transpose::{load_points, store_points};
use super::{Basis, ROOM, TOLERANCE};
use crate::error::{Error, Kind, Result};
use crate::simd::{Lanes, Path, dispatch};

/// Each input moment may be off by this share of the density, as single-precision data are.
const INPUT_ERROR: f64 = 1e-6;
/// High monomial moments amplify that error without bound; past this they are simply refused.
const MOST_SLACK: f64 = 1e-4;

/// The rule for points of one order and basis.
pub struct Admission<V> {
    order: usize,
    basis: Basis,
    recursion: Recursion<V>,
}

pub struct Finding {
    pub moved: u32,
    pub refused: u32,
}

impl<V: Lanes> Admission<V> {
    #[inline(always)]
    pub fn new(order: usize, basis: Basis) -> Self {
        let recursion = Recursion::new();
        Self { order, basis, recursion }
    }

    /// Turns the host's points into realizable Chebyshev moments. A point may be further outside
    /// by `allowance`, in units of density.
    #[inline(always)]
    pub fn admit(&mut self, point: &mut [V], allowance: V) -> Finding {
        let n = self.order;
        self.basis.decode(&mut point[..n + 1]);
        let density = point[0];
        let mut refused = !(V::zero().at_most(density) & density.finite());
        let outside = self.recursion.outside(n, point, density.times(TOLERANCE));
        if V::any(outside) {
            let raise = allowance.plus_product(density, V::splat(slack(n, self.basis)));
            refused = refused | (outside & self.recursion.outside(n, point, raise));
            pull_inside(n, point, outside & !refused);
        }
        Finding { moved: V::bits(outside & !refused), refused: V::bits(refused) }
    }
}

/// How far c_0 must be raised to cover the input error in every entry of the Toeplitz matrix.
fn slack(order: usize, basis: Basis) -> f64 {
    let row_sum: f64 = (1..=order).map(|m| 2.0 * basis.amplification(m)).sum();
    (INPUT_ERROR * (1.0 + row_sum)).min(MOST_SLACK)
}

/// Why the point with these values, as the host gave them, was refused.
#[cold]
pub fn refusal(place: impl Display, values: &[f64]) -> Error {
    if let Some(m) = values.iter().position(|value| !value.is_finite()) {
        let message = format!("{place}: moment {m} is {:?}; it must be finite", values[m]);
        return Error::new(Kind::Value, message);
    }
    if values[0] < 0.0 {
        let message = format!("{place}: the density is {:?}; it must not be negative", values[0]);
        return Error::new(Kind::Value, message);
    }
    let message = format!(
        "{place}: the moments {values:?} are not realizable; they must be those of a non-negative \
         distribution, to {INPUT_ERROR:e} of the density"
    );
    Error::new(Kind::Unrealizable, message)
}

/// Makes the points in `values` realizable Chebyshev moments, or leaves densities as they are.
/// Returns how many had to be moved.
pub fn admit_all(
    path: Path,
    order: usize,
    basis: Basis,
    values: &mut [f64],
    allowance: &dyn Fn(usize) -> f64,
    place: &dyn Fn(usize) -> String,
) -> Result<u64> {
    if basis == Basis::Density {
        return match first_invalid(values) {
            Some(point) => Err(refusal(place(point), &values[point..=point])),
            None => Ok(0),
        };
    }
    let (width, points) = (order + 1, values.len() / (order + 1));
    dispatch!(path, V => {
        let mut admission = Admission::new(order, basis);
        let (mut point, mut moved) = ([V::zero(); ROOM], 0);
        for first in (0..points).step_by(V::WIDTH) {
            load_points(values, width, first, &mut point);
            let allowance = V::from_lanes(|lane| allowance((first + lane).min(points - 1)));
            let verdict = admission.admit(&mut point, allowance);
            if verdict.refused != 0 {
                let index = first + verdict.refused.trailing_zeros() as usize;
                return Err(refusal(place(index), &values[index * width..][..width]));
            }
            let used = (1 << (points - first).min(V::WIDTH)) - 1;
            moved += u64::from((verdict.moved & used).count_ones());
            store_points(&point[..width], first, values);
        }
        Ok(moved)
    })
}
