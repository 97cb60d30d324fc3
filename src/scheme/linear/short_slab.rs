//! Whole steps of a short slab in one call.
//!
//! A few cells of ordinates take less time than the bookkeeping of a pass. Where nothing can come
//! between the stages, they run here back to back, and each sums the density for the next. The
//! solution has the bits of the passes.

use super::blending::{ShortStage, blend};
use super::streaming::{Beyond, BlockShares, OrdinateSweep, Slots, outflow, read, slots};
use crate::grid::{Discretization, Distribution, MAX_MODES, TILE_CELLS, for_modes};
use crate::moments::Closure;
use crate::problem::{Boundary, Problem};
use crate::scheme::euler::{StepShares, padding_of};
use crate::scheme::source::source_modes;
use crate::scheme::tile::Scratch;
use crate::simd::{Lanes, MAX_LANES, dispatch};

/// Threads would not share this many cells either.
pub const SHORT_CELLS: usize = 4 * TILE_CELLS;

pub struct ShortSteps<'a> {
    pub count: u64,
    pub stages: &'a [ShortStage],
    /// Of each Euler step.
    pub duration: f64,
    /// The first has the solution, and each step leaves it in the other.
    pub states: [&'a mut Distribution; 2],
    pub kept: Option<&'a mut Distribution>,
    /// Each cell's absorption so far, in density times length.
    pub absorbed: &'a mut [f64],
    /// Hears of each step's net flux toward +z through each side, at unit speed and summed with the
    /// stages' weights.
    pub on_step: &'a mut dyn FnMut([f64; 2]),
}

/// Whether the problem has nothing that these steps leave out.
pub fn suits(Discretization { shape, .. }: &Discretization, problem: &Problem) -> bool {
    let medium = &problem.medium;
    shape.closure == Closure::Linear
        && shape.cells <= SHORT_CELLS
        && medium.is_isotropic()
        && !medium.is_nodal()
        && medium.source.as_ref().is_none_or(|source| source.width == 1)
        && problem.boundaries.iter().all(|side| match side {
            Boundary::Open(open) => open.albedo == 0.0,
            _ => matches!(side, Boundary::Reflective),
        })
}

/// What a block has in the scratch space: four rates, then the modes of the source and of the
/// density.
pub const BLOCK_ROOM: usize = DENSITY + MAX_MODES;
const EMITTED: usize = 4;
const DENSITY: usize = EMITTED + MAX_MODES;

/// Returns the number of steps taken. It stops before one that may have overflowed.
pub fn take_steps(
    discretization: &Discretization,
    problem: &Problem,
    steps: ShortSteps,
    scratch: &mut Scratch,
) -> u64 {
    let (cells, k) = (discretization.shape.cells, discretization.shape.modes);
    // One block, without its loops, fits in the many registers of AVX-512.
    dispatch!(discretization.path, V => match cells.div_ceil(V::WIDTH) {
        1 if const { V::WIDTH == MAX_LANES } => {
            for_modes!(V, k, run::<V>(k, 1, discretization, problem, steps, scratch))
        }
        blocks => for_modes!(V, k, run::<V>(k, blocks, discretization, problem, steps, scratch)),
    })
}

#[inline(always)]
fn run<V: Lanes>(
    k: usize,
    blocks: usize,
    Discretization { model, shape, .. }: &Discretization,
    problem: &Problem,
    steps: ShortSteps,
    scratch: &mut Scratch,
) -> u64 {
    let ShortSteps { count, stages, duration, states: [start, work], kept, absorbed, on_step } =
        steps;
    let carried = V::view_mut(&mut scratch.nodes).as_chunks_mut().0;
    let ordinates = OrdinateSweep::new(k, &model.directions, carried);
    let ([left, right], depth) = (&problem.boundaries, ordinates.depth);
    let mut slab = ShortSlab::<V> {
        k,
        cells: shape.cells,
        duration,
        inflows: [left.open().map(|open| open.flux()), right.open().map(|open| open.flux())],
        rooms: &mut V::view_mut(&mut scratch.gain).as_chunks_mut().0[..blocks],
        reflected: &mut scratch.increments[..ordinates.pairs.len()],
        ordinates,
    };
    let (mut start, mut work) =
        (slots(V::view_mut(start.data_mut())), slots(V::view_mut(work.data_mut())));
    let kept = kept.map_or(work, |kept| slots(V::view_mut(kept.data_mut())));
    let total_weight: f64 = stages.iter().map(|stage| stage.weight).sum();
    let entering =
        slab.inflows.map(|flux| flux.map(|flux| total_weight * flux.iter().sum::<f64>()));
    slab.prepare(problem, start);

    for step in 0..count {
        let outflows = slab.take_stages(stages, start, work, kept);
        if !slab.has_finite_density() {
            return step;
        }
        let inverse_widths = &problem.mesh.inverse_widths.vectors::<V>()[..blocks];
        for (b, total) in V::view_mut(absorbed)[..blocks].iter_mut().enumerate() {
            *total = *total + work[(b + 1) * depth - 1].replace(V::zero()) / inverse_widths[b];
        }
        let leaving = [-outflows[0].lane(0), outflows[1].lane((shape.cells - 1) % V::WIDTH)];
        on_step([0, 1].map(|side| entering[side].map_or(0.0, |flux| flux + leaving[side])));
        (start, work) = (work, start);
    }
    count
}

