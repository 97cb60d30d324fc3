//! Setting the boundaries.

use super::{Input, Inputs};
use crate::error::{Result, ensure, try_vec};
use crate::grid::Layout;
use crate::moments::Basis;
use crate::moments::checks::{check_each, check_non_negative};
use crate::moments::spreading::Demand;
use crate::problem::{Boundary, BoundaryKind, Light, OpenSide, Side, SideBeam};

/// Beams along the host's incoming ordinates.
pub fn beams_of(cosines: &[f64], weights: &[f64], psi: impl Fn(usize) -> f64) -> Result<Light> {
    check_each("cosines", cosines, "in (0,1], from the inward normal", |cosine| {
        cosine > 0.0 && cosine <= 1.0
    })?;
    check_non_negative("weights", weights)?;
    let mut beams = try_vec(cosines.len())?;
    let beam = |(j, &cosine): (usize, &f64)| SideBeam { cosine, density: weights[j] * psi(j) };
    beams.extend(cosines.iter().enumerate().map(beam));
    Ok(Light::Beams(beams))
}

impl Inputs {
    pub fn set_boundary(&mut self, side: Side, kind: BoundaryKind) -> Result<u64> {
        ensure!(
            self.problem.mesh.shells().is_none()
                || !matches!(kind, BoundaryKind::Periodic | BoundaryKind::Exchange),
            Unsupported,
            "periodic and exchange sides are for slabs, and the geometry is a sphere"
        );
        self.replace_boundary(side, kind.at(&self.discretization.model, side));
        Ok(0)
    }

    /// It takes the place of any callback.
    pub fn replace_boundary(&mut self, side: Side, boundary: Boundary) {
        if matches!(boundary, Boundary::Periodic) {
            self.callbacks.forget(Input::Inflow(side.opposite()));
        }
        self.callbacks.forget(Input::Inflow(side));
        if *self.problem.boundary(side) == boundary {
            return;
        }
        let model = self.discretization.model.clone();
        self.problem_mut().set_boundary(&model, side, boundary);
    }

    /// The side under a new light. It keeps its albedo, which on the whole range a ghost cell
    /// cannot have.
    pub(super) fn relit(&self, side: Side, light: Light) -> OpenSide {
        let model = &self.discretization.model;
        let mut open = OpenSide::new(model, side, light);
        if model.directions.is_banded() || !open.is_ghost() {
            open.albedo = self.problem.boundary(side).open().map_or(0.0, |old| old.albedo);
        }
        open
    }

    pub fn set_inflow(&mut self, side: Side, basis: Basis, values: &[f64]) -> Result<u64> {
        let name = Input::Inflow(side).name();
        let (point, moved) =
            self.admit(name, basis, Demand::REALIZABLE, Layout::Uniform, values)?;
        let mut ghost = self.relit(side, Light::Ghost);
        ghost.set_moments(&self.discretization.model, &point);
        self.replace_boundary(side, Boundary::Open(ghost));
        Ok(moved)
    }

    /// For any light but a ghost cell.
    pub fn set_half_range(&mut self, side: Side, light: Light) -> Result<u64> {
        let open = self.relit(side, light);
        open.check_current(&self.discretization.model)?;
        self.replace_boundary(side, Boundary::Open(open));
        Ok(0)
    }

    pub fn set_half_range_isotropic(&mut self, side: Side, psi: f64) -> Result<u64> {
        ensure!(
            psi >= 0.0 && psi.is_finite(),
            Value,
            "psi is {psi:?}; it must be finite and not negative"
        );
        self.set_half_range(side, Light::Isotropic(psi))
    }

    pub fn set_half_range_beam(&mut self, side: Side, cosine: f64, density: f64) -> Result<u64> {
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
        self.set_half_range(side, Light::Beams(vec![SideBeam { cosine, density }]))
    }

    pub fn set_half_range_ordinates(
        &mut self,
        side: Side,
        cosines: &[f64],
        weights: &[f64],
        psi: &[f64],
    ) -> Result<u64> {
        let light = beams_of(cosines, weights, |j| psi[j])?;
        check_non_negative("psi", psi)?;
        self.set_half_range(side, light)
    }

    pub fn set_albedo(&mut self, side: Side, albedo: f64) -> Result<u64> {
        ensure!((0.0..=1.0).contains(&albedo), Range, "albedo is {albedo:?}; it must be in [0,1]");
        let banded = self.discretization.model.directions.is_banded();
        if !self.problem.boundary(side).open().is_some_and(|open| banded || !open.is_ghost()) {
            self.set_boundary(side, BoundaryKind::HalfRangeVacuum)?;
        }
        if self
            .problem
            .boundary(side)
            .open()
            .is_some_and(|open| open.albedo.to_bits() != albedo.to_bits())
            && let Boundary::Open(open) = &mut self.problem_mut().boundaries[side as usize]
        {
            open.albedo = albedo;
        }
        Ok(0)
    }
}
