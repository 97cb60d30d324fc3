//! The one driver of steady solves: poses the groups' problem, and makes its answer their solution.

use super::nodes::write_nodes;
use super::{Resolved, ResolvedSlot, SolverGroups, count_effort, locate, posed};
use crate::error::{Result, ensure, try_copy, try_filled};
use crate::grid::Distribution;
use crate::iterate::{
    AdjointSolution, Answer, Effort, HostProblem, Outcome, Progress, Sought, check_tolerance,
    cure_currents, cure_means, differentiate, solve,
};
use crate::linear::Groups;
use crate::moments::Closure;
use crate::os::environment::flushing;
use crate::os::sharing::{for_groups, share};
use crate::solver::{Count, Input, Solver};

#[derive(Clone, Copy)]
pub struct SteadyResult {
    pub k: f64,
    /// Estimated.
    pub error: f64,
    pub passes: u64,
}

/// Leaves the `answer` as a step that ends on it would, and returns its coefficients before that.
fn cure_as_a_step(solver: &Solver, answer: &mut Answer) -> Result<Vec<f64>> {
    let unlimited = try_copy(&answer.coefficients)?;
    if solver.shape().closure == Closure::Kershaw {
        let slab = posed::slab(&solver.inputs)?;
        answer.cure =
            cure_means(&slab.directions, slab.volumes(), &mut answer.coefficients, &mut [])?;
        cure_currents(&mut answer.currents);
        answer.densities.iter_mut().for_each(|density| *density = density.max(0.0));
    }
    Ok(unlimited)
}

