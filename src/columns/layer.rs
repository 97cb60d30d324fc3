//! One Fourier order of a block of layers: their waves, their response, and what they emit.

use super::angles::Order;
use super::inputs::Phase;
use super::tile::{Adding, ColumnProblem, LevelCurrents, SkyBlock};
use crate::linear::layers::driven::Wave;
use crate::linear::layers::response::{LayerLosses, Means, Nodes, Response};
use crate::linear::layers::series::{Depths, decompose_series};
use crate::linear::layers::waves::{LayerWaves, THINNEST, take, waves_len};
use crate::simd::{Lanes, MAX_LANES, specialize};

/// A block's part of what its skies have.
#[derive(Clone, Copy)]
pub struct Layers<V> {
    pub extinction: V,
    pub absorption: V,
    scattering: V,
    peak: V,
    pub slant: V,
    /// The beam at the brighter face.
    pub beam: V,
    /// At the top and at the bottom.
    pub planck: [V; 2],
}

impl<V: Lanes> Layers<V> {
    #[inline(always)]
    pub fn gather(block: SkyBlock, order: &Order) -> Self {
        let mut lanes = [[0.0; MAX_LANES]; 8];
        write_lanes(block, order, V::WIDTH, &mut lanes);
        Self {
            extinction: V::load(&lanes[0]),
            absorption: V::load(&lanes[1]),
            scattering: V::load(&lanes[2]),
            peak: V::load(&lanes[3]),
            slant: V::load(&lanes[4]),
            beam: V::load(&lanes[5]),
            planck: [V::load(&lanes[6]), V::load(&lanes[7])],
        }
    }

    #[inline(always)]
    pub fn is_lit(&self) -> bool {
        V::any(self.beam.above(V::zero()))
    }

    #[inline(always)]
    pub fn glows(&self) -> bool {
        V::any((self.planck[0] + self.planck[1]).above(V::zero()))
    }
}

/// The fields of `Layers`. One copy serves all kernels and paths.
#[inline(never)]
fn write_lanes(block: SkyBlock, order: &Order, width: usize, lanes: &mut [[f64; MAX_LANES]; 8]) {
    for lane in 0..width.min(MAX_LANES) {
        let (column, layer) = block.cell_among(width, lane);
        let sky = &block.skies[column];
        let (optics, top, bottom) = (sky.layers[layer], sky.levels[layer], sky.levels[layer + 1]);
        // Only a slanted beam makes light depend on the azimuth, and only an absorber emits.
        let scatters = f64::from(order.m == 0 || sky.cosine < 1.0);
        let glows = f64::from(order.m == 0 && optics.absorption > 0.0);
        let values = [
            optics.extinction.max(THINNEST),
            optics.absorption,
            optics.scattering * scatters,
            optics.peak,
            optics.slant,
            top.beam.max(bottom.beam),
            top.planck * glows,
            bottom.planck * glows,
        ];
        (0..8).for_each(|field| lanes[field][lane] = values[field]);
    }
}

/// What radiances need of a block.
pub struct KeptWaves<'a, V> {
    pub waves: LayerWaves<&'a [V]>,
    /// `[wave][even, odd]`: what the beam drives each with, at its brighter face.
    pub sources: &'a [V],
    /// What each of the order's terms scatters.
    pub gains: &'a [V],
}

impl KeptWaves<'_, f64> {
    /// In vectors.
    pub fn len(n: usize, resolved: usize) -> usize {
        waves_len(n) + 2 * n + resolved
    }
}

impl<'a, V: Lanes> KeptWaves<'a, V> {
    #[inline(always)]
    pub fn within(n: usize, kept: &'a [V]) -> Self {
        let (sources, gains) = kept[waves_len(n)..].split_at(2 * n);
        Self { waves: LayerWaves::kept(n, kept), sources, gains }
    }
}

/// Where a block's results go.
pub struct Room<'a> {
    pub kept: &'a mut [f64],
    pub absorbed: &'a mut [f64],
    pub scratch: &'a mut [f64],
    pub adding: &'a mut Adding,
    pub currents: &'a mut LevelCurrents,
}

/// In vectors.
pub fn scratch_len(n: usize) -> usize {
    9 * n * n + 24 * n
}

