//! The job that differentiates a weighted sum in the columns of a tile.

use std::f64::consts::PI;

use super::Parameter;
use super::overlap::{self, SolvedOrder, add_derivatives, emit_adjoint, slot};
use super::partials::{LayerPartials, LevelPartials, Partials};
use super::scattered_once::add_scattered_once;
use super::sights::{AtEdges, OrderViews};
use crate::columns::angles::Order;
use crate::columns::batch::Job;
use crate::columns::fluxes::write_results;
use crate::columns::inputs::of_column;
use crate::columns::layer::Sight;
use crate::columns::radiances::Views;
use crate::columns::sky::Sky;
use crate::columns::tile::{ColumnProblem, SkyTile, TileNeeds, ground_radiance};
use crate::error::{Result, try_filled, try_vec};
use crate::simd::{Lanes, MAX_LANES, dispatch};

/// A fainter beam may have underflowed where the derivative by its flux has not.
const FAINTEST: f64 = 1e-30;

pub struct WeightedSum<'a> {
    pub problem: ColumnProblem<'a>,
    /// Those of the radiances that are summed. Without them, the fluxes are.
    pub views: Option<&'a Views<'a>>,
    pub weights: &'a [f64],
    /// Whether each column's gradient is followed by the results of a solve.
    pub solves: bool,
}

/// What the mean order finds at a column's edges.
#[derive(Clone, Copy, Default)]
struct EdgeLight {
    /// The derivatives by the radiances that they send.
    importance: AtEdges,
    /// The diffuse flux on the ground.
    falling: f64,
}

impl Job for WeightedSum<'_> {
    fn needs(&self) -> TileNeeds {
        let (angles, views) =
            (self.problem.angles, self.views.map_or(0, |views| views.cosines.len()));
        let (own, scratch) =
            (slot::view(angles.resolved, views), overlap::scratch_len(angles.n(), views));
        TileNeeds { waves: true, own, scratch, dark_sun: true }
    }

    fn work(&self, problem: ColumnProblem) -> usize {
        let levels = self.views.map_or(0, |views| views.levels.len());
        self.views
            .map_or(problem.work(), |views| views.work(problem))
            .saturating_mul(3 + levels / 20)
    }

    fn run(&self, problem: ColumnProblem, tile: &mut SkyTile, out: &mut [f64]) -> Result<()> {
        out.fill(0.0);
        if self.weights.is_empty() {
            return Ok(());
        }
        tile.own.fill(0.0);
        let edges = match self.views {
            None => self.add_order(tile, &problem.angles.mean_order)?,
            Some(views) => {
                // The mean order comes last, since it alone leaves weights in the tile.
                let mut edges = Default::default();
                for m in (0..views.orders(problem, tile)).rev() {
                    edges = self.add_order(tile, &problem.angles.order(m, problem.terms()))?;
                }
                edges
            }
        };
        self.write_gradients(tile, &edges, out)
    }
}

