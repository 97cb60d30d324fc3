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
    (8 * n * n + 16 * n + 2 * interior_len(n, 2))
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
    /// `[a, b][pattern][wave]`: what a unit of each wave's a gives of the even density in each
    /// direction, and then of each even term's moment; and likewise b of the odd ones.
    patterns: &'a [V],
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
    let patterns = take(scratch, 4 * n * n);
    let wave_hats = take(scratch, HATS_LEN * n);
    for m in 0..n {
        Hats::of(kept.waves.wave(m)).store(&mut wave_hats[m * HATS_LEN..]);
    }
    outlined!(V, write_patterns(order, &kept, patterns, scratch));
    let layer = LayerOverlap { n, solved, layers, kept, patterns };

    let mut light = Interior::within(wave_hats, take(scratch, interior_len(n, 2)));
    let mut adjoint = Interior::within(wave_hats, take(scratch, interior_len(n, views)));
    outlined!(V, layer.read_faces(block, own, [light.free, adjoint.free], scratch));
    let heat = if layers.glows() { Some(layer.add_heat(&mut light, scratch)) } else { None };
    let mut sun = None;
    // The sun comes first, and the views follow.
    let beams = usize::from(!block.skies.iter().any(|sky| sky.has_sun))..1 + views;
    let room = take(scratch, (1 + views) * layer.beam_len());
    for index in beams.clone() {
        outlined!(V, layer.prepare_beam(index, V::view(block.sun), room));
        let beam = layer.beam(index, room, own);
        if V::any(beam.flux.magnitude().above(V::zero())) {
            let part = layer.add_beam(&beam, if index == 0 { &mut light } else { &mut adjoint });
            sun = sun.or((index == 0).then_some(part));
        }
    }

    let (products, projections) = (take(scratch, 2 * n * n), take(scratch, interior_len(n, 2)));
    outlined!(V, light.overlap(&adjoint, products, projections));
    outlined!(V, layer.add_collisions(products, own, scratch));
    let (projections, spare) = (&mut projections[4 * n..], &mut scratch[..4 * n]);
    for index in beams {
        let (beam, other) =
            (layer.beam(index, room, own), if index == 0 { &adjoint } else { &light });
        let projection = match sun.filter(|_| index == 0) {
            Some(part) => &mut projections[4 * n * part..],
            None => other.project(beam.hats, spare),
        };
        outlined!(V, layer.add_seen(index, &beam, other, own, projection));
    }
    if order.m == 0 {
        let projection = match heat {
            Some(part) => &mut projections[4 * n * part..],
            None => adjoint.project(Hats::straight(), spare),
        };
        for face in 0..2 {
            let mean = dot(layer.moments(0), &projection[2 * n * face..]);
            own[slot::HEAT + face] = own[slot::HEAT + face] + (mean + mean);
        }
    }
}

/// Writes into `out` the `rows` times the n by n `matrix`.
#[inline(never)]
fn multiply<V: Lanes>(n: usize, rows: &[V], matrix: &[V], out: &mut [V]) {
    #[inline(always)]
    fn by_rows<V: Lanes>(n: usize, rows: &[V], matrix: &[V], out: &mut [V]) {
        for (row, out) in rows.chunks_exact(n).zip(out.chunks_exact_mut(n)) {
            out.fill(V::zero());
            add_rows(out, row, &matrix[..n * n], n);
        }
    }
    specialize!(V, n in [] tuned [4, 8], by_rows(n, rows, matrix, out),
        else by_rows(n, rows, matrix, out))
}

#[inline(always)]
fn write_patterns<V: Lanes>(
    order: &Order,
    kept: &KeptWaves<V>,
    patterns: &mut [V],
    scratch: &mut [V],
) {
    let n = kept.waves.n;
    for (parity, patterns) in patterns.chunks_exact_mut(2 * n * n).enumerate() {
        let (by_direction, moments) = patterns.split_at_mut(n * n);
        let waves = if parity == 0 { kept.waves.x } else { kept.waves.y };
        for (i, row) in by_direction.chunks_exact_mut(n).enumerate() {
            for m in 0..n {
                row[m] = waves[m * n + i];
            }
        }
        let functions = &mut scratch[..(order.len() + 1 - parity) / 2 * n];
        for (half, row) in functions.chunks_exact_mut(n).enumerate() {
            for (entry, value) in
                row.iter_mut().zip(&order.functions.at_nodes[(2 * half + parity) * n..])
            {
                *entry = V::splat(*value);
            }
        }
        multiply(n, functions, by_direction, moments);
    }
}

