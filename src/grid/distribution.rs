//! The DG coefficients of psi in every cell: the solution, or a stage on the way to the next.
//!
//! The layout is `[tile][panel][block][entry][lane]`, with one cell a lane. A panel is what one
//! kernel works on: a band with Kershaw's closure, and all the ordinates with the linear one. Entry
//! `j * k + i` of a block is mode i of the panel's value j. One more entry follows; in the first
//! panel it holds the density that the cell has absorbed so far in the step.

use std::sync::atomic::{AtomicU64, Ordering};

use super::quadrature::node_pair;
use super::{CellBasis, Discretization, MAX_MODES, Shape, Shells, TILE_CELLS};
use crate::error::Result;
use crate::simd::{Aligned, Lanes, Path, dispatch};

/// Identifies the values of a distribution, and changes whenever they do. A cached result stores
/// the revision that it was made from, and is out of date once that differs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Revision {
    distribution: u64,
    edits: u64,
}

pub struct Distribution {
    /// Lanes past the last cell are padding that nothing reads back.
    data: Aligned,
    shape: Shape,
    lanes: usize,
    revision: Revision,
}

impl Distribution {
    pub fn zeroed(Discretization { shape, path, .. }: &Discretization) -> Result<Self> {
        static MADE: AtomicU64 = AtomicU64::new(0);
        let (shape, lanes) = (*shape, path.lanes());
        Ok(Self {
            data: Aligned::zeroed(shape.cells.next_multiple_of(lanes) * shape.cell_entries())?,
            shape,
            lanes,
            revision: Revision { distribution: MADE.fetch_add(1, Ordering::Relaxed), edits: 0 },
        })
    }

    pub fn revision(&self) -> Revision {
        self.revision
    }

    #[inline(always)]
    pub fn data(&self) -> &[f64] {
        &self.data
    }

    /// The only way to change it.
    #[inline(always)]
    pub fn data_mut(&mut self) -> &mut [f64] {
        self.revision.edits += 1;
        &mut self.data
    }

    /// See `Aligned::release_zeros`.
    pub fn release_zeros(&mut self) {
        self.data.release_zeros();
    }

    /// Takes the entries of one of the same shape, for whichever path that is laid out.
    pub fn copy_from(&mut self, other: &Self) {
        if self.lanes == other.lanes {
            self.data_mut().copy_from_slice(&other.data);
        } else {
            self.fill(other.values());
        }
    }

    /// Where a cell's first entry lies, and how far its panels lie apart.
    #[inline(always)]
    fn locate(&self, cell: usize) -> (usize, usize) {
        let (first, lane) = (cell - cell % TILE_CELLS, cell & (self.lanes - 1));
        let padded = (self.shape.cells - first + self.lanes - 1) & !(self.lanes - 1);
        let depth = self.shape.depth();
        let start = first * self.shape.cell_entries() + (cell - lane - first) * depth + lane;
        (start, padded.min(TILE_CELLS) * depth)
    }

    /// Where the first mode of each of a cell's values lies.
    #[inline(always)]
    fn rows(&self, cell: usize) -> impl Iterator<Item = usize> + use<> {
        let ((start, apart), shape) = (self.locate(cell), self.shape);
        let row = shape.modes * self.lanes;
        (0..shape.panels())
            .flat_map(move |panel| (0..shape.width()).map(move |j| start + panel * apart + j * row))
    }

    /// One mode of each of a cell's values; mode 0 is the mean.
    #[inline(always)]
    pub fn mode(&self, cell: usize, mode: usize) -> impl Iterator<Item = f64> {
        self.rows(cell).map(move |row| self.data[row + mode * self.lanes])
    }

    #[inline(always)]
    pub fn read_mode(&self, cell: usize, mode: usize, point: &mut [f64]) {
        self.mode(cell, mode).enumerate().for_each(|(j, value)| point[j] = value);
    }

    #[inline(always)]
    pub fn set_mode(&mut self, cell: usize, mode: usize, point: &[f64]) {
        let (rows, offset, data) = (self.rows(cell), mode * self.lanes, self.data_mut());
        rows.enumerate().for_each(|(j, row)| data[row + offset] = point[j]);
    }

    /// All modes of each of a cell's values.
    #[inline(always)]
    pub fn polynomials(&self, cell: usize) -> impl Iterator<Item = [f64; MAX_MODES]> {
        let k = self.shape.modes;
        self.rows(cell).map(move |row| {
            std::array::from_fn(|i| if i < k { self.data[row + i * self.lanes] } else { 0.0 })
        })
    }

    pub fn set_polynomials(&mut self, cell: usize, modes_of: impl Fn(usize) -> [f64; MAX_MODES]) {
        let (rows, k, lanes, data) =
            (self.rows(cell), self.shape.modes, self.lanes, self.data_mut());
        rows.enumerate().for_each(|(j, row)| {
            modes_of(j)
                .into_iter()
                .take(k)
                .enumerate()
                .for_each(|(i, mode)| data[row + i * lanes] = mode)
        });
    }

