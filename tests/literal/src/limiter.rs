//! The realizability limiter, by the roots of the Hankel determinants.

use crate::polynomial::{interpolate, real_roots};
use crate::realizability::{conditions, is_realizable};

/// How far outside the realizable set rounding may put a point, relative to its density.
const ROUNDING: f64 = 1e-14;

/// The smallest theta in [0,1] for which theta `mean` + (1 - theta) `value` is realizable.
///
/// `mean` should be strictly inside the realizable set: on the boundary it is itself a root, and
/// the answer may be 1.
pub fn theta(mean: &[f64], value: &[f64]) -> f64 {
    assert_eq!(mean.len(), value.len(), "the moment orders differ");
    if is_realizable(value, ROUNDING) {
        return 0.0;
    }
    conditions(mean)
        .iter()
        .zip(&conditions(value))
        .flat_map(|(at_mean, at_value)| {
            // The paper takes degree N, but the degree is only the size of the matrix.
            real_roots(&interpolate(at_mean.nrows(), |theta| {
                (theta * at_mean + (1.0 - theta) * at_value).determinant()
            }))
        })
        .filter(|root| (0.0..=1.0).contains(root))
        .reduce(f64::max)
        // Rounding has hidden the root, and only the mean is known to be safe.
        .unwrap_or(1.0)
}
