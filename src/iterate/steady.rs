//! The one steady iteration: refines the mesh and settles the closure until a tolerance is met.

use std::mem::take;

use super::answer::EarlyAnswers;
use super::draft::draft;
use super::gap::least_gap;
use super::guesses::FluxGuess;
use super::leaks::{may_leak, narrow_margin};
use super::newton::{Accuracy, MARGIN, Newton, Progress, Search};
use super::problem::HostProblem;
use super::readings::{DEEPEST, Gauge, relative_change};
use super::refinement::{Refinement, Review};
use super::signs::{Scrutiny, Signs};
use super::subdivision::Subdivision;
use super::verdict::{Limit, Verdict};
use crate::error::{Result, try_copy, try_filled};
use crate::linear::{
    Amplification, Condensed, Drive, LinearSolver, Operator, Slab, Solution, Solved, Tangent,
    check_finite, solve_layers,
};
use crate::materials::{Fluxes, Regions};
use crate::os::sharing::for_groups;

/// On how many meshes the closure may fail to settle.
const MOST_STALLS: usize = 3;
/// Rounding lets the passes get about this far.
const TIGHTEST_PASSES: f64 = 1e-12;
/// Beyond this many doubles, fresh memory for the factors costs more than making them a few times.
const MANY_FACTORS: usize = 1 << 19;
/// A system whose solutions would take more doubles keeps them condensed, with the linear closure.
/// That costs about one more pass on each mesh.
const MOST_WHOLE: usize = 6 << 20;

#[derive(Clone, Copy)]
pub struct Goal {
    pub search: Search,
    pub tolerance: f64,
    /// If not, the answer is that of the host's own cells, as an implicit stage's is.
    pub subdivides: bool,
}

/// The groups on one mesh.
pub struct OnMesh {
    pub slabs: Vec<Slab>,
    pub drives: Vec<Drive>,
    pub solutions: Vec<Solution>,
}

/// Where the iteration ended.
pub struct Converged {
    pub mesh: Subdivision,
    pub fine: OnMesh,
    pub fluxes: Fluxes,
    pub answers: EarlyAnswers,
    pub k: f64,
    pub verdict: Verdict,
    /// Whether the closure would not settle, and was left frozen.
    pub last_resort: bool,
    /// For the host's cells, if the system multiplies.
    pub signs: Option<Signs>,
    pub amplification: Amplification,
}

/// What the first mesh has from a draft, or from a like problem.
#[derive(Default)]
pub(super) struct Start {
    pub guess: FluxGuess,
    pub solved: Option<Solved>,
    pub amplification: Amplification,
}

/// How the next mesh gets its closure.
enum Closing {
    /// The linear closure: the goal, or a cheap way to a first mesh.
    Linear,
    /// The same in or after a draft, where a rough solve saves nothing.
    Drafted,
    Newton,
    /// The last resort: frozen at these points, which had this far to go.
    Frozen {
        points: Vec<Vec<f64>>,
        left: f64,
    },
}

impl Converged {
    /// Of a mode.
    pub fn scale(&mut self, factor: f64) {
        self.fine.solutions.iter_mut().for_each(|solution| solution.scale(factor));
        self.answers.forget();
    }
}

impl OnMesh {
    /// `points` has each group's coefficients, if Newton's method is to start from them.
    fn new(problem: &HostProblem, mesh: &Subdivision, points: Vec<Vec<f64>>) -> Result<Self> {
        let (count, groups) = (problem.slabs.len(), problem.groups);
        let slabs = for_groups(count, |group| mesh.slab(&problem.slabs[group]))?;
        let doubles = count * mesh.cells() * slabs[0].directions.unknowns() * (mesh.modes + 1);
        let condenses = doubles > MOST_WHOLE && count > 1 && !problem.kershaw;
        let mut points = points.into_iter();
        let solutions = for_groups(count, |group| match points.next() {
            Some(point) => Solution::with_coefficients(&slabs[group], point),
            None => Ok(Solution {
                condensed: condenses.then(|| Condensed::new(groups.path, groups.speeds[group])),
                ..Solution::default()
            }),
        })?;
        Ok(Self { drives: problem.drives_on(mesh, &slabs)?, slabs, solutions })
    }

