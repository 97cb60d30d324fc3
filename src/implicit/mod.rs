//! Steady problems on bands, solved directly. An implicit stage is one of them.
//!
//! Whatever the closure, a point is held as the densities of the beams at the U nodes, by rising
//! mu. The linear closure's flux is diagonal there, and Kershaw's adds one term to each band. An
//! array of coefficients is `[cell][node in mu][mode]`.

mod adding;
mod answer;
mod cells;
mod dense;
mod element;
mod layers;
mod newton;
mod operator;
mod positivity;
mod refinement;
mod slab;
mod solution;
mod stage_in_blocks;
mod stages;
mod steady;
mod subdivision;
mod tangent;
mod transposing;

#[cfg(test)]
mod tests;

pub use answer::Answer;
pub use layers::{Beam, solve_layers};
pub use newton::{Accuracy, Effort, Iteration, Round, check_finite};
pub use operator::{Operator, check_memory};
pub use positivity::{Cure, cure_currents, cure_means};
pub use refinement::{DEEPEST, check_tolerance};
pub use slab::{Edge, Rates, Sides, Slab};
pub use solution::{Solution, face_currents, reaction, read_each};
pub use stage_in_blocks::StageInBlocks;
pub use stages::{Stage, stages_of};
pub use steady::{Converged, Goal, Miss, converge, solve_steady};
pub use subdivision::{Subdivision, flatten_dips};
pub use transposing::{gather, scatter};
