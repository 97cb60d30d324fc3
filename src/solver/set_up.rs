//! The changes of the problem and of the settings that concern more than one part.

use super::{Count, state::History};
use super::{DataFn, Input, Inputs, Solver, Supply};
use crate::error::Result;
use crate::grid::Layout;
use crate::moments::Closure;
use crate::problem::Case;
use crate::scheme::{Workers, interior_factor};
use crate::time::Integrator;

impl Solver {
    /// Makes a `change` of the equation, which returns how many input points it has adjusted. A
    /// two-step method's history then belongs to another problem.
    pub fn change_inputs(&mut self, change: impl FnOnce(&mut Inputs) -> Result<u64>) -> Result<()> {
        let adjusted = change(&mut self.inputs)?;
        self.tallies.count(Count::AdjustedInputs, adjusted);
        self.state.history.interrupt();
        Ok(())
    }

    pub fn set_case(&mut self, case: Case) -> Result<()> {
        self.check_slab("a case of the paper", "set KERSHAW_GEOMETRY_SLAB first")?;
        let problem = case.problem(&self.discretization)?;
        self.use_integrator(self.stepper.choice(), false)?;
        case.project_initial_state(&self.discretization, &problem.mesh, self.state.work());
        (self.inputs, self.state.time) = (Inputs::new(&self.discretization, problem), 0.0);
        self.adopt_work()?;
        self.state.history = History::FRESH;
        self.reset_tallies();
        Ok(())
    }

    pub fn set_laplace_beltrami(&mut self, layout: Layout, values: &[f64]) -> Result<()> {
        let diffusion =
            self.inputs.coefficient("the Laplace-Beltrami coefficient", layout, values)?;
        self.use_integrator(self.stepper.choice(), diffusion.values().any(|value| value > 0.0))?;
        self.change_inputs(|inputs| inputs.set_laplace_beltrami(diffusion))
    }

    pub fn set_callback(&mut self, input: Input, supply: Supply, function: DataFn) -> Result<()> {
        // Restoring what a checkpoint could not hold is no change of the problem.
        if !self.inputs.awaits(input, &supply) {
            self.change_inputs(|inputs| inputs.expect_callback(input, supply.clone()))?;
        }
        self.inputs.attach(input, supply, function);
        Ok(())
    }

    pub fn set_integrator(&mut self, choice: Option<Integrator>) -> Result<()> {
        if let Some(implicit) = choice.filter(|choice| choice.is_implicit()) {
            // A split slab is refused when it steps, since it may be made whole before.
            self.check_bands(implicit.name())?;
        }
        self.use_integrator(choice, self.problem().medium.diffuses())
    }

    /// `diffuses` says whether there is, or is about to be, Laplace-Beltrami scattering.
    fn use_integrator(&mut self, choice: Option<Integrator>, diffuses: bool) -> Result<()> {
        let stepper = self.stepper.with_integrator(choice, diffuses)?;
        if stepper.integrator() != self.stepper.integrator() {
            self.state.provide_registers(&self.discretization, stepper.method().registers())?;
        }
        self.stepper = stepper;
        Ok(())
    }

    pub fn set_cfl(&mut self, factor: f64) -> Result<()> {
        let (before, shape) = (self.stepper.stretch(), self.shape());
        self.stepper.set_cfl(factor)?;
        let guards_more = factor > before && interior_factor(shape.modes, factor).is_some();
        if guards_more && shape.closure == Closure::Kershaw {
            // This keeps the means.
            self.state.copy_solution_to_work();
            self.adopt_work()?;
        }
        Ok(())
    }

    pub fn set_step_tolerance(&mut self, tolerance: f64) -> Result<()> {
        let is_new = tolerance != self.stepper.tolerance();
        self.stepper.set_tolerance(tolerance)?;
        if is_new {
            self.state.pace = Default::default();
        }
        Ok(())
    }

    pub fn set_threads(&mut self, threads: i32) -> Result<()> {
        self.operator.swap_workers(&mut Workers::new(threads)?)
    }

    pub fn reset_tallies(&mut self) {
        self.tallies.reset(self.content());
    }
}
