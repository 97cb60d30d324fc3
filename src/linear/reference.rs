//! The direct solve's plain twin: the same equations, written term by term and solved densely.
//!
//! Read it before `cells`, `adding` and `groups`. For each group, cell, direction and Legendre
//! polynomial P_i, the equation is the integral over the cell of P_i times
//!
//!     d/dz (flux) + collisions = source + what the other groups and fission give,
//!
//! with the derivative integrated by parts, and with the flux on a face taken from upwind.

use nalgebra::{DMatrix, DVector};

use super::tangent::BandRule;
use super::{Edge, LinearProblem, Sides, Slab};
use crate::grid::Rule;
use crate::moments::polynomials::legendre;

struct Equations<'a> {
    problem: LinearProblem<'a>,
    /// It has the mesh and the directions, which all groups share.
    like: &'a Slab,
    matrix: DMatrix<f64>,
    known: DVector<f64>,
}

/// One group in one cell.
#[derive(Clone, Copy)]
struct GroupInCell {
    group: usize,
    cell: usize,
}

/// A linear function of the unknowns: the index and the weight of each that it has.
type Form = Vec<(usize, f64)>;

/// The coefficients of all groups, one after another.
pub fn solve(problem: LinearProblem) -> Vec<f64> {
    let like = &problem.slabs[0];
    let size = problem.slabs.len() * like.cells() * like.depth();
    let (matrix, known) = (DMatrix::zeros(size, size), DVector::zeros(size));
    let mut equations = Equations { problem, like, matrix, known };
    for group in 0..problem.slabs.len() {
        for cell in 0..like.cells() {
            for j in 0..like.directions.unknowns() {
                let place = GroupInCell { group, cell };
                equations.add_volume_flux(place, j);
                equations.add_face_fluxes(place, j);
                equations.add_collisions(place, j);
                equations.add_transfers_and_fission(place, j);
                equations.add_source(place, j);
            }
        }
    }
    equations.matrix.lu().solve(&equations.known).expect("it is regular").data.into()
}

fn slope(i: usize, x: f64) -> f64 {
    (0..i).rev().step_by(2).map(|m| (2 * m + 1) as f64 * legendre(m, x).0).sum()
}

