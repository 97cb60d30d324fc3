//! Solutions that keep only what the other groups gave them, and are solved again when read.
//!
//! The passes need only a group's first components. Its values in all directions are about ten
//! times as many, and one direct solve brings them back.

use std::sync::Mutex;

use super::Drive;
use super::components::AtNodes;
use crate::error::{Result, try_filled};
use crate::linear::{Operator, Slab, Solution};
use crate::os::environment::flushing;
use crate::os::sharing::locked;
use crate::simd::Path;

/// Stands for the coefficients and currents of one group with the linear closure.
pub struct Condensed {
    path: Path,
    speed: f64,
    /// From the other groups and from fission, as `[order][cell][mode]`.
    pub gain: Vec<f64>,
    /// The largest mean density. It is not finite unless the whole solution is.
    pub peak: f64,
}

impl Condensed {
    pub fn new(path: Path, speed: f64) -> Self {
        Self { path, speed, gain: Vec::new(), peak: 0.0 }
    }

    /// Takes the `gain` of a solve that has left these `fluxes` of order 0.
    pub(super) fn record(&mut self, gain: &[f64], fluxes: &[f64], modes: usize) {
        self.gain.copy_from_slice(gain);
        let larger = |most: f64, mean: f64| if mean > most || mean.is_nan() { mean } else { most };
        let means = fluxes.iter().step_by(modes).map(|mean| mean.abs());
        self.peak = means.fold(0.0, larger) / self.speed;
    }
}

/// Writes the `source` of a group: that of its `drive`, and its `gain` over its `speed`.
pub(super) fn write_source(
    slab: &Slab,
    drive: &Drive,
    gain: &[f64],
    speed: f64,
    source: &mut [f64],
) {
    source[..drive.source.len()].copy_from_slice(&drive.source);
    source[drive.source.len()..].fill(0.0);
    AtNodes::of(slab).add(gain, 1.0 / speed, source);
}

/// Brings condensed solutions back, on any number of threads. Their operators share its memory.
#[derive(Default)]
pub struct Expander(Mutex<Vec<Operator>>);

impl Expander {
    /// The whole of a condensed `solution`; `None` if it is whole already.
    pub fn expand(
        &self,
        slab: &Slab,
        drive: &Drive,
        solution: &Solution,
    ) -> Result<Option<Solution>> {
        let Some(Condensed { path, speed, gain, .. }) = &solution.condensed else {
            return Ok(None);
        };
        let (mut whole, mut slot) = (Solution::zeroed(slab)?, locked(&self.0).pop());
        let mut source = try_filled(whole.coefficients.len(), 0.0)?;
        flushing(|| {
            write_source(slab, drive, gain, *speed, &mut source);
            Operator::renew(&mut slot, *path, slab, None)?.solve(&source, &drive.inflow, &mut whole)
        })?;
        locked(&self.0).extend(slot);
        Ok(Some(whole))
    }
}
