//! What a block of layers adds to rays at any cosine: the integral of the solved source along them.
//!
//! In each wave, b + lambda a decays along a ray and b - lambda a against it, so the integral of b
//! is closed. That of a follows by parts, from a' = -b + odd. Neither divides by lambda. Where a
//! layer emits, the waves carry what differs from Planck's radiance, whose source is then uniform.

use super::angles::Order;
use super::layer::{KeptWaves, Layers, isotropic_amplitude};
use super::sky::Fading;
use super::tile::{ColumnProblem, LevelCurrents, SkyBlock};
use crate::linear::dense::dot;
use crate::linear::layers::decay::Decay;
use crate::linear::layers::waves::take;
use crate::simd::Lanes;

/// A direction to look along.
#[derive(Clone, Copy)]
pub struct Ray<'a> {
    pub is_downward: bool,
    pub secant: f64,
    /// The order's functions at the magnitude of its cosine.
    pub functions: &'a [f64],
}

/// A block of layers, solved for one order.
pub struct SolvedBlock<'a, V> {
    order: &'a Order,
    layers: Layers<V>,
    kept: KeptWaves<'a, V>,
    beam: Fading<V>,
    /// `[top, bottom][a, b][wave]`.
    at_faces: &'a [V],
    /// Each wave's odd source from the rise of Planck's radiance.
    by_heat: &'a [V],
}

/// What the sources have added to a wave where a ray leaves, weighted as the ray sees it.
struct Integrals<V> {
    twice_b: V,
    odd_source: V,
}

impl<'a, V: Lanes> SolvedBlock<'a, V> {
    /// Takes its room off the `scratch`.
    #[inline(always)]
    pub fn new<'s: 'a>(
        problem: ColumnProblem,
        order: &'a Order,
        block: SkyBlock,
        currents: &LevelCurrents,
        kept: &'a [V],
        scratch: &mut &'s mut [V],
    ) -> Self {
        let (n, nodes) = (problem.angles.n(), &problem.angles.nodes);
        let (layers, kept) = (Layers::<V>::gather(block, order), KeptWaves::within(n, kept));
        let (at_faces, by_heat) = (take(scratch, 4 * n), take(scratch, n));
        let (even, odd) = scratch[..2 * n].split_at_mut(n);
        for face in 0..2 {
            for lane in 0..V::WIDTH {
                let (column, layer) = block.cell::<V>(lane);
                let current = currents.at(column, layer + face);
                for i in 0..n {
                    let (down, up) = (current(n + i), current(n - 1 - i));
                    let scale = 0.5 * nodes.inverse_scales[i];
                    V::flat_mut(even)[i * V::WIDTH + lane] = (down + up) * scale;
                    V::flat_mut(odd)[i * V::WIDTH + lane] = (down - up) * scale;
                }
            }
            for i in 0..n {
                even[i] = even[i].minus_product(layers.planck[face], V::splat(nodes.scales[i]));
            }
            for m in 0..n {
                at_faces[2 * n * face + m] = dot(&kept.waves.y[m * n..][..n], even);
                at_faces[2 * n * face + n + m] = dot(&kept.waves.x[m * n..][..n], odd);
            }
        }
        for m in 0..n {
            by_heat[m] =
                isotropic_amplitude(nodes, kept.waves, m) * (layers.planck[0] - layers.planck[1]);
        }
        Self { order, layers, kept, beam: Fading::of_beam(layers.slant), at_faces, by_heat }
    }

    /// What the layers add to a ray, but for the beam's single scattering, and the share of it that
    /// they let through. An upward ray is traced in the mirror.
    #[inline(always)]
    pub fn trace(&self, ray: Ray, scratch: &mut [V]) -> [V; 2] {
        let (waves, n) = (self.kept.waves, self.kept.waves.n);
        let (along, weight) = (
            Decay::new(self.layers.extinction.times(ray.secant)),
            V::splat(2.0) / self.layers.extinction,
        );
        let parts = &mut scratch[..2 * n];
        parts.fill(V::zero());
        for (parity, part) in parts.chunks_exact_mut(n).enumerate() {
            self.order.functions.add_terms(
                part,
                parity,
                #[inline(always)]
                |k| (self.kept.gains[k] * weight).times(ray.functions[k]),
            );
        }
        let (entry, exit, sign, beam) = match ray.is_downward {
            true => (0, 1, 1.0, self.beam),
            false => (1, 0, -1.0, self.beam.reversed()),
        };
        let uniform = Fading { from_start: Decay::none(), from_end: Decay::none() };
        let (is_lit, glows) = (self.layers.is_lit(), self.layers.glows());
        let (seen_beam, seen_uniform) = (beam.seen_along(along), along.mean());
        // Planck's radiance, less what the ray has not yet caught up with.
        let planck = [self.layers.planck[entry], self.layers.planck[exit]];
        let lag = (planck[1] - planck[0]) * along.then_both(along, Decay::none());
        let mut added = along.rate * (planck[1] * seen_uniform - lag);
        for m in 0..n {
            let wave = waves.wave(m).decay;
            let (a_in, b_in) =
                (self.at_faces[2 * n * entry + m], self.at_faces[2 * n * entry + n + m]);
            let (a_out, b_out) =
                (self.at_faces[2 * n * exit + m], self.at_faces[2 * n * exit + n + m]);
            let with = b_in.times(sign).plus_product(wave.rate, a_in) * wave.then(along);
            let against =
                b_out.times(sign).minus_product(wave.rate, a_out) * wave.and(along).mean();
            let mut integrals = Integrals { twice_b: with + against, odd_source: V::zero() };
            // One copy of the code serves both sources.
            for source in usize::from(!is_lit)..1 + usize::from(glows) {
                let (fading, seen, even, odd) = match source {
                    0 => (beam, seen_beam, self.kept.sources[2 * m], self.kept.sources[2 * m + 1]),
                    _ => (uniform, seen_uniform, V::zero(), self.by_heat[m]),
                };
                integrals.add(wave, along, fading, seen, [even, odd.times(sign)]);
            }
            let b = integrals.twice_b.times(0.5);
            let a = a_out.minus_product(a_in, along.left) + (b - integrals.odd_source);
            let [from_a, from_b] = waves.sources(m, parts);
            added = added.plus_product(from_a, a).plus_product(from_b, along.rate * b);
        }
        [added, along.left]
    }
}

impl<V: Lanes> Integrals<V> {
    /// For a source of this `fading`, of which the `ray` has `seen` so much.
    #[inline(always)]
    fn add(
        &mut self,
        wave: Decay<V>,
        ray: Decay<V>,
        fading: Fading<V>,
        seen: V,
        [even, odd]: [V; 2],
    ) {
        let (first, last) = (fading.from_start, fading.from_end.and(ray));
        let with = first.then_both(fading.from_end.and(wave), last);
        let against = first.then_both(first.and(wave).and(ray), last);
        self.twice_b = self
            .twice_b
            .plus_product(even.plus_product(wave.rate, odd), with)
            .minus_product(even.minus_product(wave.rate, odd), against);
        self.odd_source = self.odd_source.plus_product(odd, seen);
    }
}
