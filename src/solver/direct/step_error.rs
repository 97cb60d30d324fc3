//! The estimate of an implicit step's error, which `pace` explains.

use crate::solver::pace::StepError;
use crate::time::ImplicitStage;

/// Whatever is fainter than this share of the brightest is judged against that share.
pub const FAINT: f64 = 0.01;
/// A solution that has decayed to this share of its peak need not be followed any further.
const FADED: f64 = 1e-20;
/// Below this density, subnormal numbers spoil an estimate.
const LEAST_DENSITY: f64 = 1e-270;

/// Values at the start of a step and after each of its two stages.
#[derive(Clone, Copy)]
pub struct Trajectory<'a> {
    pub start: &'a [f64],
    pub middle: &'a [f64],
    pub end: &'a [f64],
}

impl Trajectory<'_> {
    /// What the first stage and the `last` have added to each value.
    fn changes(self, last: ImplicitStage) -> impl Iterator<Item = [f64; 2]> {
        let values = self.start.iter().zip(self.middle).zip(self.end);
        values
            .map(move |((&start, &middle), end)| [middle - start, end - last.origin(start, middle)])
    }

    pub fn errors(self, last: ImplicitStage) -> impl Iterator<Item = f64> {
        self.changes(last).map(|[first, second]| second - first)
    }
}

/// The largest sums of magnitudes over a cell of one group, as densities.
pub struct GroupError {
    pub error: f64,
    /// At the start of the step, and after each stage.
    sizes: [f64; 3],
    changes: [f64; 2],
    speed: f64,
}

impl GroupError {
    /// A cell has `depth` values.
    pub fn new(values: Trajectory, last: ImplicitStage, depth: usize, speed: f64) -> Self {
        let mut largest = [0.0_f64; 6];
        for first in (0..values.start.len()).step_by(depth) {
            let all = [values.start, values.middle, values.end].map(|all| &all[first..][..depth]);
            let ([start, middle, end], mut sums) = (all, [0.0; 6]);
            for (j, [one, other]) in (Trajectory { start, middle, end }).changes(last).enumerate() {
                let terms = [other - one, start[j], middle[j], end[j], one, other];
                sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term.abs());
            }
            largest.iter_mut().zip(sums).for_each(|(largest, sum)| *largest = largest.max(sum));
        }
        let [error, start, middle, end, one, other] = largest;
        Self { error, sizes: [start, middle, end], changes: [one, other], speed }
    }

    pub fn size(&self) -> f64 {
        self.sizes[0].max(self.sizes[2])
    }
}

/// A group counts in full unless both its flux and its density are faint. `earlier` is the largest
/// flux before the step.
pub fn error_of_groups(groups: &[GroupError], last: ImplicitStage, earlier: f64) -> StepError {
    let largest = |of: &dyn Fn(&GroupError) -> f64| groups.iter().map(of).fold(0.0, f64::max);
    let [start, middle, end] = [0, 1, 2].map(|at| largest(&|group| group.speed * group.sizes[at]));
    let (peak, density) = (start.max(end), largest(&GroupError::size));
    let relative = largest(&|group| {
        let floor = (FAINT * density.min(peak / group.speed)).max(FADED * earlier / group.speed);
        group.error / group.size().max(floor).max(LEAST_DENSITY)
    });
    let [one, other] = [0, 1].map(|at| largest(&|group| group.speed * group.changes[at]));
    let fading = ((one / middle) / (other / end)).ln() / (1.0 - last.diagonal);
    StepError { relative, peaks: [start, peak], fading }
}
