//! Implicit stages that iterate, on lists of coefficients: with Kershaw's closure, or in a system.

use super::early_jumps::EarlyJump;
use super::ledger::Ledger;
use super::nodes::{read_nodes, write_nodes};
use super::precursors::StagePrecursors;
use super::stage_problems::{StageOfStep, StageProblems};
use super::step_error::{GroupError, Trajectory, error_of_groups};
use super::{SolverGroups, locate};
use crate::error::{Result, try_copy, try_filled};
use crate::iterate::{Progress, SolvedStage, StageDemands, solve_stage};
use crate::linear::{
    Amplification, Drive, Groups, LinearProblem, Slab, Solution, content, read_each,
};
use crate::materials::{Coupling, Transfers};
use crate::moments::Closure;
use crate::os::sharing::{for_groups, share};
use crate::solver::pace::StepError;
use crate::solver::{Coupled, Solver};
use crate::time::ImplicitStage;

pub struct ListedStages {
    /// Each group's coefficients at the start of the step.
    starts: Vec<Vec<f64>>,
    /// The same after the first stage, in a step that estimates its error.
    middles: Vec<Vec<f64>>,
    drives: Vec<Drive>,
    solutions: Vec<Solution>,
}

impl ListedStages {
    pub fn new(slabs: &[Slab]) -> Result<Self> {
        let zeros = |_| try_filled(slabs[0].cells() * slabs[0].depth(), 0.0);
        let drive = |group| Ok(Drive { source: zeros(group)?, ..Drive::default() });
        Ok(Self {
            starts: for_groups(slabs.len(), zeros)?,
            middles: Vec::new(),
            drives: for_groups(slabs.len(), drive)?,
            solutions: for_groups(slabs.len(), |group| Solution::zeroed(&slabs[group]))?,
        })
    }

    /// Writes what drives each group in a stage, without the precursors.
    fn pose(
        &mut self,
        solvers: &[Solver],
        problems: &StageProblems,
        timed: StageOfStep,
    ) -> Result<()> {
        for (group, solver) in solvers.iter().enumerate() {
            let (start, solution) = (&mut self.starts[group], &mut self.solutions[group]);
            if timed.is_first() {
                match solver.unlimited() {
                    Some(unlimited) => start.copy_from_slice(unlimited),
                    None => read_nodes(&solver.discretization, solver.state.solution(), start)?,
                }
                solution.coefficients.copy_from_slice(start);
                solution.currents.fill(0.0);
            }
            let (previous, own, drive) =
                (&solution.coefficients, &problems.posed[group], &mut self.drives[group]);
            timed.stage.write_source(
                solver.discretization.path,
                problems.removals[group],
                start,
                previous,
                &own.source,
                &mut drive.source,
            );
            drive.inflow.clone_from(&own.inflow);
        }
        if timed.tolerance.is_some() && !timed.is_first() {
            self.middles =
                for_groups(solvers.len(), |g| try_copy(&self.solutions[g].coefficients))?;
        }
        Ok(())
    }

    /// Shows the guard what a group's stage starts from.
    fn show_origins(&self, problems: &mut StageProblems, timed: StageOfStep) -> Result<()> {
        let StageProblems { slabs, speeds, growth, .. } = problems;
        let mut fluxes = try_filled(slabs.len() * slabs[0].cells(), 0.0)?;
        let (unknowns, k) = (slabs[0].directions.unknowns(), slabs[0].modes);
        for (group, fluxes) in fluxes.chunks_exact_mut(slabs[0].cells()).enumerate() {
            read_each(&self.starts[group], unknowns, k, |cell, start| fluxes[cell] = start.value);
            self.solutions[group].read_densities(|cell, previous| {
                fluxes[cell] = speeds[group] * timed.stage.origin(fluxes[cell], previous.value)
            });
        }
        growth.begin(fluxes);
        Ok(())
    }

