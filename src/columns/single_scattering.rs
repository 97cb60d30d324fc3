//! The beam's single scattering by the whole phase series, in the scaled layers, as in Nakajima and
//! Tanaka (J. Quant. Spectrosc. Radiat. Transfer 40, 1988).
//!
//! That overstates the aureole, since the scaled beam still holds light that the peak has spread.
//! Their correction takes two scatterings by the peak; here all are summed. At small angles they
//! multiply the Legendre moments, so where the peak's single scattering has the moment y_l and its
//! depth along the path is y, all orders together have exp(y_l - y) - exp(-y). Away from
//! the sun that no longer holds, and the correction fades out.

use std::f64::consts::PI;

use super::angles::sine_of;
use super::inputs::{ColumnInputs, Phase};
use super::radiances::{Crossing, Views};
use super::sky::{Fading, Sky};
use super::tile::ColumnProblem;
use crate::error::{COUNTING, Index, Result, ensure, try_filled};
use crate::linear::dense::add_multiple;
use crate::linear::layers::decay::Decay;
use crate::simd::{Lanes, MAX_LANES, Path, dispatch};

/// The series of a sharper Henyey-Greenstein function would be too long to sum.
const SHARPEST: f64 = 0.9999;
/// Its series ends with the terms above this.
const LEAST_TERM: f64 = 1e-16;
/// The cosines of the angles from the sun, 25 and 35 degrees, between which the correction fades.
const AUREOLE: [f64; 2] = [0.906, 0.819];

/// Also under suns of no flux, if those are `dark` but followed.
pub fn check_peaks(inputs: &ColumnInputs, dark: bool) -> Result<()> {
    if inputs.phase != Phase::HenyeyGreenstein {
        return Ok(());
    }
    for column in (0..inputs.shape.columns).filter(|&column| inputs.sun(column, dark).is_some()) {
        for (layer, g) in inputs.phase_values.of(column).iter().enumerate() {
            ensure!(
                g.abs() <= SHARPEST,
                Value,
                "g of {}, {} {COUNTING} is {g:?}; for radiances under a sun it must be in \
                 [-{SHARPEST},{SHARPEST}]",
                Index::Column.at(column),
                Index::Layer.at(layer)
            );
        }
    }
    Ok(())
}

fn series_len(g: f64) -> usize {
    (LEAST_TERM.ln() / g.abs().ln()) as usize + 1
}

/// The most terms that are summed for any of the layers with these `values`.
pub fn longest_series(phase: Phase, values: &[f64]) -> usize {
    match phase {
        Phase::Series { terms } => terms,
        Phase::HenyeyGreenstein => {
            series_len(values.iter().fold(0.0, |most, g| g.abs().max(most)).min(SHARPEST))
        }
    }
}

/// The light on one ray that has been scattered once, per steradian.
pub struct Scattered<'a> {
    /// The sum of the layers' phase series, each times its weight.
    pub moments: &'a mut [f64],
    /// The same sum of their peaks.
    pub peak: f64,
    /// That, weighted with the depth of the peak's scattering from the sun to here.
    pub peak_depth: f64,
}

impl Scattered<'_> {
    pub fn cross(&mut self, problem: ColumnProblem, sky: &Sky, crossing: Crossing, secant: f64) {
        let Crossing { layer, level } = crossing;
        let (optics, top, bottom) = (sky.layers[layer], sky.levels[layer], sky.levels[layer + 1]);
        let (beam, ray) = (Fading::of_beam(optics.slant), Decay::new(optics.extinction * secant));
        let beam = if level > layer { beam } else { beam.reversed() };
        let source = top.beam.max(bottom.beam) * optics.scattering * secant * (0.25 / PI);
        let weight = source * beam.seen_along(ray);

        let (first, last) = (beam.from_start, beam.from_end.and(ray));
        let across = optics.scattering * optics.peak * secant;
        let depth = bottom.peak_slant * first.then_both(first, last)
            + (top.peak_slant + across) * first.then_both(last, last);
        self.peak_depth =
            (self.peak_depth + self.peak * across) * ray.left + source * optics.peak * depth;
        self.peak = self.peak * ray.left + weight * optics.peak;

        self.moments.iter_mut().for_each(|moment| *moment *= ray.left);
        let phase = problem.inputs.phase_values.of(sky.column);
        match problem.inputs.phase {
            Phase::Series { terms } => add_multiple(self.moments, weight, &phase[layer * terms..]),
            Phase::HenyeyGreenstein => {
                let mut term = weight;
                for moment in self.moments.iter_mut().take(series_len(phase[layer])) {
                    *moment += term;
                    term *= phase[layer];
                }
            }
        }
    }

    pub fn spreads(&self, resolved: usize) -> bool {
        self.peak > 0.0 && self.peak_depth > 0.0 && self.moments.len() > resolved
    }

    /// Writes what the peak's repeated scattering adds to the moments.
    fn spread(&self, resolved: usize, changes: &mut [f64]) {
        changes.fill(0.0);
        if !self.spreads(resolved) {
            return;
        }
        let whole = Decay::new(self.peak_depth / self.peak);
        changes[..resolved].fill(self.peak * (whole.mean() - 1.0));
        for (change, moment) in changes.iter_mut().zip(&*self.moments).skip(resolved) {
            let lost = whole.rate * (1.0 - moment / self.peak).max(0.0);
            *change = moment * (Decay::new(lost).then(whole) - 1.0);
        }
    }
}

