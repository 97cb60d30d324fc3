//! One group's steady solution on the host's cells.

use std::sync::{Arc, OnceLock};

use super::points::{BeamPath, Interior, PointValues, Points};
use super::positivity::{Cure, cure_currents, cure_means, pay_debts};
use super::readings::Gauge;
use super::steady::{Converged, OnMesh};
use super::subdivision::Subdivision;
use crate::error::{Result, try_copy, try_filled, try_vec};
use crate::linear::dense::add_multiple;
use crate::linear::{Drive, Expander, Groups, Slab, Solution, Uncollided, depth_along, read_each};
use crate::os::sharing::{for_groups, share};

#[derive(Default)]
pub struct Answer {
    /// `[cell][direction][mode]`.
    pub coefficients: Vec<f64>,
    /// Each cell's mean.
    pub densities: Vec<f64>,
    /// `[face][rightward, leftward]`.
    pub currents: Vec<f64>,
    /// Each cell's mean of the first rate times the density.
    pub removal: Vec<f64>,
    pub points: Points,
    /// What `cure` has done.
    pub cure: Cure,
}

/// One group on the mesh that it was solved on.
struct Fine<'a> {
    mesh: &'a Subdivision,
    slab: &'a Slab,
    solution: Solution,
    beams: &'a [Uncollided],
    /// Whether the solution has only means and currents, as that of closed-form layers.
    is_flat: bool,
}

impl Fine<'_> {
    fn coefficients(&self, host: &Subdivision) -> Result<Vec<f64>> {
        let (k, depth) = (host.modes, host.modes * self.solution.unknowns);
        let mut coefficients = host.project(self.mesh, &self.solution.coefficients)?;
        for beam in self.beams {
            let densities = host.project(self.mesh, &beam.densities)?;
            for (cell, density) in
                coefficients.chunks_exact_mut(depth).zip(densities.chunks_exact(k))
            {
                for (modes, &share) in cell.chunks_exact_mut(k).zip(&beam.shape) {
                    add_multiple(modes, share, density);
                }
            }
        }
        Ok(coefficients)
    }

    fn currents(&self) -> Result<Vec<f64>> {
        let mut currents = try_vec(2 * (self.mesh.hosts() + 1))?;
        for face in self.mesh.host_faces() {
            let mut crossing = self.solution.crossing(face).map(|current| current.value);
            self.beams
                .iter()
                .for_each(|beam| crossing[usize::from(beam.mu < 0.0)] += beam.currents[face]);
            currents.extend(crossing);
        }
        Ok(currents)
    }

    fn removal(&self) -> Result<Vec<f64>> {
        let (rates, mut means) = (&self.slab.rates, self.solution.absorption(self.slab)?);
        for beam in self.beams {
            for (cell, density) in beam.densities.chunks_exact(self.slab.modes).enumerate() {
                let at_points = rates.of_cell(cell);
                means[cell] += match rates.points {
                    1 => at_points[0] * density[0],
                    _ => self.slab.reaction(
                        cell,
                        density,
                        at_points.iter().step_by(rates.count).copied(),
                    ),
                };
            }
        }
        self.mesh.host_means(means.into_iter())
    }

    /// Without its points, for a host with this many `modes`.
    fn answer(&self, modes: usize) -> Result<Answer> {
        let host = self.mesh.undivided(modes)?;
        let (coefficients, mut densities) =
            (self.coefficients(&host)?, try_filled(host.cells(), 0.0)?);
        read_each(&coefficients, self.solution.unknowns, modes, |cell, density| {
            densities[cell] = density.value;
        });
        let (currents, removal) = (self.currents()?, self.removal()?);
        Ok(Answer { coefficients, densities, currents, removal, ..Answer::default() })
    }

    fn into_points(self) -> Result<PointValues> {
        let (unknowns, slab) = (self.solution.unknowns, self.slab);
        let mut faces = try_filled((self.mesh.hosts() + 1) * unknowns, 0.0)?;
        for (point, face) in faces.chunks_exact_mut(unknowns).zip(self.mesh.host_faces()) {
            match self.is_flat {
                true => (0..unknowns).for_each(|j| point[j] = self.solution.carried(slab, face, j)),
                false => self.solution.write_face(slab, face, point),
            }
            for beam in self.beams {
                add_multiple(point, beam.currents[face] / beam.mu.abs(), &beam.shape);
            }
        }
        if self.is_flat {
            return Ok(PointValues { faces, interior: None });
        }
        let mut depths = try_vec(slab.cells())?;
        depths.extend((0..slab.cells()).map(|cell| depth_along(slab, cell, 1.0)));
        let beams = for_groups(self.beams.len(), |beam| {
            let Uncollided { mu, currents, .. } = &self.beams[beam];
            Ok(BeamPath { mu: *mu, currents: try_copy(currents)? })
        })?;
        let mesh = self.mesh.try_clone()?;
        let mut coefficients = self.solution.coefficients;
        if slab.shells.is_some() {
            for (cell, values) in coefficients.chunks_exact_mut(slab.depth()).enumerate() {
                let basis = slab.basis(cell);
                values.chunks_exact_mut(slab.modes).for_each(|modes| basis.write_legendre(modes));
            }
        }
        let interior = Interior { mesh, coefficients, depths, beams };
        Ok(PointValues { faces, interior: Some(interior) })
    }
}

/// The answers of condensed solutions, made while those are whole for the estimate of the error.
/// That saves solving each group once more.
pub struct EarlyAnswers {
    /// The host's.
    modes: usize,
    of_groups: Vec<OnceLock<Answer>>,
}

