//! The adding of many slabs at once, one in each lane.

use super::isotropic_currents;
use super::layer::{Rows, add_all, layer_rows, scratch_len, set_rows, split_mut, sweep};
use super::rows::AcrossSlabs;
use crate::error::Result;
use crate::moments::directions::Directions;
use crate::simd::{Aligned, Lanes, Path, dispatch, specialize};

/// Slabs with a vacuum on the left and a diffuse wall on the right. On the vector paths each gets
/// the bits that a `Chain` would give it.
pub struct Chains {
    path: Path,
    n: usize,
    /// Those of the left edge, of each cell and of the right edge.
    layers: Aligned,
    scratch: Aligned,
    /// How the wall shares out what it returns.
    isotropic: Vec<f64>,
}

impl Chains {
    pub fn new(path: Path, directions: &Directions, cells: usize) -> Result<Self> {
        let n = directions.unknowns() / 2;
        let layers = Aligned::zeroed(Self::doubles(path, 2 * n, cells))?;
        let scratch = Aligned::zeroed(scratch_len(n, n) * path.lanes())?;
        Ok(Self { path, n, layers, scratch, isotropic: isotropic_currents(directions, 0) })
    }

    /// About how many doubles `new` takes.
    pub fn doubles(path: Path, unknowns: usize, cells: usize) -> usize {
        (cells + 2) * layer_rows(unknowns / 2) * (unknowns / 2) * path.lanes()
    }

    /// Takes the `response` of this cell of every slab, as `Chain::set_cells` does.
    #[inline(always)]
    pub fn set_cell<V: Lanes>(&mut self, unknowns: usize, cell: usize, response: &[V]) {
        let (n, len) = (unknowns / 2, layer_rows(unknowns / 2) * (unknowns / 2));
        let layer = &mut V::view_mut(&mut self.layers)[(cell + 1) * len..][..len];
        set_rows(n, response, Cell { n, layer });
    }

    /// Adds the cells, once all are set, to walls with these `albedos`. Then does as
    /// `Chain::solve`, with `currents` as `[face][direction][slab]`.
    pub fn solve(&mut self, albedos: &[f64], currents: &mut [f64]) {
        let (n, lanes) = (self.n, self.path.lanes());
        let (row, layers) = (n * lanes, &mut self.layers[..]);
        split_mut(layers, n, row).leftward_absorbed.fill(1.0);
        let last = layers.len() - layer_rows(n) * row;
        layers[last..].fill(0.0);
        let wall = split_mut(&mut layers[last..], n, row);
        for (j, share) in self.isotropic.iter().enumerate() {
            for (lane, albedo) in albedos[..lanes].iter().enumerate() {
                wall.rightward_back[j * lanes + lane] = albedo * share;
                wall.rightward_absorbed[j * lanes + lane] = 1.0 - albedo;
            }
        }
        (1..n).for_each(|i| wall.rightward_back.copy_within(..row, i * row));
        wall.rightward_unreflected.copy_from_slice(wall.rightward_absorbed);
        self.pass(false, currents);
    }

    /// For other sources, in the slabs of the last `solve`.
    pub fn solve_again(&mut self, currents: &mut [f64]) {
        self.pass(true, currents);
    }

    fn pass(&mut self, is_added: bool, currents: &mut [f64]) {
        let (n, layers, scratch) = (self.n, &mut self.layers[..], &mut self.scratch[..]);
        dispatch!(self.path, V => solve_in_lanes::<V>(n, is_added, layers, currents, scratch))
    }
}

fn solve_in_lanes<V: Lanes>(
    n: usize,
    is_added: bool,
    layers: &mut [f64],
    currents: &mut [f64],
    scratch: &mut [f64],
) {
    #[inline(always)]
    fn solve<V: Lanes>(
        n: usize,
        is_added: bool,
        layers: &mut [V],
        currents: &mut [f64],
        scratch: &mut [V],
    ) {
        if !is_added {
            add_all::<V, AcrossSlabs>(n, layers, scratch);
        }
        sweep::<V, AcrossSlabs>(n, layers, currents, scratch);
    }
    let (layers, scratch) = (V::view_mut(layers), V::view_mut(scratch));
    specialize!(V, n in [] tuned [4, 8], solve(n, is_added, layers, currents, scratch),
        else solve(n, is_added, layers, currents, scratch))
}

/// One layer of all the slabs.
struct Cell<'a, V> {
    n: usize,
    layer: &'a mut [V],
}

impl<V: Lanes> Rows<V> for Cell<'_, V> {
    #[inline(always)]
    fn set(&mut self, index: usize, entry: impl Fn(usize) -> V) {
        for (j, value) in self.layer[index * self.n..][..self.n].iter_mut().enumerate() {
            *value = entry(j);
        }
    }
}
