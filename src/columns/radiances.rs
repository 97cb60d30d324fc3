//! Radiances at any cosine and azimuth: the sum over the Fourier orders, each solved afresh, and
//! the beam's single scattering.

use std::f64::consts::PI;
use std::ops::Range;

use super::Columns;
use super::angles::Order;
use super::batch::Job;
use super::rays::{Ray, SolvedBlock};
use super::single_scattering::{add_single_scattering, check_peaks, longest_series};
use super::tile::{ColumnProblem, SkyTile, TileNeeds, ground_radiance};
use crate::error::{COUNTING, Index, Result, ensure, try_filled, try_vec};
use crate::simd::{Lanes, dispatch};

/// A flatter ray counts as this one, for which a layer of no depth is still clear.
const FLATTEST: f64 = 1e-30;

/// Where to look from, and along which directions of travel.
#[derive(Clone)]
pub struct Views<'a> {
    pub levels: Range<usize>,
    pub cosines: &'a [f64],
    pub azimuths: &'a [f64],
}

/// A step of a ray from the edge of the column toward the last of the levels.
#[derive(Clone, Copy)]
pub struct Crossing {
    pub layer: usize,
    /// The level that it then reaches.
    pub level: usize,
}

impl Views<'_> {
    /// The radiances of a column: `[level][cosine][azimuth]`.
    pub fn len(&self) -> usize {
        self.levels.len().saturating_mul(self.cosines.len()).saturating_mul(self.azimuths.len())
    }

    pub fn check(&self) -> Result<()> {
        for (entry, cosine) in self.cosines.iter().enumerate() {
            ensure!(
                cosine.abs() <= 1.0 && *cosine != 0.0,
                Value,
                "{} {COUNTING} of cosines is {cosine:?}; it must be in [-1,1], and not 0",
                Index::Entry.at(entry)
            );
        }
        for (entry, azimuth) in self.azimuths.iter().enumerate() {
            ensure!(
                azimuth.abs() <= 1e6,
                Value,
                "{} {COUNTING} of azimuths is {azimuth:?}; it must be in [-1e6,1e6], in radians",
                Index::Entry.at(entry)
            );
        }
        Ok(())
    }

    pub fn secant(&self, ray: usize) -> f64 {
        1.0 / self.cosines[ray].abs().max(FLATTEST)
    }

    /// The layers that a ray crosses before it has passed all the levels.
    fn crossed(&self, ray: usize, layers: usize) -> Range<usize> {
        if self.cosines[ray] > 0.0 { 0..self.levels.end - 1 } else { self.levels.start..layers }
    }

    pub fn crossings(
        &self,
        ray: usize,
        layers: usize,
    ) -> impl DoubleEndedIterator<Item = Crossing> {
        (0..self.crossed(ray, layers).len()).map(move |step| self.crossing(ray, layers, step))
    }

    pub fn crossing(&self, ray: usize, layers: usize, step: usize) -> Crossing {
        match self.cosines[ray] > 0.0 {
            true => Crossing { layer: step, level: step + 1 },
            false => Crossing { layer: layers - 1 - step, level: layers - 1 - step },
        }
    }

    /// A ray's part of a column's radiances, if this level is one of those wanted.
    pub fn place(&self, level: usize, ray: usize) -> Option<Range<usize>> {
        let row = level.checked_sub(self.levels.start).filter(|_| level < self.levels.end)?;
        let first = (row * self.cosines.len() + ray) * self.azimuths.len();
        Some(first..first + self.azimuths.len())
    }

    pub fn at<'o>(&self, level: usize, ray: usize, out: &'o mut [f64]) -> Option<&'o mut [f64]> {
        self.place(level, ray).map(|place| &mut out[place])
    }

    /// The Fourier orders that they see in a tile's columns.
    pub fn orders(&self, problem: ColumnProblem, tile: &SkyTile) -> usize {
        let is_slanted = |cosine: &f64| cosine.abs() < 1.0;
        let has_azimuth = tile.skies().iter().any(|sky| is_slanted(&sky.cosine))
            && self.cosines.iter().any(is_slanted);
        if has_azimuth { problem.terms() } else { 1 }
    }

    /// Leaves in the tile's own vectors each block's `[ray][added, let through]`.
    fn trace(&self, problem: ColumnProblem, order: &Order, tile: &mut SkyTile) -> Result<()> {
        let mut functions = try_vec(self.cosines.len() * order.len())?;
        functions.extend(self.cosines.iter().flat_map(|cosine| order.values(cosine.abs())));
        let (functions, layers) = (&functions[..], problem.inputs.shape.layers);
        tile.for_each_block(|block, currents, [kept, own, scratch]| {
            dispatch!(problem.path, V => {
                let (own, mut scratch) = (V::view_mut(own), V::view_mut(scratch));
                let solved = SolvedBlock::new(problem, order, block, currents, V::view(kept), &mut scratch);
                for (index, functions) in functions.chunks_exact(order.len()).enumerate() {
                    let (crossed, here) = (self.crossed(index, layers), block.layers::<V>());
                    if crossed.start < here.end && here.start < crossed.end {
                        let is_downward = self.cosines[index] > 0.0;
                        let ray = Ray { is_downward, secant: self.secant(index), functions };
                        own[2 * index..][..2].copy_from_slice(&solved.trace(ray, scratch));
                    }
                }
            })
        });
        Ok(())
    }

    /// cos(m azimuth).
    pub fn harmonics(&self, m: usize) -> Result<Vec<f64>> {
        let mut harmonics = try_vec(self.azimuths.len())?;
        harmonics.extend(self.azimuths.iter().map(|azimuth| (m as f64 * azimuth).cos()));
        Ok(harmonics)
    }

    /// Adds the order that was traced to the radiances of the tile's columns.
    fn add_order(
        &self,
        problem: ColumnProblem,
        order: &Order,
        tile: &SkyTile,
        out: &mut [f64],
    ) -> Result<()> {
        let (inputs, n, layers) = (problem.inputs, problem.angles.n(), problem.inputs.shape.layers);
        let harmonics = self.harmonics(order.m)?;
        for (column, out) in out.chunks_exact_mut(self.len()).enumerate() {
            let sky = &tile.skies()[column];
            let falling = (n..2 * n).map(tile.currents.at(column, layers)).sum();
            let from_ground = ground_radiance(inputs, sky, falling);
            for (ray, &cosine) in self.cosines.iter().enumerate() {
                let (edge, from_edge) = match cosine > 0.0 {
                    true => (0, inputs.diffuse_light.of(sky.column)[0]),
                    false => (layers, from_ground),
                };
                let mut add = |level: usize, radiance: f64| {
                    for (sum, harmonic) in
                        self.at(level, ray, out).into_iter().flatten().zip(&harmonics)
                    {
                        *sum += radiance * harmonic;
                    }
                };
                let mut radiance = if order.m == 0 { from_edge } else { 0.0 };
                add(edge, radiance);
                for Crossing { layer, level } in self.crossings(ray, layers) {
                    let traced = tile.of_layer(&tile.own, 2 * self.cosines.len(), column, layer);
                    radiance = radiance * traced(2 * ray + 1) + traced(2 * ray) * (0.25 / PI);
                    add(level, radiance);
                }
            }
        }
        Ok(())
    }
}

