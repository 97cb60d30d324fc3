//! The forward-Euler step of discrete ordinates, each with its upwind flux.
//!
//! An ordinate and its mirror image are updated together, since they share their speed and their
//! isotropic gain. Blocks go from left to right, so the leftward fluxes are taken one block ahead.

use std::cell::Cell;

use crate::grid::quadrature::node_pair;
use crate::grid::{MAX_MODES, for_modes};
use crate::moments::directions::{Directions, OrdinatePair};
use crate::scheme::euler::{CellModes, EulerStep, StepShares, padding_of};
use crate::scheme::source::source_modes;
use crate::scheme::tile::{Scratch, Tile};
use crate::simd::Lanes;

/// Above this share, the absorbed part takes up the rounding error of `BlockShares::kept`. Below
/// it, the scattered part does.
const STRONG_ABSORPTION: f64 = 1e-4;

/// Vectors that a step reads or writes. What it reads may be what it writes.
pub type Slots<'a, V> = &'a [Cell<V>];

#[inline(always)]
pub fn slots<V>(values: &mut [V]) -> Slots<'_, V> {
    Cell::from_mut(values).as_slice_of_cells()
}

#[inline(always)]
pub fn read<V: Lanes>(k: usize, row: Slots<V>) -> CellModes<V> {
    let mut modes = [V::zero(); MAX_MODES];
    for i in 0..k {
        modes[i] = row[i].get();
    }
    modes
}

/// The size of an ordinate's flux through its cell's downwind face.
#[inline(always)]
pub fn outflow<V: Lanes>(k: usize, rightward: bool, pair: &OrdinatePair, modes: &[V]) -> V {
    let (left, right) = node_pair(k, modes, 0);
    V::splat(pair.speed) * if rightward { right } else { left }
}

#[inline(always)]
pub fn offer_fluxes<V: Lanes>(tile: &Tile<V>, [left, right]: [&mut [f64]; 2]) {
    let (k, depth, last) = (tile.shape.modes, tile.shape.depth(), tile.cells - 1);
    let (first_block, last_block) = (&*tile.state, &tile.state[last / V::WIDTH * depth..]);
    left.fill(0.0);
    right.fill(0.0);
    for_modes!(V, k, {
        for (j, pair) in tile.model.directions.pairs.iter().enumerate() {
            let image = right.len() - 1 - j;
            left[j] = -outflow(k, false, pair, &first_block[j * k..][..k]).lane(0);
            right[image] =
                outflow(k, true, pair, &last_block[image * k..][..k]).lane(last % V::WIDTH);
        }
    })
}

/// `inflows` are the fluxes into the tile from its left and from its right.
#[inline(always)]
pub fn euler_step<V: Lanes>(
    tile: &mut Tile<V>,
    step: &EulerStep<V>,
    inflows: [&[f64]; 2],
    scratch: &mut Scratch,
) {
    let (k, cells, blocks, first_block) =
        (tile.shape.modes, tile.cells, tile.blocks(), tile.first_block());
    let (directions, state) = (&*tile.model.directions, slots(tile.state));
    let carried = V::view_mut(&mut scratch.nodes).as_chunks_mut().0;
    for_modes!(V, k, {
        let mut ordinates = OrdinateSweep::new(k, directions, carried);
        ordinates.enter(state, Some(inflows[0]));
        for b in 0..blocks {
            let (block, later) = state[b * ordinates.depth..].split_at(ordinates.depth);
            let (emitted, duration) = match step.source {
                Some((source, duration)) => (source_modes(k, source, first_block + b, 0), duration),
                None => ([V::zero(); MAX_MODES], 0.0),
            };
            let rates = BlockShares::new(step.rates(b));
            let gain = rates.collide(k, [block; 2], &ordinates.density(block), &emitted, duration);
            if b + 1 < blocks {
                ordinates.stream([block; 2], &rates, &gain, Beyond::Block(later));
            } else {
                let beyond = Beyond::Side(inflows[1], padding_of::<V>(b, cells));
                ordinates.stream([block; 2], &rates, &gain, beyond);
            }
        }
    })
}

