//! A slab's layers, one in each lane. Their collisions are diagonal in the components, so their
//! waves follow from the singular values and vectors of sqrt(even rates) K sqrt(odd rates), where K
//! is 1 / mu between the even and the odd components.

use super::driven::{Driven, Wave};
use super::response::{LayerLosses, Means, Nodes, Response};
use super::waves::{LayerWaves, THINNEST, orthogonalize, take, waves_len};
use crate::linear::Drive;
use crate::linear::adding::Chain;
use crate::linear::beams::depth_along;
use crate::linear::dense::dot;
use crate::linear::slab::Slab;
use crate::linear::transposing::{gather, scatter};
use crate::moments::directions::Directions;
use crate::simd::{Lanes, specialize};

/// Compiles `$body` for the usual numbers `$n` of directions each way.
macro_rules! for_directions {
    ($V:ty, $n:ident, $body:expr) => {
        specialize!($V, $n in [] tuned [4, 5, 6], $body, else $body)
    };
}

pub struct LayerTables {
    nodes: Nodes,
    /// `[odd component][direction]`: Q_l sqrt(2 w / mu).
    odd: Vec<f64>,
    /// `[even component][odd component]`: K.
    coupling: Vec<f64>,
}

impl LayerTables {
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
        Self { nodes: Nodes::new(directions), coupling: (0..n * n).map(between).collect(), odd }
    }

    /// `roots` has the square roots of the components' optical depths.
    #[inline(always)]
    fn decompose<V: Lanes>(
        &self,
        roots: &[V],
        waves: &mut LayerWaves<&mut [V]>,
        scratch: &mut [V],
    ) {
        let n = waves.n;
        let (rows, inverse_roots) = scratch[..n * n + n].split_at_mut(n * n);
        let (roots, coupling) = (&roots[..2 * n], &self.coupling[..n * n]);
        for e in 0..n {
            for o in 0..n {
                rows[e * n + o] = (roots[2 * e] * roots[2 * o + 1]).times(coupling[e * n + o]);
            }
            inverse_roots[e] = V::one() / roots[2 * e + 1];
        }
        orthogonalize(n, rows, waves.lambda);
        waves.x.fill(V::zero());
        waves.y.fill(V::zero());
        let (odd, speeds) = (&self.odd[..n * n], &self.nodes.speeds[..n]);
        for m in 0..n {
            let row = &rows[m * n..][..n];
            let (x, y) = (&mut waves.x[m * n..][..n], &mut waves.y[m * n..][..n]);
            waves.lambda[m] = dot(row, row).square_root();
            let scale = V::one() / waves.lambda[m];
            for o in 0..n {
                let unit = row[o] * scale;
                let (up, down) = (unit * roots[2 * o + 1], unit * inverse_roots[o]);
                for i in 0..n {
                    x[i] = x[i].plus_product(up, V::splat(odd[o * n + i]));
                    y[i] = y[i].plus_product(down, V::splat(odd[o * n + i]));
                }
            }
            for i in 0..n {
                y[i] = y[i].times(speeds[i]);
            }
        }
        waves.find_decays();
    }
}

/// The layers from `first` on.
#[derive(Clone, Copy)]
pub struct LayerBlock<'a> {
    pub n: usize,
    pub tables: &'a LayerTables,
    pub slab: &'a Slab,
    pub first: usize,
}

