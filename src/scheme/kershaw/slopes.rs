//! The TVB minmod limiter in characteristic variables.

use super::band::BandTile;
use super::gather::{Batch, IndexList};
use crate::moments::waves::Waves;
use crate::moments::{ROOM, beam, for_usual_order};
use crate::scheme::tile::Scratch;
use crate::simd::{Lanes, MAX_LANES, lanes_of, outlined};

/// The state from a cell's first entry on.
#[inline(always)]
fn from_cell<'a, V: Lanes>(tile: &'a BandTile<V>, cell: usize) -> &'a [f64] {
    &V::flat(&tile.state[cell / V::WIDTH * tile.shape.depth()..])[cell % V::WIDTH..]
}

/// `beyond` holds the means of the cells to the left and to the right of the tile.
#[inline(always)]
pub fn limit<V: Lanes>(tile: &mut BandTile<V>, beyond: [&[f64]; 2], scratch: &mut Scratch) {
    let shape = tile.shape;
    let (tvb, inverse_widths) =
        (tile.problem.tvb, &tile.problem.mesh.inverse_widths.data[tile.first_cell..]);
    let mut steep = IndexList::new();
    for (b, block) in tile.state.chunks_exact(shape.depth()).enumerate() {
        let mut steepest = V::zero();
        for m in 0..shape.moments() {
            steepest = block[m * shape.modes + 1].magnitude().larger(steepest);
        }
        let inverse_width = V::load(&inverse_widths[b * V::WIDTH..]);
        let lanes = V::bits((steepest * inverse_width * inverse_width).above(V::splat(tvb)));
        steep.push_lanes::<V>(b, lanes & tile.used_lanes(b));
    }
    for batch in steep.batches::<V>() {
        let inverse_width = V::from_lanes(|lane| inverse_widths[batch.cells[lane]]);
        let threshold = V::splat(tvb) / (inverse_width * inverse_width);
        outlined!(V, limit_batch(tile, &batch, threshold, beyond, scratch));
    }
}

#[inline(always)]
fn limit_batch<V: Lanes>(
    tile: &mut BandTile<V>,
    batch: &Batch,
    threshold: V,
    beyond: [&[f64]; 2],
    scratch: &mut Scratch,
) {
    let shape = tile.shape;
    let (n, k, depth) = (shape.order, shape.modes, shape.depth());
    let mut vectors = V::view_mut(&mut scratch.nodes).chunks_exact_mut(n + 1);
    let [mean, slope, backward, forward] =
        std::array::from_fn(|_| vectors.next().expect("room for four"));
    // The means of the cell before, the cell itself and the one after, each with its stride.
    let mut sources = [[(beyond[0], 1), (beyond[0], 1), (beyond[1], 1)]; MAX_LANES];
    for lane in 0..V::WIDTH {
        for offset in 0..3 {
            let cell = (batch.cells[lane] + offset).wrapping_sub(1);
            if cell < tile.cells {
                sources[lane][offset] = (from_cell(tile, cell), k * V::WIDTH);
            }
        }
    }
    for m in 0..n + 1 {
        let mut means = [V::zero(); 3];
        for offset in 0..3 {
            means[offset] =
                V::from_lanes(|lane| sources[lane][offset].0[m * sources[lane][offset].1]);
        }
        (mean[m], backward[m], forward[m]) = (means[1], means[1] - means[0], means[2] - means[1]);
        slope[m] = V::from_lanes(|lane| sources[lane][1].0[(m * k + 1) * V::WIDTH]);
    }

    let cells = &mut V::view_mut(&mut scratch.gathered)[..shape.coefficients()];
    let lanes = limit_waves(n, mean, slope, [backward, forward], threshold) & batch.used;
    if lanes != 0 {
        cells.fill(V::zero());
        for m in 0..n + 1 {
            (cells[m * k], cells[m * k + 1]) = (mean[m], slope[m]);
        }
        batch.scatter(lanes, cells, tile.state, depth);
        lanes_of(lanes).for_each(|lane| tile.changed_cells |= 1 << batch.cells[lane]);
    }
}

/// Applies minmod to each wave of `slope` that exceeds the threshold, and returns the lanes
/// changed.
#[inline(always)]
fn limit_waves<V: Lanes>(
    n: usize,
    mean: &[V],
    slope: &mut [V],
    differences: [&[V]; 2],
    threshold: V,
) -> u32 {
    for_usual_order!(V, n, {
        let waves = Waves::near(n, mean);
        let (mut cuts, mut changed, mut finite) =
            ([V::zero(); ROOM], !V::every_lane(), V::every_lane());
        for j in 0..n + 1 {
            let [own, backward, forward] =
                waves.amplitudes(n, j, [slope, differences[0], differences[1]]);
            let cut = own.minmod(backward, forward) - own;
            let acts = own.magnitude().above(threshold) & cut.magnitude().above(V::zero());
            cuts[j] = V::select(acts, cut, V::zero());
            (changed, finite) = (changed | acts, finite & cut.finite());
        }
        if V::any(changed) {
            for j in 0..n + 1 {
                beam(waves.speeds[j], cuts[j], &mut slope[..n + 1]);
            }
        }
        V::bits(changed & finite)
    })
}