/// Shares of a block's solution in one Euler step.
#[derive(Clone, Copy)]
pub struct BlockShares<V> {
    pub kept: V,
    pub moved: StepShares<V>,
}

impl<V: Lanes> BlockShares<V> {
    /// What is kept, absorbed and scattered adds up to exactly 1, so that no mass drifts.
    #[inline(always)]
    pub fn new(StepShares { streaming, absorbed, scattered }: StepShares<V>) -> Self {
        let kept = V::one() - (absorbed + scattered);
        let (lost, is_strong) = (V::one() - kept, absorbed.above(V::splat(STRONG_ABSORPTION)));
        let (absorbed, scattered) = (
            V::select(is_strong, lost - scattered, absorbed),
            V::select(is_strong, scattered, lost - absorbed),
        );
        Self { kept, moved: StepShares { streaming, absorbed, scattered } }
    }

    /// Tallies what the block absorbs, and returns the density that scattering and the source, over
    /// its duration, hand out.
    #[inline(always)]
    pub fn collide(
        &self,
        k: usize,
        [from, to]: [Slots<V>; 2],
        density: &[V],
        source: &[V],
        duration: f64,
    ) -> CellModes<V> {
        if let (Some(before), Some(absorbed)) = (from.last(), to.last()) {
            absorbed.set(before.get().plus_product(self.moved.absorbed, density[0]));
        }
        let mut gain = [V::zero(); MAX_MODES];
        for i in 0..k {
            gain[i] =
                (self.moved.scattered * density[i]).plus_product(source[i], V::splat(duration));
        }
        gain
    }
}

/// What lies to the right of a block.
#[derive(Clone, Copy)]
pub enum Beyond<'a, V: Lanes> {
    Block(Slots<'a, V>),
    /// The fluxes that enter, and the lanes that hold no cell.
    Side(&'a [f64], V::Mask),
}

pub struct OrdinateSweep<'a, V> {
    pub k: usize,
    /// The vectors of a block.
    pub depth: usize,
    pub pairs: &'a [OrdinatePair],
    /// The weight of an ordinate at mu = 0, which has no image.
    resting: Option<f64>,
    /// For each pair, what leaves this block to the left, and what left the one before to the
    /// right.
    pub carried: &'a mut [[V; 2]],
}

impl<'a, V: Lanes> OrdinateSweep<'a, V> {
    #[inline(always)]
    pub fn new(k: usize, directions: &'a Directions, room: &'a mut [[V; 2]]) -> Self {
        let (pairs, count) = (&directions.pairs[..], directions.unknowns());
        let resting = (count % 2 == 1).then(|| directions.weights[pairs.len()]);
        Self { k, depth: count * k + 1, pairs, resting, carried: &mut room[..pairs.len()] }
    }

    /// Starts at the `first` block, with the fluxes that enter it from the left or with a mirror.
    #[inline(always)]
    pub fn enter(&mut self, first: Slots<V>, inflow: Option<&[f64]>) {
        let (k, rows) = (self.k, first[..self.pairs.len() * self.k].chunks_exact(self.k));
        for (j, ((carried, pair), row)) in
            self.carried.iter_mut().zip(self.pairs).zip(rows).enumerate()
        {
            let leaves = outflow(k, false, pair, &read(k, row));
            let enters = match inflow {
                Some(inflow) => inflow[inflow.len() - 1 - j],
                None => leaves.lane(0),
            };
            *carried = [leaves, V::splat(enters)];
        }
    }