impl LayerBlock<'_> {
    /// The vectors that a block keeps: its waves, its `Means`, and the means of a and b if nothing
    /// enters.
    #[inline(always)]
    pub fn kept(n: usize) -> usize {
        waves_len(n) + 2 * n * n + 2 * n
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
        drive: &Drive,
        kept: &mut [V],
        mut scratch: &mut [V],
        chain: &mut Chain,
        currents: &mut [f64],
    ) {
        let (n, slab, nodes, room) = (self.n, self.slab, &self.tables.nodes, &mut scratch);
        let (depths, roots, losses) = (take(room, 2 * n), take(room, 2 * n), take(room, n));
        let (driven, emitted) = (take(room, 6 * n), take(room, 2 * n));

        let mut scatters = !V::every_lane();
        for l in 0..2 * n {
            let at = l.min(slab.rates.count - 1);
            depths[l] = self.of_cells(|cell| slab.widths[cell] * slab.rates.of_cell(cell)[at]);
            roots[l] = depths[l].larger(V::splat(THINNEST)).square_root();
            scatters = scatters | (depths[l] - depths[0]).magnitude().above(V::zero());
        }
        for i in 0..n {
            losses[i] = depths[0].times(nodes.scales[i] * nodes.inverse_speeds[i]);
        }
        {
            let (mut kept, scratch) = (&mut *kept, &mut *scratch);
            let (roots, tables) = (&*roots, self.tables);
            for_directions!(
                V,
                n,
                tables.decompose(roots, &mut LayerWaves::within(n, &mut kept), scratch)
            );
        }
        self.drive(drive, LayerWaves::kept(n, kept), depths, driven, scratch);
        let (collisions, sent) = (LayerLosses { losses, scatters }, &mut *emitted);
        let written = take(&mut scratch, 2 * n * (2 * n + 1));
        {
            let written = &mut *written;
            for_directions!(
                V,
                n,
                Self { n, ..self }.complete(collisions, driven, kept, written, sent, scratch)
            );
        }
        chain.set_cells(2 * n, self.first, written);
        for lane in 0..V::WIDTH.min(slab.cells() - self.first) {
            let faces = &mut currents[(self.first + lane) * 2 * n..][..4 * n];
            for j in 0..n {
                (faces[j], faces[3 * n + j]) = (emitted[j].lane(lane), emitted[n + j].lane(lane));
            }
        }
    }

    /// Writes the rest of what is `kept` beside the waves, the response, and what is `emitted`.
    #[inline(always)]
    fn complete<V: Lanes>(
        self,
        collisions: LayerLosses<V>,
        driven: &[V],
        kept: &mut [V],
        written: &mut [V],
        emitted: &mut [V],
        mut scratch: &mut [V],
    ) {
        let (n, scratch) = (self.n, &mut scratch);
        let (waves, mut kept) = kept.split_at_mut(waves_len(n));
        let (waves, kept, entering) = (LayerWaves::kept(n, waves), &mut kept, take(scratch, 2 * n));
        let (alike, opposite, means) = (take(kept, n * n), take(kept, n * n), take(kept, 2 * n));
        let room = Means { alike: &mut *alike, opposite: &mut *opposite };
        let response = Response::new(&self.tables.nodes, waves, collisions, room, scratch);
        response.write(written);
        response.emit(waves, driven, entering, emitted, scratch);
        means.copy_from_slice(&driven[4 * n..6 * n]);
        Means { alike: &*alike, opposite: &*opposite }.add(n, entering, means);
    }

    /// Writes into `driven` a solution for the source and the beams: `[left, right, mean][a,
    /// b][wave]`.
    #[inline(always)]
    fn drive<V: Lanes>(
        self,
        Drive { source, beams, .. }: &Drive,
        waves: LayerWaves<&[V]>,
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
                let scale = 0.5 * self.tables.nodes.inverse_scales[i];
                parts[i] = (rightward + leftward).times(scale);
                parts[n + i] = (rightward - leftward).times(sign * scale);
            }
            for m in 0..n {
                let (wave, own) = (waves.wave(m), waves.sources(m, parts));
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

    /// Writes the layers' mean densities, `[cell][direction]`, from the `currents` at all faces.
    #[inline(always)]
    pub fn write_means<V: Lanes>(
        self,
        kept: &[V],
        mut scratch: &mut [V],
        currents: &[f64],
        means: &mut [f64],
    ) {
        let (n, nodes, waves) = (self.n, &self.tables.nodes, LayerWaves::kept(self.n, kept));
        let (alike, rest) = kept[waves_len(n)..].split_at(n * n);
        let (opposite, driven) = rest.split_at(n * n);
        let (point, amplitudes) = (take(&mut scratch, 2 * n), take(&mut scratch, 2 * n));
        gather(&currents[n..currents.len() - n], self.first, point);
        point[n..].reverse();
        for i in 0..2 * n {
            point[i] = point[i].times(nodes.inverse_scales[i % n]);
        }
        amplitudes.copy_from_slice(driven);
        Means { alike, opposite }.add(n, point, amplitudes);
        let [rightward, leftward] = waves.densities(amplitudes, scratch);
        for i in 0..n {
            let scale = nodes.scales[i] * nodes.inverse_speeds[i];
            (point[n + i], point[n - 1 - i]) =
                (rightward[i].times(scale), leftward[i].times(scale));
        }
        scatter(point, self.first, means);
    }
}
