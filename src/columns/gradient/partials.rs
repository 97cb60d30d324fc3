//! The chain rule, from the scaled layers and the beam back to what the host has set.

use super::Parameter;
use crate::columns::inputs::Phase;
use crate::columns::sky::Sky;
use crate::columns::tile::ColumnProblem;
use crate::linear::dense::{add_multiple, dot};

/// The derivatives by a layer's optical depths, each with the others fixed.
#[derive(Clone, Copy, Default)]
pub struct LayerPartials {
    pub extinction: f64,
    pub absorption: f64,
    pub scattering: f64,
    /// By the scattering times the peak's share.
    pub peak: f64,
}

/// The derivatives by the logarithms of a level's two beams.
#[derive(Clone, Copy, Default)]
pub struct LevelPartials {
    pub beam: f64,
    pub direct: f64,
}

/// Those of one column.
pub struct Partials<'a> {
    pub problem: ColumnProblem<'a>,
    /// Its sun shines even if the column's does not, so that the `levels` give the flux's
    /// derivative too.
    pub sky: &'a Sky,
    /// The column's flux over that sky's.
    pub brightness: f64,
    pub layers: &'a mut [LayerPartials],
    pub levels: &'a mut [LevelPartials],
    pub gradient: &'a mut [f64],
}

impl Partials<'_> {
    pub fn of(&mut self, parameter: Parameter) -> &mut [f64] {
        &mut self.gradient[parameter.place(self.problem.inputs)]
    }

    /// Takes `factor` times the `partials` by each degree's scattering, which is the layer's times
    /// f_l. Returns the sum of f_l times them.
    pub fn add_moments(&mut self, layer: usize, factor: f64, partials: &[f64]) -> f64 {
        let inputs = self.problem.inputs;
        let phase = inputs.phase_values.of(self.sky.column);
        let weight = factor * self.sky.layers[layer].scattering;
        let sum = match inputs.phase {
            Phase::Series { terms } => {
                let partials = &partials[..partials.len().min(terms)];
                let gradient = &mut self.of(Parameter::Phase)[layer * terms..];
                add_multiple(&mut gradient[1..partials.len()], weight, &partials[1..]);
                dot(partials, &phase[layer * terms..])
            }
            Phase::HenyeyGreenstein => {
                let (g, mut sum, mut slope) = (phase[layer], 0.0, 0.0);
                for partial in partials.iter().rev() {
                    (sum, slope) = (sum * g + partial, slope * g + sum);
                }
                self.of(Parameter::Phase)[layer] += weight * slope;
                sum
            }
        };
        self.layers[layer].scattering += factor * sum;
        sum
    }

    /// Completes the gradient.
    pub fn finish(mut self) {
        if self.sky.has_sun {
            self.follow_beam_back();
        }
        let (ColumnProblem { inputs, angles, .. }, sky) = (self.problem, self.sky);
        let (depths, albedos) = (inputs.depth.of(sky.column), inputs.albedo.of(sky.column));
        let [depth, albedo, phase] = [Parameter::Depth, Parameter::Albedo, Parameter::Phase]
            .map(|parameter| parameter.place(inputs).start);
        for (layer, (own, optics)) in self.layers.iter().zip(&sky.layers).enumerate() {
            let peak = own.peak - own.extinction;
            let absorption = own.absorption + own.extinction;
            let scattering = own.scattering + own.extinction + optics.peak * peak;
            self.gradient[depth + layer] +=
                (1.0 - albedos[layer]) * absorption + albedos[layer] * scattering;
            self.gradient[albedo + layer] = depths[layer] * (scattering - absorption);
            let (resolved, by_share) = (angles.resolved, optics.scattering * peak);
            match inputs.phase {
                Phase::Series { terms } if terms > resolved => {
                    self.gradient[phase + layer * terms + resolved] += by_share;
                }
                Phase::Series { .. } => {}
                Phase::HenyeyGreenstein => {
                    let g = inputs.phase_values.of(sky.column)[layer];
                    let slope = resolved as f64 * g.powi(resolved as i32 - 1);
                    self.gradient[phase + layer] += by_share * slope;
                }
            }
        }
    }

    fn follow_beam_back(&mut self) {
        let (inputs, sky, brightness) = (self.problem.inputs, self.sky, self.brightness);
        let depths = &mut self.gradient[Parameter::Depth.place(inputs)];
        let mut shade = |layer: usize, secant: f64, lit: LevelPartials| {
            self.layers[layer].extinction -= brightness * secant * lit.beam;
            depths[layer] -= brightness * secant * lit.direct;
        };
        let mut below = LevelPartials::default();
        for (level, own) in self.levels.iter().enumerate().rev() {
            (below.beam, below.direct) = (below.beam + own.beam, below.direct + own.direct);
            if inputs.radius.is_finite() {
                for (layer, secant) in sky.shell_secants(inputs, level).enumerate() {
                    shade(layer, secant, *own);
                }
            } else if level > 0 {
                shade(level - 1, 1.0 / sky.cosine, below);
            }
        }
        self.of(Parameter::BeamFlux)[0] = (below.beam + below.direct) / sky.levels[0].beam;
    }
}
