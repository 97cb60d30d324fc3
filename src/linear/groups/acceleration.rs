//! Converging the source that a pass over the groups leaves lagging: upscatter and fission.
//!
//! A pass turns a lagged source x into what is then scattered back, U(x), and born, F(x). The
//! problem is x = U(x) + F(x) / k, with k = 1 if there is a fixed source. Each new x is the best
//! combination of the earlier ones, plus a preconditioned residual; for k that has Olsen's
//! correction. The last pass is always the answer.

use super::combination::{Combination, Iterate, combined, largest_share};
use super::subspace::weighted_sum;
use crate::error::{Result, ensure, try_copy, try_filled, try_vec};
use crate::linear::check_finite;
use crate::materials::add_multiple;

/// For how many passes the error may fail to halve.
const PATIENCE: usize = 120;
/// A residual is rounding if it is this small, and has not halved for this many passes.
const ROUNDING: [(f64, usize); 3] = [(1e-15, 0), (1e-13, 5), (1e-11, 25)];
/// Above this amplification, a pass without any lagged source pays for itself.
const NEARLY_CRITICAL: f64 = 300.0;
/// More upscatter than this for each birth means that the source, and not fission, feeds it.
const MOST_IN_GENERATION: f64 = 100.0;
/// The preconditioner is made again while steps are larger than this.
const UNSETTLED: f64 = 0.03;
/// Davidson's method learns of a correction from the difference of two passes. Rounding would spoil
/// that of a fainter one until false eigenvalues appear, so it is tried at the size `PROBE`.
const FAINT: f64 = 1e-8;
const PROBE: f64 = 1e-2;
/// After so many passes without progress, none is a probe.
const MOST_PROBES: usize = 20;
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
    /// Their weights in the number of particles, and in the L2 norm. Both repeat along the source.
    pub particles: Vec<f64>,
    pub norm: Vec<f64>,
}

#[derive(Clone, Copy)]
pub struct Target {
    pub seeks_k: bool,
    /// For the likely error of each entry, relative to its size or to the share `floor` of the
    /// largest.
    pub tolerance: f64,
    /// The same for the residual times its amplification, which is what the error could be.
    pub assured: f64,
    pub floor: f64,
}

/// How a linear solve ended.
#[derive(Clone, Copy)]
pub struct Solved {
    /// 1 unless it was sought.
    pub k: f64,
    /// It exceeds the target if rounding is in the way, or if the passes have `stalled`.
    pub error: f64,
    pub stalled: bool,
}

impl Solved {
    pub const DIRECTLY: Self = Self { k: 1.0, error: 0.0, stalled: false };
}

/// By how much an error can exceed its residual: 1 / (1 - k) in a source problem, and
/// 1 / (1 - dominance ratio) in a mode. A solve that starts close to its answer cannot see that, so
/// it is kept from solve to solve.
#[derive(Clone, Copy, Default)]
pub struct Amplification {
    /// On this mesh; 0 until it has been measured.
    measured: f64,
    /// From the mesh before.
    inherited: f64,
    /// Whether enough passes were made on this mesh for it to be judged alone.
    is_informed: bool,
    /// The particles that a source problem's first pass feeds back, or 0 if that is not known.
    first_generation: f64,
    /// 1 / (1 - k) of a source problem, or 0 if k has not been found.
    generations: f64,
}

impl Amplification {
    /// Of a source problem with this `k`.
    pub fn of_k(k: f64) -> Self {
        Self { generations: 1.0 / (1.0 - k), ..Self::default() }
    }

    pub fn factor(self) -> f64 {
        self.measured.max(self.inherited).max(self.generations).max(1.0)
    }

    /// The same for the residual of one pass, since upscatter makes a generation take several.
    fn of_pass(self, measure: &Measure, lagged: &[f64], born: &[f64]) -> f64 {
        if self.generations <= 1.0 {
            return self.factor();
        }
        let passes = (measure.gross(lagged) / measure.gross(born)).min(MOST_IN_GENERATION);
        self.factor().max(self.generations * passes)
    }

    pub fn for_next_mesh(self) -> Self {
        let inherited =
            if self.is_informed { self.measured } else { self.measured.max(self.inherited) };
        Self { inherited, measured: 0.0, is_informed: false, ..self }
    }

    /// A coarser mesh may have been far from critical, so the lagged `particles` have a say too.
    fn is_surely_small(self, particles: f64) -> bool {
        (1.0..NEARLY_CRITICAL).contains(&self.measured.max(self.inherited).max(self.generations))
            && particles.abs() <= NEARLY_CRITICAL * self.first_generation.abs()
    }

    /// The particles of all generations, over those of the first. The gains of single entries
    /// understate that where the source lies far from the fuel.
    fn count_generations(&mut self, measure: &Measure, all: &[f64], first: &[f64]) {
        let ratio = measure.gross(all) / measure.gross(first);
        if ratio.is_finite() {
            self.measured = self.measured.max(ratio);
        }
    }

