//! One column's layers after delta-M scaling, and its uncollided beam.
//!
//! The first term of the phase series that the nodes do not resolve is taken as a forward peak, and
//! light that the peak scatters stays in the beam (Wiscombe, J. Atmos. Sci. 34, 1977).

use std::f64::consts::PI;

use super::inputs::{ColumnInputs, Phase};
use crate::error::{Result, try_filled};
use crate::linear::layers::decay::Decay;
use crate::simd::Lanes;

/// A layer's optical depths, and its peak.
#[derive(Clone, Copy, Default)]
pub struct Optics {
    /// Without what the peak scatters.
    pub extinction: f64,
    pub absorption: f64,
    /// With what the peak scatters.
    pub scattering: f64,
    /// The peak's share of the scattering.
    pub peak: f64,
    /// The beam's slant depth across the layer. Under a spherical sun it can be negative, since
    /// the ray to a lower level crosses the layers above more steeply.
    pub slant: f64,
}

#[derive(Clone, Copy, Default)]
pub struct Level {
    /// The flux across the beam, with the peak's light and without it.
    pub beam: f64,
    pub direct: f64,
    /// The slant depth of the peak's scattering, from the top.
    pub peak_slant: f64,
    /// 4 pi times Planck's radiance.
    pub planck: f64,
}

pub struct Sky {
    pub column: usize,
    /// Whether the beam was followed, though its flux may be 0.
    pub has_sun: bool,
    /// The sun's; 1 if there is none.
    pub cosine: f64,
    pub layers: Vec<Optics>,
    pub levels: Vec<Level>,
}

impl Sky {
    pub fn new(layers: usize) -> Result<Self> {
        let levels = try_filled(layers + 1, Level::default())?;
        let layers = try_filled(layers, Optics::default())?;
        Ok(Self { column: 0, has_sun: false, cosine: 1.0, layers, levels })
    }

    pub fn is_lit(&self) -> bool {
        self.levels[0].beam > 0.0
    }

    /// Under a sun of this `flux`, if any.
    pub fn read(
        &mut self,
        inputs: &ColumnInputs,
        resolved: usize,
        column: usize,
        flux: Option<f64>,
    ) {
        let (depths, albedos) = (inputs.depth.of(column), inputs.albedo.of(column));
        let phase = inputs.phase_values.of(column);
        (self.column, self.has_sun) = (column, flux.is_some());
        self.cosine = if self.has_sun { inputs.cosine.of(column)[0] } else { 1.0 };
        for (layer, optics) in self.layers.iter_mut().enumerate() {
            let peak = match inputs.phase {
                Phase::Series { terms } if terms > resolved => phase[layer * terms + resolved],
                Phase::Series { .. } => 0.0,
                // By the same products as the other terms, so that their differences are right.
                Phase::HenyeyGreenstein => (0..resolved).fold(1.0, |power, _| power * phase[layer]),
            };
            let (depth, albedo) = (depths[layer], albedos[layer]);
            let (absorption, scattering) = (depth * (1.0 - albedo), depth * albedo);
            let extinction = absorption + scattering * (1.0 - peak);
            let slant = extinction / self.cosine;
            *optics = Optics { extinction, absorption, scattering, peak, slant };
        }
        for (level, planck) in self.levels.iter_mut().zip(inputs.planck.of(column)) {
            *level = Level { planck: 4.0 * PI * planck, ..Level::default() };
        }
        if let Some(flux) = flux {
            self.follow_beam(inputs, flux);
        }
    }

    fn follow_beam(&mut self, inputs: &ColumnInputs, flux: f64) {
        (self.levels[0].beam, self.levels[0].direct) = (flux, flux);
        let (depths, mut slant) = (inputs.depth.of(self.column), Slant::default());
        for layer in 0..self.layers.len() {
            if inputs.radius.is_finite() {
                let above = std::mem::replace(&mut slant, self.through_shells(inputs, layer + 1));
                self.layers[layer].slant = slant.scaled - above.scaled;
            } else {
                slant.add(&self.layers[layer], depths[layer], 1.0 / self.cosine);
            }
            let level = &mut self.levels[layer + 1];
            (level.beam, level.direct) =
                (flux * (-slant.scaled).exp(), flux * (-slant.whole).exp());
            level.peak_slant = slant.whole - slant.scaled;
        }
    }

    fn through_shells(&self, inputs: &ColumnInputs, level: usize) -> Slant {
        let (depths, mut slant) = (inputs.depth.of(self.column), Slant::default());
        for (layer, secant) in self.shell_secants(inputs, level).enumerate() {
            slant.add(&self.layers[layer], depths[layer], secant);
        }
        slant
    }

    /// Those of the straight ray from the sun to this level, in the spherical shells above it.
    pub fn shell_secants(&self, inputs: &ColumnInputs, level: usize) -> impl Iterator<Item = f64> {
        let heights = inputs.heights.of(self.column);
        // A shell's radius, and the ray's length from its nearest approach to the centre, both in
        // units of the level's radius.
        let crossing = move |shell: usize| {
            let above =
                ((heights[shell] - heights[level]) / (inputs.radius + heights[level])).min(1e100);
            [1.0 + above, (above * (2.0 + above) + self.cosine * self.cosine).sqrt()]
        };
        let mut inner = crossing(0);
        (0..level).map(move |layer| {
            let outer = std::mem::replace(&mut inner, crossing(layer + 1));
            (outer[0] + inner[0]) / (outer[1] + inner[1])
        })
    }
}

/// Optical depths along the beam, after the scaling and before it.
#[derive(Clone, Copy, Default)]
struct Slant {
    scaled: f64,
    whole: f64,
}

impl Slant {
    fn add(&mut self, optics: &Optics, depth: f64, secant: f64) {
        self.scaled += optics.extinction * secant;
        self.whole += depth * secant;
    }
}

/// A source that goes as exp(-from_start s - from_end (1 - s)) across a layer.
#[derive(Clone, Copy)]
pub struct Fading<V> {
    pub from_start: Decay<V>,
    pub from_end: Decay<V>,
}

impl<V: Lanes> Fading<V> {
    /// The beam's, from the top down and relative to its brighter face.
    #[inline(always)]
    pub fn of_beam(slant: V) -> Self {
        let (decay, grows) = (Decay::new(slant.magnitude()), slant.below(V::zero()));
        Self {
            from_start: Decay::select(grows, Decay::none(), decay),
            from_end: Decay::select(grows, decay, Decay::none()),
        }
    }

    #[inline(always)]
    pub fn reversed(self) -> Self {
        Self { from_start: self.from_end, from_end: self.from_start }
    }

    /// Its mean, weighted by what a `ray` brings of it to the end.
    #[inline(always)]
    pub fn seen_along(self, ray: Decay<V>) -> V {
        self.from_start.then(self.from_end.and(ray))
    }
}