/// Gives the adding the layers' responses, and the currents what they emit.
#[inline(always)]
pub fn respond<V: Lanes>(problem: ColumnProblem, order: &Order, block: SkyBlock, room: Room) {
    let (n, layers) = (problem.angles.n(), Layers::<V>::gather(block, order));
    let (kept, gains) = V::view_mut(room.kept).split_at_mut(waves_len(n) + 2 * n);
    let scatters = write_gains(problem, order, block, &layers, &mut gains[..order.len()]);
    let mut scratch = V::view_mut(room.scratch);
    let (response, emitted) = (take(&mut scratch, 4 * n * n + 2 * n), take(&mut scratch, 2 * n));
    let nodes = &problem.angles.nodes;
    let kernel = Kernel { nodes, order, layers, gains, scatters, sun: V::view(block.sun) };
    let absorbed = V::view_mut(room.absorbed);
    let losses = take(&mut scratch, n);
    {
        let (kernel, kept, losses, scratch) = (&kernel, &mut *kept, &mut *losses, &mut *scratch);
        specialize!(V, n in [] tuned [4, 6, 8], kernel.decompose(n, kept, losses, scratch),
            else kernel.decompose(n, kept, losses, scratch));
    }
    let outputs = Outputs { kept, response: &mut *response, emitted: &mut *emitted, absorbed };
    kernel.complete(losses, outputs, scratch);
    match room.adding {
        Adding::OfColumns(chains) => specialize!(V, n in [] tuned [4, 8],
            chains.set_cell(2 * n, block.index, response),
            else chains.set_cell(2 * n, block.index, response)),
        Adding::OfOne(chain) => chain.set_cells(2 * n, block.index * V::WIDTH, response),
    }
    room.currents.set_emitted(block, emitted);
}

/// A view, as the adjoint beam that travels against it.
#[derive(Clone, Copy)]
pub struct Sight<'a> {
    /// Negative if that beam travels upward.
    pub secant: f64,
    /// The order's functions at its cosine.
    pub functions: &'a [f64],
}

/// Writes what layers whose waves are `kept` emit under a unit of such a beam, and nothing else.
/// Their sources become that beam's. It takes 3 n + 1 more vectors of `scratch` than `respond`.
#[inline(always)]
pub fn emit_under_beam<V: Lanes>(
    problem: ColumnProblem,
    order: &Order,
    block: SkyBlock,
    sight: Sight,
    kept: &mut [V],
    emitted: &mut [V],
    mut scratch: &mut [V],
) {
    let (n, scratch, mut layers) =
        (problem.angles.n(), &mut scratch, Layers::<V>::gather(block, order));
    (layers.slant, layers.beam) = (layers.extinction.times(sight.secant), V::one());
    layers.planck = [V::zero(); 2];
    let (kept, gains) = kept.split_at_mut(waves_len(n) + 2 * n);
    let (sun, losses) = (take(scratch, order.len()), take(scratch, n));
    for (sun, value) in sun.iter_mut().zip(sight.functions) {
        *sun = V::splat(*value);
    }
    losses.fill(V::zero());
    let (response, absorbed) = (take(scratch, 4 * n * n + 2 * n), take(scratch, n + 1));
    let (nodes, scatters) = (&problem.angles.nodes, V::every_lane());
    let kernel = Kernel { nodes, order, layers, gains, scatters, sun };
    kernel.complete(losses, Outputs { kept, response, emitted, absorbed }, scratch);
}

/// Returns the lanes in which any gain is not 0.
#[inline(always)]
fn write_gains<V: Lanes>(
    problem: ColumnProblem,
    order: &Order,
    block: SkyBlock,
    layers: &Layers<V>,
    gains: &mut [V],
) -> V::Mask {
    let inputs = problem.inputs;
    let of_lane = |lane: usize, width: usize| {
        let (column, layer) = block.cell::<V>(lane);
        &inputs.phase_values.of(block.skies[column].column)[layer * width..][..width]
    };
    match inputs.phase {
        Phase::Series { terms } => {
            let mut series = [&[][..]; MAX_LANES];
            let given = (terms - order.m).min(gains.len());
            (0..V::WIDTH).for_each(|lane| series[lane] = &of_lane(lane, terms)[order.m..][..given]);
            for k in 0..given {
                gains[k] = V::from_lanes(
                    #[inline(always)]
                    |lane| series[lane][k],
                );
            }
            gains[given..].fill(V::zero());
        }
        Phase::HenyeyGreenstein => {
            let (g, mut power) = (V::from_lanes(|lane| of_lane(lane, 1)[0]), V::one());
            for l in 0..order.m + gains.len() {
                gains[l.saturating_sub(order.m)] = power;
                power = power * g;
            }
        }
    }
    let mut scatters = !V::every_lane();
    for gain in gains {
        *gain = layers.scattering * (*gain - layers.peak);
        scatters = scatters | gain.magnitude().above(V::zero());
    }
    scatters
}

struct Kernel<'a, V: Lanes> {
    nodes: &'a Nodes,
    order: &'a Order,
    layers: Layers<V>,
    gains: &'a [V],
    scatters: V::Mask,
    sun: &'a [V],
}

struct Outputs<'a, V> {
    /// The waves and the sources of `KeptWaves`.
    kept: &'a mut [V],
    response: &'a mut [V],
    emitted: &'a mut [V],
    absorbed: &'a mut [V],
}

/// A solution with the layers' sources, and any light entering.
struct LayerDrive<'a, V> {
    /// `[top, bottom][a, b][wave]`.
    at_faces: &'a mut [V],
    /// What it absorbs, less what it emits.
    heating: V,
}

