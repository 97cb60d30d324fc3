//! The one refinement: finds a subdivision on which all groups meet a tolerance.
//!
//! Two things steer it. The jump between what enters a cell and the cell's own polynomial says
//! where to halve; the errors of means and currents go as its square. Once all jumps are small,
//! every cell is halved, and the change in what the host will read is the estimate of the error.
//! Where the jumps themselves are within the tolerance, they can stand for that estimate.

use std::iter::repeat_n;

use super::jumps::{Jumps, jumps};
use super::readings::{DEEPEST, Gauge, cells_beside, differences, distance};
use super::subdivision::{Part, Subdivision};
use super::verdict::{Limit, Verdict};
use crate::error::{Result, ensure, try_filled};
use crate::linear::{Reading, Slab, Solution};

/// Rounding leaves no less over many cells.
const TIGHTEST: f64 = 1e-12;
const MOST_ROUNDS: usize = 80;
/// Each of the host's cells may have this many parts on average. The slab may have as many more
/// as fit into `SPARE_BYTES`, within the range `SPARE_CELLS`.
const MOST_PARTS: usize = 256;
const SPARE_BYTES: usize = 512 << 20;
const SPARE_CELLS: [usize; 2] = [1000, 100_000];
/// Halving a cell that is more free paths deep than this does not show a layer at its face.
const THICK: f64 = 2.0;
/// A jump must exceed the threshold by this factor to be worth a solve on another mesh.
const LEEWAY: f64 = 4.0;
/// How many of the host's cells are graded after a miss.
const MOST_KINKS: usize = 16;
/// How often the estimate may fail to fall.
const PATIENCE: usize = 3;
/// How often a mesh may be graded to bring its jumps within the tolerance, and by what share that
/// may add to its cells, before halving all of them is the cheaper way.
const MOST_POLISHINGS: usize = 2;
const MOST_POLISHED: f64 = 0.4;
/// The share of the tolerance that such a grading aims at.
const POLISHED: f64 = 0.5;
/// Where the importance has a jump too, about this share of a jump goes straight into k.
const SHARE_IN_K: f64 = 0.05;
/// A cell resolves the layer that turning makes if it is at most this many times as wide.
const RESOLVED_LAYERS: f64 = 2.0;
/// About this share of a jump in a sphere goes into what is read on its face.
const SHARE_ON_FACE: f64 = 0.125;
/// A few passes may not show how much a problem amplifies its errors.
const LEAST_SENSITIVITY: f64 = 10.0;

pub fn check_tolerance(tolerance: f64) -> Result<()> {
    ensure!(
        (TIGHTEST..1.0).contains(&tolerance),
        Range,
        "tolerance is {tolerance:?}; it must be at least {TIGHTEST:e} and below 1"
    );
    Ok(())
}

fn first_threshold(tolerance: f64) -> f64 {
    (0.3 * tolerance.sqrt()).min(0.02)
}

/// A mesh on trial, while the halved one is solved.
struct Trial {
    readings: Vec<Reading>,
    jumps: Vec<Jumps>,
}

/// What the jumps say of a mesh that is not on trial.
enum Advice {
    /// The error is at most this.
    Accept(f64),
    Grade(Subdivision),
    /// Grade it so that it may be accepted.
    Polish(Subdivision),
    Halve,
}

#[derive(Clone, Copy)]
pub enum Review {
    /// The tolerance is met, or no mesh will meet it.
    Ended(Verdict),
    /// The mesh was halved, here and there or all over.
    Refined,
    /// Halving changed the solution by this, which is too much.
    Missed(f64),
}

/// Solve on `mesh`, hand the solutions to `review`, and repeat until the tolerance is met.
pub struct Refinement {
    tolerance: f64,
    /// What grading brings the jumps down to.
    threshold: f64,
    mesh: Subdivision,
    previous: Subdivision,
    trial: Option<Trial>,
    rounds: usize,
    /// For `rounds`.
    limit: usize,
    least_error: f64,
    setbacks: usize,
    subdivides: bool,
    spare_cells: usize,
    /// By how much the problem amplifies an error in k, if it has a source and multiplies.
    amplification: f64,
    /// By how much it amplifies any error, if its jumps can bound its error at all.
    sensitivity: Option<f64>,
    polishings: usize,
    /// The most cells of a draft, which is only graded, and never judged.
    draft_cells: Option<usize>,
}

