//! What one pass does to a tile: update, combine, limit, close.

use super::collisions::{Collide, TileMedium, collide};
use super::combination::{MAX_TERMS, Weighted, combine};
use super::euler::EulerStep;
use super::faces::{Around, TileFaces};
use super::kernels::ClosureKernels;
use super::kershaw::Kershaw;
use super::linear::Linear;
use super::lookahead::{CACHED_VALUES, Lookahead};
use super::report::Report;
use super::shares::Share;
use super::source::emit;
use super::step_bound::interior_factor;
use super::terms::Terms;
use super::tile::{Scratch, Tile};
use crate::grid::{Discretization, Distribution, Shape, TILE_CELLS};
use crate::moments::Closure;
use crate::os::environment::flushing;
use crate::problem::Problem;
use crate::simd::{Lanes, dispatch, outlined};

/// A forward-Euler step, then a convex combination with earlier states.
#[derive(Clone, Copy)]
pub struct StageUpdate<'a> {
    pub duration: f64,
    pub terms: &'a [Weighted<&'a Distribution>],
    /// Leaves collisions out of the Euler step, and ends with a backward step of this duration.
    pub implicit: Option<f64>,
    /// A further source, such as other groups' transfers, in stored values per unit time.
    pub gain: Option<&'a Distribution>,
}

#[derive(Clone, Copy)]
pub enum Update<'a> {
    None,
    Stage(&'a StageUpdate<'a>),
    /// Replaces the state with its time derivative.
    Derivative(Terms),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Finish {
    /// Leaves the closure and the faces to the state that they were made from.
    Nothing,
    /// Offers the means, for a pass with `LimitSlopes` to follow.
    OfferMeans,
    Close,
    Limit,
    /// As `Limit`, for means that may be outside by more than rounding.
    Repair,
    LimitSlopes,
}

pub struct TilePass<'a> {
    pub discretization: &'a Discretization,
    pub problem: &'a Problem,
    /// How far steps may exceed the nodes' own bound; see `step_bound`.
    pub stretch: f64,
    /// A state to start from, in place of the one that is overwritten.
    pub start: Option<&'a Distribution>,
    pub update: Update<'a>,
    pub finish: Finish,
    pub faces: &'a TileFaces,
}