struct ShortSlab<'a, V> {
    k: usize,
    cells: usize,
    duration: f64,
    ordinates: OrdinateSweep<'a, V>,
    /// The flux of the light at the left and at the right side, or none for a mirror.
    inflows: [Option<&'a [f64]>; 2],
    rooms: &'a mut [[V; BLOCK_ROOM]],
    /// What a mirror on the right sends back.
    reflected: &'a mut [f64],
}

impl<V: Lanes> ShortSlab<'_, V> {
    /// Works out what holds for all steps, and the density at their `start`.
    #[inline(always)]
    fn prepare(&mut self, problem: &Problem, start: Slots<V>) {
        let (k, medium, reach) = (self.k, &problem.medium, self.duration * problem.speed);
        for (b, room) in self.rooms.iter_mut().enumerate() {
            let BlockShares { kept, moved } = BlockShares::new(StepShares {
                streaming: problem.mesh.inverse_widths.vectors::<V>()[b].times(reach),
                absorbed: medium.absorption.at::<V>(b, 0)[0].times(reach),
                scattered: medium.scattering.at::<V>(b, 0)[0].times(reach),
            });
            room[..EMITTED].copy_from_slice(&[
                kept,
                moved.streaming,
                moved.absorbed,
                moved.scattered,
            ]);
            let emitted = match &medium.source {
                Some(source) => source_modes(k, source, b, 0),
                None => [V::zero(); MAX_MODES],
            };
            room[EMITTED..][..k].copy_from_slice(&emitted[..k]);
            let density = self.ordinates.density(&start[b * self.ordinates.depth..]);
            room[DENSITY..][..k].copy_from_slice(&density[..k]);
        }
    }

    /// Leaves a step's result in `work`. Returns what has left the first block to the left, and the
    /// last to the right.
    #[inline(always)]
    fn take_stages(
        &mut self,
        stages: &[ShortStage],
        start: Slots<V>,
        work: Slots<V>,
        kept: Slots<V>,
    ) -> [V; 2] {
        let (mut outflows, mut from) = ([V::zero(); 2], start);
        for stage in stages {
            let blends = stage.toward_start.is_some() || stage.toward_kept.is_some();
            let to = if stage.keeps && !blends { kept } else { work };
            let leaves = self.euler_step([from, to]);
            if blends {
                let densities = self.rooms.iter_mut().map(|room| &mut room[DENSITY..]);
                blend(stage, [work, start, kept], &self.ordinates, densities);
            }
            for side in 0..2 {
                outflows[side] = outflows[side].plus_product(V::splat(stage.weight), leaves[side]);
            }
            from = to;
        }
        outflows
    }

    #[inline(always)]
    fn euler_step(&mut self, [from, to]: [Slots<V>; 2]) -> [V; 2] {
        let (k, depth, blocks) = (self.k, self.ordinates.depth, self.rooms.len());
        let mut leaves = [V::zero(); 2];
        self.ordinates.enter(from, self.inflows[0]);
        if self.inflows[0].is_some() {
            leaves[0] = self.carried_total(0);
        }
        if self.inflows[1].is_none() {
            let rows = from[..blocks * depth - 1].rchunks_exact(k);
            for ((flux, pair), row) in self.reflected.iter_mut().zip(self.ordinates.pairs).zip(rows)
            {
                *flux = -outflow(k, true, pair, &read(k, row)).lane((self.cells - 1) % V::WIDTH);
            }
        }
        for (b, room) in self.rooms.iter_mut().enumerate() {
            let (block, later) = from[b * depth..].split_at(depth);
            let block = [block, &to[b * depth..][..depth]];
            let [kept, streaming, absorbed, scattered, ..] = *room;
            let rates = BlockShares { kept, moved: StepShares { streaming, absorbed, scattered } };
            let gain = rates.collide(k, block, &room[DENSITY..], &room[EMITTED..], self.duration);
            let density = if b + 1 < blocks {
                self.ordinates.stream(block, &rates, &gain, Beyond::Block(later))
            } else {
                let inflow = self.inflows[1].unwrap_or(self.reflected);
                let beyond = Beyond::Side(inflow, padding_of::<V>(b, self.cells));
                self.ordinates.stream(block, &rates, &gain, beyond)
            };
            room[DENSITY..][..k].copy_from_slice(&density[..k]);
        }
        if self.inflows[1].is_some() {
            leaves[1] = self.carried_total(1);
        }
        leaves
    }

    #[inline(always)]
    fn carried_total(&self, way: usize) -> V {
        let mut total = V::zero();
        for carried in &*self.ordinates.carried {
            total = total + carried[way];
        }
        total
    }

    /// A sum is finite only if all its terms are.
    #[inline(always)]
    fn has_finite_density(&self) -> bool {
        let mut finite = V::every_lane();
        for room in &*self.rooms {
            for mode in &room[DENSITY..][..self.k] {
                finite = finite & mode.finite();
            }
        }
        !V::any(!finite)
    }
}
