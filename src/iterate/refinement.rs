//! Finds a subdivision on which one problem, or several coupled ones, meet a tolerance.
//!
//! Two things steer it. The jump between what enters a cell and the cell's own polynomial says
//! where to halve; the errors of means and currents go as its square. Once all jumps are small,
//! every cell is halved, and the change in what the host will read is the estimate of the error.

use std::iter::repeat_n;

use super::subdivision::Subdivision;
use crate::error::{Result, ensure, try_filled};
use crate::linear::Slab;
use crate::linear::element::Element;
use crate::linear::solution::{Reading, Solution, differences, distance};

/// Densities and currents are accurate relative to themselves down to this share of the largest.
pub const DEEPEST: f64 = 1e-30;
/// Rounding leaves no less over many cells.
const TIGHTEST: f64 = 1e-12;
const MOST_ROUNDS: usize = 80;
/// Each host's cell may have this many parts on average, and the slab `SPARE_CELLS` more.
const MOST_PARTS: usize = 256;
const SPARE_CELLS: usize = 100_000;
/// How many of the host's cells are graded after a miss.
const MOST_KINKS: usize = 16;
/// How often the estimate may fail to fall.
const PATIENCE: usize = 3;

pub fn check_tolerance(tolerance: f64) -> Result<()> {
    ensure!(
        (TIGHTEST..1.0).contains(&tolerance),
        Range,
        "tolerance is {tolerance:?}; it must be at least {TIGHTEST:e} and below 1"
    );
    Ok(())
}

fn first_threshold(tolerance: f64) -> f64 {
    (0.5 * tolerance.sqrt()).min(0.02)
}

/// A mesh on trial, while the halved one is solved.
struct Trial {
    readings: Vec<Reading>,
    jumps: Vec<Jumps>,
}

#[derive(Clone, Copy, Default)]
struct Jumps {
    /// At the left and the right face, relative to the solution there.
    sizes: [f64; 2],
    depth: f64,
}

#[derive(Clone, Copy)]
pub enum Review {
    /// With this estimated error.
    Met(f64),
    /// The mesh was halved, here and there or all over.
    Refined,
    /// Halving changed the solution by this, which is too much.
    Missed(f64),
}

/// Solve on `mesh`, hand the solutions to `review`, and repeat until the tolerance is met.
pub struct Refinement {
    tolerance: f64,
    /// The largest jump that is left alone.
    threshold: f64,
    mesh: Subdivision,
    previous: Subdivision,
    trial: Option<Trial>,
    rounds: usize,
    /// For `rounds`.
    limit: usize,
    least_error: f64,
    setbacks: usize,
}

impl Refinement {
    /// For a host with this many cells and modes.
    pub fn new(cells: usize, modes: usize, tolerance: f64) -> Result<Self> {
        check_tolerance(tolerance)?;
        // An odd number of modes attenuates without changing sign.
        let modes = (modes | 1).max(if tolerance < 5e-7 { 5 } else { 3 });
        Ok(Self {
            tolerance,
            threshold: first_threshold(tolerance),
            mesh: Subdivision::whole(cells, modes)?,
            previous: Subdivision::whole(cells, modes)?,
            trial: None,
            rounds: 0,
            limit: MOST_ROUNDS,
            least_error: f64::INFINITY,
            setbacks: 0,
        })
    }

    pub fn mesh(&self) -> &Subdivision {
        &self.mesh
    }

    /// Takes coefficients from the mesh before the last change to the present one, as a guess.
    pub fn carry(&self, coefficients: &[f64]) -> Result<Vec<f64>> {
        self.mesh.project(&self.previous, coefficients)
    }

    /// Whether the meshes have not led anywhere for a while.
    pub fn is_weary(&self) -> bool {
        self.setbacks >= 2
            || self.rounds + MOST_ROUNDS / 2 > self.limit
            || 16 * self.mesh.cells() > self.most_cells()
    }

    fn most_cells(&self) -> usize {
        MOST_PARTS * self.mesh.hosts() + SPARE_CELLS
    }

    pub fn into_mesh(self) -> Subdivision {
        self.mesh
    }

    /// Whether the mesh is the halved one, whose solution may be the last.
    pub fn is_on_trial(&self) -> bool {
        self.trial.is_some()
    }

