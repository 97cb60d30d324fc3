//! The linear problem of all groups on one mesh, solved by passes from the first group to the last.
//!
//! Each group is solved directly, with its own scattering and with what earlier groups send down.
//! Upscatter and fission lag, as a source of `[fed-back group][order][cell][mode]`.

use std::ops::Range;

use rayon::ThreadPool;

use super::acceleration::{Feedback, Measure, Passes, Target, converge_lagged};
use super::collapse::{Collapse, size_of};
use super::components::AtNodes;
use crate::error::{Result, try_filled, try_vec};
use crate::iterate::Round;
use crate::linear::{Operator, Rates, Slab, check_memory};
use crate::materials::{Fate, Media, Origin, Regions, Survey, Transfers, add_multiple};
use crate::os::sharing::{for_groups, share, threads_of};
use crate::simd::Path;

/// The rates at which one group's components decay in each cell.
pub fn rates_of(media: &Media, survey: &Survey, group: usize) -> Result<Rates> {
    let count = survey.needs[group].own_orders.max(1) + 1;
    let mut values = try_vec(media.filling.of_cells.len() * count)?;
    for &material in &media.filling.of_cells {
        let (collisions, fate) =
            (media.collisions(material), media.collisions(material).fates[group]);
        values.push(fate.removal());
        values.extend((1..count).map(|l| fate.total - collisions.reaching(l, group).1));
    }
    Ok(Rates { count, points: 1, values })
}

/// What drives one group, as `Slab` describes it.
#[derive(Default)]
pub struct Drive {
    pub source: Vec<f64>,
    pub inflow: Vec<f64>,
}

/// What a solve reads.
#[derive(Clone, Copy)]
pub struct Coupled<'a> {
    pub media: &'a Media,
    pub survey: &'a Survey,
    pub speeds: &'a [f64],
    pub drives: &'a [Drive],
    pub path: Path,
    pub pool: Option<&'a ThreadPool>,
}

/// The factors and the room for one mesh.
pub struct Workspace {
    pub regions: Regions,
    /// The groups whose operators are kept. The others take turns in the `spare` ones.
    kept: Range<usize>,
    operators: Vec<Option<Operator>>,
    spare: Vec<Option<Operator>>,
    /// Whether the kept operators are the slabs' own, with the linear closure.
    pub factored: bool,
    collapse: Option<Collapse>,
    measure: Measure,
    pub fluxes: Vec<Vec<f64>>,
    pub production: Vec<f64>,
    /// The particles that the last pass gave each group in unit time, over the slab.
    pub received: Vec<f64>,
    gain: Vec<f64>,
    source: Vec<f64>,
}

impl Workspace {
    /// For cells with these `materials`. The operators of the groups in `kept` stay between solves;
    /// those must include the iterated ones.
    pub fn new(
        survey: &Survey,
        slabs: &[Slab],
        materials: impl ExactSizeIterator<Item = usize> + Clone,
        kept: Range<usize>,
    ) -> Result<Self> {
        let (slab, groups) = (&slabs[0], slabs.len());
        let regions = Regions::new(materials.clone(), slab.modes)?;
        let collapse = (!survey.iterated.is_empty())
            .then(|| Collapse::new(Regions::new(materials, 1)?, survey, slabs));
        Ok(Self {
            operators: for_groups(kept.len(), |_| Ok(None))?,
            kept,
            spare: Vec::new(),
            factored: false,
            collapse: collapse.transpose()?,
            measure: measure_of(survey, slab)?,
            fluxes: regions.fluxes(groups, survey.orders)?,
            production: try_filled(regions.len(), 0.0)?,
            received: try_filled(groups, 0.0)?,
            gain: try_filled(survey.orders * regions.len(), 0.0)?,
            source: try_filled(slab.cells() * slab.depth(), 0.0)?,
            regions,
        })
    }

    /// Does a `round`, and returns k. `watch` is called before each pass.
    pub fn solve(
        &mut self,
        coupled: Coupled,
        round: &mut Round,
        (target, guess): (Target, Guess),
        watch: &mut dyn FnMut() -> Result<()>,
    ) -> Result<f64> {
        let (iterated, groups) = (coupled.survey.iterated.clone(), round.slabs.len());
        let mut sweep = Sweep { room: self, coupled, round, watch };
        sweep.factor_kept()?;
        if iterated.is_empty() {
            (sweep.watch)()?;
            return sweep.solve_once(0..groups).map(|()| 1.0);
        }
        sweep.solve_once(0..iterated.start)?;
        let mut lagged = sweep.first_lagged(guess)?;
        let measure = std::mem::take(&mut sweep.room.measure);
        let k = converge_lagged(&mut sweep, &measure, target, &mut lagged);
        sweep.room.measure = measure;
        let k = k?;
        sweep.solve_once(iterated.end..groups).map(|()| k)
    }
}

