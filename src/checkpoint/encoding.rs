//! Writing and reading the little-endian words of eight bytes that a checkpoint is made of.

use crate::error::{Result, ensure, try_vec};
use crate::grid::{Layout, Profile, Shape};

pub const WORD: usize = 8;

/// Writes words, or without a buffer only counts them.
pub struct Writer<'a> {
    pub buffer: Option<&'a mut [u8]>,
    pub bytes: usize,
    /// Counting may have to work out what is to be written, and that can fail.
    pub outcome: Result<()>,
}

impl Writer<'_> {
    pub fn word(&mut self, word: u64) {
        if let Some(buffer) = &mut self.buffer {
            buffer[self.bytes..][..WORD].copy_from_slice(&word.to_le_bytes());
        }
        self.bytes += WORD;
    }

    pub fn reals(&mut self, reals: &[f64]) {
        self.array(reals.len(), reals.iter().copied());
    }

    pub fn array(&mut self, len: usize, reals: impl Iterator<Item = f64>) {
        match self.buffer {
            Some(_) => reals.for_each(|real| self.word(real.to_bits())),
            None => self.bytes += len * WORD,
        }
    }

    /// 0 for none, else one more than the position in `all`.
    pub fn choice<T: PartialEq>(&mut self, all: &[T], choice: Option<T>) {
        let position = all.iter().position(|known| Some(known) == choice.as_ref());
        self.word(position.map_or(0, |position| position as u64 + 1));
    }

    pub fn profile(&mut self, profile: Option<&Profile>) {
        self.choice(&Layout::ALL, profile.map(|profile| profile.layout));
        if let Some(profile) = profile {
            self.word(profile.width as u64);
            self.array(profile.len(), profile.values());
        }
    }
}

/// Release 0.1.0 took a negative subnormal number for 0 on x86, and saved it as it was given.
pub fn forgive_sign(value: f64) -> f64 {
    if value < 0.0 && value.is_subnormal() { 0.0 } else { value }
}

/// Reads words from the bytes that are left.
pub struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    /// The next `words`, to be read apart.
    pub fn split_off(&mut self, words: usize) -> Result<Self> {
        ensure!(words <= self.0.len() / WORD, Checkpoint, "it ends too early");
        let taken;
        (taken, self.0) = self.0.split_at(words * WORD);
        Ok(Self(taken))
    }

    pub fn take(
        &mut self,
        words: usize,
    ) -> Result<impl ExactSizeIterator<Item = u64> + Clone + use<'a>> {
        Ok(self.split_off(words)?.0.as_chunks().0.iter().map(|&bytes| u64::from_le_bytes(bytes)))
    }

    pub fn word(&mut self) -> Result<u64> {
        Ok(self.take(1)?.sum())
    }

    pub fn real(&mut self) -> Result<f64> {
        self.word().map(f64::from_bits)
    }

    pub fn array(&mut self, len: usize) -> Result<Vec<f64>> {
        let array = self.any_array(len)?;
        let is_finite = array.iter().all(|real| real.is_finite());
        ensure!(is_finite, Checkpoint, "it holds a value that is not finite");
        Ok(array)
    }

    /// For derived values, which can overflow while the problem and the solution do not.
    pub fn any_array(&mut self, len: usize) -> Result<Vec<f64>> {
        let reals = self.any_reals(len)?;
        let mut array = try_vec(len)?;
        array.extend(reals);
        Ok(array)
    }

    pub fn any_reals(&mut self, len: usize) -> Result<impl Iterator<Item = f64> + use<'a>> {
        Ok(self.take(len)?.map(f64::from_bits))
    }

    /// Points of `width` values that each start with a density, a current or a coefficient.
    pub fn points(&mut self, count: usize, width: usize) -> Result<Vec<f64>> {
        let mut values = self.array(count * width)?;
        values.iter_mut().step_by(width).for_each(|first| *first = forgive_sign(*first));
        Ok(values)
    }

    pub fn choice<T: Copy>(&mut self, all: &[T]) -> Result<Option<T>> {
        let word = self.word()?;
        ensure!(word <= all.len() as u64, Checkpoint, "it holds the unknown constant {word}");
        Ok((word as usize).checked_sub(1).map(|position| all[position]))
    }

    pub fn flag(&mut self) -> Result<bool> {
        Ok(self.choice(&[()])?.is_some())
    }

    /// The layout and the values, if the profile is there.
    pub fn profile(
        &mut self,
        shape: Shape,
        allows_width: impl Fn(usize) -> bool,
    ) -> Result<Option<(Layout, Vec<f64>)>> {
        let Some(layout) = self.choice(&Layout::ALL)? else {
            return Ok(None);
        };
        let width = self.word()? as usize;
        ensure!(allows_width(width), Checkpoint, "it holds an array with {width} values a point");
        Ok(Some((layout, self.points(shape.points(layout), width)?)))
    }
}
