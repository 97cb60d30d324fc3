//! The steady state of uniform layers, exact in z, as discrete-ordinates codes find it.
//!
//! Beams are followed exactly until they collide. What they scatter, and all other particles, move
//! along the nodes, so a layer's solution is a sum of exponentials and needs no subdivision.

mod block;
pub mod decay;
pub mod driven;
pub mod response;
pub mod series;
pub mod waves;

use block::{LayerBlock, LayerTables};

use super::adding::Chain;
use super::slab::Slab;
use super::{Drive, Solution};
use crate::error::{COUNTING, Index, Result, ensure};
use crate::simd::{Aligned, Lanes, Path, dispatch};

pub const DEPTH_LIMIT: &str = "the limit is 1e60, or 1e12 if it hardly absorbs";

/// The collided particles' means and currents, in a `slab` with one point and one mode a cell.
/// The source of the `drive` is without what its beams scatter.
pub fn solve_layers(path: Path, slab: &Slab, drive: &Drive) -> Result<Solution> {
    assert_eq!((slab.rates.points, slab.modes), (1, 1));
    check_depths(slab)?;
    let (unknowns, cells, lanes) = (slab.directions.unknowns(), slab.cells(), path.lanes());
    let (n, tables) = (unknowns / 2, &LayerTables::new(&slab.directions));
    let kept_len = cells.next_multiple_of(lanes) * LayerBlock::kept(n);
    super::operator::check_memory(cells, kept_len + Chain::doubles(unknowns, cells))?;
    let entering = &drive.inflow;
    let kept = &mut Aligned::zeroed(kept_len)?[..];
    let scratch = &mut Aligned::zeroed(lanes * LayerBlock::scratch(n))?[..];
    let chain = &mut Chain::new(path, unknowns, cells)?;
    let mut solution = Solution::zeroed(slab)?;
    let (means, currents) = (&mut solution.coefficients[..], &mut solution.currents[..]);
    currents[cells * unknowns..][..n].copy_from_slice(&entering[..n]);
    currents[n..unknowns].copy_from_slice(&entering[n..]);

    {
        let (kept, scratch, chain, currents) =
            (&mut *kept, &mut *scratch, &mut *chain, &mut *currents);
        dispatch!(path, V => {
            for (index, kept) in V::view_mut(kept).chunks_exact_mut(LayerBlock::kept(n)).enumerate() {
                let block = LayerBlock { n, tables, slab, first: index * V::WIDTH };
                block.respond(drive, kept, V::view_mut(scratch), chain, currents);
            }
        });
    }
    chain.join(&slab.directions, slab.sides)?;
    chain.solve(currents)?;
    let currents = &*currents;
    {
        let means = &mut *means;
        dispatch!(path, V => {
            for (index, kept) in V::view(kept).chunks_exact(LayerBlock::kept(n)).enumerate() {
                let block = LayerBlock { n, tables, slab, first: index * V::WIDTH };
                block.write_means(kept, V::view_mut(scratch), currents, means);
            }
        });
    }
    Ok(solution)
}

/// Rounding grows with the free paths across which particles diffuse before they are absorbed.
#[inline]
pub fn is_shallow_enough(depth: f64, absorbing_depth: f64) -> bool {
    depth <= 1e12 || depth <= 1e60 && depth <= 1e24 * absorbing_depth
}

fn check_depths(slab: &Slab) -> Result<()> {
    for (cell, width) in slab.widths.iter().enumerate() {
        let (strongest, absorption) = (slab.rates.strongest(cell), slab.rates.of_cell(cell)[0]);
        let depth = width * strongest;
        ensure!(
            is_shallow_enough(depth, width * absorption),
            Breakdown,
            "{} {COUNTING} is {depth:e} free paths deep; {DEPTH_LIMIT}",
            Index::Cell.at(cell)
        );
    }
    Ok(())
}
