//! The derivatives of the beam's single scattering, and of its correction around the sun.
//!
//! A ray's radiance is a function of three sums over the layers that it has crossed: those of
//! `Scattered`. Their partials weigh what each point along the ray adds to them.

use std::f64::consts::PI;

use super::partials::Partials;
use crate::columns::angles::sine_of;
use crate::columns::radiances::{Crossing, Views};
use crate::columns::single_scattering::{Scattered, longest_series, nearness};
use crate::columns::sky::Fading;
use crate::error::{Result, try_filled};
use crate::linear::layers::decay::Decay;

/// For one column, whose `weights` are `[level][cosine][azimuth]`.
pub fn add_scattered_once(partials: &mut Partials, views: &Views, weights: &[f64]) -> Result<()> {
    let (problem, sky) = (partials.problem, partials.sky);
    let (inputs, layers) = (problem.inputs, sky.layers.len());
    let terms = longest_series(inputs.phase, inputs.phase_values.of(sky.column));
    // The slope of g^l reaches one term further than the series.
    let (mut moments, mut by_moments) = (try_filled(terms, 0.0)?, try_filled(terms + 1, 0.0)?);
    let (mut by_spread, mut crossed) = (try_filled(terms, 0.0)?, try_filled(layers, [0.0; 2])?);
    for (ray, &cosine) in views.cosines.iter().enumerate() {
        moments.fill(0.0);
        let mut scattered = Scattered { moments: &mut moments, peak: 0.0, peak_depth: 0.0 };
        let (along, across) = (cosine * sky.cosine, sine_of(cosine) * sine_of(sky.cosine));
        for (step, crossing) in views.crossings(ray, layers).enumerate() {
            if cosine > 0.0 {
                scattered.cross(problem, sky, crossing, views.secant(ray));
            }
            let weights = views.place(crossing.level, ray).map_or(&[][..], |at| &weights[at]);
            if weights.iter().all(|weight| *weight == 0.0) {
                continue;
            }
            by_moments.fill(0.0);
            by_spread.fill(0.0);
            for (weight, azimuth) in weights.iter().zip(views.azimuths) {
                let turn = (along + across * azimuth.cos()).clamp(-1.0, 1.0);
                add_legendre(&mut by_moments, *weight, turn);
                if cosine > 0.0 && nearness(turn) > 0.0 {
                    add_legendre(&mut by_spread, weight * nearness(turn), turn);
                }
            }
            let mut sums =
                ScatteredPartials { moments: &mut by_moments, peak: 0.0, peak_depth: 0.0 };
            sums.add_spread(&scattered, problem.angles.resolved, &by_spread);
            sums.trace_back(partials, views, ray, &mut crossed[..=step]);
        }
    }
    Ok(())
}

/// Adds the `weight` times (2l + 1) P_l(x).
fn add_legendre(sums: &mut [f64], weight: f64, x: f64) {
    let (mut value, mut before, mut l) = (weight, 0.0, 0.0);
    for sum in sums {
        let term = (2.0 * l + 1.0) * value;
        *sum += term;
        (value, before, l) = ((x * term - l * before) * (1.0 / (l + 1.0)), value, l + 1.0);
    }
}

/// The derivatives by the fields of a `Scattered`.
struct ScatteredPartials<'a> {
    moments: &'a mut [f64],
    peak: f64,
    peak_depth: f64,
}

