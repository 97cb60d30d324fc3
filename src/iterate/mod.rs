//! What stands on the linear solve: Newton's method for Kershaw's closure, the refinement of the
//! mesh, the tests of criticality, and the outcome. All of it serves one group or many.

mod adjoint;
mod answer;
mod balance;
mod beam_importance;
mod criticality;
mod draft;
mod gap;
mod growth;
mod guesses;
mod jumps;
mod leaks;
mod merging;
mod newton;
mod outcome;
mod overlaps;
mod points;
mod positivity;
mod problem;
mod readings;
mod refinement;
mod signs;
mod stage;
mod steady;
mod subdivision;
mod verdict;
mod weighing;

#[cfg(test)]
mod tests;

pub use adjoint::{AdjointSolution, differentiate};
pub use answer::Answer;
pub use growth::{GrowthGuard, SolvedStage, has_doubled};
pub use newton::{Effort, Progress};
pub use outcome::{Outcome, Sought, solve};
pub use points::{BeamPath, Interior, PointValues, Points};
pub use positivity::{cure_currents, cure_means};
pub use problem::{Feed, HostProblem};
pub use refinement::check_tolerance;
pub use stage::{StageDemands, solve_stage};
pub use subdivision::{Subdivision, flatten_dips};
pub use verdict::Miss;
