//! How a uniform layer reflects, transmits and emits, one layer in each lane.
//!
//! With kappa = tanh(lambda / 2) / lambda for each wave, light that enters both faces alike is
//! governed by G+ = (1 + Y lambda^2 kappa Y')^-1, and light of opposite signs by
//! G- = (1 + X kappa X')^-1. Then R = G+ - G- and T = G- X sech^2(lambda / 2) Y' G+, a product that
//! keeps its digits at any depth. Both inverses are of positive definite matrices.

use super::driven::Wave;
use super::waves::{LayerWaves, add_outer, invert_gram, take};
use crate::linear::dense::{add_multiple, add_rows, dot};
use crate::moments::directions::Directions;
use crate::simd::Lanes;

/// The n rightward directions, which stand for their mirror images too.
#[derive(Clone)]
pub struct Nodes {
    pub speeds: Vec<f64>,
    pub inverse_speeds: Vec<f64>,
    /// sqrt(mu w), which turns a scaled density into a current.
    pub scales: Vec<f64>,
    pub inverse_scales: Vec<f64>,
}

impl Nodes {
    pub fn new(directions: &Directions) -> Self {
        let n = directions.unknowns() / 2;
        let (speeds, weights) = (&directions.nodes[n..], &directions.weights[n..]);
        let scales: Vec<f64> = (0..n).map(|i| (speeds[i] * weights[i]).sqrt()).collect();
        let inverses = |values: &[f64]| values.iter().map(|value| 1.0 / value).collect();
        Self {
            speeds: speeds.to_vec(),
            inverse_speeds: inverses(speeds),
            inverse_scales: inverses(&scales),
            scales,
        }
    }
}

/// The matrices that give the means of a and b from the sum and the difference of the scaled
/// densities that enter the two faces.
pub struct Means<T> {
    pub alike: T,
    pub opposite: T,
}

impl<V: Lanes> Means<&[V]> {
    /// Adds to the `means` of a and b those of the free solution with these scaled densities
    /// `entering`, on the left and then on the right.
    #[inline(always)]
    pub fn add(&self, n: usize, entering: &[V], means: &mut [V]) {
        for i in 0..n {
            let (sum, difference) = (entering[i] + entering[n + i], entering[i] - entering[n + i]);
            for m in 0..n {
                means[m] = means[m].plus_product(self.alike[m * n + i], sum);
                means[n + m] = means[n + m].plus_product(self.opposite[m * n + i], difference);
            }
        }
    }
}

/// What is lost of the scaled densities, and whether any are scattered.
pub struct LayerLosses<'a, V: Lanes> {
    /// For each direction, the current that a unit of scaled density loses for good.
    pub losses: &'a [V],
    pub scatters: V::Mask,
}

pub struct Response<'a, V> {
    n: usize,
    nodes: &'a Nodes,
    /// R and T, for scaled densities.
    back: &'a [V],
    through: &'a [V],
    /// For each wave, the current that a unit of its a loses in the directions of one way.
    pub wave_losses: &'a [V],
    /// The share of the current in each entering direction that is absorbed.
    pub absorbed: &'a [V],
}