impl Refinement {
    /// Unless it `subdivides`, it keeps the `host`'s own cells and modes.
    pub fn new(host: &Slab, tolerance: f64, subdivides: bool) -> Result<Self> {
        // An odd number of modes attenuates without changing sign. Halved cells make up for one
        // mode less, unless the rates vary within a cell.
        let wanted = host.modes - usize::from(host.rates.points == 1);
        let odd = (wanted | 1).max(if tolerance < 5e-7 { 5 } else { 3 });
        let modes = if subdivides { odd } else { host.modes };
        Ok(Self {
            tolerance,
            threshold: first_threshold(tolerance),
            mesh: Subdivision::whole(host, modes)?,
            previous: Subdivision::whole(host, modes)?,
            trial: None,
            rounds: 0,
            limit: MOST_ROUNDS,
            least_error: f64::INFINITY,
            setbacks: 0,
            subdivides,
            spare_cells: SPARE_CELLS[1],
            amplification: 1.0,
            sensitivity: None,
            polishings: 0,
            draft_cells: None,
        })
    }

    /// For a draft, whose jumps should be within the `tolerance` if `most_cells` allow that.
    pub fn of_draft(host: &Slab, tolerance: f64, most_cells: usize) -> Result<Self> {
        Ok(Self { draft_cells: Some(most_cells), ..Self::new(host, tolerance, true)? })
    }

    pub fn is_draft(&self) -> bool {
        self.draft_cells.is_some()
    }

    /// The mesh with these `jumps`, graded to bring them within the tolerance.
    pub fn polished(&self, jumps: &[Jumps]) -> Result<Subdivision> {
        self.graded(jumps, POLISHED * self.tolerance)
    }

    pub fn mesh(&self) -> &Subdivision {
        &self.mesh
    }

    /// In place of the host's whole cells.
    pub fn start_on(&mut self, mesh: Subdivision) {
        self.mesh = mesh;
    }

    /// Lets small jumps end the refinement, in a problem that amplifies errors by `sensitivity`.
    /// A solve that starts close to its answer underrates that, so the largest counts.
    pub fn trust_jumps(&mut self, sensitivity: f64) {
        self.sensitivity = Some(sensitivity.max(self.sensitivity.unwrap_or(LEAST_SENSITIVITY)));
    }

    /// Takes coefficients from the mesh before the last change to the present one, as a guess.
    pub fn carry(&self, coefficients: &[f64]) -> Result<Vec<f64>> {
        self.mesh.project(&self.previous, coefficients)
    }

    /// Whether the meshes have not led anywhere for a while.
    pub fn is_weary(&self) -> bool {
        self.setbacks >= 2
            || self.rounds + MOST_ROUNDS / 2 > self.limit
            || 16 * self.mesh.cells() > MOST_PARTS * self.mesh.hosts() + SPARE_CELLS[1]
    }

    pub fn budget(&mut self, bytes_per_cell: usize) {
        self.spare_cells = (SPARE_BYTES / bytes_per_cell).clamp(SPARE_CELLS[0], SPARE_CELLS[1]);
    }

    /// Near criticality the mesh's error in k counts `amplification` times. While it is as large as
    /// 1 - k, two meshes can agree by chance.
    pub fn allow_for(&mut self, amplification: f64) {
        self.amplification = amplification;
        let tolerance = (10.0 * self.tolerance / amplification).max(TIGHTEST);
        self.threshold = self.threshold.min(first_threshold(tolerance));
    }

    /// Whether the mesh is the halved one, whose solution may be the last.
    pub fn is_on_trial(&self) -> bool {
        self.trial.is_some()
    }

    /// Whether some jump is too large.
    pub fn is_rough(&self, gauge: Gauge, solutions: &[Solution]) -> Result<bool> {
        Ok(self.subdivides
            && matches!(
                self.plan(&jumps(gauge, solutions)?)?,
                Advice::Grade(_) | Advice::Polish(_)
            ))
    }

    fn has_large(&self, jumps: &[Jumps]) -> bool {
        self.mesh.parts.iter().zip(jumps).any(|(part, jumps)| {
            let lenient = Jumps { sizes: jumps.sizes.map(|size| size / LEEWAY), ..*jumps };
            self.levels(*part, &lenient, f64::INFINITY) != [0, 0]
        })
    }

