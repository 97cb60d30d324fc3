//! Marching in time until the solution no longer changes.

use super::advance::Call;
use super::convergence::{Convergence, Settling, SlabChange, TimeScales, Window};
use super::{Input, Solver};
use crate::error::{Error, Kind, Result, ensure, try_filled};
use crate::grid::Profile;
use crate::problem::{Boundary, Side};

/// A cell this faint is emptied and refilled by turns, which is no sign of a front.
const FAINTEST_FRONT: f64 = 1e-250;
/// Densities that differ by less than this share are equal but for rounding.
const FLAT: f64 = 1e-14;

/// What a run remembers of each cell.
#[derive(Default)]
struct CellRecords {
    means: Vec<f64>,
    highest_densities: Vec<f64>,
}

/// `arguments` is the outcome of the caller's own checks, which all parts of a split slab must
/// hear of. `distance` gets the last estimate, unless the call is refused.
pub fn march_to_steady_state(
    solver: &mut Solver,
    tolerance: f64,
    t_max: f64,
    arguments: Result<()>,
    distance: &mut Option<f64>,
) -> Result<()> {
    let mut earlier = CellRecords::default();
    let checks = arguments.and_then(|()| {
        solver.check_slab("marching to a steady state", "use kershaw_solve_steady")?;
        ensure!(
            tolerance > 0.0 && tolerance.is_finite(),
            Range,
            "tolerance is {tolerance:?}; it must be positive and finite"
        );
        ensure!(!t_max.is_nan(), Time, "t_max is NaN; it must be a time or infinity");
        solver.state.check_not_past("t_max", t_max)?;
        earlier.means = try_filled(solver.shape().cells * solver.shape().unknowns(), 0.0)?;
        earlier.highest_densities = try_filled(solver.shape().cells, FAINTEST_FRONT)?;
        // The time scales need them, even if the step does not.
        solver.inputs.fetch(&Input::COEFFICIENTS, solver.state.time).map(drop)
    });
    let mut run = solver.begin(Call::Steady { tolerance, t_max }, checks)?;
    let (start, mut scales) = (solver.state.time, time_scales(solver)?);
    let mut convergence = Convergence::new(tolerance, &read_slab(solver, &mut earlier)?);
    let (distance, mut verdict) = (distance.insert(f64::INFINITY), Settling::Unsettled);
    while verdict == Settling::Unsettled && solver.state.time < t_max && run.steps < run.limit {
        let (opened, steps_before) = (solver.state.time, run.steps);
        let window = scales.next_window(opened - start);
        // Whole steps, since a change of step would stir the solution.
        let steps = (window / run.stable).ceil().max(1.0).min((run.limit - run.steps) as f64);
        let step = if run.stable.is_finite() { run.stable } else { window };
        let closes = (opened + steps * step).min(t_max);
        ensure!(
            closes > opened,
            Time,
            "the time {opened:?} is too large to move on; reset the clock"
        );
        match solver.run_to(&mut run, closes) {
            Err(error) if error.kind == Kind::Limit => break,
            outcome => outcome?,
        }
        let observed = read_slab(solver, &mut earlier)?;
        scales = time_scales(solver)?;
        let left = (run.limit - run.steps) as f64 * run.stable;
        let window = Window {
            duration: closes - opened,
            steps: (run.steps - steps_before) as f64,
            elapsed: closes - start,
            affordable: if closes + left < t_max { left } else { f64::INFINITY },
        };
        verdict = convergence.judge(&window, &scales, &observed);
        *distance = convergence.distance;
    }
    let Convergence { change, swing, current_ranges: [left, right], .. } = convergence;
    let cause = match verdict {
        Settling::Steady => return Ok(()),
        Settling::Unsettled => format!("the last change was {change:e}"),
        Settling::Swinging => format!(
            "the solution has stopped improving and swings by {swing:.1e} of its size (the \
             outgoing current between {:.4e} and {:.4e} on the left, {:.4e} and {:.4e} on the \
             right)",
            left[0], left[1], right[0], right[1]
        ),
        Settling::TooSlow => format!(
            "the slab may need a time of {:.1e} to settle, which steps of {:.1e} cannot reach",
            scales.settling.min(scales.absorbing),
            run.stable
        ),
    };
    let remedy = match verdict {
        Settling::Unsettled => "",
        _ => "; use bands (kershaw_create_banded) and kershaw_solve_steady",
    };
    let message = format!(
        "no steady state by t = {:?}, after {} steps: {cause}, and the distance may be \
         {distance:e}, but the tolerance is {tolerance:e}{remedy}",
        solver.state.time, run.steps
    );
    Err(Error::new(Kind::NotConverged, message))
}

