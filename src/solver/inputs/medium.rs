//! Setting the material and the source.

use super::{Input, Inputs};
use crate::error::{Error, Kind, Result, ensure, try_copy, try_vec};
use crate::grid::{Discretization, Layout, Profile, Shape};
use crate::moments::Basis;
use crate::moments::checks::first_invalid;
use crate::moments::phase::admit_phase_moments;
use crate::moments::phase_series::{admit_phase_series, complete_phase_series};
use crate::moments::spreading::Demand;

const PHASE_FUNCTION: &str = "the phase function";

pub fn check_coefficient(shape: Shape, name: &str, layout: Layout, values: &[f64]) -> Result<()> {
    let Some(point) = first_invalid(values) else {
        return Ok(());
    };
    let (place, value) = (shape.place(name, layout, point), values[point]);
    Err(Error::new(
        Kind::Value,
        format!("{place} is {value:?}; it must be finite and not negative"),
    ))
}

impl Inputs {
    fn profile(&self, layout: Layout, values: &[f64]) -> Result<Profile> {
        let Discretization { shape, path, .. } = self.discretization;
        Profile::new(path, shape, layout, values.len() / shape.points(layout), values)
    }

    pub fn coefficient(&self, name: &str, layout: Layout, values: &[f64]) -> Result<Profile> {
        check_coefficient(self.discretization.shape, name, layout, values)?;
        self.profile(layout, values)
    }

    pub fn set_absorption(&mut self, layout: Layout, values: &[f64]) -> Result<u64> {
        let (new, old) =
            (self.coefficient("the absorption", layout, values)?, &self.problem.medium.absorption);
        let is_same = new.layout == old.layout && new.values().eq(old.values());
        if is_same { self.medium_but_absorption() } else { self.medium_mut() }.absorption = new;
        self.callbacks.forget(Input::Absorption);
        Ok(0)
    }

    pub fn set_scattering(&mut self, layout: Layout, values: &[f64]) -> Result<u64> {
        self.medium_but_absorption().scattering =
            self.coefficient("the scattering", layout, values)?;
        self.callbacks.forget(Input::Scattering);
        Ok(0)
    }

    pub fn set_source(&mut self, basis: Basis, layout: Layout, values: &[f64]) -> Result<u64> {
        let (admitted, moved) =
            self.admit("the source", basis, Demand::REALIZABLE, layout, values)?;
        self.set_admitted_source(layout, &admitted)?;
        Ok(moved)
    }

    /// From densities, or from the bands' moments.
    pub fn set_admitted_source(&mut self, layout: Layout, admitted: &[f64]) -> Result<()> {
        self.medium_but_absorption().source =
            unless_uniformly_zero(self.profile(layout, admitted)?, 0);
        self.callbacks.forget(Input::Source);
        Ok(())
    }

    /// From f_0..f_N of a non-negative phase function.
    pub fn set_phase_function(&mut self, layout: Layout, legendre: &[f64]) -> Result<u64> {
        let (shape, mut admitted) = (self.discretization.shape, try_copy(legendre)?);
        let place = |point| shape.place(PHASE_FUNCTION, layout, point);
        let moved = admit_phase_moments(&mut admitted, shape.moments(), &place)?;
        self.set_admitted_phase_function(layout, &admitted)?;
        Ok(moved)
    }

    /// From any number of terms.
    pub fn set_phase_series(&mut self, layout: Layout, legendre: &[f64]) -> Result<u64> {
        let Discretization { model, shape, .. } = &self.discretization;
        let place = |point| shape.place(PHASE_FUNCTION, layout, point);
        let terms = legendre.len() / shape.points(layout);
        let kept = terms.min(shape.unknowns());
        let (mut admitted, mut moved) = admit_phase_series(legendre, terms, kept, &place)?;
        if model.is_whole_range_kershaw() {
            let completed = complete_phase_series(&admitted, kept, shape.moments(), &place)?;
            (admitted, moved) = (completed.0, moved.max(completed.1));
        }
        self.set_admitted_phase_function(layout, &admitted)?;
        Ok(moved)
    }

    /// From a checkpoint, with the bits that it was saved with.
    pub fn restore_phase_function(&mut self, layout: Layout, legendre: &[f64]) -> Result<u64> {
        let Discretization { model, shape, .. } = &self.discretization;
        match model.is_whole_range_kershaw()
            && legendre.len() == shape.points(layout) * shape.moments()
        {
            true => self.set_phase_function(layout, legendre)?,
            false => self.set_phase_series(layout, legendre)?,
        };
        // Admitting moments a second time can round them again.
        let is_rounded = self.problem.medium.phase_function.as_ref().is_some_and(|admitted| {
            admitted.len() == legendre.len()
                && admitted.values().zip(legendre).all(|(f, saved)| (f - saved).abs() <= 1e-9)
        });
        if is_rounded {
            self.set_admitted_phase_function(layout, legendre)?;
        }
        Ok(0)
    }

    /// After a change of the closure, which may need the series completed.
    pub(super) fn adapt_phase_function(&mut self) -> Result<()> {
        let Some(phase) = &self.problem.medium.phase_function else {
            return Ok(());
        };
        let mut legendre = try_vec(phase.len())?;
        legendre.extend(phase.values());
        self.set_phase_series(phase.layout, &legendre).map(drop)
    }

    fn set_admitted_phase_function(&mut self, layout: Layout, legendre: &[f64]) -> Result<()> {
        let phase_function = unless_uniformly_zero(self.profile(layout, legendre)?, 1);
        if phase_function.is_some() {
            self.prepare_components();
        }
        self.medium_but_absorption().phase_function = phase_function;
        Ok(())
    }

    /// Makes the tables of anisotropic collisions now, so that no step has to.
    fn prepare_components(&self) {
        if !self.discretization.model.is_whole_range_kershaw() {
            self.discretization.model.components();
        }
    }

    pub fn set_henyey_greenstein(&mut self, layout: Layout, g: &[f64]) -> Result<u64> {
        let shape = self.discretization.shape;
        let mut legendre = try_vec(g.len() * shape.unknowns())?;
        for (point, &g) in g.iter().enumerate() {
            let place = || shape.place("g", layout, point);
            ensure!(g.abs() <= 1.0, Value, "{} is {g:?}; it must be in [-1,1]", place());
            let powers = std::iter::successors(Some(1.0), |f| Some(f * g));
            legendre.extend(powers.take(shape.unknowns()));
        }
        self.set_phase_series(layout, &legendre)
    }

    pub fn set_laplace_beltrami(&mut self, diffusion: Profile) -> Result<u64> {
        let diffusion = unless_uniformly_zero(diffusion, 0);
        if diffusion.is_some() {
            self.prepare_components();
        }
        self.medium_but_absorption().laplace_beltrami = diffusion;
        Ok(0)
    }
}

/// Drops a term that does nothing, looking at the values from `first` on. A per-cell array stays
/// even if it is all zero, so that every part of a split slab does the same arithmetic.
fn unless_uniformly_zero(profile: Profile, first: usize) -> Option<Profile> {
    let idle =
        profile.layout == Layout::Uniform && profile.values().skip(first).all(|value| value == 0.0);
    (!idle).then_some(profile)
}
