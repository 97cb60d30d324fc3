//! Implicit stages that iterate, on lists of coefficients: with Kershaw's closure, or in a system.

use super::ledger::Ledger;
use super::nodes::{read_nodes, write_nodes};
use super::stage_problems::{StageOfStep, StageProblems};
use super::{SolverGroups, locate};
use crate::error::{Result, try_filled};
use crate::iterate::{Progress, SolvedStage, solve_stage};
use crate::linear::{Amplification, Drive, Groups, LinearProblem, Slab, Solution, content};
use crate::materials::Transfers;
use crate::moments::Closure;
use crate::os::sharing::{for_groups, share};

pub struct ListedStages {
    /// Each group's coefficients at the start of the step.
    starts: Vec<Vec<f64>>,
    drives: Vec<Drive>,
    solutions: Vec<Solution>,
}

impl ListedStages {
    pub fn new(slabs: &[Slab]) -> Result<Self> {
        let zeros = |_| try_filled(slabs[0].cells() * slabs[0].depth(), 0.0);
        let drive = |group| Ok(Drive { source: zeros(group)?, ..Drive::default() });
        Ok(Self {
            starts: for_groups(slabs.len(), zeros)?,
            drives: for_groups(slabs.len(), drive)?,
            solutions: for_groups(slabs.len(), |group| Solution::zeroed(&slabs[group]))?,
        })
    }

    /// Solves one stage, and records it in the `ledgers`.
    pub fn solve(
        &mut self,
        SolverGroups { solvers, coupling, pool, .. }: &mut SolverGroups,
        problems: &mut StageProblems,
        timed: StageOfStep,
        ledgers: &mut [Ledger],
        progress: &mut Progress,
    ) -> Result<()> {
        let StageProblems { posed, speeds, removals, slabs, linear, growth, .. } = problems;
        let (stage, path) = (timed.stage, solvers[0].discretization.path);
        let is_first = stage.extrapolation == 0.0;
        for (group, solver) in solvers.iter().enumerate() {
            let (start, solution) = (&mut self.starts[group], &mut self.solutions[group]);
            if is_first {
                read_nodes(&solver.discretization, solver.state.solution(), start)?;
                solution.coefficients.copy_from_slice(start);
                solution.currents.fill(0.0);
            }
            let (previous, own, drive) =
                (&solution.coefficients, &posed[group], &mut self.drives[group]);
            stage.write_source(
                path,
                removals[group],
                start,
                previous,
                &own.source,
                &mut drive.source,
            );
            drive.inflow.clone_from(&own.inflow);
        }

        let groups = Groups { coupling: *coupling, speeds, path, pool: *pool };
        let problem = LinearProblem::new(groups, slabs, &self.drives);
        let kershaw = solvers[0].shape().closure == Closure::Kershaw;
        if is_first {
            growth.begin(problem, &self.solutions)?;
            // A run that restarts from a checkpoint must make the same passes.
            linear.amplification = Amplification::default();
        }
        let outcome = solve_stage(problem, kershaw, linear, &mut self.solutions, progress);
        let (length, dt) = (stage.diagonal * timed.dt, timed.dt);
        // All stages of a step have one operator.
        match is_first {
            true => {
                growth.check(SolvedStage { problem, solver: linear, length, dt, kershaw }, outcome)
            }
            false => outcome,
        }?;

        for (group, (ledger, solution)) in ledgers.iter_mut().zip(&self.solutions).enumerate() {
            let (currents, absorption) =
                (solution.face_currents()?, solution.absorption(&posed[group].slab)?);
            ledger.record(&posed[group], currents, absorption, timed.duration() * speeds[group]);
        }
        if coupling.is_system() {
            let transfers = Transfers { media: coupling.media, regions: &linear.regions };
            let mut gain = try_filled(linear.regions.len(), 0.0)?;
            for (group, ledger) in ledgers.iter_mut().enumerate() {
                let rates =
                    transfers.write_gain(group, &linear.fluxes, slabs[0].volumes(), &mut gain);
                ledger.record_coupling(rates, linear.received[group], timed.duration());
            }
        }
        Ok(())
    }

    /// Makes the last stage the content of the work registers.
    pub fn finish(
        &mut self,
        SolverGroups { solvers, coupling, pool, .. }: &mut SolverGroups,
        StageProblems { slabs, .. }: &StageProblems,
        ledgers: &mut [Ledger],
    ) -> Result<()> {
        let kershaw = solvers[0].shape().closure == Closure::Kershaw;
        if kershaw && coupling.is_system() {
            self.cover_deficits(slabs, ledgers)?;
        }
        let ends = solvers.iter_mut().zip(&mut self.solutions).zip(ledgers).enumerate();
        share(*pool, ends, &|(group, ((solver, solution), ledger))| {
            let (slab, coefficients) = (&slabs[group], &mut solution.coefficients);
            let (before, after) = (content(slab, &self.starts[group]), content(slab, coefficients));
            ledger.close_balance(before, after, coefficients);
            if kershaw {
                ledger.cure(slab, coefficients)?;
            }
            write_nodes(&solver.discretization, coefficients, solver.state.work())?;
            ledger.limit(solver, slab).map_err(locate(*coupling, group))
        })
    }

    /// A step that is long for a group can take more from it than it holds. The groups that gained
    /// in the step then give that back, since a cure within the group would have to make it up.
    fn cover_deficits(&mut self, slabs: &[Slab], ledgers: &mut [Ledger]) -> Result<()> {
        let count = ledgers.len();
        let held = for_groups(count, |g| Ok(content(&slabs[g], &self.solutions[g].coefficients)))?;
        let spare = for_groups(count, |group| {
            let [entered, _, born] = ledgers[group].flows.coupled;
            Ok(held[group].min(entered + born).max(0.0))
        })?;
        let owed: f64 = held.iter().map(|held| (-held).max(0.0)).sum();
        let funds: f64 = spare.iter().sum();
        let paid = owed.min(funds);
        if paid <= 0.0 {
            return Ok(());
        }
        for (group, ledger) in ledgers.iter_mut().enumerate().filter(|(g, _)| held[*g] != 0.0) {
            let given_back = spare[group] * (paid / funds);
            let got_back = (-held[group]).max(0.0) * (paid / owed);
            let factor = 1.0 + (got_back - given_back) / held[group];
            self.solutions[group].coefficients.iter_mut().for_each(|value| *value *= factor);
            let [entered, left, _] = &mut ledger.flows.coupled;
            (*entered, *left) = (*entered - given_back, *left - got_back);
            ledger.moved += got_back;
        }
        Ok(())
    }
}