impl ScatteredPartials<'_> {
    /// From those by the changes that `Scattered::spread` writes.
    fn add_spread(&mut self, scattered: &Scattered, resolved: usize, by_changes: &[f64]) {
        if !scattered.spreads(resolved) || by_changes.iter().all(|partial| *partial == 0.0) {
            return;
        }
        let (peak, whole) = (scattered.peak, Decay::new(scattered.peak_depth / scattered.peak));
        let by_resolved: f64 = by_changes[..resolved].iter().sum();
        self.peak = by_resolved * (whole.mean() - 1.0);
        self.peak_depth = -by_resolved * Decay::none().then_both(whole, whole);
        // The loop sums the derivative by the whole depth, over the peak.
        for l in resolved..by_changes.len() {
            let (share, partial) = (scattered.moments[l] / peak, by_changes[l]);
            let lost = Decay::new(whole.rate * (1.0 - share).max(0.0));
            let [early, middle, late] = weighted_means(lost, whole);
            self.moments[l] += partial * (early + 2.0 * middle + late - 1.0);
            self.peak_depth -= partial * share * (early + middle);
            if share < 1.0 {
                let by_lost = -partial * share * (middle + late);
                self.peak_depth += by_lost * (1.0 - share);
                self.moments[l] -= by_lost * whole.rate;
                self.peak += by_lost * whole.rate * share;
            }
        }
        self.peak -= self.peak_depth * whole.rate;
    }

    /// Goes back along a ray that has `crossed` so many layers, for each of which that is room.
    fn trace_back(
        &self,
        partials: &mut Partials,
        views: &Views,
        ray: usize,
        crossed: &mut [[f64; 2]],
    ) {
        let (sky, secant, brightness) = (partials.sky, views.secant(ray), partials.brightness);
        let (mut passed, mut peak_path) = (secant * (0.25 / PI), 0.0);
        for (step, added) in crossed.iter_mut().enumerate().rev() {
            let Crossing { layer, level: exit } = views.crossing(ray, sky.layers.len(), step);
            let (optics, entry) = (sky.layers[layer], 2 * layer + 1 - exit);
            let (beam, along) =
                (Fading::of_beam(optics.slant), Decay::new(optics.extinction * secant));
            let beam = if exit > entry { beam } else { beam.reversed() };
            let scale = passed * sky.levels[entry].beam.max(sky.levels[exit].beam);
            let [early, middle, late] =
                weighted_means(beam.from_start, beam.from_end.and(along)).map(|mean| mean * scale);
            let (first, last, peak) =
                (early + middle, middle + late, optics.scattering * optics.peak);

            let phase = partials.add_moments(layer, brightness * (first + last), self.moments);
            let by_peak = [
                self.peak
                    + self.peak_depth * (sky.levels[entry].peak_slant + peak * secant + peak_path),
                self.peak + self.peak_depth * (sky.levels[exit].peak_slant + peak_path),
            ];
            let worth = by_peak.map(|by_peak| optics.scattering * phase + peak * by_peak);
            let at_entry = worth[0] * early + worth[1] * middle;
            let at_exit = worth[0] * middle + worth[1] * late;
            let by_depth = peak * self.peak_depth;
            for (level, by_beam, share) in [(entry, at_entry, first), (exit, at_exit, last)] {
                // The peak's slant depth is the logarithm of the two beams' ratio.
                partials.levels[level].beam += by_beam + by_depth * share;
                partials.levels[level].direct -= by_depth * share;
            }
            let own = &mut partials.layers[layer];
            own.extinction -= brightness * secant * at_entry;
            own.peak += brightness * ((by_peak[0] + by_depth * secant) * first + by_peak[1] * last);
            *added = [at_entry + at_exit, by_depth * (first + last)];
            (passed, peak_path) = (passed * along.left, peak_path + peak * secant);
        }
        // Each layer also dims and spreads what the earlier ones have added.
        let mut before = [0.0; 2];
        for (crossing, added) in views.crossings(ray, sky.layers.len()).zip(crossed) {
            partials.layers[crossing.layer].extinction -= brightness * secant * before[0];
            partials.layers[crossing.layer].peak += brightness * secant * before[1];
            before = [before[0] + added[0], before[1] + added[1]];
        }
    }
}

/// The means of the `first` decay up to s times the `last` from there on, weighted with (1 - s)^2,
/// s (1 - s) and s^2.
fn weighted_means(first: Decay<f64>, last: Decay<f64>) -> [f64; 3] {
    let (gap, mut powers) = ((first.rate - last.rate).abs(), [0.0; 3]);
    if gap < 0.5 {
        let mut term = 1.0;
        for order in (1..16).map(f64::from) {
            (0..3).for_each(|power| powers[power] += term / (order + power as f64));
            term *= -gap / order;
        }
    } else {
        let left = (-gap).exp();
        powers[0] = (1.0 - left) / gap;
        powers[1] = (powers[0] - left) / gap;
        powers[2] = (2.0 * powers[1] - left) / gap;
    }
    let (middle, far) = (powers[1] - powers[2], powers[2]);
    let near = powers[0] - powers[1] - middle;
    match first.rate > last.rate {
        true => [near * last.left, middle * last.left, far * last.left],
        false => [far * first.left, middle * first.left, near * first.left],
    }
}
