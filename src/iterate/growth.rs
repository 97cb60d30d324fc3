//! Refusing an implicit step that cannot follow a supercritical region.
//!
//! A stage is a source problem, and has an answer only if its own k, with the stage's removal, is
//! below 1. Otherwise the growing mode changes its sign or dies out, however small a part of the
//! slab it fills. Just short of that the mode grows far too fast, so a stage is refused from half
//! that length on, where it doubles the mode.

use super::newton::{Effort, Progress};
use super::problem::HostProblem;
use super::signs::{Scrutiny, Signs};
use super::stage::StageDemands;
use crate::error::{Error, Kind, Result, ensure, try_copy};
use crate::linear::{Groups, LinearProblem, LinearSolver};
use crate::materials::{Coupling, Survey};
use crate::os::sharing::for_groups;

/// A stage's iteration leaves no sure sign below this share of the largest flux.
const FAINTEST: f64 = 1e-9;
/// A stage must be subcritical at this many times its length.
const RESERVE: f64 = 2.0;
/// Kershaw's closure has a k within this share of the linear closure's.
const CLOSURES_APART: f64 = 0.01;

/// Remembers what is known of one system, while its materials, speeds and sides stay the same.
#[derive(Default)]
pub struct GrowthGuard {
    /// Every stage up to this length is subcritical.
    safe_length: f64,
    /// The same with the linear closure, which settles it where the signs are right.
    linear_length: f64,
    /// Whether the step starts from a density that is negative anywhere.
    starts_negative: bool,
    /// The mean fluxes there, `[group][cell]`. In their sum a fading group could hide a mode.
    start: Vec<f64>,
}

/// Whether a value has risen in a stage as that of a mode that is too fast would.
pub fn has_doubled(start: f64, end: f64) -> bool {
    end > start * RESERVE / (RESERVE - 1.0)
}

impl GrowthGuard {
    /// Sees the mean fluxes from which a stage starts, as `[group][cell]`.
    pub fn begin(&mut self, start: Vec<f64>) {
        let peak = start.iter().copied().fold(0.0, f64::max);
        self.starts_negative = start.iter().any(|&flux| flux < -FAINTEST * peak);
        self.start = start;
    }

    /// Each group's mean flux in each cell, before and after the stage.
    fn means<'a>(&'a self, solver: &'a LinearSolver) -> impl Iterator<Item = (f64, f64)> + 'a {
        let (cells, k) = (solver.regions.cells, solver.regions.modes);
        let groups = self.start.chunks_exact(cells).zip(&solver.fluxes.of_groups);
        groups.flat_map(move |(start, flux)| {
            start.iter().copied().zip(flux.iter().copied().step_by(k))
        })
    }

    fn has_leapt(&self, solver: &LinearSolver) -> bool {
        self.means(solver).any(|(start, end)| has_doubled(start, end))
    }

    /// Whether some flux has risen by more than this `share`, and clearly faster than their sum.
    fn outruns(&self, solver: &LinearSolver, share: f64) -> bool {
        let sums = self
            .means(solver)
            .fold([0.0; 2], |sums, (start, end)| [sums[0] + start, sums[1] + end]);
        let factor = 1.0 + share.max(1.5 * (sums[1] / sums[0] - 1.0));
        self.means(solver).any(|(start, end)| start > 0.0 && end > factor * start)
    }

