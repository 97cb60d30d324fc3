//! Accounting for one group's particles in an implicit step, and making its result the solution.

use super::nodes::write_absorbed;
use super::posed::Posed;
use super::{Resolved, ResolvedSlot};
use crate::error::{Result, try_filled};
use crate::grid::Sum;
use crate::iterate::{cure_currents, cure_means};
use crate::linear::{Sides, Slab, check_finite, content};
use crate::moments::Closure;
use crate::solver::run::Step;
use crate::solver::stages::Attempt;
use crate::solver::{Count, Flows, Solver};
use crate::time::{StepKind, WORK};

/// A balance that is further off than this share is left to show.
const LARGEST_ROUNDING: f64 = 1e-6;

/// What the stages of a step have done so far.
pub struct Ledger {
    /// Its `emitted` is for the caller to fill.
    pub flows: Flows,
    pub attempt: Attempt,
    /// In particles, as are the next.
    absorbed: Vec<f64>,
    /// Through each side, for good.
    leaked: [f64; 2],
    pub latest: Resolved,
    /// To make no density negative, and the cells that needed it.
    pub moved: f64,
    cured_cells: u64,
}

impl Ledger {
    pub fn new(cells: usize) -> Result<Self> {
        Ok(Self {
            flows: Flows::default(),
            attempt: Attempt::default(),
            absorbed: try_filled(cells, 0.0)?,
            leaked: [0.0; 2],
            latest: Resolved::default(),
            moved: 0.0,
            cured_cells: 0,
        })
    }

    /// Counts a stage's `currents` and `absorption`, as `Resolved` has them, for the `distance`
    /// that particles fly in its share of the step.
    pub fn record(
        &mut self,
        Posed { slab, inflow, .. }: &Posed,
        currents: Vec<f64>,
        absorption: Vec<f64>,
        distance: f64,
    ) {
        for ((sum, rate), volume) in self.absorbed.iter_mut().zip(&absorption).zip(slab.volumes()) {
            *sum += distance * volume * rate;
        }
        let (from_right, from_left) = inflow.split_at(inflow.len() / 2);
        let at_sides = [(from_left, currents[1]), (from_right, currents[currents.len() - 2])];
        for (side, (light, outgoing)) in at_sides.into_iter().enumerate() {
            // Not the difference of the side's two currents, whose rounding a long step multiplies.
            let (entering, leaking) = match slab.sides {
                Sides::Apart(edges) => (light.iter().sum(), edges[side].leak() * outgoing),
                Sides::Periodic => ([1.0, -1.0][side] * (currents[0] - currents[1]), 0.0),
            };
            let distance = distance * slab.area(side * slab.cells());
            self.flows.inflow[side] += distance * (entering - leaking);
            self.leaked[side] += distance * leaking;
        }
        self.latest = Resolved { currents, absorption, ..Resolved::default() };
        self.attempt.stages += 1;
    }

    /// Counts the `rates` of a stage's coupling, as `Flows` has them, for its `duration`. The group
    /// has `received` a little more or less than they say, to the tolerance of the passes. That
    /// counts with the larger term, so that its own balance closes to rounding.
    pub fn record_coupling(&mut self, mut rates: [f64; 3], received: f64, duration: f64) {
        let [entering, _, born] = rates;
        rates[if born.abs() > entering.abs() { 2 } else { 0 }] += received - entering - born;
        self.flows.coupled.iter_mut().zip(rates).for_each(|(sum, rate)| *sum += duration * rate);
    }

    /// Rounding leaves the balance open by about 1e-16 of the gross flows, and as many times more
    /// as a cell is mean free paths thick. This spreads that over all that holds particles now.
    /// It takes the content `before` the step, and that of the `coefficients`.
    pub fn close_balance(&mut self, before: f64, content: f64, coefficients: &mut [f64]) {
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

    /// Takes what the cure could not find in the slab from what has left it. Returns the rest.
    fn pay(&mut self, unpaid: f64) -> f64 {
        let leaked = self.leaked.map(|leaked| leaked.max(0.0));
        let funds = leaked[0] + leaked[1] + self.absorbed.iter().sum::<f64>();
        let share = (unpaid / funds).min(1.0);
        self.absorbed.iter_mut().for_each(|absorbed| *absorbed *= 1.0 - share);
        (0..2).for_each(|side| self.flows.inflow[side] += share * leaked[side]);
        (unpaid - funds).max(0.0)
    }

    /// Leaves no negative mean in the last stage's `coefficients`, and no negative flow.
    pub fn cure(&mut self, slab: &Slab, coefficients: &mut [f64]) -> Result<()> {
        let cure = cure_means(&slab.directions, slab.volumes(), coefficients, &mut self.absorbed)?;
        let owed = if cure.unpaid > 0.0 { self.pay(cure.unpaid) } else { 0.0 };
        if owed > 0.0 {
            // The slab as a whole has absorbed less than nothing, and so holds too much.
            let held = content(slab, coefficients);
            let share = (owed / held).min(1.0);
            coefficients.iter_mut().for_each(|value| *value *= 1.0 - share);
            self.flows.repaired += (owed - held).max(0.0);
        }
        // A cure that changes the content is in the balance, so the next step goes on from it.
        if let Some(unlimited) = &mut self.latest.unlimited {
            let held = content(slab, coefficients);
            if (content(slab, unlimited) - held).abs() > 1e-13 * held {
                unlimited.copy_from_slice(coefficients);
            }
        }
        (self.moved, self.cured_cells) = (self.moved + cure.moved, cure.cells);
        cure_currents(&mut self.latest.currents);
        self.latest.absorption.iter_mut().for_each(|rate| *rate = rate.max(0.0));
        Ok(())
    }

    /// Enters the absorption into the work register, which holds the last stage, and limits it.
    pub fn limit(&mut self, solver: &mut Solver, slab: &Slab) -> Result<()> {
        self.absorbed
            .iter_mut()
            .zip(slab.volumes())
            .for_each(|(absorbed, volume)| *absorbed /= volume);
        write_absorbed(&solver.discretization, &self.absorbed, solver.state.work());
        solver.operator.forget_theta();
        let report = &mut self.attempt.report;
        if solver.shape().closure == Closure::Kershaw {
            let (problem, stretch) = (solver.inputs.problem(), solver.stepper.stretch());
            *report = solver.operator.repair(problem, solver.state.work(), stretch);
        }
        if solver.inputs.limits_slopes() {
            report.add(&solver.limit_slopes()?);
        }
        report.add(&solver.operator.find_overflow(solver.state.work()));
        self.flows.repaired += report.repaired_mass;
        let sides = self.flows.inflow;
        check_finite(report.largest_repair.is_finite() && (sides[0] + sides[1]).is_finite())
    }

    /// The `first` step of a call starts theta afresh.
    pub fn commit(self, solver: &mut Solver, step: Step, first: bool) {
        solver.state.flows[WORK] = self.flows;
        solver.commit(&self.attempt, step, StepKind::Regular, first);
        solver.tallies.moved.add(self.moved);
        solver.tallies.count(Count::Repairs, self.cured_cells);
        solver.resolved = ResolvedSlot::new(self.latest, &solver.state, &solver.inputs);
    }
}
