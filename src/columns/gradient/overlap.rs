//! One order's derivatives in a block of layers: the overlap of the light with its importance.
//!
//! The importance is the mirror image of the adjoint solution, so the even parts of the two add and
//! the odd parts subtract. A view drives the adjoint as the sun drives the light.

use super::hats::{HATS_LEN, Hats};
use super::interior::{Forcing, Interior, interior_len, rate_step};
use crate::columns::angles::Order;
use crate::columns::layer::{KeptWaves, Layers, Sight, emit_under_beam};
use crate::columns::tile::{ColumnProblem, LevelCurrents, SkyBlock};
use crate::linear::dense::{add_multiple, add_rows, dot};
use crate::linear::layers::response::Nodes;
use crate::linear::layers::waves::take;
use crate::simd::{Lanes, outlined, specialize};

/// The places among a block's own vectors. The derivatives are summed over the orders.
pub mod slot {
    /// The weights of the downward flux at the top, and of the upward one at the bottom.
    pub const WEIGHTS: usize = 0;
    /// The derivative by the extinction, under a fixed beam.
    pub const EXTINCTION: usize = 2;
    /// Those by the absorption times Planck's radiance, at the top and at the bottom.
    pub const HEAT: usize = 3;
    /// Those by the beam at its brighter face, and by its slant depth for a unit of that.
    pub const BEAM: usize = 5;
    /// Those by the gain of each degree.
    pub const GAINS: usize = 7;

    /// A view's adjoint flux where it leaves the layer, and then the source that it sees.
    pub fn view(resolved: usize, view: usize) -> usize {
        view.saturating_mul(2).saturating_add(GAINS + resolved)
    }
}

/// One order, solved both ways.
#[derive(Clone, Copy)]
pub struct SolvedOrder<'a> {
    pub problem: ColumnProblem<'a>,
    pub order: &'a Order,
    pub light: &'a LevelCurrents,
    pub adjoint: &'a LevelCurrents,
    pub sights: &'a [Sight<'a>],
}

/// In vectors.
pub fn scratch_len(n: usize, views: usize) -> usize {
    let beams = views.saturating_add(1).saturating_mul(4 * n + HATS_LEN);
    (6 * n * n + 16 * n + interior_len(n, 2))
        .saturating_add(beams)
        .saturating_add(interior_len(n, views))
}

/// The beam of the sun or of a view.
struct AnyBeam<'a, V> {
    /// At the brighter face.
    flux: V,
    slant: V,
    hats: Hats<V>,
    functions: &'a [V],
    /// `[even, odd][wave]`, for a unit of flux.
    strengths: &'a [V],
}

impl<V: Lanes> AnyBeam<'_, V> {
    /// At the top and at the bottom.
    #[inline(always)]
    fn shape(&self) -> [V; 2] {
        let (grows, left) = (self.slant.below(V::zero()), self.hats.decay.left);
        [V::select(grows, left, V::one()), V::select(grows, V::one(), left)]
    }
}

struct LayerOverlap<'a, V> {
    n: usize,
    solved: SolvedOrder<'a>,
    layers: Layers<V>,
    kept: KeptWaves<'a, V>,
    /// `[X, Y][direction][wave]`.
    by_direction: &'a [V],
    /// `[term][wave]`: the moment of a unit of a, or of b if the term is odd.
    moments: &'a [V],
}

/// Gives the `adjoint` currents what a block's layers send when nothing enters: the fluxes' weights
/// at their faces, and what they scatter out of the views' beams.
#[inline(always)]
pub fn emit_adjoint<V: Lanes>(
    problem: ColumnProblem,
    order: &Order,
    block: SkyBlock,
    sights: &[Sight],
    [kept, own, scratch]: [&mut [f64]; 3],
    adjoint: &mut LevelCurrents,
) {
    let (n, own, scratch) = (problem.angles.n(), V::view(own), &mut V::view_mut(scratch));
    let (sum, emitted) = (take(scratch, 2 * n), take(scratch, 2 * n));
    for (i, scale) in problem.angles.nodes.scales.iter().enumerate() {
        sum[n - 1 - i] = own[slot::WEIGHTS].times(scale * scale);
        sum[n + i] = own[slot::WEIGHTS + 1].times(scale * scale);
    }
    for (view, sight) in sights.iter().enumerate() {
        let flux = own[slot::view(problem.angles.resolved, view)];
        if V::any(flux.magnitude().above(V::zero())) {
            emit_under_beam(problem, order, block, *sight, V::view_mut(kept), emitted, scratch);
            add_multiple(sum, flux, emitted);
        }
    }
    adjoint.set_emitted(block, sum);
}