impl<V: Lanes> Kernel<'_, V> {
    #[inline(always)]
    fn decompose(&self, n: usize, mut kept: &mut [V], losses: &mut [V], scratch: &mut [V]) {
        let Layers { extinction, absorption, scattering, .. } = self.layers;
        let depths = Depths { extinction, absorption, scattering, gains: self.gains };
        let (waves, losses) = (&mut LayerWaves::within(n, &mut kept), &mut losses[..n]);
        decompose_series(self.nodes, &self.order.functions, depths, waves, losses, scratch);
    }

    /// Completes the `outputs`, whose waves are known. All callers share its copies.
    #[inline(never)]
    fn complete(&self, losses: &[V], outputs: Outputs<V>, scratch: &mut [V]) {
        let n = losses.len();
        specialize!(V, n in [] tuned [4, 6, 8], self.run(n, losses, outputs, scratch),
            else self.run(n, losses, outputs, scratch));
    }

    #[inline(always)]
    fn run(&self, n: usize, losses: &[V], outputs: Outputs<V>, mut scratch: &mut [V]) {
        let (Outputs { kept, response: written, emitted, absorbed }, scratch) =
            (outputs, &mut scratch);
        let (waves, kept) = kept.split_at_mut(waves_len(n));
        let waves = LayerWaves::kept(n, waves);
        let collisions = LayerLosses { losses: &losses[..n], scatters: self.scatters };
        let means = Means { alike: take(scratch, n * n), opposite: take(scratch, n * n) };
        let response = Response::new(self.nodes, waves, collisions, means, scratch);
        response.write(written);

        let mut drive = LayerDrive { at_faces: take(scratch, 4 * n), heating: V::zero() };
        drive.at_faces.fill(V::zero());
        if self.layers.is_lit() {
            self.drive_by_beam(waves, &response, &mut drive, kept, take(scratch, 2 * n));
        }
        if self.layers.glows() {
            self.drive_by_heat(waves, &response, &mut drive);
        }
        let entering = take(scratch, 2 * n);
        response.emit(waves, drive.at_faces, entering, emitted, scratch);
        for i in 0..n {
            let current = (entering[i] + entering[n + i]).times(self.nodes.scales[i]);
            drive.heating = drive.heating.plus_product(response.absorbed[i], current);
        }
        absorbed[..n].copy_from_slice(response.absorbed);
        absorbed[n] = drive.heating;
    }

    /// Also writes the `sources` of `KeptWaves`.
    #[inline(always)]
    fn drive_by_beam(
        &self,
        waves: LayerWaves<&[V]>,
        response: &Response<V>,
        drive: &mut LayerDrive<V>,
        sources: &mut [V],
        parts: &mut [V],
    ) {
        let (n, Layers { beam, slant, absorption, .. }) = (waves.n, self.layers);
        parts.fill(V::zero());
        for (parity, part) in parts.chunks_exact_mut(n).enumerate() {
            self.order.functions.add_terms(
                part,
                parity,
                #[inline(always)]
                |k| self.gains[k] * self.sun[k] * beam,
            );
        }
        // A beam that grows downward is solved in the mirror, where b and the odd source change
        // sign.
        let (along, grows) = (Wave::new(slant.magnitude()), slant.below(V::zero()));
        let sign = V::one().with_sign_of(slant);
        drive.heating = absorption * beam * along.mean;
        for m in 0..n {
            let [even, odd] = waves.sources(m, parts);
            (sources[2 * m], sources[2 * m + 1]) = (even, odd);
            let [bright, dim, mean] = waves.wave(m).by_beam(along, [even, odd * sign]);
            for (face, (plain, mirrored)) in [(bright, dim), (dim, bright)].into_iter().enumerate()
            {
                drive.at_faces[2 * n * face + m] = V::select(grows, mirrored[0], plain[0]);
                drive.at_faces[2 * n * face + n + m] = V::select(grows, -mirrored[1], plain[1]);
            }
            drive.heating = drive.heating.plus_product(response.wave_losses[m], mean[0] + mean[0]);
        }
    }

    #[inline(always)]
    fn drive_by_heat(
        &self,
        waves: LayerWaves<&[V]>,
        response: &Response<V>,
        drive: &mut LayerDrive<V>,
    ) {
        let (n, [top, bottom]) = (waves.n, self.layers.planck);
        for m in 0..n {
            let loss = response.wave_losses[m];
            let b =
                waves.wave(m).by_linear(loss * (top + bottom).times(0.5), loss * (bottom - top));
            for face in 0..2 {
                let at = 2 * n * face + n + m;
                drive.at_faces[at] = drive.at_faces[at] + b[face];
            }
            let outflow = isotropic_amplitude(self.nodes, waves, m) * (b[1] - b[0]);
            drive.heating = drive.heating - (outflow + outflow);
        }
    }
}

/// Wave m's a in isotropic light of radiance 1. It is also the current that a unit of b carries
/// each way.
#[inline(always)]
pub fn isotropic_amplitude<V: Lanes>(nodes: &Nodes, waves: LayerWaves<&[V]>, m: usize) -> V {
    let (n, mut sum) = (waves.n, V::zero());
    for i in 0..n {
        sum = sum.plus_product(waves.y[m * n + i], V::splat(nodes.scales[i]));
    }
    sum
}
