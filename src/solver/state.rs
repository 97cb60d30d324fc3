//! The solution at its time, and the copies of it that an integrator works with.

use super::Pace;
use crate::error::{Result, ensure, refuse, try_vec};
use crate::grid::{Discretization, Distribution, Field};
use crate::os::limits::exceeded_memory;
use crate::time::{CURRENT, CURRENT_EULER, PREVIOUS, PREVIOUS_EULER, WORK};

pub const MAX_REGISTERS: usize = 10;

/// The time and the terms of the balance that a state has gathered since the start of the step.
/// Stages combine them as they combine the states, so the balance closes for any integrator.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Flows {
    pub elapsed: f64,
    pub emitted: f64,
    /// Net, at the left and at the right side.
    pub inflow: [f64; 2],
    pub repaired: f64,
    /// A group's, in the order of `Coupled`.
    pub coupled: [f64; 3],
}

impl Flows {
    #[inline]
    pub fn add(&mut self, weight: f64, other: &Flows) {
        self.elapsed += weight * other.elapsed;
        self.emitted += weight * other.emitted;
        self.inflow[0] += weight * other.inflow[0];
        self.inflow[1] += weight * other.inflow[1];
        self.repaired += weight * other.repaired;
        (0..3).for_each(|term| self.coupled[term] += weight * other.coupled[term]);
    }
}

/// What a two-step method knows of the past.
#[derive(Clone, Copy)]
pub struct History {
    /// The size of the last step, if the registers hold what is needed to take another like it.
    pub step: Option<f64>,
    /// Whether the host has changed anything since the last step.
    pub interrupted: bool,
    /// Whether it had also done so before the call that took that step.
    pub interrupted_before: bool,
}

impl History {
    pub const FRESH: History = History { step: None, interrupted: true, interrupted_before: false };

    pub fn interrupt(&mut self) {
        (self.step, self.interrupted) = (None, true);
    }

    /// What two groups have in common: a change in either interrupts both.
    pub fn shared_with(self, other: History) -> History {
        History {
            step: self.step.filter(|_| self.step == other.step),
            interrupted: self.interrupted || other.interrupted,
            interrupted_before: self.interrupted_before || other.interrupted_before,
        }
    }

    /// The registers that matter between steps.
    pub fn live_registers(&self) -> &'static [usize] {
        if self.step.is_some() { &[CURRENT, PREVIOUS, PREVIOUS_EULER] } else { &[CURRENT] }
    }
}

pub struct State {
    pub time: f64,
    /// Numbered as in `time`, and each with its flows.
    pub registers: Vec<Distribution>,
    pub flows: [Flows; MAX_REGISTERS],
    pub history: History,
    pub pace: Pace,
    /// Each cell's largest theta in the latest call that changed the solution.
    pub theta: Field,
}

impl State {
    pub fn new(discretization: &Discretization, registers: usize) -> Result<Self> {
        let Discretization { shape, path, .. } = *discretization;
        Ok(Self {
            registers: allocate(discretization, 0, registers)?,
            time: 0.0,
            flows: Default::default(),
            history: History::FRESH,
            pace: Pace::default(),
            theta: Field::zeroed(path, shape.cells, shape.theta_depth())?,
        })
    }

    /// For another integrator, which cannot use the history.
    pub fn provide_registers(
        &mut self,
        discretization: &Discretization,
        wanted: usize,
    ) -> Result<()> {
        self.registers.extend(allocate(discretization, self.registers.len(), wanted)?);
        self.registers.truncate(wanted);
        self.history.step = None;
        Ok(())
    }

    pub fn copy_from(&mut self, other: &Self) {
        for &register in other.history.live_registers() {
            self.registers[register].copy_from(&other.registers[register]);
        }
        self.theta.copy_from(&other.theta);
        self.pace = other.pace;
        (self.time, self.flows, self.history) = (other.time, other.flows, other.history);
    }

