//! The groups' coupling in explicit steps. Each stage takes its gain from that stage's own states,
//! so the coupling has the order of the integrator.

use rayon::ThreadPool;

use super::components::{analyse, synthesize};
use crate::error::{Error, Result, try_filled};
use crate::grid::Distribution;
use crate::materials::{Fluxes, Survey, Transfers};
use crate::os::sharing::{for_groups, in_group, share, threads_of};
use crate::solver::{Flows, Gain, Solver, StageCoupling};
use crate::time::StageTask;

/// Where one thread makes the gain of one group after another.
struct GainScratch {
    components: Vec<f64>,
    gain: Distribution,
}

/// What the stages work out from all groups.
pub struct StageSources {
    fluxes: Fluxes,
    scratch: Vec<GainScratch>,
}

/// What the stages read.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub transfers: Transfers<'a>,
    pub survey: &'a Survey,
    pub volumes: &'a [f64],
    pub pool: Option<&'a ThreadPool>,
}

impl StageSources {
    pub fn new(first: &Solver, Setting { transfers, survey, pool, .. }: Setting) -> Result<Self> {
        let (groups, len) = (transfers.media.groups, transfers.regions.len());
        let scratch = |_| {
            Ok(GainScratch {
                components: try_filled(survey.all_orders() * len, 0.0)?,
                gain: Distribution::zeroed(&first.discretization)?,
            })
        };
        Ok(Self {
            fluxes: transfers.fluxes(survey.all_orders())?,
            scratch: for_groups(threads_of(pool).min(groups), scratch)?,
        })
    }

    fn run_stage(
        &mut self,
        groups: &mut [Solver],
        Setting { transfers, volumes, pool, .. }: Setting,
        task: &StageTask,
    ) -> Result<()> {
        let each = groups.len().div_ceil(self.scratch.len());
        share(pool, groups.chunks(each).zip(self.fluxes.of_groups.chunks_mut(each)), &|(
            groups,
            fluxes,
        )| {
            for (group, flux) in groups.iter().zip(fluxes) {
                let state = &group.state.registers[task.input];
                analyse(&group.discretization, state, group.problem().speed, flux);
            }
            Ok(())
        })?;
        transfers.update_production(&mut self.fluxes);
        let shares = groups.chunks_mut(each).zip(&mut self.scratch);
        share(pool, shares.enumerate(), &|(number, (groups, scratch))| {
            for (index, group) in (number * each..).zip(groups) {
                let rates =
                    transfers.write_gain(index, &self.fluxes, volumes, &mut scratch.components);
                synthesize(&group.discretization, &scratch.components, &mut scratch.gain);
                let flows = Flows { coupled: rates, ..Flows::default() };
                let gain = Gain { values: &scratch.gain, flows };
                group.run_stage(task, Some(gain)).map_err(in_group(index))?;
            }
            Ok(())
        })
    }
}

/// Scattering between groups, and fission.
pub struct GroupCoupling<'a> {
    pub sources: &'a mut StageSources,
    pub setting: Setting<'a>,
}

impl StageCoupling for GroupCoupling<'_> {
    fn run_stage(
        &mut self,
        groups: &mut [Solver],
        task: &StageTask,
        pool: Option<&ThreadPool>,
    ) -> Result<()> {
        let start = groups[0].state.time;
        self.sources
            .run_stage(groups, Setting { pool, ..self.setting }, task)
            .map_err(|error| error.within(format_args!("in the step from t = {start:?}")))
    }

    fn locate(&self, group: usize, error: Error) -> Error {
        in_group(group)(error)
    }
}