impl Job for Views<'_> {
    fn needs(&self) -> TileNeeds {
        TileNeeds { waves: true, own: 2 * self.cosines.len(), ..TileNeeds::default() }
    }

    fn work(&self, problem: ColumnProblem) -> usize {
        let rays = self.cosines.len().saturating_mul(400 * problem.angles.n());
        let orders = problem.terms().saturating_mul(problem.work().saturating_add(rays));
        // The sums over the orders and over the whole series take one column at a time.
        let ColumnProblem { inputs, path, .. } = problem;
        let series = longest_series(inputs.phase, &inputs.phase_values.values);
        let sums = (self.len() / inputs.shape.layers).saturating_add(4 * self.cosines.len());
        orders.saturating_add(sums.saturating_mul(path.lanes() * (problem.terms() + series)))
    }

    fn run(&self, problem: ColumnProblem, tile: &mut SkyTile, out: &mut [f64]) -> Result<()> {
        for m in 0..self.orders(problem, tile) {
            let order = problem.angles.order(m, problem.terms());
            tile.solve(problem, &order)?;
            self.trace(problem, &order, tile)?;
            self.add_order(problem, &order, tile, out)?;
        }
        let bearings = self.harmonics(1)?;
        for (sky, out) in tile.skies().iter().zip(out.chunks_exact_mut(self.len())) {
            if sky.is_lit() {
                add_single_scattering(problem, sky, self, &bearings, out)?;
            }
        }
        Ok(())
    }
}

impl Columns {
    /// `out` is `[column][level][cosine][azimuth]`, and is written only if all goes well.
    pub fn write_radiances(&self, views: &Views, out: &mut [f64]) -> Result<()> {
        views.check()?;
        self.check_solved()?;
        check_peaks(&self.inputs, false)?;
        if !out.is_empty() {
            let mut radiances = try_filled(out.len(), 0.0)?;
            self.run(views, &mut radiances)?;
            out.copy_from_slice(&radiances);
        }
        Ok(())
    }
}
