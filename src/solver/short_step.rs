//! Steps of a short slab with the linear closure, which the operator takes whole.

use super::{Count, Flows, Input, Solver, Tallies};
use crate::problem::Side;
use crate::scheme::ShortSteps;
use crate::time::{CURRENT, WORK};

impl Solver {
    /// Whether nothing needs to come between the stages.
    #[inline]
    pub(super) fn takes_short_steps(&self) -> bool {
        let inputs = &self.inputs;
        let is_interrupted = || {
            inputs.limits_slopes()
                || self.exchange.is_split()
                || (inputs.has_callbacks() && inputs.supplies_any(&Input::ALL))
        };
        let has_method = !self.stepper.method().short_stages.is_empty();
        self.operator.suits_short_steps(self.problem()) && has_method && !is_interrupted()
    }

    /// Takes and commits up to `count` steps, all but the clock, and returns their number. It
    /// leaves one that overflows for the stages to report. `first` is as in `commit`.
    #[inline]
    pub(super) fn take_short_steps(&mut self, dt: f64, count: u64, first: bool) -> u64 {
        let (method, emission) = (self.stepper.method(), self.inputs.emission_rate());
        let (problem, duration) = (self.inputs.problem(), dt / method.program.coefficient);
        const _: () = assert!(CURRENT == 0 && WORK == 1);
        let [start, work, rest @ ..] = &mut self.state.registers[..] else {
            unreachable!("every method has two registers")
        };
        let (stages, kept) = (&method.short_stages[..], rest.first_mut());
        let Tallies { balance, absorbed, .. } = &mut self.tallies;
        let on_step = &mut |net_flux: [f64; 2]| {
            let inflow =
                |side: Side| side.inward() * problem.speed * net_flux[side as usize] * duration;
            balance.record(&Flows {
                emitted: dt * emission,
                inflow: Side::BOTH.map(inflow),
                ..Flows::default()
            });
        };
        let (states, absorbed) = ([start, work], &mut absorbed.data[..]);
        let steps = ShortSteps { count, stages, duration, states, kept, absorbed, on_step };
        let taken = self.operator.take_short_steps(problem, steps);
        if taken % 2 == 1 {
            self.state.registers.swap(CURRENT, WORK);
        }
        if taken > 0 {
            self.state.note_step(None, first);
        }
        self.tallies.count(Count::Steps, taken);
        self.tallies.count(Count::Stages, taken.saturating_mul(stages.len() as u64));
        taken
    }
}
