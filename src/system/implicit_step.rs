//! One implicit step of all groups, on the host's own cells. Each stage is a steady problem of the
//! whole system, with transfers and fission as implicit as the rest.

use super::acceleration::Target;
use super::explicit::Setting;
use super::passes::{Coupled, Drive, Guess, Workspace, rates_of};
use crate::error::{Result, ensure, try_filled};
use crate::iterate::{Accuracy, Effort, Iteration};
use crate::linear::{Slab, Solution, Stage, stages_of};
use crate::materials::Origin;
use crate::moments::Closure;
use crate::os::sharing::{for_groups, in_group, share};
use crate::solver::{Input, Ledger, Posed, Resolved, Solver, Step, content, stage_removal};

/// What one group's stages are made from.
struct Own {
    posed: Posed,
    /// Of the inputs that it was posed from.
    edition: u64,
    removal: f64,
    start: Vec<f64>,
}

/// What is kept from stage to stage and from step to step.
pub struct Stages {
    own: Vec<Own>,
    speeds: Vec<f64>,
    slabs: Vec<Slab>,
    drives: Vec<Drive>,
    solutions: Vec<Solution>,
    room: Workspace,
}

fn slab_of(group: &Solver, index: usize, setting: Setting, removal: f64) -> Result<Slab> {
    let rates = rates_of(setting.transfers.media, setting.survey, index)?;
    Slab { rates, ..group.posed_slab()? }.with_removal(removal)
}

impl Stages {
    fn new(groups: &[Solver], setting: Setting) -> Result<Self> {
        let count = groups.len();
        let slabs = for_groups(count, |index| slab_of(&groups[index], index, setting, 0.0))?;
        let zeros = || try_filled(slabs[0].cells() * slabs[0].depth(), 0.0);
        let own = |index: usize| {
            let (posed, edition) = (groups[index].posed()?, groups[index].inputs.edition());
            Ok(Own { posed, edition, removal: 0.0, start: zeros()? })
        };
        let materials = setting.transfers.media.filling.of_cells.iter().copied();
        Ok(Self {
            own: for_groups(count, own)?,
            speeds: try_filled(count, 0.0)?,
            drives: for_groups(count, |_| Ok(Drive { source: zeros()?, inflow: Vec::new() }))?,
            solutions: for_groups(count, |_| Solution::zeroed(&slabs[0]))?,
            room: Workspace::new(setting.survey, &slabs, materials, 0..count)?,
            slabs,
        })
    }

    /// Poses one group's `stage` of a step `dt`, with its inputs as they are now.
    fn pose(
        &mut self,
        (index, group): (usize, &Solver),
        setting: Setting,
        stage: &Stage,
        dt: f64,
    ) -> Result<()> {
        let (own, speed) = (&mut self.own[index], group.problem().speed);
        let removal = stage_removal(stage, speed * dt)?;
        let mut same = own.removal == removal;
        if own.edition != group.inputs.edition() || group.inputs.has_callbacks() {
            let posed = group.posed()?;
            same &= posed.slab.sides == own.posed.slab.sides;
            (own.posed, own.edition) = (posed, group.inputs.edition());
        }
        if !same {
            (self.slabs[index], own.removal) = (slab_of(group, index, setting, removal)?, removal);
            self.room.factored = false;
        }
        let (drive, solution) = (&mut self.drives[index], &mut self.solutions[index]);
        if stage.extrapolation == 0.0 {
            group.read_coefficients(&mut own.start)?;
        }
        let (previous, given) = (&solution.coefficients, &own.posed.source);
        stage.write_source(
            group.discretization.path,
            removal,
            &own.start,
            previous,
            given,
            &mut drive.source,
        );
        stage.write_guess(&own.start, solution);
        drive.inflow.clone_from(&own.posed.inflow);
        self.speeds[index] = speed;
        Ok(())
    }

    fn solve(&mut self, first: &Solver, setting: Setting, work: &mut (Effort, u64)) -> Result<()> {
        let (Self { speeds, slabs, drives, solutions, room, .. }, (effort, passes)) = (self, work);
        let (Setting { survey, pool, .. }, path) = (setting, first.discretization.path);
        let coupled =
            Coupled { media: setting.transfers.media, survey, speeds, drives, path, pool };
        // At equal flux the fastest group has the least density, and must count as much.
        let [slowest, fastest] = [f64::min, f64::max].map(|end| speeds.iter().copied().reduce(end));
        let floor = Accuracy::OF_STAGES.floor * slowest.zip(fastest).map_or(1.0, |(a, b)| a / b);
        let mut iteration = Iteration {
            slabs,
            solutions,
            accuracy: Accuracy { floor, ..Accuracy::OF_STAGES },
            effort,
            linear_solve: &mut |mut round| {
                let target = Target { critical: false, tolerance: round.tolerance, floor };
                room.solve(coupled, &mut round, (target, Guess::Solutions(1.0)), &mut || {
                    *passes += 1;
                    Ok(())
                })
            },
            number: 1.0,
        };
        match first.shape().closure {
            Closure::Kershaw => iteration.settle(),
            Closure::Linear => iteration.solve(&[]),
        }
    }

