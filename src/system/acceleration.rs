//! Converging the source that a pass over the groups leaves lagging: upscatter and fission.
//!
//! A pass turns a lagged source x into what is then scattered back, U(x), and born, F(x). The
//! problem is x = U(x) + F(x) / k, with k = 1 if there is a fixed source. Each new x is the best
//! combination of the earlier ones, plus a preconditioned residual. For k that is Davidson's method
//! with Olsen's correction, which picks the largest k. Otherwise it is Anderson's, which also
//! finishes a mode where that is faint. The last pass is always the answer.

use nalgebra::DMatrix;

use super::subspace::Subspace;
use crate::error::{Result, ensure, try_copy, try_filled, try_vec};
use crate::linear::check_finite;
use crate::materials::add_multiple;

const MOST_VECTORS: usize = 24;
/// For how many passes the error may fail to halve.
const PATIENCE: usize = 120;
/// Residuals below the first are rounding; below the second, if they have stopped falling.
const ROUNDING: [f64; 2] = [4e-15, 1e-11];
/// The preconditioner is made again while steps are larger than this.
const UNSETTLED: f64 = 0.03;
/// How far from its own balance an approximate eigenvalue may be.
const TRUSTED: f64 = 0.1;
/// The preconditioner takes fission this much too weak, lest it be singular.
const SHIFT: f64 = 1.0 - 1e-6;

pub struct Feedback {
    pub scattered: Vec<f64>,
    pub born: Vec<f64>,
    /// For each entry, the change of the source that would change the flux there by about itself.
    pub sizes: Vec<f64>,
}

impl Feedback {
    pub fn zeroed(len: usize) -> Result<Self> {
        let zeros = || try_filled(len, 0.0);
        Ok(Self { scattered: zeros()?, born: zeros()?, sizes: zeros()? })
    }
}

pub trait Passes {
    fn pass(&mut self, lagged: &[f64], feedback: &mut Feedback) -> Result<()>;

    /// Makes the preconditioner from the last pass, with fission times `strength`.
    fn prepare(&mut self, strength: f64) -> Result<()>;

    /// Adds to a `residual` what all later passes would feed back of it, roughly.
    fn amplify(&mut self, residual: &mut [f64]) -> Result<()>;
}

/// What the entries of a lagged source stand for.
#[derive(Default)]
pub struct Measure {
    /// Their weights in the number of particles, and in the L2 norm.
    pub particles: Vec<f64>,
    pub norm: Vec<f64>,
}

#[derive(Clone, Copy)]
pub struct Target {
    /// Whether k is sought.
    pub critical: bool,
    /// For each entry, relative to its size, or to the share `floor` of the largest.
    pub tolerance: f64,
    pub floor: f64,
}

enum Method {
    /// Its members are x - U(x), F(x) and x.
    Davidson(Subspace<3>, DMatrix<f64>),
    /// Its members are the changes of the residual and of x since the pair that it also holds.
    Anderson(Subspace<2>, Option<[Vec<f64>; 2]>),
}

/// The best combination so far.
struct Best {
    k: f64,
    residual: Vec<f64>,
    lagged: Vec<f64>,
}

fn combined(one: &[f64], factor: f64, other: &[f64]) -> Result<Vec<f64>> {
    let mut sum = try_copy(one)?;
    add_multiple(&mut sum, factor, other);
    Ok(sum)
}

fn largest_share(values: &[f64], sizes: &[f64]) -> f64 {
    values.iter().zip(sizes).fold(0.0, |most, (value, size)| (value.abs() / size).max(most))
}

impl Measure {
    fn count(&self, source: &[f64]) -> f64 {
        source.iter().zip(&self.particles).map(|(value, weight)| value * weight).sum()
    }

    fn weights(&self, sizes: &[f64]) -> Result<Vec<f64>> {
        let mut weights = try_vec(sizes.len())?;
        weights.extend(self.norm.iter().zip(sizes).map(|(norm, size)| norm / size));
        Ok(weights)
    }
}

