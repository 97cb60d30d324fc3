//! The one nonlinear loop: Newton's method for Kershaw's closure. Freeze it, solve, and repeat.

use super::readings::{Gauge, distance, relative_change};
use super::verdict::{Limit, Verdict};
use crate::error::{Result, try_copy};
use crate::linear::{
    Groups, Guess, LinearProblem, LinearSolver, Slab, Solution, Solved, Target, check_finite,
};

/// See `Tangent`.
pub const MARGIN: f64 = 1e-5;
/// How many iterations may pass without the change falling well below its least.
const PATIENCE: usize = 7;

/// What a call has taken so far.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Effort {
    /// The linear solves.
    pub solves: u64,
    /// The sum of their meshes' cells.
    pub cells: u64,
    /// Over the groups.
    pub passes: u64,
}

pub struct Progress<'a> {
    pub effort: Effort,
    /// Called before each pass with the number so far. An error cancels.
    pub watch: &'a dyn Fn(u64) -> Result<()>,
}

#[derive(Clone, Copy)]
pub struct Accuracy {
    /// For each reading, relative to itself.
    pub tolerance: f64,
    /// Below this share of the largest, relative to that share instead.
    pub floor: f64,
    /// The floor of the lagged sources, as a share of that. A faint source can make a bright flux.
    pub source_floor: f64,
    /// The iteration also ends once it is within this share of its first change.
    pub reduction: f64,
    /// What the passes of a linear solve must be sure of; see `Target`.
    pub assured: f64,
}

/// Whether k is sought.
#[derive(Clone, Copy, PartialEq)]
pub enum Search {
    Source,
    /// From a flat flux at first, and then from the latest mode.
    Mode,
}

/// The groups on one mesh, with their latest solutions.
pub struct Newton<'a, 'b> {
    pub groups: Groups<'a>,
    pub gauge: Gauge<'a>,
    pub solver: &'a mut LinearSolver,
    pub solutions: &'a mut [Solution],
    pub search: Search,
    pub accuracy: Accuracy,
    pub progress: &'a mut Progress<'b>,
    /// The end of the latest linear solve, on this mesh or the one before.
    pub solved: Option<Solved>,
}

impl Newton<'_, '_> {
    pub fn k(&self) -> f64 {
        self.solved.map_or(1.0, |solved| solved.k)
    }

    pub fn has_stalled(&self) -> bool {
        self.solved.is_some_and(|solved| solved.stalled)
    }

    /// Whether the latest linear solve has done all that its accuracy could ask.
    pub fn is_accurate(&self) -> bool {
        self.linear_verdict().error <= (0.25 * self.accuracy.tolerance).min(self.accuracy.assured)
    }

    /// What the latest linear solve has left.
    pub fn linear_verdict(&self) -> Verdict {
        let limit = if self.has_stalled() { Limit::Passes } else { Limit::Rounding };
        Verdict::new(self.solved.map_or(0.0, |solved| solved.error), limit)
    }

    /// Solves once with the closure frozen at these points, or with the linear closure if there are
    /// none. Returns whether the solutions are finite.
    fn try_solve(&mut self, frozen_at: &[Vec<f64>], margin: f64) -> Result<bool> {
        let Gauge { mesh, slabs, drives, .. } = self.gauge;
        let problem = LinearProblem { groups: self.groups, slabs, drives, frozen_at, margin };
        let target = Target {
            seeks_k: !matches!(self.search, Search::Source),
            tolerance: 0.25 * self.accuracy.tolerance,
            assured: self.accuracy.assured,
            floor: self.accuracy.floor * self.accuracy.source_floor,
        };
        let is_first_mode = self.search == Search::Mode && self.solved.is_none();
        let guess = if is_first_mode { Guess::Flat } else { Guess::Solutions(self.k()) };
        let Progress { effort, watch } = self.progress;
        self.solver.set_up(problem)?;
        self.solved =
            Some(self.solver.solve(problem, self.solutions, target, guess, &mut || {
                watch(effort.passes).map(|()| effort.passes += 1)
            })?);
        (effort.solves, effort.cells) = (effort.solves + 1, effort.cells + mesh.cells() as u64);
        Ok(self.solutions.iter().all(Solution::is_finite))
    }

    pub fn solve(&mut self, frozen_at: &[Vec<f64>]) -> Result<()> {
        check_finite(self.try_solve(frozen_at, MARGIN)?)
    }

    /// The solutions, as points at which to freeze the closure.
    pub fn points(&self) -> Result<Vec<Vec<f64>>> {
        let copy = |solution: &Solution| try_copy(&solution.coefficients);
        let mut points = self.solutions.iter().map(copy).collect::<Result<Vec<_>>>()?;
        if self.groups.coupling.can_grow() {
            points.iter_mut().zip(self.gauge.slabs).for_each(|(point, slab)| orient(slab, point));
        }
        Ok(points)
    }

