//! A first solve on fewer cells than the host's.
//!
//! A host's mesh is often far finer than the passes over the groups need. They converge on merged
//! cells for a fraction of the cost, and leave one or two to be made on the host's own. The draft
//! is only a guess: the answer is judged on those.

use super::guesses::FluxGuess;
use super::jumps::jumps;
use super::merging::Merging;
use super::newton::Progress;
use super::problem::HostProblem;
use super::readings::Gauge;
use super::refinement::Refinement;
use super::steady::{Converged, Goal, Start, refine};
use crate::error::{Error, Kind, Result};
use crate::linear::{Amplification, Solved};

/// A tighter draft would need about as many cells as a host has.
const TIGHTEST: f64 = 1e-3;
/// A draft's passes are cheap, so they go on to this share of its tolerance.
const PASSES_SHARE: f64 = 0.4;
/// A draft with a larger jump may lack a slow mode, and would hide it from the later solves.
const ROUGHEST: f64 = 0.1;

/// Solves on merged cells where that pays, and lets the `refinement` start from there.
pub fn draft(
    problem: &HostProblem,
    goal: Goal,
    amplification: Amplification,
    refinement: &mut Refinement,
    progress: &mut Progress,
) -> Result<Start> {
    let afresh = || Start { amplification, ..Start::default() };
    let Some(merging) = goal.subdivides.then(|| Merging::of(problem)).transpose()?.flatten() else {
        return Ok(afresh());
    };
    let (merged, tolerance) = (&merging.problem(problem)?, goal.tolerance.max(TIGHTEST));
    let goal = Goal { tolerance: PASSES_SHARE * tolerance, ..goal };
    let own =
        &mut Refinement::of_draft(&merged.slabs[0], tolerance, refinement.mesh().cells() / 2)?;
    let Converged { mesh, fine, fluxes, k, amplification, .. } =
        match refine(merged, goal, own, afresh(), progress) {
            Ok(draft) if draft.verdict.error <= tolerance => draft,
            Ok(_) | Err(Error { kind: Kind::Breakdown, .. }) => return Ok(afresh()),
            Err(error) => return Err(error),
        };
    let (slabs, drives, pool) = (&fine.slabs, &fine.drives, problem.groups.pool_for(mesh.cells()));
    let gauge = Gauge { mesh: &mesh, slabs, drives, reads_faces: true, answers: None, pool };
    let jumps = jumps(gauge, &fine.solutions)?;
    if jumps.iter().flat_map(|jumps| jumps.sizes).any(|size| size > ROUGHEST) {
        return Ok(afresh());
    }
    refinement.start_on(merging.first_mesh(&own.polished(&jumps)?, refinement.mesh())?);
    let carrier = merging.carrier(&mesh, refinement.mesh())?;
    let guess = FluxGuess(carrier.carry(&FluxGuess::of(&fluxes, &mesh)?.0)?);
    Ok(Start { guess, solved: Some(Solved { k, ..Solved::DIRECTLY }), amplification })
}