    /// About what a solve takes for each cell.
    fn bytes_per_cell(&self, problem: &HostProblem) -> usize {
        let (slab, survey) = (&self.slabs[0], problem.groups.coupling.survey);
        let tangent = problem.kershaw.then_some(Tangent { coefficients: &[], margin: MARGIN });
        let factors =
            survey.iterated.len().max(1) * Operator::doubles(slab, tangent) / slab.cells();
        let passes = 80 * survey.fed_back.len() * survey.upward_orders * slab.modes;
        8 * (factors + passes + 4 * self.slabs.len() * slab.depth())
    }
}

fn linear_solver(
    problem: &HostProblem,
    mesh: &Subdivision,
    slabs: &[Slab],
    has_guess: bool,
) -> Result<LinearSolver> {
    let coupling = problem.groups.coupling;
    let materials =
        mesh.parts.iter().filter_map(|part| coupling.media.filling.of_cells.get(part.host));
    let regions = Regions::new(materials.copied(), mesh.modes)?;
    let iterated = coupling.survey.iterated.clone();
    let are_many = iterated.len() * Operator::doubles(&slabs[0], None) > MANY_FACTORS;
    LinearSolver::new(coupling, slabs, regions, if has_guess && are_many { 0..0 } else { iterated })
}

fn signs_on_hosts(newton: &Newton) -> Result<Option<Signs>> {
    let (coupling, Gauge { mesh, slabs, .. }) = (newton.groups.coupling, newton.gauge);
    if !coupling.can_grow() {
        return Ok(None);
    }
    let scrutiny = Scrutiny { faintest: 1e4 * DEEPEST, at_nodes: false };
    let signs = Signs::of(coupling, newton.solver, &slabs[0], scrutiny)?;
    let (mut doubtful, mut made) =
        (try_filled(mesh.hosts(), false)?, try_filled(mesh.hosts(), 0.0)?);
    for (cell, part) in mesh.parts.iter().enumerate() {
        doubtful[part.host] |= signs.doubtful[cell];
        made[part.host] += signs.made[cell];
    }
    Ok(Some(Signs { doubtful, made, ..signs }))
}

impl Closing {
    /// Solves on the present mesh, and returns how far the closure still has to go.
    fn solve(
        &mut self,
        newton: &mut Newton,
        refinement: &Refinement,
        kershaw: bool,
    ) -> Result<f64> {
        match self {
            Closing::Newton => newton.settle(newton.points()?, MARGIN),
            Closing::Frozen { points, .. } => {
                for point in points.iter_mut() {
                    *point = refinement.carry(point)?;
                }
                newton.solve(points).map(|()| 0.0)
            }
            Closing::Linear | Closing::Drafted => {
                // A rough solve serves to find the jumps, and as Newton's first guess.
                let iterates = !newton.groups.coupling.survey.iterated.is_empty();
                let may_be_last =
                    refinement.is_on_trial() || (matches!(self, Closing::Drafted) && !kershaw);
                let (is_rough, accuracy) = (iterates && !may_be_last, newton.accuracy);
                if is_rough {
                    let tolerance = (4.0 * accuracy.tolerance).sqrt().min(0.01);
                    newton.accuracy = Accuracy { tolerance, assured: tolerance, ..accuracy };
                }
                newton.solve(&[])?;
                newton.accuracy = accuracy;
                let falls_short = is_rough && !newton.is_accurate();
                if !(kershaw || falls_short)
                    || refinement.is_rough(newton.gauge, newton.solutions)?
                {
                    return Ok(0.0);
                }
                if !kershaw {
                    return newton.solve(&[]).map(|()| 0.0);
                }
                *self = Closing::Newton;
                let mut points = newton.points()?;
                newton.discount_rest(&mut points);
                newton.settle(points, MARGIN)
            }
        }
    }
}

