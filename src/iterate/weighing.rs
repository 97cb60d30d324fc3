//! Weighs the forward solution with the adjoint one.
//!
//! Each has its own subdivision. The adjoint is projected onto the forward one, which leaves the
//! integral of their product as it is. It has mu mirrored: its density in the direction -mu, over
//! that direction's weight, is the importance of a particle along mu.

use super::answer::Answer;
use super::beam_importance::FollowedBeam;
use super::points::Interior;
use super::problem::{Feed, HostProblem};
use super::subdivision::Subdivision;
use crate::error::{Result, try_copy, try_filled, try_vec};
use crate::grid::MAX_MODES;
use crate::linear::dense::dot;
use crate::linear::{AtNodes, Slab};
use crate::materials::{Regions, Sensitivities};

#[derive(Clone, Copy)]
pub struct Weighing<'a, 'b> {
    pub problem: &'a HostProblem<'b>,
    /// By which each group's adjoint solution is scaled.
    pub worths: &'a [f64],
    /// `[group][host's cell]`, or empty.
    pub response: &'a [f64],
    pub eigenvalue: f64,
}

/// One group's solution on its own subdivision.
struct Subdivided {
    mesh: Subdivision,
    /// In the cells' own bases.
    coefficients: Vec<f64>,
    /// `[side][direction]`.
    sides: Vec<f64>,
}

fn interior_of(answer: &Answer) -> Result<&Interior> {
    Ok(answer.points.values()?.interior.as_ref().expect("only layers have none"))
}

impl Subdivided {
    fn of(answer: Answer, host: &Slab) -> Result<Self> {
        let Interior { mesh, coefficients, .. } = interior_of(&answer)?;
        let mut coefficients = try_copy(coefficients)?;
        if host.shells.is_some() {
            let slab = mesh.slab(host)?;
            for (cell, values) in coefficients.chunks_exact_mut(slab.depth()).enumerate() {
                let basis = slab.basis(cell);
                values.chunks_exact_mut(slab.modes).for_each(|modes| basis.read_legendre(modes));
            }
        }
        let (faces, unknowns) = (&answer.points.values()?.faces, host.directions.unknowns());
        let sides = [&faces[..unknowns], &faces[faces.len() - unknowns..]].concat();
        Ok(Self { mesh: mesh.try_clone()?, coefficients, sides })
    }

    /// `[cell][direction][mode]` on another `mesh`, whose polynomials have these `squares`: what the
    /// unit of each coefficient is worth, times a `factor`.
    fn importances(
        &self,
        mesh: &Subdivision,
        squares: &[f64],
        host: &Slab,
        factor: f64,
    ) -> Result<Vec<f64>> {
        let (mut values, k) = (mesh.project(&self.mesh, &self.coefficients)?, mesh.modes);
        let weights = &host.directions.weights;
        for (cell, squares) in
            values.chunks_exact_mut(weights.len() * k).zip(squares.chunks_exact(k))
        {
            let (leftward, rightward) = cell.split_at_mut(weights.len() / 2 * k);
            let pairs = leftward.chunks_exact_mut(k).zip(rightward.rchunks_exact_mut(k));
            for ((one, other), weight) in pairs.zip(weights) {
                for i in 0..k {
                    let scale = factor / weight * squares[i];
                    (one[i], other[i]) = (scale * other[i], scale * one[i]);
                }
            }
        }
        Ok(values)
    }

    /// The importance of the currents of an `inflow`.
    fn entering(&self, inflow: &[f64], host: &Slab) -> f64 {
        let weights = &host.directions.weights;
        let each = inflow.iter().zip(weights).enumerate().map(|(j, (current, weight))| {
            let side = usize::from(2 * j < weights.len());
            let mirrored = self.sides[(side + 1) * weights.len() - 1 - j];
            current * host.area(side * host.cells()) * mirrored / weight
        });
        each.sum()
    }
}

/// The integral of each mode's square, `[cell][mode]`.
fn squares_of(slab: &Slab) -> Result<Vec<f64>> {
    let mut squares = try_vec(slab.cells() * slab.modes)?;
    for (cell, &volume) in slab.volumes().iter().enumerate() {
        let basis = slab.basis(cell);
        squares.extend((0..slab.modes).map(|i| basis.square(volume, i)));
    }
    Ok(squares)
}

