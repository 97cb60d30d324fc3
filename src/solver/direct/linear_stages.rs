//! The implicit stages of the linear closure: one solve each, straight into the work register.

use super::Resolved;
use super::ledger::Ledger;
use super::step::StageProblem;
use crate::error::{Result, try_filled, try_vec};
use crate::grid::{Distribution, MAX_MODES};
use crate::iterate::Effort;
use crate::linear::{Operator, Slab, Stage, StageInBlocks, face_currents, reaction};
use crate::simd::MAX_LANES;
use crate::solver::{Solver, Sum};
use crate::time::{CURRENT, WORK};

pub struct LinearStages {
    currents: Vec<f64>,
    /// The cells' means at the start of the step, and after the latest stage.
    densities: [Vec<f64>; 2],
}

impl LinearStages {
    pub fn new(slab: &Slab) -> Result<Self> {
        let means = || try_filled(slab.cells().next_multiple_of(MAX_LANES), 0.0);
        let currents = try_filled((slab.cells() + 1) * slab.directions.unknowns(), 0.0)?;
        Ok(Self { currents, densities: [means()?, means()?] })
    }

    pub fn solve(
        &mut self,
        solver: &mut Solver,
        StageProblem { posed, slab, removal, operator, factored, .. }: &mut StageProblem,
        stage: &Stage,
        effort: &mut Effort,
    ) -> Result<Resolved> {
        if !std::mem::replace(factored, true) {
            Operator::renew(operator, solver.discretization.path, slab, None)?;
        }
        let [start, work] =
            solver.state.registers.get_disjoint_mut([CURRENT, WORK]).expect("distinct");
        let stage = StageInBlocks {
            removal: *removal,
            extrapolation: stage.extrapolation,
            own_source: &posed.source,
            start: start.data(),
            result: work.data_mut(),
            densities: self.densities.each_mut().map(Vec::as_mut_slice),
        };
        let operator = operator.as_mut().expect("it is factored");
        operator.solve_stage(stage, &posed.inflow, &mut self.currents)?;
        (effort.solves, effort.cells) = (effort.solves + 1, effort.cells + slab.cells() as u64);
        Ok(Resolved {
            currents: face_currents(&self.currents, slab.directions.unknowns())?,
            absorption: self.absorption(&posed.slab, work)?,
        })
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
            reaction(&density[..slab.modes], at_nodes)
        }));
        Ok(means)
    }

    pub fn end_attempt(&self, solver: &mut Solver, slab: &Slab, ledger: &mut Ledger) -> Result<()> {
        let contents = self.densities.each_ref().map(|means| {
            Sum::of(slab.widths.iter().zip(means).map(|(width, density)| width * density))
        });
        ledger.close_balance(contents, solver.state.work().data_mut());
        solver.limit_implicit_attempt(slab, ledger)
    }
}
