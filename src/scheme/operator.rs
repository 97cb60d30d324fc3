//! The operator: its work space, and the passes that may be made over a state.
//!
//! A step needs the closure and the face fluxes of the state that it starts from. The operator
//! keeps those of one state, with that state's revision, and a step can only be taken through a
//! [`Closed`], which remakes them if the revision differs. [`OfferedMeans`] does the same for the
//! slope limiter.

use std::sync::{Mutex, PoisonError};

use super::boundary;
use super::faces::TileFaces;
use super::linear::short_slab::{self, ShortSteps};
use super::pass::{Finish, StageUpdate, TilePass, Update};
use super::report::Report;
use super::shares::Share;
use super::shell_limiter::limit_shells;
use super::suspects::Suspects;
use super::terms::Terms;
use super::tile::Scratch;
use super::workers::Workers;
use crate::error::{Result, try_filled, try_vec};
use crate::grid::{Discretization, Distribution, Field, Revision, TILE_CELLS};
use crate::moments::Closure;
use crate::os::environment::flushing;
use crate::problem::Problem;
use crate::simd::{Aligned, Lanes};

pub struct DgOperator {
    discretization: Discretization,
    /// c_{N+1} as `[tile][band][block][node][lane]`.
    closure: Aligned,
    faces: TileFaces,
    next_faces: TileFaces,
    offered: Offered,
    /// Each cell's largest theta since it was last taken, and whether any is above 0.
    theta: Field,
    has_theta: bool,
    /// `[tile][band]`.
    suspects: Vec<Suspects>,
    reports: Vec<Report>,
    scratch: Vec<Mutex<Scratch>>,
    workers: Workers,
}

/// What the faces hold, and of which state.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Offered {
    Nothing,
    FluxesAndClosure(Revision),
    Means(Revision),
}

/// How a stage ends.
#[derive(Clone, Copy)]
pub enum Ending {
    /// Without any limiter, for a state that no step starts from.
    Unlimited,
    /// With the realizability limiter, for steps of this stretch.
    Limited(f64),
    /// With the slope limiter still to come, through [`DgOperator::means`].
    BeforeSlopes,
}

/// The states that a pass reads and writes.
struct PassStates<'a> {
    /// A state to start from, in place of the one that is overwritten.
    start: Option<&'a Distribution>,
    state: &'a mut Distribution,
    /// Where the Euler step is kept for later stages.
    keep: Option<&'a mut Distribution>,
}

impl<'a> PassStates<'a> {
    fn in_place(state: &'a mut Distribution) -> Self {
        Self { start: None, state, keep: None }
    }
}

impl DgOperator {
    pub fn new(discretization: &Discretization) -> Result<Self> {
        let (shape, path) = (discretization.shape, discretization.path);
        let (tiles, padded) =
            (shape.cells.div_ceil(TILE_CELLS), shape.cells.next_multiple_of(path.lanes()));
        Ok(Self {
            discretization: discretization.clone(),
            closure: Aligned::zeroed(padded * shape.closures())?,
            faces: TileFaces::new(tiles, shape.unknowns())?,
            next_faces: TileFaces::new(tiles, shape.unknowns())?,
            offered: Offered::Nothing,
            theta: Field::zeroed(path, shape.cells, shape.theta_depth())?,
            has_theta: false,
            suspects: try_filled(tiles * shape.bands, Suspects::default())?,
            reports: try_filled(tiles, Report::default())?,
            scratch: scratch_for(discretization, 1)?,
            workers: Workers::default(),
        })
    }

    pub fn workers(&self) -> &Workers {
        &self.workers
    }

    /// Swaps its threads for `workers`; on failure, neither changes.
    pub fn swap_workers(&mut self, workers: &mut Workers) -> Result<()> {
        if workers.count() != self.scratch.len() {
            self.scratch = scratch_for(&self.discretization, workers.count())?;
        }
        std::mem::swap(&mut self.workers, workers);
        Ok(())
    }

    /// Takes over the threads of an operator that is about to go.
    pub fn inherit_workers(&mut self, from: &mut Self) -> Result<()> {
        self.swap_workers(&mut from.workers)
    }

