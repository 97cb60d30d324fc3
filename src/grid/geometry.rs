//! Slabs and spheres, and the size of a sphere's cells.

use std::f64::consts::PI;
use std::sync::Arc;

use crate::error::{Result, try_vec};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Geometry {
    Slab,
    Sphere,
}

impl Geometry {
    pub const ALL: [Geometry; 2] = [Geometry::Slab, Geometry::Sphere];
}

/// A cell of a sphere. Its width is kept, since a thin one's radii would round to the same.
#[derive(Clone, Copy, PartialEq)]
pub struct Shell {
    pub inner: f64,
    pub width: f64,
}

impl Shell {
    pub fn area(radius: f64) -> f64 {
        4.0 * PI * radius * radius
    }

    pub fn outer(self) -> f64 {
        self.inner + self.width
    }

    pub fn volume(self) -> f64 {
        4.0 * PI * self.width * (self.inner * self.outer() + self.width * self.width / 3.0)
    }

    /// The c with which r is the middle radius times 1 + c x: 1 at the centre, and 0 far from it.
    pub fn curvature(self) -> f64 {
        self.width / (2.0 * self.inner + self.width)
    }

    /// The shell that begins at `start` and is `share` wide, both as shares of this one's width.
    pub fn part(self, start: f64, share: f64) -> Self {
        Self { inner: self.inner + start * self.width, width: share * self.width }
    }
}

/// The cells of a sphere, from the inside out.
#[derive(PartialEq)]
pub struct Shells {
    pub cells: Vec<Shell>,
    pub volumes: Vec<f64>,
}

impl Shells {
    #[inline(never)]
    pub fn new(shells: &mut dyn ExactSizeIterator<Item = Shell>) -> Result<Arc<Self>> {
        let (mut cells, mut volumes) = (try_vec(shells.len())?, try_vec(shells.len())?);
        for shell in shells {
            cells.push(shell);
            volumes.push(shell.volume());
        }
        Ok(Arc::new(Self { cells, volumes }))
    }

    pub fn area(&self, face: usize) -> f64 {
        Shell::area(match self.cells.get(face) {
            Some(shell) => shell.inner,
            None => self.cells[face - 1].outer(),
        })
    }

    pub fn is_solid(&self) -> bool {
        self.cells[0].inner == 0.0
    }
}
