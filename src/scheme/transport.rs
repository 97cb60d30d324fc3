//! The forward-Euler step of streaming, and of isotropic collisions that are constant in a cell.
//!
//! The Lax-Friedrichs flux at a face is the rightward part (F + c) / 2 of the trace on its left plus
//! the leftward part (F - c) / 2 of the trace on its right. F_m = (c_{m-1} + c_{m+1}) / 2 with
//! c_{-1} = c_1, so only c_{N+1} needs nodes, and the volume term is exact in the modes.

use super::tile::{FLUX_ROW, Scratch, Tile};
use crate::grid::quadrature::{node_pair, project};
use crate::grid::{MAX_MODES, for_modes};
use crate::moments::ISOTROPIC;
use crate::simd::{Lanes, MAX_LANES};

/// `(F_m + sign c_m) / 2`.
#[inline(always)]
pub fn split_flux<V: Lanes>(lower: V, here: V, upper: V, sign: f64) -> V {
    here.times(0.5 * sign).plus_product(V::splat(0.25), lower + upper)
}

/// Hands `take` each moment's leftward flux at the left face and rightward flux at the right face.
#[inline(always)]
fn split_fluxes<V: Lanes>(
    n: usize,
    k: usize,
    block: &[V],
    closure: &[V],
    mut take: impl FnMut(usize, V, V),
) {
    let mut here = node_pair(k, &block[..k], 0);
    let mut upper = node_pair(k, &block[k..2 * k], 0);
    let mut lower = upper;
    for m in 0..n + 1 {
        take(
            m,
            split_flux(lower.0, here.0, upper.0, -1.0),
            split_flux(lower.1, here.1, upper.1, 1.0),
        );
        (lower, here) = (here, upper);
        upper = if m + 2 <= n {
            node_pair(k, &block[(m + 2) * k..][..k], 0)
        } else {
            (closure[0], closure[k])
        };
    }
}

/// Writes what leaves the tile through its left face, then through its right one.
#[inline(always)]
pub fn offer_fluxes<V: Lanes>(tile: &Tile<V>, offer: &mut [f64]) {
    let (n, k, last) = (tile.shape.order, tile.shape.modes, tile.cells - 1);
    let (state, closure) = (&*tile.state, &*tile.closure);
    for_modes!(V, k, {
        let (left, right) = offer.split_at_mut(n + 1);
        split_fluxes(
            n,
            k,
            state,
            closure,
            #[inline(always)]
            |m, leftward, _| left[m] = leftward.lane(0),
        );
        let (block, lane) = (last / V::WIDTH, last % V::WIDTH);
        let (state, closure) = (&state[block * ((n + 1) * k + 1)..], &closure[block * (k + 1)..]);
        split_fluxes(
            n,
            k,
            state,
            closure,
            #[inline(always)]
            |m, _, rightward| right[m] = rightward.lane(lane),
        );
    })
}

/// A coefficient's vectors for a tile, and the stride from one block to the next.
pub type Strided<'a, V> = (&'a [V], usize);

pub struct EulerStep<'a, V> {
    /// The distance that a particle travels in the step.
    pub reach: f64,
    pub inverse_widths: &'a [V],
    pub absorption: Strided<'a, V>,
    pub scattering: Strided<'a, V>,
    /// What the two coefficients are multiplied by.
    pub collision_reach: f64,
}

