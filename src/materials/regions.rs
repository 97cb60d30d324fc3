//! A mesh, as runs of cells of one material.

use std::ops::Range;

use crate::error::{Result, try_vec};

pub struct Regions {
    pub cells: usize,
    pub modes: usize,
    pub(super) runs: Vec<Region>,
}

pub(super) struct Region {
    /// Within an array of `[cell][mode]`.
    pub entries: Range<usize>,
    pub material: usize,
}

impl Regions {
    /// From each cell's material. A solver has none, and so no cell here.
    pub fn new(materials: impl Iterator<Item = usize> + Clone, modes: usize) -> Result<Self> {
        let cells = materials.clone().count();
        let mut runs: Vec<Region> = try_vec(cells)?;
        for (cell, material) in materials.enumerate() {
            match runs.last_mut().filter(|run| run.material == material) {
                Some(run) => run.entries.end += modes,
                None => runs.push(Region { entries: cell * modes..(cell + 1) * modes, material }),
            }
        }
        Ok(Self { cells, modes, runs })
    }

    /// The same cells with another number of modes.
    pub fn with_modes(&self, modes: usize) -> Result<Self> {
        Self::new(self.materials(), modes)
    }

    /// Each cell's material.
    pub fn materials(&self) -> impl Iterator<Item = usize> + Clone {
        let cells =
            |run: &Region| std::iter::repeat_n(run.material, run.entries.len() / self.modes);
        self.runs.iter().flat_map(cells)
    }

    /// The entries of one Legendre order.
    pub fn len(&self) -> usize {
        self.cells * self.modes
    }

    /// The integral over the slab of the first order of `values`.
    pub fn integral(&self, volumes: &[f64], values: &[f64]) -> f64 {
        let means = values.iter().step_by(self.modes);
        volumes.iter().zip(means).map(|(volume, mean)| volume * mean).sum()
    }

    /// The same over one `region`.
    pub(super) fn integral_over(&self, region: &Region, volumes: &[f64], values: &[f64]) -> f64 {
        let entries = region.entries.clone();
        self.integral(&volumes[entries.start / self.modes..], &values[entries])
    }
}