    /// A jump is about the error at a point, and the errors that spread go as its square.
    fn plan(&self, jumps: &[Jumps]) -> Result<Advice> {
        if let Some(most) = self.draft_cells {
            // A few more cells are not worth another round.
            let (polished, least) = (self.polished(jumps)?, self.mesh.cells() * 6 / 5);
            let is_worth = (least + 1..=most).contains(&polished.cells());
            return Ok(if is_worth { Advice::Grade(polished) } else { Advice::Accept(0.0) });
        }
        let (is_rough, graded) = (self.has_large(jumps), || self.graded(jumps, f64::INFINITY));
        // No jump bounds the relative error of a current that passes through 0.
        let keeps_sign = !jumps.iter().any(|jumps| jumps.is_negative);
        if let Some(sensitivity) = self.sensitivity.filter(|_| keeps_sign) {
            let sizes = jumps.iter().flat_map(|jumps| jumps.sizes);
            let spread = sensitivity * sizes.clone().map(|size| size * size).sum::<f64>();
            let error = sizes.fold(0.0, f64::max) * (SHARE_IN_K * sensitivity).max(1.0) + spread;
            if error <= 0.75 * self.tolerance && !is_rough {
                return Ok(Advice::Accept(error));
            }
            let polished = self.polished(jumps)?;
            let unpolished = if is_rough { graded()?.cells() } else { self.mesh.cells() };
            let added = polished.cells().saturating_sub(unpolished);
            if added > 0
                && added as f64 <= MOST_POLISHED * self.mesh.cells() as f64
                && self.polishings < MOST_POLISHINGS
            {
                return Ok(Advice::Polish(polished));
            }
        }
        Ok(if is_rough { Advice::Grade(graded()?) } else { Advice::Halve })
    }

    /// Takes the groups' solutions on `mesh`, and changes the mesh unless they meet the tolerance.
    /// `other_error` is what else a finer mesh may remove from them, and `linear` what none will.
    pub fn review(
        &mut self,
        gauge: Gauge,
        solutions: &[Solution],
        other_error: f64,
        linear: Verdict,
    ) -> Result<Review> {
        if !self.subdivides {
            return Ok(Review::Ended(linear));
        }
        let Some(trial) = self.trial.take() else {
            let jumps = jumps(gauge, solutions)?;
            let finer = match self.plan(&jumps)? {
                Advice::Accept(error) => {
                    let verdict = Verdict::new(error, Limit::Mesh(self.mesh.cells()));
                    return Ok(Review::Ended(verdict.or_worse(linear)));
                }
                Advice::Grade(mesh) => mesh,
                Advice::Polish(mesh) => {
                    self.polishings += 1;
                    mesh
                }
                Advice::Halve => {
                    self.trial = Some(Trial { readings: gauge.read(solutions)?, jumps });
                    self.mesh.graded(repeat_n([1, 1], self.mesh.cells()))?
                }
            };
            return Ok(self.move_to(finer, Review::Refined));
        };
        let readings = gauge.read(solutions)?;
        let error = distance(&readings, &trial.readings, DEEPEST).max(other_error);
        if error <= self.tolerance.max(linear.error) {
            return Ok(Review::Ended(
                Verdict::new(error, Limit::Mesh(self.mesh.cells())).or_worse(linear),
            ));
        }
        // Near criticality the change stays about 1 until the mesh has k to better than 1 - k.
        let is_saturated = self.amplification > 100.0 && error > 0.2;
        let slowly = error > 0.5 * self.least_error && !is_saturated;
        self.setbacks += usize::from(slowly);
        self.least_error = self.least_error.min(error);
        if self.setbacks > PATIENCE {
            return Ok(self.given_up());
        }
        let largest = trial.jumps.iter().flat_map(|jumps| jumps.sizes).fold(0.0, f64::max);
        let needed = (0.25 * self.tolerance / error).sqrt().clamp(0.03, 0.3);
        self.threshold = needed * self.threshold.min(largest.max(self.tolerance));
        let at_kinks = self.levels_at_kinks(differences(&readings, &trial.readings, DEEPEST))?;
        let levels = self.previous.parts.iter().zip(&trial.jumps).map(|(part, jumps)| {
            let (levels, touches) =
                (self.levels(*part, jumps, f64::INFINITY), self.mesh.touches(*part));
            // If the jumps have pointed to the wrong cells, all are halved.
            let least =
                |face: usize| (at_kinks[part.host] * u8::from(touches[face])).max(slowly.into());
            [0, 1].map(|face| levels[face].max(least(face)))
        });
        let finer = self.previous.graded(levels)?;
        Ok(self.move_to(finer, Review::Missed(error)))
    }

