//! Per-cell data in blocks of one cell per lane: `[block][entry][lane]`.

use super::{Layout, Shape};
use crate::error::Result;
use crate::simd::{Aligned, Lanes, MAX_LANES, Path};

/// `depth` entries for each cell. Lanes past the last cell are padding that nothing reads back.
pub struct Field {
    pub data: Aligned,
    cells: usize,
    depth: usize,
    lane_bits: u32,
}

impl Field {
    pub fn zeroed(path: Path, cells: usize, depth: usize) -> Result<Self> {
        Ok(Self {
            data: Aligned::zeroed(cells.next_multiple_of(path.lanes()) * depth)?,
            cells,
            depth,
            lane_bits: path.lanes().trailing_zeros(),
        })
    }

    /// A copy, laid out for `path`.
    pub fn copy_for(&self, path: Path) -> Result<Self> {
        let mut copy = Self::zeroed(path, self.cells, self.depth)?;
        copy.copy_from(self);
        Ok(copy)
    }

    /// Takes the entries of a field of the same size, for whichever path it is laid out.
    pub fn copy_from(&mut self, other: &Self) {
        if self.lane_bits == other.lane_bits {
            self.data.copy_from_slice(&other.data);
        } else {
            self.fill(other.values());
        }
    }

    #[inline(always)]
    fn index(&self, cell: usize, entry: usize) -> usize {
        let (block, lane) = (cell >> self.lane_bits, cell & ((1 << self.lane_bits) - 1));
        ((block * self.depth + entry) << self.lane_bits) + lane
    }

    #[inline(always)]
    pub fn get(&self, cell: usize, entry: usize) -> f64 {
        self.data[self.index(cell, entry)]
    }

    #[inline(always)]
    pub fn set(&mut self, cell: usize, entry: usize, value: f64) {
        let index = self.index(cell, entry);
        self.data[index] = value;
    }

    pub fn len(&self) -> usize {
        self.cells * self.depth
    }

    /// All entries, as `[cell][entry]`.
    pub fn values(&self) -> impl Iterator<Item = f64> {
        (0..self.cells)
            .flat_map(move |cell| (0..self.depth).map(move |entry| self.get(cell, entry)))
    }

    /// Takes all entries, as `[cell][entry]`.
    pub fn fill(&mut self, mut values: impl Iterator<Item = f64>) {
        if self.depth == 1 {
            let slots = self.data[..self.cells].iter_mut();
            return slots.zip(values).for_each(|(slot, value)| *slot = value);
        }
        for cell in 0..self.cells {
            for (entry, value) in (0..self.depth).zip(&mut values) {
                self.set(cell, entry, value);
            }
        }
    }

    #[inline(always)]
    pub fn vectors<V: Lanes>(&self) -> &[V] {
        V::view(&self.data)
    }
}

/// A host's array of `width` values a point, stored no more finely than it was given.
pub struct Profile {
    pub layout: Layout,
    pub width: usize,
    field: Field,
}

/// A subnormal number or -0.0 becomes 0.
fn flushed(value: f64) -> f64 {
    if value.abs() < f64::MIN_POSITIVE { 0.0 } else { value }
}

impl Profile {
    pub fn new(
        path: Path,
        shape: Shape,
        layout: Layout,
        width: usize,
        values: &[f64],
    ) -> Result<Self> {
        let mut profile = Self::zeroed(path, shape, layout, width)?;
        profile.fill(values);
        Ok(profile)
    }

    pub fn zeroed(path: Path, shape: Shape, layout: Layout, width: usize) -> Result<Self> {
        let field = match layout {
            Layout::Uniform => Field::zeroed(path, MAX_LANES, width),
            Layout::Cells => Field::zeroed(path, shape.cells, width),
            Layout::Nodes => Field::zeroed(path, shape.cells, shape.nodes() * width),
        }?;
        Ok(Self { layout, width, field })
    }

    pub fn copy_for(&self, path: Path) -> Result<Self> {
        let field = self.field.copy_for(path)?;
        Ok(Self { field, ..*self })
    }

    /// Subnormal values become 0, or they would slow down every stage that reads them.
    pub fn fill(&mut self, values: &[f64]) {
        let values = values.iter().copied().map(flushed);
        match self.layout {
            Layout::Uniform => self.field.fill(values.cycle()),
            _ => self.field.fill(values),
        }
    }

    pub fn len(&self) -> usize {
        if self.layout == Layout::Uniform { self.width } else { self.field.len() }
    }

    /// The array as it was given.
    pub fn values(&self) -> impl Iterator<Item = f64> {
        self.field.values().take(self.len())
    }

    /// Value `j` of the point that holds at a node.
    pub fn get(&self, cell: usize, node: usize, j: usize) -> f64 {
        match self.layout {
            Layout::Uniform => self.field.get(0, j),
            Layout::Cells => self.field.get(cell, j),
            Layout::Nodes => self.field.get(cell, node * self.width + j),
        }
    }

    /// For a profile with one value a cell.
    pub fn set_cell(&mut self, cell: usize, value: f64) {
        assert!(self.layout == Layout::Cells && self.width == 1);
        self.field.set(cell, 0, flushed(value));
    }

    /// The mean over `cell` of a profile with one value a point.
    pub fn mean(&self, shape: Shape, cell: usize) -> f64 {
        if !self.is_nodal() {
            return self.get(cell, 0, 0);
        }
        (0..shape.nodes()).map(|node| shape.rule().weights[node] * self.get(cell, node, 0)).sum()
    }

    pub fn is_nodal(&self) -> bool {
        self.layout == Layout::Nodes
    }

    /// The vectors from `block` on, and the stride from one block to the next.
    #[inline(always)]
    pub fn blocks_from<V: Lanes>(&self, block: usize) -> (&[V], usize) {
        let stride = if self.layout == Layout::Uniform { 0 } else { self.field.depth };
        (&self.field.vectors()[block * stride..], stride)
    }

    #[inline(always)]
    pub fn at<V: Lanes>(&self, block: usize, node: usize) -> &[V] {
        let start = if self.is_nodal() { node * self.width } else { 0 };
        &self.blocks_from(block).0[start..][..self.width]
    }
}