impl Method {
    /// Takes in the `latest` pass, and returns the best combination of all.
    fn combine(&mut self, latest: Best, feedback: &Feedback, measure: &Measure) -> Result<Best> {
        match self {
            Method::Davidson(space, projected) => {
                if space.len() == MOST_VECTORS {
                    space.clear();
                }
                let unexplained = combined(&latest.lagged, -1.0, &feedback.scattered)?;
                let member = [unexplained, try_copy(&feedback.born)?, try_copy(&latest.lagged)?];
                let pair = if space.extend(member) { space.leading_pair(projected)? } else { None };
                let Some((value, [unexplained, born, mut lagged])) = pair else {
                    space.clear();
                    return Ok(latest);
                };
                // While upscatter is far from settled, so is the eigenvalue, and its vector is
                // poor.
                let k = measure.count(&born) / measure.count(&unexplained);
                if !(value > 0.0 && (k - value).abs() < TRUSTED * value) {
                    return Ok(latest);
                }
                let squares = [&latest.lagged, &lagged].map(|vector| space.dot(vector, vector));
                let scale = (squares[0] / squares[1]).sqrt().copysign(measure.count(&born));
                let mut residual = combined(&unexplained, -1.0 / k, &born)?;
                residual.iter_mut().for_each(|value| *value *= -scale);
                lagged.iter_mut().for_each(|value| *value *= scale);
                Ok(Best { k, residual, lagged })
            }
            Method::Anderson(space, last) => {
                let Best { k, residual, lagged } = latest;
                if let Some([old_residual, old]) = last.take() {
                    let changes =
                        [combined(&residual, -1.0, &old_residual)?, combined(&lagged, -1.0, &old)?];
                    if space.len() == MOST_VECTORS || !space.extend(changes) {
                        space.clear();
                    }
                }
                let mut best = [try_copy(&residual)?, try_copy(&lagged)?];
                *last = Some([residual, lagged]);
                space.reduce(&mut best);
                let [residual, lagged] = best;
                Ok(Best { k, residual, lagged })
            }
        }
    }
}