/// The share of the correction that is taken, by the cosine of the angle from the sun.
pub fn nearness(turn: f64) -> f64 {
    let near = ((turn - AUREOLE[1]) / (AUREOLE[0] - AUREOLE[1])).clamp(0.0, 1.0);
    near * near * (3.0 - 2.0 * near)
}

/// Adds to a column's radiances. The `bearings` are the cosines of the azimuths.
pub fn add_single_scattering(
    problem: ColumnProblem,
    sky: &Sky,
    views: &Views,
    bearings: &[f64],
    out: &mut [f64],
) -> Result<()> {
    let terms = longest_series(problem.inputs.phase, problem.inputs.phase_values.of(sky.column));
    let (mut spread, mut moments) = (try_filled(terms, 0.0)?, try_filled(terms, 0.0)?);
    let mut turns = try_filled(bearings.len().next_multiple_of(MAX_LANES), 0.0)?;
    for (ray, &cosine) in views.cosines.iter().enumerate() {
        moments.fill(0.0);
        let mut scattered = Scattered { moments: &mut moments, peak: 0.0, peak_depth: 0.0 };
        let (along, across) = (cosine * sky.cosine, sine_of(cosine) * sine_of(sky.cosine));
        for (turn, bearing) in turns.iter_mut().zip(bearings) {
            *turn = (along + across * bearing).clamp(-1.0, 1.0);
        }
        for crossing in views.crossings(ray, sky.layers.len()) {
            scattered.cross(problem, sky, crossing, views.secant(ray));
            let Some(out) = views.at(crossing.level, ray, out) else { continue };
            add_series(problem.path, scattered.moments, &turns, |_| 1.0, out);
            if cosine > 0.0 && along + across > AUREOLE[1] {
                scattered.spread(problem.angles.resolved, &mut spread);
                add_series(problem.path, &spread, &turns, nearness, out);
            }
        }
    }
    Ok(())
}

/// Adds to `out` each `weight` times its sum, for the `turns`, which fill whole vectors.
fn add_series(path: Path, moments: &[f64], turns: &[f64], weight: fn(f64) -> f64, out: &mut [f64]) {
    for (out, turns) in out.chunks_mut(MAX_LANES).zip(turns.chunks_exact(MAX_LANES)) {
        let sums = dispatch!(path, V => sum_series::<V>(moments, turns));
        for (lane, radiance) in out.iter_mut().enumerate() {
            *radiance += weight(turns[lane]) * sums[lane];
        }
    }
}

/// The sums of (2l + 1) f_l P_l(x), for the x in `turns`.
#[inline(always)]
fn sum_series<V: Lanes>(moments: &[f64], turns: &[f64]) -> [f64; MAX_LANES] {
    let (mut sums, mut pairs) = ([V::zero(); MAX_LANES], [[V::one(), V::zero()]; MAX_LANES]);
    let mut l = 0.0;
    for moment in moments {
        let (odd, inverse) = (2.0 * l + 1.0, 1.0 / (l + 1.0));
        for run in 0..MAX_LANES / V::WIDTH {
            let (x, [value, before]) = (V::load(&turns[run * V::WIDTH..]), pairs[run]);
            sums[run] = sums[run].plus_product(value, V::splat(odd * moment));
            let next = before.times(-l * inverse).plus_product(x.times(odd * inverse), value);
            pairs[run] = [next, value];
        }
        l += 1.0;
    }
    std::array::from_fn(|lane| V::flat(&sums)[lane])
}
