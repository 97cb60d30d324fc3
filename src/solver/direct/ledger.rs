//! Accounting for the particles in an implicit step, and making its result the solution.
//!
//! Several solvers can step together. Give each a `Ledger`, `record` every stage's solution in it,
//! and then call `end_implicit_attempt` on all and `commit_implicit` on all.

use super::nodes::{write_absorbed, write_nodes};
use super::{Posed, Resolved};
use crate::error::{Result, try_filled};
use crate::iterate::Effort;
use crate::linear::{Cure, Sides, Slab, check_finite, cure_currents, cure_means, read_each};
use crate::moments::Closure;
use crate::solver::run::Step;
use crate::solver::stages::Attempt;
use crate::solver::{Count, Flows, Solver, Sum};
use crate::time::{StepKind, WORK};

/// A balance that is further off than this share is left to show.
const LARGEST_ROUNDING: f64 = 1e-6;

/// What the stages of a step have done so far.
pub struct Ledger {
    /// Its `emitted` and `repaired` are for the caller to fill.
    pub flows: Flows,
    pub effort: Effort,
    pub attempt: Attempt,
    /// In particles, as are the next.
    absorbed: Vec<f64>,
    /// Through each side, for good.
    leaked: [f64; 2],
    latest: Resolved,
    cure: Cure,
}

/// The particles in the slab.
pub fn content(slab: &Slab, coefficients: &[f64]) -> f64 {
    let (mut sum, unknowns) = (Sum::default(), slab.directions.unknowns());
    read_each(coefficients, unknowns, slab.modes, |cell, density| {
        sum.add(slab.widths[cell] * density.value)
    });
    sum.value()
}

impl Ledger {
    pub fn new(cells: usize) -> Result<Self> {
        Ok(Self {
            flows: Flows::default(),
            effort: Effort::default(),
            attempt: Attempt::default(),
            absorbed: try_filled(cells, 0.0)?,
            leaked: [0.0; 2],
            latest: Resolved { currents: Vec::new(), absorption: Vec::new() },
            cure: Cure::default(),
        })
    }

    /// Counts what a stage has `resolved`, for the `distance` that particles fly in its share of
    /// the step.
    pub fn record(
        &mut self,
        Posed { slab, inflow, .. }: &Posed,
        resolved: Resolved,
        distance: f64,
    ) {
        let Resolved { currents, absorption } = &resolved;
        for ((sum, rate), width) in self.absorbed.iter_mut().zip(absorption).zip(&slab.widths) {
            *sum += distance * width * rate;
        }
        let (from_right, from_left) = inflow.split_at(inflow.len() / 2);
        let at_sides = [(from_left, currents[1]), (from_right, currents[currents.len() - 2])];
        for (side, (light, outgoing)) in at_sides.into_iter().enumerate() {
            // Not the difference of the side's two currents, whose rounding a long step multiplies.
            let (entering, leaking) = match slab.sides {
                Sides::Apart(edges) => (light.iter().sum(), edges[side].leak() * outgoing),
                Sides::Periodic => ([1.0, -1.0][side] * (currents[0] - currents[1]), 0.0),
            };
            self.flows.inflow[side] += distance * (entering - leaking);
            self.leaked[side] += distance * leaking;
        }
        self.latest = resolved;
        self.attempt.stages += 1;
    }

    /// Rounding leaves the balance open by about 1e-16 of the gross flows, and as many times more
    /// as a cell is mean free paths thick. This spreads that over all that holds particles now.
    /// It takes the content before the step, and that of the `coefficients`.
    pub fn close_balance(&mut self, [before, content]: [f64; 2], coefficients: &mut [f64]) {
        let absorbed = Sum::of(self.absorbed.iter().copied());
        let Flows { emitted, inflow, coupled: [entered, left, born], .. } = self.flows;
        let excess = Sum::of(
            [content, absorbed, -before, -emitted, -inflow[0], -inflow[1], -entered, left, -born]
                .into_iter(),
        );
        let share = excess / (content + absorbed + self.leaked[0] + self.leaked[1] + left);
        if excess.abs() > 2e-15 * content.abs() && share.abs() < LARGEST_ROUNDING {
            coefficients
                .iter_mut()
                .chain(&mut self.absorbed)
                .for_each(|value| *value -= share * *value);
            (0..2).for_each(|side| self.flows.inflow[side] += share * self.leaked[side]);
            self.flows.coupled[1] -= share * left;
        }
    }

    /// Takes what the cure could not find in the slab from what has left it.
    fn pay(&mut self, unpaid: f64) {
        let leaked = self.leaked.map(|leaked| leaked.max(0.0));
        let funds = leaked[0] + leaked[1] + self.absorbed.iter().sum::<f64>();
        let share = (unpaid / funds).min(1.0);
        self.absorbed.iter_mut().for_each(|absorbed| *absorbed *= 1.0 - share);
        (0..2).for_each(|side| self.flows.inflow[side] += share * leaked[side]);
        self.flows.repaired += (unpaid - funds).max(0.0);
    }
}

impl Solver {
    /// Cures and limits the last stage's `coefficients` into the work register.
    pub fn end_implicit_attempt(
        &mut self,
        slab: &Slab,
        coefficients: &mut [f64],
        ledger: &mut Ledger,
    ) -> Result<()> {
        if self.shape().closure == Closure::Kershaw {
            ledger.cure =
                cure_means(&slab.directions, &slab.widths, coefficients, &mut ledger.absorbed)?;
            if ledger.cure.unpaid > 0.0 {
                ledger.pay(ledger.cure.unpaid);
            }
            cure_currents(&mut ledger.latest.currents);
            ledger.latest.absorption.iter_mut().for_each(|rate| *rate = rate.max(0.0));
        }
        write_nodes(&self.discretization, coefficients, self.state.work())?;
        self.limit_implicit_attempt(slab, ledger)
    }

    /// The rest of that, once the work register has the coefficients.
    pub(super) fn limit_implicit_attempt(
        &mut self,
        slab: &Slab,
        ledger: &mut Ledger,
    ) -> Result<()> {
        let densities = ledger.absorbed.iter_mut().zip(&slab.widths);
        densities.for_each(|(absorbed, width)| *absorbed /= width);
        write_absorbed(&self.discretization, &ledger.absorbed, self.state.work());
        self.operator.forget_theta();
        let report = &mut ledger.attempt.report;
        if self.shape().closure == Closure::Kershaw {
            let (problem, stretch) = (self.inputs.problem(), self.stepper.stretch());
            *report = self.operator.repair(problem, self.state.work(), stretch);
        }
        if self.inputs.limits_slopes() {
            report.add(&self.limit_slopes()?);
        }
        report.add(&self.operator.find_overflow(self.state.work()));
        ledger.flows.repaired += report.repaired_mass;
        let sides = ledger.flows.inflow;
        check_finite(report.largest_repair.is_finite() && (sides[0] + sides[1]).is_finite())
    }

    /// The `first` step of a call starts theta afresh.
    pub fn commit_implicit(&mut self, ledger: Ledger, step: Step, first: bool) {
        self.state.flows[WORK] = ledger.flows;
        self.commit(&ledger.attempt, step, StepKind::Regular, first);
        self.count_effort(ledger.effort);
        self.tallies.moved.add(ledger.cure.moved);
        self.tallies.count(Count::Repairs, ledger.cure.cells);
        self.keep_resolved(ledger.latest);
    }
}
