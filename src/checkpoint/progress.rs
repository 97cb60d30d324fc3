//! The sections that hold how far a solver has come: its tallies, theta and its states.

use super::container::Sections;
use super::direct::FIRST_COUNT;
use super::encoding::{Reader, Writer, forgive_sign};
use crate::error::{COUNTING, Index, Result, ensure};
use crate::grid::MAX_NODES;
use crate::moments::checks::{check_each, check_non_negative};
use crate::moments::model::is_realizable;
use crate::moments::{Closure, ROOM};
use crate::solver::{Balance, Flows, Solver, Sum, Tallies};

pub fn write(Solver { state, tallies, discretization, .. }: &Solver, out: &mut Writer) {
    out.section("TALLIES", |out| {
        let Balance { placed, emitted, inflow: [left, right], repaired, .. } = tallies.balance;
        for sum in [placed, emitted, left, right, repaired] {
            out.reals(&[sum.total, sum.lost]);
        }
        tallies.counts[..FIRST_COUNT].iter().for_each(|&count| out.word(count));
        out.array(tallies.absorbed.len(), tallies.absorbed.values());
    });
    let cells = discretization.shape.cells;
    out.section("THETA", |out| out.array(cells, state.theta().take(cells)));
    out.section("STATES", |out| {
        out.reals(&[state.history.step.unwrap_or(0.0)]);
        out.word(state.history.interrupted.into());
        out.word(state.history.interrupted_before.into());
        for &register in state.history.live_registers() {
            let Flows { elapsed, emitted, inflow: [left, right], repaired, .. } =
                state.flows[register];
            out.reals(&[elapsed, emitted, left, right, repaired]);
            out.array(state.registers[register].len(), state.registers[register].values());
        }
    });
}

/// Tallies and a method's history may hold any values: they can overflow while the solution does
/// not.
pub fn read(solver: &mut Solver, from: &mut Sections) -> Result<()> {
    from.required("TALLIES", |from| read_tallies(&mut solver.tallies, from))?;
    let theta = from.required("THETA", |from| from.array(solver.shape().cells))?;
    check_each("theta", &theta, "in [0,1]", |theta| (0.0..=1.0).contains(&theta))?;
    solver.state.theta.fill(theta.into_iter());
    from.required("STATES", |from| read_states(solver, from))?;
    check_solution(solver)
}

fn read_tallies(tallies: &mut Tallies, from: &mut Reader) -> Result<()> {
    let Balance { placed, emitted, inflow: [left, right], repaired, .. } = &mut tallies.balance;
    for sum in [placed, emitted, left, right, repaired] {
        *sum = Sum { total: from.real()?, lost: from.real()? };
    }
    for count in &mut tallies.counts[..FIRST_COUNT] {
        *count = from.word()?.min(i64::MAX as u64);
    }
    tallies.absorbed.fill(from.any_reals(tallies.absorbed.len())?);
    Ok(())
}

fn read_states(Solver { state, stepper, .. }: &mut Solver, from: &mut Reader) -> Result<()> {
    let step = from.real()?;
    check_non_negative("the last step", &[step])?;
    ensure!(
        step == 0.0 || stepper.method().starter.is_some(),
        Checkpoint,
        "it holds a history for a one-step method"
    );
    state.history.step = (step > 0.0).then_some(step);
    (state.history.interrupted, state.history.interrupted_before) = (from.flag()?, from.flag()?);
    for &register in state.history.live_registers() {
        let Flows { elapsed, emitted, inflow: [left, right], repaired, .. } =
            &mut state.flows[register];
        for flow in [elapsed, emitted, left, right, repaired] {
            *flow = from.real()?;
        }
        let register = &mut state.registers[register];
        register.fill(from.any_reals(register.len())?);
    }
    Ok(())
}

/// Whether one band's moments, or a density, are realizable relative to `density`. This is far less
/// strict than the limiter, since the saving machine may have rounded differently.
pub fn is_nearly_realizable(moments: &[f64], density: f64) -> bool {
    // Large moments are scaled down, so that nothing overflows in the test.
    let (scale, mut scaled) = (density.max(1.0), [0.0; ROOM]);
    scaled.iter_mut().zip(moments).for_each(|(scaled, moment)| *scaled = moment / scale);
    density >= 0.0 && is_realizable(&scaled[..moments.len()], 1e-9 * density / scale)
}

fn check_solution(solver: &Solver) -> Result<()> {
    let (shape, state) = (solver.shape(), solver.state.solution());
    let (count, k) = (shape.moments(), shape.modes);
    for cell in 0..shape.cells {
        let mut polynomials = state.polynomials(cell).peekable();
        let basis = solver.mesh().basis(k, cell);
        let mut band_is_sound = || {
            let (mut nodes, mean) =
                ([[0.0; ROOM]; MAX_NODES], polynomials.peek().map_or(0.0, |p| p[0]));
            let scale = mean.max(1.0);
            for (m, modes) in polynomials.by_ref().take(count).enumerate() {
                if shape.closure == Closure::Linear && !modes.iter().all(|mode| mode.is_finite()) {
                    return false;
                }
                let at_nodes = basis.evaluate(&modes.map(|mode| mode / scale));
                nodes.iter_mut().zip(at_nodes).for_each(|(node, value)| node[m] = value);
            }
            let density = forgive_sign(mean) / scale;
            shape.closure == Closure::Linear
                || nodes[..=k].iter().all(|node| is_nearly_realizable(&node[..count], density))
        };
        ensure!(
            (0..shape.bands).all(|_| band_is_sound()),
            Checkpoint,
            "the solution in {} {COUNTING} is not realizable",
            Index::Cell.at(cell)
        );
    }
    Ok(())
}
