//! The forward-Euler step of the whole range: streaming, and isotropic collisions that are constant
//! in a cell.
//!
//! The Lax-Friedrichs flux at a face is the rightward part (F + c) / 2 of the trace on its left
//! plus the leftward part (F - c) / 2 of the trace on its right. F_m = (c_{m-1} + c_{m+1}) / 2 with
//! c_{-1} = c_1, so only c_{N+1} needs nodes, and the volume term is exact in the modes.

use super::band::BandTile;
use crate::grid::quadrature::{node_pair, project};
use crate::grid::{MAX_MODES, TILE_CELLS, for_modes, for_shape};
use crate::moments::{ISOTROPIC, MAX_ORDER};
use crate::scheme::euler::{CellModes, EulerStep, StepShares, copy_of};
use crate::scheme::faces::Around;
use crate::scheme::lookahead::Lookahead;
use crate::scheme::tile::Scratch;
use crate::simd::{Lanes, MAX_LANES};

/// One moment's split fluxes in a tile, with a vector's room for the neighbours' on either side.
const FLUX_HALF: usize = TILE_CELLS + 2 * MAX_LANES;
/// The rightward parts, then the leftward ones.
pub const FLUX_ROW: usize = 2 * FLUX_HALF;

/// `(F_m + sign c_m) / 2`.
#[inline(always)]
pub fn split_flux<V: Lanes>(lower: V, here: V, upper: V, sign: f64) -> V {
    here.times(0.5 * sign).plus_product(V::splat(0.25), lower + upper)
}

/// Hands `take` each moment's leftward flux at the left face and rightward flux at the right face,
/// with the slot that is meant for it.
#[inline(always)]
fn split_fluxes<V: Lanes, Slot>(
    n: usize,
    k: usize,
    block: &[V],
    closure: &[V],
    slots: &mut [Slot],
    take: impl Fn(&mut Slot, V, V),
) {
    let mut here = node_pair(k, block, 0);
    let mut lower = node_pair(k, &block[k..], 0);
    let (slots, last) = slots[..n + 1].split_at_mut(n);
    for (slot, modes) in slots.iter_mut().zip(block[k..][..n * k].chunks_exact(k)) {
        let upper = node_pair(k, modes, 0);
        take(
            slot,
            split_flux(lower.0, here.0, upper.0, -1.0),
            split_flux(lower.1, here.1, upper.1, 1.0),
        );
        (lower, here) = (here, upper);
    }
    take(
        &mut last[0],
        split_flux(lower.0, here.0, closure[0], -1.0),
        split_flux(lower.1, here.1, closure[k], 1.0),
    );
}

/// Writes what leaves the tile through its left face, then through its right one.
#[inline(always)]
pub fn offer_fluxes<V: Lanes>(tile: &BandTile<V>, offers: [&mut [f64]; 2]) {
    let (n, k, last) = (tile.shape.order, tile.shape.modes, tile.cells - 1);
    let (state, closure) = (&*tile.state, &*tile.closure);
    for_shape!(V, n, k, offer_ends(n, k, state, closure, last, offers),
        else for_modes!(V, k, offer_ends(n, k, state, closure, last, offers)))
}

#[inline(always)]
fn offer_ends<V: Lanes>(
    n: usize,
    k: usize,
    state: &[V],
    closure: &[V],
    last: usize,
    [left, right]: [&mut [f64]; 2],
) {
    split_fluxes(
        n,
        k,
        state,
        closure,
        left,
        #[inline(always)]
        |slot, leftward, _| *slot = leftward.lane(0),
    );
    let (block, lane) = (last / V::WIDTH, last % V::WIDTH);
    let (state, closure) = (&state[block * ((n + 1) * k + 1)..], &closure[block * (k + 1)..]);
    split_fluxes(
        n,
        k,
        state,
        closure,
        right,
        #[inline(always)]
        |slot, _, rightward| *slot = rightward.lane(lane),
    );
}

/// Takes the step in place. `faces` holds the split fluxes on both sides of the tile's two faces.
#[inline(always)]
pub fn euler_step<V: Lanes>(
    tile: &mut BandTile<V>,
    step: &EulerStep<V>,
    faces: Around,
    scratch: &mut Scratch,
) {
    let (n, k, cells) = (tile.shape.order, tile.shape.modes, tile.cells);
    let (state, closure, ahead) = (&mut *tile.state, &*tile.closure, tile.ahead);
    let fluxes = scratch.fluxes.as_chunks_mut().0;
    let step = TileStep { cells, step: *step, faces, ahead };
    for_shape!(V, n, k, step_blocks(n, k, state, closure, fluxes, step),
        else for_modes!(V, k, step_blocks(n, k, state, closure, fluxes, step)))
}

