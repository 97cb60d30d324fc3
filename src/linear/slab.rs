//! A steady problem's mesh, medium and sides, without what drives it.

use std::sync::Arc;

use crate::error::{Result, ensure, try_copy, try_vec};
use crate::grid::{CellBasis, Shell, Shells};
use crate::materials::Coupling;
use crate::moments::directions::Directions;

/// How fast collisions damp each component Q_l, per unit length.
#[derive(PartialEq)]
pub struct Rates {
    /// The rates at a point, from 2 to U. The first is the absorption, and the last also holds
    /// for all later components. Isotropic scattering has two, and the cost grows with the count.
    pub count: usize,
    /// The points in a cell: 1, or its k + 1 nodes.
    pub points: usize,
    /// `[cell][point][count]`.
    pub values: Vec<f64>,
}

impl Rates {
    fn of_group(
        Coupling { media, survey }: Coupling,
        group: usize,
        unknowns: usize,
    ) -> Result<Self> {
        let count = unknowns.min(survey.needs[group].own_orders.max(1) + 1);
        let mut values = try_vec(media.filling.of_cells.len() * count)?;
        for run in media.filling.of_cells.chunk_by(|one, other| one == other) {
            let (collisions, first) = (media.collisions(run[0]), values.len());
            let fate = collisions.fates[group];
            values.push(fate.removal());
            values.extend((1..count).map(|l| fate.total - collisions.reaching(l, group).1));
            (1..run.len()).for_each(|_| values.extend_from_within(first..first + count));
        }
        Ok(Self { count, points: 1, values })
    }

    #[inline(always)]
    pub fn of_cell(&self, cell: usize) -> &[f64] {
        let len = self.points * self.count;
        &self.values[cell * len..][..len]
    }