impl<V: Lanes> LayerOverlap<'_, V> {
    #[inline(always)]
    fn nodes(&self) -> &Nodes {
        &self.solved.problem.angles.nodes
    }

    /// Term k's moment of a unit of each wave's a, or of its b if k is odd.
    #[inline(always)]
    fn moments(&self, k: usize) -> &[V] {
        &self.patterns[(k % 2 * 2 * self.n + self.n + k / 2) * self.n..][..self.n]
    }

    /// Writes the amplitudes of the light and of the adjoint just inside the faces. There the
    /// adjoint still lacks what the weights send outward.
    #[inline(always)]
    fn read_faces(
        &self,
        block: SkyBlock,
        own: &[V],
        [light, adjoint]: [&mut [V]; 2],
        mut scratch: &mut [V],
    ) {
        let (n, nodes) = (self.n, self.nodes());
        let (crossing, parts) = (take(&mut scratch, 2 * n), take(&mut scratch, 2 * n));
        for index in 0..4 {
            let (is_adjoint, face) = (index >= 2, index % 2);
            let currents = if is_adjoint { self.solved.adjoint } else { self.solved.light };
            currents.gather(block, face, crossing);
            let sent = if is_adjoint { own[slot::WEIGHTS + face] } else { V::zero() };
            let [upward, downward] = if face == 0 { [sent, V::zero()] } else { [V::zero(), sent] };
            for i in 0..n {
                let (share, half) =
                    (nodes.scales[i] * nodes.scales[i], 0.5 * nodes.inverse_scales[i]);
                let up = crossing[n - 1 - i] - upward.times(share);
                let down = crossing[n + i] - downward.times(share);
                (parts[i], parts[n + i]) = ((down + up).times(half), (down - up).times(half));
            }
            let amplitudes =
                &mut if is_adjoint { &mut *adjoint } else { &mut *light }[2 * n * face..];
            multiply(n, &parts[..n], &self.patterns[2 * n * n..], amplitudes);
            multiply(n, &parts[n..], self.patterns, &mut amplitudes[n..]);
        }
    }

    #[inline(always)]
    fn add_heat(&self, light: &mut Interior<V>, scratch: &mut [V]) -> usize {
        let (Layers { extinction, absorption, planck, .. }, n) = (self.layers, self.n);
        let strengths = &mut scratch[..2 * n];
        for m in 0..n {
            (strengths[m], strengths[n + m]) = (absorption * self.moments(0)[m], V::zero());
        }
        let (step, slopes) = (rate_step(V::zero(), extinction), [planck[1] - planck[0]; 2]);
        light.add_source(&Forcing {
            hats: Hats::straight(),
            step,
            values: planck,
            slopes,
            strengths,
        })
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
        for k in 0..self.solved.order.len() {
            functions[k] = match index.checked_sub(1) {
                Some(view) => V::splat(self.solved.sights[view].functions[k]),
                None => sun[k],
            };
            let weight = self.kept.gains[k] * functions[k];
            add_multiple(&mut strengths[k % 2 * n..][..n], weight, self.moments(k));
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
    fn add_beam(&self, beam: &AnyBeam<V>, interior: &mut Interior<V>) -> usize {
        let AnyBeam { flux, slant, hats, strengths, .. } = *beam;
        let [top, bottom] = beam.shape();
        let values = [top * flux, bottom * flux];
        let slopes = [-slant * values[0], -slant * values[1]];
        let step = rate_step(hats.decay.rate, self.layers.extinction);
        interior.add_source(&Forcing { hats, step, values, slopes, strengths })
    }

    /// The derivatives through the collisions among the nodes, from the amplitudes' `products`.
    #[inline(always)]
    fn add_collisions(&self, products: &[V], own: &mut [V], scratch: &mut [V]) {
        let (n, order) = (self.n, self.solved.order);
        for (parity, patterns) in self.patterns.chunks_exact(2 * n * n).enumerate() {
            let patterns = &patterns[..(n + (order.len() + 1 - parity) / 2) * n];
            multiply(n, patterns, &products[parity * n * n..], scratch);
            let sign = if parity == 0 { 1.0 } else { -1.0 };
            for (row, (pattern, weighted)) in
                patterns.chunks_exact(n).zip(scratch.chunks_exact(n)).enumerate()
            {
                let (at, factor) = match row.checked_sub(n) {
                    Some(half) => (slot::GAINS + order.m + 2 * half + parity, 4.0),
                    None => (slot::EXTINCTION, -2.0 * self.nodes().inverse_speeds[row]),
                };
                own[at] = own[at].plus_product(dot(weighted, pattern), V::splat(sign * factor));
            }
        }
    }

    /// The derivatives through what a `beam` scatters, from the `other` solution's `projection`
    /// on its hats.
    #[inline(always)]
    fn add_seen(
        &self,
        index: usize,
        beam: &AnyBeam<V>,
        other: &Interior<V>,
        own: &mut [V],
        projection: &mut [V],
    ) {
        let (Layers { absorption, planck, .. }, n) = (self.layers, self.n);
        let (order, [top, bottom]) = (self.solved.order, beam.shape());
        let (means, weights) = projection[..4 * n].split_at_mut(2 * n);
        let mut seen = V::zero();
        for at in 0..2 * n {
            let mean = (means[at] * top).plus_product(weights[at], bottom);
            let twice = if at < n { 2.0 } else { -2.0 };
            (means[at], weights[at]) = (mean.times(twice), beam.strengths[at].times(twice));
            seen = seen.plus_product(mean, weights[at]);
        }
        for k in 0..order.len() {
            let (at, moment) =
                (slot::GAINS + order.m + k, dot(self.moments(k), &means[k % 2 * n..]));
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
