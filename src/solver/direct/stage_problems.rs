//! The steady problems that the groups' implicit stages solve, kept from step to step.

use super::posed::Posed;
use crate::error::{Result, ensure, try_filled};
use crate::iterate::GrowthGuard;
use crate::linear::{LinearSolver, Slab};
use crate::materials::{Coupling, Regions};
use crate::os::sharing::for_groups;
use crate::solver::Solver;
use crate::time::ImplicitStage;

pub struct StageProblems {
    /// Each group's own problem, without the stage's terms.
    pub posed: Vec<Posed>,
    /// Of the inputs that each was posed from.
    editions: Vec<u64>,
    pub speeds: Vec<f64>,
    /// What the stage adds to every rate of each group, and the slabs with that.
    pub removals: Vec<f64>,
    pub slabs: Vec<Slab>,
    pub linear: LinearSolver,
    pub growth: GrowthGuard,
}

/// The rate that a stage of this `length` adds to all others.
fn removal(length: f64, speed: f64) -> Result<f64> {
    let removal = 1.0 / (length * speed);
    ensure!(
        removal.is_normal(),
        Time,
        "a stage lets particles fly {:?}, which is too far or too short to solve for",
        1.0 / removal
    );
    Ok(removal)
}

impl StageProblems {
    /// For a stage of this `length`, with the inputs as they are now.
    pub fn new(solvers: &[Solver], coupling: Coupling, length: f64) -> Result<Self> {
        let count = solvers.len();
        let mut posed = for_groups(count, |group| Posed::of(&solvers[group].inputs))?;
        // In a ramp the groups themselves still have the absorption of the step's start.
        for (group, Posed { slab, .. }) in posed.iter_mut().enumerate() {
            let rates = slab.rates.values.iter_mut().step_by(slab.rates.count).enumerate();
            for (cell, rate) in rates.filter(|_| coupling.is_system()) {
                *rate = coupling.media.fate(cell, group).absorption;
            }
        }
        let speeds = for_groups(count, |group| Ok(solvers[group].problem().speed))?;
        let mut removals = try_filled(count, 0.0)?;
        let slabs = for_groups(count, |group| {
            removals[group] = removal(length, speeds[group])?;
            posed[group].slab.of_group(coupling, group, removals[group])
        })?;
        let regions =
            Regions::new(coupling.media.filling.of_cells.iter().copied(), slabs[0].modes)?;
        Ok(Self {
            editions: for_groups(count, |group| Ok(solvers[group].inputs.edition()))?,
            linear: LinearSolver::new(coupling, &slabs, regions, 0..count)?,
            growth: GrowthGuard::default(),
            posed,
            speeds,
            removals,
            slabs,
        })
    }

    /// As `new`, but keeps what has not changed. The coupling must be the same.
    pub fn update(&mut self, solvers: &[Solver], coupling: Coupling, length: f64) -> Result<()> {
        for (group, Solver { inputs, .. }) in solvers.iter().enumerate() {
            let speed = inputs.problem().speed;
            let mut is_same = std::mem::replace(&mut self.speeds[group], speed) == speed;
            if self.editions[group] != inputs.edition() || inputs.has_callbacks() {
                let posed = Posed::of(inputs)?;
                is_same &= posed.slab == self.posed[group].slab;
                (self.posed[group], self.editions[group]) = (posed, inputs.edition());
            }
            if !is_same {
                self.growth = GrowthGuard::default();
            }
            let removal = removal(length, speed)?;
            if !is_same || removal != self.removals[group] {
                self.slabs[group] = self.posed[group].slab.of_group(coupling, group, removal)?;
                self.removals[group] = removal;
                self.linear.forget_factors();
            }
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
pub struct StageOfStep {
    pub stage: ImplicitStage,
    pub dt: f64,
    /// Whether its data are not those of the stage before.
    pub ramps: bool,
    /// That of a step that estimates its error.
    pub tolerance: Option<f64>,
}

impl StageOfStep {
    pub fn is_first(self) -> bool {
        self.stage.extrapolation == 0.0
    }

    /// The time over which it is implicit.
    pub fn length(self) -> f64 {
        self.stage.diagonal * self.dt
    }

    /// The time for which the stage's rates count in the tallies.
    pub fn duration(self) -> f64 {
        self.stage.weight * self.dt
    }
}