    /// The largest rate in a cell.
    #[inline]
    pub fn strongest(&self, cell: usize) -> f64 {
        self.of_cell(cell).iter().fold(0.0, |most, &rate| rate.max(most))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edge {
    Mirror,
    /// Returns the share `albedo` of what leaves, isotropically.
    Open {
        albedo: f64,
    },
}

impl Edge {
    /// The share of what reaches the edge that does not come back.
    pub fn leak(self) -> f64 {
        match self {
            Edge::Mirror => 0.0,
            Edge::Open { albedo } => 1.0 - albedo,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sides {
    Periodic,
    /// Left and right.
    Apart([Edge; 2]),
}

/// What drives a slab comes with each solve: a `source` of coefficients, per unit length, and an
/// `inflow` of U currents, one for each node. Its first half enters on the right and its second on
/// the left, and none is negative on account of its direction. A sphere is a slab with `shells`;
/// its currents are per area, and its centre is a mirror.
#[derive(PartialEq)]
pub struct Slab {
    pub directions: Arc<Directions>,
    pub modes: usize,
    pub widths: Vec<f64>,
    pub shells: Option<Arc<Shells>>,
    pub rates: Rates,
    pub sides: Sides,
}

impl Slab {
    pub fn cells(&self) -> usize {
        self.widths.len()
    }

    /// The coefficients of one cell.
    pub fn depth(&self) -> usize {
        self.directions.unknowns() * self.modes
    }

    /// What a cell's means are weighted with.
    #[inline]
    pub fn volumes(&self) -> &[f64] {
        self.shells.as_ref().map_or(&self.widths, |shells| &shells.volumes)
    }

    /// What the currents at a face are weighted with.
    #[inline]
    pub fn area(&self, face: usize) -> f64 {
        self.shells.as_ref().map_or(1.0, |shells| shells.area(face))
    }

    /// What a cell's modes multiply.
    #[inline]
    pub fn basis(&self, cell: usize) -> CellBasis {
        CellBasis::new(self.modes, self.shells.as_ref().map(|shells| shells.cells[cell]))
    }

    /// A cell's mean of a `density` in modes, times a `rate` at its nodes.
    #[inline(never)]
    pub fn reaction(&self, cell: usize, density: &[f64], rate: impl Iterator<Item = f64>) -> f64 {
        if self.shells.is_none() {
            return super::solution::reaction(density, rate);
        }
        let basis = self.basis(cell);
        let nodes = basis.node_weights().into_iter().zip(basis.evaluate(density));
        nodes.zip(rate).map(|((weight, density), rate)| weight * rate * density).sum()
    }

    /// Whether the `count` cells from `first` on are followed by as many that respond the same.
    pub fn repeats(&self, first: usize, count: usize) -> bool {
        let repeats = |values: &[f64], each: usize| {
            let own = first * each..(first + count) * each;
            values.get(own.end..own.end + own.len()) == Some(&values[own])
        };
        self.shells.is_none()
            && repeats(&self.widths, 1)
            && repeats(&self.rates.values, self.rates.points * self.rates.count)
    }

    /// Gives neighbours whose widths differ only by the rounding of their edges the mean of those,
    /// so that they can share their factors.
    pub fn even_out_widths(&mut self) {
        let mut rest = if self.shells.is_none() { &mut self.widths[..] } else { &mut [] };
        while let Some(&first) = rest.first() {
            let len =
                rest.iter().take_while(|width| (*width - first).abs() <= 1e-12 * first).count();
            let (run, later) = rest.split_at_mut(len.max(1));
            run.fill(first + run.iter().map(|width| width - first).sum::<f64>() / run.len() as f64);
            rest = later;
        }
    }

    /// The slab as `group` sees it, with `removal` added to every rate, as an implicit stage does.
    /// In a system the rates are those of the materials.
    pub fn of_group(&self, coupling: Coupling, group: usize, removal: f64) -> Result<Self> {
        let mut rates = match coupling.is_system() {
            true => Rates::of_group(coupling, group, self.directions.unknowns())?,
            false => Rates { values: try_copy(&self.rates.values)?, ..self.rates },
        };
        rates.values.iter_mut().for_each(|value| *value += removal);
        let (directions, widths) = (self.directions.clone(), try_copy(&self.widths)?);
        Ok(Self { directions, widths, shells: self.shells.clone(), rates, ..*self })
    }

    /// Whether any particle is absorbed or leaves.
    pub fn is_drained(&self) -> bool {
        matches!(self.sides, Sides::Apart(edges) if edges.iter().any(|edge| edge.leak() > 0.0))
            || self.rates.values.iter().step_by(self.rates.count).any(|&rate| rate != 0.0)
    }

    /// Refuses a thin shell inside a spherical mirror. Particles circle there, cut off from those
    /// that cross the interior, and no band follows that edge. A uniform ball has no such edge.
    pub fn check_orbits(&self) -> Result<()> {
        let (Some(_), Sides::Apart([inner, Edge::Mirror])) = (&self.shells, self.sides) else {
            return Ok(());
        };
        let (last, cells) = (self.rates.strongest(self.cells() - 1), self.cells());
        let depth = last * (self.area(cells) / Shell::area(1.0)).sqrt();
        let is_uniform = (inner == Edge::Mirror || self.area(0) == 0.0)
            && (0..cells).all(|cell| self.rates.strongest(cell) == last);
        ensure!(
            depth >= 0.1 || is_uniform && depth > 0.0,
            Value,
            "the sphere's last cell lies inside a mirror, and its cross section times the radius is \
             below 0.1, so particles circle there and the bands cannot follow them; make the side \
             white, with an albedo of 1"
        );
        Ok(())
    }

    /// Refuses a slab that loses no particles. `fed` says whether any come in.
    pub fn check_drained(&self, fed: bool) -> Result<()> {
        ensure!(
            self.is_drained(),
            Value,
            "nothing is absorbed and nothing leaves the slab, so {}; give it some absorption or \
             an open side",
            if fed {
                "the particles that come in pile up and there is no steady state"
            } else {
                "there are many steady states, one for each number of particles"
            }
        );
        Ok(())
    }
}
