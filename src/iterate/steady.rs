//! The steady state of one problem or of several coupled ones, to a tolerance.

use super::newton::{Accuracy, Effort, Iteration, MARGIN, Round, relative_change};
use super::refinement::{DEEPEST, Refinement, Review};
use super::subdivision::Subdivision;
use crate::error::{Result, ensure, try_copy, try_vec};
use crate::linear::Answer;
use crate::linear::Operator;
use crate::linear::Slab;
use crate::linear::solution::{Solution, distance};
use crate::simd::Path;

/// On how many meshes the closure may fail to settle.
const MOST_STALLS: usize = 3;

#[derive(Clone, Copy)]
pub struct Goal {
    /// Kershaw's closure, or else the linear one.
    pub kershaw: bool,
    pub tolerance: f64,
    /// Whether a linear solve is an iteration, which costs less if less is asked of it.
    pub iterates: bool,
}

impl Goal {
    fn accuracy(self) -> Accuracy {
        Accuracy { tolerance: 0.25 * self.tolerance, floor: DEEPEST, reduction: 0.0 }
    }
}

/// The problems as they were solved.
pub struct Converged {
    pub mesh: Subdivision,
    pub slabs: Vec<Slab>,
    pub solutions: Vec<Solution>,
    /// What the last linear solve returned.
    pub number: f64,
    /// Estimated. Only the last resort can leave it above the tolerance.
    pub error: f64,
    pub effort: Effort,
}

/// What becomes of a last resort that has missed the tolerance.
#[derive(Clone, Copy, PartialEq)]
pub enum Miss {
    /// The host takes the error, and so will know.
    Reported,
    Refused,
}

impl Converged {
    pub fn check_miss(&self, tolerance: f64, miss: Miss) -> Result<()> {
        ensure!(
            self.error <= tolerance || miss == Miss::Reported,
            NotConverged,
            "Kershaw's closure would not settle: the error is about {:.1e}, but the tolerance is \
             {tolerance:e}; take more bands or the linear closure, or ask for the error to accept \
             this answer",
            self.error
        );
        Ok(())
    }

    /// For a host with this many modes.
    pub fn answer(&self, problem: usize, modes: usize) -> Result<Answer> {
        let (mesh, solution) = (&self.mesh, &self.solutions[problem]);
        let absorption = mesh.host_means(solution.absorption(&self.slabs[problem])?.into_iter())?;
        let mut currents = try_vec(2 * (absorption.len() + 1))?;
        currents
            .extend(mesh.host_faces().flat_map(|face| solution.crossing(face).map(|j| j.value)));
        let host = Subdivision::whole(absorption.len(), modes)?;
        Ok(Answer {
            coefficients: host.project(mesh, &solution.coefficients)?,
            currents,
            absorption,
        })
    }
}

/// The margin leaks about its square of a beam into faster directions. Behind a deep absorber,
/// where nothing scattered hides that, it can outshine the beam.
impl Converged {
    fn is_bare_shield(&self, goal: Goal) -> Result<bool> {
        let rates = &self.slabs[0].rates;
        let bare = |point: &[f64]| point[0] > 0.999 * point[rates.count - 1];
        let readings = self.mesh.readings(&self.solutions)?;
        let sizes = readings.iter().map(|reading| reading.size).filter(|&size| size > 0.0);
        let range = sizes.clone().fold(f64::INFINITY, f64::min) / sizes.fold(0.0, f64::max);
        let exposed = range < (MARGIN * MARGIN / goal.tolerance).min(1e-4);
        Ok(exposed && rates.values.chunks_exact(rates.count).any(bare))
    }

    /// Settles once more with a hundredth of the margin, and counts what that changes as error.
    fn narrow_margin(
        &mut self,
        goal: Goal,
        linear_solve: &mut dyn FnMut(&Subdivision, Round) -> Result<f64>,
    ) -> Result<()> {
        let (mesh, before) = (&self.mesh, self.mesh.readings(&self.solutions)?);
        let coefficients = try_copy(&self.solutions[0].coefficients)?;
        let mut solutions = vec![Solution::with_coefficients(&self.slabs[0], coefficients)?];
        let mut iteration = Iteration {
            slabs: &self.slabs,
            solutions: &mut solutions,
            accuracy: goal.accuracy(),
            effort: &mut self.effort,
            linear_solve: &mut |round| linear_solve(mesh, round),
            number: 0.0,
        };
        let left = iteration.settle_on(mesh, iteration.coefficients()?, 0.01 * MARGIN)?;
        let mut error = distance(&mesh.readings(&solutions)?, &before, DEEPEST);
        if left <= goal.tolerance.max(0.01 * error.min(1.0)) {
            // The leak is now 1e-4 of what it was, unless rounding has taken its place.
            (self.solutions, error) = (solutions, left.max(1e-3 * error));
        }
        self.error = self.error.max(error).min(1.0);
        self.effort.last_resort = self.error > goal.tolerance;
        Ok(())
    }
}

/// How the next mesh gets its closure.
enum Closing {
    /// The linear closure: the goal, or a cheap way to a first mesh.
    Linear,
    Newton,
    /// The last resort: frozen at these coefficients, which had this far to go.
    Frozen(Vec<Vec<f64>>, f64),
}

