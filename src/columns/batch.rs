//! Deals the columns out in tiles, to threads, and lets the monitor look between rounds.

use super::Columns;
use super::tile::{ColumnProblem, InLanes, SkyTile, TileNeeds};
use crate::error::{COUNTING, Index, Result, ensure, try_vec};
use crate::linear::adding::Chains;
use crate::os::sharing::share;

/// A thread does about this many operations on vectors in a round, which takes some milliseconds.
const ROUND_WORK: usize = 20_000_000;
/// With more doubles than this in a tile's adding, each column goes on its own.
const LARGEST_ADDING: usize = 1 << 23;

/// What is to be found for each column.
pub trait Job: Sync {
    fn needs(&self) -> TileNeeds;
    /// Its work on one block, in operations on vectors.
    fn work(&self, problem: ColumnProblem) -> usize;
    /// Writes the results of the columns that the `tile` has read.
    fn run(&self, problem: ColumnProblem, tile: &mut SkyTile, out: &mut [f64]) -> Result<()>;
}

impl Columns {
    pub(super) fn problem(&self) -> ColumnProblem<'_> {
        ColumnProblem { angles: &self.angles, inputs: &self.inputs, path: self.path }
    }

    /// `out` has as much room for each column.
    pub(super) fn run(&self, job: &dyn Job, out: &mut [f64]) -> Result<()> {
        let (problem, shape, lanes) = (self.problem(), self.shape(), self.path.lanes());
        let (threads, width) = (self.workers.count(), out.len() / shape.columns);
        let tiles = ROUND_WORK / job.work(problem).saturating_mul(shape.layers);
        let each = (tiles.max(1) * lanes).min(shape.columns.div_ceil(threads * lanes) * lanes);
        let mut rooms: Vec<Option<SkyTile>> = try_vec(threads)?;
        rooms.resize_with(threads, || None);
        for (round, out) in out.chunks_mut(threads * each * width).enumerate() {
            let done = round * threads * each;
            let share_done = done as f64 / shape.columns as f64;
            ensure!(
                self.monitor.as_ref().is_none_or(|monitor| monitor(share_done, done as u64) == 0),
                Cancelled,
                "the monitor stopped the solve after {done} of {} columns",
                shape.columns
            );
            let shares = out.chunks_mut(each * width).zip(&mut rooms).enumerate();
            share(self.workers.pool().map(|pool| &**pool), shares, &|(index, (out, room))| {
                ThreadShare { problem, job, width }.run(done + index * each, room, out)
            })?;
        }
        Ok(())
    }
}

/// One thread's part of a round.
struct ThreadShare<'a> {
    problem: ColumnProblem<'a>,
    job: &'a dyn Job,
    /// The results of a column.
    width: usize,
}

impl ThreadShare<'_> {
    fn run(&self, mut first: usize, room: &mut Option<SkyTile>, mut out: &mut [f64]) -> Result<()> {
        while !out.is_empty() {
            let together = (out.len() / self.width).min(self.problem.path.lanes());
            let in_lanes = self.best_for(together);
            room.take_if(|tile| tile.in_lanes != in_lanes);
            let tile = match room {
                Some(tile) => tile,
                None => room.insert(SkyTile::new(self.problem, in_lanes, self.job.needs())?),
            };
            let count = if in_lanes == InLanes::Columns { together } else { 1 };
            let results;
            (results, out) = out.split_at_mut(count * self.width);
            tile.read(self.problem, first..first + count);
            self.job.run(self.problem, tile, results)?;
            self.finish(first, results)?;
            first += count;
        }
        Ok(())
    }

    /// For this many columns, which are at most the lanes.
    fn best_for(&self, columns: usize) -> InLanes {
        let ColumnProblem { angles, inputs, path } = self.problem;
        let layers = inputs.shape.layers;
        let blocks_apart = columns * layers.div_ceil(path.lanes());
        let is_large = Chains::doubles(path, 2 * angles.n(), layers) > LARGEST_ADDING;
        if columns == 1 || 3 * blocks_apart <= 2 * layers || is_large {
            InLanes::Layers
        } else {
            InLanes::Columns
        }
    }

    fn finish(&self, first: usize, results: &mut [f64]) -> Result<()> {
        for (column, results) in (first..).zip(results.chunks_exact_mut(self.width)) {
            // The sign of a zero is all that a lane's neighbours can change.
            results.iter_mut().for_each(|value| *value += 0.0);
            ensure!(
                results.iter().all(|value| value.is_finite()),
                Breakdown,
                "{} {COUNTING} has no finite solution: either its light overflows, or a phase \
                 series, cut off after f_{}, scatters more light than it takes. Give a peaked \
                 series at least up to f_{}, or take more streams",
                Index::Column.at(column),
                self.problem.terms() - 1,
                self.problem.angles.resolved
            );
        }
        Ok(())
    }
}