    fn learn(&mut self, method: &Combination, sizes: &[f64], target: Target) {
        // A mode's own direction has no residual, which Anderson's method would take for a gain.
        if !(target.seeks_k && matches!(method, Combination::Anderson(_))) {
            self.measured = self.measured.max(method.amplification(sizes));
            self.is_informed |= method.len() > 3;
        }
    }
}

impl Measure {
    pub fn count(&self, source: &[f64]) -> f64 {
        weighted_sum(&self.particles, source, source, |weight, value, _| weight * value)
    }

    /// The same without signs.
    fn gross(&self, source: &[f64]) -> f64 {
        weighted_sum(&self.particles, source, source, |weight, value, _| weight * value.abs())
    }

    fn weights(&self, sizes: &[f64]) -> Result<Vec<f64>> {
        let mut weights = try_vec(sizes.len())?;
        for sizes in sizes.chunks(self.norm.len()) {
            weights.extend(self.norm.iter().zip(sizes).map(|(norm, size)| norm / size));
        }
        Ok(weights)
    }
}

impl Feedback {
    /// Raises the sizes to their floor, and returns the largest.
    fn floor_sizes(&mut self, share: f64) -> Result<f64> {
        check_finite(self.sizes.iter().fold(true, |all, size| all & size.is_finite()))?;
        let largest = self.sizes.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let floor = (share * largest).max(f64::MIN_POSITIVE);
        self.sizes.iter_mut().for_each(|size| *size = size.max(floor));
        Ok(largest)
    }

    /// Of the pass from `lagged`. A k that is sought is the one with which the particles balance.
    fn iterate(&self, lagged: &[f64], measure: &Measure, seeks_k: bool) -> Result<Iterate> {
        let mut residual = combined(&self.scattered, -1.0, lagged)?;
        let k = if seeks_k { -measure.count(&self.born) / measure.count(&residual) } else { 1.0 };
        ensure!(
            k.is_normal(),
            Value,
            "k is {k:?}: no particle from fission causes another, or none is ever lost"
        );
        add_multiple(&mut residual, 1.0 / k, &self.born);
        Ok(Iterate { k, residual, lagged: try_copy(lagged)? })
    }
}

/// Turns residuals into corrections.
#[derive(Default)]
struct Corrector {
    /// The mode as the preconditioner amplifies it, or empty.
    resonance: Vec<f64>,
}

impl Corrector {
    fn prepare(&mut self, passes: &mut dyn Passes, mode: Option<(f64, &[f64])>) -> Result<()> {
        let Some((k, born)) = mode else {
            return passes.prepare(1.0);
        };
        passes.prepare(SHIFT / k)?;
        self.resonance = try_copy(born)?;
        passes.amplify(&mut self.resonance)
    }

    fn correct(
        &self,
        passes: &mut dyn Passes,
        measure: &Measure,
        residual: &mut [f64],
    ) -> Result<()> {
        passes.amplify(residual)?;
        // The mode itself is amplified without bound, and is no correction.
        let share = measure.count(residual) / measure.count(&self.resonance);
        if share.is_finite() {
            add_multiple(residual, -share, &self.resonance);
        }
        Ok(())
    }
}

/// If only upscatter brings particles to the groups that have fission, one pass gives no births.
/// This goes on from such a pass for as long as the particles reach new places.
fn reach_fission(
    passes: &mut dyn Passes,
    lagged: &mut [f64],
    feedback: &mut Feedback,
) -> Result<()> {
    while feedback.born.iter().all(|&born| born == 0.0)
        && lagged.iter().zip(&feedback.scattered).any(|(&old, &new)| old == 0.0 && new.is_normal())
    {
        let unreached = lagged.iter_mut().zip(&feedback.scattered).filter(|(old, _)| **old == 0.0);
        unreached.for_each(|(old, new)| *old = *new);
        passes.pass(lagged, feedback)?;
    }
    Ok(())
}

