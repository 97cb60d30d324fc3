//! Making a step that has succeeded the solution. Nothing here can fail.

use super::Solver;
use super::run::Step;
use super::stages::Attempt;
use crate::grid::{Discretization, Distribution, Shape, TILE_CELLS};
use crate::scheme::{CellValues, Workers};
use crate::simd::{Lanes, dispatch};
use crate::time::StepKind;

/// Where each block of a run of tiles, of `len` vectors, holds what it has absorbed in the step.
#[inline(always)]
fn absorbed_entries<V: Lanes>(shape: Shape, len: usize) -> impl Iterator<Item = usize> {
    let (blocks, entries, depth) = (TILE_CELLS / V::WIDTH, shape.cell_entries(), shape.depth());
    let tile_start = move |block: usize| (block - block % blocks) * entries;
    let blocks_in_run = (0..).take_while(move |block| block * entries < len);
    blocks_in_run.map(move |block| tile_start(block) + (block % blocks + 1) * depth - 1)
}

fn cell_values(shape: Shape, state: &mut Distribution) -> CellValues<'_> {
    CellValues { values: state.data_mut(), per_cell: shape.cell_entries() }
}

/// Makes the absorption in an `earlier` state count from the `current` one.
fn subtract_absorbed(
    &Discretization { shape, path, .. }: &Discretization,
    workers: &Workers,
    [earlier, current]: [&mut Distribution; 2],
) {
    let states = [earlier, current].map(|state| cell_values(shape, state));
    workers.for_each_run(states, |_, earlier, current| {
        dispatch!(path, V => {
            let (earlier, current) = (V::view_mut(earlier), V::view(current));
            for entry in absorbed_entries::<V>(shape, earlier.len()) {
                earlier[entry] = earlier[entry] - current[entry];
            }
        })
    });
}

impl Solver {
    /// Makes the attempt the solution. The `first` step of a call starts theta afresh.
    pub fn commit(&mut self, attempt: &Attempt, step: Step, kind: StepKind, first: bool) {
        let state = &mut self.state;
        let has_history = self.stepper.method().starter.is_some() && kind != StepKind::OneStep;
        let flows = state.accept_work(step.end, has_history.then_some(step.dt), first);
        self.operator.take_theta(&mut state.theta);

        let earlier = &state.history.live_registers()[1..];
        let (current, others) = state.registers.split_first_mut().expect("there is a solution");
        let (discretization, totals) = (&self.discretization, &mut self.tallies.absorbed.data);
        let (shape, inverse_volumes) =
            (discretization.shape, &self.inputs.problem().mesh.inverse_volumes().data);
        self.operator.keep_valid_through(current, |current, workers| {
            for &register in earlier {
                subtract_absorbed(discretization, workers, [&mut others[register - 1], current]);
            }
            let runs = [cell_values(shape, current), CellValues { values: totals, per_cell: 1 }];
            workers.for_each_run(runs, |first_cell, current, totals| {
                dispatch!(discretization.path, V => {
                    let (totals, inverse_volumes) =
                        (V::view_mut(totals), V::view(&inverse_volumes[first_cell..]));
                    let current = V::view_mut(current);
                    for (b, entry) in absorbed_entries::<V>(shape, current.len()).enumerate() {
                        totals[b] = totals[b] + current[entry] / inverse_volumes[b];
                        current[entry] = V::zero();
                    }
                })
            });
        });

        self.tallies.record_step(&flows, attempt);
    }
}
