//! What is to be solved, as plain data: the medium, the source, the boundaries and the paper's
//! cases.

mod boundary;
mod cases;

pub use boundary::{Boundary, Ghost, HalfRange, Side};
pub use cases::Case;

use crate::error::Result;
use crate::grid::{Layout, Mesh, Profile, Shape};
use crate::simd::Path;

pub struct Problem {
    pub mesh: Mesh,
    pub speed: f64,
    pub medium: Medium,
    pub boundaries: [Boundary; 2],
    /// The slope limiter's M; infinity when it is off.
    pub tvb: f64,
}

pub struct Medium {
    pub absorption: Profile,
    pub scattering: Profile,
    /// Legendre moments f_0..f_N; `None` is isotropic.
    pub phase_function: Option<Profile>,
    pub laplace_beltrami: Option<Profile>,
    /// Densities, or Chebyshev moments.
    pub source: Option<Profile>,
}

impl Problem {
    /// A void between two vacuums.
    pub fn empty(path: Path, shape: Shape, ends: [f64; 2]) -> Result<Self> {
        let zero = || Profile::zeroed(path, shape, Layout::Uniform, 1);
        Ok(Self {
            mesh: Mesh::uniform(path, shape.cells, ends)?,
            speed: 1.0,
            medium: Medium {
                absorption: zero()?,
                scattering: zero()?,
                phase_function: None,
                laplace_beltrami: None,
                source: None,
            },
            boundaries: [Boundary::VACUUM; 2],
            tvb: f64::INFINITY,
        })
    }

    pub fn copy_for(&self, path: Path) -> Result<Self> {
        let copy =
            |profile: &Option<Profile>| profile.as_ref().map(|p| p.copy_for(path)).transpose();
        Ok(Self {
            mesh: self.mesh.copy_for(path)?,
            medium: Medium {
                absorption: self.medium.absorption.copy_for(path)?,
                scattering: self.medium.scattering.copy_for(path)?,
                phase_function: copy(&self.medium.phase_function)?,
                laplace_beltrami: copy(&self.medium.laplace_beltrami)?,
                source: copy(&self.medium.source)?,
            },
            ..*self
        })
    }

    pub fn boundary(&self, side: Side) -> &Boundary {
        &self.boundaries[side as usize]
    }

    pub fn ghost_density(&self) -> f64 {
        let density = |boundary: &Boundary| match boundary {
            Boundary::Ghost(ghost) => ghost.closed[0],
            _ => 0.0,
        };
        density(&self.boundaries[0]).max(density(&self.boundaries[1]))
    }

    pub fn continues_at(&self, side: Side) -> bool {
        matches!(self.boundary(side), Boundary::Exchange)
    }
}

impl Medium {
    pub fn is_nodal(&self) -> bool {
        let nodal = |profile: &Option<Profile>| profile.as_ref().is_some_and(Profile::is_nodal);
        self.absorption.is_nodal()
            || self.scattering.is_nodal()
            || nodal(&self.phase_function)
            || nodal(&self.laplace_beltrami)
    }

    /// Whether there is Laplace-Beltrami scattering anywhere.
    pub fn diffuses(&self) -> bool {
        let positive = |profile: &Profile| profile.values().any(|value| value > 0.0);
        self.laplace_beltrami.as_ref().is_some_and(positive)
    }

    /// Whether all Legendre moments above the density decay at one rate.
    pub fn is_isotropic(&self) -> bool {
        self.phase_function.is_none() && self.laplace_beltrami.is_none()
    }
}
