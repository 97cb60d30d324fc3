//! The DG operator and the limiters.
//!
//! A stage is one [`Sweep`] over tiles of cells. Each tile is updated in place, limited and closed
//! while it is in cache. Tiles meet only through [`Seams`], which hold what each offered its
//! neighbours at the end of the sweep before, so they can run in any order and on any thread.

mod batch;
pub mod boundary;
mod closing;
mod collisions;
mod realizability;
mod seams;
mod slopes;
mod step_bound;
mod sweep;
mod tile;
mod transport;
mod workers;

pub use seams::Seams;
pub use step_bound::{emission_rate, fastest_rate, largest_stretch, rest_factor};
pub use sweep::{Finish, Sweep, Update, Workspace};
pub use tile::{MAX_TERMS, Report};
pub use workers::Workers;

/// A part of the right-hand side.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Terms {
    All,
    Transport,
    Collisions,
}
