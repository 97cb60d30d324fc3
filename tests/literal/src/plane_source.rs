//! The paper's discontinuous-Galerkin scheme, on its plane source.

use std::f64::consts::PI;

use nalgebra::{DMatrix, DVector};

use crate::closure::{closure, isotropic};
use crate::element::Element;
use crate::limiter::theta;

const HALF_WIDTH: f64 = 1.2;
const SCATTERING: f64 = 1.0;
const PSI_VACUUM: f64 = 0.5e-8;
const PULSE_SIGMA: f64 = 3.2e-4;

/// The pulse is narrower than a coarse cell, so the scheme's own nodes would lose mass.
const PROJECTION_NODES: usize = 32;

/// Each stage of SSPRK(10,4) is a forward-Euler step of dt over this.
const SSP_COEFFICIENT: f64 = 6.0;

/// One matrix a cell, with a row for each moment and a column for each Legendre mode.
type Solution = Vec<DMatrix<f64>>;

/// The plane source on [-1.2,1.2], stepped with SSPRK(10,4). As in the paper, it has the
/// realizability limiter and no slope limiter.
pub struct PlaneSource {
    element: Element,
    isotropic: DVector<f64>,
    dz: f64,
    max_step: f64,
    solution: Solution,
    time: f64,
    stages: u64,
}

impl PlaneSource {
    /// The projected and limited pulse at time 0, for the closure K_`order` and degree `k` - 1.
    pub fn new(order: usize, k: usize, cells: usize) -> Self {
        assert!(order >= 1 && k >= 1 && cells >= 1, "N, k and cells start at 1");
        let dz = 2.0 * HALF_WIDTH / cells as f64;
        let end_weight = if k == 1 { 1.0 } else { 1.0 / (k * (k + 1)) as f64 };
        let mut solver = Self {
            element: Element::new(k, k + 1),
            isotropic: DVector::from_vec(isotropic(order)),
            dz,
            max_step: SSP_COEFFICIENT / (1.0 / (end_weight * dz) + SCATTERING),
            solution: Vec::new(),
            time: 0.0,
            stages: 0,
        };
        solver.solution = solver.limit(solver.project_pulse(k, cells));
        solver
    }

    /// Advances to the absolute time `t` in equal steps.
    pub fn advance(&mut self, t: f64) {
        assert!(t.is_finite() && t >= self.time, "cannot advance from {} to {t}", self.time);
        let steps = ((t - self.time) / self.max_step).ceil();
        for _ in 0..steps as u64 {
            self.step((t - self.time) / steps);
        }
        self.time = t;
    }

    /// Each cell's mean of u_0.
    pub fn mean_densities(&self) -> Vec<f64> {
        self.solution.iter().map(|cell| cell[(0, 0)]).collect()
    }

    /// The Runge-Kutta stages so far; each evaluates the operator once on every cell.
    pub fn stages(&self) -> u64 {
        self.stages
    }

    fn project_pulse(&self, k: usize, cells: usize) -> Solution {
        let fine = Element::new(k, PROJECTION_NODES);
        (0..cells)
            .map(|j| {
                let centre = -HALF_WIDTH + (j as f64 + 0.5) * self.dz;
                let densities = DMatrix::from_fn(1, PROJECTION_NODES, |_, q| {
                    2.0 * initial_psi(centre + 0.5 * self.dz * fine.nodes[q])
                });
                &self.isotropic * (densities * &fine.project)
            })
            .collect()
    }

    /// SSPRK(10,4) in Shu-Osher form (Ketcheson 2008).
    fn step(&mut self, dt: f64) {
        let h = dt / SSP_COEFFICIENT;
        let start = self.solution.clone();
        let fifth = self.five_euler_steps(start.clone(), h);
        let middle = self.limit(combine(&[(3.0 / 5.0, &start), (2.0 / 5.0, &fifth)]));
        let tenth = self.five_euler_steps(middle, h);
        self.solution =
            self.limit(combine(&[(1.0 / 25.0, &start), (9.0 / 25.0, &fifth), (3.0 / 5.0, &tenth)]));
    }

    /// The last is left unlimited, because it is only a part of its stage.
    fn five_euler_steps(&mut self, mut u: Solution, h: f64) -> Solution {
        for _ in 0..4 {
            let next = self.euler_step(&u, h);
            u = self.limit(next);
        }
        self.euler_step(&u, h)
    }

    fn euler_step(&mut self, u: &Solution, h: f64) -> Solution {
        self.stages += 1;
        combine(&[(1.0, u), (h, &self.time_derivative(u))])
    }

    fn time_derivative(&self, u: &Solution) -> Solution {
        let element = &self.element;
        let ghost = 2.0 * PSI_VACUUM * &self.isotropic;
        let ghost = Closed::new(DMatrix::from_columns(&[ghost]));
        let cells: Vec<Closed> =
            u.iter().map(|cell| Closed::new(cell * &element.evaluate)).collect();
        let left_of_faces = [&ghost].into_iter().chain(&cells);
        let right_of_faces = cells.iter().chain([&ghost]);
        let faces: Vec<DVector<f64>> = left_of_faces
            .zip(right_of_faces)
            .map(|(left, right)| lax_friedrichs(left, right))
            .collect();

        (0..u.len())
            .map(|j| {
                let mut transport = &cells[j].fluxes * &element.integrate_against_slopes;
                for (i, mut mode) in transport.column_iter_mut().enumerate() {
                    mode += element.evaluate[(i, 0)] * &faces[j] - &faces[j + 1];
                    mode *= (2 * i + 1) as f64 / self.dz;
                }
                // The paper halves the gain term once more, which would lose particles.
                transport + SCATTERING * (&self.isotropic * u[j].row(0) - &u[j])
            })
            .collect()
    }

    fn limit(&self, mut u: Solution) -> Solution {
        for cell in &mut u {
            let nodes = &*cell * &self.element.evaluate;
            let largest_theta = nodes
                .column_iter()
                .map(|value| theta(cell.column(0).as_slice(), value.as_slice()))
                .fold(0.0, f64::max);
            cell.columns_range_mut(1..).scale_mut(1.0 - largest_theta);
        }
        u
    }
}

/// A cell's moments and their closed fluxes, one column a node.
struct Closed {
    moments: DMatrix<f64>,
    fluxes: DMatrix<f64>,
}

impl Closed {
    fn new(moments: DMatrix<f64>) -> Self {
        let order = moments.nrows() - 1;
        let fluxes = DMatrix::from_fn(order + 1, moments.ncols(), |m, q| {
            if m < order { moments[(m + 1, q)] } else { closure(moments.column(q).as_slice()) }
        });
        Self { moments, fluxes }
    }
}

/// The flux through the face between two cells, with viscosity constant 1.
fn lax_friedrichs(left: &Closed, right: &Closed) -> DVector<f64> {
    let last = left.moments.ncols() - 1;
    let jump = right.moments.column(0) - left.moments.column(last);
    0.5 * (left.fluxes.column(last) + right.fluxes.column(0) - jump)
}

fn initial_psi(z: f64) -> f64 {
    PSI_VACUUM + (-z * z / (4.0 * PULSE_SIGMA)).exp() / (2.0 * (PI * PULSE_SIGMA).sqrt())
}

fn combine(terms: &[(f64, &Solution)]) -> Solution {
    (0..terms[0].1.len()).map(|j| terms.iter().map(|(weight, u)| *weight * &u[j]).sum()).collect()
}
