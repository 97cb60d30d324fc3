//! The realizability limiter.
//!
//! Closing a node tests it for free. The cells with a node that is not clear of the boundary are
//! gathered. Each is limited for one node and closed again, for as many rounds as it takes. That is
//! an end node where `end_nodes` can vouch for its share, and else the one that seems furthest out.
//!
//! A cell that `end_nodes` limited in the last pass is likely to need it again, and so may take its
//! first round in place, before it is closed at all. That saves time and changes no result.

use super::band::BandTile;
use super::end_nodes;
use super::gather::IndexList;
use super::interior_point::test_interior_points;
use super::nodal_closure::{NodalClosure, close_inside};
use super::round::{LimiterRound, limit_batch};
use crate::moments::EMPTY;
use crate::scheme::tile::{Scratch, Tile};
use crate::simd::{Lanes, lanes_of, outlined};

/// Makes every node of a band realizable, and closes it. Returns a bit for each cell that changed.
#[inline(always)]
pub fn limit<V: Lanes>(tile: &mut Tile<V>, band: usize, scratch: &mut Scratch) -> u128 {
    let mut changed = 0;
    if !tile.suspects[band].is_empty() {
        changed = outlined!(V, end_nodes::limit_suspects(&mut BandTile::of(tile, band), scratch));
        tile.suspects[band].add(changed);
    }
    if close_blocks(&mut BandTile::of(tile, band), scratch) {
        changed = outlined!(V, {
            let tile = &mut BandTile::of(tile, band);
            tile.changed_cells = changed;
            limit_troubled(tile, scratch);
            tile.changed_cells
        });
    }
    changed
}

/// Returns whether any cell is not clear of the boundary.
#[inline(always)]
fn close_blocks<V: Lanes>(tile: &mut BandTile<V>, scratch: &mut Scratch) -> bool {
    let (shape, last, nodes) = (tile.shape, tile.blocks() - 1, V::view_mut(&mut scratch.nodes));
    let (blocks, depth, used) = (&*tile.state, shape.depth(), tile.used_lanes(last) as u8);
    let (lowest, troubled) = (V::view_mut(&mut scratch.lowest), &mut scratch.troubled[..last + 1]);
    let closed = NodalClosure { closure: tile.closure, lowest, troubled };
    let mut found = close_inside(shape, blocks, depth, nodes, closed, tile.ahead);
    if let Some(factor) = tile.interior_factor {
        test_interior_points(shape, factor, blocks, depth, troubled);
        found = troubled.iter().filter(|&&lanes| lanes != 0).count();
    }
    // Spare lanes are mostly empty, which would count as trouble.
    found -= usize::from(troubled[last] != 0);
    troubled[last] &= used;
    found > 0 || troubled[last] != 0
}

#[inline(always)]
fn limit_troubled<V: Lanes>(tile: &mut BandTile<V>, scratch: &mut Scratch) {
    let (mut troubled, blocks) = (IndexList::new(), tile.blocks());
    scratch.troubled[blocks..blocks.next_multiple_of(8)].fill(0);
    for (word, &eight) in scratch.troubled.as_chunks().0[..blocks.div_ceil(8)].iter().enumerate() {
        let mut pending = u64::from_le_bytes(eight);
        while pending != 0 {
            let byte = pending.trailing_zeros() as usize / 8;
            let (block, lanes) = (8 * word + byte, u32::from(eight[byte]));
            troubled.push_lanes::<V>(block, lanes & !clear_empty_cells(tile, block));
            pending &= !(0xFF << (8 * byte));
        }
    }
    let mut round = LimiterRound { number: 0, is_gathered: false, ahead: tile.changed_cells };
    let mut searched = false;
    while !troubled.is_empty() {
        let cells = std::mem::replace(&mut troubled, IndexList::new());
        for mut batch in cells.batches::<V>() {
            loop {
                batch.used = outlined!(V, limit_batch(tile, &batch, round, &mut searched, scratch));
                // A lone batch gains nothing from being gathered again.
                if batch.used == 0 || cells.len() > V::WIDTH {
                    break;
                }
                round = LimiterRound { number: round.number + 1, is_gathered: true, ..round };
            }
            lanes_of(batch.used).for_each(|lane| troubled.push(batch.cells[lane]));
        }
        round.number += 1;
    }
    // If batches were needed anyway, a few suspects cost less in one of them than in their blocks.
    if searched {
        tile.suspects.forget_fewer_than(V::WIDTH);
    }
}

/// Zeroes the cells whose density has underflowed, and returns their lanes.
#[inline(always)]
fn clear_empty_cells<V: Lanes>(tile: &mut BandTile<V>, block: usize) -> u32 {
    let shape = tile.shape;
    let coefficients = &mut tile.state[block * shape.depth()..][..shape.coefficients()];
    let empty = coefficients[0].magnitude().at_most(V::splat(EMPTY));
    if V::any(empty) {
        for values in [coefficients, &mut tile.closure[block * shape.nodes()..][..shape.nodes()]] {
            for value in values {
                *value = V::select(empty, V::zero(), *value);
            }
        }
    }
    V::bits(empty)
}
