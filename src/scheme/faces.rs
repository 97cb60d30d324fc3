//! What tiles and boundaries offer their neighbours: split fluxes, or means for the slope limiter.

use crate::error::{Result, try_filled};
use crate::problem::Side;

/// Two points for each face between tiles, the outer faces included: the one from its left, then
/// the one from its right.
pub struct TileFaces {
    values: Vec<f64>,
    width: usize,
}

/// The points at a tile's two faces, each as `[left face, right face]`.
#[derive(Clone, Copy)]
pub struct Around<'a> {
    pub outside: [&'a [f64]; 2],
    pub inside: [&'a [f64]; 2],
}

impl TileFaces {
    pub fn new(tiles: usize, width: usize) -> Result<Self> {
        let values = try_filled(2 * (tiles + 1) * width, 0.0)?;
        Ok(Self { values, width })
    }

    /// What the tiles write: each its left point, then its right one.
    #[inline]
    pub fn offered_by_tiles(&mut self) -> &mut [f64] {
        let end = self.values.len() - self.width;
        &mut self.values[self.width..end]
    }

    #[inline(always)]
    pub fn around(&self, tile: usize) -> Around<'_> {
        let (first, rest) = self.values[2 * tile * self.width..].split_at(self.width);
        let (second, rest) = rest.split_at(self.width);
        let (third, rest) = rest.split_at(self.width);
        Around { outside: [first, &rest[..self.width]], inside: [second, third] }
    }

    #[inline]
    fn start(&self, side: Side, depth: usize) -> usize {
        match side {
            Side::Left => depth * self.width,
            Side::Right => self.values.len() - (depth + 1) * self.width,
        }
    }

    /// The points outside and inside `side`.
    #[inline]
    pub fn at(&mut self, side: Side) -> (&mut [f64], &mut [f64]) {
        let start = self.start(side, 0).min(self.start(side, 1));
        let (left, right) = self.values[start..][..2 * self.width].split_at_mut(self.width);
        if side == Side::Left { (left, right) } else { (right, left) }
    }

    /// Gives each side what the slab offers at the other.
    #[inline]
    pub fn wrap_around(&mut self) {
        let (left, rest) = self.values.split_at_mut(self.width);
        let (offered, right) = rest.split_at_mut(rest.len() - self.width);
        let (first, last) = (&offered[..self.width], &offered[offered.len() - self.width..]);
        for j in 0..self.width {
            (left[j], right[j]) = (last[j], first[j]);
        }
    }
}