    /// Prepares a step from `start`, or without one from `work` itself. The boundaries' fluxes are
    /// filled in, but for those of exchange sides.
    #[inline(always)]
    pub fn closed<'a>(
        &'a mut self,
        problem: &'a Problem,
        start: Option<&'a Distribution>,
        work: &'a mut Distribution,
    ) -> Closed<'a> {
        if self.offered != Offered::FluxesAndClosure(start.unwrap_or(work).revision()) {
            self.close(problem, start, work);
        }
        let state = start.unwrap_or(work);
        if boundary::fill_fluxes(&self.discretization, problem, state, &mut self.faces) {
            self.offered = Offered::Nothing;
        }
        Closed { operator: self, problem, start, work }
    }

    #[inline(never)]
    fn close(&mut self, problem: &Problem, start: Option<&Distribution>, work: &mut Distribution) {
        self.pass(
            problem,
            1.0,
            PassStates { start, state: work, keep: None },
            Update::None,
            Finish::Close,
        );
        self.offered = Offered::FluxesAndClosure(start.unwrap_or(work).revision());
    }

    #[inline]
    pub fn suits_short_steps(&self, problem: &Problem) -> bool {
        short_slab::suits(&self.discretization, problem)
    }

    /// Returns how many of the `steps` it took; see `short_slab`.
    #[inline]
    pub fn take_short_steps(&mut self, problem: &Problem, steps: ShortSteps) -> u64 {
        let scratch = self.scratch[0].get_mut().unwrap_or_else(PoisonError::into_inner);
        flushing(|| short_slab::take_steps(&self.discretization, problem, steps, scratch))
    }

    /// Prepares the slope limiter for `state`, as `closed` does a step.
    pub fn means<'a>(
        &'a mut self,
        problem: &'a Problem,
        state: &'a mut Distribution,
    ) -> OfferedMeans<'a> {
        if self.offered != Offered::Means(state.revision()) {
            self.pass(problem, 1.0, PassStates::in_place(state), Update::None, Finish::OfferMeans);
        }
        boundary::fill_means(&self.discretization, problem, state, &mut self.faces);
        OfferedMeans { operator: self, problem, state }
    }

    /// Runs the realizability limiter alone, if the closure has one.
    pub fn limit(&mut self, problem: &Problem, state: &mut Distribution, stretch: f64) -> Report {
        self.pass(problem, stretch, PassStates::in_place(state), Update::None, Finish::Limit)
    }

    /// As `limit`, for a state whose means may be far outside, as the linear closure's are.
    pub fn repair(&mut self, problem: &Problem, state: &mut Distribution, stretch: f64) -> Report {
        if problem.mesh.shells().is_some() && self.discretization.shape.closure == Closure::Kershaw
        {
            (self.offered, self.has_theta) = (Offered::Nothing, true);
            return limit_shells(&self.discretization, &problem.mesh, state, &mut self.theta.data);
        }
        self.pass(problem, stretch, PassStates::in_place(state), Update::None, Finish::Repair)
    }

    /// Replaces `state` with the rate at which collisions and the source change it.
    pub fn differentiate_collisions(&mut self, problem: &Problem, state: &mut Distribution) {
        let update = Update::Derivative(Terms::Collisions);
        self.pass(problem, 1.0, PassStates::in_place(state), update, Finish::Nothing);
    }

    /// Kershaw's limiter notices an overflow on its way. With the linear closure, this must look.
    pub fn find_overflow(&self, state: &Distribution) -> Report {
        let Discretization { shape, path, .. } = self.discretization;
        if shape.closure == Closure::Kershaw || state.is_finite(path) {
            return Report::default();
        }
        let entry = state.values().position(|value| !value.is_finite());
        Report::overflow_in(entry.unwrap_or(0) / (state.len() / shape.cells))
    }

    /// Changes `state` in its absorption entries alone, which leaves its closure and fluxes valid.
    pub fn keep_valid_through(
        &mut self,
        state: &mut Distribution,
        change: impl FnOnce(&mut Distribution, &Workers),
    ) {
        let valid = self.offered == Offered::FluxesAndClosure(state.revision());
        change(state, &self.workers);
        if valid {
            self.offered = Offered::FluxesAndClosure(state.revision());
        }
    }

    pub fn forget_theta(&mut self) {
        if std::mem::take(&mut self.has_theta) {
            self.theta.data.fill(0.0);
        }
    }

    /// Raises `largest` to each cell's theta since this was last called or forgotten.
    pub fn take_theta(&mut self, largest: &mut Field) {
        if std::mem::take(&mut self.has_theta) {
            for (largest, theta) in largest.data.iter_mut().zip(&mut *self.theta.data) {
                *largest = std::mem::take(theta).larger(*largest);
            }
        }
    }

    #[inline(always)]
    fn pass(
        &mut self,
        problem: &Problem,
        stretch: f64,
        PassStates { start, state, keep }: PassStates,
        update: Update,
        finish: Finish,
    ) -> Report {
        // If the pass panics, the faces must not count as valid.
        let offered = std::mem::replace(&mut self.offered, Offered::Nothing);
        let had_theta = std::mem::replace(&mut self.has_theta, true);
        let share = Share {
            first_tile: 0,
            state: state.data_mut(),
            keep: keep.map(Distribution::data_mut),
            closure: &mut self.closure,
            theta: &mut self.theta.data,
            suspects: &mut self.suspects,
            offers: self.next_faces.offered_by_tiles(),
            reports: &mut self.reports,
        };
        let (discretization, faces) = (&self.discretization, &self.faces);
        let pass = TilePass { discretization, problem, stretch, start, update, finish, faces };
        let work = |share: Share, scratch: &mut Scratch| pass.run(share, scratch);
        share.deal_out(discretization.shape, &self.workers, &mut self.scratch, &work);
        if finish != Finish::Nothing {
            std::mem::swap(&mut self.faces, &mut self.next_faces);
        }
        self.offered = match finish {
            Finish::Nothing => offered,
            Finish::OfferMeans => Offered::Means(state.revision()),
            _ => Offered::FluxesAndClosure(state.revision()),
        };
        // Summed by tile and in order, so that the bits do not depend on the threads.
        let mut total = Report::default();
        self.reports.iter().for_each(|report| total.add(report));
        self.has_theta = had_theta || total.limited > 0;
        total
    }
}