/// Adds to the block's `own` vectors.
#[inline(always)]
pub fn add_derivatives<V: Lanes>(
    solved: SolvedOrder,
    block: SkyBlock,
    kept: &[V],
    own: &mut [V],
    mut scratch: &mut [V],
) {
    let (angles, order, scratch) = (solved.problem.angles, solved.order, &mut scratch);
    let (n, views) = (angles.n(), solved.sights.len());
    let (layers, kept) = (Layers::<V>::gather(block, order), KeptWaves::within(n, kept));
    let (by_direction, moments) = (take(scratch, 2 * n * n), take(scratch, order.len() * n));
    let wave_hats = take(scratch, HATS_LEN * n);
    for m in 0..n {
        Hats::of(kept.waves.wave(m)).store(&mut wave_hats[m * HATS_LEN..]);
    }
    {
        let (kept, columns, moments, scratch) =
            (&kept, &mut *by_direction, &mut *moments, &mut **scratch);
        specialize!(V, n in [] tuned [4], write_moments(n, order, kept, columns, moments, scratch),
            else write_moments(n, order, kept, columns, moments, scratch));
    }
    let layer = LayerOverlap { n, solved, layers, kept, by_direction, moments };

    let mut light = Interior::within(wave_hats, take(scratch, interior_len(n, 2)));
    let mut adjoint = Interior::within(wave_hats, take(scratch, interior_len(n, views)));
    let weights = [own[slot::WEIGHTS], own[slot::WEIGHTS + 1]];
    for (currents, sent, faces) in [
        (solved.light, [V::zero(); 2], &mut *light.free),
        (solved.adjoint, weights, &mut *adjoint.free),
    ] {
        let (layer, scratch) = (&layer, &mut **scratch);
        specialize!(V, n in [] tuned [4], layer.read_faces(n, currents, block, sent, faces, scratch),
            else layer.read_faces(n, currents, block, sent, faces, scratch));
    }
    if layers.glows() {
        layer.add_heat(&mut light, scratch);
    }
    // The sun comes first, and the views follow.
    let beams = usize::from(!block.skies.iter().any(|sky| sky.has_sun))..1 + views;
    let room = take(scratch, (1 + views) * layer.beam_len());
    for index in beams.clone() {
        layer.prepare_beam(index, V::view(block.sun), room);
        let beam = layer.beam(index, room, own);
        if V::any(beam.flux.magnitude().above(V::zero())) {
            layer.add_beam(&beam, if index == 0 { &mut light } else { &mut adjoint });
        }
    }

    let products = take(scratch, 2 * n * n);
    outlined!(V, light.overlap(&adjoint, products, scratch));
    {
        let (layer, own, scratch) = (&layer, &mut *own, &mut **scratch);
        specialize!(V, n in [] tuned [4], layer.add_collisions(n, products, own, scratch),
            else layer.add_collisions(n, products, own, scratch));
    }
    for index in beams {
        let beam = layer.beam(index, room, own);
        layer.add_seen(index, &beam, if index == 0 { &adjoint } else { &light }, own, scratch);
    }
    if order.m == 0 {
        adjoint.project(Hats::straight(), scratch);
        for face in 0..2 {
            let mean = dot(&layer.moments[..n], &scratch[2 * n * face..]);
            own[slot::HEAT + face] = own[slot::HEAT + face] + (mean + mean);
        }
    }
}

