//! The paper's Hankel matrices. They take the number of rows, so that the paper's A(-1) is simply
//! empty: A(k) and B(k) have k + 1 rows, and C(k) has k.

use nalgebra::DMatrix;

pub fn a(u: &[f64], rows: usize) -> DMatrix<f64> {
    DMatrix::from_fn(rows, rows, |i, j| u[i + j])
}

pub fn b(u: &[f64], rows: usize) -> DMatrix<f64> {
    DMatrix::from_fn(rows, rows, |i, j| u[i + j + 1])
}

pub fn c(u: &[f64], rows: usize) -> DMatrix<f64> {
    DMatrix::from_fn(rows, rows, |i, j| u[i + j + 2])
}