impl SolverGroups<'_> {
    /// Nothing changes unless it succeeds in all groups.
    pub fn solve(&mut self, sought: Sought) -> Result<SteadyResult> {
        let adjusted = self.fetch_for(sought)?;
        flushing(|| {
            let (outcome, effort) =
                self.find(sought, &|problem, progress| solve(problem, sought, progress))?;
            let result = SteadyResult { k: outcome.k, error: outcome.error, passes: effort.passes };
            self.adopt(sought, outcome, effort, &adjusted).map(|()| result)
        })
    }

    /// Solves the problem and its adjoint, and changes no solution. See `differentiate`.
    pub fn differentiate(
        &mut self,
        tolerance: f64,
        response: &[f64],
    ) -> Result<(AdjointSolution, Effort)> {
        ensure!(
            self.solvers[0].shape().closure == Closure::Linear,
            Unsupported,
            "derivatives are those of the linear closure, and the system has Kershaw's; choose \
             KERSHAW_CLOSURE_LINEAR with kershaw_system_set_closure"
        );
        let sought = Sought::for_response(response, tolerance);
        self.fetch_for(sought)?;
        flushing(|| {
            self.find(sought, &|problem, progress| {
                differentiate(problem, tolerance, response, progress)
            })
        })
    }

    /// Returns each group's adjusted inputs.
    fn fetch_for(&mut self, sought: Sought) -> Result<Vec<u64>> {
        let wanted = self.check(sought)?;
        for_groups(self.solvers.len(), |group| {
            let Solver { inputs, state, .. } = &mut self.solvers[group];
            inputs.fetch(wanted, state.time).map_err(locate(self.coupling, group))
        })
    }

    /// Returns the inputs that the solve needs from callbacks.
    fn check(&self, sought: Sought) -> Result<&'static [Input]> {
        let first = &self.solvers[0];
        match sought {
            Sought::SteadyState { tolerance, .. } => {
                first.check_direct("a steady solve")?;
                check_tolerance(tolerance).map(|()| &Input::ALL[..])
            }
            Sought::Mode { tolerance } | Sought::ModeOfSteps { tolerance } => {
                first.check_direct("a criticality solve")?;
                check_tolerance(tolerance)?;
                ensure!(
                    self.coupling.survey.fission,
                    Value,
                    "there is no fission in any cell, so there is no k; see \
                     kershaw_system_set_fission"
                );
                Ok(&[])
            }
            Sought::Layers => {
                first.check_slab("a solve of layers", "use kershaw_solve_steady")?;
                first.check_direct("a solve of layers")?;
                let medium = &first.problem().medium;
                ensure!(
                    !medium.is_nodal() && !medium.source.as_ref().is_some_and(|q| q.is_nodal()),
                    Unsupported,
                    "the medium or the source is given at the nodes or by a callback, but layers \
                     are uniform; give them as KERSHAW_LAYOUT_CELLS, or use kershaw_solve_steady"
                );
                Ok(&Input::INFLOWS)
            }
        }
    }

    fn find<T>(
        &self,
        sought: Sought,
        by: &dyn Fn(&mut HostProblem, &mut Progress) -> Result<T>,
    ) -> Result<(T, Effort)> {
        let (solvers, coupling, first) = (&*self.solvers, self.coupling, &self.solvers[0]);
        let mut slabs = for_groups(solvers.len(), |group| posed::slab(&solvers[group].inputs))?;
        let is_mode = matches!(sought, Sought::Mode { .. } | Sought::ModeOfSteps { .. });
        let fed = if is_mode { 0 } else { solvers.len() };
        let feeds = for_groups(fed, |group| posed::feed(&solvers[group].inputs, &slabs[group]))?;
        if coupling.is_system() {
            // The solvers' own slabs absorb only what no other group gets.
            if !slabs.iter().any(|slab| slab.is_drained()) {
                let is_fed = feeds.iter().zip(&slabs).any(|(feed, slab)| feed.strength(slab) > 0.0);
                slabs[0].check_drained(is_fed || coupling.survey.fission)?;
            }
            for (group, slab) in slabs.iter_mut().enumerate() {
                *slab = slab.of_group(coupling, group, 0.0)?;
                slab.even_out_widths();
            }
        }
        let speeds = &for_groups(solvers.len(), |group| Ok(solvers[group].problem().speed))?;
        let groups = Groups { coupling, speeds, path: first.discretization.path, pool: self.pool };
        let kershaw = first.shape().closure == Closure::Kershaw;
        let watch = &|passes: u64| {
            ensure!(
                self.monitor.as_ref().is_none_or(|monitor| monitor(first.state.time, passes) == 0),
                Cancelled,
                "the monitor stopped the solve after {passes} {}; nothing has changed",
                if coupling.is_system() { "passes" } else { "linear solves" }
            );
            Ok(())
        };
        let mut progress = Progress { effort: Effort::default(), watch };
        let problem = &mut HostProblem { groups, slabs, feeds, kershaw, removals: &[] };
        Ok((by(problem, &mut progress)?, progress.effort))
    }

    /// The change counts as placed. `adjusted` has each group's adjusted inputs.
    fn adopt(
        &mut self,
        sought: Sought,
        mut outcome: Outcome,
        effort: Effort,
        adjusted: &[u64],
    ) -> Result<()> {
        let is_for_steps = matches!(sought, Sought::ModeOfSteps { .. });
        let mut unlimited =
            for_groups(if is_for_steps { self.solvers.len() } else { 0 }, |group| {
                cure_as_a_step(&self.solvers[group], &mut outcome.answers[group])
            })?;
        let (coupling, mut repairs) = (self.coupling, try_filled(self.solvers.len(), 0)?);
        let each = self.solvers.iter_mut().zip(&mut outcome.answers).zip(&mut repairs).enumerate();
        share(self.pool, each, &|(group, ((solver, answer), repairs))| {
            let coefficients = std::mem::take(&mut answer.coefficients);
            if coupling.is_system() {
                // It may have no pages yet, while the heap has those that the solve is done with.
                *solver.state.work() = Distribution::zeroed(&solver.discretization)?;
            }
            write_nodes(&solver.discretization, &coefficients, solver.state.work())?;
            *repairs = solver.limit_work().map_err(locate(coupling, group))?.repairs;
            Ok(())
        })?;
        for (group, (solver, answer)) in self.solvers.iter_mut().zip(outcome.answers).enumerate() {
            let Answer { densities, currents, removal: mut absorption, points, cure, .. } = answer;
            if self.coupling.is_system() {
                // A group's removal also holds what leaves for other groups.
                let sigma = &solver.problem().medium.absorption;
                for (cell, (rate, density)) in absorption.iter_mut().zip(densities).enumerate() {
                    *rate = sigma.get(cell, 0, 0) * density;
                }
            }
            let before = solver.content();
            solver.accept_limited_work();
            solver.tallies.place(solver.content() - before);
            solver.tallies.moved.add(cure.moved);
            solver.tallies.count(Count::Repairs, cure.cells + repairs[group]);
            solver.tallies.count(Count::LastResorts, outcome.last_resort.into());
            solver.tallies.count(Count::AdjustedInputs, adjusted[group]);
            count_effort(solver, effort);
            let unlimited = unlimited.get_mut(group).map(std::mem::take);
            let points = (!is_for_steps).then_some(points);
            let resolved = Resolved { currents, absorption, points, unlimited };
            solver.resolved = ResolvedSlot::new(resolved, &solver.state, &solver.inputs);
        }
        Ok(())
    }
}
