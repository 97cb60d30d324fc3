//! Changing the mesh or its geometry, and refusing what a sphere cannot do.

use super::Solver;
use crate::error::{Result, ensure};
use crate::grid::{Geometry, Mesh};
use crate::problem::{Boundary, Side};

impl Solver {
    pub fn set_mesh(&mut self, edges: &[f64]) -> Result<()> {
        self.adopt_mesh(Mesh::new(self.discretization.path, self.mesh().geometry(), edges)?)
    }

    pub fn set_geometry(&mut self, geometry: Geometry) -> Result<()> {
        if geometry == Geometry::Sphere {
            ensure!(
                self.discretization.model.directions.is_banded(),
                Unsupported,
                "a sphere needs bands, and this solver has the whole range; make it with \
                 kershaw_create_banded"
            );
            let is_joined = |side| matches!(side, &Boundary::Periodic | &Boundary::Exchange);
            ensure!(
                !(self.exchange.is_split() || self.problem().boundaries.iter().any(is_joined)),
                Unsupported,
                "the solver is periodic or a part of a split slab, which a sphere cannot be"
            );
        }
        self.adopt_mesh(Mesh::new(self.discretization.path, geometry, self.mesh().edges())?)
    }

    /// Each cell keeps its values at the nodes.
    fn adopt_mesh(&mut self, mesh: Mesh) -> Result<()> {
        let (before, old) = (self.content(), self.inputs.problem().mesh.clone_shells());
        let new = mesh.clone_shells();
        let has_moved = mesh.edges() != self.mesh().edges();
        self.change_inputs(|inputs| inputs.set_mesh(mesh))?;
        if has_moved {
            self.resolved = Default::default();
        }
        if old != new {
            let solution = &mut self.state.registers[crate::time::CURRENT];
            solution.change_basis(old.as_deref(), new.as_deref());
        }
        self.tallies.place(self.content() - before);
        Ok(())
    }

    /// Refuses `what` in a sphere, with a `remedy`.
    pub fn check_slab(&self, what: &str, remedy: &str) -> Result<()> {
        ensure!(
            self.mesh().geometry() == Geometry::Slab,
            Unsupported,
            "{what} is for slabs, and the geometry is a sphere; {remedy}"
        );
        Ok(())
    }

    /// Refuses the steps that a sphere cannot take.
    #[inline]
    pub fn check_steps_in_geometry(&self) -> Result<()> {
        if self.mesh().geometry() == Geometry::Slab {
            return Ok(());
        }
        if !self.stepper.integrator().is_implicit() {
            let remedy = "choose KERSHAW_INTEGRATOR_SDIRK_2 or _BACKWARD_EULER, and a step";
            self.check_slab(
                &format!("an explicit step ({})", self.stepper.integrator().name()),
                remedy,
            )?;
        }
        if self.inputs.limits_slopes() {
            self.check_slab("the slope limiter", "turn it off with an M of infinity")?;
        }
        Ok(())
    }
}

impl super::Inputs {
    /// Refuses light that could not enter.
    pub fn check_centre(&self) -> Result<()> {
        let (problem, model) = (self.problem(), &self.discretization().model);
        let is_lit =
            || problem.boundary(Side::Left).open().is_some_and(|o| o.brightness(model) > 0.0);
        ensure!(
            !(problem.is_centre(Side::Left) && is_lit()),
            Value,
            "the left side is lit, but it is the centre of a solid sphere and has no area; start \
             the mesh at a radius above 0, or put a source into the first cell"
        );
        Ok(())
    }
}