#[inline(always)]
fn write_moments<V: Lanes>(
    n: usize,
    order: &Order,
    kept: &KeptWaves<V>,
    by_direction: &mut [V],
    moments: &mut [V],
    scratch: &mut [V],
) {
    for (rows, columns) in [kept.waves.x, kept.waves.y].iter().zip(by_direction.chunks_mut(n * n)) {
        for m in 0..n {
            for i in 0..n {
                columns[i * n + m] = rows[m * n + i];
            }
        }
    }
    for (k, moments) in moments.chunks_exact_mut(n).enumerate() {
        moments.fill(V::zero());
        for (weight, value) in scratch[..n].iter_mut().zip(&order.functions.at_nodes[k * n..][..n])
        {
            *weight = V::splat(*value);
        }
        add_rows(moments, &scratch[..n], &by_direction[k % 2 * n * n..], n);
    }
}

impl<V: Lanes> LayerOverlap<'_, V> {
    #[inline(always)]
    fn nodes(&self) -> &Nodes {
        &self.solved.problem.angles.nodes
    }

    /// The amplitudes just inside the faces, where the isotropic light that the levels themselves
    /// have `sent` outward is still missing.
    #[inline(always)]
    fn read_faces(
        &self,
        n: usize,
        currents: &LevelCurrents,
        block: SkyBlock,
        sent: [V; 2],
        amplitudes: &mut [V],
        scratch: &mut [V],
    ) {
        let (nodes, amplitudes) = (self.nodes(), &mut amplitudes[..4 * n]);
        let (crossing, parts) = scratch[..4 * n].split_at_mut(2 * n);
        amplitudes.fill(V::zero());
        for face in 0..2 {
            currents.gather(block, face, crossing);
            for i in 0..n {
                let (mut ways, scale) = ([crossing[n - 1 - i], crossing[n + i]], nodes.scales[i]);
                ways[face] = ways[face] - sent[face].times(scale * scale);
                parts[i] = (ways[1] + ways[0]).times(0.5 * nodes.inverse_scales[i]);
                parts[n + i] = (ways[1] - ways[0]).times(0.5 * nodes.inverse_scales[i]);
            }
            for kind in 0..2 {
                let duals = &self.by_direction[(1 - kind) * n * n..];
                let amplitudes = &mut amplitudes[(2 * face + kind) * n..][..n];
                add_rows(amplitudes, &parts[kind * n..][..n], duals, n);
            }
        }
    }

    #[inline(always)]
    fn add_heat(&self, light: &mut Interior<V>, scratch: &mut [V]) {
        let (Layers { extinction, absorption, planck, .. }, n) = (self.layers, self.n);
        let strengths = &mut scratch[..2 * n];
        for m in 0..n {
            (strengths[m], strengths[n + m]) = (absorption * self.moments[m], V::zero());
        }
        let (step, slopes) = (rate_step(V::zero(), extinction), [planck[1] - planck[0]; 2]);
        light.add_source(&Forcing {
            hats: Hats::straight(),
            step,
            values: planck,
            slopes,
            strengths,
        });
    }

    #[inline(always)]
    fn beam_len(&self) -> usize {
        HATS_LEN + 4 * self.n
    }

    #[inline(always)]
    fn slant(&self, beam: usize) -> V {
        match beam.checked_sub(1) {
            Some(view) => self.layers.extinction.times(self.solved.sights[view].secant),
            None => self.layers.slant,
        }
    }

    /// Writes its hats, its strengths and its functions into the `room` of all beams.
    #[inline(always)]
    fn prepare_beam(&self, index: usize, sun: &[V], room: &mut [V]) {
        let (n, room) = (self.n, &mut room[index * self.beam_len()..]);
        Hats::new(self.slant(index).magnitude()).store(room);
        let (strengths, functions) = room[HATS_LEN..].split_at_mut(2 * n);
        strengths.fill(V::zero());
        for (k, moments) in self.moments.chunks_exact(n).enumerate() {
            functions[k] = match index.checked_sub(1) {
                Some(view) => V::splat(self.solved.sights[view].functions[k]),
                None => sun[k],
            };
            let weight = self.kept.gains[k] * functions[k];
            add_multiple(&mut strengths[k % 2 * n..][..n], weight, moments);
        }
    }

    #[inline(always)]
    fn beam<'r>(&self, index: usize, room: &'r [V], own: &[V]) -> AnyBeam<'r, V> {
        let room = &room[index * self.beam_len()..];
        let (strengths, functions) = room[HATS_LEN..].split_at(2 * self.n);
        let flux = match index.checked_sub(1) {
            Some(view) => own[slot::view(self.solved.problem.angles.resolved, view)],
            None => self.layers.beam,
        };
        AnyBeam { flux, slant: self.slant(index), hats: Hats::load(room), functions, strengths }
    }

    #[inline(always)]
    fn add_beam(&self, beam: &AnyBeam<V>, interior: &mut Interior<V>) {
        let AnyBeam { flux, slant, hats, strengths, .. } = *beam;
        let [top, bottom] = beam.shape();
        let values = [top * flux, bottom * flux];
        let slopes = [-slant * values[0], -slant * values[1]];
        let step = rate_step(hats.decay.rate, self.layers.extinction);
        interior.add_source(&Forcing { hats, step, values, slopes, strengths });
    }

    /// The derivatives through the collisions among the nodes, from the amplitudes' `products`.
    #[inline(always)]
    fn add_collisions(&self, n: usize, products: &[V], own: &mut [V], scratch: &mut [V]) {
        let (order, weighted) = (self.solved.order, &mut scratch[..n]);
        for row in 0..2 * n + order.len() {
            let (pattern, is_odd, at, factor) = match row.checked_sub(2 * n) {
                Some(k) => (&self.moments[k * n..], k % 2 == 1, slot::GAINS + order.m + k, 4.0),
                None => {
                    let path = self.nodes().inverse_speeds[if row < n { row } else { row - n }];
                    (&self.by_direction[row * n..], row >= n, slot::EXTINCTION, -2.0 * path)
                }
            };
            weighted.fill(V::zero());
            add_rows(weighted, &pattern[..n], &products[usize::from(is_odd) * n * n..], n);
            let factor = V::splat(if is_odd { -factor } else { factor });
            own[at] = own[at].plus_product(dot(weighted, pattern), factor);
        }
    }

    /// The derivatives through what a `beam` scatters, which the `other` solution weighs.
    #[inline(always)]
    fn add_seen(
        &self,
        index: usize,
        beam: &AnyBeam<V>,
        other: &Interior<V>,
        own: &mut [V],
        scratch: &mut [V],
    ) {
        let (Layers { absorption, planck, .. }, n) = (self.layers, self.n);
        let (order, [top, bottom]) = (self.solved.order, beam.shape());
        other.project(beam.hats, scratch);
        let (means, weights) = scratch[..4 * n].split_at_mut(2 * n);
        let mut seen = V::zero();
        for at in 0..2 * n {
            let (mean, twice) = (
                (means[at] * top).plus_product(weights[at], bottom),
                if at < n { 2.0 } else { -2.0 },
            );
            (means[at], weights[at]) = (mean.times(twice), beam.strengths[at].times(twice));
            seen = seen.plus_product(mean, weights[at]);
        }
        for (k, moments) in self.moments.chunks_exact(n).enumerate() {
            let (at, moment) = (slot::GAINS + order.m + k, dot(moments, &means[k % 2 * n..]));
            own[at] = own[at].plus_product(beam.flux * beam.functions[k], moment);
        }
        let mut glow = None;
        if index > 0 && order.m == 0 {
            let heat = beam.hats.overlap(Hats::straight()).with(top, bottom);
            add_multiple(&mut own[slot::HEAT..][..2], beam.flux, &heat);
            seen = seen + dot(&heat, glow.insert([absorption * planck[0], absorption * planck[1]]));
        }
        let slope = other.slope_under(beam.hats.decay, beam.slant.below(V::zero()), weights, glow);
        let Some(view) = index.checked_sub(1) else {
            return add_multiple(&mut own[slot::BEAM..][..2], V::one(), &[seen, slope]);
        };
        let secant = self.solved.sights[view].secant.abs();
        own[slot::EXTINCTION] = own[slot::EXTINCTION].plus_product(beam.flux.times(secant), slope);
        own[slot::view(self.solved.problem.angles.resolved, view) + 1] = seen;
    }
}