    /// Judges the `outcome` of a stage that has just been solved, in a system that can grow.
    pub fn check(&mut self, stage: SolvedStage, outcome: Result<()>) -> Result<()> {
        let SolvedStage { problem, solver, length, dt, demands, may_hide_growth } = stage;
        let (coupling, kershaw) = (problem.groups.coupling, demands.kershaw);
        let has_failed = match &outcome {
            Ok(()) => false,
            Err(error) if matches!(error.kind, Kind::NotConverged | Kind::Breakdown) => true,
            Err(_) => return outcome,
        };
        // A mode that is too faint to show in a step's estimate can still take over with its error.
        let share =
            demands.step_tolerance.map(f64::sqrt).filter(|&share| self.outruns(solver, share));
        let reach = length * share.map_or(RESERVE, f64::recip);
        if reach <= self.safe_length && !kershaw {
            return outcome;
        }
        let scrutiny = Scrutiny { faintest: FAINTEST, at_nodes: true };
        let signs = Signs::of(coupling, solver, &problem.slabs[0], scrutiny)?;
        // On few directions Kershaw's closure can be supercritical well before the linear one is.
        let has_flipped = kershaw && !self.starts_negative && signs.negative_share() > 0.9;
        if reach <= self.safe_length && !has_flipped {
            return outcome;
        }
        let is_proved = !(has_failed || self.starts_negative || signs.doubtful.contains(&true));
        // Negative data can make a source negative, and then a positive flux proves nothing.
        let is_plain = || {
            let Survey { multiplies, signed, .. } = coupling.survey;
            !(*multiplies
                || *signed
                || may_hide_growth
                || share.is_some()
                || self.has_leapt(solver))
        };
        if is_proved && (reach <= self.linear_length || is_plain()) {
            return outcome;
        }
        // A reactor's stages lie within `CLOSURES_APART` of 1, so only its own closure can tell.
        let is_own = kershaw && coupling.media.is_kinetic();
        let k_of = |length| k_of_stage(problem, length, is_own);
        let k = k_of(reach)?;
        let surely_below = if kershaw && !is_own { 1.0 - CLOSURES_APART } else { 1.0 };
        if k < 1.0 {
            self.linear_length = reach;
        }
        if k < surely_below {
            self.safe_length = reach;
        }
        let limit = match (has_flipped && k > 0.5, signs.negative) {
            (true, _) => (0.9 * k).min(surely_below),
            (false, true) => surely_below,
            (false, false) => 1.0,
        };
        if k < limit {
            return outcome;
        }
        ensure!(
            demands.step_tolerance.is_none(),
            Time,
            "a part of the system is supercritical, and grows too fast for a step of {dt:?}"
        );
        let longest = dt / reach * longest_stage(&k_of, reach, limit)?;
        let message = format!(
            "dt is {dt:?}, but a part of the system is supercritical and more than doubles within \
             a stage; steps must be shorter than {longest:.2e}, and about {:.0e} follows the \
             growth well; see kershaw_system_set_max_step",
            0.1 * longest
        );
        Err(Error::new(Kind::Time, message))
    }
}

pub struct SolvedStage<'a> {
    pub problem: LinearProblem<'a>,
    pub solver: &'a LinearSolver,
    /// The time over which the stage is implicit, and the step that it belongs to.
    pub length: f64,
    pub dt: f64,
    pub demands: StageDemands,
    /// Whether its precursors could hide a mode that the fluxes do not show.
    pub may_hide_growth: bool,
}

/// On the host's cells, with the linear closure. If that is close, Kershaw's may be asked to
/// `decide`.
fn k_of_stage(
    LinearProblem { groups, slabs, .. }: LinearProblem,
    length: f64,
    decide: bool,
) -> Result<f64> {
    let mut removals = try_copy(groups.speeds)?;
    removals.iter_mut().for_each(|speed| *speed = 1.0 / (*speed * length));
    let slabs = for_groups(slabs.len(), |group| {
        slabs[group].of_group(groups.coupling, group, removals[group])
    })?;
    let media = &groups.coupling.media.of_stage(length)?;
    let groups = Groups { coupling: Coupling { media, ..groups.coupling }, ..groups };
    let stage =
        HostProblem { groups, slabs, feeds: Vec::new(), kershaw: false, removals: &removals };
    let progress = &mut Progress { effort: Effort::default(), watch: &|_| Ok(()) };
    let of_scattering = stage.k_of_scattering(false, progress)?;
    if of_scattering >= 1.0 {
        return Ok(of_scattering);
    }
    let mut k = stage.k_on_mesh(progress)?;
    if decide && (k - 1.0).abs() < CLOSURES_APART {
        k = HostProblem { kershaw: true, ..stage }.k_on_mesh(progress)?;
    }
    Ok(of_scattering.max(k))
}

/// A little below the length at which a stage's k reaches the `limit`, by bisection.
fn longest_stage(k_of: &dyn Fn(f64) -> Result<f64>, mut too_long: f64, limit: f64) -> Result<f64> {
    let mut short = too_long / 32.0;
    while short > 1e-100 && k_of(short)? >= limit {
        (too_long, short) = (short, short / 32.0);
    }
    while too_long > 1.03 * short {
        let middle = short * (too_long / short).sqrt();
        *if k_of(middle)? < limit { &mut short } else { &mut too_long } = middle;
    }
    Ok(0.99 * short)
}