/// Subdivides the cells that the `hosts` share, and iterates on the closure, until the goal is met.
/// `linear_solve` is a `LinearSolve` that is also told the mesh.
pub fn converge(
    hosts: &[Slab],
    goal: Goal,
    linear_solve: &mut dyn FnMut(&Subdivision, Round) -> Result<f64>,
) -> Result<Converged> {
    let mut refinement = Refinement::new(hosts[0].cells(), hosts[0].modes, goal.tolerance)?;
    let (mut effort, mut closing, mut number) = (Effort::default(), Closing::Linear, 0.0);
    let (mut solutions, mut stalls, mut missed_by) = (Vec::<Solution>::new(), 0, 0.0);
    loop {
        let mesh = refinement.mesh();
        let slabs = hosts.iter().map(|host| mesh.slab(host)).collect::<Result<Vec<_>>>()?;
        let guess = |(problem, slab)| match solutions.get(problem) {
            Some(Solution { coefficients, .. }) => {
                Solution::with_coefficients(slab, refinement.carry(coefficients)?)
            }
            None => Solution::zeroed(slab),
        };
        solutions = slabs.iter().enumerate().map(guess).collect::<Result<_>>()?;
        let mut iteration = Iteration {
            slabs: &slabs,
            solutions: &mut solutions,
            accuracy: goal.accuracy(),
            effort: &mut effort,
            linear_solve: &mut |round| linear_solve(mesh, round),
            number,
        };
        let mut left = 0.0;
        match &mut closing {
            Closing::Linear => {
                // A draft serves to find the jumps, and as Newton's first guess.
                let drafts = goal.iterates && !refinement.is_on_trial();
                if drafts {
                    iteration.accuracy.tolerance = goal.tolerance.sqrt().min(0.01);
                }
                iteration.solve(&[])?;
                iteration.accuracy = goal.accuracy();
                let goes_on = (goal.kershaw || drafts)
                    && !refinement.is_rough(&slabs, iteration.solutions)?;
                if goes_on && !goal.kershaw {
                    iteration.solve(&[])?;
                } else if goes_on {
                    closing = Closing::Newton;
                    let mut points = iteration.coefficients()?;
                    iteration.discount_rest(&mut points, f64::INFINITY);
                    left = iteration.settle_on(mesh, points, MARGIN)?;
                }
            }
            Closing::Newton => {
                left = iteration.settle_on(mesh, iteration.coefficients()?, MARGIN)?
            }
            Closing::Frozen(points, _) => {
                for point in points.iter_mut() {
                    *point = refinement.carry(point)?;
                }
                iteration.solve(points)?;
            }
        }
        let drift = relative_change(iteration.number, number);
        number = iteration.number;
        stalls += usize::from(left > goal.tolerance);
        let review = refinement.review(&slabs, &solutions, drift.max(left))?;
        // Rounding can spoil a frozen closure's faintest currents on every mesh.
        let review = match (review, &closing) {
            (Review::Missed(error), Closing::Frozen(..)) if refinement.is_weary() => {
                refinement.restart()?;
                Review::Met(error)
            }
            _ => review,
        };
        match review {
            Review::Met(mut error) => {
                if let Closing::Frozen(_, left) = closing {
                    error = error.max(left).min(1.0);
                }
                let mesh = refinement.into_mesh();
                return Ok(Converged { mesh, slabs, solutions, number, error, effort });
            }
            Review::Missed(error) => missed_by = error,
            Review::Refined => {}
        }
        if matches!(closing, Closing::Newton) && (stalls >= MOST_STALLS || refinement.is_weary()) {
            refinement.restart()?;
            let points = solutions.iter().map(|solution| try_copy(&solution.coefficients));
            closing = Closing::Frozen(points.collect::<Result<_>>()?, missed_by.max(left));
            effort.last_resort = true;
        }
    }
}

/// Solves one problem. `watch` is called before each linear solve; an error cancels.
pub fn solve_steady(
    path: Path,
    host: &Slab,
    (source, inflow): (&[f64], &[f64]),
    goal: Goal,
    watch: &mut dyn FnMut(Effort) -> Result<()>,
) -> Result<Converged> {
    host.check_drained(source.iter().chain(inflow).any(|&value| value != 0.0))?;
    let whole = Subdivision::whole(host.cells(), host.modes)?;
    let (mut operator, mut fine_source) = (None, (0, Vec::new()));
    let mut linear_solve = |mesh: &Subdivision, round: Round| {
        watch(round.effort)?;
        if fine_source.0 != mesh.generation {
            fine_source = (mesh.generation, mesh.project(&whole, source)?);
        }
        let operator = Operator::renew(&mut operator, path, &round.slabs[0], round.tangent(0))?;
        operator.solve(&fine_source.1, inflow, &mut round.solutions[0]).map(|()| 0.0)
    };
    let mut converged = converge(std::slice::from_ref(host), goal, &mut linear_solve)?;
    if goal.kershaw && !converged.effort.last_resort && converged.is_bare_shield(goal)? {
        converged.narrow_margin(goal, &mut linear_solve)?;
    }
    Ok(converged)
}
