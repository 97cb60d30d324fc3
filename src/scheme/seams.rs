//! What tiles and ghost cells offer their neighbours: split fluxes, or means for the slope limiter.

use crate::error::{Result, try_filled};
use crate::problem::Side;

/// Two vectors for each face between tiles, the outer faces included: the one from its left, then
/// the one from its right.
pub struct Seams {
    values: Vec<f64>,
    width: usize,
}

impl Seams {
    pub fn new(tiles: usize, width: usize) -> Result<Self> {
        let values = try_filled(2 * (tiles + 1) * width, 0.0)?;
        Ok(Self { values, width })
    }

    /// What the tiles write: each its left vector, then its right one.
    pub fn offered_by_tiles(&mut self) -> &mut [f64] {
        let end = self.values.len() - self.width;
        &mut self.values[self.width..end]
    }

    /// The four vectors at a tile's two faces, from left to right.
    pub fn around(&self, tile: usize) -> [&[f64]; 4] {
        let mut vectors = self.values[2 * tile * self.width..].chunks_exact(self.width);
        std::array::from_fn(|_| vectors.next().expect("a tile has two faces"))
    }

    fn start(&self, side: Side, depth: usize) -> usize {
        match side {
            Side::Left => depth * self.width,
            Side::Right => self.values.len() - (depth + 1) * self.width,
        }
    }

    /// What the slab offers at `side`.
    pub fn inner(&self, side: Side) -> &[f64] {
        &self.values[self.start(side, 1)..][..self.width]
    }

    /// The vectors outside and inside `side`.
    pub fn face_mut(&mut self, side: Side) -> (&mut [f64], &mut [f64]) {
        let start = self.start(side, 0).min(self.start(side, 1));
        let (left, right) = self.values[start..][..2 * self.width].split_at_mut(self.width);
        if side == Side::Left { (left, right) } else { (right, left) }
    }

    /// Gives each side what the slab offers at the other.
    pub fn wrap_around(&mut self, side: Side) {
        let (from, to) = (self.start(side.opposite(), 1), self.start(side, 0));
        self.values.copy_within(from..from + self.width, to);
    }
}
