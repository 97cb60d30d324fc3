//! The calls that step a system.

use super::System;
use super::explicit::{GroupCoupling, Setting, StageSources};
use crate::error::Result;
use crate::materials::{Regions, Survey, Transfers};
use crate::solver::{
    History, ImplicitSteps, Run, Solver, SolverGroups, Step, StepBounds, Stepped, check_step,
    check_time, try_explicit_step,
};

/// What steps work out from the materials and the mesh, and the room that they need.
pub struct Kept {
    survey: Survey,
    regions: Regions,
    volumes: Vec<f64>,
    explicit: Option<StageSources>,
    implicit: Option<ImplicitSteps>,
}

impl System {
    fn begin(&mut self) -> Result<Run> {
        self.groups.iter().try_for_each(Solver::check_steps_in_geometry)?;
        if self.kept.is_none() {
            let materials = self.media.filling.of_cells.iter().copied();
            self.kept = Some(Kept {
                survey: Survey::of(&self.media)?,
                regions: Regions::new(materials, self.first().shape().modes)?,
                volumes: self.volumes()?,
                explicit: None,
                implicit: None,
            });
        }
        let Survey { needs, signed, .. } = &self.kept.as_ref().expect("made above").survey;
        let (cap, infinite) = (self.groups[0].stepper.max_step(), f64::INFINITY);
        let mut bounds = StepBounds { longest: infinite, scaled: infinite, cap, varying: false };
        for (group, needs) in self.groups.iter_mut().zip(needs) {
            let (stepper, inputs) = (&group.stepper, &mut group.inputs);
            // IMEX takes a group's loss to others before the scattering that it is a part of.
            inputs.expect_repairs(*signed || stepper.method().is_imex());
            if stepper.integrator().is_implicit() {
                continue;
            }
            // The group's own bound holds its total, unless IMEX takes collisions implicitly.
            let leaving = if stepper.method().is_imex() { needs.leaving } else { 0.0 };
            let rate = inputs.fastest_rate(stepper.euler_bound(inputs)) + leaving + needs.stiffness;
            let own = stepper.bounds(inputs, rate);
            bounds.longest = bounds.longest.min(own.longest);
            bounds.scaled = bounds.scaled.min(own.scaled);
        }
        let histories = self.groups.iter().map(|group| group.state.history);
        let history = histories.fold(self.history(), History::shared_with);
        Ok(Run::new(bounds, history, self.first().stepper.step_limit(), self.monitor.is_some()))
    }

    pub fn stable_step(&mut self) -> Result<f64> {
        Ok(self.begin()?.stable)
    }

    pub fn step(&mut self) -> Result<()> {
        self.begin()?.step(self)
    }

    pub fn step_by(&mut self, dt: f64) -> Result<()> {
        check_step(dt)?;
        self.begin()?.step_by(self, dt)
    }

    pub fn advance(&mut self, t: f64) -> Result<()> {
        check_time(t)?;
        self.first().state.check_not_past("t", t)?;
        self.begin()?.advance(self, t)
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
        let Self { groups, media, passes, workers, kept, .. } = self;
        let Kept { survey, regions, volumes, explicit, implicit } =
            kept.as_mut().expect("every run begins with it");
        let (transfers, pool) = (Transfers { media, regions }, workers.pool().map(|pool| &**pool));
        let setting = Setting { transfers, survey, volumes, pool };
        if groups[0].stepper.integrator().is_implicit() {
            let coupling = crate::materials::Coupling { media, survey };
            let mut together = SolverGroups { solvers: groups, coupling, pool, monitor: None };
            let taken = together.take_implicit_step(implicit, step, run.steps == 0)?;
            *passes = passes.saturating_add(taken);
            return Ok(true);
        }
        let sources = match explicit {
            Some(sources) => sources,
            None => explicit.insert(StageSources::new(&groups[0], setting)?),
        };
        try_explicit_step(groups, &mut GroupCoupling { sources, setting }, pool, run, step)
    }

    fn is_cancelled(&mut self, steps: u64) -> Result<bool> {
        Ok(self.monitor.as_ref().is_some_and(|monitor| monitor(self.time(), steps) != 0))
    }
}