    /// Whether some jump is too large.
    pub fn is_rough(&self, slabs: &[Slab], solutions: &[Solution]) -> Result<bool> {
        let jumps = self.jumps(slabs, solutions)?;
        Ok(self.graded(&self.mesh, &jumps)?.cells() > self.mesh.cells())
    }

    /// Takes each problem's slab and solution on `mesh`, and changes the mesh unless they meet the
    /// tolerance. `other_error` is what else is known to be in them.
    pub fn review(
        &mut self,
        slabs: &[Slab],
        solutions: &[Solution],
        other_error: f64,
    ) -> Result<Review> {
        let Some(trial) = self.trial.take() else {
            let jumps = self.jumps(slabs, solutions)?;
            let mut finer = self.graded(&self.mesh, &jumps)?;
            if finer.cells() == self.mesh.cells() {
                self.trial = Some(Trial { readings: self.mesh.readings(solutions)?, jumps });
                finer = self.mesh.graded(repeat_n([1, 1], self.mesh.cells()))?;
            }
            return self.move_to(finer).map(|()| Review::Refined);
        };
        let readings = self.mesh.readings(solutions)?;
        let error = distance(&readings, &trial.readings, DEEPEST).max(other_error);
        if error <= self.tolerance {
            return Ok(Review::Met(error));
        }
        let slowly = error > 0.5 * self.least_error;
        self.setbacks += usize::from(slowly);
        self.least_error = self.least_error.min(error);
        self.check_progress(self.setbacks <= PATIENCE)?;
        let largest = trial.jumps.iter().flat_map(|jumps| jumps.sizes).fold(0.0, f64::max);
        let needed = (0.25 * self.tolerance / error).sqrt().clamp(0.03, 0.3);
        self.threshold = needed * self.threshold.min(largest.max(self.tolerance));
        let at_kinks = self.levels_at_kinks(differences(&readings, &trial.readings, DEEPEST))?;
        let levels = self.previous.parts.iter().zip(&trial.jumps).map(|(part, jumps)| {
            let (levels, touches) = (self.levels(jumps), part.touches());
            // If the jumps have pointed to the wrong cells, all are halved.
            let least =
                |face: usize| (at_kinks[part.host] * u8::from(touches[face])).max(slowly.into());
            [0, 1].map(|face| levels[face].max(least(face)))
        });
        let finer = self.previous.graded(levels)?;
        self.move_to(finer).map(|()| Review::Missed(error))
    }

    /// Starts afresh on the mesh of the last solutions, for what is a new problem.
    pub fn restart(&mut self) -> Result<()> {
        let parts = crate::error::try_copy(&self.previous.parts)?;
        (self.mesh, self.trial) = (Subdivision { parts, ..self.mesh }, None);
        (self.least_error, self.setbacks, self.limit) =
            (f64::INFINITY, 0, self.rounds + MOST_ROUNDS);
        self.threshold = first_threshold(self.tolerance);
        Ok(())
    }

    fn graded(&self, mesh: &Subdivision, jumps: &[Jumps]) -> Result<Subdivision> {
        mesh.graded(jumps.iter().map(|jumps| self.levels(jumps)))
    }

    fn move_to(&mut self, mesh: Subdivision) -> Result<()> {
        self.rounds += 1;
        let small = mesh.cells() <= self.most_cells();
        self.check_progress(small && self.rounds <= self.limit)?;
        let mesh = Subdivision { generation: self.rounds + 1, ..mesh };
        self.previous = std::mem::replace(&mut self.mesh, mesh);
        Ok(())
    }

    fn check_progress(&self, hopeful: bool) -> Result<()> {
        ensure!(
            hopeful,
            NotConverged,
            "after {} subdivisions, into {} cells, the error is {:e}, but the tolerance is {:e}; \
             ask for less",
            self.rounds,
            self.mesh.cells(),
            self.least_error,
            self.tolerance
        );
        Ok(())
    }

    /// How often to halve a cell toward each face.
    fn levels(&self, jumps: &Jumps) -> [u8; 2] {
        jumps.sizes.map(|jump| {
            if jump <= self.threshold {
                return 0;
            }
            // In a thick cell the jump hides a layer, which is about a mean free path wide.
            let to_layer = (0.5 * jumps.depth).log2().max(0.0);
            let to_threshold = (jump / self.threshold).log2() / self.mesh.modes as f64;
            let hidden = if jump * jumps.depth > 1.0 { to_layer } else { 0.0 };
            (hidden + to_threshold.min(3.0)).ceil().clamp(1.0, 60.0) as u8
        })
    }