    /// Summed in the order of `stream`.
    #[inline(always)]
    pub fn density(&self, block: Slots<V>) -> CellModes<V> {
        let (k, half, mut density) = (self.k, self.pairs.len() * self.k, [V::zero(); MAX_MODES]);
        let images = block[self.depth - 1 - half..][..half].chunks_exact(k).rev();
        for (leftward, rightward) in block[..half].chunks_exact(k).zip(images) {
            for i in 0..k {
                density[i] = density[i] + (leftward[i].get() + rightward[i].get());
            }
        }
        if self.resting.is_some() {
            for i in 0..k {
                density[i] = density[i] + block[half + i].get();
            }
        }
        density
    }

    /// Steps the next block, and returns its new density.
    #[inline(always)]
    pub fn stream(
        &mut self,
        [from, to]: [Slots<V>; 2],
        rates: &BlockShares<V>,
        gain: &CellModes<V>,
        beyond: Beyond<V>,
    ) -> CellModes<V> {
        let (k, count, end) = (self.k, self.pairs.len(), self.depth - 1);
        let (mut streaming, mut density) =
            ([rates.moved.streaming; MAX_MODES], [V::zero(); MAX_MODES]);
        for i in 1..k {
            streaming[i] = streaming[i].times((2 * i + 1) as f64);
        }
        let (from, to, half) = (&from[..end], &to[..end], count * k);
        let (mut later_rows, mut inflows) = match beyond {
            Beyond::Block(later) => (later[..half].chunks_exact(k), [].iter()),
            Beyond::Side(inflow, _) => ([].chunks_exact(k), inflow[..count].iter()),
        };
        let leftward = from[..half].chunks_exact(k).zip(to[..half].chunks_exact(k));
        let rightward = from[end - half..].rchunks_exact(k).zip(to[end - half..].rchunks_exact(k));
        for (((leftward, left_slots), (rightward, right_slots)), (pair, carried)) in
            leftward.zip(rightward).zip(self.pairs.iter().zip(&mut *self.carried))
        {
            let [left_out, before] = *carried;
            let (left_in, after) = match beyond {
                Beyond::Block(_) => {
                    let Some(row) = later_rows.next() else { break };
                    let after = outflow(k, false, pair, &read(k, row));
                    (left_out.shifted_down(after), after)
                }
                Beyond::Side(_, padding) => {
                    let Some(&flux) = inflows.next() else { break };
                    let after = V::splat(-flux);
                    (V::select(padding, after, left_out).shifted_down(after), after)
                }
            };
            let right_out = outflow(k, true, pair, &read(k, rightward));
            let right_in = right_out.shifted_up(before);
            *carried = [after, right_out];

            // Mode i feels both faces, and the flux's modes i - 1, i - 3, ...
            let (twice, weight) = (V::splat(pair.twice_speed), V::splat(pair.weight));
            let mut left_push = [left_in - left_out, left_in + left_out];
            let mut right_push = [right_in - right_out, right_in + right_out];
            for i in 0..k {
                let (gained, own, other) = (weight * gain[i], i % 2, (i + 1) % 2);
                let (left, right) = (leftward[i].get(), rightward[i].get());
                let new_left = gained
                    .plus_product(rates.kept, left)
                    .plus_product(streaming[i], left_push[own]);
                left_push[other] = left_push[other].minus_product(twice, left);
                let kept = gained.plus_product(rates.kept, right);
                let new_right = if own == 0 {
                    right_push[other] = right_push[other].minus_product(twice, right);
                    kept.plus_product(streaming[i], right_push[own])
                } else {
                    right_push[other] = right_push[other].plus_product(twice, right);
                    kept.minus_product(streaming[i], right_push[own])
                };
                left_slots[i].set(new_left);
                right_slots[i].set(new_right);
                density[i] = density[i] + (new_left + new_right);
            }
        }
        if let Some(weight) = self.resting {
            let (before, row) = (&from[half..][..k], &to[half..][..k]);
            for i in 0..k {
                let mode = gain[i].times(weight).plus_product(rates.kept, before[i].get());
                row[i].set(mode);
                density[i] = density[i] + mode;
            }
        }
        density
    }
}
