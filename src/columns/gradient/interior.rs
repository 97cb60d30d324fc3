//! The waves' amplitudes throughout a layer, as sums of hats.
//!
//! A source of the rate r leaves a'' = lambda^2 a - F, and the like for b. So each amplitude is
//! F / (lambda^2 - r^2), on the hats of r, and the rest of its values at the faces on those of
//! lambda. Where lambda is near r, that solution is interpolated from four rates just above r.

use super::hats::{HATS_LEN, Hats};
use crate::linear::dense::{add_multiple, dot};
use crate::linear::layers::decay::Decay;
use crate::linear::layers::waves::take;
use crate::simd::{Lanes, outlined};

/// The rates above a source's own, a step apart, from which a resonant solution is interpolated.
const NEIGHBOURS: usize = 4;
/// A wave within this many steps of a source resonates with it.
const RESONANT: f64 = 0.125;

/// Between neighbours. It balances the error of the fourth order against rounding.
#[inline(always)]
pub fn rate_step<V: Lanes>(rate: V, extinction: V) -> V {
    let scale = rate.larger(extinction).smaller(V::one());
    scale.times(0.01).larger(rate.times(2e-4)).larger(V::splat(1e-6))
}

/// Lagrange's weight of a `neighbour`, counted from 1, so many `steps` above the source's rate.
#[inline(always)]
fn neighbour_weight<V: Lanes>(neighbour: usize, steps: V) -> V {
    let mut weight = V::splat([-1.0 / 6.0, 0.5, -0.5, 1.0 / 6.0][neighbour - 1]);
    for other in 1..NEIGHBOURS {
        weight = weight * (steps - V::splat((other + usize::from(other >= neighbour)) as f64));
    }
    weight
}

/// A source whose shape across the layer has one rate.
pub struct Forcing<'a, V> {
    pub hats: Hats<V>,
    pub step: V,
    /// The shape and its slope, at the top and at the bottom.
    pub values: [V; 2],
    pub slopes: [V; 2],
    /// `[even, odd][wave]`.
    pub strengths: &'a [V],
}

/// Amplitudes are `[top, bottom][a, b][wave]`.
pub struct Interior<'a, V> {
    n: usize,
    /// `[wave]`.
    wave_hats: &'a [V],
    /// The amplitudes on each wave's own hats.
    pub free: &'a mut [V],
    /// Further parts, each with its hats and then the amplitudes on them.
    driven: &'a mut [V],
    parts: usize,
}

/// In vectors, for so many sources.
pub fn interior_len(n: usize, sources: usize) -> usize {
    sources.saturating_mul((1 + NEIGHBOURS) * part_len(n)).saturating_add(4 * n)
}

#[inline(always)]
fn part_len(n: usize) -> usize {
    HATS_LEN + 4 * n
}

impl<'a, V: Lanes> Interior<'a, V> {
    /// The caller writes the amplitudes at the faces into `free`, and then adds the sources.
    #[inline(always)]
    pub fn within(wave_hats: &'a [V], mut room: &'a mut [V]) -> Self {
        let n = wave_hats.len() / HATS_LEN;
        Self { n, wave_hats, free: take(&mut room, 4 * n), driven: room, parts: 0 }
    }

    #[inline(always)]
    fn part(&self, index: usize) -> (Hats<V>, &[V]) {
        let part = &self.driven[index * part_len(self.n)..][..part_len(self.n)];
        (Hats::load(part), &part[HATS_LEN..])
    }

    /// Returns the part that has the source's own hats.
    #[inline(always)]
    pub fn add_source(&mut self, source: &Forcing<V>) -> usize {
        let first = self.parts;
        outlined!(V, self.drive(source));
        first
    }

    #[inline(always)]
    fn drive(&mut self, source: &Forcing<V>) {
        let (n, len, rate) = (self.n, part_len(self.n), source.hats.decay.rate);
        let (own, others) = self.driven[self.parts * len..].split_at_mut(len);
        source.hats.store(own);
        let (own, mut parts) = (&mut own[HATS_LEN..], 1);
        for m in 0..n {
            let lambda = Hats::load(&self.wave_hats[m * HATS_LEN..]).decay.rate;
            let (even, odd, gap) = (source.strengths[m], source.strengths[n + m], lambda - rate);
            let (over_gap, over_sum) = (V::one() / gap, V::one() / (lambda + rate));
            let resonates = gap.magnitude().below(source.step.times(RESONANT));
            let mut forces = [V::zero(); 4];
            for face in 0..2 {
                let (value, slope) = (source.values[face], source.slopes[face]);
                forces[2 * face] = (even * value).minus_product(odd, slope);
                forces[2 * face + 1] = (lambda * lambda * odd * value).minus_product(even, slope);
            }
            for (row, force) in forces.into_iter().enumerate() {
                let at = row * n + m;
                own[at] = V::select(resonates, V::zero(), force * over_sum * over_gap);
                self.free[at] = self.free[at] - own[at];
            }
            if !V::any(resonates) {
                continue;
            }
            for (neighbour, part) in (1..=NEIGHBOURS).zip(others.chunks_exact_mut(len)) {
                let nearby = rate + source.step.times(neighbour as f64);
                if parts == neighbour {
                    part.fill(V::zero());
                    Hats::new(nearby).store(part);
                    parts += 1;
                }
                let weight = neighbour_weight(neighbour, gap / source.step);
                let factor = weight / ((nearby - rate) * (nearby + rate));
                for (row, force) in forces.into_iter().enumerate() {
                    let (at, share) =
                        (row * n + m, V::select(resonates, force * factor, V::zero()));
                    (own[at], part[HATS_LEN + at]) = (own[at] + share, -share);
                }
            }
        }
        self.parts += parts;
    }

