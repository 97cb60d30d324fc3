//! The forward-Euler step of one band. All its speeds have one sign, so a face takes the flux of
//! the upwind trace: F_m = mid c_m + half (c_{m-1} + c_{m+1}) / 2, with c_{-1} = c_1.

use super::band::BandTile;
use crate::grid::quadrature::{node_pair, project};
use crate::grid::{for_modes, for_shape};
use crate::moments::directions::Band;
use crate::moments::{ISOTROPIC, ROOM};
use crate::scheme::euler::{CellModes, EulerStep, copy_of, padding_of};
use crate::scheme::source::source_modes;
use crate::scheme::tile::Tile;
use crate::simd::Lanes;

/// A band's flux, and the face through which it leaves a cell.
#[derive(Clone, Copy)]
struct Flux<V> {
    rightward: bool,
    mid: V,
    quarter_width: V,
}

impl<V: Lanes> Flux<V> {
    #[inline(always)]
    fn of(Band { mid, half }: Band, rightward: bool) -> Self {
        Self { rightward, mid: V::splat(mid), quarter_width: V::splat(0.5 * half) }
    }

    #[inline(always)]
    fn at(self, lower: V, here: V, upper: V) -> V {
        (self.mid * here).plus_product(self.quarter_width, lower + upper)
    }

    #[inline(always)]
    fn downwind_trace(self, k: usize, modes: &[V]) -> V {
        let (left, right) = node_pair(k, modes, 0);
        if self.rightward { right } else { left }
    }

    #[inline(always)]
    fn downwind_closure(self, k: usize, closure: &[V]) -> V {
        closure[if self.rightward { k } else { 0 }]
    }
}

/// Writes what leaves the tile through its left face, then through its right one.
#[inline(always)]
pub fn offer_fluxes<V: Lanes>(tile: &BandTile<V>, [left, right]: [&mut [f64]; 2]) {
    let (n, k, band) = (tile.shape.order, tile.shape.modes, tile.band);
    let (cell, leaves, nothing) =
        if band.mid > 0.0 { (tile.cells - 1, right, left) } else { (0, left, right) };
    let block = &tile.state[cell / V::WIDTH * tile.shape.depth()..];
    let closure = &tile.closure[cell / V::WIDTH * (k + 1)..];
    for_modes!(V, k, {
        let flux = Flux::<V>::of(band, band.mid > 0.0);
        let (mut lower, mut here) =
            (flux.downwind_trace(k, &block[k..]), flux.downwind_trace(k, block));
        for m in 0..n + 1 {
            let upper = match m < n {
                true => flux.downwind_trace(k, &block[(m + 1) * k..][..k]),
                false => flux.downwind_closure(k, closure),
            };
            (leaves[m], nothing[m]) = (flux.at(lower, here, upper).lane(cell % V::WIDTH), 0.0);
            (lower, here) = (here, upper);
        }
    })
}

/// What all bands share of a block's step: the share that streams at unit speed and the share that
/// collides, then the modes of the density that scattering and the source hand out.
pub const fn shared_len(k: usize) -> usize {
    GAIN + k
}
const GAIN: usize = 2;

/// Fills `shared` for each block, and tallies what is absorbed.
#[inline(always)]
pub fn collide<V: Lanes>(tile: &mut Tile<V>, step: &EulerStep<V>, shared: &mut [V]) {
    let (shape, first_block, blocks) = (tile.shape, tile.first_block(), tile.blocks());
    let (k, depth) = (shape.modes, shape.depth());
    let (first, others) = tile.state.split_at_mut(blocks * depth);
    for_modes!(V, k, {
        let (step, mut start) = (*step, 0);
        for (b, shared) in
            shared[..blocks * shared_len(k)].chunks_exact_mut(shared_len(k)).enumerate()
        {
            let (block, rates) = (&mut first[start..][..depth], step.rates(b));
            let (mut density, mut next) = (copy_of(k, block), start);
            while let Some(modes) = others.get(next..next + k) {
                for i in 0..k {
                    density[i] = density[i] + modes[i];
                }
                next += blocks * depth;
            }
            block[depth - 1] = block[depth - 1].plus_product(rates.absorbed, density[0]);
            start += depth;
            let (shares, gain) = shared.split_at_mut(GAIN);
            (shares[0], shares[1]) = (rates.streaming, rates.absorbed + rates.scattered);
            for i in 0..k {
                gain[i] = rates.scattered * density[i];
            }
            if let Some((source, duration)) = step.source {
                let emitted = source_modes(k, source, first_block + b, 0);
                for i in 0..k {
                    gain[i] = gain[i].plus_product(emitted[i], V::splat(duration));
                }
            }
        }
    })
}

/// The flux through each cell's left and right face, from what `leaves` each cell downwind.
/// Blocks must come in the order of the flow: `carried` holds what left the one before. `padding`
/// marks the lanes that hold no cell.
#[inline(always)]
fn upwind_fluxes<V: Lanes>(
    rightward: bool,
    leaves: V,
    carried: &mut V,
    padding: V::Mask,
) -> (V, V) {
    let before = std::mem::replace(carried, leaves);
    match rightward {
        true => (leaves.shifted_up(before), leaves),
        false => (leaves, V::select(padding, before, leaves).shifted_down(before)),
    }
}