impl<'a, V: Lanes> Response<'a, V> {
    /// Also writes the `means`. It takes its room, 3 n^2 + 5 n vectors, off the `scratch`.
    #[inline(always)]
    pub fn new<'s: 'a>(
        nodes: &'a Nodes,
        waves: LayerWaves<&[V]>,
        collisions: LayerLosses<V>,
        means: Means<&mut [V]>,
        scratch: &mut &'s mut [V],
    ) -> Self {
        let (LayerWaves { n, x, y, .. }, Means { alike, opposite }) = (waves, means);
        let (kappa, theta, sech) = (take(scratch, n), take(scratch, n), take(scratch, n));
        let (back, through, minus) =
            (take(scratch, n * n), take(scratch, n * n), take(scratch, n * n));
        let (wave_losses, absorbed) = (take(scratch, n), take(scratch, n));
        for m in 0..n {
            let Wave { decay, mean } = waves.wave(m);
            let inverse = V::one() / (V::one() + decay.left);
            kappa[m] = mean * inverse;
            theta[m] = kappa[m] * decay.rate * decay.rate;
            sech[m] = decay.left.times(4.0) * (inverse * inverse);
        }
        invert_gram(n, theta, y, back);
        invert_gram(n, kappa, x, minus);
        for values in [&mut *alike, &mut *opposite, &mut *through, &mut *absorbed] {
            values.fill(V::zero());
        }
        for m in 0..n {
            add_rows(&mut alike[m * n..][..n], &y[m * n..][..n], back, n);
            add_rows(&mut opposite[m * n..][..n], &x[m * n..][..n], minus, n);
        }
        add_outer(n, through, sech, opposite, alike);
        for m in 0..n {
            for at in m * n..(m + 1) * n {
                back[at] = V::select(collisions.scatters, back[at] - minus[at], V::zero());
                alike[at] = alike[at] * kappa[m];
                opposite[at] = opposite[at] * kappa[m];
            }
            wave_losses[m] = dot(&x[m * n..][..n], collisions.losses);
            add_multiple(absorbed, wave_losses[m], &alike[m * n..]);
        }
        for j in 0..n {
            absorbed[j] = absorbed[j].times(2.0 * nodes.inverse_scales[j]);
        }
        Self { n, nodes, back, through, wave_losses, absorbed }
    }

    /// Writes it as the adding takes it: for currents, `[leaving][entering]` over all directions,
    /// and then a row of what is absorbed.
    #[inline(always)]
    pub fn write(&self, response: &mut [V]) {
        let (n, unknowns) = (self.n, 2 * self.n);
        let (scales, inverses) = (&self.nodes.scales[..n], &self.nodes.inverse_scales[..n]);
        let response = &mut response[..unknowns * (unknowns + 1)];
        for j in 0..n {
            let from = [n - 1 - j, n + j];
            for i in 0..n {
                let (to, scale) = ([n - 1 - i, n + i], scales[i] * inverses[j]);
                let [through, back] =
                    [self.through[i * n + j].times(scale), self.back[i * n + j].times(scale)];
                for way in 0..2 {
                    response[to[way] * unknowns + from[way]] = through;
                    response[to[1 - way] * unknowns + from[way]] = back;
                }
            }
            for way in 0..2 {
                response[unknowns * unknowns + from[way]] = self.absorbed[j];
            }
        }
    }

    /// From a `driven` solution, `[left, right][a, b][wave]`, finds the currents that the layer
    /// emits when nothing enters: leftward and then rightward, by rising mu. The driven solution
    /// has particles entering, so `entering` gets the scaled densities of the free one that takes
    /// them away, on the left and then on the right.
    #[inline(always)]
    pub fn emit(
        &self,
        waves: LayerWaves<&[V]>,
        driven: &[V],
        entering: &mut [V],
        emitted: &mut [V],
        mut scratch: &mut [V],
    ) {
        let (n, leaving) = (self.n, take(&mut scratch, 2 * self.n));
        for face in 0..2 {
            let [rightward, leftward] = waves.densities(&driven[2 * n * face..], scratch);
            for i in 0..n {
                entering[face * n + i] = -[rightward[i], leftward[i]][face];
                leaving[face * n + i] = [leftward[i], rightward[i]][face];
            }
        }
        for face in 0..2 {
            for i in 0..n {
                let density = leaving[face * n + i]
                    + dot(&self.back[i * n..][..n], &entering[face * n..])
                    + dot(&self.through[i * n..][..n], &entering[(1 - face) * n..]);
                emitted[[n - 1 - i, n + i][face]] = density.times(self.nodes.scales[i]);
            }
        }
    }
}
