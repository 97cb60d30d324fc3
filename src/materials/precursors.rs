//! The precursors of delayed neutrons in a system's cells, with their balance.

use crate::error::{Result, try_copy, try_filled, try_vec};
use crate::grid::Sum;
use crate::time::{CURRENT, CURRENT_EULER, PREVIOUS, PREVIOUS_EULER, StageTask, WORK};

/// The precursors at one stage.
#[derive(Default)]
pub struct Inventory {
    /// `[family][cell][mode]`, as densities.
    pub values: Vec<f64>,
    /// What has been made and what has decayed since the start of the step.
    pub flows: [f64; 2],
}

impl Inventory {
    pub fn zeroed(len: usize) -> Result<Self> {
        Ok(Self { values: try_filled(len, 0.0)?, flows: [0.0; 2] })
    }

    fn entries(&self) -> impl Iterator<Item = &f64> {
        self.values.iter().chain(&self.flows)
    }

    fn entries_mut(&mut self) -> impl Iterator<Item = &mut f64> {
        self.values.iter_mut().chain(&mut self.flows)
    }

    fn copy_from(&mut self, other: &Self) {
        self.values.copy_from_slice(&other.values);
        self.flows = other.flows;
    }
}

pub struct Precursors {
    /// Numbered as the groups' registers are. There is always the first.
    pub registers: Vec<Inventory>,
    /// What has been placed, what has been made and what has decayed.
    pub tallies: [Sum; 3],
}

impl Default for Precursors {
    fn default() -> Self {
        Self { registers: vec![Inventory::default()], tallies: Default::default() }
    }
}

impl Precursors {
    pub fn values(&self) -> &[f64] {
        &self.registers[CURRENT].values
    }

    pub fn is_empty(&self) -> bool {
        self.values().is_empty()
    }

    /// This ends a two-step method's history.
    pub fn replace(&mut self, values: Vec<f64>) {
        self.registers.truncate(1);
        self.registers[CURRENT].values = values;
    }

    pub fn try_clone(&self) -> Result<Self> {
        let mut registers = try_vec(self.registers.len())?;
        for Inventory { values, flows } in &self.registers {
            registers.push(Inventory { values: try_copy(values)?, flows: *flows });
        }
        Ok(Self { registers, tallies: self.tallies })
    }

    pub fn provide_registers(&mut self, wanted: usize) -> Result<()> {
        while self.registers.len() < wanted {
            self.registers.push(Inventory::zeroed(self.values().len())?);
        }
        Ok(())
    }

    /// Does what an explicit stage does to a group. It uses up the `rates` of change.
    pub fn take_stage(&mut self, task: &StageTask, rates: &mut Inventory) {
        let (registers, stepped) = (&mut self.registers, rates);
        for (rate, start) in stepped.entries_mut().zip(registers[task.input].entries()) {
            *rate = start + task.duration * *rate;
        }
        registers[WORK].copy_from(stepped);
        for &(register, weight) in &task.stage.terms {
            let pair = [WORK, register.unwrap_or(task.start)];
            let [work, other] = registers.get_disjoint_mut(pair).expect("distinct");
            for ((sum, other), own) in
                work.entries_mut().zip(other.entries()).zip(stepped.entries())
            {
                *sum += weight * (other - own);
            }
        }
        if let Some(keep) = task.stage.keep {
            registers[keep].copy_from(stepped);
        }
        if let Some(destination) = task.destination {
            registers.swap(WORK, destination);
        }
    }

    /// Makes the work register the present state, as `State::accept_work` does.
    pub fn accept_work(&mut self, has_history: bool) {
        let registers = &mut self.registers;
        registers.swap(CURRENT, WORK);
        let flows = std::mem::take(&mut registers[CURRENT].flows);
        if has_history {
            for (older, newer) in [(PREVIOUS, WORK), (PREVIOUS_EULER, CURRENT_EULER)] {
                registers.swap(older, newer);
                registers[older].flows.iter_mut().zip(flows).for_each(|(own, step)| *own -= step);
            }
        }
        self.tallies[1..].iter_mut().zip(flows).for_each(|(sum, flow)| sum.add(flow));
    }
}