    /// Weights the directions next to mu = 0 by their speed, in cells that are all but void.
    /// A solve with a poor closure makes up particles at rest, and in a void Kershaw's
    /// closure would keep them. Returns whether there is such a cell.
    pub fn discount_rest(&self, points: &mut [Vec<f64>]) -> bool {
        let mut has_void = false;
        // In a sphere particles turn, and none is at rest for long unless it is all but flat.
        let is_flat =
            |slab: &&Slab| slab.area(0) > (1.0 - 100.0 * MARGIN) * slab.area(slab.cells());
        let slabs = self.gauge.slabs.iter().take_while(is_flat);
        for (point, slab) in points.iter_mut().zip(slabs) {
            let (nodes, innermost) = (&slab.directions.nodes, slab.directions.cuts()[1]);
            for (cell, values) in point.chunks_exact_mut(slab.depth()).enumerate() {
                if slab.widths[cell] * slab.rates.strongest(cell) > 100.0 * MARGIN {
                    continue;
                }
                has_void = true;
                for (modes, mu) in values.chunks_exact_mut(slab.modes).zip(nodes) {
                    modes.iter_mut().for_each(|mode| *mode *= (mu.abs() / innermost).min(1.0));
                }
            }
        }
        has_void
    }

    /// Iterates, first freezing the closure at `points`. Returns how far from their limit the
    /// solutions may still be. They balance even if that is far.
    pub fn settle(&mut self, mut points: Vec<Vec<f64>>, margin: f64) -> Result<f64> {
        let mut tolerance = self.accuracy.tolerance;
        let mut known = self.gauge.read(self.solutions)?;
        let blank = known.iter().all(|reading| reading.size == 0.0);
        let (mut last, mut least, mut idle, mut share) = (f64::INFINITY, f64::INFINITY, 0, 1.0);
        // A solve at discounted points may repeat the last one, and still be no fixed point.
        let mut is_discounted = false;
        loop {
            let k = self.k();
            if !self.try_solve(&points, margin)? {
                self.solutions.iter_mut().for_each(Solution::clear);
                return self.solve(&[]).map(|()| 1.0);
            }
            let readings = self.gauge.read(self.solutions)?;
            // A guess may come without currents.
            for (old, new) in known.iter_mut().zip(&readings).filter(|(old, _)| old.size == 0.0) {
                *old = if blank { *old } else { *new };
            }
            let change =
                distance(&readings, &known, self.accuracy.floor).max(relative_change(self.k(), k));
            // Full steps that shrink this fast leave less than the next would take.
            let swift = share == 1.0 && last < 0.1 && change < 0.1 * last;
            let left = if swift { 2.0 * change * change / last } else { change };
            (least, idle) = if change < 0.7 * least { (change, 0) } else { (least, idle + 1) };
            let first = last.is_infinite();
            if first {
                tolerance = tolerance.max(self.accuracy.reduction * change.min(1.0));
            }
            let is_noise = left <= self.linear_verdict().error && !first;
            let is_settled = (left <= tolerance || is_noise) && !is_discounted;
            if is_settled || idle >= PATIENCE || self.has_stalled() {
                return Ok(left);
            }
            if idle >= 2 {
                share = 0.5;
            } else if change < 0.6 * last {
                share = 1.0;
            }
            last = change.min(f64::MAX);
            self.move_toward_solutions(&mut points, share);
            if is_discounted {
                (least, last) = (f64::INFINITY, last.max(0.1));
            }
            is_discounted = first && change > 0.5 && self.discount_rest(&mut points);
            for (old, new) in known.iter_mut().zip(readings) {
                old.value = (1.0 - share) * old.value + share * new.value;
            }
        }
    }

    fn move_toward_solutions(&self, points: &mut [Vec<f64>], share: f64) {
        let orients = self.groups.coupling.can_grow();
        for ((point, solution), slab) in
            points.iter_mut().zip(&*self.solutions).zip(self.gauge.slabs)
        {
            let cells = solution.coefficients.chunks_exact(slab.depth());
            for (old, new) in point.chunks_exact_mut(slab.depth()).zip(cells) {
                let weight = if orients && is_negative(slab, new) { -share } else { share };
                old.iter_mut()
                    .zip(new)
                    .for_each(|(old, new)| *old = (1.0 - share) * *old + weight * new);
            }
        }
    }
}

fn is_negative(slab: &Slab, cell: &[f64]) -> bool {
    cell.iter().step_by(slab.modes).sum::<f64>() < 0.0
}

/// A mesh on which a nearly critical problem is supercritical gives the right shape with the wrong
/// sign. The closure is that of the shape.
fn orient(slab: &Slab, point: &mut [f64]) {
    for cell in point.chunks_exact_mut(slab.depth()).filter(|cell| is_negative(slab, cell)) {
        cell.iter_mut().for_each(|value| *value = -*value);
    }
}
