//! The cells of the slab or the sphere.

use std::sync::Arc;

use super::{CellBasis, Field, Geometry, Rule, Shell, Shells};
use crate::error::{COUNTING, Index, Result, ensure, refuse, try_copy, try_vec};
use crate::moments::checks::check_each;
use crate::simd::Path;

/// Widths stay in this range so that no product with one overflows on its own.
const WIDTHS: std::ops::RangeInclusive<f64> = 1e-150..=1e150;
/// The same for a sphere's widths and radii, of which a volume has three.
const RADII: std::ops::RangeInclusive<f64> = 1e-50..=1e50;

pub struct Mesh {
    edges: Vec<f64>,
    /// Zero in the padding, so that nothing streams into it.
    pub inverse_widths: Field,
    /// Only a sphere has them.
    shells: Option<Arc<Shells>>,
    inverse_volumes: Option<Field>,
}

fn check_radii(edges: &[f64]) -> Result<()> {
    let (inner, outer) = (edges[0], edges[edges.len() - 1]);
    ensure!(inner >= 0.0, Value, "the mesh starts at {inner:?}; a radius cannot be negative");
    let widths = edges.windows(2).map(|pair| pair[1] - pair[0]);
    let mut lengths = widths.chain([outer]).chain((inner > 0.0).then_some(inner));
    if let Some(length) = lengths.find(|length| !RADII.contains(length)) {
        refuse!(
            Value,
            "the mesh has a radius or a width of {length:?}; in a sphere they must lie between \
             {:e} and {:e}",
            RADII.start(),
            RADII.end()
        );
    }
    Ok(())
}

impl Mesh {
    pub fn new(path: Path, geometry: Geometry, edges: &[f64]) -> Result<Self> {
        check_each("edges", edges, "finite", f64::is_finite)?;
        for (cell, pair) in edges.windows(2).enumerate() {
            ensure!(
                WIDTHS.contains(&(pair[1] - pair[0])),
                Value,
                "{} {COUNTING} runs from {:?} to {:?}; the edges must increase strictly, \
                 by between {:e} and {:e}",
                Index::Cell.at(cell),
                pair[0],
                pair[1],
                WIDTHS.start(),
                WIDTHS.end()
            );
        }
        if geometry == Geometry::Sphere {
            check_radii(edges)?;
        }
        Self::from_checked(path, geometry, try_copy(edges)?)
    }

    pub fn uniform(path: Path, cells: usize, [left, right]: [f64; 2]) -> Result<Self> {
        let mut edges = try_vec(cells + 1)?;
        // This form is exact at both ends, and symmetric on a symmetric slab.
        let share = |edge: usize| edge as f64 / cells as f64;
        edges.extend((0..=cells).map(|edge| left * share(cells - edge) + right * share(edge)));
        Self::from_checked(path, Geometry::Slab, edges)
    }

    pub fn copy_for(&self, path: Path) -> Result<Self> {
        Self::from_checked(path, self.geometry(), try_copy(&self.edges)?)
    }

    fn from_checked(path: Path, geometry: Geometry, edges: Vec<f64>) -> Result<Self> {
        let mut inverse_widths = Field::zeroed(path, edges.len() - 1, 1)?;
        inverse_widths.fill(edges.windows(2).map(|pair| 1.0 / (pair[1] - pair[0])));
        let (mut shells, mut inverse_volumes) = (None, None);
        if geometry == Geometry::Sphere {
            let shell = |pair: &[f64]| Shell { inner: pair[0], width: pair[1] - pair[0] };
            let volumes = &shells.insert(Shells::new(&mut edges.windows(2).map(shell))?).volumes;
            let inverses = inverse_volumes.insert(Field::zeroed(path, volumes.len(), 1)?);
            inverses.fill(volumes.iter().map(|volume| 1.0 / volume));
        }
        Ok(Self { edges, inverse_widths, shells, inverse_volumes })
    }

    #[inline]
    pub fn geometry(&self) -> Geometry {
        if self.shells.is_some() { Geometry::Sphere } else { Geometry::Slab }
    }

    pub fn shells(&self) -> Option<&Shells> {
        self.shells.as_deref()
    }

    pub fn clone_shells(&self) -> Option<Arc<Shells>> {
        self.shells.clone()
    }

    /// In a slab, per unit area.
    #[inline]
    pub fn volume(&self, cell: usize) -> f64 {
        self.shells().map_or_else(|| self.width(cell), |shells| shells.volumes[cell])
    }

    /// Zero in the padding.
    pub fn inverse_volumes(&self) -> &Field {
        self.inverse_volumes.as_ref().unwrap_or(&self.inverse_widths)
    }

    pub fn area(&self, face: usize) -> f64 {
        self.shells().map_or(1.0, |shells| shells.area(face))
    }

    /// What the cell's `modes` multiply.
    #[inline]
    pub fn basis(&self, modes: usize, cell: usize) -> CellBasis {
        CellBasis::new(modes, self.shells().map(|shells| shells.cells[cell]))
    }

    pub fn edges(&self) -> &[f64] {
        &self.edges
    }

    pub fn cells(&self) -> usize {
        self.edges.len() - 1
    }

    pub fn ends(&self) -> [f64; 2] {
        [self.edges[0], self.edges[self.cells()]]
    }

    pub fn width(&self, cell: usize) -> f64 {
        self.edges[cell + 1] - self.edges[cell]
    }

    /// The position of `x` in [-1,1]; exact at both ends.
    pub fn position(&self, cell: usize, x: f64) -> f64 {
        let (left, right) = (self.edges[cell], self.edges[cell + 1]);
        (left * (0.5 - 0.5 * x) + right * (0.5 + 0.5 * x)).clamp(left, right)
    }

    /// The cell that holds `z`, and `z` on its reference cell.
    pub fn locate(&self, z: f64) -> (usize, f64) {
        let cell = self.edges[1..self.cells()].partition_point(|&edge| edge <= z);
        (cell, 2.0 * (z - self.edges[cell]) / self.width(cell) - 1.0)
    }

    pub fn write_nodes(&self, rule: &Rule, z: &mut [f64]) {
        for (cell, z) in z.chunks_exact_mut(z.len() / self.cells()).enumerate() {
            z.iter_mut().zip(rule.nodes).for_each(|(z, x)| *z = self.position(cell, x));
        }
    }

    pub fn write_weights(&self, modes: usize, weights: &mut [f64]) {
        for (cell, weights) in weights.chunks_exact_mut(modes + 1).enumerate() {
            let shares = self.basis(modes, cell).node_weights();
            weights
                .iter_mut()
                .zip(shares)
                .for_each(|(out, share)| *out = self.volume(cell) * share);
        }
    }
}
