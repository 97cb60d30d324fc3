//! One group of particles: set up, advance, query, tally. This is the safe API behind the C one.
//!
//! A [`Solver`] is made of parts that own their state and know nothing of each other. Its own
//! methods are those that need several parts. Array lengths are the caller's to check; everything
//! else about an input is checked here, before anything changes.

mod advance;
mod agreement;
mod commit;
mod convergence;
mod copies;
mod direct;
mod exchange;
mod explicit;
mod geometry;
mod independent;
mod inputs;
mod marching;
mod method_of_lines;
mod pace;
mod placing;
mod readout;
mod repairs;
mod run;
mod set_up;
mod short_slab;
mod stages;
mod state;
mod stepper;
mod tallies;

use std::sync::Arc;

pub use crate::grid::Sum;
pub use crate::scheme::Terms;
pub use direct::{ImplicitSteps, Resolved, ResolvedSlot, SolverGroups, SteadyResult};
pub use exchange::{Exchange, ExchangeFn, Operation};
pub use explicit::{StageCoupling, try_explicit_step};
pub use independent::{Job, run_many};
pub use inputs::{DataFn, Input, Inputs, Supply};
pub use marching::march_to_steady_state;
pub use pace::{Pace, StepControl};
pub use run::{Run, Step, StepBounds, Stepped, check_step};
#[cfg(feature = "fault-injection")]
pub use stages::STAGES_UNTIL_PANIC;
pub use stages::{Attempt, Gain};
pub use state::{Flows, History, State, check_time};
pub use stepper::Stepper;
pub use tallies::{Balance, Count, Coupled, OfPrecursors, Tallies, Tally};

use crate::error::Result;
use crate::grid::{Discretization, Mesh, Shape};
use crate::problem::Problem;
use crate::scheme::{DgOperator, Workers};

/// Sees the time and the steps so far; returns 0 to go on.
pub type MonitorFn = Arc<dyn Fn(f64, u64) -> i32 + Send + Sync>;

pub struct Solver {
    pub discretization: Discretization,
    /// Change it through `change_inputs`, so that the other parts hear of it.
    pub inputs: Inputs,
    pub state: State,
    pub stepper: Stepper,
    pub tallies: Tallies,
    pub exchange: Exchange,
    pub monitor: Option<MonitorFn>,
    operator: DgOperator,
    /// The explicit step that is being tried.
    attempt: Attempt,
    short_program: short_slab::ShortProgram,
    pub resolved: ResolvedSlot,
    implicit: Option<ImplicitSteps>,
    /// The threads of the last `run_many` that began with this solver.
    batch_workers: Workers,
}

impl Solver {
    pub fn new(discretization: Discretization) -> Result<Self> {
        let stepper = Stepper::new(discretization.shape.modes);
        Self::assemble(discretization, stepper, |discretization| {
            Ok(Inputs::new(discretization, Problem::empty(discretization, [0.0, 1.0])?))
        })
    }

    /// A solver without particles. The state comes first, since it tells a mesh that is too large.
    fn assemble(
        discretization: Discretization,
        stepper: Stepper,
        inputs: impl FnOnce(&Discretization) -> Result<Inputs>,
    ) -> Result<Self> {
        Ok(Self {
            state: State::new(&discretization, stepper.method().registers())?,
            inputs: inputs(&discretization)?,
            stepper,
            tallies: Tallies::new(&discretization)?,
            exchange: Exchange::default(),
            monitor: None,
            operator: DgOperator::new(&discretization)?,
            attempt: Attempt::default(),
            short_program: Default::default(),
            resolved: ResolvedSlot::default(),
            implicit: None,
            batch_workers: Workers::default(),
            discretization,
        })
    }

    pub fn shape(&self) -> Shape {
        self.discretization.shape
    }

    pub fn problem(&self) -> &Problem {
        self.inputs.problem()
    }

    pub fn mesh(&self) -> &Mesh {
        &self.problem().mesh
    }

    /// The integral of the density over the slab.
    pub fn content(&self) -> f64 {
        let (mesh, solution) = (self.mesh(), self.state.solution());
        Sum::of((0..mesh.cells()).map(|cell| mesh.volume(cell) * solution.density(cell, 0)))
    }
}