impl TilePass<'_> {
    #[inline]
    pub fn run(&self, share: Share, scratch: &mut Scratch) {
        let Discretization { shape, path, .. } = self.discretization;
        flushing(|| {
            dispatch!(*path, V => match (shape.closure, shape.bands) {
                (Closure::Kershaw, 1) => self.run_tiles::<V, Kershaw<true>>(share, scratch),
                (Closure::Kershaw, _) => self.run_tiles::<V, Kershaw<false>>(share, scratch),
                (Closure::Linear, _) => self.run_tiles::<V, Linear>(share, scratch),
            })
        })
    }

    #[inline(always)]
    fn run_tiles<V: Lanes, K: ClosureKernels>(&self, mut share: Share, scratch: &mut Scratch) {
        let shape = K::with_constants(self.discretization.shape);
        while !share.reports.is_empty() {
            let tile = share.split_off_front(shape, 1);
            self.run_tile::<V, K>(shape, tile, self.look_ahead(&share).as_ref(), scratch);
        }
    }

    /// What the tile at the start of `rest` will read, unless the whole slab stays in the cache
    /// anyway. That may be the first of the next share, which this thread is likely to take.
    #[inline(always)]
    fn look_ahead<'s>(&'s self, rest: &'s Share) -> Option<Lookahead<'s>> {
        let shape = self.discretization.shape;
        if rest.first_tile * TILE_CELLS >= shape.cells
            || shape.cells * shape.cell_entries() < CACHED_VALUES
        {
            return None;
        }
        let terms = match self.update {
            Update::Stage(stage) => stage.terms,
            _ => &[],
        };
        let start = rest.first_tile * TILE_CELLS * shape.cell_entries();
        let read =
            terms.iter().map(|term| term.state).chain(self.start).map(|s| &s.data()[start..]);
        let written = [&*rest.state].into_iter().chain(rest.keep.as_deref());
        Some(Lookahead::new(rest.closure, written.chain(read)))
    }

    #[inline(always)]
    fn run_tile<V: Lanes, K: ClosureKernels>(
        &self,
        shape: Shape,
        share: Share,
        ahead: Option<&Lookahead>,
        scratch: &mut Scratch,
    ) {
        let first_cell = share.first_tile * TILE_CELLS;
        let faces = self.faces.around(share.first_tile);
        share.reports[0] = Report::default();
        let tile = &mut Tile::<V> {
            shape,
            model: &self.discretization.model,
            problem: self.problem,
            first_cell,
            cells: TILE_CELLS.min(shape.cells - first_cell),
            state: V::view_mut(share.state),
            closure: V::view_mut(share.closure),
            theta: share.theta,
            suspects: share.suspects,
            report: &mut share.reports[0],
            ahead,
            interior_factor: interior_factor(shape.modes, self.stretch),
            // On bands, anisotropic collisions are not proved to keep the means realizable.
            expects_repairs: shape.bands > 1
                && (self.finish == Finish::Repair
                    || self.problem.signed_gain
                    || !self.problem.medium.is_isotropic()),
        };
        if let Some(start) = self.start {
            let start = tile.part_of(start);
            tile.state.copy_from_slice(start);
        }

        match self.update {
            Update::None => {}
            Update::Stage(stage) => {
                self.take_stage::<V, K>(tile, stage, share.keep.map(V::view_mut), faces, scratch)
            }
            Update::Derivative(terms) => {
                outlined!(V, self.differentiate::<V, K>(tile, terms, faces, scratch))
            }
        }

        let offers = share.offers.split_at_mut(shape.unknowns()).into();
        match self.finish {
            Finish::Nothing => return,
            Finish::OfferMeans => return tile.offer_means(offers),
            Finish::Close => K::close(tile, scratch),
            Finish::Limit | Finish::Repair => K::limit(tile, scratch),
            Finish::LimitSlopes => {
                K::limit_slopes(tile, faces.outside, scratch);
                K::limit(tile, scratch);
            }
        }
        K::offer_fluxes(tile, offers);
    }

    #[inline(always)]
    fn take_stage<V: Lanes, K: ClosureKernels>(
        &self,
        tile: &mut Tile<V>,
        stage: &StageUpdate,
        keep: Option<&mut [V]>,
        faces: Around,
        scratch: &mut Scratch,
    ) {
        let (medium, first) = (&self.problem.medium, tile.first_block());
        let (reach, zero) = (stage.duration * self.problem.speed, [V::zero()]);
        let mut step = self.streaming(tile, reach, &zero);
        // The streaming kernels take the simplest collisions and sources along.
        let collides_apart = medium.is_nodal() || !medium.is_isotropic();
        let increments = stage.implicit.is_none() && collides_apart;
        if increments {
            collision_increments(tile, reach, scratch);
        } else if stage.implicit.is_none() {
            step.absorption = medium.absorption.blocks_from(first);
            step.scattering = medium.scattering.blocks_from(first);
        }
        let mut source = medium.source.as_ref();
        if K::IS_UPWIND {
            step.source = source.take_if(|source| source.width == 1).map(|s| (s, stage.duration));
        }
        K::euler_step(tile, &step, faces, scratch);
        if increments {
            tile.add(1.0, V::view(&scratch.increments));
        }
        if let Some(source) = source {
            emit(tile, source, stage.duration);
        }
        if let Some(gain) = stage.gain {
            tile.add(stage.duration, tile.part_of(gain));
        }

        if !(stage.terms.is_empty() && keep.is_none()) {
            let mut parts = [Weighted { state: &[][..], weight: 0.0 }; MAX_TERMS];
            for (part, &Weighted { state, weight }) in parts.iter_mut().zip(stage.terms) {
                *part = Weighted { state: tile.part_of(state), weight };
            }
            combine(tile.state, keep, &parts[..stage.terms.len()]);
        }
        if let Some(duration) = stage.implicit {
            let how = Collide::Implicitly(duration * self.problem.speed);
            collide(TileMedium::under(tile), how, tile.state, V::view_mut(&mut scratch.nodes));
        }
    }

    #[inline(always)]
    fn differentiate<V: Lanes, K: ClosureKernels>(
        &self,
        tile: &mut Tile<V>,
        terms: Terms,
        faces: Around,
        scratch: &mut Scratch,
    ) {
        if terms != Terms::Transport {
            collision_increments(tile, self.problem.speed, scratch);
        }
        if terms == Terms::Collisions {
            tile.state.fill(V::zero());
        } else {
            // A step of unit time that absorbs all of the state leaves exactly its derivative.
            let (zero, one) = ([V::zero()], [V::one()]);
            let step = EulerStep {
                absorption: (&one, 0),
                collision_reach: 1.0,
                ..self.streaming(tile, self.problem.speed, &zero)
            };
            K::euler_step(tile, &step, faces, scratch);
        }
        if terms != Terms::Transport {
            tile.add(1.0, V::view(&scratch.increments));
            if let Some(source) = &self.problem.medium.source {
                emit(tile, source, 1.0);
            }
        }
    }

    #[inline(always)]
    fn streaming<'s, V: Lanes>(
        &'s self,
        tile: &Tile<V>,
        reach: f64,
        zero: &'s [V],
    ) -> EulerStep<'s, V> {
        EulerStep {
            reach,
            inverse_widths: &self.problem.mesh.inverse_widths.vectors()[tile.first_block()..],
            absorption: (zero, 0),
            scattering: (zero, 0),
            collision_reach: reach,
            source: None,
        }
    }
}

#[inline(always)]
fn collision_increments<V: Lanes>(tile: &Tile<V>, reach: f64, scratch: &mut Scratch) {
    let increments = &mut V::view_mut(&mut scratch.increments)[..tile.state.len()];
    increments.copy_from_slice(tile.state);
    let room = V::view_mut(&mut scratch.nodes);
    collide(TileMedium::under(tile), Collide::Increment(reach), increments, room);
}
