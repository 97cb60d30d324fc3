//! The method of lines: the operator and the limiters on a host's state, in the work register.

use std::slice::from_mut;

use super::advance::Call;
use super::explicit::keeping_pace;
use super::readout::{CellPoints, export};
use super::run::StepBounds;
use super::stages::Attempt;
use super::state::check_time;
use super::{Input, Solver, Terms};
use crate::error::{Kind, Result, ensure};
use crate::scheme::StepBound;
use crate::time::WORK;

const IMPLICIT_STEPS: &str = "take implicit steps with kershaw_advance";

/// A result that waits in the work register, so that it may overwrite the input it came from.
pub struct StateVector<'a>(&'a Solver);

impl StateVector<'_> {
    pub fn write(&self, out: &mut [f64]) {
        let (discretization, work) = (&self.0.discretization, &self.0.state.registers[WORK]);
        export(discretization, work, CellPoints::Modes, discretization.state_basis(), out);
    }
}

impl Terms {
    fn inputs(self) -> &'static [Input] {
        match self {
            Terms::All => &Input::ALL,
            Terms::Transport => &Input::INFLOWS,
            Terms::Collisions => &[Input::Absorption, Input::Scattering, Input::Source],
        }
    }
}

impl Solver {
    /// Loads the host's `state` and fetches the `inputs`. The bounds are only there for
    /// `open_call`.
    fn take_state(&mut self, t: f64, state: &[f64], inputs: &[Input]) -> Result<StepBounds> {
        self.check_slab("the method of lines", IMPLICIT_STEPS)?;
        check_time(t)?;
        let basis = self.discretization.state_basis();
        self.loader().modes("the state", basis, state)?;
        self.inputs.fetch(inputs, t).map(|_| StepBounds::default())
    }

    pub fn evaluate_rhs(
        &mut self,
        t: f64,
        terms: Terms,
        state: Result<&[f64]>,
    ) -> Result<StateVector<'_>> {
        let taken = state.and_then(|state| self.take_state(t, state, terms.inputs()));
        self.open_call(Call::Derivative(terms, t), taken)?;
        let streams = terms != Terms::Collisions;
        let differentiate = &mut |own: &mut [Self]| {
            let solver = &mut own[0];
            let (problem, work) = (solver.inputs.problem(), solver.state.work());
            if streams {
                let mut closed = solver.operator.closed(problem, None, work);
                solver.exchange.swap(problem, closed.faces())?;
                closed.differentiate(terms);
            } else {
                solver.operator.differentiate_collisions(problem, work);
            }
            ensure!(
                work.is_finite(solver.discretization.path),
                Breakdown,
                "the right-hand side overflows; choose units that make the data smaller"
            );
            Ok(())
        };
        let outcome = keeping_pace(from_mut(self), || streams.into(), differentiate);
        self.exchange.agree(outcome, |_| {})?;
        Ok(StateVector(self))
    }

    pub fn apply_limiters(&mut self, t: f64, state: Result<&[f64]>) -> Result<StateVector<'_>> {
        let slopes = self.inputs.limits_slopes();
        let taken = state.and_then(|state| {
            self.take_state(t, state, if slopes { &Input::INFLOWS } else { &[] })
        });
        self.open_call(Call::Limiters(t), taken)?;
        let ghost_density = self.problem().ghost_density(&self.discretization.model);
        self.attempt = Attempt { ghost_density, ..Attempt::default() };
        let limit = &mut |own: &mut [Self]| {
            let solver = &mut own[0];
            let (problem, stretch) = (solver.inputs.problem(), solver.stepper.stretch());
            solver.attempt.report = match slopes {
                true => solver.limit_slopes()?,
                false => solver.operator.limit(problem, solver.state.work(), stretch),
            };
            solver.attempt.report.add(&solver.operator.find_overflow(solver.state.work()));
            Ok(())
        };
        let outcome = keeping_pace(from_mut(self), || slopes.into(), limit);
        let mut largest_repair = self.attempt.report.largest_repair;
        self.exchange.agree(outcome, |parts| parts.greatest(&mut largest_repair))?;
        self.judge_repairs(largest_repair, &[WORK]).map_err(|mut error| {
            // Here the state is the host's, so it is bad input.
            error.kind =
                if error.kind == Kind::Breakdown { Kind::Unrealizable } else { error.kind };
            error
        })?;
        Ok(StateVector(self))
    }

    pub fn euler_step(&mut self, terms: Terms, t: f64) -> Result<f64> {
        self.check_slab("a forward-Euler step", IMPLICIT_STEPS)?;
        check_time(t)?;
        if terms != Terms::Transport {
            ensure!(
                !self.problem().medium.diffuses(),
                Unsupported,
                "no explicit step of Laplace-Beltrami scattering keeps realizability; \
                 take the collisions implicitly"
            );
            self.inputs.fetch(&Input::COEFFICIENTS, t)?;
        }
        let rate = self.inputs.fastest_rate(StepBound { terms, stretch: 1.0 });
        Ok(1.0 / (self.problem().speed * rate))
    }
}
