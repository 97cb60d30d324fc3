//! The problem as the host gives it: arrays and callbacks, and what is worked out from them.
//!
//! A setter returns how many input points it had to adjust.

mod boundaries;
mod callbacks;
mod medium;

use std::sync::atomic::{AtomicU64, Ordering};

pub use callbacks::{DataFn, Input, Supply};

use crate::error::{Result, ensure, try_vec};
use crate::grid::{Discretization, Layout, Mesh};
use crate::moments::Basis;
use crate::moments::spreading::Demand;
use crate::problem::{Medium, Problem};
use crate::scheme::{StepBound, emission_rate};
use callbacks::Callbacks;

pub struct Inputs {
    discretization: Discretization,
    problem: Problem,
    callbacks: Callbacks,
    edition: u64,
    frame_edition: u64,
    absorption_edition: u64,
    fastest_rate: Option<(StepBound, f64)>,
    emission_rate: Option<f64>,
    spare_point: Vec<f64>,
}

impl Inputs {
    pub fn new(discretization: &Discretization, problem: Problem) -> Self {
        static MADE: AtomicU64 = AtomicU64::new(0);
        let edition = MADE.fetch_add(1 << 32, Ordering::Relaxed);
        Self {
            edition,
            frame_edition: edition,
            absorption_edition: edition,
            discretization: discretization.clone(),
            problem,
            callbacks: Callbacks::default(),
            fastest_rate: None,
            emission_rate: None,
            spare_point: vec![0.0; discretization.shape.unknowns()],
        }
    }

    /// A copy for another path or closure.
    pub fn copy_for(&self, discretization: &Discretization) -> Result<Self> {
        let mut copy = Self::new(discretization, self.problem.copy_for(discretization)?);
        copy.callbacks = self.callbacks.try_clone()?;
        if discretization.shape.closure != self.discretization.shape.closure {
            copy.adapt_phase_function()?;
        }
        Ok(copy)
    }

    pub fn discretization(&self) -> &Discretization {
        &self.discretization
    }

    #[inline]
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// Changes with the problem, but not with what callbacks return.
    pub fn edition(&self) -> u64 {
        self.edition
    }

    /// Changes with the mesh, the speed and the sides, but not with the medium.
    pub fn frame_edition(&self) -> u64 {
        self.frame_edition
    }

    /// Changes with the absorption.
    pub fn absorption_edition(&self) -> u64 {
        self.absorption_edition
    }

    /// Drops the cached rates, since the caller may change the medium.
    pub fn medium_mut(&mut self) -> &mut Medium {
        self.absorption_edition = self.edition.wrapping_add(1);
        self.medium_but_absorption()
    }

    /// The same for a change that leaves the absorption as it is.
    fn medium_but_absorption(&mut self) -> &mut Medium {
        (self.fastest_rate, self.emission_rate) = (None, None);
        self.edition = self.edition.wrapping_add(1);
        &mut self.problem.medium
    }

    fn problem_mut(&mut self) -> &mut Problem {
        self.medium_mut();
        self.frame_edition = self.edition;
        &mut self.problem
    }

    #[inline]
    pub fn fastest_rate(&mut self, bound: StepBound) -> f64 {
        match self.fastest_rate {
            Some((known, rate)) if known == bound => rate,
            _ => {
                let rate = bound.fastest_rate(&self.discretization, &self.problem);
                self.fastest_rate.insert((bound, rate)).1
            }
        }
    }

    #[inline]
    pub fn emission_rate(&mut self) -> f64 {
        *self
            .emission_rate
            .get_or_insert_with(|| emission_rate(&self.discretization, &self.problem))
    }

    #[inline]
    pub fn limits_slopes(&self) -> bool {
        self.problem.tvb.is_finite() && self.discretization.shape.modes > 1
    }

    /// Room for one point, for the calls that must not allocate.
    pub fn spare_point(&mut self) -> &mut [f64] {
        &mut self.spare_point
    }

    /// The host's points as densities or the bands' moments, and how many had to be moved.
    pub fn admit(
        &self,
        name: &str,
        basis: Basis,
        demand: Demand,
        layout: Layout,
        values: &[f64],
    ) -> Result<(Vec<f64>, u64)> {
        let Discretization { model, shape, path } = &self.discretization;
        let width = model.directions.admitted_width(basis);
        let mut admitted = try_vec(shape.points(layout) * width)?;
        admitted.extend_from_slice(values);
        admitted.resize(shape.points(layout) * width, 0.0);
        let place = |point| shape.place(name, layout, point);
        let moved = model.directions.admit(*path, basis, demand, &mut admitted, &place)?;
        Ok((admitted, moved))
    }

    pub fn set_mesh(&mut self, mesh: Mesh) -> Result<u64> {
        self.callbacks.locate(self.discretization.shape, &mesh);
        let old = &self.problem.mesh;
        if mesh.edges() != old.edges() || mesh.geometry() != old.geometry() {
            self.problem_mut().mesh = mesh;
        }
        Ok(0)
    }

    pub fn set_speed(&mut self, speed: f64) -> Result<u64> {
        ensure!(
            speed > 0.0 && speed.is_finite(),
            Range,
            "speed is {speed:?}; it must be positive and finite"
        );
        if speed != self.problem.speed {
            self.problem_mut().speed = speed;
        }
        Ok(0)
    }

    /// For the stages of a group; see `Problem::signed_gain`.
    pub fn expect_repairs(&mut self, expected: bool) {
        self.problem.signed_gain = expected;
    }

    /// The slope limiter is no part of the equation, so no other part needs to hear of this.
    pub fn set_tvb(&mut self, tvb: f64) -> Result<()> {
        ensure!(
            tvb >= 0.0,
            Range,
            "M is {tvb:?}; it must be 0 or more, or infinity for no slope limiter"
        );
        self.problem.tvb = tvb;
        Ok(())
    }
}

#[cfg(test)]
pub mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::grid::tests::every_discretization;
    use crate::scheme::Terms;

    /// An empty slab on [0,1], in every model.
    pub fn void(order: usize, modes: usize, cells: usize) -> impl Iterator<Item = Inputs> {
        every_discretization(order, modes, cells)
            .map(|d| Inputs::new(&d, Problem::empty(&d, [0.0, 1.0]).unwrap()))
    }

    #[test]
    fn what_is_worked_out_follows_arrays_and_callbacks() {
        let collisions = StepBound { terms: Terms::Collisions, stretch: 1.0 };
        let time: DataFn = Arc::new(|t, _, values| {
            values.fill(t);
            0
        });
        for mut inputs in void(2, 2, 5) {
            inputs.set_source(Basis::Legendre, Layout::Uniform, &[3.0, 2.4, 1.5]).unwrap();
            assert!((inputs.emission_rate() - 3.0).abs() < 1e-12);
            assert_eq!(inputs.fastest_rate(collisions), 0.0);
            for input in [Input::Absorption, Input::Source] {
                inputs.expect_callback(input, Supply::Moments(Basis::Density)).unwrap();
                inputs.attach(input, Supply::Moments(Basis::Density), time.clone());
            }
            for t in [2.0, 5.0] {
                inputs.fetch(&Input::ALL, t).unwrap();
                assert!((inputs.emission_rate() - t).abs() < 1e-14);
                assert_eq!(inputs.fastest_rate(collisions), t);
            }
        }
    }
}
