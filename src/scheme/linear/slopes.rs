//! The TVB minmod limiter. The ordinates are the characteristic variables, so each is limited
//! alone.

use crate::scheme::euler::padding_of;
use crate::scheme::tile::Tile;
use crate::simd::{Lanes, outlined};

/// `beyond` holds the means of the cells to the left and to the right of the tile.
pub fn limit<V: Lanes>(tile: &mut Tile<V>, beyond: [&[f64]; 2]) {
    let (k, depth, blocks) = (tile.shape.modes, tile.shape.depth(), tile.blocks());
    outlined!(V, {
        for b in 0..blocks {
            let inverse_width =
                tile.problem.mesh.inverse_widths.vectors::<V>()[tile.first_block() + b];
            let threshold = V::splat(tile.problem.tvb) / (inverse_width * inverse_width);
            let mut changed = 0;
            for j in 0..tile.shape.unknowns() {
                let row = b * depth + j * k;
                let before = if b > 0 { tile.state[row - depth] } else { V::splat(beyond[0][j]) };
                let after =
                    if b + 1 < blocks { tile.state[row + depth] } else { V::splat(beyond[1][j]) };
                let modes = &mut tile.state[row..][..k];
                let mean = V::select(padding_of::<V>(b, tile.cells), after, modes[0]);
                let limited = modes[1]
                    .minmod(mean - mean.shifted_up(before), mean.shifted_down(after) - mean);
                let acts = modes[1].magnitude().above(threshold)
                    & (limited - modes[1]).magnitude().above(V::zero());
                modes[1] = V::select(acts, limited, modes[1]);
                for mode in &mut modes[2..] {
                    *mode = V::select(acts, V::zero(), *mode);
                }
                changed |= V::bits(acts);
            }
            tile.report.slope_limited += u64::from((changed & tile.used_lanes(b)).count_ones());
        }
    })
}
