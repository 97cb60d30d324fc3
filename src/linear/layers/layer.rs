//! How a uniform layer reflects, transmits and emits, one layer in each lane.
//!
//! With kappa = tanh(lambda / 2) / lambda for each wave, light that enters both faces alike is
//! governed by G+ = (1 + Y lambda^2 kappa Y')^-1, and light of opposite signs by
//! G- = (1 + X kappa X')^-1. Then R = G+ - G- and T = G- X sech^2(lambda / 2) Y' G+, a product that
//! keeps its digits at any depth. Both inverses are of positive definite matrices.

use super::driven::{Driven, Wave};
use super::waves::{add_outer, decompose, invert_gram};
use crate::linear::adding::Chain;
use crate::linear::beams::{Uncollided, depth_along};
use crate::linear::dense::{add_multiple, add_rows, dot};
use crate::linear::slab::Slab;
use crate::linear::transposing::{gather, scatter};
use crate::moments::directions::Directions;
use crate::simd::Lanes;

/// No component's optical depth counts as less, so that a void has waves too.
const THINNEST: f64 = 1e-60;

/// For the n rightward directions, which stand for their mirror images too.
pub struct Tables {
    pub speeds: Vec<f64>,
    /// sqrt(mu w), which turns a scaled density into a current.
    scales: Vec<f64>,
    /// `[odd component][direction]`: Q_l sqrt(2 w / mu).
    pub odd: Vec<f64>,
    /// `[even component][odd component]`: K.
    pub coupling: Vec<f64>,
}

impl Tables {
    pub fn new(directions: &Directions) -> Self {
        let n = directions.unknowns() / 2;
        let (speeds, weights) = (&directions.nodes[n..], &directions.weights[n..]);
        let analysis = &directions.components_of_nodes().analysis;
        let roots: Vec<f64> = (0..n).map(|i| (2.0 * weights[i] / speeds[i]).sqrt()).collect();
        let [even, odd]: [Vec<f64>; 2] = [0, 1].map(|parity| {
            let scaled = |at: usize| analysis[(n + at % n, 2 * (at / n) + parity)] * roots[at % n];
            (0..n * n).map(scaled).collect()
        });
        let between = |at: usize| dot(&even[at / n * n..][..n], &odd[at % n * n..]);
        Self {
            speeds: speeds.to_vec(),
            scales: (0..n).map(|i| (speeds[i] * weights[i]).sqrt()).collect(),
            coupling: (0..n * n).map(between).collect(),
            odd,
        }
    }
}

/// Takes `len` values off the front of `values`.
#[inline(always)]
fn take<'a, V>(values: &mut &'a mut [V], len: usize) -> &'a mut [V] {
    let (front, rest) = std::mem::take(values).split_at_mut(len);
    *values = rest;
    front
}

/// The layers from `first` on.
#[derive(Clone, Copy)]
pub struct Block<'a> {
    pub n: usize,
    pub tables: &'a Tables,
    pub slab: &'a Slab,
    pub first: usize,
}

