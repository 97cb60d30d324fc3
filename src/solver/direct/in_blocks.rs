//! The implicit stages of a lone solver with the linear closure: one solve each, straight into the
//! work register.

use super::SolverGroups;
use super::ledger::Ledger;
use super::stage_problems::{StageOfStep, StageProblems};
use crate::error::{Result, try_filled, try_vec};
use crate::grid::{Distribution, MAX_MODES, Sum};
use crate::iterate::Progress;
use crate::linear::{Groups, LinearProblem, Slab, StageInBlocks, face_currents};
use crate::simd::MAX_LANES;
use crate::time::{CURRENT, WORK};

pub struct StagesInBlocks {
    currents: Vec<f64>,
    /// The cells' means at the start of the step, and after the latest stage.
    densities: [Vec<f64>; 2],
}

impl StagesInBlocks {
    pub fn new(slab: &Slab) -> Result<Self> {
        let means = || try_filled(slab.cells().next_multiple_of(MAX_LANES), 0.0);
        let currents = try_filled((slab.cells() + 1) * slab.directions.unknowns(), 0.0)?;
        Ok(Self { currents, densities: [means()?, means()?] })
    }

    /// Solves one stage, and records it in the ledger.
    pub fn solve(
        &mut self,
        SolverGroups { solvers, coupling, .. }: &mut SolverGroups,
        StageProblems { posed, speeds, removals, slabs, linear, .. }: &mut StageProblems,
        timed: StageOfStep,
        ledgers: &mut [Ledger],
        Progress { effort, .. }: &mut Progress,
    ) -> Result<()> {
        let (solver, posed) = (&mut solvers[0], &posed[0]);
        let groups =
            Groups { coupling: *coupling, speeds, path: solver.discretization.path, pool: None };
        linear.set_up(LinearProblem::new(groups, slabs, &[]))?;
        let [start, work] =
            solver.state.registers.get_disjoint_mut([CURRENT, WORK]).expect("distinct");
        let stage = StageInBlocks {
            removal: removals[0],
            extrapolation: timed.stage.extrapolation,
            own_source: &posed.source,
            start: start.data(),
            result: work.data_mut(),
            densities: self.densities.each_mut().map(Vec::as_mut_slice),
        };
        linear.operator(0).solve_stage(stage, &posed.inflow, &mut self.currents)?;
        (effort.solves, effort.cells) =
            (effort.solves + 1, effort.cells + posed.slab.cells() as u64);
        let currents = face_currents(&self.currents, posed.slab.directions.unknowns())?;
        let absorption = self.absorption(&posed.slab, work)?;
        ledgers[0].record(posed, currents, absorption, timed.duration() * speeds[0]);
        Ok(())
    }

    /// Each cell's mean rate, per unit length.
    fn absorption(&self, slab: &Slab, solution: &Distribution) -> Result<Vec<f64>> {
        let (rates, mut means) = (&slab.rates, try_vec(slab.cells())?);
        if rates.points == 1 {
            let cells = rates.values.chunks_exact(rates.count).zip(&self.densities[1]);
            means.extend(cells.map(|(rates, density)| rates[0] * density));
            return Ok(means);
        }
        means.extend((0..slab.cells()).map(|cell| {
            let mut density = [0.0; MAX_MODES];
            (0..slab.modes).for_each(|mode| density[mode] = solution.density(cell, mode));
            let at_nodes = rates.of_cell(cell).iter().step_by(rates.count).copied();
            slab.reaction(cell, &density[..slab.modes], at_nodes)
        }));
        Ok(means)
    }

    /// The last stage is in the work register already.
    pub fn finish(
        &self,
        SolverGroups { solvers, .. }: &mut SolverGroups,
        StageProblems { slabs, .. }: &StageProblems,
        ledgers: &mut [Ledger],
    ) -> Result<()> {
        let [before, after] = self.densities.each_ref().map(|means| {
            Sum::of(slabs[0].volumes().iter().zip(means).map(|(volume, density)| volume * density))
        });
        ledgers[0].close_balance(before, after, solvers[0].state.work().data_mut());
        ledgers[0].limit(&mut solvers[0], &slabs[0])
    }
}