/// Takes the step in place. `inflows` are the fluxes into the tile from its left and from its
/// right, and `shared` is what `collide` has left.
#[inline(always)]
pub fn euler_step<V: Lanes>(tile: &mut BandTile<V>, inflows: [&[f64]; 2], shared: &[V]) {
    let (n, k, cells, band) = (tile.shape.order, tile.shape.modes, tile.cells, tile.band);
    let inflow = &inflows[usize::from(band.mid < 0.0)][tile.values()];
    let blocks =
        BandBlocks { cells, band, state: tile.state, closure: tile.closure, inflow, shared };
    if band.mid > 0.0 {
        blocks.step_toward::<true>(n, k)
    } else {
        blocks.step_toward::<false>(n, k)
    }
}

struct BandBlocks<'a, V> {
    cells: usize,
    band: Band,
    state: &'a mut [V],
    closure: &'a [V],
    inflow: &'a [f64],
    shared: &'a [V],
}

impl<V: Lanes> BandBlocks<'_, V> {
    #[inline(always)]
    fn step_toward<const RIGHTWARD: bool>(self, n: usize, k: usize) {
        for_shape!(V, n, k, step_blocks(n, k, RIGHTWARD, self),
            else for_modes!(V, k, step_blocks(n, k, RIGHTWARD, self)))
    }
}

#[inline(always)]
fn step_blocks<V: Lanes>(
    n: usize,
    k: usize,
    rightward: bool,
    BandBlocks { cells, band, state, closure, inflow, shared }: BandBlocks<V>,
) {
    let (depth, blocks) = ((n + 1) * k + 1, cells.div_ceil(V::WIDTH));
    let (flux, ratio) = (Flux::of(band, rightward), V::splat(0.5 * band.half / band.mid));
    let (mut carried, mut shares) = ([V::zero(); ROOM], [0.0; ROOM]);
    for m in 0..n + 1 {
        (carried[m], shares[m]) = (V::splat(inflow[m]), band.half * ISOTROPIC[m]);
    }
    // Only a leftward band, which starts at the last block, needs to know.
    let mut padding = padding_of::<V>(blocks - 1, cells);
    let mut rest = (state.chunks_exact_mut(depth).zip(closure.chunks_exact(k + 1)))
        .zip(shared[..blocks * shared_len(k)].chunks_exact(shared_len(k)));
    while let Some(((block, closure), shared)) =
        if rightward { rest.next() } else { rest.next_back() }
    {
        let mut rows = UpwindRows {
            k,
            flux,
            ratio,
            shared,
            padding: std::mem::replace(&mut padding, !V::every_lane()),
            lower: copy_of(k, &block[k..]),
            traces: [flux.downwind_trace(k, &block[k..]), flux.downwind_trace(k, block)],
        };
        for m in 0..n {
            let (row, upper) = block[m * k..][..2 * k].split_at_mut(k);
            rows.update(m, row, upper, flux.downwind_trace(k, upper), &mut carried[m], shares[m]);
        }
        let (upper, trace) = (project(k, closure), flux.downwind_closure(k, closure));
        rows.update(n, &mut block[n * k..], &upper, trace, &mut carried[n], shares[n]);
    }
}

/// Updates the rows in order and in place, so it carries what it needs of the old ones.
struct UpwindRows<'a, V: Lanes> {
    k: usize,
    flux: Flux<V>,
    /// The flux's weight of the moments beside a row, over that of the row.
    ratio: V,
    shared: &'a [V],
    padding: V::Mask,
    lower: CellModes<V>,
    /// The downwind traces of the row before and of this one.
    traces: [V; 2],
}

impl<V: Lanes> UpwindRows<'_, V> {
    /// `upper` holds the next moment's modes, and `share` is this moment's part of the gain.
    #[inline(always)]
    fn update(
        &mut self,
        m: usize,
        row: &mut [V],
        upper: &[V],
        upper_trace: V,
        carried: &mut V,
        share: f64,
    ) {
        let Self { k, flux, ratio, traces, shared, .. } = *self;
        let leaves = flux.at(traces[0], traces[1], upper_trace);
        let (left, right) = upwind_fluxes(flux.rightward, leaves, carried, self.padding);
        let (lost, speed) = (shared[1], flux.mid + flux.mid);

        // Mode i feels both faces, and the flux's modes i - 1, i - 3, ...
        let (faces, mut volume) = ([left - right, -left - right], [V::zero(); 2]);
        let here = copy_of(k, row);
        for i in 0..k {
            let (own, other) = (i % 2, (i + 1) % 2);
            let mut kept = here[i].minus_product(lost, here[i]);
            if m.is_multiple_of(2) {
                kept = kept.plus_product(V::splat(share), shared[GAIN + i]);
            }
            let push = if i == 0 { faces[0] } else { faces[own].plus_product(speed, volume[own]) };
            row[i] = kept.plus_product(shared[0].times((2 * i + 1) as f64), push);
            let mode = here[i].plus_product(ratio, self.lower[i] + upper[i]);
            volume[other] = if i < 2 { mode } else { volume[other] + mode };
        }
        (self.lower, self.traces) = (here, [traces[1], upper_trace]);
    }
}