    /// `history` is the size of a step that a two-step method can follow. The `first` step of a
    /// call starts theta afresh.
    #[inline]
    pub fn note_step(&mut self, history: Option<f64>, first: bool) {
        self.history.step = history;
        if first {
            let history = &mut self.history;
            (history.interrupted_before, history.interrupted) = (history.interrupted, false);
            self.theta.data.fill(0.0);
        }
    }

    /// Makes the work register the solution at `time`, and returns the step's flows. The other
    /// arguments are as in `note_step`.
    pub fn accept_work(&mut self, time: f64, history: Option<f64>, first: bool) -> Flows {
        if history.is_some() {
            self.swap(PREVIOUS, CURRENT);
            self.swap(PREVIOUS_EULER, CURRENT_EULER);
        }
        self.swap(CURRENT, WORK);
        self.time = time;
        self.note_step(history, first);
        // The history's flows now count from the new solution.
        let flows = std::mem::take(&mut self.flows[CURRENT]);
        for &register in &self.history.live_registers()[1..] {
            self.flows[register].add(-1.0, &flows);
        }
        flows
    }

    pub fn solution(&self) -> &Distribution {
        &self.registers[CURRENT]
    }

    /// Where the next solution is made.
    pub fn work(&mut self) -> &mut Distribution {
        &mut self.registers[WORK]
    }

    pub fn copy_solution_to_work(&mut self) {
        let [solution, work] = self.registers.get_disjoint_mut([CURRENT, WORK]).expect("distinct");
        work.copy_from(solution);
    }

    #[inline]
    pub fn swap(&mut self, one: usize, other: usize) {
        self.registers.swap(one, other);
        self.flows.swap(one, other);
    }

    /// The time of what `register` holds.
    #[inline]
    pub fn time_of(&self, register: usize) -> f64 {
        self.time + self.flows[register].elapsed
    }

    pub fn set_time(&mut self, t: f64) -> Result<()> {
        check_time(t)?;
        self.time = t;
        self.history.interrupt();
        Ok(())
    }

    pub fn check_not_past(&self, name: &str, t: f64) -> Result<()> {
        ensure!(
            t >= self.time,
            Time,
            "{name} is {t:?}, which is in the past; it must be at least the solver's time, {:?}",
            self.time
        );
        Ok(())
    }

    /// The theta of every cell, and zeros for ever after.
    pub fn theta(&self) -> impl Iterator<Item = f64> {
        self.theta.data.iter().copied().chain(std::iter::repeat(0.0))
    }
}

pub fn check_time(t: f64) -> Result<()> {
    ensure!(t.is_finite(), Time, "t is {t:?}; it must be finite");
    Ok(())
}

/// The registers that a state with `present` of them lacks to have `wanted`.
fn allocate(
    discretization: &Discretization,
    present: usize,
    wanted: usize,
) -> Result<Vec<Distribution>> {
    assert!(wanted <= MAX_REGISTERS);
    let shape = discretization.shape;
    let bytes = 8 * shape.cells as u64 * (wanted * shape.cell_entries() + shape.closures()) as u64;
    if let Some(limit) = exceeded_memory(bytes) {
        refuse!(Memory, "{} cells need {bytes} bytes, more than {limit}", shape.cells);
    }
    let mut registers = try_vec(MAX_REGISTERS)?;
    for _ in present..wanted {
        registers.push(Distribution::zeroed(discretization)?);
    }
    Ok(registers)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::tests::every_discretization;

    #[test]
    fn a_copy_takes_the_history_but_no_stage() {
        let discretization = every_discretization(2, 2, 3).last().unwrap();
        let [mut state, mut copy] = [(); 2].map(|()| State::new(&discretization, 5).unwrap());
        for (register, value) in state.registers.iter_mut().zip(1..) {
            register.fill(std::iter::repeat(f64::from(value)));
        }
        state.history.step = Some(0.1);
        copy.copy_from(&state);
        let firsts = copy.registers.iter().map(|register| register.values().next().unwrap());
        assert_eq!(firsts.collect::<Vec<_>>(), [1.0, 0.0, 3.0, 4.0, 0.0]);
        copy.set_time(2.0).unwrap();
        assert_eq!(copy.history.live_registers(), [CURRENT]);
    }
}
