//! Gradients of weighted sums of fluxes or radiances, by one adjoint solve of each Fourier order.
//!
//! The layers are reciprocal, so the adjoint is the light of other sources in the same column, and
//! shares its waves and its adding. A flux's weight is an isotropic source at its level, and a
//! radiance's weight is a beam.

mod hats;
mod interior;
mod overlap;
mod partials;
mod scattered_once;
mod sights;
mod weighted_sum;

use std::ops::Range;

use super::inputs::ColumnInputs;
use super::single_scattering::check_peaks;
use super::{Columns, Output, Views};
use crate::error::{COUNTING, Index, Result, ensure, try_filled};
use weighted_sum::WeightedSum;

/// An input that has a gradient, in the order of a column's.
#[derive(Clone, Copy, PartialEq)]
pub enum Parameter {
    Depth,
    Albedo,
    Phase,
    Emission,
    GroundAlbedo,
    GroundPlanck,
    BeamFlux,
    DiffuseLight,
}

impl Parameter {
    /// In a column's gradient.
    pub fn place(self, inputs: &ColumnInputs) -> Range<usize> {
        let layers = inputs.shape.layers;
        let emission = 2 * layers + inputs.phase_values.width;
        match self {
            Parameter::Depth => 0..layers,
            Parameter::Albedo => layers..2 * layers,
            Parameter::Phase => 2 * layers..emission,
            Parameter::Emission => emission..emission + layers + 1,
            single => {
                let at = emission + layers + single as usize - Parameter::Emission as usize;
                at..at + 1
            }
        }
    }

    fn all_len(inputs: &ColumnInputs) -> usize {
        Parameter::DiffuseLight.place(inputs).end
    }
}

impl Columns {
    /// The `weights` are those of the radiances of these `views`, or else of the fluxes: for each
    /// column, or for one that stands for all. A failure leaves the last gradients.
    pub fn differentiate(&mut self, views: Option<&Views>, weights: &[f64]) -> Result<()> {
        if let Some(views) = views {
            views.check()?;
            check_peaks(&self.inputs, true)?;
        }
        for (entry, weight) in weights.iter().enumerate() {
            ensure!(
                weight.is_finite(),
                Value,
                "{} {COUNTING} of weights is {weight:?}; it must be finite",
                Index::Entry.at(entry)
            );
        }
        // The fluxes come at little more cost.
        let solves = views.is_none() && !self.is_solved;
        let (shape, own) = (self.shape(), Parameter::all_len(&self.inputs));
        let width = own + usize::from(solves) * Output::all_len(shape.layers);
        let len = shape.columns.saturating_mul(width);
        if solves {
            self.make_room_for_results()?;
        }
        let mut gradients = if !self.has_gradients && self.gradients.len() == len {
            std::mem::take(&mut self.gradients)
        } else {
            crate::linear::check_memory(self.shape().cells(), len)?;
            try_filled(len, 0.0)?
        };
        self.run(&WeightedSum { problem: self.problem(), views, weights, solves }, &mut gradients)?;
        if solves {
            let results = self.results.chunks_exact_mut(width - own);
            for (results, found) in results.zip(gradients.chunks_exact(width)) {
                results.copy_from_slice(&found[own..]);
            }
            self.is_solved = true;
        }
        (self.gradients, self.has_gradients) = (gradients, true);
        Ok(())
    }

    pub fn write_gradient(&self, parameter: Parameter, out: &mut [f64]) -> Result<()> {
        ensure!(
            self.has_gradients,
            Unsupported,
            "the columns have not been differentiated since they were last set or loaded; call \
             kershaw_columns_differentiate_fluxes or kershaw_columns_differentiate_radiances first"
        );
        let place = parameter.place(&self.inputs);
        let all = self.gradients.chunks(self.gradients.len() / self.shape().columns);
        for (out, gradient) in out.chunks_exact_mut(place.len()).zip(all) {
            out.copy_from_slice(&gradient[place.clone()]);
        }
        Ok(())
    }
}
