//! Interpolation and roots of polynomials, held as monomial coefficients with the constant first.

use nalgebra::{DMatrix, DVector, Schur};

/// Leading coefficients below this share of the largest are the interpolation's rounding.
const NEGLIGIBLE_COEFFICIENT: f64 = 1e-13;

const MAX_QR_ITERATIONS: usize = 1000;

/// The polynomial of `degree` >= 1 that matches `f` at equally spaced points of [0,1].
pub fn interpolate(degree: usize, f: impl Fn(f64) -> f64) -> DVector<f64> {
    let points = DVector::from_fn(degree + 1, |i, _| i as f64 / degree as f64);
    DMatrix::from_fn(degree + 1, degree + 1, |i, j| points[i].powi(j as i32))
        .lu()
        .solve(&points.map(f))
        .expect("the points are distinct")
}

/// The roots of a polynomial known to have only real ones, from its companion matrix; none if the
/// QR iteration fails. Rounding splits a multiple root into complex ones, so all real parts count.
pub fn real_roots(coefficients: &DVector<f64>) -> Vec<f64> {
    let negligible = NEGLIGIBLE_COEFFICIENT * coefficients.amax();
    let Some(degree @ 1..) = coefficients.iter().rposition(|c| c.abs() > negligible) else {
        return Vec::new();
    };
    let companion = DMatrix::from_fn(degree, degree, |i, j| {
        if i == 0 {
            -coefficients[degree - 1 - j] / coefficients[degree]
        } else {
            f64::from(i == j + 1)
        }
    });
    Schur::try_new(companion, f64::EPSILON, MAX_QR_ITERATIONS).map_or_else(Vec::new, |schur| {
        schur.complex_eigenvalues().iter().map(|root| root.re).collect()
    })
}