impl EarlyAnswers {
    pub(super) fn new(groups: usize, modes: usize) -> Result<Self> {
        Ok(Self { modes, of_groups: for_groups(groups, |_| Ok(OnceLock::new()))? })
    }

    /// For solutions that have changed since.
    pub(super) fn forget(&mut self) {
        self.of_groups.fill_with(OnceLock::new);
    }

    pub(super) fn make(&self, gauge: Gauge, group: usize, solution: Solution) -> Result<()> {
        let (mesh, slab, beams) = (gauge.mesh, &gauge.slabs[group], &gauge.drives[group].beams);
        let answer = Fine { mesh, slab, solution, beams, is_flat: false }.answer(self.modes)?;
        self.of_groups[group].get_or_init(|| answer);
        Ok(())
    }
}

/// One group's condensed solution, with all that it takes to bring it back.
pub struct Recipe {
    mesh: Arc<Subdivision>,
    slab: Slab,
    drive: Drive,
    solution: Solution,
}

impl Recipe {
    pub(super) fn point_values(&self) -> Result<PointValues> {
        let Self { mesh, slab, drive, solution } = self;
        let solution = Expander::default().expand(slab, drive, solution)?.expect("it is condensed");
        Fine { mesh, slab, solution, beams: &drive.beams, is_flat: false }.into_points()
    }
}

impl Answer {
    pub(super) fn of_groups(
        groups: Groups,
        Converged { mesh, fine, fluxes, answers: early, .. }: Converged,
        is_flat: bool,
    ) -> Result<Vec<Self>> {
        drop(fluxes);
        let (mesh, OnMesh { slabs, drives, solutions }) = (&Arc::new(mesh), fine);
        let (EarlyAnswers { modes, of_groups: mut early }, expander) = (early, Expander::default());
        let mut answers =
            for_groups(slabs.len(), |group| Ok(early[group].take().unwrap_or_default()))?;
        let each = answers.iter_mut().zip(slabs.into_iter().zip(drives).zip(solutions));
        share(groups.pool_for(mesh.cells()), each, &|(answer, ((slab, drive), solution))| {
            let fine =
                |solution| Fine { mesh, slab: &slab, solution, beams: &drive.beams, is_flat };
            if solution.condensed.is_none() {
                let fine = fine(solution);
                *answer = fine.answer(modes)?;
                answer.points = Points::known(fine.into_points()?);
                return Ok(());
            }
            if answer.densities.is_empty() {
                let whole = expander.expand(&slab, &drive, &solution)?.expect("it is condensed");
                *answer = fine(whole).answer(modes)?;
            }
            answer.points = Points::later(Recipe { mesh: mesh.clone(), slab, drive, solution });
            Ok(())
        })?;
        Ok(answers)
    }

    /// Leaves no negative mean or current, as Kershaw's closure promises, and keeps every cell's
    /// balance. Returns the largest change of a density or a current, relative to itself or to
    /// `floor`.
    pub(super) fn cure(&mut self, host: &Slab, floor: f64) -> Result<f64> {
        let mut change = 0.0;
        if self.densities.iter().chain(&self.currents).any(|&value| value < 0.0) {
            let before = [try_copy(&self.densities)?, try_copy(&self.currents)?];
            self.empty_negative_cells(host)?;
            cure_currents(&mut self.currents);
            let pairs = before.iter().flatten().zip(self.densities.iter().chain(&self.currents));
            change = pairs
                .map(|(old, new)| (new - old).abs() / old.abs().max(floor))
                .fold(0.0, f64::max);
        }
        let bands = cure_means(&host.directions, host.volumes(), &mut self.coefficients, &mut [])?;
        (self.cure.moved, self.cure.cells) =
            (self.cure.moved + bands.moved, self.cure.cells + bands.cells);
        Ok(change)
    }

    /// The nearest cells absorb as much less as an emptied one now absorbs more.
    fn empty_negative_cells(&mut self, host: &Slab) -> Result<()> {
        let (volumes, mut removed) = (host.volumes(), try_copy(&self.removal)?);
        for (cell, removed) in removed.iter_mut().enumerate() {
            // Where scattering multiplies, a negative removal is no debt.
            let absorbs = (*removed < 0.0) == (self.densities[cell] < 0.0);
            *removed *= if absorbs { volumes[cell] } else { 0.0 };
        }
        let (before, mut diverted) = (try_copy(&removed)?, 0.0);
        pay_debts(&mut removed)?;
        for (cell, values) in self.coefficients.chunks_exact_mut(host.depth()).enumerate() {
            let mut kept = 1.0;
            if removed[cell] != before[cell] {
                (kept, self.removal[cell]) =
                    (removed[cell] / before[cell], removed[cell] / volumes[cell]);
                diverted += removed[cell] - before[cell];
                // Rounding must not outshine the faint currents further on.
                if diverted.abs() <= 1e-15 * before[cell].abs() {
                    diverted = 0.0;
                }
            }
            if self.densities[cell] < 0.0 {
                self.cure.moved -= self.densities[cell] * volumes[cell];
                (self.cure.cells, kept) = (self.cure.cells + 1, 0.0);
            }
            values.iter_mut().chain([&mut self.densities[cell]]).for_each(|value| *value *= kept);
            self.currents[2 * cell + 2] -= diverted / host.area(cell + 1);
        }
        Ok(())
    }
}
