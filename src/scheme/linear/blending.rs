//! A short slab's convex combinations, with the arithmetic of `combine`. They sum the new density
//! on the way, in the order of `OrdinateSweep::stream`.

use super::streaming::{OrdinateSweep, Slots};
use crate::grid::MAX_MODES;
use crate::scheme::euler::CellModes;
use crate::simd::Lanes;

/// A stage of a one-step method that keeps at most one Euler step for later.
#[derive(Clone, Copy, Default)]
pub struct ShortStage {
    pub keeps: bool,
    /// The weights of the moves toward the step's start, and then toward what was kept.
    pub toward_start: Option<f64>,
    pub toward_kept: Option<f64>,
    /// The share of this stage's Euler increment in the step's result.
    pub weight: f64,
}

/// Moves `work` toward the other states, and writes the modes of each block's density. A stage that
/// keeps its Euler step does not also move toward what was kept.
#[inline(always)]
pub fn blend<'a, V: Lanes + 'a>(
    stage: &ShortStage,
    [work, start, kept]: [Slots<V>; 3],
    ordinates: &OrdinateSweep<V>,
    densities: impl Iterator<Item = &'a mut [V]>,
) {
    let (first, second) = match (stage.toward_start, stage.toward_kept) {
        (Some(weight), other) => ((start, weight), other),
        (None, weight) => ((kept, weight.unwrap_or(0.0)), None),
    };
    let plain = Blend { work, kept, first, second: None, keeps: false };
    // Each gets a loop without branches.
    match (stage.keeps, second) {
        (true, _) => Blend { keeps: true, ..plain }.run(ordinates, densities),
        (false, None) => plain.run(ordinates, densities),
        (false, second) => Blend { second, ..plain }.run(ordinates, densities),
    }
}

#[derive(Clone, Copy)]
struct Blend<'a, V> {
    work: Slots<'a, V>,
    kept: Slots<'a, V>,
    keeps: bool,
    /// A state to move toward with its weight, and then the weight of what was kept.
    first: (Slots<'a, V>, f64),
    second: Option<f64>,
}

impl<V: Lanes> Blend<'_, V> {
    #[inline(always)]
    fn run<'a>(self, ordinates: &OrdinateSweep<V>, densities: impl Iterator<Item = &'a mut [V]>)
    where
        V: 'a,
    {
        let (k, depth) = (ordinates.k, ordinates.depth);
        let half = ordinates.pairs.len() * k;
        for (b, modes) in densities.enumerate() {
            let (first, end, mut density) =
                (b * depth, (b + 1) * depth - 1, [V::zero(); MAX_MODES]);
            for j in 0..ordinates.pairs.len() {
                let leftward = self.row(first + j * k, k);
                let rightward = self.row(end - (j + 1) * k, k);
                for i in 0..k {
                    density[i] = density[i] + (leftward[i] + rightward[i]);
                }
            }
            if 2 * half + 1 < depth {
                let resting = self.row(first + half, k);
                for i in 0..k {
                    density[i] = density[i] + resting[i];
                }
            }
            self.row(end, 1);
            modes[..k].copy_from_slice(&density[..k]);
        }
    }

    #[inline(always)]
    fn row(self, first: usize, len: usize) -> CellModes<V> {
        let all = self.work.len();
        let (row, other) = (&self.work[first..][..len], &self.first.0[..all][first..][..len]);
        let (kept, mut blended) = (&self.kept[..all][first..][..len], [V::zero(); MAX_MODES]);
        for i in 0..len {
            let own = row[i].get();
            blended[i] = own.plus_product(V::splat(self.first.1), other[i].get() - own);
            if let Some(weight) = self.second {
                blended[i] = blended[i].plus_product(V::splat(weight), kept[i].get() - own);
            }
            if self.keeps {
                kept[i].set(own);
            }
            row[i].set(blended[i]);
        }
        blended
    }
}
