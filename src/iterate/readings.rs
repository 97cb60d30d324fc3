//! What the host will read of a solution, which is what a tolerance applies to.

use rayon::ThreadPool;

use super::answer::EarlyAnswers;
use super::subdivision::Subdivision;
use crate::error::{Result, try_filled};
use crate::linear::{Drive, Expander, Reading, Slab, Solution};
use crate::os::sharing::share;

/// Readings are accurate relative to themselves down to this share of the largest.
pub const DEEPEST: f64 = 1e-30;
/// A density on a face changes more than a mean when cells are halved, and is then well within half
/// of that change.
const FACE_LEEWAY: f64 = 2.0;
/// On a sphere's faces it converges more slowly, since the paths that graze them are short.
const CURVED_FACE_LEEWAY: f64 = 0.7;

/// Reads solutions on one mesh.
#[derive(Clone, Copy)]
pub struct Gauge<'a> {
    pub mesh: &'a Subdivision,
    pub slabs: &'a [Slab],
    pub drives: &'a [Drive],
    /// Whether the densities on the host's faces count.
    pub reads_faces: bool,
    pub pool: Option<&'a ThreadPool>,
    /// For solutions that may be the last.
    pub answers: Option<&'a EarlyAnswers>,
}

impl Gauge<'_> {
    /// Takes the `whole` of a `group`'s condensed solution, once that has been read.
    pub fn finish_with(self, group: usize, whole: Option<Solution>) -> Result<()> {
        match (self.answers, whole) {
            (Some(answers), Some(whole)) => answers.make(self, group, whole),
            _ => Ok(()),
        }
    }

    /// For each group: the host's cells' densities, its faces' two currents, and then their
    /// densities.
    pub fn read(self, solutions: &[Solution]) -> Result<Vec<Reading>> {
        let (mesh, hosts) = (self.mesh, self.mesh.hosts());
        let each = hosts + (2 + usize::from(self.reads_faces)) * (hosts + 1);
        let mut readings = try_filled(solutions.len() * each, Reading::ZERO)?;
        let expander = Expander::default();
        share(self.pool, readings.chunks_exact_mut(each).enumerate(), &|(group, readings)| {
            let (densities, rest) = readings.split_at_mut(hosts);
            let (crossings, faces) = rest.split_at_mut(2 * (hosts + 1));
            let (solution, slab) = (&solutions[group], &self.slabs[group]);
            let whole = expander.expand(slab, &self.drives[group], solution)?;
            let solution = whole.as_ref().unwrap_or(solution);
            solution.read_densities(|cell, density| {
                let part = mesh.parts[cell];
                let share = mesh.volume_share(part);
                densities[part.host].value += share * density.value;
                densities[part.host].size += share * density.size;
            });
            solution.read_crossings(|index, current| {
                if let Some(face) = mesh.host_face(index / 2) {
                    crossings[2 * face + index % 2] = current;
                }
            });
            for (reading, face) in faces.iter_mut().zip(mesh.host_faces()) {
                *reading = solution.face_density(slab, face);
            }
            for beam in &self.drives[group].beams {
                for (part, mean) in mesh.parts.iter().zip(beam.densities.iter().step_by(slab.modes))
                {
                    densities[part.host].add(part.share() * mean);
                }
                for (host, face) in mesh.host_faces().enumerate() {
                    crossings[2 * host + usize::from(beam.mu < 0.0)].add(beam.currents[face]);
                    if let Some(density) = faces.get_mut(host) {
                        density.add(beam.currents[face] / beam.mu.abs());
                    }
                }
            }
            let leeway = if slab.shells.is_some() { CURVED_FACE_LEEWAY } else { FACE_LEEWAY };
            faces.iter_mut().for_each(|density| density.size *= leeway);
            // A sphere's centre is a point and no face, and converges only as points do.
            if slab.area(0) == 0.0 {
                let centre = crossings[..2].iter_mut().chain(faces.first_mut());
                centre.for_each(|reading| *reading = Reading::ZERO);
            }
            self.finish_with(group, whole)
        })?;
        Ok(readings)
    }
}

/// For each reading of one group, with those of the faces, the host's cells beside it.
pub fn cells_beside(hosts: usize) -> impl Iterator<Item = [usize; 2]> + Clone {
    let of_face = move |face: usize| [face.saturating_sub(1), face.min(hosts - 1)];
    let faces = (0..2 * (hosts + 1)).map(|current| current / 2).chain(0..=hosts);
    (0..hosts).map(|cell| [cell; 2]).chain(faces.map(of_face))
}

/// How much each reading differs, relative to itself, or to the share `floor` of the largest if
/// that is more. What is not a number differs infinitely.
pub fn differences<'a>(
    new: &'a [Reading],
    old: &'a [Reading],
    floor: f64,
) -> impl Iterator<Item = f64> + 'a {
    let largest = new.iter().fold(0.0, |most, reading| reading.size.max(most));
    let least = (floor * largest).max(f64::MIN_POSITIVE);
    new.iter().zip(old).map(move |(new, old)| {
        let difference = (new.value - old.value).abs() / new.size.max(least);
        if difference.is_nan() { f64::INFINITY } else { difference }
    })
}

pub fn distance(new: &[Reading], old: &[Reading], floor: f64) -> f64 {
    differences(new, old, floor).fold(0.0, f64::max)
}

pub fn relative_change(new: f64, old: f64) -> f64 {
    if new == old { 0.0 } else { ((new - old) / new).abs() }
}
