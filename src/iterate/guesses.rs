//! The groups' fluxes on their way from one mesh to the next. They are all that passes start from.

use super::subdivision::Subdivision;
use crate::error::{Result, try_filled};
use crate::materials::Fluxes;

/// `[cell][group and order][mode]`, so that one projection carries all. Empty for no guess.
#[derive(Default)]
pub struct FluxGuess(pub Vec<f64>);

impl FluxGuess {
    /// From `fluxes` on this `mesh`.
    pub fn of(fluxes: &Fluxes, mesh: &Subdivision) -> Result<Self> {
        let (k, len) = (mesh.modes, fluxes.of_groups.iter().map(Vec::len).sum());
        let mut values = try_filled(len, 0.0)?;
        let rows = fluxes.of_groups.iter().flat_map(|flux| flux.chunks_exact(mesh.cells() * k));
        for (row, given) in rows.enumerate() {
            let cells = values[row * k..].chunks_mut(len / mesh.cells());
            cells.zip(given.chunks_exact(k)).for_each(|(to, from)| copy_modes(from, to));
        }
        Ok(Self(values))
    }

    /// The way back, once it has been carried to this `mesh`.
    pub fn write(self, mesh: &Subdivision, fluxes: &mut Fluxes) {
        let (k, depth) = (mesh.modes, self.0.len() / mesh.cells());
        let rows =
            fluxes.of_groups.iter_mut().flat_map(|flux| flux.chunks_exact_mut(mesh.cells() * k));
        for (row, taken) in rows.take(depth / k).enumerate() {
            let cells = self.0[row * k..].chunks(depth);
            cells.zip(taken.chunks_exact_mut(k)).for_each(|(from, to)| copy_modes(from, to));
        }
    }
}

/// As many as the shorter has.
#[inline(always)]
fn copy_modes(from: &[f64], to: &mut [f64]) {
    to.iter_mut().zip(from).for_each(|(to, from)| *to = *from);
}