/// `amplification` is what is known of it beforehand.
pub fn converge(
    problem: &HostProblem,
    goal: Goal,
    amplification: Amplification,
    progress: &mut Progress,
) -> Result<Converged> {
    let mut refinement = Refinement::new(&problem.slabs[0], goal.tolerance, goal.subdivides)?;
    let start = draft(problem, goal, amplification, &mut refinement, progress)?;
    refine(problem, goal, &mut refinement, start, progress)
}

/// Finds the mode that is nearest to that of a like problem, from that one's mesh on.
pub fn converge_from(
    problem: &HostProblem,
    goal: Goal,
    Converged { mesh, fluxes, k, .. }: Converged,
    progress: &mut Progress,
) -> Result<Converged> {
    let mut refinement = Refinement::new(&problem.slabs[0], goal.tolerance, goal.subdivides)?;
    let guess = FluxGuess::of(&fluxes, &mesh)?;
    refinement.start_on(mesh);
    let start = Start { guess, solved: Some(Solved { k, ..Solved::DIRECTLY }), ..Start::default() };
    refine(problem, goal, &mut refinement, start, progress)
}

/// The same from a `Start`, on the meshes of this `refinement`.
pub(super) fn refine(
    problem: &HostProblem,
    Goal { search, tolerance, subdivides }: Goal,
    refinement: &mut Refinement,
    Start { mut guess, mut solved, mut amplification }: Start,
    progress: &mut Progress,
) -> Result<Converged> {
    let groups = problem.groups;
    // Jumps underrate the kinks of Kershaw's closure, and a beam's own error is in none of them.
    // One group is cheap to halve.
    let trusts_jumps = problem.slabs.len() > 1
        && !problem.kershaw
        && problem.feeds.iter().all(|feed| feed.beams.is_empty());
    let share = 0.25 * tolerance;
    let mut accuracy = Accuracy {
        tolerance: share,
        floor: DEEPEST,
        source_floor: 1e-5,
        reduction: 0.0,
        assured: share,
    };
    let is_drafted = solved.is_some() || refinement.is_draft();
    let mut closing = if is_drafted { Closing::Drafted } else { Closing::Linear };
    let (mut stalls, mut missed_by, mut points) = (0, 0.0, Vec::new());
    loop {
        let mut fine = OnMesh::new(problem, refinement.mesh(), take(&mut points))?;
        refinement.budget(fine.bytes_per_cell(problem));
        let mesh = &refinement.mesh().try_clone()?;
        let mut solver = linear_solver(problem, mesh, &fine.slabs, solved.is_some())?;
        solver.amplification = amplification.for_next_mesh();
        take(&mut guess).write(mesh, &mut solver.fluxes);
        let (slabs, drives, pool) = (&fine.slabs, &fine.drives, groups.pool_for(mesh.cells()));
        let gauge = Gauge { mesh, slabs, drives, reads_faces: true, pool, answers: None };
        let solutions_here = &mut fine.solutions[..];
        let mut newton = Newton {
            groups,
            gauge,
            solver: &mut solver,
            solutions: solutions_here,
            search,
            accuracy,
            progress,
            solved,
        };
        let earlier_k = newton.k();
        let mut left = closing.solve(&mut newton, refinement, problem.kershaw)?;
        if search == Search::Mode && !refinement.is_draft() {
            // A mixture of two modes has a residual that is only as large as their gap in k.
            let gap = least_gap(groups.coupling, newton.solver, &slabs[0].widths)?;
            let needed = (share * gap).max(TIGHTEST_PASSES);
            if needed < 0.3 * accuracy.tolerance {
                accuracy = Accuracy { tolerance: needed, assured: needed, ..accuracy };
                newton.accuracy = accuracy;
                if !matches!(closing, Closing::Frozen { .. }) {
                    left = closing.solve(&mut newton, refinement, problem.kershaw)?;
                }
            }
        }
        (solved, amplification) = (newton.solved, newton.solver.amplification);
        let (k, linear) = (newton.k(), newton.linear_verdict());
        // What the linear solves leave is not the closure's to settle.
        let left = if left <= linear.error { 0.0 } else { left };
        stalls += usize::from(left > tolerance);
        if matches!(search, Search::Source) && groups.coupling.can_grow() {
            refinement.allow_for(amplification.factor());
        }
        if trusts_jumps {
            refinement.trust_jumps(amplification.factor());
        }

        let is_frozen = matches!(closing, Closing::Frozen { .. });
        let other_error = relative_change(k, earlier_k).max(left);
        let answers = EarlyAnswers::new(slabs.len(), problem.slabs[0].modes)?;
        let gauge = Gauge { answers: Some(&answers), ..gauge };
        let review = match newton.has_stalled() && linear.error > tolerance {
            true => Review::Ended(linear),
            false => refinement.review(gauge, newton.solutions, other_error, linear)?,
        };
        let mut verdict = match review {
            Review::Ended(verdict) if !subdivides => {
                verdict.or_worse(Verdict::new(left, Limit::Closure))
            }
            Review::Ended(verdict) => verdict,
            // Rounding can spoil a frozen closure's faintest currents on every mesh.
            Review::Missed(error) if is_frozen && refinement.is_weary() => {
                Verdict::new(error, Limit::Closure)
            }
            Review::Missed(_) | Review::Refined => {
                if let Review::Missed(error) = review {
                    missed_by = error;
                }
                if matches!(closing, Closing::Newton)
                    && (stalls >= MOST_STALLS || refinement.is_weary())
                {
                    refinement.restart()?;
                    closing =
                        Closing::Frozen { points: newton.points()?, left: left.max(missed_by) };
                }
                let fluxes = solver.into_fluxes();
                if matches!(closing, Closing::Newton) {
                    // Each is freed as soon as it has been carried.
                    let carried =
                        fine.solutions.into_iter().map(|old| refinement.carry(&old.coefficients));
                    points = carried.collect::<Result<_>>()?;
                } else if !groups.coupling.survey.iterated.is_empty() {
                    guess = FluxGuess(refinement.carry(&FluxGuess::of(&fluxes, mesh)?.0)?);
                }
                continue;
            }
        };
        let leaks = problem.kershaw && may_leak(problem, &newton, tolerance)?;
        if let Closing::Frozen { left, .. } = closing {
            // Nothing can tell how large a frozen closure's leak is.
            let left = if leaks { 1.0 } else { left };
            verdict = verdict.or_worse(Verdict::new(left, Limit::Closure));
        } else if leaks && verdict.error <= tolerance {
            verdict = verdict.or_worse(narrow_margin(&mut newton, tolerance)?);
        }
        let last_resort =
            is_frozen || (verdict.limit == Limit::Closure && verdict.error > tolerance);
        let (signs, mesh) = (signs_on_hosts(&newton)?, mesh.try_clone()?);
        let fluxes = solver.into_fluxes();
        return Ok(Converged {
            mesh,
            fine,
            fluxes,
            answers,
            k,
            verdict,
            last_resort,
            signs,
            amplification,
        });
    }
}

