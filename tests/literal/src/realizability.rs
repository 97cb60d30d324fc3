//! Which moment vectors belong to a non-negative distribution.

use nalgebra::DMatrix;

use crate::hankel::{a, b, c};

/// The two matrices that are positive semi-definite exactly when `u` is realizable.
pub fn conditions(u: &[f64]) -> [DMatrix<f64>; 2] {
    let order = u.len() - 1;
    let k = order / 2;
    if order % 2 == 1 {
        let (a, b) = (a(u, k + 1), b(u, k + 1));
        [&a - &b, a + b]
    } else {
        [a(u, k + 1), a(u, k) - c(u, k)]
    }
}

/// Whether no eigenvalue of the Hankel conditions is below `-tolerance` times the density.
pub fn is_realizable(u: &[f64], tolerance: f64) -> bool {
    u.iter().all(|moment| moment.is_finite())
        && conditions(u)
            .iter()
            .all(|matrix| matrix.symmetric_eigenvalues().min() >= -tolerance * u[0].abs())
}
