//! What the host has set. Each setter checks all that it is given before it changes anything.

use std::fmt;

use crate::error::{COUNTING, Error, Index, Kind, Result, ensure, try_copy, try_filled};
use crate::linear::layers::{DEPTH_LIMIT, is_shallow_enough};
use crate::moments::phase_series::admit_phase_series;

/// A lower sun's slant depths could overflow.
const LOWEST_SUN: f64 = 1e-100;
/// At -1 the scaling leaves a white layer no extinction, though it still turns light back.
const LOWEST_G: f64 = -1.0 + 1e-15;

#[derive(Clone, Copy, PartialEq)]
pub struct BatchShape {
    pub columns: usize,
    pub layers: usize,
}

impl BatchShape {
    pub fn checked(columns: i64, layers: i64) -> Result<Self> {
        const MOST: i64 = 1 << 40;
        for (name, count) in [("columns", columns), ("layers", layers)] {
            ensure!(count >= 1, Range, "{name} is {count}; it must be at least 1");
        }
        ensure!(
            columns.saturating_mul(layers) <= MOST,
            Limit,
            "{columns} columns of {layers} layers are too many; the limit is {MOST} layers in all"
        );
        Ok(Self { columns: columns as usize, layers: layers as usize })
    }

    pub fn levels(self) -> usize {
        self.layers + 1
    }

    pub fn cells(self) -> usize {
        self.columns * self.layers
    }
}

impl fmt::Display for BatchShape {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} columns of {} layers", self.columns, self.layers)
    }
}

/// `width` values for each column, or for one that stands for all.
pub struct PerColumn {
    pub values: Vec<f64>,
    pub width: usize,
}

impl PerColumn {
    fn zeros(width: usize) -> Result<Self> {
        Ok(Self { values: try_filled(width, 0.0)?, width })
    }

    fn duplicate(&self) -> Result<Self> {
        Ok(Self { values: try_copy(&self.values)?, ..*self })
    }

    #[inline(always)]
    pub fn of(&self, column: usize) -> &[f64] {
        of_column(&self.values, self.width, column)
    }

    /// Makes sure that `fill` cannot fail. A host that sets many batches keeps its pages.
    fn reserve(&mut self, values: &[f64]) -> Result<()> {
        let more = values.len().saturating_sub(self.values.len());
        let is_reserved = self.values.try_reserve_exact(more).is_ok();
        ensure!(is_reserved, Memory, "could not allocate {} bytes", size_of_val(values));
        Ok(())
    }

    fn fill(&mut self, values: &[f64]) {
        self.values.clear();
        self.values.extend_from_slice(values);
    }
}

#[inline(always)]
pub fn of_column(values: &[f64], width: usize, column: usize) -> &[f64] {
    if values.len() == width { values } else { &values[column * width..][..width] }
}

/// Fills all or none.
fn replace<const COUNT: usize>(mut changes: [(&mut PerColumn, &[f64]); COUNT]) -> Result<()> {
    changes.iter_mut().try_for_each(|(kept, values)| kept.reserve(values))?;
    changes.into_iter().for_each(|(kept, values)| kept.fill(values));
    Ok(())
}

#[derive(Clone, Copy, PartialEq)]
pub enum Phase {
    /// Each layer has this many Legendre moments.
    Series { terms: usize },
    /// Each layer has one g.
    HenyeyGreenstein,
}

/// An array that the host has given, with the words for its places.
#[derive(Clone, Copy)]
struct Given<'a> {
    name: &'a str,
    values: &'a [f64],
    /// What a column has several values for, and how many.
    within: Option<(Index, usize)>,
}

impl Given<'_> {
    #[cold]
    fn place(self, at: usize) -> String {
        match self.within {
            Some((index, width)) => {
                let (column, inner) = (Index::Column.at(at / width), index.at(at % width));
                format!("{} of {column}, {inner} {COUNTING}", self.name)
            }
            None => format!("{} of {} {COUNTING}", self.name, Index::Column.at(at)),
        }
    }

    fn check_range(self, lowest: f64, highest: f64, allowed: &str) -> Result<()> {
        let Some(at) = self.values.iter().position(|value| !(lowest..=highest).contains(value))
        else {
            return Ok(());
        };
        let message = format!("{} is {:?}; it must be {allowed}", self.place(at), self.values[at]);
        Err(Error::new(Kind::Value, message))
    }

    fn check_amounts(self) -> Result<()> {
        self.check_range(0.0, f64::MAX, "finite and not negative")
    }

    fn check_shares(self) -> Result<()> {
        self.check_range(0.0, 1.0, "in [0,1]")
    }

    fn check_cosines(self) -> Result<()> {
        self.check_range(-1.0, 1.0, "in [-1,1]")
    }
}

fn by_column<'a>(name: &'a str, values: &'a [f64]) -> Given<'a> {
    Given { name, values, within: None }
}

/// The setters take arrays of the right lengths.
pub struct ColumnInputs {
    pub shape: BatchShape,
    pub depth: PerColumn,
    pub albedo: PerColumn,
    pub phase: Phase,
    pub phase_values: PerColumn,
    pub cosine: PerColumn,
    pub flux: PerColumn,
    pub diffuse_light: PerColumn,
    pub planck: PerColumn,
    pub ground_albedo: PerColumn,
    pub ground_planck: PerColumn,
    pub heights: PerColumn,
    /// Infinite for flat layers.
    pub radius: f64,
}

