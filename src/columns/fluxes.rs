//! What a solve keeps of each column.

use std::f64::consts::PI;
use std::ops::Range;

use super::batch::Job;
use super::tile::{ColumnProblem, SkyTile, TileNeeds};
use crate::error::Result;

#[derive(Clone, Copy)]
pub enum Output {
    /// `[level][direct, diffuse downward, upward]`.
    Fluxes,
    MeanIntensities,
    Heating,
}

impl Output {
    /// Among a column's results.
    pub fn place(self, layers: usize) -> Range<usize> {
        let levels = layers + 1;
        match self {
            Output::Fluxes => 0..3 * levels,
            Output::MeanIntensities => 3 * levels..4 * levels,
            Output::Heating => 4 * levels..4 * levels + layers,
        }
    }

    pub fn all_len(layers: usize) -> usize {
        Output::Heating.place(layers).end
    }
}

pub struct LevelFluxes;

impl Job for LevelFluxes {
    fn needs(&self) -> TileNeeds {
        TileNeeds::default()
    }

    fn work(&self, problem: ColumnProblem) -> usize {
        problem.work()
    }

    fn run(&self, problem: ColumnProblem, tile: &mut SkyTile, out: &mut [f64]) -> Result<()> {
        tile.solve(problem, &problem.angles.mean_order)?;
        let width = Output::all_len(problem.inputs.shape.layers);
        for (column, out) in out.chunks_exact_mut(width).enumerate() {
            write_results(problem, tile, column, out);
        }
        Ok(())
    }
}

/// Those of one column of a tile whose mean order is solved.
pub fn write_results(problem: ColumnProblem, tile: &SkyTile, column: usize, out: &mut [f64]) {
    let (n, layers) = (problem.angles.n(), problem.inputs.shape.layers);
    let inverse_speeds = &problem.angles.nodes.inverse_speeds[..n];
    let [_, intensities, heating] = [Output::Fluxes, Output::MeanIntensities, Output::Heating]
        .map(|output| output.place(layers).start);
    let sky = &tile.skies()[column];
    for (face, level) in sky.levels.iter().enumerate() {
        let current = tile.currents.at(column, face);
        let (mut down, mut up, mut density) = (0.0, 0.0, level.beam);
        for i in 0..n {
            let (downward, upward) = (current(n + i), current(n - 1 - i));
            (down, up) = (down + downward, up + upward);
            density += (downward + upward) * inverse_speeds[i];
        }
        let in_peak = sky.cosine * (level.beam - level.direct);
        out[3 * face..][..3].copy_from_slice(&[sky.cosine * level.direct, down + in_peak, up]);
        out[intensities + face] = density * (0.25 / PI);
    }
    for layer in 0..layers {
        let absorbed = tile.of_layer(&tile.absorbed, n + 1, column, layer);
        let (top, bottom) = (tile.currents.at(column, layer), tile.currents.at(column, layer + 1));
        let entering = (0..n).map(|i| absorbed(i) * (top(n + i) + bottom(n - 1 - i)));
        out[heating + layer] = absorbed(n) + entering.sum::<f64>();
    }
}
