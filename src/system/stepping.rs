//! The calls that step a system.

use super::System;
use super::explicit::{GroupCoupling, Setting, StageSources};
use super::materials::refill;
use crate::error::Result;
use crate::materials::{Coupling, Regions, Survey};
use crate::solver::{
    History, ImplicitSteps, Run, Solver, SolverGroups, Step, StepBounds, Stepped, check_step,
    check_time, try_explicit_step,
};

/// What steps work out from the materials and the mesh, and the room that they need.
pub struct Kept {
    survey: Survey,
    regions: Regions,
    volumes: Vec<f64>,
    ramps: bool,
    explicit: Option<StageSources>,
    implicit: Option<ImplicitSteps>,
}

impl System {
    fn prepare(&mut self) -> Result<()> {
        if self.kept.is_none() {
            let (mut survey, ramps) = (Survey::of(&self.media)?, self.media.has_ramps());
            if ramps && !self.first().stepper.integrator().is_implicit() {
                survey.allow_for_ramps(&self.media)?;
            }
            self.check_precursors()?;
            let materials = self.media.filling.of_cells.iter().copied();
            self.kept = Some(Kept {
                survey,
                regions: Regions::new(materials, self.first().shape().modes)?,
                volumes: self.volumes()?,
                ramps,
                explicit: None,
                implicit: None,
            });
        }
        Ok(())
    }

    fn begin(&mut self) -> Result<Run> {
        self.groups.iter().try_for_each(Solver::check_steps_in_geometry)?;
        self.prepare()?;
        let Survey { needs, signed, .. } = &self.kept.as_ref().expect("made above").survey;
        let signed = *signed || self.precursor_means().any(|mean| mean < 0.0);
        let decay = if self.precursors.is_empty() { 0.0 } else { self.media.fastest_decay() };
        let (cap, infinite) = (self.groups[0].stepper.max_step(), f64::INFINITY);
        let mut bounds = StepBounds { longest: infinite, scaled: infinite, cap, varying: false };
        for (group, needs) in self.groups.iter_mut().zip(needs) {
            let (stepper, inputs) = (&group.stepper, &mut group.inputs);
            // IMEX takes a group's loss to others before the scattering that it is a part of.
            inputs.expect_repairs(signed || stepper.method().is_imex());
            if stepper.integrator().is_implicit() {
                continue;
            }
            // The group's own bound holds its total, unless IMEX takes collisions implicitly.
            let leaving = if stepper.method().is_imex() { needs.leaving } else { 0.0 };
            let rate = inputs.fastest_rate(stepper.euler_bound(inputs)) + leaving + needs.stiffness;
            let own = stepper.bounds(inputs, rate.max(decay / inputs.problem().speed));
            bounds.longest = bounds.longest.min(own.longest);
            bounds.scaled = bounds.scaled.min(own.scaled);
        }
        let histories = self.groups.iter().map(|group| group.state.history);
        let history = histories.fold(self.history(), History::shared_with);
        let mut run =
            Run::new(bounds, history, self.first().stepper.step_limit(), self.monitor.is_some());
        run.control = Solver::step_control(&mut self.groups, history);
        Ok(run)
    }

    /// The next, or infinity. A step across it would lose its order, or miss the ramp.
    fn end_of_ramp(&self) -> f64 {
        let end = if self.kept.as_ref().is_some_and(|kept| !kept.ramps) {
            f64::INFINITY
        } else {
            self.media.first_end_of_ramps()
        };
        if end > self.time() { end } else { f64::INFINITY }
    }

    pub fn stable_step(&mut self) -> Result<f64> {
        Ok(self.begin()?.next_step(self.time()).min(self.end_of_ramp() - self.time()))
    }

    pub fn step(&mut self) -> Result<()> {
        let mut run = self.begin()?;
        run.stop = self.end_of_ramp();
        run.step(self)
    }

    pub fn step_by(&mut self, dt: f64) -> Result<()> {
        check_step(dt)?;
        self.begin()?.step_by(self, dt)
    }

    pub fn advance(&mut self, t: f64) -> Result<()> {
        check_time(t)?;
        self.first().state.check_not_past("t", t)?;
        let mut run = self.begin()?;
        while self.time() < t {
            run.advance(self, t.min(self.end_of_ramp()))?;
        }
        Ok(())
    }

    /// Does what `try_step` does, but leaves the materials and the precursors to it.
    fn try_groups(&mut self, run: &mut Run, step: Step) -> Result<bool> {
        let Self { groups, media, precursors, passes, workers, kept, .. } = self;
        let Kept { survey, regions, volumes, ramps, explicit, implicit } =
            kept.as_mut().expect("it has been prepared");
        let pool = workers.pool().map(|pool| &**pool);
        if groups[0].stepper.integrator().is_implicit() {
            let (coupling, precursors) =
                (Coupling { media, survey }, Some(precursors).filter(|all| !all.is_empty()));
            let mut together = SolverGroups { solvers: groups, coupling, pool, monitor: None };
            let taken = together.try_implicit_step(implicit, precursors, run, step)?;
            *passes = passes.saturating_add(taken.unwrap_or(0));
            return Ok(taken.is_some());
        }
        precursors.provide_registers(groups[0].state.registers.len())?;
        let setting = Setting { regions, volumes, pool };
        let coupling =
            &mut GroupCoupling { sources: explicit, media, ramps: *ramps, precursors, setting };
        try_explicit_step(groups, coupling, pool, run, step)
    }
}

impl Stepped for System {
    fn time(&self) -> f64 {
        self.first().state.time
    }

    fn history(&self) -> History {
        self.first().state.history
    }

    fn try_step(&mut self, run: &mut Run, step: Step) -> Result<bool> {
        self.prepare()?;
        let ramps = self.kept.as_ref().is_some_and(|kept| kept.ramps);
        let at_end = ramps.then(|| self.media.at(step.end)).transpose()?;
        let outcome = self.try_groups(run, step);
        let is_taken = matches!(outcome, Ok(true));
        if is_taken && !self.precursors.is_empty() {
            self.precursors.accept_work(self.history().step.is_some());
        }
        if let Some(at_end) = at_end {
            if is_taken && self.media.first_end_of_ramps() <= step.end {
                // A two-step method would carry the ramp on.
                self.groups.iter_mut().for_each(|group| group.state.history.step = None);
            }
            if is_taken {
                (self.media, self.kept) = (at_end, None);
            }
            if is_taken || !self.first().stepper.integrator().is_implicit() {
                refill(&mut self.groups, &self.media, 0..self.media.filling.of_cells.len());
            }
        }
        outcome
    }

    fn is_cancelled(&mut self, steps: u64) -> Result<bool> {
        Ok(self.monitor.as_ref().is_some_and(|monitor| monitor(self.time(), steps) != 0))
    }
}
