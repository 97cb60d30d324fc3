//! One explicit step of all groups. Each stage takes its gain from that stage's own states, so the
//! coupling has the order of the integrator.

use std::sync::Arc;

use rayon::ThreadPool;

use super::components::{analyse, synthesize};
use crate::error::{Result, try_filled};
use crate::grid::Distribution;
use crate::materials::{Survey, Transfers};
use crate::os::sharing::{for_groups, in_group, share, threads_of};
use crate::solver::{Attempt, Coupling, Flows, Solver, Step};
use crate::time::{CURRENT, StageTask, WORK};

/// Where one thread makes the gain of one group after another.
struct Bench {
    components: Vec<f64>,
    spare: Vec<f64>,
    gain: Distribution,
}

pub struct Stages {
    fluxes: Vec<Vec<f64>>,
    production: Vec<f64>,
    benches: Vec<Bench>,
}

/// What the stages read.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub transfers: Transfers<'a>,
    pub survey: &'a Survey,
    pub widths: &'a [f64],
    pub pool: Option<&'a ThreadPool>,
}

impl Stages {
    pub fn new(first: &Solver, Setting { transfers, survey, pool, .. }: Setting) -> Result<Self> {
        let (groups, len) = (transfers.media.groups, transfers.regions.len());
        let bench = |_| {
            Ok(Bench {
                components: try_filled(survey.all_orders() * len, 0.0)?,
                spare: try_filled(len, 0.0)?,
                gain: Distribution::zeroed(&first.discretization)?,
            })
        };
        Ok(Self {
            fluxes: transfers.regions.fluxes(groups, survey.all_orders())?,
            production: try_filled(len, 0.0)?,
            benches: for_groups(threads_of(pool).min(groups), bench)?,
        })
    }

    /// Nothing changes unless all groups succeed. The `first` step of a call starts theta afresh.
    pub fn take_step(
        &mut self,
        groups: &mut [Solver],
        setting: Setting,
        (step, first): (Step, bool),
    ) -> Result<()> {
        let (method, kind) = (Arc::clone(groups[0].stepper.method()), groups[0].step_kind(step));
        let mut attempts = for_groups(groups.len(), |_| Ok(Attempt::default()))?;
        for task in method.schedule(kind, step.dt) {
            self.run_stage(groups, &mut attempts, setting, &task)?;
        }
        for (index, (group, attempt)) in groups.iter_mut().zip(&mut attempts).enumerate() {
            group.end_attempt(Ok(()), attempt)?;
            let repair = attempt.report.largest_repair;
            let judged =
                if group.problem().signed_gain && repair.is_finite() { 0.0 } else { repair };
            group
                .judge_repairs(attempt, judged, &mut 0.0, &[CURRENT, WORK])
                .map_err(in_group(index))?;
        }
        share(setting.pool, groups.iter_mut().zip(&attempts), &|(group, attempt)| {
            group.commit(attempt, step, kind, first);
            Ok(())
        })
    }

    fn run_stage(
        &mut self,
        groups: &mut [Solver],
        attempts: &mut [Attempt],
        Setting { transfers, widths, pool, .. }: Setting,
        task: &StageTask,
    ) -> Result<()> {
        let each = groups.len().div_ceil(self.benches.len());
        share(pool, groups.chunks(each).zip(self.fluxes.chunks_mut(each)), &|(groups, fluxes)| {
            for (group, flux) in groups.iter().zip(fluxes) {
                let state = &group.state.registers[task.input];
                analyse(&group.discretization, state, group.problem().speed, flux);
            }
            Ok(())
        })?;
        transfers.write_production(&self.fluxes, &mut self.production);
        let given = (&self.fluxes[..], &self.production[..]);
        let shares = groups.chunks_mut(each).zip(attempts.chunks_mut(each)).zip(&mut self.benches);
        share(pool, shares.enumerate(), &|(number, ((groups, attempts), bench))| {
            for (index, (group, attempt)) in (number * each..).zip(groups.iter_mut().zip(attempts))
            {
                let room = (&mut bench.components[..], &mut bench.spare[..]);
                let rates = transfers.write_gain(index, given, widths, room);
                synthesize(&group.discretization, &bench.components, &mut bench.gain);
                let flows = Flows { coupled: rates, ..Flows::default() };
                let coupling = Coupling { gain: &bench.gain, flows };
                group.run_stage(task, Some(coupling), attempt).map_err(in_group(index))?;
            }
            Ok(())
        })
    }
}
