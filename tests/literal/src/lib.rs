//! A literal version of F. Schneider, "Kershaw closures for linear transport equations in slab
//! geometry II": the oracle for kershaw's tests and the baseline for its speed.
//!
//! It shares no code and no method with the library, and is neither tuned nor slowed. A moment
//! vector is a slice of the monomial moments u_0..u_N, with N >= 1. Hankel matrices are
//! ill-conditioned, so trust it as an oracle only at low N and away from the realizability
//! boundary.

mod closure;
mod element;
mod hankel;
mod limiter;
mod plane_source;
mod polynomial;
mod realizability;
mod timing;

pub use closure::{bounds, closure, isotropic};
pub use limiter::theta;
pub use plane_source::PlaneSource;
pub use realizability::is_realizable;
