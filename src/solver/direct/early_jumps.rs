//! A callback that jumps before a step's first stage, where the estimate of the error is blind.
//!
//! Its values just after the step's start are compared with the line through those of the stages.

use super::posed::Posed;
use crate::error::Result;
use crate::materials::add_multiple;
use crate::solver::{Input, Inputs};
use crate::time::ImplicitStage;

pub struct EarlyJump {
    /// The data at the start, less what the stages so far add to the line there.
    deviation: Posed,
    /// The largest of each of the `terms` at any of those times.
    sizes: [f64; 3],
}

/// The largest source in a cell, inflow per width, and rate of collisions, per unit length.
fn terms(Posed { slab, source, inflow }: &Posed) -> [f64; 3] {
    let sum = |values: &[f64]| values.iter().map(|value| value.abs()).sum::<f64>();
    [
        source.chunks_exact(slab.depth()).map(sum).fold(0.0, f64::max),
        sum(inflow) / slab.widths[0].min(slab.widths[slab.cells() - 1]),
        slab.rates.values.iter().fold(0.0, |most, rate| rate.abs().max(most)),
    ]
}

impl EarlyJump {
    /// For a step `dt` from the time `start`, if there are callbacks.
    pub fn watch(inputs: &mut Inputs, start: f64, dt: f64) -> Result<Option<Self>> {
        if !inputs.supplies_any(&Input::ALL) {
            return Ok(None);
        }
        // A jump at the very start is no error.
        inputs.fetch(&Input::ALL, (start + 1e-10 * dt).max(start.next_up()))?;
        let deviation = Posed::of(inputs)?;
        Ok(Some(Self { sizes: terms(&deviation), deviation }))
    }

    /// Takes the data of a `stage`, from the `inputs` as it has left them.
    pub fn see(&mut self, inputs: &Inputs, stage: ImplicitStage) -> Result<()> {
        let (posed, first) = (Posed::of(inputs)?, stage.diagonal);
        let weight = if stage.time < 1.0 { -1.0 } else { first } / (1.0 - first);
        add_multiple(&mut self.deviation.source, weight, &posed.source);
        add_multiple(&mut self.deviation.inflow, weight, &posed.inflow);
        add_multiple(&mut self.deviation.slab.rates.values, weight, &posed.slab.rates.values);
        self.sizes.iter_mut().zip(terms(&posed)).for_each(|(size, term)| *size = size.max(term));
        Ok(())
    }

    /// What it may have added to a solution of this `size`, while particles flew this `distance`.
    /// A solution that follows its data at once is off by no larger a share than they are.
    pub fn error(&self, size: f64, distance: f64) -> f64 {
        let all = terms(&self.deviation).into_iter().zip(self.sizes).zip([1.0, 1.0, size]);
        let errors = all.filter(|((_, whole), _)| *whole > 0.0);
        errors.map(|((term, whole), factor)| term * (factor * distance).min(size / whole)).sum()
    }
}