/// Iterates from the guess `lagged`, and returns k.
pub fn converge_lagged(
    passes: &mut dyn Passes,
    measure: &Measure,
    target: Target,
    lagged: &mut Vec<f64>,
) -> Result<f64> {
    let mut feedback = Feedback::zeroed(lagged.len())?;
    let (mut method, mut weighed_by, mut resonance) = (None, Vec::new(), Vec::new());
    let (mut unsettled, mut least, mut idle) = (true, f64::INFINITY, 0);
    loop {
        passes.pass(lagged, &mut feedback)?;
        let Feedback { scattered, born, sizes } = &mut feedback;
        check_finite(sizes.iter().all(|size| size.is_finite()))?;
        let largest = sizes.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let floor = (target.floor * largest).max(f64::MIN_POSITIVE);
        sizes.iter_mut().for_each(|size| *size = size.max(floor));
        let mut residual = combined(scattered, -1.0, lagged)?;
        // With this k the particles balance.
        let k = if target.critical { -measure.count(born) / measure.count(&residual) } else { 1.0 };
        ensure!(
            k.is_normal(),
            Value,
            "k is {k:?}: no particle from fission causes another, or none is ever lost"
        );
        add_multiple(&mut residual, 1.0 / k, born);
        let mismatch = largest_share(&residual, sizes);
        if mismatch <= ROUNDING[usize::from(idle > 6)] {
            return Ok(k);
        }

        if method.is_none() {
            // Faint places get their weight once their flux has some meaning.
            let is_blank = lagged.iter().all(|&value| value == 0.0);
            let is_first = weighed_by.is_empty();
            weighed_by = try_copy(sizes)?;
            if is_first && (target.critical || is_blank) {
                weighed_by.fill(largest);
            }
            let weights = measure.weights(&weighed_by)?;
            method = Some(match is_first && target.critical {
                true => Method::Davidson(Subspace::new(weights), DMatrix::zeros(0, 0)),
                false => Method::Anderson(Subspace::new(weights), None),
            });
        }
        let latest = Best { k, residual, lagged: try_copy(lagged)? };
        let best = method.as_mut().expect("made above").combine(latest, &feedback, measure)?;

        if unsettled {
            passes.prepare(if target.critical { SHIFT / best.k } else { 1.0 })?;
            if target.critical {
                resonance = try_copy(&feedback.born)?;
                passes.amplify(&mut resonance)?;
            }
        }
        let mut correction = best.residual;
        passes.amplify(&mut correction)?;
        // The mode itself is amplified without bound, and is no correction.
        let share = measure.count(&correction) / measure.count(&resonance);
        if share.is_finite() {
            add_multiple(&mut correction, -share, &resonance);
        }
        let next = combined(&best.lagged, 1.0, &correction)?;
        let step = combined(&next, -1.0, lagged)?;
        let against = |sizes| largest_share(&step, sizes).max(largest_share(&correction, sizes));
        let (error, weighed) = (against(&feedback.sizes).max(mismatch), against(&weighed_by));
        if error <= target.tolerance {
            return Ok(k);
        }

        (least, idle) = if error < 0.5 * least { (error, 0) } else { (least, idle + 1) };
        ensure!(
            idle < PATIENCE,
            NotConverged,
            "the passes over the groups stopped improving at an error of {least:e}"
        );
        let seeks_mode = matches!(method, Some(Method::Davidson(..)));
        let enough = if seeks_mode { target.tolerance.max(1e-12) } else { 1e-3 };
        if weighed < enough.min(0.01 * error) || (weighed > 1e3 * error && !seeks_mode) {
            method = None;
        }
        unsettled = error > UNSETTLED;
        *lagged = next;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A row of places that each pass on `spread` of their source to either neighbour, and then
    /// feed back the shares `scattered` and `born` of what they have. It has no preconditioner.
    struct Row {
        spread: f64,
        scattered: f64,
        born: Vec<f64>,
        source: f64,
        passes: usize,
    }

    impl Passes for Row {
        fn pass(&mut self, lagged: &[f64], feedback: &mut Feedback) -> Result<()> {
            self.passes += 1;
            for (i, own) in lagged.iter().enumerate() {
                let beside = [i.wrapping_sub(1), i + 1].map(|j| lagged.get(j).unwrap_or(&0.0));
                let flux = (1.0 - 2.0 * self.spread) * own + self.spread * (beside[0] + beside[1]);
                feedback.scattered[i] =
                    self.scattered * flux + if i == 0 { self.source } else { 0.0 };
                feedback.born[i] = self.born[i] * flux;
                feedback.sizes[i] = own.abs() + feedback.scattered[i].abs();
            }
            Ok(())
        }

        fn prepare(&mut self, _: f64) -> Result<()> {
            Ok(())
        }

        fn amplify(&mut self, _: &mut [f64]) -> Result<()> {
            Ok(())
        }
    }

    fn solve(row: &mut Row, mut lagged: Vec<f64>) -> Result<(f64, Vec<f64>)> {
        let ones = vec![1.0; lagged.len()];
        let measure = Measure { particles: ones.clone(), norm: ones };
        let target = Target { critical: row.source == 0.0, tolerance: 1e-12, floor: 1e-30 };
        converge_lagged(row, &measure, target, &mut lagged).map(|k| (k, lagged))
    }

    /// Plain passes would take thousands. Six would do without rounding, which corrections that no
    /// preconditioner has scaled make large, so that the search restarts.
    #[test]
    fn the_mode_of_a_uniform_row_is_a_sine() {
        let mut row =
            Row { spread: 0.01, scattered: 0.5, born: vec![0.6; 9], source: 0.0, passes: 0 };
        let (k, mode) = solve(&mut row, vec![1.0; 9]).unwrap();
        let angle = std::f64::consts::PI / 10.0;
        let kept = 1.0 - 0.02 * (1.0 - angle.cos());
        assert!((k - 0.6 * kept / (1.0 - 0.5 * kept)).abs() < 1e-12);
        assert!((mode[0] / mode[4] - angle.sin()).abs() < 1e-9);
        assert!(row.passes < 50, "{}", row.passes);
    }

    #[test]
    fn the_larger_of_two_close_modes_is_found_from_the_smaller() {
        let born = vec![1.0, 0.0, 0.0, 1.0001];
        let mut row = Row { spread: 0.0, scattered: 0.0, born, source: 0.0, passes: 0 };
        let (k, _) = solve(&mut row, vec![1.0, 0.0, 0.0, 0.01]).unwrap();
        assert!((k - 1.0001).abs() < 1e-12, "{k}");
    }

    /// Away from the ends x falls by the root r of 0.9 (0.98 + 0.01 (r + 1 / r)) = 1.
    #[test]
    fn a_faint_tail_converges_relative_to_itself() {
        let mut row =
            Row { spread: 0.01, scattered: 0.9, born: vec![0.0; 20], source: 1.0, passes: 0 };
        let (_, x) = solve(&mut row, vec![0.0; 20]).unwrap();
        let half_sum: f64 = 0.5 * (1.0 / 0.9 - 0.98) / 0.01;
        let root = half_sum - (half_sum * half_sum - 1.0).sqrt();
        assert!(x[13] < 1e-13 && (x[13] / x[12] / root - 1.0).abs() < 1e-9);
    }

    #[test]
    fn a_chain_that_dies_out_has_no_k() {
        let mut row = Row { spread: 0.0, scattered: 0.0, born: vec![0.0], source: 0.0, passes: 0 };
        assert!(solve(&mut row, vec![1.0]).is_err());
    }
}
