//! The DG operator and the limiters.
//!
//! A stage is one pass over tiles of cells. Each tile is updated in place, limited and closed while
//! it is in cache. Tiles meet only through [`TileFaces`], which hold what each offered its
//! neighbours at the end of the pass before, so they can run in any order and on any thread.
//! `reference.rs` has the same operator written plainly.

mod boundary;
mod collisions;
mod combination;
pub mod currents;
mod euler;
mod faces;
mod kernels;
mod kershaw;
mod linear;
mod lookahead;
mod operator;
mod pass;
mod report;
mod scratch;
mod shares;
mod shell_limiter;
mod source;
mod step_bound;
mod suspects;
mod terms;
mod tile;
mod workers;

#[cfg(test)]
mod reference;
#[cfg(test)]
mod tests;

pub use combination::{MAX_TERMS, Weighted};
pub use faces::TileFaces;
pub use linear::blending::ShortStage;
pub use linear::short_slab::ShortSteps;
pub use operator::{DgOperator, Ending};
pub use pass::StageUpdate;
pub use report::Report;
pub use source::emission_rate;
pub use step_bound::{StepBound, interior_factor, largest_stretch};
pub use terms::Terms;
pub use workers::{CellValues, Workers};