    /// Starts afresh on the mesh of the last solutions, for what is a new problem.
    pub fn restart(&mut self) -> Result<()> {
        (self.mesh, self.trial) = (self.previous.try_clone()?, None);
        (self.least_error, self.setbacks, self.limit) =
            (f64::INFINITY, 0, self.rounds + MOST_ROUNDS);
        self.threshold = first_threshold(self.tolerance);
        Ok(())
    }

    fn graded(&self, jumps: &[Jumps], cap: f64) -> Result<Subdivision> {
        self.mesh.graded(
            self.mesh.parts.iter().zip(jumps).map(|(part, jumps)| self.levels(*part, jumps, cap)),
        )
    }

    /// Returns the `review`, unless the `mesh` is too much.
    fn move_to(&mut self, mesh: Subdivision, review: Review) -> Review {
        self.rounds += 1;
        if mesh.cells() > MOST_PARTS * mesh.hosts() + self.spare_cells || self.rounds > self.limit {
            return self.given_up();
        }
        self.previous = std::mem::replace(&mut self.mesh, mesh);
        review
    }

    fn given_up(&self) -> Review {
        Review::Ended(Verdict::new(self.least_error, Limit::Mesh(self.mesh.cells())))
    }

    /// How often to halve a `part` toward each face, with a `cap` on the threshold.
    fn levels(&self, part: Part, jumps: &Jumps, cap: f64) -> [u8; 2] {
        let levels = self.levels_by_jumps(part, jumps, cap);
        // What is read on a face errs by a share of its jump, until turning's layer is resolved.
        [0, 1].map(|face| {
            let (to_layer, excess) = (
                jumps.turning[face] / RESOLVED_LAYERS,
                SHARE_ON_FACE * jumps.sizes[face] / self.tolerance,
            );
            match self.mesh.touches(part)[face] && to_layer > 1.0 && excess > 1.0 {
                true => levels[face].max(to_layer.log2().min(0.6 * excess.log2()).ceil() as u8),
                false => levels[face],
            }
        })
    }

    fn levels_by_jumps(&self, part: Part, jumps: &Jumps, cap: f64) -> [u8; 2] {
        let levels = [0, 1].map(|face| {
            // An error is the jump times that of the reading's importance. The importance has a
            // layer at each of the host's faces, so in a thick part its jump is about 1 there.
            let hides_layer = jumps.depth > THICK && self.mesh.touches(part)[face];
            let (jump, threshold) =
                (jumps.sizes[face], self.threshold.powi(1 + i32::from(hides_layer)).min(cap));
            if jump <= threshold.max(TIGHTEST) {
                return 0;
            }
            // In a thick cell the jump hides a layer, which is about a mean free path wide.
            let to_layer = (0.5 * jumps.depth).log2().max(0.0);
            let to_threshold = (jump / threshold).log2() / self.mesh.modes as f64;
            let hidden = if jump * jumps.depth > 1.0 { to_layer } else { 0.0 };
            let to_threshold = if jump <= self.threshold.min(cap) {
                to_threshold.min(to_layer)
            } else {
                to_threshold
            };
            // A jump at one face alone is a layer of grazing directions, and falls only slowly.
            let is_layer = jumps.at_change[face] && jump > 3.0 * jumps.sizes[1 - face];
            let to_cap = if is_layer { 1.7 * (jump / cap).clamp(1.0, 16.0).log2() } else { 0.0 };
            (hidden + to_threshold.min(3.0)).max(to_cap).ceil().clamp(1.0, 60.0) as u8
        });
        // The jump at one face is of the directions that enter there, and so in the middle too.
        let is_quartered = cap.is_finite() && levels[0].max(levels[1]) > 1;
        levels.map(|own| if is_quartered && own == 1 { 2 } else { own })
    }

    /// For each of the host's cells, how often to halve toward its faces after a miss.
    ///
    /// Where a band enters a new material Kershaw's closure has a kink, whose error falls only as
    /// the cell's width and which the jumps underrate. So the cells that missed most are graded.
    fn levels_at_kinks(&self, differences: impl Iterator<Item = f64>) -> Result<Vec<u8>> {
        let hosts = self.mesh.hosts();
        let mut misses = try_filled(hosts, 0.0_f64)?;
        for (beside, difference) in cells_beside(hosts).cycle().zip(differences) {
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
}
