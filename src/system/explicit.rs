//! The groups' coupling in explicit steps. Each stage takes its gain from that stage's own states,
//! so the coupling has the order of the integrator.

use rayon::ThreadPool;

use super::components::{analyse, synthesize};
use super::materials::refill;
use crate::error::{Error, Result, try_filled};
use crate::grid::Distribution;
use crate::materials::{
    Fluxes, Inventory, Media, Precursors, Regions, Survey, Transfers, add_multiple,
};
use crate::os::sharing::{for_groups, in_group, share, threads_of};
use crate::solver::{Coupled, Flows, Gain, Solver, StageCoupling};
use crate::time::StageTask;

/// Where one thread makes the gain of one group after another.
struct GainScratch {
    components: Vec<f64>,
    gain: Distribution,
}

/// What the stages work out from all groups.
pub struct StageSources {
    /// With only the prompt part of their fission.
    media: Media,
    fluxes: Fluxes,
    scratch: Vec<GainScratch>,
    /// The rates at which precursors decay, and at which they change.
    decays: Vec<f64>,
    changes: Inventory,
}

/// What the stages read.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub regions: &'a Regions,
    pub volumes: &'a [f64],
    pub pool: Option<&'a ThreadPool>,
}

impl StageSources {
    fn new(
        first: &Solver,
        media: &Media,
        setting: Setting,
        precursors: &Precursors,
    ) -> Result<Self> {
        let (orders, regions) = (Survey::of(media)?.all_orders(), setting.regions);
        let scratch = |_| {
            Ok(GainScratch {
                components: try_filled(orders * regions.len(), 0.0)?,
                gain: Distribution::zeroed(&first.discretization)?,
            })
        };
        let media = media.of_stage(0.0)?;
        Ok(Self {
            fluxes: Transfers { media: &media, regions }.fluxes(orders)?,
            scratch: for_groups(threads_of(setting.pool).min(media.groups), scratch)?,
            decays: try_filled(precursors.values().len(), 0.0)?,
            changes: Inventory::zeroed(precursors.values().len())?,
            media,
        })
    }

    /// Leaves the `decays` that the groups gain from.
    fn step_precursors(&mut self, precursors: &mut Precursors, setting: Setting, task: &StageTask) {
        let transfers = Transfers { media: &self.media, regions: setting.regions };
        self.decays.copy_from_slice(&precursors.registers[task.input].values);
        transfers.scale_families(&mut self.decays, &|decay| decay);
        let Inventory { values: births, flows } = &mut self.changes;
        transfers.write_births(&self.fluxes, births);
        *flows =
            [&*births, &self.decays].map(|rates| transfers.sum_families(setting.volumes, rates));
        add_multiple(births, -1.0, &self.decays);
        precursors.take_stage(task, &mut self.changes);
    }

    fn run_stage(
        &mut self,
        groups: &mut [Solver],
        precursors: &mut Precursors,
        setting: Setting,
        task: &StageTask,
    ) -> Result<()> {
        let Setting { regions, volumes, pool } = setting;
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
        if !precursors.is_empty() {
            self.step_precursors(precursors, setting, task);
        }
        let transfers = Transfers { media: &self.media, regions };
        transfers.update_production(&mut self.fluxes);
        let shares = groups.chunks_mut(each).zip(&mut self.scratch);
        share(pool, shares.enumerate(), &|(number, (groups, scratch))| {
            for (index, group) in (number * each..).zip(groups) {
                let mut rates =
                    transfers.write_gain(index, &self.fluxes, volumes, &mut scratch.components);
                if !self.decays.is_empty() {
                    rates[Coupled::Fission as usize] += transfers.add_emission(
                        index,
                        &self.decays,
                        volumes,
                        &mut scratch.components,
                    );
                }
                synthesize(&group.discretization, &scratch.components, &mut scratch.gain);
                let flows = Flows { coupled: rates, ..Flows::default() };
                let gain = Gain { values: &scratch.gain, flows };
                group.run_stage(task, Some(gain)).map_err(in_group(index))?;
            }
            Ok(())
        })
    }
}

/// Scattering between groups, fission, and the decay of precursors.
pub struct GroupCoupling<'a> {
    /// Made when they are first needed.
    pub sources: &'a mut Option<StageSources>,
    pub media: &'a Media,
    /// If so, the stages leave the groups with the medium of the latest.
    pub ramps: bool,
    pub precursors: &'a mut Precursors,
    pub setting: Setting<'a>,
}

impl GroupCoupling<'_> {
    fn run(&mut self, groups: &mut [Solver], task: &StageTask, setting: Setting) -> Result<()> {
        if self.ramps || self.sources.is_none() {
            let media = self.media.at(groups[0].state.time_of(task.input))?;
            *self.sources = Some(StageSources::new(&groups[0], &media, setting, self.precursors)?);
            if self.ramps {
                refill(groups, &media, 0..setting.regions.cells);
            }
        }
        self.sources.as_mut().expect("made above").run_stage(groups, self.precursors, setting, task)
    }
}

impl StageCoupling for GroupCoupling<'_> {
    fn run_stage(
        &mut self,
        groups: &mut [Solver],
        task: &StageTask,
        pool: Option<&ThreadPool>,
    ) -> Result<()> {
        let start = groups[0].state.time;
        self.run(groups, task, Setting { pool, ..self.setting })
            .map_err(|error| error.within(format_args!("in the step from t = {start:?}")))
    }

    fn locate(&self, group: usize, error: Error) -> Error {
        in_group(group)(error)
    }
}
