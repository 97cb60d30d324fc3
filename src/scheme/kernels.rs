//! What a pass asks of a closure.

use super::euler::EulerStep;
use super::faces::Around;
use super::tile::{Scratch, Tile};
use crate::grid::Shape;
use crate::simd::Lanes;

/// What a closure does to a tile.
pub trait ClosureKernels {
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
