//! The fundamental mode with its k, and telling a supercritical system from a steady one.

use super::newton::{Progress, Search};
use super::problem::HostProblem;
use super::signs::Signs;
use super::steady::{Converged, Goal, converge, converge_from};
use super::verdict::{Limit, Verdict};
use crate::error::{Error, Kind, Result, ensure, try_copy};
use crate::linear::Amplification;
use crate::materials::{Coupling, Media, Survey};

/// A k this close to 1 counts as critical.
const CRITICAL: f64 = 1e-9;
/// Below this k of the linear closure, Kershaw's is far from critical too.
const FAR_BELOW: f64 = 0.8;
/// A mode with a larger share of negative fission is not the fundamental one.
const MIXED: f64 = 1e-6;
/// The share of its fission that cells which are not subdivided may turn negative.
const UNDERSHOOT: f64 = 0.02;

/// A mode, with the signs that every mode has.
struct Mode {
    converged: Converged,
    signs: Signs,
}

impl Mode {
    fn of(mut converged: Converged) -> Self {
        Self { signs: converged.signs.take().expect("there is fission"), converged }
    }

    /// 0 for a mode that changes its sign, so that any other is preferred.
    fn rank(&self) -> f64 {
        let changes_sign = self.signs.negative || self.signs.negative_share() > MIXED;
        if changes_sign { 0.0 } else { self.converged.k }
    }

    /// The cells that may hold a larger k, if they are fewer than those it was solved `with`.
    fn suspects(&self, with: &[bool]) -> Result<Option<Vec<bool>>> {
        let mut cells = try_copy(&self.signs.doubtful)?;
        if self.signs.negative_share() > MIXED {
            // The fundamental mode weighs the negative part as much as all the rest.
            let faint = MIXED * self.signs.made.iter().sum::<f64>();
            cells.iter_mut().zip(&self.signs.made).for_each(|(cell, &made)| *cell &= made < faint);
        }
        Ok((cells.contains(&true) && cells != with).then_some(cells))
    }
}

