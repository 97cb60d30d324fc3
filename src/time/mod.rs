//! Integrators, as tables of coefficients and as programs over a few registers.

mod implicit;
mod tables;

#[cfg(test)]
mod tests;

pub use implicit::{ImplicitStage, stages_of};
use tables::{Table, Term};

use crate::error::{Result, ensure};

/// The registers that every method has: the solution, and the stage that is being made.
pub const CURRENT: usize = 0;
pub const WORK: usize = 1;
/// A two-step method's history: u^{n-1} and its Euler step, then the Euler step of u^n.
pub const PREVIOUS: usize = 2;
pub const PREVIOUS_EULER: usize = 3;
pub const CURRENT_EULER: usize = 4;
/// Where a two-step method's start keeps the state between its substeps.
const SUBSTEP: usize = 5;

/// How many SSPRK(10,4) steps make up the first step of a two-step method.
const STARTING_SUBSTEPS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Integrator {
    Imex,
    Euler,
    Ssprk22,
    Ssprk43,
    Ssprk104,
    Tsrk85,
    Tsrk126,
    Tsrk127,
    BackwardEuler,
    Sdirk2,
    Ssprk93,
}

use Integrator::*;

impl Integrator {
    /// In the order of the C constants: entry k is the default for k modes.
    pub const ALL: [Integrator; 11] = [
        Imex,
        Euler,
        Ssprk22,
        Ssprk43,
        Ssprk104,
        Tsrk85,
        Tsrk126,
        Tsrk127,
        BackwardEuler,
        Sdirk2,
        Ssprk93,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Imex => "IMEX",
            Euler => "forward Euler",
            Ssprk22 => "SSPRK(2,2)",
            Ssprk43 => "SSPRK(4,3)",
            Ssprk93 => "SSPRK(9,3)",
            Ssprk104 => "SSPRK(10,4)",
            Tsrk85 => "TSRK(8,5)",
            Tsrk126 => "TSRK(12,6)",
            Tsrk127 => "TSRK(12,7)",
            BackwardEuler => "backward Euler",
            Sdirk2 => "SDIRK(2)",
        }
    }

    /// The stages of these are steady problems, which the direct solver takes.
    pub fn is_implicit(self) -> bool {
        matches!(self, BackwardEuler | Sdirk2)
    }

    pub fn of_order(k: usize) -> Integrator {
        Self::ALL[k]
    }

    /// Below third order a method amplifies the waves that a high-order DG operator does not damp.
    pub fn check_stable(self, k: usize) -> Result<()> {
        let name = self.name();
        let highest = match self {
            Euler => 1,
            Ssprk22 => 2,
            _ => return Ok(()),
        };
        ensure!(
            k <= highest,
            Unsupported,
            "{name} is unstable with k = {k}; it is allowed up to k = {highest}"
        );
        Ok(())
    }

    /// The largest CFL factor with which the method is linearly stable, with a few percent to
    /// spare. A two-step method's also covers the SSPRK(10,4) steps that may stand in for it.
    pub fn largest_cfl(self, k: usize) -> f64 {
        match self {
            _ if k == 1 => 1.0,
            Imex | Euler => 1.0,
            Ssprk22 => 1.9,
            Ssprk43 | Tsrk126 => 1.7,
            Ssprk93 | Ssprk104 => 1.35,
            Tsrk85 if k >= 5 => 1.0,
            Tsrk85 => 1.45,
            Tsrk127 | BackwardEuler | Sdirk2 => 2.7,
        }
    }

    /// The CFL factor that the linear closure takes, since no limiter needs less. The one-step
    /// methods of order 3 and 4 go to within 2% of their limit of stability for each k.
    pub fn linear_cfl(self, k: usize) -> f64 {
        match self {
            Ssprk43 => [1.0, 1.74, 1.8, 1.9, 1.98, 2.06, 2.13][k - 1],
            Ssprk93 => [1.0, 1.35, 1.39, 1.48, 1.57, 1.65, 1.73][k - 1],
            Ssprk104 => [1.0, 1.35, 1.39, 1.48, 1.56, 1.62, 1.68][k - 1],
            _ => self.largest_cfl(k),
        }
    }

    fn table(self, k: usize) -> &'static Table {
        match self {
            // An implicit method needs the same two registers, and runs no program.
            Euler | BackwardEuler | Sdirk2 => &tables::EULER,
            Imex if k <= 2 => &tables::SSPRK_2_2,
            Ssprk22 => &tables::SSPRK_2_2,
            Imex | Ssprk43 => &tables::SSPRK_4_3,
            Ssprk93 => &tables::SSPRK_9_3,
            Ssprk104 => &tables::SSPRK_10_4,
            Tsrk85 => &tables::TSRK_8_5,
            Tsrk126 => &tables::TSRK_12_6,
            Tsrk127 => &tables::TSRK_12_7,
        }
    }
}

/// One Euler step of the work register, and what becomes of it.
pub struct ProgramStage {
    /// The register that stores the Euler step for later stages.
    pub keep: Option<usize>,
    /// Registers to move toward, with their weights; `None` is the one that the step began from.
    pub terms: Vec<(Option<usize>, f64)>,
}