impl Weighing<'_, '_> {
    /// No mesh was made to resolve the beams. Their overlap is exact on one that holds the adjoint
    /// solution, times z.
    fn common_mesh(self, forward: &Answer, adjoint: &Answer) -> Result<Subdivision> {
        let (own, other) = (&interior_of(forward)?.mesh, &interior_of(adjoint)?.mesh);
        if self.problem.feeds.iter().all(|feed| feed.beams.is_empty()) {
            return own.try_clone();
        }
        own.joined(other, MAX_MODES.min(own.modes.max(other.modes) + 1))
    }

    fn empty(self, mesh: &Subdivision) -> Result<Sensitivities> {
        let (coupling, unknowns) =
            (self.problem.groups.coupling, self.problem.slabs[0].directions.unknowns());
        let (media, entries) =
            (coupling.media, coupling.media.materials.len() * coupling.media.groups);
        let materials = mesh.parts.iter().map(|part| media.filling.of_cells[part.host]);
        Ok(Sensitivities {
            media: media.try_clone()?,
            regions: Regions::new(materials, mesh.modes)?,
            orders: media
                .filling
                .used()
                .map(|(own, _)| media.collisions(own).given_orders)
                .fold(2, usize::max),
            fluxes: try_vec(media.groups)?,
            importances: try_vec(media.groups)?,
            collided: try_filled(entries, 0.0)?,
            spared: try_filled(entries, 0.0)?,
            unknowns,
            eigenvalue: self.eigenvalue,
        })
    }

    /// The importance of a group's source and inflow, without its beams.
    fn fed(self, group: usize, adjoint: &Subdivided) -> Result<f64> {
        let (host, Feed { source, inflow, .. }) =
            (&self.problem.slabs[group], &self.problem.feeds[group]);
        let mut fed = adjoint.entering(inflow, host);
        if !source.is_empty() {
            let mesh = &Subdivision::whole(host, host.modes)?;
            fed += dot(source, &adjoint.importances(mesh, &squares_of(host)?, host, 1.0)?);
        }
        Ok(fed * self.problem.groups.speeds[group] / self.worths[group])
    }

    /// Also returns the importance of all that is fed. Each answer is freed once it has been used.
    pub fn weigh(self, forward: Vec<Answer>, adjoint: Vec<Answer>) -> Result<(Sensitivities, f64)> {
        let (problem, mut fed, mut beams) = (self.problem, 0.0, Vec::new());
        let mesh = &self.common_mesh(&forward[0], &adjoint[0])?;
        let (mut all, squares) = (self.empty(mesh)?, &squares_of(&mesh.slab(&problem.slabs[0])?)?);
        for (group, (forward, adjoint)) in forward.into_iter().zip(adjoint).enumerate() {
            let (host, speed) = (&problem.slabs[group], problem.groups.speeds[group]);
            let (forward, adjoint) =
                (Subdivided::of(forward, host)?, Subdivided::of(adjoint, host)?);
            let (slab, densities) =
                (&mesh.slab(host)?, mesh.project(&forward.mesh, &forward.coefficients)?);
            let mut importances =
                adjoint.importances(mesh, squares, host, self.worths[group].recip())?;
            let cells =
                importances.chunks_exact(slab.depth()).zip(densities.chunks_exact(slab.depth()));
            for ((importance, flux), material) in cells.zip(all.regions.materials()) {
                all.collided[material * self.worths.len() + group] += speed * dot(importance, flux);
            }
            let mut components = try_filled(all.orders * all.regions.len(), 0.0)?;
            AtNodes::of(slab).analyse(&densities, speed, &mut components);
            if let Some(feed) = problem.feeds.get(group) {
                fed += self.fed(group, &adjoint)?;
                let at_side = |inflow: &[f64]| adjoint.entering(inflow, host) / self.worths[group];
                for beam in feed.drive(slab, Vec::new())?.beams {
                    beam.add_to_flux(speed, &mut components);
                    beams.push(FollowedBeam::new(beam, group, slab, &importances, &at_side)?);
                }
            }
            all.fluxes.push(try_copy(&components)?);
            // A source of one component is spread over the directions by their weights.
            let rows = importances
                .chunks_exact_mut(slab.modes)
                .zip(slab.directions.weights.iter().cycle());
            rows.for_each(|(modes, weight)| modes.iter_mut().for_each(|mode| *mode *= weight));
            AtNodes::of(slab).analyse(&importances, 1.0, &mut components);
            all.importances.push(components);
        }
        fed += self.weigh_beams(&beams, mesh, &mut all)?;
        Ok((all, fed))
    }
}
