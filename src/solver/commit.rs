//! Making a step that has succeeded the solution. Nothing here can fail.

use super::step::{Attempt, Manner};
use super::{Count, Solver};
use crate::simd::{Lanes, dispatch};
use crate::time::{CURRENT, CURRENT_EULER, PREVIOUS, PREVIOUS_EULER, WORK};

/// The entry of each block that holds what the step has absorbed.
#[inline(always)]
fn absorbed_in<'a, V: Lanes + 'a>(
    state: &'a mut [f64],
    depth: usize,
) -> impl Iterator<Item = &'a mut V> {
    V::view_mut(state).iter_mut().skip(depth - 1).step_by(depth)
}

impl Solver {
    /// Makes the attempt the solution at time `end`. The `first` step of a call starts theta
    /// afresh.
    pub(super) fn commit(
        &mut self,
        attempt: &Attempt,
        (dt, end): (f64, f64),
        manner: Manner,
        first: bool,
    ) {
        let has_history = self.method.starter.is_some() && manner != Manner::Plain;
        if has_history {
            self.registers.swap(PREVIOUS, CURRENT);
            self.registers.swap(PREVIOUS_EULER, CURRENT_EULER);
        }
        self.registers.swap(CURRENT, WORK);
        self.history.step = has_history.then_some(dt);
        if first {
            (self.history.interrupted_before, self.history.interrupted) =
                (self.history.interrupted, false);
        }

        // The history's flows and absorption now count from the new solution.
        let (current, rest) = self.registers.split_first_mut().expect("there is a solution");
        let earlier = if has_history { &mut rest[PREVIOUS - 1..PREVIOUS_EULER] } else { &mut [] };
        let flows = std::mem::take(&mut current.flows);
        earlier.iter_mut().for_each(|register| register.flows.add(-1.0, &flows));
        self.ledger.record(&flows);
        let (path, depth, workers) = (self.path, self.shape.depth(), &self.workers);
        for register in earlier {
            let fields =
                [(&mut register.field.data[..], depth), (&mut current.field.data[..], depth)];
            workers.for_each_run(fields, |_, earlier, current| {
                dispatch!(path, V => {
                    let current = absorbed_in::<V>(current, depth);
                    for (earlier, current) in absorbed_in::<V>(earlier, depth).zip(current) {
                        *earlier = *earlier - *current;
                    }
                })
            });
        }
        let inverse_widths = &self.problem.mesh.inverse_widths.data;
        let fields =
            [(&mut current.field.data[..], depth), (&mut self.ledger.absorbed.data[..], 1)];
        workers.for_each_run(fields, |first_cell, current, totals| dispatch!(path, V => {
            let cells = V::view_mut(totals).iter_mut().zip(V::view(&inverse_widths[first_cell..]));
            for (absorbed, (total, &inverse_width)) in absorbed_in::<V>(current, depth).zip(cells) {
                (*total, *absorbed) = (*total + *absorbed / inverse_width, V::zero());
            }
        }));
        if first {
            self.theta.data.fill(0.0);
        }
        if attempt.report.limited > 0 {
            for (theta, pending) in self.theta.data.iter_mut().zip(&mut *self.workspace.theta.data)
            {
                *theta = std::mem::take(pending).larger(*theta);
            }
        }

        let report = &attempt.report;
        for (count, more) in [
            (Count::Steps, 1),
            (Count::Stages, attempt.stages),
            (Count::Limited, report.limited),
            (Count::SlopeLimited, report.slope_limited),
            (Count::Repairs, report.repairs),
            (Count::AdjustedInputs, attempt.adjusted_inputs),
        ] {
            self.ledger.count(count, more);
        }
        (self.time, self.derived.closed) = (end, true);
    }
}