impl Equations<'_> {
    fn index(&self, GroupInCell { group, cell }: GroupInCell, j: usize, mode: usize) -> usize {
        (group * self.like.cells() + cell) * self.like.depth() + j * self.like.modes + mode
    }

    /// Each Gauss-Lobatto node of a cell: x, and a weight that sums to 1.
    fn nodes(&self) -> Vec<(f64, f64)> {
        let rule = Rule::of(self.like.modes);
        (0..=self.like.modes).map(|q| (rule.nodes[q], rule.weights[q])).collect()
    }

    /// Adds `test(i)` times the `form` to the equation of each P_i.
    fn add(&mut self, place: GroupInCell, j: usize, form: &Form, test: impl Fn(usize) -> f64) {
        for i in 0..self.like.modes {
            let row = self.index(place, j, i);
            form.iter()
                .for_each(|&(column, weight)| self.matrix[(row, column)] += test(i) * weight);
        }
    }

    /// The sum over the directions of `weight` times the density at `x`.
    fn sum(&self, place: GroupInCell, x: f64, weight: impl Fn(usize) -> f64) -> Form {
        let k = self.like.modes;
        let term = |at| (self.index(place, at / k, at % k), weight(at / k) * legendre(at % k, x).0);
        (0..self.like.depth()).map(term).collect()
    }

    /// The flux toward +z in direction `j`: mu times the density, and what a frozen closure adds to
    /// the last moment of its band.
    fn flux(&self, place: GroupInCell, j: usize, x: f64) -> Form {
        let (directions, k) = (&self.like.directions, self.like.modes);
        let (count, mut excess) = (directions.order + 1, vec![0.0; directions.unknowns()]);
        if let Some(tangent) = self.problem.tangent(place.group) {
            let cell = tangent.coefficients[place.cell * self.like.depth()..].chunks_exact(k);
            for (density, modes) in excess.iter_mut().zip(cell) {
                *density = (0..k).map(|i| modes[i] * legendre(i, x).0).sum();
            }
            BandRule::new(directions).linearize_all(tangent.margin, &mut excess);
        }
        let share =
            0.5 * directions.bands[j / count].half * directions.to_nodes[(j % count, count - 1)];
        self.sum(place, x, |other| {
            let closure = if other / count == j / count { share * excess[other] } else { 0.0 };
            closure + if other == j { directions.nodes[j] } else { 0.0 }
        })
    }

    fn add_volume_flux(&mut self, place: GroupInCell, j: usize) {
        for (x, weight) in self.nodes() {
            self.add(place, j, &self.flux(place, j, x), |i| -2.0 * weight * slope(i, x));
        }
    }

    fn add_face_fluxes(&mut self, place: GroupInCell, j: usize) {
        let (directions, cells) = (&self.like.directions, self.like.cells());
        let (way, unknowns) = (directions.nodes[j].signum(), directions.unknowns());
        self.add(place, j, &self.flux(place, j, way), |i| way * legendre(i, way).0);

        let entry = |i: usize| -way * legendre(i, -way).0;
        let (upwind, side) = (place.cell as i64 - way as i64, usize::from(way < 0.0));
        let from_upwind = GroupInCell { cell: upwind.rem_euclid(cells as i64) as usize, ..place };
        let edge = match self.problem.slabs[place.group].sides {
            Sides::Apart(edges) if !(0..cells as i64).contains(&upwind) => edges[side],
            _ => return self.add(place, j, &self.flux(from_upwind, j, way), entry),
        };
        let current = |j: usize| directions.nodes[j].abs() * directions.weights[j];
        let isotropic = 2.0 * current(j) / (0..unknowns).map(current).sum::<f64>();
        for leaving in (0..unknowns).filter(|&other| directions.nodes[other] * way < 0.0) {
            let returned = match edge {
                Edge::Mirror => f64::from(leaving + j + 1 == unknowns),
                Edge::Open { albedo } => albedo * isotropic,
            };
            self.add(place, j, &self.flux(place, leaving, -way), |i| -returned * entry(i));
        }
        let inflow = self.problem.drives[place.group].inflow.get(j).unwrap_or(&0.0);
        for i in 0..self.like.modes {
            let row = self.index(place, j, i);
            self.known[row] += inflow * legendre(i, -way).0;
        }
    }

    /// The density that component `l` of direction `from` has in direction `to`.
    fn through_component(&self, l: usize, from: usize, to: usize) -> f64 {
        let components = self.like.directions.components_of_nodes();
        components.synthesis[(to, l)] * components.analysis[(from, l)]
    }

    fn add_collisions(&mut self, place: GroupInCell, j: usize) {
        let (rates, width) = (&self.problem.slabs[place.group].rates, self.like.widths[place.cell]);
        for (q, (x, weight)) in self.nodes().into_iter().enumerate() {
            let here = &rates.of_cell(place.cell)[q.min(rates.points - 1) * rates.count..];
            let removed = self.sum(place, x, |from| {
                let components = 0..self.like.directions.unknowns();
                components
                    .map(|l| here[l.min(rates.count - 1)] * self.through_component(l, from, j))
                    .sum()
            });
            self.add(place, j, &removed, |i| width * weight * legendre(i, x).0);
        }
    }

    fn add_transfers_and_fission(&mut self, place: GroupInCell, j: usize) {
        let (media, speeds) = (self.problem.groups.coupling.media, self.problem.groups.speeds);
        let Some(&material) = media.filling.of_cells.get(place.cell) else {
            return;
        };
        let (to, groups) = (place.group, media.groups);
        let entries = media.collisions(material).entries();
        let scattered = entries.filter(|(at, _)| at / groups % groups == to && at % groups != to);
        let mut terms: Vec<_> =
            scattered.map(|(at, sigma)| (at / groups / groups, at % groups, sigma)).collect();
        for fission in media.materials[material].fission.iter() {
            terms.extend(
                (0..groups).map(|from| (0, from, fission.nu_sigma_f[from] * fission.chi[to])),
            );
        }
        for (l, from, sigma) in terms {
            let rate = sigma * speeds[from] / speeds[to] * self.like.widths[place.cell];
            for (x, weight) in self.nodes() {
                let given = self.sum(GroupInCell { group: from, ..place }, x, |other| {
                    self.through_component(l, other, j)
                });
                self.add(place, j, &given, |i| -rate * weight * legendre(i, x).0);
            }
        }
    }

    fn add_source(&mut self, place: GroupInCell, j: usize) {
        let source = &self.problem.drives[place.group].source;
        for i in 0..self.like.modes {
            let mode =
                source.get(self.index(GroupInCell { group: 0, ..place }, j, i)).unwrap_or(&0.0);
            let row = self.index(place, j, i);
            self.known[row] += self.like.widths[place.cell] * mode / (2 * i + 1) as f64;
        }
    }
}
