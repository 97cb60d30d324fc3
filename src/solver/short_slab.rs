//! The shortcut for a short slab with the linear closure, whose steps one kernel takes whole.
//!
//! `take_steps` is the only way in. It declines whatever it cannot do with the bits of the stages.

use super::run::Plan;
use super::{Count, Flows, Input, Solver, Tallies};
use crate::problem::Side;
use crate::scheme::{ShortStage, ShortSteps};
use crate::time::{CURRENT, Integrator, Method, Program, ProgramStage, WORK};

const MOST_STAGES: usize = 10;

/// The stages of the latest integrator, in the kernel's form.
#[derive(Default)]
pub struct ShortProgram {
    integrator: Option<Integrator>,
    stages: [ShortStage; MOST_STAGES],
}

impl ShortProgram {
    fn stages_of(&mut self, method: &Method) -> &[ShortStage] {
        if self.integrator.replace(method.integrator) != Some(method.integrator) {
            self.translate(&method.program);
        }
        &self.stages[..method.program.stages.len()]
    }

    /// Going backward, this follows how much of each Euler step is left in the result.
    fn translate(&mut self, program: &Program) {
        let toward = |stage: &ProgramStage, kept: bool| {
            stage.terms.iter().find(|term| term.0.is_some() == kept).map(|term| term.1)
        };
        let (mut of_result, mut of_kept) = (1.0, 0.0);
        for (short, stage) in self.stages.iter_mut().zip(&program.stages).rev() {
            let (keeps, toward_start, toward_kept) =
                (stage.keep.is_some(), toward(stage, false), toward(stage, true));
            of_kept += of_result * toward_kept.unwrap_or(0.0);
            of_result = of_result * stage.own_weight() + if keeps { of_kept } else { 0.0 };
            *short = ShortStage { keeps, toward_start, toward_kept, weight: of_result };
        }
    }
}

/// Whether the method is a plain Runge-Kutta one, and nothing needs to come between its stages.
#[inline]
fn suits(solver: &Solver) -> bool {
    use Integrator::{Euler, Ssprk22, Ssprk43, Ssprk93, Ssprk104};
    let inputs = &solver.inputs;
    solver.operator.suits_short_steps(inputs.problem())
        && matches!(solver.stepper.integrator(), Euler | Ssprk22 | Ssprk43 | Ssprk93 | Ssprk104)
        && !inputs.limits_slopes()
        && !solver.exchange.is_split()
        && !(inputs.has_callbacks() && inputs.supplies_any(&Input::ALL))
}

/// Takes and commits steps of the `plan`, and returns their number. It leaves one that overflows
/// for the stages to report. The `first` step of a call starts theta afresh.
#[inline]
pub fn take_steps(solver: &mut Solver, plan: &Plan, first: bool) -> u64 {
    if !suits(solver) {
        return 0;
    }
    let Solver { inputs, state, stepper, tallies, operator, short_program, .. } = solver;
    let (method, emission) = (stepper.method(), inputs.emission_rate());
    let (problem, duration) = (inputs.problem(), plan.dt / method.program.coefficient);
    const _: () = assert!(CURRENT == 0 && WORK == 1);
    let [start, work, rest @ ..] = &mut state.registers[..] else {
        unreachable!("every method has two registers")
    };
    let (stages, kept) = (short_program.stages_of(method), rest.first_mut());
    let Tallies { balance, absorbed, .. } = tallies;
    let on_step = &mut |net_flux: [f64; 2]| {
        let inflow =
            |side: Side| side.inward() * problem.speed * net_flux[side as usize] * duration;
        balance.record(&Flows {
            emitted: plan.dt * emission,
            inflow: Side::BOTH.map(inflow),
            ..Flows::default()
        });
    };
    let (count, states, absorbed) = (plan.steps, [start, work], &mut absorbed.data[..]);
    let steps = ShortSteps { count, stages, duration, states, kept, absorbed, on_step };
    let taken = operator.take_short_steps(problem, steps);
    if taken % 2 == 1 {
        state.registers.swap(CURRENT, WORK);
    }
    if taken > 0 {
        state.time = plan.end_of(taken);
        state.note_step(None, first);
    }
    tallies.count(Count::Steps, taken);
    tallies.count(Count::Stages, taken.saturating_mul(stages.len() as u64));
    taken
}