    /// Writes the integrals of the amplitudes with each of the two `hats`.
    #[inline(always)]
    pub fn project<'o>(&self, hats: Hats<V>, out: &'o mut [V]) -> &'o mut [V] {
        self.project_parts(hats, self.parts, out);
        out
    }

    #[inline(always)]
    fn project_parts(&self, hats: Hats<V>, parts: usize, out: &mut [V]) {
        outlined!(V, {
            let n = self.n;
            let (top, bottom) = out[..4 * n].split_at_mut(2 * n);
            let (free_top, free_bottom) = self.free[..4 * n].split_at(2 * n);
            for (m, wave) in (0..n).zip(self.wave_hats.chunks_exact(HATS_LEN)) {
                let overlap = hats.overlap(Hats::load(wave));
                for at in [m, n + m] {
                    [top[at], bottom[at]] = overlap.with(free_top[at], free_bottom[at]);
                }
            }
            for index in 0..parts {
                let (own, amplitudes) = self.part(index);
                let overlap = hats.overlap(own);
                for at in 0..2 * n {
                    let added = overlap.with(amplitudes[at], amplitudes[2 * n + at]);
                    (top[at], bottom[at]) = (top[at] + added[0], bottom[at] + added[1]);
                }
            }
        })
    }

    /// The integral of a beam's `decay` times the sum of the `weights`, `[a, b][wave]`, times the
    /// amplitudes and a `straight` line between two faces, differentiated by the beam's rate.
    #[inline(always)]
    pub fn slope_under(
        &self,
        decay: Decay<V>,
        grows: V::Mask,
        weights: &[V],
        straight: Option<[V; 2]>,
    ) -> V {
        let (n, mut sum) = (self.n, V::zero());
        for index in 0..n + self.parts + usize::from(straight.is_some()) {
            let (hats, [top, bottom]) = if index < n {
                let (free, of_a, of_b) = (&self.free[index..], weights[index], weights[n + index]);
                let top = (of_a * free[0]).plus_product(of_b, free[n]);
                let bottom = (of_a * free[2 * n]).plus_product(of_b, free[3 * n]);
                (Hats::load(&self.wave_hats[index * HATS_LEN..]), [top, bottom])
            } else if let Some(line) = straight.filter(|_| index == n + self.parts) {
                (Hats::straight(), line)
            } else {
                let (hats, amplitudes) = self.part(index - n);
                (hats, [dot(weights, amplitudes), dot(weights, &amplitudes[2 * n..])])
            };
            let [bright, dim] = hats.slopes_under(decay);
            sum = sum
                + (bright * V::select(grows, bottom, top))
                    .plus_product(dim, V::select(grows, top, bottom));
        }
        sum
    }

    /// Writes `[a, b][wave][wave]`: matrices whose symmetric parts are those of the integrals of
    /// this one's amplitudes times the other's. After one place of scratch, the `projections` get
    /// the other's on the hats of each of this one's parts.
    #[inline(always)]
    pub fn overlap(&self, other: &Self, products: &mut [V], projections: &mut [V]) {
        let (n, products) = (self.n, &mut products[..2 * self.n * self.n]);
        products.fill(V::zero());
        for p in 0..n {
            let hats = Hats::load(&self.wave_hats[p * HATS_LEN..]);
            for q in p..n {
                let overlap = hats.overlap(Hats::load(&self.wave_hats[q * HATS_LEN..]));
                for kind in [0, n] {
                    for [own, others] in [[p, q], [q, p]] {
                        let (own_at, at) = (kind + own, kind + others);
                        let [top, bottom] = overlap.with(other.free[at], other.free[2 * n + at]);
                        products[own_at * n + others] = (top * self.free[own_at])
                            .plus_product(bottom, self.free[2 * n + own_at]);
                    }
                }
            }
        }
        // The products of two driven parts are counted in the first round.
        for round in 0..2 {
            let (driven, whole, parts) =
                if round == 0 { (self, other, other.parts) } else { (other, self, 0) };
            for index in 0..driven.parts {
                let (hats, amplitudes) = driven.part(index);
                let projection = &mut projections[(1 - round) * (1 + index) * 4 * n..];
                whole.project_parts(hats, parts, projection);
                for row in 0..4 {
                    for m in 0..n {
                        let sums = &mut products[(row % 2 * n + m) * n..][..n];
                        add_multiple(sums, amplitudes[row * n + m], &projection[row * n..]);
                    }
                }
            }
        }
    }
}
