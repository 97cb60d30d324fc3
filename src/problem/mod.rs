//! What is to be solved, as plain data: the medium, the source, the boundaries and the paper's
//! cases.

mod boundary;
mod cases;
mod medium;
mod open_side;

pub use boundary::{Boundary, BoundaryKind, Side};
pub use cases::Case;
pub use medium::Medium;
pub use open_side::{HALF_RANGE_DIRECTIONS, Light, OpenSide, SideBeam};

use crate::error::Result;
use crate::grid::{Discretization, Mesh};
use crate::moments::Model;

pub struct Problem {
    pub mesh: Mesh,
    pub speed: f64,
    pub medium: Medium,
    pub boundaries: [Boundary; 2],
    /// The slope limiter's M; infinity when it is off.
    pub tvb: f64,
    /// Whether a system's gain can take a mean out of the realizable set.
    pub signed_gain: bool,
}

impl Problem {
    /// A void between two vacuums.
    pub fn empty(discretization: &Discretization, ends: [f64; 2]) -> Result<Self> {
        let Discretization { model, shape, path } = discretization;
        Ok(Self {
            mesh: Mesh::uniform(*path, shape.cells, ends)?,
            speed: 1.0,
            medium: Medium::void(discretization)?,
            boundaries: Side::BOTH.map(|side| BoundaryKind::EmptyGhost.at(model, side)),
            tvb: f64::INFINITY,
            signed_gain: false,
        })
    }

    /// A copy for another path or closure.
    pub fn copy_for(&self, Discretization { model, path, .. }: &Discretization) -> Result<Self> {
        let boundaries = self.boundaries.each_ref().map(|boundary| match boundary {
            Boundary::Open(open) => Boundary::Open(open.for_model(model)),
            _ => boundary.clone(),
        });
        let (mesh, medium) = (self.mesh.copy_for(*path)?, self.medium.copy_for(*path)?);
        Ok(Self { mesh, medium, boundaries, signed_gain: false, ..*self })
    }

    pub fn boundary(&self, side: Side) -> &Boundary {
        &self.boundaries[side as usize]
    }

    /// Whether the `side` is the centre of a solid sphere.
    pub fn is_centre(&self, side: Side) -> bool {
        side == Side::Left && self.mesh.shells().is_some_and(|shells| shells.is_solid())
    }

    /// Particles pass through the centre, whatever its boundary says.
    pub fn acting_boundary(&self, side: Side) -> &Boundary {
        if self.is_centre(side) { &Boundary::Reflective } else { self.boundary(side) }
    }

    /// A slab is periodic at both sides or at neither.
    pub fn set_boundary(&mut self, model: &Model, side: Side, boundary: Boundary) {
        let other = &mut self.boundaries[side.opposite() as usize];
        if matches!(boundary, Boundary::Periodic) {
            *other = Boundary::Periodic;
        } else if matches!(other, Boundary::Periodic) {
            *other = BoundaryKind::EmptyGhost.at(model, side.opposite());
        }
        self.boundaries[side as usize] = boundary;
    }

    /// The largest density in a ghost cell.
    pub fn ghost_density(&self, model: &Model) -> f64 {
        let ghosts = self.boundaries.iter().filter_map(Boundary::open).filter(|o| o.is_ghost());
        ghosts.map(|ghost| ghost.brightness(model)).fold(0.0, f64::max)
    }

    pub fn continues_at(&self, side: Side) -> bool {
        matches!(self.boundary(side), Boundary::Exchange)
    }
}

impl BoundaryKind {
    pub fn at(self, model: &Model, side: Side) -> Boundary {
        let open = |light| Boundary::Open(OpenSide::new(model, side, light));
        match self {
            BoundaryKind::EmptyGhost => open(Light::Ghost),
            BoundaryKind::Reflective => Boundary::Reflective,
            BoundaryKind::Periodic => Boundary::Periodic,
            BoundaryKind::HalfRangeVacuum => open(Light::Isotropic(0.0)),
            BoundaryKind::Exchange => Boundary::Exchange,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::moments::model::tests::every_model;
    use crate::simd::Path;

    #[test]
    fn a_slab_is_never_periodic_at_one_side_alone() {
        let discretization =
            Discretization::new(every_model(1).next().unwrap(), 2, 3, Path::best());
        let mut problem = Problem::empty(&discretization, [0.0, 1.0]).unwrap();
        problem.set_boundary(&discretization.model, Side::Left, Boundary::Periodic);
        assert!(matches!(problem.boundaries, [Boundary::Periodic, Boundary::Periodic]));
        problem.set_boundary(&discretization.model, Side::Right, Boundary::Reflective);
        assert!(matches!(problem.boundaries, [Boundary::Open(_), Boundary::Reflective]));
    }
}
