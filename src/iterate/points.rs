//! One group's steady solution at points, which the host's own polynomials are too coarse to hold.

use std::sync::OnceLock;

use super::answer::Recipe;
use super::subdivision::Subdivision;
use crate::error::Result;
use crate::linear::beam_shape;
use crate::linear::dense::{add_multiple, dot};
use crate::moments::directions::Directions;
use crate::moments::polynomials::legendre;

/// A condensed solution gives its values only when they are first asked for.
#[derive(Default)]
pub struct Points {
    values: OnceLock<PointValues>,
    recipe: Option<Recipe>,
}

impl Points {
    pub fn known(values: PointValues) -> Self {
        Self { values: values.into(), recipe: None }
    }

    pub(super) fn later(recipe: Recipe) -> Self {
        Self { values: OnceLock::new(), recipe: Some(recipe) }
    }

    pub fn values(&self) -> Result<&PointValues> {
        if let Some(values) = self.values.get() {
            return Ok(values);
        }
        let values = self.recipe.as_ref().expect("there are values or a recipe").point_values()?;
        Ok(self.values.get_or_init(|| values))
    }
}

/// A point has the densities at the nodes in mu.
pub struct PointValues {
    /// `[host's face][direction]`.
    pub faces: Vec<f64>,
    /// Closed-form layers leave none.
    pub interior: Option<Interior>,
}

/// The solution on the subdivided cells.
pub struct Interior {
    pub mesh: Subdivision,
    /// `[part][direction][mode]`, of the particles that are in no beam. The modes are Legendre's.
    pub coefficients: Vec<f64>,
    /// Each part's optical depth, as a beam along z sees it.
    pub depths: Vec<f64>,
    pub beams: Vec<BeamPath>,
}

pub struct BeamPath {
    pub mu: f64,
    /// At every face of the parts.
    pub currents: Vec<f64>,
}

impl PointValues {
    /// Writes the `point` at `x` in [-1,1] of the host's `cell`, and returns whether it is known.
    pub fn write(&self, directions: &Directions, cell: usize, x: f64, point: &mut [f64]) -> bool {
        if x.abs() >= 1.0 {
            let face = cell + usize::from(x > 0.0);
            point.copy_from_slice(&self.faces[face * point.len()..][..point.len()]);
            return true;
        }
        let Some(Interior { mesh, coefficients, depths, beams }) = &self.interior else {
            return false;
        };
        let ((part, x), k) = (mesh.locate(cell, x), mesh.modes);
        let values: Vec<f64> = (0..k).map(|i| legendre(i, x).0).collect();
        let rows = coefficients[part * point.len() * k..].chunks_exact(k);
        point.iter_mut().zip(rows).for_each(|(density, modes)| *density = dot(modes, &values));
        for BeamPath { mu, currents } in beams {
            let crossed = 0.5 + 0.5 * mu.signum() * x;
            let current = currents[part + usize::from(*mu < 0.0)]
                * (-crossed * depths[part] / mu.abs()).exp();
            add_multiple(point, current / mu.abs(), &beam_shape(directions, *mu));
        }
        true
    }
}