impl Block<'_> {
    /// The vectors that a block keeps: X and Y, the matrices that give the means of a and b from
    /// what enters, and those means if nothing does.
    #[inline(always)]
    pub fn kept(n: usize) -> usize {
        4 * n * n + 2 * n
    }

    pub fn scratch(n: usize) -> usize {
        12 * n * n + 32 * n
    }

    #[inline(always)]
    fn of_cells<V: Lanes>(self, value: impl Fn(usize) -> f64) -> V {
        V::from_lanes(|lane| value((self.first + lane).min(self.slab.cells() - 1)))
    }

    /// Gives `chain` the layers' responses, and `currents` what they emit.
    #[inline(always)]
    pub fn respond<V: Lanes>(
        self,
        drive: (&[f64], &[Uncollided]),
        mut kept: &mut [V],
        mut scratch: &mut [V],
        chain: &mut Chain,
        currents: &mut [f64],
    ) {
        let (n, slab, kept, scratch) = (self.n, self.slab, &mut kept, &mut scratch);
        let (x, y) = (take(kept, n * n), take(kept, n * n));
        let (alike, opposite, means) = (take(kept, n * n), take(kept, n * n), take(kept, 2 * n));
        let (depths, roots, waves) =
            (take(scratch, 2 * n), take(scratch, 2 * n), take(scratch, 3 * n));
        let (kappa, theta, sech) = (take(scratch, n), take(scratch, n), take(scratch, n));
        let (back, through, minus) =
            (take(scratch, n * n), take(scratch, n * n), take(scratch, n * n));
        let (driven, faces) = (take(scratch, 6 * n), take(scratch, 4 * n));

        let mut scatters = !V::every_lane();
        for l in 0..2 * n {
            let at = l.min(slab.rates.count - 1);
            depths[l] = self.of_cells(|cell| slab.widths[cell] * slab.rates.of_cell(cell)[at]);
            roots[l] = depths[l].larger(V::splat(THINNEST)).square_root();
            scatters = scatters | (depths[l] - depths[0]).magnitude().above(V::zero());
        }
        decompose((n, self.tables), roots, (x, y, theta), scratch);
        for m in 0..n {
            let wave = Wave::new(theta[m]);
            waves[3 * m..][..3].copy_from_slice(&[wave.lambda, wave.decay, wave.mean_decay]);
            kappa[m] = wave.half_mean();
            theta[m] = kappa[m] * wave.lambda * wave.lambda;
            sech[m] = wave.decay.times(4.0) / ((V::one() + wave.decay) * (V::one() + wave.decay));
        }
        invert_gram(n, theta, y, back);
        invert_gram(n, kappa, x, minus);
        for values in [&mut *alike, &mut *opposite, &mut *through] {
            values.fill(V::zero());
        }
        for m in 0..n {
            add_rows(&mut alike[m * n..][..n], &y[m * n..][..n], back, n);
            add_rows(&mut opposite[m * n..][..n], &x[m * n..][..n], minus, n);
        }
        add_outer(n, through, sech, opposite, alike);
        for at in 0..n * n {
            back[at] = V::select(scatters, back[at] - minus[at], V::zero());
            alike[at] = alike[at] * kappa[at / n];
            opposite[at] = opposite[at] * kappa[at / n];
        }
        self.hand_over((back, through), (x, alike, depths[0]), scratch, chain);

        self.drive(drive, (x, y, waves), depths, driven, scratch);
        let (entering, leaving) = faces.split_at_mut(2 * n);
        for face in 0..2 {
            let (a, b) = driven[2 * n * face..][..2 * n].split_at(n);
            let [rightward, leftward] = self.densities((x, y), (a, b), scratch);
            entering[face * n..][..n].copy_from_slice([&*rightward, &*leftward][face]);
            leaving[face * n..][..n].copy_from_slice([&*leftward, &*rightward][face]);
        }
        // The driven solution has particles entering, which a free one must take away.
        for value in entering.iter_mut() {
            *value = -*value;
        }
        means.copy_from_slice(&driven[4 * n..]);
        self.add_free_means((alike, opposite), entering, means);
        for face in 0..2 {
            for i in 0..n {
                let emitted = leaving[face * n + i]
                    + dot(&back[i * n..][..n], &entering[face * n..])
                    + dot(&through[i * n..][..n], &entering[(1 - face) * n..]);
                let (emitted, j) = (emitted.times(self.tables.scales[i]), [n - 1 - i, n + i][face]);
                for lane in 0..V::WIDTH.min(slab.cells() - self.first) {
                    currents[(self.first + lane + face) * 2 * n + j] = emitted.lane(lane);
                }
            }
        }
    }

    /// Gives `chain` the reflection and transmission, for currents, and what is absorbed.
    #[inline(always)]
    fn hand_over<V: Lanes>(
        self,
        (back, through): (&[V], &[V]),
        (x, alike, absorbing_depth): (&[V], &[V], V),
        mut scratch: &mut [V],
        chain: &mut Chain,
    ) {
        let (n, unknowns, Tables { scales, speeds, .. }) = (self.n, 2 * self.n, self.tables);
        let (absorbed, response) =
            (take(&mut scratch, n), take(&mut scratch, unknowns * (unknowns + 1)));
        absorbed.fill(V::zero());
        for m in 0..n {
            let mut density = V::zero();
            for i in 0..n {
                density = density.plus_product(x[m * n + i], V::splat(2.0 * scales[i] / speeds[i]));
            }
            add_multiple(absorbed, density * absorbing_depth, &alike[m * n..]);
        }
        for j in 0..n {
            let (from, inverse) = ([n - 1 - j, n + j], 1.0 / scales[j]);
            for way in 0..2 {
                for i in 0..n {
                    let (to, scale) = ([n - 1 - i, n + i], scales[i] * inverse);
                    response[to[way] * unknowns + from[way]] = through[i * n + j].times(scale);
                    response[to[1 - way] * unknowns + from[way]] = back[i * n + j].times(scale);
                }
                response[unknowns * unknowns + from[way]] = absorbed[j].times(inverse);
            }
        }
        chain.set_cells(unknowns, self.first, response);
    }

    /// Writes into `driven` a solution for the source and the beams: `[left, right, mean][a,
    /// b][wave]`.
    #[inline(always)]
    fn drive<V: Lanes>(
        self,
        (source, beams): (&[f64], &[Uncollided]),
        (x, y, waves): (&[V], &[V], &[V]),
        depths: &[V],
        driven: &mut [V],
        mut scratch: &mut [V],
    ) {
        let (n, slab) = (self.n, self.slab);
        let (rates, parts) = (take(&mut scratch, 2 * n), take(&mut scratch, 2 * n));
        let synthesis = slab.directions.components_of_nodes().synthesis.as_slice();
        driven.fill(V::zero());
        for index in usize::from(source.is_empty())..beams.len() + 1 {
            let beam = index.checked_sub(1).map(|index| &beams[index]);
            let mut along = None;
            if let Some(beam) = beam {
                let density: V = self.of_cells(|cell| beam.entering(cell));
                rates.fill(V::zero());
                for l in 0..(slab.rates.count - 1).min(2 * n - 1) {
                    let gain =
                        ((depths[2 * n - 1] - depths[l]) * density).times(beam.components[l]);
                    let shares = &synthesis[l * 2 * n..][..2 * n];
                    for j in 0..2 * n {
                        rates[j] = rates[j].plus_product(gain, V::splat(shares[j]));
                    }
                }
                along = Some(Wave::new(self.of_cells(|cell| depth_along(slab, cell, beam.mu))));
            } else {
                gather(source, self.first, rates);
                let width = self.of_cells(|cell| slab.widths[cell]);
                for rate in rates.iter_mut() {
                    *rate = *rate * width;
                }
            }
            // A leftward beam is solved in the mirror, where b and the odd source change sign.
            let mirrored = beam.is_some_and(|beam| beam.mu < 0.0);
            let (sign, places) = if mirrored { (-1.0, [1, 0, 2]) } else { (1.0, [0, 1, 2]) };
            for i in 0..n {
                let (rightward, leftward) = (rates[n + i], rates[n - 1 - i]);
                let scale = 0.5 / self.tables.scales[i];
                parts[i] = (rightward + leftward).times(scale);
                parts[n + i] = (rightward - leftward).times(sign * scale);
            }
            for m in 0..n {
                let (lambda, decay, mean_decay) =
                    (waves[3 * m], waves[3 * m + 1], waves[3 * m + 2]);
                let wave = Wave { lambda, decay, mean_decay };
                let own = [dot(&x[m * n..][..n], parts), dot(&y[m * n..][..n], &parts[n..])];
                let solution: Driven<V> = match along {
                    Some(along) => wave.by_beam(along, own),
                    None => wave.by_uniform(own),
                };
                for (place, [a, b]) in solution.into_iter().enumerate() {
                    let at = 2 * n * places[place] + m;
                    (driven[at], driven[at + n]) = (driven[at] + a, driven[at + n] + b.times(sign));
                }
            }
        }
    }

    /// The scaled densities X a + Y b, rightward, and X a - Y b, leftward.
    #[inline(always)]
    fn densities<'s, V: Lanes>(
        self,
        (x, y): (&[V], &[V]),
        (a, b): (&[V], &[V]),
        scratch: &'s mut [V],
    ) -> [&'s mut [V]; 2] {
        let n = self.n;
        scratch[..2 * n].fill(V::zero());
        let (even, odd) = scratch[..2 * n].split_at_mut(n);
        add_rows(even, &a[..n], x, n);
        add_rows(odd, &b[..n], y, n);
        for i in 0..n {
            (even[i], odd[i]) = (even[i] + odd[i], even[i] - odd[i]);
        }
        [even, odd]
    }

    /// Adds to the `means` of a and b those of the free solution with these scaled densities
    /// `entering`, on the left and then on the right.
    #[inline(always)]
    fn add_free_means<V: Lanes>(
        self,
        (alike, opposite): (&[V], &[V]),
        entering: &[V],
        means: &mut [V],
    ) {
        let n = self.n;
        for i in 0..n {
            let (sum, difference) = (entering[i] + entering[n + i], entering[i] - entering[n + i]);
            for m in 0..n {
                means[m] = means[m].plus_product(alike[m * n + i], sum);
                means[n + m] = means[n + m].plus_product(opposite[m * n + i], difference);
            }
        }
    }

    /// Writes the layers' mean densities, `[cell][direction]`, from the `currents` at all faces.
    #[inline(always)]
    pub fn write_means<V: Lanes>(
        self,
        kept: &[V],
        mut scratch: &mut [V],
        currents: &[f64],
        means: &mut [f64],
    ) {
        let (n, Tables { scales, speeds, .. }) = (self.n, self.tables);
        let [x, y, alike, opposite] = [0, 1, 2, 3].map(|part| &kept[part * n * n..][..n * n]);
        let (point, waves) = (take(&mut scratch, 2 * n), take(&mut scratch, 2 * n));
        gather(&currents[n..currents.len() - n], self.first, point);
        point[n..].reverse();
        for i in 0..2 * n {
            point[i] = point[i].times(1.0 / scales[i % n]);
        }
        waves.copy_from_slice(&kept[4 * n * n..]);
        self.add_free_means((alike, opposite), point, waves);
        let [rightward, leftward] = self.densities((x, y), waves.split_at(n), scratch);
        for i in 0..n {
            let scale = scales[i] / speeds[i];
            (point[n + i], point[n - 1 - i]) =
                (rightward[i].times(scale), leftward[i].times(scale));
        }
        scatter(point, self.first, means);
    }
}
