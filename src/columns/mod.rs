//! Batches of columns of uniform layers, lit by the sun and by their own heat.
//!
//! Level 0 is the top, and a positive cosine travels downward. Inside, a radiance is 4 pi times
//! that per steradian, so that the adding's currents are fluxes.

mod angles;
mod batch;
mod fluxes;
mod gradient;
mod inputs;
mod layer;
mod planck;
mod radiances;
mod rays;
mod single_scattering;
mod sky;
mod tile;

use std::sync::Arc;

pub use fluxes::Output;
pub use gradient::Parameter;
pub use inputs::{BatchShape, ColumnInputs, PerColumn, Phase};
pub use planck::integrate_planck;
pub use radiances::Views;

use crate::error::{Result, ensure, try_copy, try_filled};
use crate::moments::directions::Directions;
use crate::scheme::Workers;
use crate::simd::Path;
use crate::solver::MonitorFn;
use angles::Angles;

pub struct Columns {
    angles: Arc<Angles>,
    inputs: ColumnInputs,
    /// Each column's outputs, one after the other. The room stays when they go out of date.
    results: Vec<f64>,
    is_solved: bool,
    /// Likewise an equal part for each column, which starts with its gradient.
    gradients: Vec<f64>,
    has_gradients: bool,
    path: Path,
    workers: Workers,
    pub monitor: Option<MonitorFn>,
}

impl Columns {
    pub fn new(directions: Arc<Directions>, shape: BatchShape) -> Result<Self> {
        Ok(Self {
            angles: Arc::new(Angles::new(directions)),
            inputs: ColumnInputs::new(shape)?,
            results: Vec::new(),
            is_solved: false,
            gradients: Vec::new(),
            has_gradients: false,
            path: Path::best(),
            workers: Workers::default(),
            monitor: None,
        })
    }

    pub fn directions(&self) -> &Directions {
        &self.angles.directions
    }

    pub fn shape(&self) -> BatchShape {
        self.inputs.shape
    }

    pub fn inputs(&self) -> &ColumnInputs {
        &self.inputs
    }

    pub fn path(&self) -> Path {
        self.path
    }

    /// Calls a setter, which changes nothing if it fails.
    pub fn set(&mut self, setter: impl FnOnce(&mut ColumnInputs) -> Result<()>) -> Result<()> {
        setter(&mut self.inputs)?;
        (self.is_solved, self.has_gradients) = (false, false);
        Ok(())
    }

    pub fn set_threads(&mut self, threads: i32) -> Result<()> {
        if usize::try_from(threads) != Ok(self.workers.count()) {
            self.workers = Workers::new(threads)?;
        }
        Ok(())
    }

    pub fn set_path(&mut self, path: Path) -> Result<()> {
        path.check_available()?;
        self.is_solved &= path == self.path;
        self.has_gradients &= path == self.path;
        self.path = path;
        Ok(())
    }

    /// A copy that runs on one thread.
    pub fn duplicate(&self) -> Result<Self> {
        Ok(Self {
            angles: self.angles.clone(),
            inputs: self.inputs.duplicate()?,
            results: try_copy(self.results().unwrap_or_default())?,
            gradients: try_copy(if self.has_gradients { &self.gradients } else { &[] })?,
            workers: Workers::default(),
            monitor: self.monitor.clone(),
            ..*self
        })
    }

    pub fn copy_from(&mut self, other: &Self) -> Result<()> {
        let (own, given) = (self.shape(), other.shape());
        ensure!(
            own == given,
            Unsupported,
            "from has {given}, and this batch {own}; they must agree"
        );
        let copy = other.duplicate()?;
        *self = Self { workers: std::mem::take(&mut self.workers), ..copy };
        Ok(())
    }

    /// If the columns were solved before, a failure leaves their results, since it can only write
    /// the same ones again.
    pub fn solve(&mut self) -> Result<()> {
        self.make_room_for_results()?;
        let mut results = std::mem::take(&mut self.results);
        let outcome = self.run(&fluxes::LevelFluxes, &mut results);
        self.results = results;
        self.is_solved |= outcome.is_ok();
        outcome
    }

    fn make_room_for_results(&mut self) -> Result<()> {
        let len = self.results_len();
        if self.results.len() != len {
            crate::linear::check_memory(self.shape().cells(), len)?;
            self.results = try_filled(len, 0.0)?;
        }
        Ok(())
    }

    pub fn results_len(&self) -> usize {
        self.shape().columns * Output::all_len(self.shape().layers)
    }

    /// `None` if they are out of date.
    pub fn results(&self) -> Option<&[f64]> {
        self.is_solved.then_some(&self.results)
    }

    /// From a checkpoint.
    pub fn restore_results(&mut self, results: Vec<f64>) {
        assert_eq!(results.len(), self.results_len());
        (self.results, self.is_solved) = (results, true);
    }

    fn check_solved(&self) -> Result<()> {
        ensure!(
            self.is_solved,
            Unsupported,
            "the columns have not been solved since they were last set; call \
             kershaw_columns_solve first"
        );
        Ok(())
    }

    pub fn write(&self, output: Output, out: &mut [f64]) -> Result<()> {
        self.check_solved()?;
        let layers = self.shape().layers;
        let (place, all) = (output.place(layers), self.results.chunks(Output::all_len(layers)));
        for (out, results) in out.chunks_exact_mut(place.len()).zip(all) {
            out.copy_from_slice(&results[place.clone()]);
        }
        Ok(())
    }
}
