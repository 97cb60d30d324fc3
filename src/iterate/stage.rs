//! An implicit stage: a steady problem on the host's own cells.

use super::newton::{Accuracy, MARGIN, Newton, Progress, Search};
use super::readings::Gauge;
use super::subdivision::Subdivision;
use super::verdict::{Limit, Miss, Verdict};
use crate::error::Result;
use crate::linear::{LinearProblem, LinearSolver, Solution};

/// A stage's error in time is far more than this share of its change.
const REDUCTION: f64 = 1e-4;
/// What the passes over the groups may leave, however long the step.
const LINEAR_TOLERANCE: f64 = 2e-7;
/// The margins with which Newton's method is started, until it settles. At a front in a void it can
/// cycle; a fresh start often ends that, and so does the widest margin that `REDUCTION` allows.
const MARGINS: [f64; 8] = [MARGIN, MARGIN, 1e-2, 1e-2, 1e-2, 1e-2, 1e-2, 1e-2];

#[derive(Clone, Copy)]
pub struct StageDemands {
    /// Kershaw's closure, or else the linear one.
    pub kershaw: bool,
    /// That of a step that estimates its error, which the iteration must leave room for.
    pub step_tolerance: Option<f64>,
}

/// Returns how far the closure still has to go.
fn settle(newton: &mut Newton) -> Result<f64> {
    let mut left = f64::INFINITY;
    for margin in MARGINS {
        left = newton.settle(newton.points()?, margin)?;
        if left <= REDUCTION || newton.has_stalled() {
            break;
        }
    }
    Ok(left)
}

/// Iterates from the guess in the `solutions`. A stage that will not settle is _NOT_CONVERGED.
pub fn solve_stage(
    LinearProblem { groups, slabs, drives, .. }: LinearProblem,
    StageDemands { kershaw, step_tolerance }: StageDemands,
    solver: &mut LinearSolver,
    solutions: &mut [Solution],
    progress: &mut Progress,
) -> Result<()> {
    // At equal flux the fastest group has the least density, and must count as much.
    let speeds = groups.speeds.iter().copied();
    let spread = speeds.clone().fold(f64::INFINITY, f64::min) / speeds.fold(0.0, f64::max);
    // Such a step changes the solution by about the root of its tolerance, and errs by the product.
    let wanted = step_tolerance.unwrap_or(1.0);
    let accuracy = Accuracy {
        tolerance: (0.01 * wanted).min(1e-10),
        floor: 1e-2 * spread,
        source_floor: 1e-3,
        reduction: REDUCTION.min((0.1 * wanted).max(1e-3 * wanted.sqrt())),
        assured: 0.25 * LINEAR_TOLERANCE,
    };
    let mesh = &Subdivision::whole(&slabs[0], slabs[0].modes)?;
    let gauge = Gauge {
        mesh,
        slabs,
        drives,
        reads_faces: false,
        answers: None,
        pool: groups.pool_for(mesh.cells()),
    };
    let search = Search::Source;
    let mut newton =
        Newton { groups, gauge, solver, solutions, search, accuracy, progress, solved: None };
    let left = match kershaw {
        true => settle(&mut newton)?,
        false => newton.solve(&[]).map(|()| 0.0)?,
    };
    newton.linear_verdict().judge(LINEAR_TOLERANCE, Miss::Refused)?;
    Verdict::new(left, Limit::Closure).judge(REDUCTION, Miss::Refused).map(drop)
}
