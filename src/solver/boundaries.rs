//! Setting the boundaries, and reading the currents through them.

use super::{Count, Input, Solver};
use crate::error::{Error, Kind, Result, ensure};
use crate::grid::Layout;
use crate::moments::admission::{check_each, check_non_negative};
use crate::moments::{Basis, ROOM};
use crate::problem::{Boundary, Ghost, HalfRange, Side};
use crate::scheme::boundary::{Currents, currents};

impl Solver {
    pub fn set_boundary(&mut self, side: Side, boundary: Boundary) {
        let other = side.opposite();
        if boundary == Boundary::Periodic {
            self.problem.boundaries[other as usize] = boundary;
            self.callbacks.forget(Input::Inflow(other));
        } else if *self.problem.boundary(other) == Boundary::Periodic {
            self.problem.boundaries[other as usize] = Boundary::VACUUM;
        }
        self.problem.boundaries[side as usize] = boundary;
        self.array_was_set(Input::Inflow(side));
    }

    pub fn set_inflow(&mut self, side: Side, basis: Basis, values: &[f64]) -> Result<()> {
        let (admitted, moved) =
            self.admit(Input::Inflow(side).name(), basis, Layout::Uniform, values)?;
        self.set_boundary(side, Boundary::Ghost(Ghost::new(self.shape.order, &admitted)));
        self.ledger.count(Count::AdjustedInputs, moved);
        Ok(())
    }

    fn half_range(&self, side: Side) -> HalfRange {
        match self.problem.boundary(side) {
            Boundary::HalfRange(data) => *data,
            _ => HalfRange::VACUUM,
        }
    }

    pub(super) fn set_half_range_inflow(&mut self, side: Side, inflow: [f64; ROOM]) -> Result<()> {
        let current = inflow[0];
        ensure!(
            current >= 0.0 && inflow.iter().all(|moment| moment.is_finite()),
            Value,
            "the inflow carries the current {current:?}; it must be finite and not negative"
        );
        self.set_boundary(side, Boundary::HalfRange(HalfRange { inflow, ..self.half_range(side) }));
        Ok(())
    }

    pub fn set_half_range_isotropic(&mut self, side: Side, psi: f64) -> Result<()> {
        ensure!(
            psi >= 0.0 && psi.is_finite(),
            Value,
            "psi is {psi:?}; it must be finite and not negative"
        );
        self.set_half_range_inflow(side, HalfRange::isotropic_inflow().map(|moment| psi * moment))
    }

    pub fn set_half_range_beam(&mut self, side: Side, cosine: f64, density: f64) -> Result<()> {
        ensure!(
            cosine > 0.0 && cosine <= 1.0,
            Value,
            "cosine is {cosine:?}; it must be in (0,1], from the inward normal"
        );
        ensure!(
            density >= 0.0 && density.is_finite(),
            Value,
            "density is {density:?}; it must be finite and not negative"
        );
        self.set_half_range_ordinates(side, &[cosine], &[1.0], &[density])
    }

    pub fn set_half_range_ordinates(
        &mut self,
        side: Side,
        cosines: &[f64],
        weights: &[f64],
        psi: &[f64],
    ) -> Result<()> {
        check_each("cosines", cosines, "in (0,1], from the inward normal", |cosine| {
            cosine > 0.0 && cosine <= 1.0
        })?;
        check_non_negative("weights", weights)?;
        check_non_negative("psi", psi)?;
        self.set_half_range_inflow(side, HalfRange::inflow_of_ordinates(cosines, weights, psi))
    }

    pub fn set_albedo(&mut self, side: Side, albedo: f64) -> Result<()> {
        ensure!((0.0..=1.0).contains(&albedo), Range, "albedo is {albedo:?}; it must be in [0,1]");
        self.set_boundary(side, Boundary::HalfRange(HalfRange { albedo, ..self.half_range(side) }));
        Ok(())
    }

    pub fn currents(&self, side: Side) -> Result<Currents> {
        currents(self.path, self.shape, &self.problem, self.solution(), side).ok_or_else(|| {
            let message = format!(
                "the slab goes on in another solver at the {} side; read the inflow tally",
                side.name()
            );
            Error::new(Kind::Unsupported, message)
        })
    }
}