    /// For each of the host's cells, how often to halve toward its faces after a miss.
    ///
    /// Where a band enters a new material Kershaw's closure has a kink, whose error falls only as
    /// the cell's width and which the jumps underrate. So the cells that missed most are graded.
    fn levels_at_kinks(&self, differences: impl Iterator<Item = f64>) -> Result<Vec<u8>> {
        let hosts = self.mesh.hosts();
        let mut misses = try_filled(hosts, 0.0_f64)?;
        for (place, difference) in (0..3 * hosts + 2).cycle().zip(differences) {
            let beside = match place.checked_sub(hosts) {
                Some(current) => [(current / 2).saturating_sub(1), (current / 2).min(hosts - 1)],
                None => [place; 2],
            };
            beside.iter().for_each(|&host| misses[host] = misses[host].max(difference));
        }
        let mut levels = try_filled(hosts, 0)?;
        for _ in 0..MOST_KINKS.min(hosts) {
            let worst = (0..hosts).fold(0, |a, b| if misses[b] > misses[a] { b } else { a });
            let excess = std::mem::take(&mut misses[worst]) / self.tolerance;
            if excess > 1.0 {
                levels[worst] = (excess.log2() + 3.0).min(12.0) as u8;
            }
        }
        Ok(levels)
    }

    fn jumps(&self, slabs: &[Slab], solutions: &[Solution]) -> Result<Vec<Jumps>> {
        let currents = solutions.iter().flat_map(|solution| &solution.currents);
        let largest = currents.fold(0.0, |most, current| current.abs().max(most));
        let floor = (DEEPEST * largest).max(f64::MIN_POSITIVE);
        let mut all = try_filled(self.mesh.cells(), Jumps::default())?;
        for (slab, solution) in slabs.iter().zip(solutions) {
            for (cell, (jumps, part)) in all.iter_mut().zip(&self.mesh.parts).enumerate() {
                let depth = slab.widths[cell] * slab.rates.strongest(cell);
                let sizes = jumps_of(slab, solution, cell, depth / part.share(), floor);
                jumps.sizes = [0, 1].map(|face| sizes[face].max(jumps.sizes[face]));
                jumps.depth = jumps.depth.max(depth);
            }
        }
        Ok(all)
    }
}

/// The jumps at a cell's left and right face, in all band moments that no closure enters. Each
/// counts against the current that goes its way, and against the density of a host's cell that is
/// `host_depth` thick, where grazing directions weigh more.
fn jumps_of(
    slab: &Slab,
    solution: &Solution,
    cell: usize,
    host_depth: f64,
    floor: f64,
) -> [f64; 2] {
    let (directions, k) = (&slab.directions, slab.modes);
    let (unknowns, count, element) = (directions.unknowns(), directions.order + 1, Element::of(k));
    let coefficients = solution.cell(cell);
    let density = solution.density(cell).size.max(floor);
    let faces = [solution.crossing(cell), solution.crossing(cell + 1)];
    // Where particles diffuse the solution is all but continuous, and a jump is one of the slope.
    let rates = slab.rates.of_cell(cell);
    let paths = (slab.widths[cell] * rates[1]).min((rates[1] / rates[0].abs()).sqrt());
    let hidden = 1.0 + 0.25 * paths.max(0.0);
    [0, 1].map(|face| {
        let entering = &solution.currents[(cell + face) * unknowns..][..unknowns];
        let current = faces[0][face].size.max(faces[1][face].size).max(1e-3 * density);
        let bands = directions.bands.iter().enumerate();
        let inward = bands.filter(|(_, band)| (band.mid < 0.0) == (face == 1));
        let of_band = |(index, band): (usize, &crate::moments::directions::Band)| {
            let mut moments = [0.0; 3];
            for i in 0..count {
                let j = index * count + i;
                let own = element.at(face * k, &coefficients[j * k..][..k]);
                let jump = entering[j] - directions.nodes[j].abs() * own;
                for m in 0..3.min(count - 1) {
                    moments[m] += jump * directions.from_nodes[(m, i)];
                }
            }
            let weight = 1.0 / current + 1.0 / ((band.mid.abs() + host_depth) * density);
            moments.iter().fold(0.0, |most, moment| moment.abs().max(most)) * weight
        };
        hidden * inward.map(of_band).sum::<f64>()
    })
}
