//! Steady problems on bands, solved directly. An implicit stage is one of them.
//!
//! Whatever the closure, a point is held as the densities of the beams at the U nodes, by rising
//! mu. The linear closure's flux is diagonal there, and Kershaw's adds one term to each band. An
//! array of coefficients is `[cell][node in mu][mode]`.

mod adding;
mod answer;
mod beams;
mod cells;
pub mod dense;
pub mod element;
mod layers;
mod operator;
mod positivity;
mod slab;
pub mod solution;
mod stage_in_blocks;
pub mod stages;
pub mod tangent;
mod transposing;

pub use answer::Answer;
pub use beams::Beam;
pub use layers::solve_layers;
pub use operator::{Operator, check_memory};
pub use positivity::{Cure, cure_currents, cure_means};
pub use slab::{Edge, Rates, Sides, Slab};
pub use solution::{Solution, check_finite, face_currents, reaction, read_each};
pub use stage_in_blocks::StageInBlocks;
pub use stages::{Stage, stages_of};
pub use transposing::{gather, scatter};
