//! The realizability limiter of a sphere, whose cells each have their own polynomials.
//!
//! It runs once after a direct solve or step, which costs far more, and so goes cell by cell.

use super::report::Report;
use crate::grid::{CellBasis, Discretization, Distribution, MAX_MODES, MAX_NODES, Mesh};
use crate::moments::directions::Directions;
use crate::moments::model::is_realizable;
use crate::moments::theta::{limit_point, pull_inside};
use crate::moments::{EMPTY, ROOM, TOLERANCE};

/// Makes every node of Kershaw's `state` realizable, and raises each cell's `theta` to what that
/// took.
pub fn limit_shells(
    Discretization { model, shape, .. }: &Discretization,
    mesh: &Mesh,
    state: &mut Distribution,
    theta: &mut [f64],
) -> Report {
    let (mut report, mut polynomials) = (Report::default(), Vec::new());
    let [mut means, mut spare] = [(); 2].map(|()| vec![0.0; shape.unknowns()]);
    for cell in 0..shape.cells {
        polynomials.clear();
        polynomials.extend(state.polynomials(cell));
        if !polynomials.as_flattened().iter().all(|mode| mode.is_finite()) {
            return Report::overflow_in(cell);
        }
        state.read_mode(cell, 0, &mut means);
        if let Some(added) = repair_means(&model.directions, &mut means, &mut spare) {
            let (repaired_mass, largest_repair) = (added * mesh.volume(cell), added.abs());
            let repair = Report { repaired_mass, largest_repair, ..Report::default() };
            report.add(&Report { repairs: 1, worst_cell: cell, ..repair });
        }
        polynomials.iter_mut().zip(&means).for_each(|(modes, &mean)| modes[0] = mean);
        let basis = &mesh.basis(shape.modes, cell);
        let bands = polynomials.chunks_exact_mut(shape.moments());
        let kept = bands.map(|band| limit_band(basis, shape.nodes(), band)).fold(1.0, f64::min);
        if kept < 1.0 && shape.modes > 1 {
            (theta[cell], report.limited) = (theta[cell].max(1.0 - kept), report.limited + 1);
        }
        state.set_polynomials(cell, |j| polynomials[j]);
    }
    report
}

/// Returns the density that it has added, if any band's `means` were outside.
fn repair_means(directions: &Directions, means: &mut [f64], spare: &mut [f64]) -> Option<f64> {
    let (n, mut added) = (directions.order, 0.0);
    let is_lost = |band: &[f64]| band[0].abs() > EMPTY && !is_realizable(band, TOLERANCE * band[0]);
    if !means.chunks_exact(n + 1).any(is_lost) {
        return None;
    }
    directions.repair(means, spare);
    for band in means.chunks_exact_mut(n + 1).filter(|band| is_lost(band)) {
        added -= band[0].min(0.0);
        pull_inside(n, band, true);
    }
    Some(added)
}

/// Scales the higher modes of a `band`'s moments, and returns by what.
fn limit_band(basis: &CellBasis, nodes: usize, band: &mut [[f64; MAX_MODES]]) -> f64 {
    if band[0][0] <= EMPTY {
        band.fill([0.0; MAX_MODES]);
        return 1.0;
    }
    let (n, mut mean, mut points) = (band.len() - 1, [0.0; ROOM], [[0.0; ROOM]; MAX_NODES]);
    for (m, modes) in band.iter().enumerate() {
        mean[m] = modes[0];
        points.iter_mut().zip(basis.evaluate(modes)).for_each(|(point, value)| point[m] = value);
    }
    let shares = points[..nodes].iter_mut().map(|point| limit_point(n, &mean, point, true));
    let share = shares.fold(1.0, f64::min);
    band.iter_mut().flat_map(|modes| &mut modes[1..]).for_each(|mode| *mode *= share);
    share
}