    /// Keeps every polynomial, but takes its modes from the basis of the `old` cells to that of the
    /// `new` ones. `None` stands for a slab's, and so for Legendre's polynomials.
    pub fn change_basis(&mut self, old: Option<&Shells>, new: Option<&Shells>) {
        let (k, lanes) = (self.shape.modes, self.lanes);
        for cell in 0..self.shape.cells {
            let [old, new] =
                [old, new].map(|all| CellBasis::new(k, all.map(|all| all.cells[cell])));
            let (rows, data, mut modes) = (self.rows(cell), self.data_mut(), [0.0; MAX_MODES]);
            for row in rows {
                (0..k).for_each(|i| modes[i] = data[row + i * lanes]);
                old.write_legendre(&mut modes);
                new.read_legendre(&mut modes);
                (0..k).for_each(|i| data[row + i * lanes] = modes[i]);
            }
        }
    }

    /// The values at one node of a cell that has this `basis`.
    pub fn read_node(&self, cell: usize, basis: &CellBasis, node: usize, point: &mut [f64]) {
        let k = self.shape.modes;
        self.polynomials(cell).enumerate().for_each(|(j, mut modes)| {
            basis.write_legendre(&mut modes);
            let (left, right) = node_pair(k, &modes, node.min(k - node));
            point[j] = if 2 * node < k { left } else { right };
        });
    }

    /// One mode of a cell's density.
    #[inline(always)]
    pub fn density(&self, cell: usize, mode: usize) -> f64 {
        let ((start, apart), shape) = (self.locate(cell), self.shape);
        let terms = shape.density_terms().0;
        let apart = if shape.panels() > 1 { apart } else { shape.modes * self.lanes };
        (0..terms).map(|term| self.data[start + term * apart + mode * self.lanes]).sum()
    }

    /// Where a cell's entries lie: its coefficients as `[value][mode]`, then what it has absorbed.
    fn entries(&self, cell: usize) -> impl Iterator<Item = usize> + use<> {
        let (k, lanes) = (self.shape.modes, self.lanes);
        let absorbed = self.locate(cell).0 + self.shape.coefficients() * lanes;
        self.rows(cell).flat_map(move |row| (0..k).map(move |i| row + i * lanes)).chain([absorbed])
    }

    /// The number of `values`.
    pub fn len(&self) -> usize {
        self.shape.cells * (self.shape.unknowns() * self.shape.modes + 1)
    }

    /// The entries of each cell in turn.
    pub fn values(&self) -> impl Iterator<Item = f64> {
        (0..self.shape.cells).flat_map(|cell| self.entries(cell)).map(|index| self.data[index])
    }

    /// The inverse of `values`.
    pub fn fill(&mut self, mut values: impl Iterator<Item = f64>) {
        for cell in 0..self.shape.cells {
            let (entries, data) = (self.entries(cell), self.data_mut());
            entries.zip(&mut values).for_each(|(index, value)| data[index] = value);
        }
    }

    /// `path` is the one that it is laid out for.
    pub fn is_finite(&self, path: Path) -> bool {
        // The vector test also sees the padding, so a failure needs a second look, cell by cell.
        let surely = dispatch!(path, V => {
            let mut finite = V::every_lane();
            for value in V::view(&self.data) {
                finite = finite & value.finite();
            }
            !V::any(!finite)
        });
        surely || self.values().all(f64::is_finite)
    }

    /// A block's vectors from its first panel on, and how many lie from one panel to the next.
    #[inline(always)]
    pub fn block<V: Lanes>(&self, block: usize) -> (&[V], usize) {
        let (start, apart) = self.locate(block * V::WIDTH);
        (V::view(&self.data[start..]), apart / V::WIDTH)
    }

    #[inline(always)]
    pub fn block_mut<V: Lanes>(&mut self, block: usize) -> (&mut [V], usize) {
        let (start, apart) = self.locate(block * V::WIDTH);
        (V::view_mut(&mut self.data_mut()[start..]), apart / V::WIDTH)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::moments::model::tests::every_model;

    #[test]
    fn every_entry_has_a_place_of_its_own_on_every_path() {
        for model in every_model(2) {
            let on = |path| Discretization::new(model.clone(), 3, TILE_CELLS + 5, path);
            let mut best = Distribution::zeroed(&on(Path::best())).unwrap();
            best.fill((0..).map(f64::from));
            let mut portable = Distribution::zeroed(&on(Path::Portable)).unwrap();
            portable.copy_from(&best);
            assert!(portable.values().eq((0..best.len() as u32).map(f64::from)));
            let per_cell = best.len() / (TILE_CELLS + 5);
            assert_eq!(best.mode(130, 2).nth(1), Some((130 * per_cell + 3 + 2) as f64));
        }
    }

    #[test]
    fn only_an_unchanged_distribution_keeps_its_revision() {
        let discretization =
            Discretization::new(every_model(1).next().unwrap(), 1, 1, Path::best());
        let [mut one, other] = [(); 2].map(|()| Distribution::zeroed(&discretization).unwrap());
        let before = one.revision();
        assert_ne!(before, other.revision());
        assert_eq!(one.density(0, 0), 0.0);
        assert_eq!(before, one.revision());
        one.set_mode(0, 0, &[1.0, 0.0]);
        assert_ne!(before, one.revision());
    }
}