/// Uniform cells respond in closed form, so the host's mesh is exact and there is nothing to
/// settle.
pub fn converge_layers(problem: &HostProblem, progress: &mut Progress) -> Result<Converged> {
    let (host, feed) = (&problem.slabs[0], &problem.feeds[0]);
    let mesh = Subdivision::whole(host, 1)?;
    let slab = mesh.slab(host)?;
    let mut means = try_copy(&feed.source[..feed.source.len() / host.modes])?;
    means.iter_mut().zip(feed.source.iter().step_by(host.modes)).for_each(|(to, mean)| *to = *mean);
    let drive = feed.drive(&slab, means)?;
    let solution = solve_layers(problem.groups.path, &slab, &drive)?;
    check_finite(solution.is_finite() && solution.currents.iter().all(|value| value.is_finite()))?;
    (progress.effort.solves, progress.effort.cells) = (1, host.cells() as u64);
    let fine = OnMesh { slabs: vec![slab], drives: vec![drive], solutions: vec![solution] };
    let (verdict, amplification) = (Verdict::EXACT, Amplification::default());
    let (fluxes, answers) = (Fluxes::default(), EarlyAnswers::new(1, host.modes)?);
    Ok(Converged {
        mesh,
        fine,
        fluxes,
        answers,
        k: 1.0,
        verdict,
        last_resort: false,
        signs: None,
        amplification,
    })
}