/// Takes the step in place. `seams` are the split fluxes on both sides of the tile's two faces.
#[inline(always)]
pub fn euler_step<V: Lanes>(
    tile: &mut Tile<V>,
    step: &EulerStep<V>,
    seams: [&[f64]; 4],
    scratch: &mut Scratch,
) {
    let (n, k, cells) = (tile.shape.order, tile.shape.modes, tile.cells);
    let (state, closure) = (&mut *tile.state, &*tile.closure);
    let (rightward, leftward) = (&mut scratch.rightward[..], &mut scratch.leftward[..]);
    for_modes!(V, k, {
        let depth = (n + 1) * k + 1;
        for (b, (block, closure)) in
            state.chunks_exact(depth).zip(closure.chunks_exact(k + 1)).enumerate()
        {
            split_fluxes(
                n,
                k,
                block,
                closure,
                #[inline(always)]
                |m, to_left, to_right| {
                    let at = m * FLUX_ROW + MAX_LANES + b * V::WIDTH;
                    to_left.store(&mut leftward[at..]);
                    to_right.store(&mut rightward[at..]);
                },
            );
        }
        for m in 0..n + 1 {
            let first = m * FLUX_ROW + MAX_LANES;
            (rightward[first - 1], leftward[first]) = (seams[0][m], seams[1][m]);
            (rightward[first + cells - 1], leftward[first + cells]) = (seams[2][m], seams[3][m]);
        }
        for (b, (block, closure)) in
            state.chunks_exact_mut(depth).zip(closure.chunks_exact(k + 1)).enumerate()
        {
            let first = MAX_LANES + b * V::WIDTH;
            let faces = (&rightward[first - 1..], &leftward[first..]);
            update_block(n, k, block, closure, faces, Rates::new(step, b));
        }
    })
}

/// Shares of the solution that move in one step.
#[derive(Clone, Copy)]
struct Rates<V> {
    streaming: V,
    absorbed: V,
    scattered: V,
}

impl<V: Lanes> Rates<V> {
    #[inline(always)]
    fn new(step: &EulerStep<V>, block: usize) -> Self {
        let (absorption, scattering) = (step.absorption, step.scattering);
        Self {
            streaming: step.inverse_widths[block].times(step.reach),
            absorbed: absorption.0[block * absorption.1].times(step.collision_reach),
            scattered: scattering.0[block * scattering.1].times(step.collision_reach),
        }
    }
}

type Modes<V> = [V; MAX_MODES];

#[inline(always)]
fn row<V: Lanes>(k: usize, block: &[V], m: usize) -> Modes<V> {
    let (mut modes, stored) = ([V::zero(); MAX_MODES], &block[m * k..][..k]);
    modes[..k].copy_from_slice(stored);
    modes
}

#[inline(always)]
fn update_block<V: Lanes>(
    n: usize,
    k: usize,
    block: &mut [V],
    closure: &[V],
    (rightward, leftward): (&[f64], &[f64]),
    rates: Rates<V>,
) {
    let density = row(k, block, 0);
    let absorbed = &mut block[(n + 1) * k];
    *absorbed = absorbed.plus_product(rates.absorbed, density[0]);

    let (mut lower, mut here) = (row(k, block, 1), density);
    // Scattering keeps the density, so it is left out of that row rather than cancelled in it.
    let mut lost = rates.absorbed;
    for m in 0..n + 1 {
        let upper = if m < n { row(k, block, m + 1) } else { project(k, closure) };
        let (rightward, leftward) =
            (&rightward[m * FLUX_ROW..][..V::WIDTH + 1], &leftward[m * FLUX_ROW..][..V::WIDTH + 1]);
        let left = V::load(rightward) + V::load(leftward);
        let right = V::load(&rightward[1..]) + V::load(&leftward[1..]);

        // Mode i feels both faces, and the flux's modes i - 1, i - 3, ...
        let mut push = [left - right, -(left + right)];
        let mut new = here;
        for i in 0..k {
            let streaming = rates.streaming.times((2 * i + 1) as f64);
            new[i] = here[i].minus_product(lost, here[i]).plus_product(streaming, push[i % 2]);
            push[(i + 1) % 2] = push[(i + 1) % 2] + (lower[i] + upper[i]);
        }
        if m % 2 == 0 && m > 0 {
            let gained = rates.scattered.times(ISOTROPIC[m]);
            for i in 0..k {
                new[i] = new[i].plus_product(gained, density[i]);
            }
        }
        block[m * k..][..k].copy_from_slice(&new[..k]);
        (lower, here, lost) = (here, upper, rates.absorbed + rates.scattered);
    }
}
