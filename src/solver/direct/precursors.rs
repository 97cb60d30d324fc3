//! The precursors in an implicit step. Each stage eliminates them, as `materials/delayed.rs` says.

use super::stage_problems::{StageOfStep, StageProblems};
use super::step_error::{FAINT, Trajectory};
use crate::error::{Result, try_filled};
use crate::iterate::has_doubled;
use crate::linear::{AtNodes, Drive, check_finite};
use crate::materials::{Inventory, Media, Precursors, Regions, Transfers, add_multiple};
use crate::time::{CURRENT, ImplicitStage, WORK};

pub struct StagePrecursors<'a> {
    start: &'a [f64],
    /// After the stage before, and after the latest.
    middle: Vec<f64>,
    work: &'a mut Inventory,
    rates: Vec<f64>,
    /// What the latest stage's source gives each group in unit time.
    pub emitted: Vec<f64>,
    /// Whether the latest stage started from a negative mean, or more than doubled one.
    pub may_hide_growth: bool,
}

impl<'a> StagePrecursors<'a> {
    pub fn new(precursors: &'a mut Precursors) -> Result<Self> {
        precursors.provide_registers(WORK + 1)?;
        let [start, work] =
            precursors.registers.get_disjoint_mut([CURRENT, WORK]).expect("distinct");
        work.values.copy_from_slice(&start.values);
        work.flows = [0.0; 2];
        let zeros = || try_filled(start.values.len(), 0.0);
        let (middle, rates, emitted) = (zeros()?, zeros()?, Vec::new());
        Ok(Self { start: &start.values, middle, work, rates, emitted, may_hide_growth: false })
    }

    /// Adds to the `drives` what the precursors from which the stage starts will emit in it.
    pub fn feed(
        &mut self,
        media: &Media,
        StageProblems { slabs, speeds, linear, .. }: &StageProblems,
        timed: StageOfStep,
        drives: &mut [Drive],
    ) -> Result<()> {
        let transfers = Transfers { media, regions: &linear.regions };
        self.middle.copy_from_slice(&self.work.values);
        for (value, &start) in self.work.values.iter_mut().zip(self.start) {
            *value = timed.stage.origin(start, *value);
        }
        self.rates.copy_from_slice(&self.work.values);
        transfers.scale_families(&mut self.rates, &|decay| 1.0 / (1.0 / decay + timed.length()));
        let mut source = try_filled(linear.regions.len(), 0.0)?;
        self.emitted = try_filled(slabs.len(), 0.0)?;
        for (group, (slab, drive)) in slabs.iter().zip(drives).enumerate() {
            source.fill(0.0);
            self.emitted[group] =
                transfers.add_emission(group, &self.rates, slab.volumes(), &mut source);
            AtNodes::of(slab).add(&source, 1.0 / speeds[group], &mut drive.source);
        }
        Ok(())
    }

    /// Ends the stage, with the fluxes that it has found.
    pub fn update(
        &mut self,
        media: &Media,
        StageProblems { slabs, linear, .. }: &StageProblems,
        timed: StageOfStep,
    ) {
        let (transfers, volumes) =
            (Transfers { media, regions: &linear.regions }, slabs[0].volumes());
        let (Inventory { values, flows }, length) = (&mut *self.work, timed.length());
        transfers.write_births(&linear.fluxes, &mut self.rates);
        flows[0] += timed.duration() * transfers.sum_families(volumes, &self.rates);
        add_multiple(values, length, &self.rates);
        transfers.scale_families(values, &|decay| 1.0 / (1.0 + length * decay));
        self.rates.copy_from_slice(values);
        transfers.scale_families(&mut self.rates, &|decay| decay);
        flows[1] += timed.duration() * transfers.sum_families(volumes, &self.rates);
        let mut means =
            self.start.iter().zip(&self.middle).zip(&*values).step_by(linear.regions.modes);
        self.may_hide_growth = means.any(|((&start, &middle), &end)| {
            let origin = timed.stage.origin(start, middle);
            origin < 0.0 || has_doubled(origin, end)
        });
    }

    /// That of their emission, relative to its largest, or to what a faint share of the `peak` flux
    /// would sustain.
    pub fn error(&mut self, last: ImplicitStage, transfers: Transfers, peak: f64) -> f64 {
        let values = Trajectory { start: self.start, middle: &self.middle, end: &self.work.values };
        let (len, k) = (transfers.regions.len(), transfers.regions.modes);
        let largest_emission = |rates: &mut [f64]| {
            transfers.scale_families(rates, &|decay| decay);
            let in_cell = |cell: usize| -> f64 {
                rates.chunks_exact(len).flat_map(|row| &row[cell * k..][..k]).map(|r| r.abs()).sum()
            };
            (0..transfers.regions.cells).map(in_cell).fold(0.0, f64::max)
        };
        self.rates.iter_mut().zip(values.errors(last)).for_each(|(rate, error)| *rate = error);
        let error = largest_emission(&mut self.rates);
        self.rates.copy_from_slice(values.end);
        let floor = FAINT * peak * transfers.media.largest_delayed_yield();
        error / largest_emission(&mut self.rates).max(floor).max(1e-270)
    }

    /// With `kershaw`'s closure, precursors that the step has overshot below 0 have decayed less.
    pub fn finish(&mut self, regions: &Regions, volumes: &[f64], kershaw: bool) -> Result<()> {
        let (Inventory { values, flows }, k) = (&mut *self.work, regions.modes);
        let cells = values.chunks_exact_mut(k).zip(self.start.chunks_exact(k));
        for ((modes, start), volume) in cells.zip(volumes.iter().cycle()).filter(|_| kershaw) {
            if modes[0] < 0.0 && start[0] >= 0.0 {
                flows[1] += volume * modes[0];
                modes.fill(0.0);
            }
        }
        check_finite(values.iter().all(|value| value.is_finite()))
    }
}
