//! The fundamental mode with its k, and telling a supercritical system from a steady one.

use super::newton::{Progress, Search};
use super::problem::HostProblem;
use super::signs::Signs;
use super::steady::{Converged, Goal, converge};
use super::verdict::{Limit, Verdict};
use crate::error::{Error, Kind, Result, ensure};
use crate::materials::{Coupling, Media, Survey};

/// A k this close to 1 counts as critical.
const CRITICAL: f64 = 1e-9;

/// A mode, with the signs that every mode has.
struct Mode {
    converged: Converged,
    signs: Signs,
}

impl HostProblem<'_> {
    fn mode(&self, goal: Goal, progress: &mut Progress) -> Result<Mode> {
        let mut converged = converge(self, goal, progress, None)?;
        let signs = converged.signs.take().expect("there is fission");
        Ok(Mode { converged, signs })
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
    /// that is not the most reactive. It then starts again from the one that is.
    fn leading_mode(&self, goal: Goal, progress: &mut Progress) -> Result<Mode> {
        let best = self.mode(goal, progress)?;
        let k = if best.signs.negative { 0.0 } else { best.converged.k };
        match self.find_rival(best.signs.doubtful.clone(), k, goal, progress)? {
            Some(cells) => self.mode(Goal { search: Search::ModeFrom(&cells), ..goal }, progress),
            None => Ok(best),
        }
    }

    /// The part of the `doubtful` cells that by itself has the largest k, if that is above `k`.
    fn find_rival(
        &self,
        mut doubtful: Vec<bool>,
        mut k: f64,
        goal: Goal,
        progress: &mut Progress,
    ) -> Result<Option<Vec<bool>>> {
        let mut rival = None;
        while doubtful.contains(&true) {
            let media = self.groups.coupling.media.with_fission_only_in(&doubtful)?;
            let Some(mode) = self.with_media(&media, |part| part.mode(goal, progress))? else {
                break;
            };
            let (still, is_larger) = (mode.signs.doubtful, mode.converged.k > k);
            if still == doubtful {
                return Ok(if is_larger { Some(doubtful) } else { rival });
            }
            if is_larger {
                doubtful.iter_mut().zip(&still).for_each(|(cell, still)| *cell &= !still);
                (k, rival) = (mode.converged.k, Some(doubtful));
            }
            doubtful = still;
        }
        Ok(rival)
    }

    pub(super) fn fundamental_mode(
        &self,
        tolerance: f64,
        progress: &mut Progress,
    ) -> Result<Converged> {
        let goal = Goal { search: Search::Mode, tolerance, subdivides: true };
        let Mode { converged, signs } = self.leading_mode(goal, progress)?;
        ensure!(
            converged.k > 0.0 && !signs.negative,
            NotConverged,
            "no k with a positive flux was found, only {:?}; parts of the slab may be too weakly \
             coupled, so solve them apart",
            converged.k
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

    pub(super) fn check_scattering(&self, progress: &mut Progress) -> Result<()> {
        ensure!(
            self.k_of_scattering(true, progress)? < 1.0 - CRITICAL,
            Value,
            "the system is supercritical by its scattering alone: the transfers make particles \
             faster than they are lost, so it has no steady state and no k; check them against the \
             totals, or advance it in time"
        );
        Ok(())
    }

    /// Refuses a k of at least `limit`, which the last of the `tolerances` must be able to tell.
    fn check_k(&self, limit: f64, tolerances: &[f64], progress: &mut Progress) -> Result<()> {
        let k = self.multiplication(self.groups.coupling.media, tolerances, true, progress)?;
        ensure!(
            k < limit,
            Value,
            "the system is critical or supercritical, with k = {k:.6}, so with a source it grows \
             without end and has no steady state; advance it in time"
        );
        Ok(())
    }

    /// A source problem has an answer only if its own k is below 1.
    pub(super) fn steady_state(
        &self,
        tolerance: f64,
        progress: &mut Progress,
    ) -> Result<Converged> {
        let goal = Goal { search: Search::Source, tolerance, subdivides: true };
        let feed = self.feed();
        if !(self.groups.coupling.can_grow() && feed > 0.0) {
            return converge(self, goal, progress, None);
        }
        self.check_scattering(progress)?;
        let if_negative = |progress: &mut Progress| self.check_k(1.001, &[1e-5], progress);
        let mut outcome = converge(self, goal, progress, Some(&if_negative));
        let is_doubtful = match &outcome {
            Ok(Converged { signs: Some(signs), verdict, .. }) => {
                let runs_away = signs.produced * CRITICAL > feed;
                runs_away
                    || signs.negative
                    || signs.doubtful.contains(&true)
                    || verdict.error > tolerance
            }
            outcome => matches!(outcome, Err(Error { kind: Kind::Breakdown, .. })),
        };
        if is_doubtful {
            self.check_k(1.0 - CRITICAL, &[1e-5, CRITICAL], progress)?;
        } else if outcome.is_ok() && self.groups.coupling.survey.signed {
            // Such data can make a source negative, and then a positive flux proves nothing.
            self.check_k(1.0 - CRITICAL, &[1e-2, 1e-5, CRITICAL], progress)?;
        }
        if let Ok(Converged { signs: Some(Signs { negative: true, .. }), verdict, .. }) =
            &mut outcome
            && !self.groups.coupling.survey.signed
        {
            *verdict = verdict.or_worse(Verdict::new(1.0, Limit::Negativity));
        }
        outcome
    }
}