/// Where an iteration starts.
#[derive(Clone, Copy)]
pub enum Guess<'a> {
    /// From the solutions, with this k.
    Solutions(f64),
    /// From the fission that a flat flux causes in the cells for which this holds.
    Flat(&'a dyn Fn(usize) -> bool),
}

fn measure_of(survey: &Survey, slab: &Slab) -> Result<Measure> {
    let (each, k) = (slab.cells() * slab.modes, slab.modes);
    let len = survey.fed_back.len() * survey.upward_orders * each;
    let (mut particles, mut norm) = (try_filled(len, 0.0)?, try_filled(len, 0.0)?);
    let thickness: f64 = slab.widths.iter().sum();
    for (index, (particles, norm)) in particles.iter_mut().zip(&mut norm).enumerate() {
        let (order, mode) = (index / each % survey.upward_orders, index % k);
        let share = slab.widths[index % each / k] / thickness;
        *particles = if order + mode == 0 { share } else { 0.0 };
        *norm = (share / (2 * mode + 1) as f64).sqrt();
    }
    Ok(Measure { particles, norm })
}

struct Sweep<'a, 'b, 'c> {
    room: &'a mut Workspace,
    coupled: Coupled<'a>,
    round: &'a mut Round<'b>,
    watch: &'a mut (dyn FnMut() -> Result<()> + 'c),
}

/// Factors the groups from `first` on into the `slots`.
fn factor(
    Coupled { path, pool, .. }: Coupled,
    round: &Round,
    first: usize,
    slots: &mut [Option<Operator>],
) -> Result<()> {
    share(pool, slots.iter_mut().enumerate(), &|(index, slot)| {
        let group = first + index;
        Operator::renew(slot, path, &round.slabs[group], round.tangent(group)).map(drop)
    })
}

