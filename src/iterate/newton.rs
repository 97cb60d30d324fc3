//! Newton's method for Kershaw's closure: freeze it, solve, repeat. The linear solve is the
//! caller's, so that it may couple several problems, or be an eigenproblem.

use super::subdivision::Subdivision;
use crate::error::{Result, try_copy};
use crate::linear::Slab;
use crate::linear::solution::{Solution, check_finite, distance};
use crate::linear::tangent::Tangent;

/// See `Tangent`.
pub const MARGIN: f64 = 1e-5;
/// How many iterations may pass without the change falling well below its least.
const PATIENCE: usize = 7;

/// What a solve has taken so far.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Effort {
    /// The linear solves.
    pub solves: u64,
    /// The sum of their meshes' cells.
    pub cells: u64,
    /// Whether the closure would not settle, and was left frozen.
    pub last_resort: bool,
}

#[derive(Clone, Copy)]
pub struct Accuracy {
    /// For each density and current, relative to itself.
    pub tolerance: f64,
    /// Below this share of the largest, relative to that share instead.
    pub floor: f64,
    /// The iteration also ends once it is within this share of its first change.
    pub reduction: f64,
}

impl Accuracy {
    /// For an implicit stage, whose error in time is far more than this share of its change.
    pub const OF_STAGES: Self = Self { tolerance: 1e-10, floor: 1e-2, reduction: 1e-4 };
}

/// One linear solve of all the problems, as the caller is asked for it.
pub struct Round<'a> {
    pub slabs: &'a [Slab],
    /// To be overwritten. They come with the last solve's coefficients, carried to this mesh, or
    /// with zeros.
    pub solutions: &'a mut [Solution],
    /// What an iterative solve should reach, for each density and current relative to itself.
    pub tolerance: f64,
    /// Before this solve.
    pub effort: Effort,
    /// Each problem's coefficients at which the closure is frozen; none for the linear closure.
    points: &'a [Vec<f64>],
    margin: f64,
}

impl<'a> Round<'a> {
    /// For `Operator::new`.
    pub fn tangent(&self, problem: usize) -> Option<Tangent<'a>> {
        let margin = self.margin;
        self.points.get(problem).map(|coefficients| Tangent { coefficients, margin })
    }
}

/// Does a `Round`, and returns a number that must settle too, such as an eigenvalue, or else 0.
pub type LinearSolve<'a> = &'a mut dyn FnMut(Round) -> Result<f64>;

/// Problems on a common mesh, with their latest solutions.
pub struct Iteration<'a> {
    pub slabs: &'a [Slab],
    pub solutions: &'a mut [Solution],
    pub accuracy: Accuracy,
    pub effort: &'a mut Effort,
    pub linear_solve: LinearSolve<'a>,
    /// What the latest linear solve returned.
    pub number: f64,
}

