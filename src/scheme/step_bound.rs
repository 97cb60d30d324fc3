//! The forward-Euler bound on the step.
//!
//! Write a cell's mean as w times each end node, plus 1 - 2 w times an interior point. If all three
//! are realizable, so is the new mean, as long as particles cross at most the share w of the cell.
//! The nodes' own rule has w = 1 / (k (k + 1)), and a `stretch` above 1 multiplies that. For even k
//! the interior point is still a mixture of nodes; for odd k the limiter must test it as well.

use super::terms::Terms;
use crate::grid::Discretization;
use crate::problem::Problem;
use crate::simd::{Lanes, dispatch};

/// The largest stretch for k modes. For odd k it is the end weight of the smallest Gauss-Lobatto
/// rule that is exact; for even k, the largest that a non-negative rule on the nodes has.
pub fn largest_stretch(k: usize) -> f64 {
    [1.0, 3.0, 2.0, 10.0 / 3.0, 2.5, 3.4, 2.8][k - 1]
}

/// The interior point is the mean plus this factor times the sum of the higher even modes. There is
/// none if the limiter need not test that point.
pub fn interior_factor(k: usize, stretch: f64) -> Option<f64> {
    if stretch <= 1.0 || k.is_multiple_of(2) {
        return None;
    }
    let ends = 2.0 * stretch / (k * (k + 1)) as f64;
    Some(-ends / (1.0 - ends))
}

/// Which bound is meant.
#[derive(Clone, Copy, PartialEq)]
pub struct StepBound {
    /// The terms that are taken explicitly.
    pub terms: Terms,
    pub stretch: f64,
}

impl StepBound {
    /// One over the longest distance that particles may travel in a forward-Euler step: the largest
    /// 1 / (w dz) + sigma_t.
    pub fn fastest_rate(
        self,
        &Discretization { shape, path, .. }: &Discretization,
        problem: &Problem,
    ) -> f64 {
        let k = shape.modes;
        let streaming = match self.terms {
            Terms::Collisions => 0.0,
            _ if k == 1 => 1.0,
            _ => (k * (k + 1)) as f64 / self.stretch,
        };
        let (absorption, scattering) = (&problem.medium.absorption, &problem.medium.scattering);
        let nodes = match self.terms {
            Terms::Transport => 0,
            _ if absorption.is_nodal() || scattering.is_nodal() => shape.nodes(),
            _ => 1,
        };
        dispatch!(path, V => {
            let mut fastest = V::zero();
            let inverse_widths = problem.mesh.inverse_widths.vectors::<V>();
            for (block, inverse_width) in inverse_widths.iter().enumerate() {
                let (mut total, streaming) = (V::zero(), inverse_width.times(streaming));
                for node in 0..nodes {
                    let here = absorption.at::<V>(block, node)[0];
                    total = total.larger(here + scattering.at::<V>(block, node)[0]);
                }
                // In the padding the width's inverse is 0, so it never exceeds a real cell.
                fastest = fastest.larger(streaming + total);
            }
            (0..V::WIDTH).map(|lane| fastest.lane(lane)).fold(0.0, f64::max)
        })
    }
}
