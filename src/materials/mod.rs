//! Multigroup cross sections, and the source that their transfers and fission make.

mod material;
mod media;
mod survey;
mod transfers;

pub use material::{Collisions, Fate, Fission, Material};
pub use media::{Filling, Media, check_index};
pub use survey::Survey;
pub use transfers::{Origin, Regions, Transfers, add_multiple};
