//! Energy groups that scattering and fission couple.
//!
//! Each group is a [`Solver`] that holds its total cross section, as absorption plus isotropic
//! scattering. The system supplies the rest as a gain: the transfers from other groups, less those
//! to them, anisotropy and fission.

mod components;
mod derivatives;
mod explicit;
mod materials;
mod precursors;
mod readout;
mod set_up;
mod steady;
mod stepping;

pub use materials::MaterialChange;
pub use set_up::{MAX_GROUPS, check_counts};

use crate::materials::{Media, Precursors};
use crate::scheme::Workers;
use crate::solver::{MonitorFn, Solver};

pub struct System {
    /// They share their discretization, mesh, time and stepper.
    pub groups: Vec<Solver>,
    media: Media,
    pub precursors: Precursors,
    pub monitor: Option<MonitorFn>,
    /// Over the groups, since the tallies were reset.
    pub passes: u64,
    workers: Workers,
    derivatives: Option<derivatives::Derivatives>,
    /// Dropped when anything that the groups share changes.
    kept: Option<stepping::Kept>,
}

impl System {
    pub fn media(&self) -> &Media {
        &self.media
    }

    /// Read the discretization, the mesh, the time and the stepper from here: all groups agree.
    pub fn first(&self) -> &Solver {
        &self.groups[0]
    }
}
