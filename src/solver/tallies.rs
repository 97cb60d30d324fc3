//! The particle balance and the counters.

use super::{Attempt, Flows};
use crate::error::Result;
use crate::grid::{Discretization, Field, Sum};
use crate::problem::Side;
use crate::scheme::Report;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tally {
    Content,
    Placed,
    Source,
    Absorbed,
    Inflow(Side),
    Repaired,
    Moved,
    Coupled(Coupled),
    Precursors(OfPrecursors),
}

/// The terms of the precursors' balance, which only a system has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OfPrecursors {
    Placed,
    Made,
    Decayed,
    Content,
}

/// The terms of the balance that only a group of a system has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Coupled {
    TransferredIn,
    TransferredOut,
    Fission,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Count {
    Steps,
    Stages,
    Limited,
    SlopeLimited,
    Repairs,
    AdjustedInputs,
    LinearSolves,
    SolvedCells,
    LastResorts,
    Rejections,
}

/// In density times length.
#[derive(Clone, Copy, Default)]
pub struct Balance {
    pub placed: Sum,
    pub emitted: Sum,
    pub inflow: [Sum; 2],
    pub repaired: Sum,
    /// In the order of `Coupled`.
    pub coupled: [Sum; 3],
}

impl Balance {
    #[inline]
    pub fn record(&mut self, flows: &Flows) {
        self.emitted.add(flows.emitted);
        self.inflow[0].add(flows.inflow[0]);
        self.inflow[1].add(flows.inflow[1]);
        self.repaired.add(flows.repaired);
        if flows.coupled != [0.0; 3] {
            self.coupled.iter_mut().zip(flows.coupled).for_each(|(sum, f)| sum.add(f));
        }
    }
}

pub struct Tallies {
    pub balance: Balance,
    /// In the order of `Count`.
    pub counts: [u64; 10],
    /// To make no density negative; no term of the balance.
    pub moved: Sum,
    /// By cell, in density times length.
    pub absorbed: Field,
}

impl Tallies {
    pub fn new(&Discretization { shape, path, .. }: &Discretization) -> Result<Self> {
        let absorbed = Field::zeroed(path, shape.cells, 1)?;
        let (balance, counts, moved) = Default::default();
        Ok(Self { balance, counts, moved, absorbed })
    }

    pub fn copy_from(&mut self, other: &Self) {
        (self.balance, self.counts, self.moved) = (other.balance, other.counts, other.moved);
        self.absorbed.copy_from(&other.absorbed);
    }

    /// Starts afresh, with this much in the slab.
    pub fn reset(&mut self, content: f64) {
        (self.balance, self.counts, self.moved) = Default::default();
        self.absorbed.data.fill(0.0);
        self.place(content);
    }

    pub fn place(&mut self, content: f64) {
        self.balance.placed.add(content);
    }

    pub fn record_step(&mut self, flows: &Flows, attempt: &Attempt) {
        self.balance.record(flows);
        for (count, more) in [
            (Count::Steps, 1),
            (Count::Stages, attempt.stages),
            (Count::Limited, attempt.report.limited),
            (Count::SlopeLimited, attempt.report.slope_limited),
            (Count::Repairs, attempt.report.repairs),
            (Count::AdjustedInputs, attempt.adjusted_inputs),
        ] {
            self.count(count, more);
        }
    }

    /// For repairs outside a step, whose mass is in no flows.
    pub fn record_repairs(&mut self, report: &Report) {
        self.balance.repaired.add(report.repaired_mass);
        self.count(Count::Repairs, report.repairs);
    }

    pub fn count(&mut self, which: Count, more: u64) {
        let count = &mut self.counts[which as usize];
        *count = count.saturating_add(more).min(i64::MAX as u64);
    }

    pub fn tally(&self, which: Tally, content: impl FnOnce() -> f64) -> f64 {
        match which {
            Tally::Content => content(),
            Tally::Absorbed => Sum::of(self.absorbed.values()),
            Tally::Placed => self.balance.placed.value(),
            Tally::Source => self.balance.emitted.value(),
            Tally::Inflow(side) => self.balance.inflow[side as usize].value(),
            Tally::Repaired => self.balance.repaired.value(),
            Tally::Coupled(term) => self.balance.coupled[term as usize].value(),
            Tally::Moved => self.moved.value(),
            Tally::Precursors(_) => 0.0,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::tests::every_discretization;

    #[test]
    fn a_million_equal_flows_add_up_without_drift() {
        let mut tallies = Tallies::new(&every_discretization(1, 1, 1).next().unwrap()).unwrap();
        let flows = Flows { emitted: 0.1, inflow: [0.0, -0.3], ..Flows::default() };
        (0..1_000_000).for_each(|_| tallies.balance.record(&flows));
        assert_eq!(tallies.tally(Tally::Source, || 0.0), 0.1 * 1e6);
        assert_eq!(tallies.tally(Tally::Inflow(Side::Right), || 0.0), -0.3 * 1e6);
        tallies.reset(2.0);
        let after = [Tally::Placed, Tally::Source].map(|which| tallies.tally(which, || 0.0));
        assert_eq!(after, [2.0, 0.0]);
    }
}
