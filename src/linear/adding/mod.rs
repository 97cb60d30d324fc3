//! Joins the responses of the cells into the currents at all faces, by adding.
//!
//! Going right, each face learns how the part of the slab left of it reflects and what it sends;
//! going back, the currents follow. Nothing is subtracted where the responses are positive, so a
//! current of 1e-30 keeps its digits. The one difference, 1 - R R', is known through what each
//! part absorbs, as in the elimination of Grassmann, Taksar and Heyman (Oper. Res. 33, 1985); so a
//! white slab stays white at any depth.
//!
//! Matrices have n = U / 2 rows, one for each entering direction, and act on row vectors.

mod chains;
mod layer;
mod rows;

pub use chains::Chains;
use layer::{Rows, add_all, layer_rows, scratch_len, set_rows, split, split_mut, sweep};
use rows::{AlongRows, sum_powers};

use super::dense::{add_multiple, add_rows};
use super::slab::{Edge, Sides};
use super::transposing::by_cells;
use crate::error::{Result, try_filled};
use crate::moments::directions::Directions;
use crate::simd::{Aligned, Lanes, NARROW_LANES, Path, dispatch, outlined, specialize};

/// Compiles `$body` for the usual numbers `$n` of directions each way. For the least, `$scratch`
/// then lies on the stack, and so stays in registers.
macro_rules! for_rows {
    ($V:ty, $n:ident, $scratch:ident, $body:expr) => {
        match (<$V>::WIDTH, $n) {
            (1, _) => outlined!($V, $body),
            (_, 4) => outlined!($V, {
                let ($n, $scratch) = (4, &mut [<$V>::zero(); scratch_len(4, 1)]);
                $body
            }),
            _ => specialize!($V, $n in [5, 6, 8, 12], $body, else $body),
        }
    };
}

pub struct Chain {
    path: Path,
    n: usize,
    cells: usize,
    /// The doubles of a padded row.
    row: usize,
    /// Those of the left edge, of each cell and of the right edge, and room for spare lanes.
    layers: Aligned,
    scratch: Aligned,
    /// On a periodic slab, sums the rounds that what enters it makes.
    rounds: Vec<f64>,
}

impl Chain {
    pub fn new(path: Path, unknowns: usize, cells: usize) -> Result<Self> {
        let (n, lanes) = (unknowns / 2, path.lanes().min(NARROW_LANES));
        let row = n.next_multiple_of(lanes);
        let count = 1 + (cells + 1).max(cells.next_multiple_of(path.lanes()));
        let layers = Aligned::zeroed(count * layer_rows(n) * row)?;
        let scratch = Aligned::zeroed(scratch_len(n, row / lanes) * lanes)?;
        Ok(Self { path, n, cells, row, layers, scratch, rounds: Vec::new() })
    }

    /// About how many doubles `new` takes.
    pub fn doubles(unknowns: usize, cells: usize) -> usize {
        (cells + 2) * layer_rows(unknowns / 2) * (unknowns / 2).next_multiple_of(NARROW_LANES)
    }

    /// The doubles of a layer.
    fn layer_len(&self) -> usize {
        layer_rows(self.n) * self.row
    }

    /// Takes the `response` of the cells from `first` on: `[leaving][entering]`, then a row of what
    /// is absorbed.
    #[inline(always)]
    pub fn set_cells<V: Lanes>(&mut self, unknowns: usize, first: usize, response: &[V]) {
        let n = unknowns / 2;
        specialize!(V, n in [] tuned [4, 5, 8], self.set_lanes(n, first, response),
            else self.set_lanes(n, first, response));
    }

    #[inline(always)]
    fn set_lanes<V: Lanes>(&mut self, n: usize, first: usize, response: &[V]) {
        let len = layer_rows(n) * n.div_ceil(V::Narrow::WIDTH);
        let layers =
            &mut V::Narrow::view_mut(&mut self.layers)[(first + 1) * len..][..V::WIDTH * len];
        set_rows(n, response, LaneLayers::<V> { n, layers });
    }

    /// Adds the cells, once all are set.
    pub fn join(&mut self, directions: &Directions, sides: Sides) -> Result<()> {
        let (n, row, len) = (self.n, self.row, self.layer_len());
        let [left, right] = match sides {
            Sides::Apart(edges) => edges,
            Sides::Periodic => [Edge::Open { albedo: 0.0 }; 2],
        };
        let layers = &mut self.layers[..(self.cells + 2) * len];
        let first = split_mut(layers, n, row);
        write_reflection(left, directions, n, first.leftward_back);
        first.leftward_absorbed.fill(left.leak());
        let last = &mut layers[(self.cells + 1) * len..];
        last.fill(0.0);
        let last = split_mut(last, n, row);
        write_reflection(right, directions, 0, last.rightward_back);
        last.rightward_absorbed.fill(right.leak());
        last.rightward_unreflected.fill(right.leak());

        let scratch = &mut self.scratch[..];
        dispatch!(self.path, V => add_in_lanes::<<V as Lanes>::Narrow>(n, layers, scratch));
        self.rounds.clear();
        if sides == Sides::Periodic {
            self.rounds = self.sum_rounds()?;
        }
        Ok(())
    }