impl Iteration<'_> {
    /// Solves once with the closure frozen at `points`, or with the linear closure if there are
    /// none. Returns whether the solutions are finite.
    fn try_solve(&mut self, points: &[Vec<f64>], margin: f64) -> Result<bool> {
        let (effort, tolerance) = (*self.effort, 0.25 * self.accuracy.tolerance);
        let round = Round {
            slabs: self.slabs,
            solutions: self.solutions,
            tolerance,
            effort,
            points,
            margin,
        };
        self.number = (self.linear_solve)(round)?;
        self.effort.solves += 1;
        self.effort.cells += self.slabs[0].cells() as u64;
        Ok(self.solutions.iter().all(Solution::is_finite))
    }

    pub fn solve(&mut self, points: &[Vec<f64>]) -> Result<()> {
        check_finite(self.try_solve(points, MARGIN)?)
    }

    pub fn coefficients(&self) -> Result<Vec<Vec<f64>>> {
        self.solutions.iter().map(|solution| try_copy(&solution.coefficients)).collect()
    }

    /// Iterates with Kershaw's closure from the guess in the solutions. If it will not settle, the
    /// effort says so; the solutions balance all the same.
    pub fn settle(&mut self) -> Result<()> {
        let (slab, accuracy) = (&self.slabs[0], self.accuracy);
        let mesh = Subdivision::whole(slab.cells(), slab.modes)?;
        let left = self.settle_on(&mesh, self.coefficients()?, MARGIN)?;
        self.effort.last_resort |= left > accuracy.tolerance.max(accuracy.reduction);
        Ok(())
    }

    /// Weights the directions next to mu = 0 by their speed, in cells of at most this optical
    /// `depth`. A solve with a poor closure makes up particles at rest, and in a void Kershaw's
    /// closure would keep them.
    pub fn discount_rest(&self, points: &mut [Vec<f64>], depth: f64) {
        for (point, slab) in points.iter_mut().zip(self.slabs) {
            let (nodes, innermost) = (&slab.directions.nodes, slab.directions.cuts()[1]);
            for (cell, values) in point.chunks_exact_mut(slab.depth()).enumerate() {
                if slab.widths[cell] * slab.rates.strongest(cell) > depth {
                    continue;
                }
                for (modes, mu) in values.chunks_exact_mut(slab.modes).zip(nodes) {
                    modes.iter_mut().for_each(|mode| *mode *= (mu.abs() / innermost).min(1.0));
                }
            }
        }
    }

    /// Iterates for what the host reads of `mesh`, first freezing the closure at `points`. Returns
    /// how far from the limit the solutions may still be.
    pub fn settle_on(
        &mut self,
        mesh: &Subdivision,
        mut points: Vec<Vec<f64>>,
        margin: f64,
    ) -> Result<f64> {
        let mut tolerance = self.accuracy.tolerance;
        let mut known = mesh.readings(self.solutions)?;
        let blank = known.iter().all(|reading| reading.size == 0.0);
        let (mut last, mut least, mut idle, mut share) = (f64::INFINITY, f64::INFINITY, 0, 1.0);
        loop {
            let number = self.number;
            if !self.try_solve(&points, margin)? {
                self.solutions.iter_mut().for_each(Solution::clear);
                return self.solve(&[]).map(|()| 1.0);
            }
            let readings = mesh.readings(self.solutions)?;
            // A guess may come without currents.
            for (old, new) in known.iter_mut().zip(&readings).filter(|(old, _)| old.size == 0.0) {
                *old = if blank { *old } else { *new };
            }
            let change = distance(&readings, &known, self.accuracy.floor)
                .max(relative_change(self.number, number));
            // Full steps that shrink this fast leave less than the next would take.
            let swift = share == 1.0 && last < 0.1 && change < 0.1 * last;
            let left = if swift { 2.0 * change * change / last } else { change };
            (least, idle) = if change < 0.7 * least { (change, 0) } else { (least, idle + 1) };
            let first = last.is_infinite();
            if first {
                tolerance = tolerance.max(self.accuracy.reduction * change.min(1.0));
            }
            if left <= tolerance || idle >= PATIENCE {
                return Ok(left);
            }
            if idle >= 2 {
                share = 0.5;
            } else if change < 0.6 * last {
                share = 1.0;
            }
            last = change.min(f64::MAX);
            for (point, solution) in points.iter_mut().zip(&*self.solutions) {
                for (old, new) in point.iter_mut().zip(&solution.coefficients) {
                    *old = (1.0 - share) * *old + share * new;
                }
            }
            if first && change > 0.5 {
                self.discount_rest(&mut points, 100.0 * MARGIN);
            }
            for (old, new) in known.iter_mut().zip(readings) {
                old.value = (1.0 - share) * old.value + share * new.value;
            }
        }
    }
}

pub fn relative_change(new: f64, old: f64) -> f64 {
    if new == old { 0.0 } else { ((new - old) / new).abs() }
}
