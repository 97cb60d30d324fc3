//! The sections of a batch of columns.

use super::container::{Checkpointed, Sections};
use super::encoding::{Reader, Writer};
use crate::columns::{BatchShape, Columns, PerColumn, Phase};
use crate::error::{Result, ensure};
use crate::moments::check_order;
use crate::moments::directions::Directions;
use crate::simd::Path;

impl Checkpointed for Columns {
    fn write_sections(&self, out: &mut Writer) {
        let (directions, inputs) = (self.directions(), self.inputs());
        out.section("COLUMNS", |out| {
            let BatchShape { columns, layers } = self.shape();
            [directions.order, columns, layers].iter().for_each(|&size| out.word(size as u64));
            out.choice(&Path::ALL, Some(self.path()));
            out.word(directions.cuts().len() as u64);
            out.reals(directions.cuts());
        });
        out.section("SKIES", |out| {
            out.word(match inputs.phase {
                Phase::Series { terms } => terms as u64,
                Phase::HenyeyGreenstein => 0,
            });
            out.reals(&[inputs.radius]);
            for PerColumn { values, width } in [
                &inputs.depth,
                &inputs.albedo,
                &inputs.phase_values,
                &inputs.cosine,
                &inputs.flux,
                &inputs.diffuse_light,
                &inputs.planck,
                &inputs.ground_albedo,
                &inputs.ground_planck,
                &inputs.heights,
            ] {
                out.word((values.len() / width) as u64);
                out.reals(values);
            }
        });
        if let Some(results) = self.results() {
            out.section("FLUXES", |out| out.reals(results));
        }
    }

    fn read_sections(from: &mut Sections) -> Result<Self> {
        let words = from.words_left();
        let mut columns = from.required("COLUMNS", |from| {
            let order = check_order(from.word()? as i64)?;
            let shape = BatchShape::checked(from.word()? as i64, from.word()? as i64)?;
            ensure!(shape.layers <= words, Checkpoint, "it is too short for its layers");
            let (path, cuts) = (from.choice(&Path::ALL)?, from.word()? as usize);
            let mut columns = Columns::new(Directions::banded(order, &from.array(cuts)?)?, shape)?;
            columns.set_path(path.unwrap_or(Path::Portable).min(Path::best()))?;
            Ok(columns)
        })?;
        from.required("SKIES", |from| read_skies(&mut columns, from))?;
        if let Some(results) = from.optional("FLUXES", |from| from.array(columns.results_len()))? {
            columns.restore_results(results);
        }
        Ok(columns)
    }
}

/// Through the setters, so that a checkpoint can hold nothing that a host could not set.
fn read_skies(columns: &mut Columns, from: &mut Reader) -> Result<()> {
    let (shape, terms, radius) = (columns.shape(), from.word()? as usize, from.real()?);
    let mut next = |width: usize| {
        let count = from.word()? as usize;
        let is_known = count == 1 || count == shape.columns;
        ensure!(is_known, Checkpoint, "it holds an array for {count} columns");
        from.array(count.saturating_mul(width))
    };
    columns.set(|inputs| {
        inputs.set_layers(&next(shape.layers)?, &next(shape.layers)?)?;
        match terms {
            0 => inputs.set_henyey_greenstein(&next(shape.layers)?)?,
            _ => inputs.set_phase_series(terms, &next(shape.layers.saturating_mul(terms))?)?,
        }
        inputs.set_beam(&next(1)?, &next(1)?)?;
        inputs.set_diffuse_light(&next(1)?)?;
        inputs.set_emission(&next(shape.levels())?)?;
        inputs.set_ground(&next(1)?, &next(1)?)?;
        inputs.set_heights(&next(shape.levels())?, radius)
    })
}
