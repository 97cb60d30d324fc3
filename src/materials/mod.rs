//! Multigroup cross sections, and the source that their transfers and fission make.

mod chains;
mod delayed;
mod kernel;
mod material;
mod media;
mod precursors;
mod ramp;
mod regions;
mod sensitivity;
mod source;
mod survey;
mod transposed;

pub use delayed::DelayedFamily;
pub use material::{Collisions, Fate, Fission, Material};
pub use media::{Filling, Media, check_index};
pub use precursors::{Inventory, Precursors};
pub use ramp::{Ramp, Ramped};
pub use regions::Regions;
pub use sensitivity::{PointKinetics, Sensitivities};
pub use source::{Fluxes, SourceTerms, Transfers, add_multiple};
pub use survey::{Coupling, Survey};