impl Sweep<'_, '_, '_> {
    fn factor_kept(&mut self) -> Result<()> {
        let (room, round) = (&mut *self.room, &*self.round);
        let linear = round.tangent(0).is_none();
        if std::mem::take(&mut room.factored) && linear {
            room.factored = true;
            return Ok(());
        }
        let doubles = |group: usize| Operator::doubles(&round.slabs[group], round.tangent(group));
        check_memory(room.regions.cells, room.kept.clone().map(doubles).sum())?;
        factor(self.coupled, round, room.kept.start, &mut room.operators)?;
        room.factored = linear;
        Ok(())
    }

    /// Solves groups that nothing feeds back into.
    fn solve_once(&mut self, groups: Range<usize>) -> Result<()> {
        let batch = threads_of(self.coupled.pool);
        self.room.spare.resize_with(batch, || None);
        for group in groups.clone() {
            let turn = (group - groups.start) % batch;
            if turn == 0 && !self.room.kept.contains(&group) {
                let slots = &mut self.room.spare[..batch.min(groups.end - group)];
                factor(self.coupled, self.round, group, slots)?;
            }
            self.solve_group(group, turn, &[])?;
        }
        Ok(())
    }

    /// With its own part of the `lagged` source, and if its operator is not kept, this `spare` one.
    fn solve_group(&mut self, group: usize, spare: usize, lagged: &[f64]) -> Result<()> {
        let (room, Coupled { media, speeds, drives, .. }) = (&mut *self.room, self.coupled);
        let (slab, solution) = (&self.round.slabs[group], &mut self.round.solutions[group]);
        let (transfers, drive) = (Transfers { media, regions: &room.regions }, &drives[group]);
        room.gain[..lagged.len()].copy_from_slice(lagged);
        room.gain[lagged.len()..].fill(0.0);
        transfers.add_scattered(group, Origin::Earlier, &room.fluxes, &mut room.gain);
        room.received[group] = room.regions.integral(&slab.widths, &room.gain);
        room.source[..drive.source.len()].copy_from_slice(&drive.source);
        room.source[drive.source.len()..].fill(0.0);
        let nodes = AtNodes { directions: &slab.directions, modes: slab.modes };
        nodes.add(&room.gain, 1.0 / speeds[group], &mut room.source);
        let operator = match room.kept.contains(&group) {
            true => &mut room.operators[group - room.kept.start],
            false => &mut room.spare[spare],
        };
        operator.as_mut().expect("it is factored").solve(&room.source, &drive.inflow, solution)?;
        nodes.analyse(&solution.coefficients, speeds[group], &mut room.fluxes[group]);
        Ok(())
    }

    /// Writes what the fluxes feed back, but not its sizes.
    fn feed_back(&mut self, feedback: &mut Feedback) {
        let (room, Coupled { media, survey, .. }) = (&mut *self.room, self.coupled);
        let transfers = Transfers { media, regions: &room.regions };
        let each = survey.upward_orders * room.regions.len();
        transfers.write_production(&room.fluxes, &mut room.production);
        feedback.scattered.fill(0.0);
        feedback.born.fill(0.0);
        for (slot, &group) in survey.fed_back.iter().enumerate() {
            let scattered = &mut feedback.scattered[slot * each..][..each];
            transfers.add_scattered(group, Origin::Later, &room.fluxes, scattered);
            transfers.add_born(group, &room.production, &mut feedback.born[slot * each..]);
        }
    }

    fn first_lagged(&mut self, guess: Guess) -> Result<Vec<f64>> {
        let (Slab { directions, modes, .. }, cells) =
            (&self.round.slabs[0], self.room.regions.cells);
        let nodes = AtNodes { directions, modes: *modes };
        for group in self.coupled.survey.iterated.clone() {
            let (solution, flux) = (&self.round.solutions[group], &mut self.room.fluxes[group]);
            if let Guess::Flat(is_lit) = guess {
                flux.fill(0.0);
                (0..cells).for_each(|cell| flux[cell * modes] = f64::from(is_lit(cell)));
            } else {
                nodes.analyse(&solution.coefficients, self.coupled.speeds[group], flux);
            }
        }
        let mut feedback = Feedback::zeroed(self.room.measure.norm.len())?;
        self.feed_back(&mut feedback);
        let Guess::Solutions(k) = guess else {
            return Ok(feedback.born);
        };
        add_multiple(&mut feedback.scattered, 1.0 / k, &feedback.born);
        Ok(feedback.scattered)
    }
}

impl Passes for Sweep<'_, '_, '_> {
    fn pass(&mut self, lagged: &[f64], feedback: &mut Feedback) -> Result<()> {
        (self.watch)()?;
        let (survey, len, k) =
            (self.coupled.survey, self.room.regions.len(), self.room.regions.modes);
        let each = survey.upward_orders * len;
        let mut fed = survey.fed_back.iter().zip(lagged.chunks_exact(each)).peekable();
        for group in survey.iterated.clone() {
            let own = fed.next_if(|(fed, _)| **fed == group).map_or(&[][..], |(_, own)| own);
            self.solve_group(group, 0, own)?;
        }
        self.feed_back(feedback);
        let Workspace { regions, fluxes, gain: removed, .. } = &mut *self.room;
        let transfers = Transfers { media: self.coupled.media, regions };
        for (slot, &group) in survey.fed_back.iter().enumerate() {
            // Not the slab's own rate, or the error of short steps would add up.
            removed.fill(0.0);
            transfers.add_reaction(group, Fate::removal, &fluxes[group], removed);
            let (sizes, higher) = feedback.sizes[slot * each..][..each].split_at_mut(len);
            for (cell, sizes) in sizes.chunks_exact_mut(k).enumerate() {
                let of = |values: &[f64]| size_of(&values[slot * each + cell * k..][..k]);
                sizes.fill(
                    size_of(&removed[cell * k..][..k]) + of(lagged) + of(&feedback.scattered),
                );
            }
            higher.chunks_exact_mut(len).for_each(|order| order.copy_from_slice(sizes));
        }
        Ok(())
    }

    fn prepare(&mut self, strength: f64) -> Result<()> {
        let (room, Coupled { media, survey, path, .. }) = (&mut *self.room, self.coupled);
        let transfers = Transfers { media, regions: &room.regions };
        let collapse = room.collapse.as_mut().expect("some groups are iterated");
        collapse.prepare(path, (transfers, survey), (self.round.slabs, &room.fluxes), strength)
    }

    fn amplify(&mut self, residual: &mut [f64]) -> Result<()> {
        self.room.collapse.as_mut().expect("some groups are iterated").amplify(residual)
    }
}
