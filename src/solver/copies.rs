//! Copies of a solver: as it is, on another vector path, or with another closure.

use super::Solver;
use crate::error::{Result, ensure, try_filled};
use crate::grid::{Discretization, Shape};
use crate::moments::Closure;
use crate::simd::Path;

impl Solver {
    /// A plain solver, even if this is a group of a system.
    pub fn duplicate(&self) -> Result<Self> {
        self.duplicate_group().map(Self::detached)
    }

    pub fn duplicate_group(&self) -> Result<Self> {
        self.copy_for(self.discretization.clone())
    }

    /// Whether its tallies or its history hold any coupling to other groups.
    pub fn is_coupled(&self) -> bool {
        let live = self.state.history.live_registers();
        self.tallies.balance.coupled.iter().any(|sum| sum.total != 0.0 || sum.lost != 0.0)
            || live.iter().any(|&register| self.state.flows[register].coupled != [0.0; 3])
    }

    /// Turns a group into a plain solver. What it has gained from other groups then counts as
    /// placed.
    pub fn detached(mut self) -> Self {
        if self.is_coupled() {
            let [entered, left, born] = std::mem::take(&mut self.tallies.balance.coupled);
            self.tallies.place(entered.value() - left.value() + born.value());
            self.state.history.interrupt();
        }
        self
    }

    fn copy_for(&self, discretization: Discretization) -> Result<Self> {
        let mut copy = self.copy_without_state(discretization)?;
        copy.state.copy_from(&self.state);
        copy.resolved = super::ResolvedSlot::copied(self, &copy);
        Ok(copy)
    }

    fn copy_without_state(&self, discretization: Discretization) -> Result<Self> {
        let inputs = |discretization: &_| self.inputs.copy_for(discretization);
        let mut copy = Self::assemble(discretization, self.stepper.clone(), inputs)?;
        copy.tallies.copy_from(&self.tallies);
        (copy.exchange, copy.monitor) = (self.exchange.clone(), self.monitor.clone());
        Ok(copy)
    }

    pub fn copy_from(&mut self, other: &Self) -> Result<()> {
        let [own, given] = [self.shape(), other.shape()]
            .map(|Shape { order, modes, cells, .. }| (order, modes, cells));
        let describe =
            |(order, modes, cells)| format!("N = {order}, k = {modes} and {cells} cells");
        ensure!(
            own == given,
            Unsupported,
            "the solver has {}, but from has {}; they must agree",
            describe(own),
            describe(given)
        );
        self.replace_with(other.duplicate()?)
    }

    /// Becomes `other`, but keeps its own threads.
    pub fn replace_with(&mut self, mut other: Self) -> Result<()> {
        other.operator.inherit_workers(&mut self.operator)?;
        std::mem::swap(&mut self.batch_workers, &mut other.batch_workers);
        *self = other;
        Ok(())
    }

    pub fn set_path(&mut self, path: Path) -> Result<()> {
        path.check_available()?;
        if path == self.discretization.path {
            return Ok(());
        }
        self.replace_with(self.copy_for(self.discretization.with_path(path))?)
    }

    /// The bands' moments stay, as far as the new closure can hold them.
    pub fn set_closure(&mut self, closure: Closure) -> Result<()> {
        let shape = self.shape();
        if closure == shape.closure {
            return Ok(());
        }
        let mut copy = self.copy_without_state(self.discretization.with_closure(closure))?;
        let mut point = try_filled(shape.unknowns(), 0.0)?;
        for cell in 0..shape.cells {
            for mode in 0..shape.modes {
                self.state.solution().read_mode(cell, mode, &mut point);
                self.discretization.model.unstore(&mut point);
                copy.discretization.model.store(&mut point);
                copy.state.work().set_mode(cell, mode, &point);
            }
        }
        copy.state.time = self.state.time;
        let report = copy.adopt_work()?;
        copy.tallies.record_repairs(&report);
        self.replace_with(copy)
    }
}
