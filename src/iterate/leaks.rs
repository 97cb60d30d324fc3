//! What the margin of Kershaw's closure leaks from a beam into other directions.

use super::newton::{MARGIN, Newton};
use super::problem::HostProblem;
use super::readings::{DEEPEST, distance};
use super::verdict::{Limit, Verdict};
use crate::error::Result;
use crate::linear::Slab;

/// A beam that a source or a ghost cell hides among other light cannot be followed by itself. The
/// margin leaks about its square of such a beam into faster directions, and behind a deep absorber,
/// where nothing scattered hides that, the leak can outshine the beam.
pub fn may_leak(problem: &HostProblem, newton: &Newton, tolerance: f64) -> Result<bool> {
    let has_bare_cells = |slab: &Slab| {
        let mut points = slab.rates.values.chunks_exact(slab.rates.count);
        points.any(|rates| rates[0] > 0.999 * rates[rates.len() - 1])
    };
    let mut groups = problem.feeds.iter().zip(&problem.slabs);
    if !groups.any(|(feed, slab)| feed.is_directed && has_bare_cells(slab)) {
        return Ok(false);
    }
    let readings = newton.gauge.read(newton.solutions)?;
    let sizes = readings.iter().map(|reading| reading.size).filter(|&size| size > 0.0);
    let range = sizes.clone().fold(f64::INFINITY, f64::min) / sizes.fold(0.0, f64::max);
    Ok(range < (MARGIN * MARGIN / tolerance).min(1e-4))
}

/// Settles once more with a hundredth of the margin, and counts what that changes as error.
pub fn narrow_margin(newton: &mut Newton, tolerance: f64) -> Result<Verdict> {
    let (before, points) = (newton.gauge.read(newton.solutions)?, newton.points()?);
    let left = newton.settle(newton.points()?, 0.01 * MARGIN)?;
    let change = distance(&newton.gauge.read(newton.solutions)?, &before, DEEPEST);
    if left <= tolerance.max(0.01 * change.min(1.0)) {
        // The leak is now 1e-4 of what it was, unless rounding has taken its place.
        return Ok(Verdict::new(left.max(1e-3 * change), Limit::Closure));
    }
    newton.solve(&points).map(|()| Verdict::new(change, Limit::Closure))
}
