//! Between a group's coefficients and its first components Q_l, as `[order][cell][mode]`.

use crate::grid::MAX_MODES;
use crate::linear::Slab;
use crate::materials::add_multiple;
use crate::moments::directions::Directions;

/// The layout `[cell][direction][mode]`.
#[derive(Clone, Copy)]
pub struct AtNodes<'a> {
    directions: &'a Directions,
    modes: usize,
}

/// Runs `$body` with the number of modes `$k` known, where it is the usual one.
macro_rules! for_usual_modes {
    ($k:ident = $modes:expr, $body:expr) => {
        if $modes == 3 {
            let $k = 3;
            $body
        } else {
            let $k = $modes;
            $body
        }
    };
}

impl<'a> AtNodes<'a> {
    pub fn of(slab: &'a Slab) -> Self {
        Self { directions: &slab.directions, modes: slab.modes }
    }

    /// Writes `factor` times the components of the `coefficients`.
    pub fn analyse(self, coefficients: &[f64], factor: f64, out: &mut [f64]) {
        let (unknowns, analysis) =
            (self.directions.unknowns(), self.directions.components_of_nodes().analysis.as_slice());
        let orders = out.chunks_exact_mut(coefficients.len() / unknowns);
        for (out, weights) in orders.zip(analysis.chunks_exact(unknowns)) {
            for_usual_modes!(k = self.modes, {
                let cells = coefficients.chunks_exact(unknowns * k);
                for (out, cell) in out.chunks_exact_mut(k).zip(cells) {
                    let mut sums = [0.0; MAX_MODES];
                    for (modes, &weight) in cell.chunks_exact(k).zip(weights) {
                        add_multiple(&mut sums[..k], weight, modes);
                    }
                    out.iter_mut().zip(sums).for_each(|(out, sum)| *out = factor * sum);
                }
            })
        }
    }

    /// Adds `factor` times the `components` to the `coefficients`.
    pub fn add(self, components: &[f64], factor: f64, coefficients: &mut [f64]) {
        let (unknowns, synthesis) = (
            self.directions.unknowns(),
            self.directions.components_of_nodes().synthesis.as_slice(),
        );
        let orders = components.chunks_exact(coefficients.len() / unknowns);
        for (components, shares) in orders.zip(synthesis.chunks_exact(unknowns)) {
            for_usual_modes!(k = self.modes, {
                let cells = coefficients.chunks_exact_mut(unknowns * k);
                for (given, cell) in components.chunks_exact(k).zip(cells) {
                    for (modes, &share) in cell.chunks_exact_mut(k).zip(shares) {
                        add_multiple(modes, factor * share, given);
                    }
                }
            })
        }
    }
}