    pub fn solve(
        &mut self,
        SolverGroups { solvers, coupling, pool, .. }: &mut SolverGroups,
        problems: &mut StageProblems,
        timed: StageOfStep,
        mut precursors: Option<&mut StagePrecursors>,
        progress: &mut Progress,
    ) -> Result<()> {
        self.pose(solvers, problems, timed)?;
        if let Some(precursors) = &mut precursors {
            precursors.feed(coupling.media, problems, timed, &mut self.drives)?;
        }
        // Unless the data ramp, all stages of a step have one operator.
        let is_guarded = (timed.is_first() || timed.ramps) && coupling.can_grow();
        if is_guarded {
            self.show_origins(problems, timed)?;
        }
        let (path, kershaw) =
            (solvers[0].discretization.path, solvers[0].shape().closure == Closure::Kershaw);
        let StageProblems { speeds, slabs, linear, .. } = problems;
        if timed.is_first() {
            // A run that restarts from a checkpoint must make the same passes.
            linear.amplification = Amplification::default();
        }
        let groups = Groups { coupling: *coupling, speeds, path, pool: *pool };
        let demands = StageDemands { kershaw, step_tolerance: timed.tolerance };
        let problem = LinearProblem::new(groups, slabs, &self.drives);
        let outcome = solve_stage(problem, demands, linear, &mut self.solutions, progress);
        if let Some(precursors) = precursors.as_mut().filter(|_| outcome.is_ok()) {
            precursors.update(coupling.media, problems, timed);
        }
        if !is_guarded {
            return outcome;
        }
        let StageProblems { speeds, slabs, linear, growth, .. } = problems;
        let groups = Groups { coupling: *coupling, speeds, path, pool: *pool };
        let stage = SolvedStage {
            problem: LinearProblem::new(groups, slabs, &self.drives),
            solver: linear,
            length: timed.length(),
            dt: timed.dt,
            demands,
            may_hide_growth: precursors.is_some_and(|precursors| precursors.may_hide_growth),
        };
        growth.check(stage, outcome)
    }

    /// Enters the latest stage in the `ledgers`.
    pub fn record(
        &self,
        coupling: Coupling,
        StageProblems { posed, speeds, slabs, linear, .. }: &StageProblems,
        timed: StageOfStep,
        precursors: Option<&StagePrecursors>,
        ledgers: &mut [Ledger],
    ) -> Result<()> {
        for (group, (ledger, solution)) in ledgers.iter_mut().zip(&self.solutions).enumerate() {
            let (currents, absorption) =
                (solution.face_currents()?, solution.absorption(&posed[group].slab)?);
            ledger.record(&posed[group], currents, absorption, timed.duration() * speeds[group]);
        }
        if coupling.is_system() {
            let transfers = Transfers { media: coupling.media, regions: &linear.regions };
            let mut gain = try_filled(linear.regions.len(), 0.0)?;
            for (group, ledger) in ledgers.iter_mut().enumerate() {
                let mut rates =
                    transfers.write_gain(group, &linear.fluxes, slabs[0].volumes(), &mut gain);
                let delayed = precursors.map_or(0.0, |precursors| precursors.emitted[group]);
                rates[Coupled::Fission as usize] += delayed;
                ledger.record_coupling(rates, linear.received[group] + delayed, timed.duration());
            }
        }
        Ok(())
    }

    /// Of a step whose `last` stage has been solved. `peak` is the largest flux before it.
    pub fn error(
        &self,
        last: ImplicitStage,
        problems: &StageProblems,
        jumps: &[Option<EarlyJump>],
        peak: f64,
    ) -> Result<StepError> {
        let groups = for_groups(self.starts.len(), |group| {
            let (start, middle) = (&self.starts[group], &self.middles[group]);
            let values = Trajectory { start, middle, end: &self.solutions[group].coefficients };
            let mut error =
                GroupError::new(values, last, problems.slabs[0].depth(), problems.speeds[group]);
            if let Some(jump) = &jumps[group] {
                error.error =
                    error.error.max(jump.error(error.size(), problems.removals[group].recip()));
            }
            Ok(error)
        })?;
        Ok(error_of_groups(&groups, last, peak))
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
        let goes_on_unlimited = coupling.media.is_kinetic() || solvers[0].stepper.tolerance() > 0.0;
        let ends = solvers.iter_mut().zip(&mut self.solutions).zip(ledgers).enumerate();
        share(*pool, ends, &|(group, ((solver, solution), ledger))| {
            let (slab, coefficients) = (&slabs[group], &mut solution.coefficients);
            let (before, after) = (content(slab, &self.starts[group]), content(slab, coefficients));
            ledger.close_balance(before, after, coefficients);
            if goes_on_unlimited && (kershaw || solver.inputs.limits_slopes()) {
                ledger.latest.unlimited = Some(try_copy(coefficients)?);
            }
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
