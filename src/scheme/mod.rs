//! The DG operator and the limiters.
//!
//! A stage is one pass over tiles of cells. Each tile is updated in place, limited and closed while
//! it is in cache. Tiles meet only through [`TileFaces`], which hold what each offered its
//! neighbours at the end of the pass before, so they can run in any order and on any thread.
//! `reference.rs` has the same operator written plainly.

mod boundary;
mod collisions;
pub mod currents;
mod euler;
mod faces;
mod kershaw;
mod linear;
mod lookahead;
mod operator;
mod pass;
mod report;
mod shares;
mod source;
mod step_bound;
mod tile;
mod workers;

#[cfg(test)]
mod reference;
#[cfg(test)]
mod tests;

pub use faces::TileFaces;
pub use linear::short_slab::{ShortStage, ShortSteps};
pub use operator::{Ending, Operator};
pub use pass::StageUpdate;
pub use report::Report;
pub use source::emission_rate;
pub use step_bound::{StepBound, largest_stretch, rest_factor};
pub use tile::MAX_TERMS;
pub use workers::Workers;

use crate::grid::Shape;
use crate::simd::Lanes;
use euler::EulerStep;
use faces::Around;
use tile::{Scratch, Tile};

/// A part of the right-hand side.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Terms {
    All,
    Transport,
    Collisions,
}

/// What a closure does to a tile. A pass picks the closure once for each tile.
trait ClosureKernels {
    /// Whether each stored value moves one way only.
    const IS_UPWIND: bool;

    /// The same `shape`, with what this type knows of it as constants, so that the sizes fold.
    fn with_constants(shape: Shape) -> Shape;

    /// Takes a forward-Euler step of streaming, and of what else `step` holds, in place.
    fn euler_step<V: Lanes>(
        tile: &mut Tile<V>,
        step: &EulerStep<V>,
        faces: Around,
        scratch: &mut Scratch,
    );

    /// Works out the closure of a state that must stay as it is.
    fn close<V: Lanes>(tile: &mut Tile<V>, scratch: &mut Scratch);

    /// Moves the state to where the closure is defined, and works that out.
    fn limit<V: Lanes>(tile: &mut Tile<V>, scratch: &mut Scratch);

    /// `beyond` holds the means of the cells to the left and to the right of the tile.
    fn limit_slopes<V: Lanes>(tile: &mut Tile<V>, beyond: [&[f64]; 2], scratch: &mut Scratch);

    /// Writes what leaves the tile through its left face, then through its right one.
    fn offer_fluxes<V: Lanes>(tile: &mut Tile<V>, offers: [&mut [f64]; 2]);
}
