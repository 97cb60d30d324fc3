//! One linear problem on bands, solved directly: cells, adding, and passes over the groups.
//!
//! Whatever the closure, a point is held as the densities of the beams at the U nodes, by rising
//! mu. The linear closure's flux is diagonal there, and Kershaw's adds one term to each band. An
//! array of coefficients is `[cell][node in mu][mode]`.

pub mod adding;
mod beams;
mod cells;
pub mod dense;
pub mod element;
mod groups;
pub mod layers;
mod operator;
#[cfg(test)]
mod reference;
mod slab;
mod solution;
mod stage_in_blocks;
pub mod tangent;
#[cfg(test)]
pub mod tests;
mod transposing;

pub use beams::{Beam, Uncollided, beam_shape, depth_along};
pub use groups::{
    Amplification, AtNodes, Condensed, Drive, Expander, Groups, Guess, LinearProblem, LinearSolver,
    Solved, Target,
};
pub use layers::solve_layers;
pub use operator::{Operator, check_memory};
pub use slab::{Edge, Rates, Sides, Slab};
pub use solution::{Reading, Solution, check_finite, content, face_currents, read_each};
pub use stage_in_blocks::StageInBlocks;
pub use tangent::Tangent;
pub use transposing::{gather, scatter};