/// All that a tile's step only reads.
struct TileStep<'a, V> {
    cells: usize,
    step: EulerStep<'a, V>,
    faces: Around<'a>,
    ahead: Option<&'a Lookahead<'a>>,
}

type FluxRow = [f64; FLUX_ROW];

/// Where a block's rightward fluxes lie in a row. The remainder spares the bounds checks.
#[inline(always)]
fn flux_column<V: Lanes>(block: usize) -> usize {
    MAX_LANES + block * V::WIDTH % TILE_CELLS
}

#[inline(always)]
fn step_blocks<V: Lanes>(
    n: usize,
    k: usize,
    state: &mut [V],
    closure: &[V],
    fluxes: &mut [FluxRow],
    TileStep { cells, step, faces, ahead }: TileStep<V>,
) {
    let (depth, fluxes) = ((n + 1) * k + 1, &mut fluxes[..n + 1]);
    for (b, (block, closure)) in
        state.chunks_exact(depth).zip(closure.chunks_exact(k + 1)).enumerate()
    {
        let column = flux_column::<V>(b);
        split_fluxes(
            n,
            k,
            block,
            closure,
            fluxes,
            #[inline(always)]
            |row, leftward, rightward| {
                rightward.store(&mut row[column..]);
                leftward.store(&mut row[FLUX_HALF + column..]);
            },
        );
    }
    for (m, row) in fluxes.iter_mut().enumerate() {
        let (rightward, leftward) = row[MAX_LANES - 1..].split_at_mut(FLUX_HALF + 1);
        (rightward[0], leftward[0]) = (faces.outside[0][m], faces.inside[0][m]);
        (rightward[cells], leftward[cells]) = (faces.inside[1][m], faces.outside[1][m]);
    }
    for (b, (block, closure)) in
        state.chunks_exact_mut(depth).zip(closure.chunks_exact(k + 1)).enumerate()
    {
        if let Some(ahead) = ahead {
            ahead.fetch::<V>(0, b, depth, k + 1);
        }
        update_block(n, k, block, closure, fluxes, flux_column::<V>(b), step.rates(b));
    }
}

/// Updates the rows in order and in place, so it carries what it needs of the old ones.
struct SplitFluxRows<V> {
    k: usize,
    column: usize,
    rates: StepShares<V>,
    density: CellModes<V>,
    lower: CellModes<V>,
}

impl<V: Lanes> SplitFluxRows<V> {
    #[inline(always)]
    fn update(&mut self, m: usize, row: &mut [V], upper: &[V], fluxes: &FluxRow) {
        let Self { k, column, rates, .. } = *self;
        let left = V::load(&fluxes[column - 1..]) + V::load(&fluxes[FLUX_HALF + column..]);
        let right = V::load(&fluxes[column..]) + V::load(&fluxes[FLUX_HALF + column + 1..]);
        // Scattering keeps the density, so it is left out of that row rather than cancelled in it.
        let lost = if m == 0 { rates.absorbed } else { rates.absorbed + rates.scattered };

        // Mode i feels both faces, and the flux's modes i - 1, i - 3, ...
        let mut push = [left - right, -left - right];
        let (here, mut new) = (copy_of(k, row), [V::zero(); MAX_MODES]);
        for i in 0..k {
            let streaming = rates.streaming.times((2 * i + 1) as f64);
            new[i] = here[i].minus_product(lost, here[i]).plus_product(streaming, push[i % 2]);
            push[(i + 1) % 2] = push[(i + 1) % 2] + (self.lower[i] + upper[i]);
        }
        if m.is_multiple_of(2) && m > 0 {
            let gained = rates.scattered.times(ISOTROPIC[m % (MAX_ORDER + 1)]);
            for i in 0..k {
                new[i] = new[i].plus_product(gained, self.density[i]);
            }
        }
        row[..k].copy_from_slice(&new[..k]);
        self.lower = here;
    }
}

#[inline(always)]
fn update_block<V: Lanes>(
    n: usize,
    k: usize,
    block: &mut [V],
    closure: &[V],
    fluxes: &[FluxRow],
    column: usize,
    rates: StepShares<V>,
) {
    let (block, absorbed) = block.split_at_mut((n + 1) * k);
    absorbed[0] = absorbed[0].plus_product(rates.absorbed, block[0]);
    let (density, block) = block.split_at_mut(k);
    let (mut row, block) = block.split_at_mut(k);
    let mut rows =
        SplitFluxRows { k, column, rates, density: copy_of(k, density), lower: copy_of(k, row) };
    rows.update(0, density, row, &fluxes[0]);
    for (i, (upper, fluxes)) in block.chunks_exact_mut(k).zip(&fluxes[1..n]).enumerate() {
        rows.update(i + 1, row, upper, fluxes);
        row = upper;
    }
    rows.update(n, row, &project(k, closure), &fluxes[n]);
}
