//! The steady state of uniform layers, exact in z, as discrete-ordinates codes find it.
//!
//! Beams are followed exactly until they collide. What they scatter, and all other particles, move
//! along the nodes, so a layer's solution is a sum of exponentials and needs no subdivision.

mod driven;
mod layer;
mod waves;

use layer::{Block, Tables};

use super::adding::Chain;
use super::answer::Answer;
use super::beams::{Beam, Uncollided};
use super::slab::Slab;
use crate::error::{COUNTING, Index, Result, ensure, try_filled, try_vec};
use crate::simd::{Aligned, Lanes, Path, dispatch, outlined, specialize};

const DEEPEST_WHITE: f64 = 1e12;

/// Compiles `$body` for the usual numbers `$n` of directions each way.
macro_rules! for_directions {
    ($V:ty, $n:ident, $body:expr) => {
        if <$V>::WIDTH > 1 {
            specialize!($V, $n in [4, 5, 6], $body, else $body)
        } else {
            outlined!($V, $body)
        }
    };
}

/// The `slab` has one point a cell. `source` is `[cell][direction]`, or empty, and `inflow` is what
/// enters besides the `beams`. The answer's cells are flat, at their means.
pub fn solve_layers(
    path: Path,
    slab: &Slab,
    (source, inflow): (&[f64], &[f64]),
    beams: &[Beam],
) -> Result<Answer> {
    assert_eq!(slab.rates.points, 1);
    slab.check_drained(!beams.is_empty() || source.iter().chain(inflow).any(|&v| v != 0.0))?;
    check_depths(slab)?;
    let (unknowns, cells, lanes) = (slab.directions.unknowns(), slab.cells(), path.lanes());
    let (n, tables) = (unknowns / 2, &Tables::new(&slab.directions));
    let kept_len = cells.next_multiple_of(lanes) * Block::kept(n);
    super::operator::check_memory(cells, kept_len + Chain::doubles(unknowns, cells))?;
    let mut entering = if inflow.is_empty() { vec![0.0; unknowns] } else { inflow.to_vec() };
    let beams = &Uncollided::follow_all(slab, beams, &mut entering)?[..];
    let kept = &mut Aligned::zeroed(kept_len)?[..];
    let scratch = &mut Aligned::zeroed(lanes * Block::scratch(n))?[..];
    let chain = &mut Chain::new(path, unknowns, cells)?;
    let currents = &mut try_filled((cells + 1) * unknowns, 0.0)?[..];
    currents[cells * unknowns..][..n].copy_from_slice(&entering[..n]);
    currents[n..unknowns].copy_from_slice(&entering[n..]);

    {
        let (kept, scratch, chain, currents) =
            (&mut *kept, &mut *scratch, &mut *chain, &mut *currents);
        dispatch!(path, V => for_directions!(V, n, {
            for (index, kept) in V::view_mut(kept).chunks_exact_mut(Block::kept(n)).enumerate() {
                let block = Block { n, tables, slab, first: index * V::WIDTH };
                block.respond((source, beams), kept, V::view_mut(scratch), chain, currents);
            }
        }));
    }
    chain.join(&slab.directions, slab.sides)?;
    chain.solve(currents)?;
    let (means, currents) = (&mut try_filled(cells * unknowns, 0.0)?[..], &*currents);
    {
        let means = &mut *means;
        dispatch!(path, V => {
            for (index, kept) in V::view(kept).chunks_exact(Block::kept(n)).enumerate() {
                let block = Block { n, tables, slab, first: index * V::WIDTH };
                block.write_means(kept, V::view_mut(scratch), currents, means);
            }
        });
    }
    assemble(slab, means, currents, beams)
}

/// Rounding grows with the free paths across which particles diffuse before they are absorbed.
fn check_depths(slab: &Slab) -> Result<()> {
    for (cell, width) in slab.widths.iter().enumerate() {
        let (strongest, absorption) = (slab.rates.strongest(cell), slab.rates.of_cell(cell)[0]);
        let depth = width * strongest;
        ensure!(
            depth <= DEEPEST_WHITE
                || depth <= 1e60 && strongest <= DEEPEST_WHITE.powi(2) * absorption,
            Breakdown,
            "{} {COUNTING} is {depth:e} free paths deep; the limit is 1e60, or {DEEPEST_WHITE:e} \
             if it hardly absorbs",
            Index::Cell.at(cell)
        );
    }
    Ok(())
}

/// Joins the scattered particles' `means` and `currents` with the beams'.
fn assemble(
    slab: &Slab,
    means: &mut [f64],
    currents: &[f64],
    beams: &[Uncollided],
) -> Result<Answer> {
    let (unknowns, cells) = (slab.directions.unknowns(), slab.cells());
    let mut sums = try_vec(2 * (cells + 1))?;
    for face in currents.chunks_exact(unknowns) {
        let (leftward, rightward) = face.split_at(unknowns / 2);
        sums.extend([rightward.iter().sum::<f64>(), leftward.iter().sum()]);
    }
    beams.iter().for_each(|beam| beam.add_to(slab, means, &mut sums));
    let mut absorption = try_vec(cells)?;
    let densities = means.chunks_exact(unknowns).map(|point| point.iter().sum::<f64>());
    absorption.extend(densities.enumerate().map(|(cell, u)| u * slab.rates.of_cell(cell)[0]));
    super::check_finite(absorption.iter().chain(&sums).all(|value| value.is_finite()))?;
    let mut coefficients = try_filled(cells * slab.depth(), 0.0)?;
    coefficients.iter_mut().step_by(slab.modes).zip(means).for_each(|(mode, mean)| *mode = *mean);
    Ok(Answer { coefficients, currents: sums, absorption })
}