/// From extremes rather than sums, so that any split of the slab gives the same bits.
fn time_scales(solver: &mut Solver) -> Result<TimeScales> {
    let (problem, shape) = (solver.inputs.problem(), solver.shape());
    let (medium, model) = (&problem.medium, &solver.discretization.model);
    let largest = |profile: &Profile| profile.values().fold(0.0, f64::max);
    let (mut absorption, mut scattering) =
        (largest(&medium.absorption), largest(&medium.scattering));
    let mut diffusion = medium.laplace_beltrami.as_ref().map_or(0.0, largest);
    let mut weakest = medium.absorption.values().fold(f64::INFINITY, f64::min);
    let absorbing_depth = |cell| problem.mesh.width(cell) * medium.absorption.mean(shape, cell);
    let mut depth = (0..shape.cells).map(absorbing_depth).fold(0.0, f64::max);
    let mut source = medium.source.as_ref().map_or(0.0, largest);
    let (mut leak, mut feed) = (0.0_f64, source);
    for open in problem.boundaries.iter().filter_map(Boundary::open) {
        (leak, feed) = (leak.max(1.0 - open.albedo), feed.max(open.brightness(model)));
    }
    let densities = || (0..shape.cells).map(|cell| solver.state.solution().density(cell, 0));
    let (mut lowest, mut highest) =
        (densities().fold(f64::INFINITY, f64::min), densities().fold(0.0, f64::max));
    let [mut left, mut right] = problem.mesh.ends();
    solver.exchange.agree(Ok(()), |parts| {
        for least in [&mut left, &mut weakest, &mut lowest] {
            parts.least(least);
        }
        for greatest in [&mut right, &mut absorption, &mut scattering, &mut diffusion] {
            parts.greatest(greatest);
        }
        for greatest in [&mut depth, &mut leak, &mut feed, &mut source, &mut highest] {
            parts.greatest(greatest);
        }
    })?;

    let (length, speed) = (right - left, problem.speed);
    // Backward scattering can double the optical depth; 12 / pi^2 is for one reflecting side.
    let diffusing = 1.25 * length * (absorption + 2.0 * scattering + 2.0 * diffusion);
    // Nothing diffuses in a flat, closed slab that nothing within it can tilt.
    let flat = highest - lowest <= FLAT * highest && absorption + source == 0.0;
    let diffusing = if flat && leak == 0.0 { 0.0 } else { diffusing };
    let loss = depth + 0.25 * leak;
    let draining = if loss == 0.0 && feed == 0.0 { 0.0 } else { 1.0 / loss };
    Ok(TimeScales {
        crossing: length / speed,
        settling: (1.0 + diffusing + draining) * length / speed,
        absorbing: 1.0 / (weakest.abs() * speed),
        fed: feed > 0.0,
    })
}

/// Compares the slab with what it was, and updates `earlier`.
fn read_slab(solver: &mut Solver, earlier: &mut CellRecords) -> Result<SlabChange> {
    let (shape, solution, mut own) =
        (solver.shape(), solver.state.solution(), SlabChange::default());
    let cells = earlier.means.chunks_exact_mut(shape.unknowns());
    for (cell, (means, highest)) in cells.zip(&mut earlier.highest_densities).enumerate() {
        let (before, density) =
            (solver.discretization.model.density(means), solution.density(cell, 0));
        own.density = own.density.max(before.abs()).max(density.abs());
        own.difference = own.difference.max((density - before).abs());
        for (mean, now) in means.iter_mut().zip(solution.mode(cell, 0)) {
            own.difference = own.difference.max((now - std::mem::replace(mean, now)).abs());
        }
        if density > *highest {
            own.growth = own.growth.max(1.0 - std::mem::replace(highest, density) / density);
        }
    }
    for side in Side::BOTH {
        if solver.problem().boundary(side).open().is_some() {
            let density = solution.density(side.end_cell(shape.cells), 0);
            own.outgoing[side as usize] = solver.readout().currents(side)?.outgoing.abs();
            own.available[side as usize] = solver.problem().speed * density.abs();
        }
    }
    solver.exchange.agree(Ok(()), |parts| {
        let SlabChange { difference, density, growth, outgoing, available } = &mut own;
        let at_sides = outgoing.iter_mut().chain(available);
        at_sides.chain([difference, density, growth]).for_each(|value| parts.greatest(value));
    })?;
    Ok(own)
}