    /// Adds the coupling of the stage that was solved, for its `duration`, to the `ledgers`.
    fn record_coupling(
        &mut self,
        setting: Setting,
        duration: f64,
        ledgers: &mut [Ledger],
    ) -> Result<()> {
        let (Setting { transfers, widths, .. }, room) = (setting, &mut self.room);
        let mut values = try_filled(room.regions.len(), 0.0)?;
        let mut integral = |term: &dyn Fn(&mut [f64])| {
            values.fill(0.0);
            term(&mut values);
            transfers.regions.integral(widths, &values)
        };
        transfers.write_production(&room.fluxes, &mut room.production);
        for (group, (ledger, flux)) in ledgers.iter_mut().zip(&room.fluxes).enumerate() {
            let leaving = integral(&|out| transfers.add_reaction(group, |f| f.leaving, flux, out));
            let born = integral(&|out| transfers.add_born(group, &room.production, out));
            let entering =
                integral(&|out| transfers.add_scattered(group, Origin::Others, &room.fluxes, out));
            let mut rates = [entering, leaving, born];
            // The group was given a little more or less, to the iteration's tolerance. That counts
            // with the larger term, so that its own balance closes to rounding.
            let larger = if born.abs() > entering.abs() { 2 } else { 0 };
            rates[larger] += room.received[group] - entering - born;
            ledger.flows.coupled.iter_mut().zip(rates).for_each(|(sum, r)| *sum += duration * r);
        }
        Ok(())
    }

    /// A step that is long for a group can take more from it than it holds. The groups that gained
    /// in the step then give that back, since a cure within the group would have to make it up.
    /// `moved` gets what each has got back.
    fn cover_deficits(&mut self, ledgers: &mut [Ledger], moved: &mut [f64]) -> Result<()> {
        let count = ledgers.len();
        let held =
            for_groups(count, |g| Ok(content(&self.slabs[g], &self.solutions[g].coefficients)))?;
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
            moved[group] = got_back;
        }
        Ok(())
    }

    /// In a step that is longer than the time in which the population grows e-fold, the growing
    /// mode changes its sign.
    fn check_growth(&self, dt: f64) -> Result<()> {
        let content = |coefficients: &[f64]| content(&self.slabs[0], coefficients);
        let fluxes = |of: &dyn Fn(usize) -> f64| -> f64 {
            self.speeds.iter().enumerate().map(|(group, speed)| speed * of(group)).sum()
        };
        ensure!(
            fluxes(&|group| content(&self.solutions[group].coefficients)) >= 0.0
                || fluxes(&|group| content(&self.own[group].start)) < 0.0,
            Time,
            "dt is {dt:?}, but the system is supercritical and grows more than e-fold in that \
             time; take shorter steps, with kershaw_system_set_max_step"
        );
        Ok(())
    }
}

/// Returns the passes over the groups. Nothing changes unless all groups succeed.
pub fn take(
    kept: &mut Option<Stages>,
    groups: &mut [Solver],
    setting: Setting,
    (step, first): (Step, bool),
) -> Result<u64> {
    let mut stages = kept.take().map_or_else(|| Stages::new(groups, setting), Ok)?;
    let mut ledgers = for_groups(groups.len(), |_| Ledger::new(setting.widths.len()))?;
    let (mut work, start) = ((Effort::default(), 0), groups[0].state.time);
    for stage in stages_of(groups[0].stepper.integrator()) {
        let t = if stage.time == 1.0 { step.end } else { start + stage.time * step.dt };
        for (index, (group, ledger)) in groups.iter_mut().zip(&mut ledgers).enumerate() {
            let adjusted = group.inputs.fetch(&Input::ALL, t).map_err(in_group(index))?;
            ledger.attempt.adjusted_inputs += adjusted;
            stages.pose((index, group), setting, stage, step.dt)?;
        }
        stages.solve(&groups[0], setting, &mut work)?;
        if stage.extrapolation == 0.0 && (setting.survey.fission || setting.survey.multiplies) {
            stages.check_growth(step.dt)?;
        }
        let duration = stage.weight * step.dt;
        for (index, (group, ledger)) in groups.iter_mut().zip(&mut ledgers).enumerate() {
            let distance = duration * stages.speeds[index];
            let posed = &stages.own[index].posed;
            ledger.record(posed, Resolved::of(&stages.solutions[index], &posed.slab)?, distance);
            ledger.flows.emitted += duration * group.inputs.emission_rate();
        }
        stages.record_coupling(setting, duration, &mut ledgers)?;
    }
    let mut moved = try_filled(groups.len(), 0.0)?;
    if groups[0].shape().closure == Closure::Kershaw {
        stages.cover_deficits(&mut ledgers, &mut moved)?;
    }
    let ends = groups.iter_mut().zip(&mut stages.solutions).zip(&mut ledgers).enumerate();
    share(setting.pool, ends, &|(index, ((group, solution), ledger))| {
        let (slab, coefficients) = (&stages.slabs[index], &mut solution.coefficients);
        let contents = [&stages.own[index].start, &*coefficients].map(|both| content(slab, both));
        ledger.close_balance(contents, coefficients);
        group.end_implicit_attempt(slab, coefficients, ledger).map_err(in_group(index))
    })?;
    for ((group, mut ledger), moved) in groups.iter_mut().zip(ledgers).zip(moved) {
        group.tallies.moved.add(moved);
        ledger.effort = work.0;
        group.commit_implicit(ledger, step, first);
    }
    *kept = Some(stages);
    Ok(work.1)
}