impl ProgramStage {
    /// The weight of the stage's own Euler step. IMEX gives its implicit solve the same weight,
    /// which puts every stage of a thick cell in equilibrium (PD-ARS; Chu, Endeve, Hauck and
    /// Mezzacappa).
    pub fn own_weight(&self) -> f64 {
        1.0 - self.terms.iter().map(|term| term.1).sum::<f64>()
    }
}

pub struct Program {
    pub coefficient: f64,
    pub stages: Vec<ProgramStage>,
    registers: usize,
}

impl Program {
    /// Gives each Euler step that a later stage needs the lowest free register from `first_free`
    /// on.
    fn new(table: &Table, two_step: bool, first_free: usize) -> Self {
        let last_use = |j: usize| {
            let uses = |row: &&[(Term, f64)]| row.iter().any(|term| term.0 == Term::Euler(j));
            table.rows.iter().rposition(uses).map(|row| row + 1)
        };
        let mut homes = vec![Some(PREVIOUS_EULER)];
        let mut stages = Vec::new();
        for (i, row) in (1..).zip(table.rows) {
            let taken = |register: &usize| {
                (0..i).any(|j| homes[j] == Some(*register) && last_use(j) >= Some(i))
            };
            let keep = match last_use(i) {
                _ if two_step && i == 1 => Some(CURRENT_EULER),
                Some(_) => (first_free..).find(|register| !taken(register)),
                None => None,
            };
            homes.push(keep);
            let place = |&(term, weight): &(Term, f64)| match term {
                Term::Start => (None, weight),
                Term::Previous => (Some(PREVIOUS), weight),
                Term::Euler(j) => (homes[j], weight),
            };
            stages.push(ProgramStage { keep, terms: row.iter().map(place).collect() });
        }
        Self {
            coefficient: table.coefficient,
            registers: stages.iter().filter_map(|stage| stage.keep).fold(WORK, usize::max) + 1,
            stages,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StepKind {
    /// A step of the integrator itself.
    Regular,
    /// A two-step method's first step, in substeps that keep its order.
    Startup,
    /// One SSPRK(10,4) step, for a host whose changes would restart a two-step method every time.
    OneStep,
}

/// A stage of a particular step. It leaves its result in the work register.
pub struct StageTask<'a> {
    pub stage: &'a ProgramStage,
    /// The registers that the step or substep began from, and that this Euler step starts from.
    pub start: usize,
    pub input: usize,
    pub duration: f64,
    /// Whether the limiters follow.
    pub limited: bool,
    /// The register that the result then moves to.
    pub destination: Option<usize>,
}

pub struct Method {
    pub integrator: Integrator,
    pub program: Program,
    /// For a two-step method: SSPRK(10,4), to step without a history.
    pub starter: Option<Program>,
}

impl Method {
    pub fn new(integrator: Integrator, k: usize) -> Self {
        let two_step = matches!(integrator, Tsrk85 | Tsrk126 | Tsrk127);
        let first_free = if two_step { CURRENT_EULER + 1 } else { WORK + 1 };
        let program = Program::new(integrator.table(k), two_step, first_free);
        Self {
            integrator,
            program,
            starter: two_step.then(|| Program::new(&tables::SSPRK_10_4, false, SUBSTEP + 1)),
        }
    }

    pub fn registers(&self) -> usize {
        let starter = self.starter.as_ref().map_or(0, |starter| starter.registers);
        self.program.registers.max(starter)
    }

    /// The stages of a step of size `dt`, in order.
    #[inline]
    pub fn schedule(&self, kind: StepKind, dt: f64) -> impl Iterator<Item = StageTask<'_>> {
        let (program, substeps) = match (kind, &self.starter) {
            (StepKind::Startup, Some(starter)) => (starter, STARTING_SUBSTEPS),
            (StepKind::OneStep, Some(starter)) => (starter, 1),
            _ => (&self.program, 1),
        };
        // The step after a startup needs the Euler step from its start.
        static BARE: ProgramStage = ProgramStage { keep: None, terms: Vec::new() };
        let mut bare = (substeps > 1).then(|| StageTask {
            stage: &BARE,
            start: CURRENT,
            input: CURRENT,
            duration: dt / self.program.coefficient,
            limited: false,
            destination: Some(CURRENT_EULER),
        });
        let duration = dt / substeps as f64 / program.coefficient;
        let (mut substep, mut index) = (0, 0);
        std::iter::from_fn(move || {
            if bare.is_some() || substep == substeps {
                return bare.take();
            }
            let (stage, start) =
                (&program.stages[index], if substep == 0 { CURRENT } else { SUBSTEP });
            let input = if index == 0 { start } else { WORK };
            index += 1;
            if index == program.stages.len() {
                (substep, index) = (substep + 1, 0);
            }
            let destination = (index == 0 && substep < substeps).then_some(SUBSTEP);
            Some(StageTask { stage, start, input, duration, limited: true, destination })
        })
    }

    pub fn is_imex(&self) -> bool {
        self.integrator == Imex
    }
}
