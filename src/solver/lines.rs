//! The method of lines: the operator and the limiters on a host's state, in the work register.

use super::link::Call;
use super::solution::{Readout, check_time, export};
use super::step::Attempt;
use super::{Input, Solver, Terms};
use crate::error::{Kind, Result, ensure};
use crate::moments::Basis;
use crate::scheme::{Finish, Update, fastest_rate};
use crate::time::WORK;

/// A result that waits in the work register, so that it may overwrite the input it came from.
pub struct StateVector<'a>(&'a Solver);

impl StateVector<'_> {
    pub fn write(&self, out: &mut [f64]) {
        let solver = self.0;
        export(
            solver.path,
            solver.shape,
            &solver.registers[WORK].field,
            Readout::Modes,
            Basis::Chebyshev,
            out,
        );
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
    fn take_state(&mut self, t: f64, state: &[f64], inputs: &[Input]) -> Result<()> {
        check_time(t)?;
        self.load_work("the state", Basis::Chebyshev, state)?;
        self.fetch(inputs, t).map(drop)
    }

    pub fn evaluate_rhs(
        &mut self,
        t: f64,
        arguments: Result<(Terms, &[f64])>,
    ) -> Result<StateVector<'_>> {
        let terms = arguments.as_ref().map_or(Terms::All, |arguments| arguments.0);
        let taken = arguments.and_then(|(_, state)| self.take_state(t, state, terms.inputs()));
        self.convene(Call::Derivative(terms, t), taken, &mut [])?;
        let streams = terms != Terms::Collisions;
        let outcome = self.keeping_pace(streams.into(), |solver| {
            if streams {
                solver.finish(WORK, Finish::Close);
                solver.complete_fluxes(WORK)?;
            }
            solver.sweep(WORK, Update::Derivative(terms), Finish::Nothing);
            let finite = solver.registers[WORK]
                .field
                .data
                .iter()
                .fold(true, |all, value| all & value.is_finite());
            ensure!(
                finite || solver.registers[WORK].field.values().all(f64::is_finite),
                Breakdown,
                "the right-hand side overflows; choose units that make the data smaller"
            );
            Ok(())
        });
        self.link.agree(outcome, &mut [])?;
        Ok(StateVector(self))
    }

    pub fn apply_limiters(&mut self, t: f64, state: Result<&[f64]>) -> Result<StateVector<'_>> {
        let slopes = self.limits_slopes();
        let taken = state.and_then(|state| {
            self.take_state(t, state, if slopes { &Input::INFLOWS } else { &[] })
        });
        self.convene(Call::Limiters(t), taken, &mut [])?;
        let mut attempt =
            Attempt { ghost_density: self.problem.ghost_density(), ..Attempt::default() };
        let outcome = self.keeping_pace(slopes.into(), |solver| {
            attempt.report =
                solver.finish(WORK, if slopes { Finish::OfferMeans } else { Finish::Limit });
            if slopes {
                attempt.report = solver.limit_slopes()?;
            }
            Ok(())
        });
        let mut negated = [-attempt.report.largest_repair];
        self.link.agree(outcome, &mut negated)?;
        self.judge_repairs(&attempt, -negated[0], &mut 0.0, &[WORK]).map_err(|mut error| {
            // Here the state is the host's, so it is bad input.
            error.kind =
                if error.kind == Kind::Breakdown { Kind::Unrealizable } else { error.kind };
            error
        })?;
        Ok(StateVector(self))
    }

    pub fn euler_step(&mut self, terms: Terms, t: f64) -> Result<f64> {
        check_time(t)?;
        if terms != Terms::Transport {
            ensure!(
                !self.problem.medium.diffuses(),
                Unsupported,
                "no explicit step of Laplace-Beltrami scattering keeps realizability; \
                 take the collisions implicitly"
            );
            self.fetch(&Input::COEFFICIENTS, t)?;
        }
        Ok(1.0
            / (self.problem.speed * fastest_rate(self.path, self.shape, &self.problem, terms, 1.0)))
    }
}
