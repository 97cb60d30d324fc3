//! The best combination of the passes so far.
//!
//! For k that is Davidson's method, which picks the largest k. Otherwise it is Anderson's, which
//! also finishes a mode where that is faint.

use nalgebra::DMatrix;

use super::acceleration::{Feedback, Measure};
use super::subspace::{RitzPair, Subspace};
use crate::error::{Result, try_copy};
use crate::materials::add_multiple;

const MOST_VECTORS: usize = 24;
/// How far from its own balance an approximate eigenvalue may be.
const TRUSTED: f64 = 0.1;

/// A lagged source with its residual.
pub struct Iterate {
    pub k: f64,
    pub residual: Vec<f64>,
    pub lagged: Vec<f64>,
}

pub enum Combination {
    Davidson(Davidson),
    Anderson(Anderson),
}

pub struct Davidson {
    /// Its members are x - U(x), F(x) and x.
    space: Subspace<3>,
    projected: DMatrix<f64>,
    /// Of the latest two largest eigenvalues.
    dominance_ratio: f64,
}

pub struct Anderson {
    /// Its members are changes of the residual and of x.
    space: Subspace<2>,
    last: Option<[Vec<f64>; 2]>,
    has_origin: bool,
}

pub fn combined(one: &[f64], factor: f64, other: &[f64]) -> Result<Vec<f64>> {
    let mut sum = try_copy(one)?;
    add_multiple(&mut sum, factor, other);
    Ok(sum)
}

/// The `sizes` may repeat along the values. What is not a number is left out.
pub fn largest_share(values: &[f64], sizes: &[f64]) -> f64 {
    let larger = |most: f64, share: f64| if share > most { share } else { most };
    let mut most = [0.0; 4];
    for values in values.chunks(sizes.len()) {
        let (fours, last) = values.as_chunks::<4>();
        for (values, sizes) in fours.iter().zip(sizes.as_chunks::<4>().0) {
            (0..4).for_each(|i| most[i] = larger(most[i], values[i].abs() / sizes[i]));
        }
        for (value, size) in last.iter().zip(&sizes[4 * fours.len()..]) {
            most[0] = larger(most[0], value.abs() / size);
        }
    }
    most.into_iter().fold(0.0, larger)
}

impl Combination {
    pub fn davidson(weights: Vec<f64>) -> Self {
        let (space, projected) = (Subspace::new(weights), DMatrix::zeros(0, 0));
        Self::Davidson(Davidson { space, projected, dominance_ratio: 0.0 })
    }

    pub fn anderson(weights: Vec<f64>) -> Self {
        Self::Anderson(Anderson { space: Subspace::new(weights), last: None, has_origin: false })
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Davidson(method) => method.space.len(),
            Self::Anderson(method) => method.space.len(),
        }
    }

    /// The most by which the passes so far show an error to exceed its residual, both relative to
    /// the `sizes`.
    pub fn amplification(&self, sizes: &[f64]) -> f64 {
        match self {
            Self::Davidson(method) => 1.0 / (1.0 - method.dominance_ratio),
            Self::Anderson(method) => {
                let gain = |[residual, error]: &[Vec<f64>; 2]| {
                    largest_share(error, sizes) / largest_share(residual, sizes)
                };
                method.space.members().iter().map(gain).fold(1.0, f64::max)
            }
        }
    }
}

impl Davidson {
    pub fn combine(
        &mut self,
        latest: Iterate,
        feedback: &Feedback,
        measure: &Measure,
    ) -> Result<Iterate> {
        let space = &mut self.space;
        if space.len() == MOST_VECTORS {
            space.clear();
        }
        let unexplained = combined(&latest.lagged, -1.0, &feedback.scattered)?;
        let member = [unexplained, try_copy(&feedback.born)?, try_copy(&latest.lagged)?];
        let pair =
            if space.extend(member) { space.leading_pair(&mut self.projected)? } else { None };
        let Some(RitzPair { value, runner_up, vectors: [unexplained, born, mut lagged] }) = pair
        else {
            space.clear();
            return Ok(latest);
        };
        // While upscatter is far from settled, so is the eigenvalue, and its vector is poor.
        let k = measure.count(&born) / measure.count(&unexplained);
        if !(value > 0.0 && (k - value).abs() < TRUSTED * value) {
            return Ok(latest);
        }
        if space.len() > 1 {
            self.dominance_ratio = runner_up / value;
        }
        let squares = [&latest.lagged, &lagged].map(|vector| space.dot(vector, vector));
        let scale = (squares[0] / squares[1]).sqrt().copysign(measure.count(&born));
        let mut residual = combined(&unexplained, -1.0 / k, &born)?;
        residual.iter_mut().for_each(|value| *value *= -scale);
        lagged.iter_mut().for_each(|value| *value *= scale);
        Ok(Iterate { k, residual, lagged })
    }
}

impl Anderson {
    /// `origin` is the residual of x = 0, or empty. Near criticality the way from there to the
    /// `latest` x is the slow mode, with all its digits.
    pub fn combine(&mut self, latest: Iterate, origin: &[f64]) -> Result<Iterate> {
        let Iterate { k, residual, lagged } = latest;
        if let Some([old_residual, old]) = self.last.take() {
            let changes =
                [combined(&residual, -1.0, &old_residual)?, combined(&lagged, -1.0, &old)?];
            if self.space.len() == MOST_VECTORS || !self.space.extend(changes) {
                self.space.clear();
                self.has_origin = false;
            }
        }
        // Beside a far larger residual, x = 0 would look better than any progress.
        if !(self.has_origin || origin.is_empty() || self.space.len() == MOST_VECTORS)
            && self.space.dot(&residual, &residual) <= 10.0 * self.space.dot(origin, origin)
        {
            self.has_origin = true;
            self.space.extend([combined(&residual, -1.0, origin)?, try_copy(&lagged)?]);
        }
        let mut best = [try_copy(&residual)?, try_copy(&lagged)?];
        self.last = Some([residual, lagged]);
        self.space.reduce(&mut best);
        let [residual, lagged] = best;
        Ok(Iterate { k, residual, lagged })
    }
}
