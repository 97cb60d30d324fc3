//! The bounds on the next moment, and the Kershaw closure between them.

use nalgebra::{DMatrix, DVector};

use crate::hankel::{a, b, c};

/// Singular values below this, at unit density, count as zero.
const RANK_TOLERANCE: f64 = 1e-14;

/// The moments u_0..u_`order` of the isotropic distribution of unit density.
pub fn isotropic(order: usize) -> Vec<f64> {
    (0..=order).map(|m| if m % 2 == 0 { 1.0 / (m + 1) as f64 } else { 0.0 }).collect()
}

/// The least and the greatest u_{N+1} that go with the realizable `u`: f_low and f_up.
pub fn bounds(u: &[f64]) -> (f64, f64) {
    let density = u[0];
    if density == 0.0 {
        return (0.0, 0.0);
    }
    let normalized: Vec<f64> = u.iter().map(|moment| moment / density).collect();
    let (lower, upper) = normalized_bounds(&normalized);
    (density * lower, density * upper)
}

/// The moment u_{N+1} that the closure K_N gives the realizable `u`.
pub fn closure(u: &[f64]) -> f64 {
    let order = u.len() - 1;
    let k = (order / 2) as f64;
    let zeta = if order % 2 == 1 { (k + 2.0) / (2.0 * k + 3.0) } else { 0.5 };
    let (lower, upper) = bounds(u);
    zeta * lower + (1.0 - zeta) * upper
}

fn normalized_bounds(u: &[f64]) -> (f64, f64) {
    let order = u.len() - 1;
    let k = order / 2;
    if order % 2 == 1 {
        let beta_plus = DVector::from_fn(k + 1, |i, _| u[k + 1 + i]);
        let beta_minus = DVector::from_fn(k, |i, _| u[k + i] - u[k + i + 2]);
        // The paper prints A(k-1) - C(k-1), whose sizes differ; it has to be C(k).
        (
            pseudo_inverse_form(a(u, k + 1), &beta_plus),
            u[order - 1] - pseudo_inverse_form(a(u, k) - c(u, k), &beta_minus),
        )
    } else {
        let beta_plus = DVector::from_fn(k, |i, _| u[k + i] + u[k + i + 1]);
        let beta_minus = DVector::from_fn(k, |i, _| u[k + i] - u[k + i + 1]);
        let (a, b) = (a(u, k), b(u, k));
        (
            -u[order] + pseudo_inverse_form(&a + &b, &beta_plus),
            u[order] - pseudo_inverse_form(a - b, &beta_minus),
        )
    }
}

/// beta^T matrix^+ beta, which is 0 for the empty matrix of N = 1.
fn pseudo_inverse_form(matrix: DMatrix<f64>, beta: &DVector<f64>) -> f64 {
    if matrix.is_empty() {
        return 0.0;
    }
    let inverse =
        matrix.pseudo_inverse(RANK_TOLERANCE).expect("the rank tolerance is not negative");
    beta.dot(&(inverse * beta))
}
