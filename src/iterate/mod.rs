//! The iterations around a linear solve: Newton's method, and the refinement of the mesh.

mod newton;
mod refinement;
mod steady;
mod subdivision;

#[cfg(test)]
mod tests;

pub use newton::{Accuracy, Effort, Iteration, Round};
pub use refinement::{DEEPEST, check_tolerance};
pub use steady::{Converged, Goal, Miss, converge, solve_steady};
pub use subdivision::{Subdivision, flatten_dips};