impl WeightedSum<'_> {
    fn weights_of(&self, sky: &Sky) -> &[f64] {
        let width = self.views.map_or(3 * sky.levels.len(), Views::len);
        of_column(self.weights, width, sky.column)
    }

    /// Solves one order both ways, and adds its derivatives to the tile's own vectors.
    fn add_order(&self, tile: &mut SkyTile, order: &Order) -> Result<[EdgeLight; MAX_LANES]> {
        let (problem, columns) = (self.problem, 0..tile.skies().len());
        tile.solve(problem, order)?;
        let (mut adjoint, mut edges) =
            (tile.currents.dark_copy()?, [EdgeLight::default(); MAX_LANES]);
        let seen = self.views.map(|views| OrderViews { problem, order, views });
        let cosines = self.views.map_or(&[][..], |views| views.cosines);
        let mut functions = try_vec(cosines.len() * order.len())?;
        functions.extend(cosines.iter().flat_map(|cosine| order.values(-cosine)));
        let mut sights = try_vec(cosines.len())?;
        if let Some(seen) = &seen {
            for (ray, functions) in functions.chunks_exact(order.len()).enumerate() {
                sights.push(Sight {
                    secant: seen.views.secant(ray).copysign(-cosines[ray]),
                    functions,
                });
            }
            for column in columns.clone() {
                let weights = self.weights_of(&tile.skies()[column]);
                edges[column].importance = seen.aim(tile, column, weights)?;
            }
        }
        for column in columns.clone().filter(|_| order.m == 0) {
            let at_edges = self.place_weights(tile, column, edges[column].importance[1]);
            adjoint.set_edges(problem, column, at_edges);
        }
        tile.for_each_block(|block, _, vectors| {
            let adjoint = &mut adjoint;
            dispatch!(problem.path, V => emit_adjoint::<V>(problem, order, block, &sights, vectors, adjoint))
        });
        tile.solve_again(&mut adjoint)?;
        tile.for_each_block(|block, light, [kept, own, scratch]| {
            let solved = SolvedOrder { problem, order, light, adjoint: &adjoint, sights: &sights };
            dispatch!(problem.path, V => {
                add_derivatives(solved, block, V::view(kept), V::view_mut(own), V::view_mut(scratch))
            })
        });

        let (n, inputs) = (problem.angles.n(), problem.inputs);
        for (column, edge) in columns.zip(&mut edges) {
            let (sky, mut setting_out) = (&tile.skies()[column], [0.0; 2]);
            if order.m == 0 {
                let ground = sky.layers.len();
                edge.falling = (n..2 * n).map(tile.currents.at(column, ground)).sum();
                edge.importance[0] += 4.0 * PI * (0..n).map(adjoint.at(column, 0)).sum::<f64>();
                edge.importance[1] +=
                    4.0 * PI * (n..2 * n).map(adjoint.at(column, ground)).sum::<f64>();
                setting_out = [
                    inputs.diffuse_light.of(sky.column)[0],
                    ground_radiance(inputs, sky, edge.falling),
                ];
            }
            if let Some(seen) = &seen {
                seen.dim(tile, column, setting_out);
            }
        }
        Ok(edges)
    }

    /// Gives the layers the weights of the fluxes that enter them, and returns those of the two
    /// that leave the column. Views weigh only the flux that the ground reflects.
    fn place_weights(&self, tile: &mut SkyTile, column: usize, of_ground: f64) -> AtEdges {
        let (inputs, sky) = (self.problem.inputs, &tile.skies()[column]);
        if self.views.is_some() {
            return [0.0, of_ground * inputs.ground_albedo.of(sky.column)[0] / PI];
        }
        let (layers, weights) = (sky.layers.len(), self.weights_of(sky));
        for layer in 0..layers {
            *tile.own_mut(column, layer, slot::WEIGHTS) = weights[3 * layer + 1];
            *tile.own_mut(column, layer, slot::WEIGHTS + 1) = weights[3 * (layer + 1) + 2];
        }
        [weights[2], weights[3 * layers + 1]]
    }

    fn write_gradients(&self, tile: &SkyTile, edges: &[EdgeLight], out: &mut [f64]) -> Result<()> {
        let problem @ ColumnProblem { inputs, angles, .. } = self.problem;
        let mut layers = try_filled(inputs.shape.layers, LayerPartials::default())?;
        let mut levels = try_filled(inputs.shape.levels(), LevelPartials::default())?;
        let mut gains = try_filled(angles.resolved, 0.0)?;
        for (column, out) in out.chunks_exact_mut(out.len() / tile.skies().len()).enumerate() {
            let (gradient, results) = out.split_at_mut(Parameter::all_len(inputs));
            if self.solves {
                write_results(problem, tile, column, results);
            }
            let (mut sky, mut brightness, mut brighter) = (&tile.skies()[column], 1.0, None);
            if sky.has_sun && sky.levels[0].beam < FAINTEST {
                let unit = brighter.insert(Sky::new(layers.len())?);
                unit.read(inputs, angles.resolved, sky.column, Some(1.0));
                (brightness, sky) = (sky.levels[0].beam, unit);
            }
            levels.fill(LevelPartials::default());
            let (layers, levels) = (&mut layers[..], &mut levels[..]);
            let mut partials = Partials { problem, sky, brightness, layers, levels, gradient };
            self.read_layers(tile, column, &mut partials, &mut gains);
            add_edges(edges[column], &mut partials);
            match self.views {
                None => add_beam_fluxes(self.weights_of(sky), &mut partials),
                Some(_) if !sky.has_sun => {}
                Some(views) => add_scattered_once(&mut partials, views, self.weights_of(sky))?,
            }
            partials.finish();
        }
        Ok(())
    }

    /// From the tile's own vectors. `gains` is room.
    fn read_layers(
        &self,
        tile: &SkyTile,
        column: usize,
        partials: &mut Partials,
        gains: &mut [f64],
    ) {
        let (sky, len) = (partials.sky, self.needs().own);
        let emission = Parameter::Emission.place(self.problem.inputs).start;
        for (layer, optics) in sky.layers.iter().enumerate() {
            let own = tile.of_layer(&tile.own, len, column, layer);
            let (mut absorption, mut peak) = (0.0, 0.0);
            for face in 0..2 {
                let heat = own(slot::HEAT + face);
                absorption += heat * sky.levels[layer + face].planck;
                partials.gradient[emission + layer + face] += 4.0 * PI * optics.absorption * heat;
            }
            for (degree, gain) in gains.iter_mut().enumerate() {
                *gain = own(slot::GAINS + degree);
                peak -= *gain;
            }
            let extinction = own(slot::EXTINCTION);
            partials.layers[layer] =
                LayerPartials { extinction, absorption, scattering: 0.0, peak };
            partials.add_moments(layer, 1.0, gains);

            let [bright, dim] =
                if optics.slant < 0.0 { [layer + 1, layer] } else { [layer, layer + 1] };
            let (beam, slope) = (sky.levels[bright].beam, own(slot::BEAM + 1));
            partials.levels[bright].beam += beam * (own(slot::BEAM) + slope);
            partials.levels[dim].beam -= beam * slope;
        }
    }
}

fn add_edges(edges: EdgeLight, partials: &mut Partials) {
    let (inputs, sky, [of_top, of_ground]) =
        (partials.problem.inputs, partials.sky, edges.importance);
    let (albedo, planck) =
        (inputs.ground_albedo.of(sky.column)[0], inputs.ground_planck.of(sky.column)[0]);
    let beam = sky.cosine * sky.levels[sky.layers.len()].beam;
    let white = (partials.brightness * beam + edges.falling) / PI;
    partials.of(Parameter::DiffuseLight)[0] = of_top;
    partials.of(Parameter::GroundAlbedo)[0] = of_ground * (white - planck);
    partials.of(Parameter::GroundPlanck)[0] = of_ground * (1.0 - albedo);
    partials.levels[sky.layers.len()].beam += of_ground * albedo * beam / PI;
}

/// The direct flux, and the peak's light, which counts as diffuse.
fn add_beam_fluxes(weights: &[f64], partials: &mut Partials) {
    let (sky, weights) = (partials.sky, weights.chunks_exact(3));
    for ((own, level), weights) in partials.levels.iter_mut().zip(&sky.levels).zip(weights) {
        own.beam += weights[1] * sky.cosine * level.beam;
        own.direct += (weights[0] - weights[1]) * sky.cosine * level.direct;
    }
}