impl ColumnInputs {
    pub fn new(shape: BatchShape) -> Result<Self> {
        crate::linear::check_memory(shape.layers, 5 * shape.layers)?;
        let zeros = PerColumn::zeros;
        Ok(Self {
            shape,
            depth: zeros(shape.layers)?,
            albedo: zeros(shape.layers)?,
            phase: Phase::HenyeyGreenstein,
            phase_values: zeros(shape.layers)?,
            cosine: zeros(1)?,
            flux: zeros(1)?,
            diffuse_light: zeros(1)?,
            planck: zeros(shape.levels())?,
            ground_albedo: zeros(1)?,
            ground_planck: zeros(1)?,
            heights: zeros(shape.levels())?,
            radius: f64::INFINITY,
        })
    }

    pub fn duplicate(&self) -> Result<Self> {
        Ok(Self {
            depth: self.depth.duplicate()?,
            albedo: self.albedo.duplicate()?,
            phase_values: self.phase_values.duplicate()?,
            cosine: self.cosine.duplicate()?,
            flux: self.flux.duplicate()?,
            diffuse_light: self.diffuse_light.duplicate()?,
            planck: self.planck.duplicate()?,
            ground_albedo: self.ground_albedo.duplicate()?,
            ground_planck: self.ground_planck.duplicate()?,
            heights: self.heights.duplicate()?,
            ..*self
        })
    }

    /// The flux of a column's sun, if it stands above the horizon. A `dark` one counts too.
    pub fn sun(&self, column: usize, dark: bool) -> Option<f64> {
        let flux = self.flux.of(column)[0];
        (flux > 0.0 || (dark && self.cosine.of(column)[0] >= LOWEST_SUN)).then_some(flux)
    }

    fn by_layer<'a>(&self, name: &'a str, values: &'a [f64]) -> Given<'a> {
        Given { name, values, within: Some((Index::Layer, self.shape.layers)) }
    }

    fn by_level<'a>(&self, name: &'a str, values: &'a [f64]) -> Given<'a> {
        Given { name, values, within: Some((Index::Level, self.shape.levels())) }
    }

    pub fn set_layers(&mut self, depth: &[f64], albedo: &[f64]) -> Result<()> {
        let given = self.by_layer("depth", depth);
        given.check_amounts()?;
        self.by_layer("albedo", albedo).check_shares()?;
        let pairs = depth.iter().cycle().zip(albedo.iter().cycle());
        for (at, (&depth, albedo)) in pairs.take(depth.len().max(albedo.len())).enumerate() {
            let is_allowed = is_shallow_enough(depth, depth * (1.0 - albedo));
            ensure!(is_allowed, Value, "{} is {depth:e}; {DEPTH_LIMIT}", given.place(at));
        }
        replace([(&mut self.depth, depth), (&mut self.albedo, albedo)])
    }

    pub fn set_phase_series(&mut self, terms: usize, legendre: &[f64]) -> Result<()> {
        let given = self.by_layer("the phase function", legendre);
        let values = admit_phase_series(legendre, terms, terms, &|at| given.place(at))?.0;
        self.phase_values = PerColumn { values, width: self.shape.layers * terms };
        self.phase = Phase::Series { terms };
        Ok(())
    }

    pub fn set_henyey_greenstein(&mut self, g: &[f64]) -> Result<()> {
        self.by_layer("g", g).check_cosines()?;
        replace([(&mut self.phase_values, g)])?;
        self.phase_values.values.iter_mut().for_each(|g| *g = g.max(LOWEST_G));
        (self.phase, self.phase_values.width) = (Phase::HenyeyGreenstein, self.shape.layers);
        Ok(())
    }

    pub fn set_beam(&mut self, cosine: &[f64], flux: &[f64]) -> Result<()> {
        let given = by_column("cosine", cosine);
        given.check_cosines()?;
        by_column("flux", flux).check_amounts()?;
        let pairs = cosine.iter().cycle().zip(flux.iter().cycle());
        for (at, (&cosine, &flux)) in pairs.take(cosine.len().max(flux.len())).enumerate() {
            ensure!(
                cosine >= LOWEST_SUN || flux == 0.0,
                Value,
                "{} is {cosine:?}; a sun must stand above the horizon, at a cosine of at least \
                 {LOWEST_SUN:e}, so give the flux 0 at night",
                given.place(at)
            );
        }
        replace([(&mut self.cosine, cosine), (&mut self.flux, flux)])
    }

    pub fn set_diffuse_light(&mut self, radiance: &[f64]) -> Result<()> {
        by_column("radiance", radiance).check_amounts()?;
        replace([(&mut self.diffuse_light, radiance)])
    }

    pub fn set_emission(&mut self, planck: &[f64]) -> Result<()> {
        self.by_level("planck", planck).check_amounts()?;
        replace([(&mut self.planck, planck)])
    }

    pub fn set_ground(&mut self, albedo: &[f64], planck: &[f64]) -> Result<()> {
        by_column("albedo", albedo).check_shares()?;
        by_column("planck", planck).check_amounts()?;
        replace([(&mut self.ground_albedo, albedo), (&mut self.ground_planck, planck)])
    }

    pub fn set_heights(&mut self, heights: &[f64], radius: f64) -> Result<()> {
        ensure!(radius > 0.0, Value, "radius is {radius:?}; it must be positive");
        let (given, levels) = (self.by_level("heights", heights), self.shape.levels());
        given.check_range(-f64::MAX, f64::MAX, "finite")?;
        for (at, &height) in heights.iter().enumerate() {
            ensure!(
                height > -radius && (radius + height).is_finite() == radius.is_finite(),
                Value,
                "{} is {height:?}; with the radius {radius:?} it must give a positive, finite \
                 distance from the centre",
                given.place(at)
            );
            ensure!(
                at % levels == 0 || height <= heights[at - 1],
                Value,
                "{} is {height:?}, above the {:?} before it; the levels run from the top down",
                given.place(at),
                heights[at - 1]
            );
        }
        replace([(&mut self.heights, heights)])?;
        self.radius = radius;
        Ok(())
    }
}