fn scratch_for(discretization: &Discretization, threads: usize) -> Result<Vec<Mutex<Scratch>>> {
    let mut scratch = try_vec(threads)?;
    for _ in 0..threads {
        scratch.push(Mutex::new(Scratch::new(discretization)?));
    }
    Ok(scratch)
}

/// An operator that holds the closure and the face fluxes of the state to step from.
pub struct Closed<'a> {
    operator: &'a mut DgOperator,
    problem: &'a Problem,
    start: Option<&'a Distribution>,
    work: &'a mut Distribution,
}

impl Closed<'_> {
    pub fn faces(&mut self) -> &mut TileFaces {
        &mut self.operator.faces
    }

    /// Leaves the stage in the work state, and its Euler step in `keep`.
    #[inline(always)]
    pub fn take_stage(
        self,
        stage: &StageUpdate,
        keep: Option<&mut Distribution>,
        ending: Ending,
    ) -> Report {
        let (stretch, finish) = match ending {
            Ending::Unlimited => (1.0, Finish::Nothing),
            Ending::Limited(stretch) => (stretch, Finish::Limit),
            Ending::BeforeSlopes => (1.0, Finish::OfferMeans),
        };
        let states = PassStates { start: self.start, state: self.work, keep };
        self.operator.pass(self.problem, stretch, states, Update::Stage(stage), finish)
    }

    /// Leaves the time derivative in the work state.
    pub fn differentiate(self, terms: Terms) {
        let states = PassStates { start: self.start, state: self.work, keep: None };
        self.operator.pass(self.problem, 1.0, states, Update::Derivative(terms), Finish::Nothing);
    }
}

/// An operator whose faces hold the means of the state to limit.
pub struct OfferedMeans<'a> {
    operator: &'a mut DgOperator,
    problem: &'a Problem,
    state: &'a mut Distribution,
}

impl OfferedMeans<'_> {
    pub fn faces(&mut self) -> &mut TileFaces {
        &mut self.operator.faces
    }

    /// Runs the slope limiter, then the realizability limiter.
    pub fn limit(self, stretch: f64) -> Report {
        let states = PassStates::in_place(self.state);
        self.operator.pass(self.problem, stretch, states, Update::None, Finish::LimitSlopes)
    }
}