impl HostProblem<'_> {
    fn mode(&self, goal: Goal, progress: &mut Progress) -> Result<Mode> {
        converge(self, goal, Amplification::default(), progress).map(Mode::of)
    }

    /// Runs `body` on the same slab with other `media`. `None` means that no fission in them causes
    /// another.
    fn with_media<T>(
        &self,
        media: &Media,
        body: impl FnOnce(&HostProblem) -> Result<T>,
    ) -> Result<Option<T>> {
        let survey = &Survey::of(media)?;
        match body(&self.with_coupling(Coupling { media, survey })?) {
            Err(Error { kind: Kind::Value, .. }) => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    /// Where parts of the slab are all but separate, an iteration can settle on the mode of one
    /// that is not the most reactive. The doubtful parts are then solved with their own fission
    /// alone, and if that gives a larger k, the iteration starts again from there.
    fn leading_mode(&self, goal: Goal, progress: &mut Progress) -> Result<Mode> {
        let first = self.mode(goal, progress)?;
        let (mut rank, mut rival, mut suspects) = (first.rank(), None, first.suspects(&[])?);
        while let Some(cells) = suspects {
            let media = self.groups.coupling.media.with_fission_only_in(&cells)?;
            let Some(mode) = self.with_media(&media, |part| part.mode(goal, progress))? else {
                break;
            };
            suspects = mode.suspects(&cells)?;
            if mode.rank() > rank {
                (rank, rival) = (mode.rank(), Some(mode.converged));
            }
        }
        let Some(rival) = rival else { return Ok(first) };
        // Thick cells can give even the leading mode of the host's own mesh a negative part.
        let first = (!goal.subdivides).then_some(first);
        let second = Mode::of(converge_from(self, goal, rival, progress)?);
        let least = second.converged.k * (1.0 + 10.0 * goal.tolerance);
        Ok(first.filter(|first| first.converged.k > least).unwrap_or(second))
    }

    pub(super) fn fundamental_mode(
        &self,
        tolerance: f64,
        subdivides: bool,
        progress: &mut Progress,
    ) -> Result<Converged> {
        let goal = Goal { search: Search::Mode, tolerance, subdivides };
        let Mode { converged, signs } = self.leading_mode(goal, progress)?;
        let coupling = self.groups.coupling;
        let has_one_sign = signs.negative_share() <= MIXED.sqrt()
            || !(0..self.slabs.len()).all(|group| coupling.is_realizable(group));
        let is_positive = match subdivides {
            true => has_one_sign && !signs.negative,
            false => signs.negative_share() <= UNDERSHOOT,
        };
        ensure!(
            converged.k > 0.0 && is_positive,
            NotConverged,
            "no k with a positive flux was found, only {:?}; {}",
            converged.k,
            match subdivides {
                true => "parts of the slab may be too weakly coupled, so solve them apart",
                false => "the cells may be too thick for time steps; see kershaw_grade_mesh",
            }
        );
        Ok(converged)
    }

    /// The k of these `media`, to the first of the `tolerances` that tells it from 1.
    fn multiplication(
        &self,
        media: &Media,
        tolerances: &[f64],
        subdivides: bool,
        progress: &mut Progress,
    ) -> Result<f64> {
        let mut k = 0.0;
        for &tolerance in tolerances.iter().filter(|_| media.has_fission()) {
            let goal = Goal { search: Search::Mode, tolerance, subdivides };
            let mode = self.with_media(media, |unfed| unfed.leading_mode(goal, progress))?;
            k = mode.map_or(0.0, |mode| mode.converged.k);
            if (k - 1.0).abs() > 2.0 * tolerance {
                break;
            }
        }
        Ok(k)
    }

    /// At least 1 if the scattering alone makes particles faster than they are lost.
    pub(super) fn k_of_scattering(&self, subdivides: bool, progress: &mut Progress) -> Result<f64> {
        let Coupling { media, survey } = self.groups.coupling;
        if !survey.multiplies {
            return Ok(0.0);
        }
        let media = media.with_multiplication_as_fission()?;
        self.multiplication(&media, &[1e-3, 1e-6, CRITICAL], subdivides, progress)
    }

    /// Of the host's own cells, with the scattering subcritical.
    pub(super) fn k_on_mesh(&self, progress: &mut Progress) -> Result<f64> {
        self.multiplication(self.groups.coupling.media, &[1e-3, 1e-6, CRITICAL], false, progress)
    }

    /// Returns its k.
    pub(super) fn check_scattering(&self, progress: &mut Progress) -> Result<f64> {
        let k = self.k_of_scattering(true, progress)?;
        ensure!(
            k < 1.0 - CRITICAL,
            Value,
            "the system is supercritical by its scattering alone: the transfers make particles \
             faster than they are lost, so it has no steady state and no k; check them against the \
             totals, or advance it in time"
        );
        Ok(k)
    }

    /// Returns k, well enough to know 1 - k, and refuses one that is not below 1.
    fn check_k(&self, progress: &mut Progress) -> Result<f64> {
        let coupling = self.groups.coupling;
        if self.kershaw && coupling.survey.fission {
            let linear = HostProblem { kershaw: false, ..self.with_coupling(coupling)? };
            let k = linear.multiplication(coupling.media, &[1e-2], true, progress)?;
            if k < FAR_BELOW {
                return Ok(k);
            }
        }
        let k = self.multiplication(coupling.media, &[1e-2, 1e-5, CRITICAL], true, progress)?;
        ensure!(
            k < 1.0 - CRITICAL,
            Value,
            "the system is critical or supercritical, with k = {k:.6}, so with a source it grows \
             without end and has no steady state; advance it in time"
        );
        Ok(k)
    }

    /// A source problem has an answer only if its own k is below 1, and then amplifies every error
    /// by 1 / (1 - k). Its own passes can miss both, if the source hardly excites the mode.
    pub(super) fn steady_state(
        &self,
        tolerance: f64,
        progress: &mut Progress,
    ) -> Result<Converged> {
        let goal = Goal { search: Search::Source, tolerance, subdivides: true };
        if !(self.groups.coupling.can_grow() && self.feed() > 0.0) {
            return converge(self, goal, Amplification::default(), progress);
        }
        let k = self.check_scattering(progress)?.max(self.check_k(progress)?);
        let mut converged = converge(self, goal, Amplification::of_k(k), progress)?;
        let is_negative = converged.signs.as_ref().is_some_and(|signs| signs.negative);
        if is_negative && !self.groups.coupling.survey.signed {
            converged.verdict = converged.verdict.or_worse(Verdict::new(1.0, Limit::Negativity));
        }
        Ok(converged)
    }
}