    fn sum_rounds(&mut self) -> Result<Vec<f64>> {
        let (n, len) = (self.n, self.layer_len());
        let (unknowns, faces) = (2 * n, self.cells + 1);
        let mut rounds = try_filled(unknowns * unknowns, 0.0)?;
        let (mut currents, mut absorbed) =
            (try_filled(faces * unknowns, 0.0)?, vec![0.0; unknowns]);
        for (from, row) in rounds.chunks_exact_mut(unknowns).enumerate() {
            currents.fill(0.0);
            currents[if from < n { (faces - 1) * unknowns + from } else { from }] = 1.0;
            self.sweep(&mut currents);
            row.copy_from_slice(&self.leaving(&currents));
            for cell in 0..faces - 1 {
                let layer = split(&self.layers[(cell + 1) * len..], n, self.row);
                let shares =
                    layer.leftward_absorbed[..n].iter().chain(&layer.rightward_absorbed[..n]);
                for (j, share) in shares.enumerate() {
                    absorbed[from] += share * currents[(cell + usize::from(j < n)) * unknowns + j];
                }
            }
        }
        sum_powers::<f64, AlongRows>(unknowns, &mut rounds, &absorbed, &mut currents);
        Ok(rounds)
    }

    fn leaving(&self, currents: &[f64]) -> Vec<f64> {
        [&currents[..self.n], &currents[currents.len() - self.n..]].concat()
    }

    /// `currents` is `[face][direction]`. It comes with what each cell or edge would send through
    /// the face on its own, and is left with all that crosses.
    pub fn solve(&mut self, currents: &mut [f64]) -> Result<()> {
        if !self.rounds.is_empty() {
            let (n, last) = (self.n, currents.len() - 2 * self.n);
            let mut once = crate::error::try_copy(currents)?;
            self.sweep(&mut once);
            let mut entering = vec![0.0; 2 * n];
            add_rows(&mut entering, &self.leaving(&once), &self.rounds, 2 * n);
            add_multiple(&mut currents[last..][..n], 1.0, &entering[..n]);
            add_multiple(&mut currents[n..2 * n], 1.0, &entering[n..]);
        }
        self.sweep(currents);
        Ok(())
    }

    fn sweep(&mut self, currents: &mut [f64]) {
        let (n, layers, scratch) = (self.n, &self.layers[..], &mut self.scratch[..]);
        dispatch!(self.path, V => {
            sweep_in_lanes::<<V as Lanes>::Narrow>(n, layers, currents, scratch)
        })
    }
}

fn add_in_lanes<V: Lanes>(n: usize, layers: &mut [f64], scratch: &mut [f64]) {
    let (layers, scratch) = (V::view_mut(layers), V::view_mut(scratch));
    for_rows!(V, n, scratch, add_all::<V, AlongRows>(n, layers, scratch))
}

fn sweep_in_lanes<V: Lanes>(n: usize, layers: &[f64], currents: &mut [f64], scratch: &mut [f64]) {
    let (layers, scratch) = (V::view(layers), V::view_mut(scratch));
    for_rows!(V, n, scratch, sweep::<V, AlongRows>(n, layers, currents, scratch))
}

/// The layers of as many cells as there are lanes.
struct LaneLayers<'a, V: Lanes> {
    n: usize,
    layers: &'a mut [V::Narrow],
}

impl<V: Lanes> Rows<V> for LaneLayers<'_, V> {
    #[inline(always)]
    fn set(&mut self, index: usize, entry: impl Fn(usize) -> V) {
        let (n, side) = (self.n, V::Narrow::WIDTH);
        let row = n.div_ceil(side);
        for part in 0..V::WIDTH / side {
            for run in 0..row {
                let square = by_cells(
                    part,
                    #[inline(always)]
                    |i| {
                        if run * side + i < n { entry(run * side + i) } else { V::zero() }
                    },
                );
                for i in 0..side {
                    self.layers[((part * side + i) * layer_rows(n) + index) * row + run] =
                        square[i];
                }
            }
        }
    }
}

/// How an isotropic unit current is shared among the half of the directions from `first` on.
pub fn isotropic_currents(directions: &Directions, first: usize) -> Vec<f64> {
    let half = first..first + directions.unknowns() / 2;
    let currents = half.map(|j| directions.nodes[j] * directions.weights[j]);
    let total: f64 = currents.clone().sum();
    currents.map(|current| current / total).collect()
}

/// An edge's reflection into the directions from `first` on.
fn write_reflection(edge: Edge, directions: &Directions, first: usize, matrix: &mut [f64]) {
    let (n, isotropic) = (directions.unknowns() / 2, isotropic_currents(directions, first));
    for (i, row) in matrix.chunks_exact_mut(matrix.len() / n).enumerate() {
        for j in 0..n {
            row[j] = match edge {
                Edge::Mirror => f64::from(i + j + 1 == n),
                Edge::Open { albedo } => albedo * isotropic[j],
            };
        }
    }
}
