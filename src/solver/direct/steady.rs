//! Replacing the solution by the steady one.

use super::nodes::write_nodes;
use super::{Posed, Resolved};
use crate::error::{Result, ensure, try_vec};
use crate::iterate::{Effort, Goal, Miss, check_tolerance, flatten_dips, solve_steady};
use crate::linear::{Answer, Beam, Slab, solve_layers};
use crate::moments::Closure;
use crate::os::environment::flushing;
use crate::problem::{Light, OpenSide, Side};
use crate::solver::{Count, Input, Solver};

impl Solver {
    /// Returns the estimated error.
    pub fn solve_steady(&mut self, tolerance: f64, miss: Miss) -> Result<f64> {
        self.check_direct("a steady solve")?;
        check_tolerance(tolerance)?;
        let adjusted = self.inputs.fetch(&Input::ALL, self.state.time)?;
        flushing(|| {
            let Posed { slab, mut source, inflow } = self.posed()?;
            flatten_dips(&slab, &mut source);
            let goal = Goal {
                kershaw: self.shape().closure == Closure::Kershaw,
                tolerance,
                iterates: false,
            };
            let mut watch = |Effort { solves, .. }| {
                ensure!(
                    self.monitor
                        .as_ref()
                        .is_none_or(|monitor| monitor(self.state.time, solves) == 0),
                    Cancelled,
                    "the monitor stopped the solve after {solves} linear solves"
                );
                Ok(())
            };
            let path = self.discretization.path;
            let converged = solve_steady(path, &slab, (&source, &inflow), goal, &mut watch)?;
            converged.check_miss(tolerance, miss)?;
            self.adopt_answer(&slab, converged.answer(0, slab.modes)?)?;
            self.count_effort(converged.effort);
            self.tallies.count(Count::AdjustedInputs, adjusted);
            Ok(converged.error)
        })
    }

    pub fn solve_layers(&mut self) -> Result<()> {
        self.check_direct("a solve of layers")?;
        let medium = &self.problem().medium;
        ensure!(
            !medium.is_nodal() && !medium.source.as_ref().is_some_and(|source| source.is_nodal()),
            Unsupported,
            "the medium or the source is given at the nodes or by a callback, but layers are \
             uniform; give them as KERSHAW_LAYOUT_CELLS, or use kershaw_solve_steady"
        );
        let adjusted = self.inputs.fetch(&Input::INFLOWS, self.state.time)?;
        flushing(|| {
            let Posed { slab, source, .. } = self.posed()?;
            let mut means = try_vec(source.len() / slab.modes)?;
            means.extend(source.iter().step_by(slab.modes));
            let diffuse = self.posed_inflow(|open| !matches!(open.light(), Light::Beams(_)));
            let path = self.discretization.path;
            self.adopt_answer(
                &slab,
                solve_layers(path, &slab, (&means, &diffuse), &self.beams()?)?,
            )?;
            self.count_effort(Effort { solves: 1, cells: slab.cells() as u64, last_resort: false });
            self.tallies.count(Count::AdjustedInputs, adjusted);
            Ok(())
        })
    }

    fn beams(&self) -> Result<Vec<Beam>> {
        let given = Side::BOTH.map(|side| {
            match self.problem().boundary(side).open().map(OpenSide::light) {
                Some(Light::Beams(beams)) => &beams[..],
                _ => &[],
            }
        });
        let mut beams = try_vec(given[0].len() + given[1].len())?;
        for (side, given) in Side::BOTH.into_iter().zip(given) {
            beams.extend(given.iter().map(|beam| Beam {
                mu: side.inward() * beam.cosine,
                current: beam.cosine * beam.density,
            }));
        }
        Ok(beams)
    }

    /// Makes the `answer` for the solver's own `slab` the solution. The change counts as placed.
    pub fn adopt_answer(&mut self, slab: &Slab, mut answer: Answer) -> Result<()> {
        let kershaw = self.shape().closure == Closure::Kershaw;
        let cure = if kershaw { answer.cure(slab)? } else { Default::default() };
        write_nodes(&self.discretization, &answer.coefficients, self.state.work())?;
        let before = self.content();
        let report = self.adopt_work()?;
        self.tallies.place(self.content() - before);
        self.tallies.moved.add(cure.moved);
        self.tallies.count(Count::Repairs, cure.cells + report.repairs);
        self.keep_resolved(Resolved { currents: answer.currents, absorption: answer.absorption });
        Ok(())
    }
}
