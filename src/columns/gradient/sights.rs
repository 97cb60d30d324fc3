//! The views' part in one order's adjoint: the beams that they send back through the column.

use std::f64::consts::PI;

use super::overlap::slot;
use crate::columns::angles::Order;
use crate::columns::radiances::{Crossing, Views};
use crate::columns::tile::{ColumnProblem, SkyTile};
use crate::error::Result;
use crate::linear::dense::dot;

/// One order of some views, in the columns of a tile.
pub struct OrderViews<'a> {
    pub problem: ColumnProblem<'a>,
    pub order: &'a Order,
    pub views: &'a Views<'a>,
}

/// What belongs to the rays where they set out, at the top and at the ground.
pub type AtEdges = [f64; 2];

impl OrderViews<'_> {
    /// Writes a column's adjoint fluxes from its `weights`, and returns the derivatives by the
    /// radiances that set out.
    pub fn aim(&self, tile: &mut SkyTile, column: usize, weights: &[f64]) -> Result<AtEdges> {
        let (views, layers) = (self.views, self.problem.inputs.shape.layers);
        let (harmonics, mut at_edges) = (views.harmonics(self.order.m)?, [0.0; 2]);
        for (ray, &cosine) in views.cosines.iter().enumerate() {
            let weight =
                |level| views.place(level, ray).map_or(0.0, |at| dot(&harmonics, &weights[at]));
            let (secant, mut importance) = (views.secant(ray), 0.0);
            for Crossing { layer, level } in views.crossings(ray, layers).rev() {
                importance += weight(level);
                *tile.own_mut(column, layer, slot::view(self.problem.angles.resolved, ray)) =
                    importance * secant * (0.25 / PI);
                importance *= (-tile.skies()[column].layers[layer].extinction * secant).exp();
            }
            let edge = usize::from(cosine < 0.0);
            at_edges[edge] += importance + weight(edge * layers);
        }
        Ok(at_edges)
    }

    /// Adds how a column's layers dim the radiances along the rays, which start as `setting_out`.
    pub fn dim(&self, tile: &mut SkyTile, column: usize, setting_out: AtEdges) {
        let (views, layers) = (self.views, self.problem.inputs.shape.layers);
        for (ray, &cosine) in views.cosines.iter().enumerate() {
            let (secant, at) = (views.secant(ray), slot::view(self.problem.angles.resolved, ray));
            let mut radiance = 4.0 * PI * setting_out[usize::from(cosine < 0.0)];
            for Crossing { layer, .. } in views.crossings(ray, layers) {
                radiance *= (-tile.skies()[column].layers[layer].extinction * secant).exp();
                let flux = *tile.own_mut(column, layer, at);
                *tile.own_mut(column, layer, slot::EXTINCTION) -= flux * radiance;
                radiance += secant * *tile.own_mut(column, layer, at + 1);
            }
        }
    }
}
