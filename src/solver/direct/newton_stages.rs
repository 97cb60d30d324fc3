//! The implicit stages of Kershaw's closure, each solved by Newton's method.

use super::Resolved;
use super::ledger::{Ledger, content};
use super::step::StageProblem;
use crate::error::{Result, try_copy};
use crate::iterate::{Accuracy, Effort, Iteration};
use crate::linear::{Operator, Slab, Solution, Stage};
use crate::solver::Solver;

pub struct NewtonStages {
    start: Vec<f64>,
    source: Vec<f64>,
    solution: Solution,
}

impl NewtonStages {
    pub fn new(slab: &Slab) -> Result<Self> {
        let solution = Solution::zeroed(slab)?;
        let zeros = || try_copy(&solution.coefficients);
        Ok(Self { start: zeros()?, source: zeros()?, solution })
    }

    pub fn solve(
        &mut self,
        solver: &Solver,
        StageProblem { posed, slab, removal, operator, .. }: &mut StageProblem,
        stage: &Stage,
        effort: &mut Effort,
    ) -> Result<Resolved> {
        let (Self { start, source, solution }, path) = (self, solver.discretization.path);
        if stage.extrapolation == 0.0 {
            solver.read_coefficients(start)?;
        }
        stage.write_source(path, *removal, start, &solution.coefficients, &posed.source, source);
        stage.write_guess(start, solution);
        Iteration {
            slabs: std::slice::from_ref(slab),
            solutions: std::slice::from_mut(solution),
            accuracy: Accuracy::OF_STAGES,
            effort,
            linear_solve: &mut |round| {
                let operator = Operator::renew(operator, path, slab, round.tangent(0))?;
                operator.solve(source, &posed.inflow, &mut round.solutions[0]).map(|()| 0.0)
            },
            number: 0.0,
        }
        .settle()?;
        Resolved::of(solution, &posed.slab)
    }

    pub fn end_attempt(
        &mut self,
        solver: &mut Solver,
        slab: &Slab,
        ledger: &mut Ledger,
    ) -> Result<()> {
        let coefficients = &mut self.solution.coefficients;
        let contents = [content(slab, &self.start), content(slab, coefficients)];
        ledger.close_balance(contents, coefficients);
        solver.end_implicit_attempt(slab, coefficients, ledger)
    }
}