/// Iterates from the guess `lagged`.
pub fn converge_lagged(
    passes: &mut dyn Passes,
    measure: &Measure,
    target: Target,
    amplification: &mut Amplification,
    mut lagged: Vec<f64>,
) -> Result<Solved> {
    let mut feedback = Feedback::zeroed(lagged.len())?;
    let (is_blank, mut origin) = (lagged.iter().all(|&value| value == 0.0), Vec::new());
    let (mut method, mut weighed_by, mut corrector) = (None, Vec::new(), Corrector::default());
    let (mut unsettled, mut least, mut idle) = (true, f64::INFINITY, 0);
    loop {
        let lacks_origin = origin.is_empty() && !(target.seeks_k || is_blank);
        if lacks_origin && !amplification.is_surely_small(measure.count(&lagged)) {
            passes.pass(&try_filled(lagged.len(), 0.0)?, &mut feedback)?;
            (origin, method) = (combined(&feedback.scattered, 1.0, &feedback.born)?, None);
            amplification.first_generation = measure.count(&origin);
        }
        passes.pass(&lagged, &mut feedback)?;
        if target.seeks_k && weighed_by.is_empty() {
            reach_fission(passes, &mut lagged, &mut feedback)?;
        }
        let largest = feedback.floor_sizes(target.floor)?;
        let latest = feedback.iterate(&lagged, measure, target.seeks_k)?;
        let (k, mismatch) = (latest.k, largest_share(&latest.residual, &feedback.sizes));
        let is_first = weighed_by.is_empty();
        if is_first && is_blank {
            origin = try_copy(&latest.residual)?;
            amplification.first_generation = measure.count(&origin);
        }
        if method.is_none() {
            // Faint places get their weight once their flux has some meaning.
            weighed_by = match is_first && (target.seeks_k || is_blank) {
                true => try_filled(measure.norm.len(), largest)?,
                false => try_copy(&feedback.sizes)?,
            };
            let weights = measure.weights(&weighed_by)?;
            let new = if is_first && target.seeks_k {
                Combination::davidson
            } else {
                Combination::anderson
            };
            method = Some(new(weights));
        }
        let combination = method.as_mut().expect("made above");
        // Many solves end with their first pass, and then Davidson's method needs no memory.
        let is_deferred = is_first && target.seeks_k;
        let mut best = match combination {
            _ if is_deferred => latest,
            Combination::Davidson(davidson) => davidson.combine(latest, &feedback, measure)?,
            Combination::Anderson(anderson) => anderson.combine(latest, &origin)?,
        };
        if ROUNDING.iter().any(|&(size, patience)| mismatch <= size && idle >= patience) {
            amplification.learn(combination, &feedback.sizes, target);
            let error = mismatch.max(f64::EPSILON) * amplification.factor();
            return Ok(Solved { k, error, stalled: false });
        }
        if unsettled {
            corrector.prepare(passes, target.seeks_k.then_some((best.k, &feedback.born[..])))?;
        }
        corrector.correct(passes, measure, &mut best.residual)?;
        let mut next = best.lagged;
        add_multiple(&mut next, 1.0, &best.residual);
        let (seeks_mode, mut probe) = (matches!(combination, Combination::Davidson(_)), None);
        if seeks_mode && target.assured < FAINT && combination.len() > 0 && idle < MOST_PROBES {
            let factor = combination.amplification(&feedback.sizes).max(amplification.factor());
            let last = (target.assured / factor).min(target.tolerance).max(ROUNDING[0].0);
            let size = largest_share(&best.residual, &feedback.sizes);
            // Where the flux is faint, the method has no say, and Anderson's must take over.
            let is_bright = largest_share(&best.residual, &weighed_by) > 0.1 * size;
            if (last..FAINT).contains(&size) && is_bright {
                probe = Some(combined(&next, PROBE / size, &best.residual)?);
            }
        }
        // Each entry becomes the larger of its correction and its whole step.
        for ((change, new), old) in best.residual.iter_mut().zip(&next).zip(&lagged) {
            *change = change.abs().max((new - old).abs());
        }
        let against = |sizes| largest_share(&best.residual, sizes);
        let (likely, weighed) = (against(&feedback.sizes).max(mismatch), against(&weighed_by));

        let enough = if seeks_mode { target.tolerance.max(1e-12) } else { 1e-3 };
        let reweighs =
            weighed < enough.min(0.01 * likely) || (weighed > 1e3 * likely && !seeks_mode);
        if likely <= target.tolerance || (reweighs && (seeks_mode || !target.seeks_k)) {
            amplification.learn(combination, &feedback.sizes, target);
        }
        if likely <= target.tolerance && !(target.seeks_k || origin.is_empty()) {
            amplification.count_generations(measure, &lagged, &origin);
        }
        let possible = mismatch * amplification.of_pass(measure, &lagged, &feedback.born);
        let shortfall = (likely / target.tolerance).max(possible / target.assured);
        (least, idle) = if shortfall < 0.5 * least { (shortfall, 0) } else { (least, idle + 1) };
        if shortfall <= 1.0 || idle >= PATIENCE {
            return Ok(Solved { k, error: likely.max(possible), stalled: idle >= PATIENCE });
        }
        if let (true, Combination::Davidson(davidson)) = (is_deferred, combination) {
            davidson.combine(feedback.iterate(&lagged, measure, true)?, &feedback, measure)?;
        }
        if reweighs {
            (method, probe) = (None, None);
        }
        (unsettled, lagged) = (likely > UNSETTLED, probe.unwrap_or(next));
    }
}
