//! The span of an iteration's recent vectors.

use nalgebra::{DMatrix, DVector, Schur};

use crate::error::{Result, try_filled};
use crate::materials::add_multiple;

/// A vector that keeps less than this share of its length is nothing new.
const DEPENDENT: f64 = 1e-15;

/// Each member is `N` vectors that depend linearly on each other. Their first ones, the keys, are
/// kept orthonormal.
pub struct Subspace<const N: usize> {
    /// The inner product's weight of each entry. They may repeat along a vector.
    weights: Vec<f64>,
    members: Vec<[Vec<f64>; N]>,
}

pub struct RitzPair<const N: usize> {
    pub value: f64,
    /// The next eigenvalue, or 0.
    pub runner_up: f64,
    pub vectors: [Vec<f64>; N],
}

/// The sum of a `term` of each weight and pair of entries. The `weights` repeat.
#[inline(always)]
pub fn weighted_sum(
    weights: &[f64],
    one: &[f64],
    other: &[f64],
    term: impl Fn(f64, f64, f64) -> f64,
) -> f64 {
    // These sums do not wait for each other.
    let mut sums = [0.0; 8];
    for (one, other) in one.chunks(weights.len()).zip(other.chunks(weights.len())) {
        let runs = one.as_chunks::<8>().0;
        for ((a, b), w) in runs.iter().zip(other.as_chunks::<8>().0).zip(weights.as_chunks::<8>().0)
        {
            (0..8).for_each(|i| sums[i] += term(w[i], a[i], b[i]));
        }
        (8 * runs.len()..one.len()).for_each(|i| sums[0] += term(weights[i], one[i], other[i]));
    }
    sums.iter().sum()
}

impl<const N: usize> Subspace<N> {
    pub fn new(weights: Vec<f64>) -> Self {
        Self { weights, members: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.members.len()
    }

    pub fn members(&self) -> &[[Vec<f64>; N]] {
        &self.members
    }

    pub fn clear(&mut self) {
        self.members.clear();
    }

    pub fn dot(&self, one: &[f64], other: &[f64]) -> f64 {
        weighted_sum(&self.weights, one, other, |weight, a, b| (weight * a) * (weight * b))
    }

    /// Subtracts the combination of members that leaves the shortest key.
    pub fn reduce(&self, vectors: &mut [Vec<f64>; N]) {
        for member in &self.members {
            let share = self.dot(&member[0], &vectors[0]);
            vectors.iter_mut().zip(member).for_each(|(to, from)| add_multiple(to, -share, from));
        }
    }

    /// Returns whether the span has grown.
    pub fn extend(&mut self, mut vectors: [Vec<f64>; N]) -> bool {
        let before = self.dot(&vectors[0], &vectors[0]).sqrt();
        // Orthogonalize twice (Kahan and Parlett): once leaves rounding as large as a small new
        // part.
        self.reduce(&mut vectors);
        self.reduce(&mut vectors);
        let length = self.dot(&vectors[0], &vectors[0]).sqrt();
        let is_new = length > DEPENDENT * before && length.is_normal();
        if is_new {
            vectors.iter_mut().flatten().for_each(|value| *value /= length);
            self.members.push(vectors);
        }
        is_new
    }

    /// For a map from each member's key to its second vector: the eigenvalue with the largest real
    /// part within the span, and the combination of members that belongs to it. Of a complex pair
    /// only the real part is taken. `projected` keeps the map's matrix from call to call.
    pub fn leading_pair(&self, projected: &mut DMatrix<f64>) -> Result<Option<RitzPair<N>>> {
        let (count, known) = (self.len(), projected.nrows().min(self.len().saturating_sub(1)));
        *projected = DMatrix::from_fn(count, count, |i, j| match i.max(j) < known {
            true => projected[(i, j)],
            false => self.dot(&self.members[i][0], &self.members[j][1]),
        });
        let Some(([value, runner_up], shares)) = leading_eigenpair(projected) else {
            return Ok(None);
        };
        let mut combined = [const { Vec::new() }; N];
        for (which, sum) in combined.iter_mut().enumerate() {
            *sum = try_filled(self.members[0][0].len(), 0.0)?;
            for (member, &share) in self.members.iter().zip(&shares) {
                add_multiple(sum, share, &member[which]);
            }
        }
        Ok(Some(RitzPair { value, runner_up, vectors: combined }))
    }
}

/// The largest two real parts of the eigenvalues, and the vector of the first.
fn leading_eigenpair(matrix: &DMatrix<f64>) -> Option<([f64; 2], DVector<f64>)> {
    let (count, scale) = (matrix.nrows(), matrix.amax());
    if count == 0 || !scale.is_normal() || matrix.iter().any(|entry| !entry.is_finite()) {
        return None;
    }
    let matrix = matrix / scale;
    let values = Schur::try_new(matrix.clone(), f64::EPSILON, 100 * count)?.complex_eigenvalues();
    let value = values.iter().map(|value| value.re).fold(f64::NEG_INFINITY, f64::max);
    let below = values.iter().map(|other| other.re).filter(|&other| other < value);
    let runner_up = below.fold(0.0, f64::max);
    // Inverse iteration, from just beside the eigenvalue.
    let factors = (DMatrix::identity(count, count) * (value + 1e-14) - matrix).lu();
    let mut vector = DVector::from_fn(count, |i, _| 1.0 / (1 + i) as f64);
    for _ in 0..3 {
        vector = factors.solve(&vector)?.normalize();
    }
    vector
        .iter()
        .all(|share| share.is_finite())
        .then_some(([value * scale, runner_up * scale], vector))
}
