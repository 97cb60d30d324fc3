//! The frame of a checkpoint: a header, tagged sections in a fixed order, and a checksum.

use std::path::Path;

use super::encoding::{Reader, WORD, Writer};
use super::files;
use crate::error::{Error, Kind, Result, ensure, try_filled};

const MAGIC: u64 = tag("KERSHAW");
const FORMAT: u64 = 2;
/// The magic word, the format and the size.
pub const HEADER_BYTES: usize = 3 * WORD;

/// Up to eight letters as a word, padded with zeros.
const fn tag(name: &str) -> u64 {
    let mut bytes = [0; WORD];
    bytes.split_at_mut(name.len()).0.copy_from_slice(name.as_bytes());
    u64::from_le_bytes(bytes)
}

/// What can be saved and loaded.
pub trait Checkpointed: Sized {
    fn write_sections(&self, out: &mut Writer);

    fn read_sections(from: &mut Sections) -> Result<Self>;

    fn saved_size(&self) -> Result<usize> {
        let mut counter = Writer { buffer: None, bytes: HEADER_BYTES, outcome: Ok(()) };
        self.write_sections(&mut counter);
        counter.outcome.map(|()| counter.bytes + WORD)
    }

    /// `buffer` has exactly `saved_size` bytes.
    fn save(&self, buffer: &mut [u8]) {
        let size = buffer.len();
        let (body, checksum) = buffer.split_at_mut(size - WORD);
        let mut out = Writer { buffer: Some(body), bytes: 0, outcome: Ok(()) };
        [MAGIC, FORMAT, size as u64].into_iter().for_each(|word| out.word(word));
        self.write_sections(&mut out);
        checksum.copy_from_slice(&u64::from(crc32fast::hash(body)).to_le_bytes());
    }

    fn load(bytes: &[u8]) -> Result<Self> {
        let format = check_header(bytes, bytes.len() as u64)?;
        let (body, checksum) = bytes.split_at(bytes.len() - WORD);
        ensure!(
            Reader(checksum).word()? == u64::from(crc32fast::hash(body)),
            Checkpoint,
            "the checkpoint does not match its checksum; it was altered"
        );
        let mut sections = Sections { rest: Reader(&body[HEADER_BYTES..]), tagged: format > 1 };
        let loaded = Self::read_sections(&mut sections);
        loaded.and_then(|loaded| sections.finish().map(|()| loaded)).map_err(|mut error| {
            if error.kind == Kind::Memory {
                return error;
            }
            error.kind = Kind::Checkpoint;
            error.within("the checkpoint is not valid")
        })
    }

    fn save_file(&self, path: &Path) -> Result<()> {
        let mut bytes = try_filled(self.saved_size()?, 0)?;
        self.save(&mut bytes);
        files::write(path, &bytes)
    }

    fn load_file(path: &Path) -> Result<Self> {
        Self::load(&files::read(path)?).map_err(|error| error.within(format_args!("{path:?}")))
    }
}

/// Checks the `header` of a checkpoint of `size` bytes, and returns its format.
pub fn check_header(header: &[u8], size: u64) -> Result<u64> {
    ensure!(
        header.len() >= HEADER_BYTES,
        Checkpoint,
        "{} bytes are too few for a checkpoint",
        header.len()
    );
    let mut reader = Reader(header);
    ensure!(reader.word()? == MAGIC, Checkpoint, "this is not a kershaw checkpoint");
    let (format, declared) = (reader.word()?, reader.word()?);
    ensure!(
        (1..=FORMAT).contains(&format),
        Checkpoint,
        "the checkpoint has format {format}; this release reads formats 1 to {FORMAT}"
    );
    ensure!(
        declared == size && size >= (HEADER_BYTES + WORD) as u64,
        Checkpoint,
        "the checkpoint has {size} bytes, but was saved with {declared}; it is truncated or altered"
    );
    Ok(format)
}

impl Writer<'_> {
    /// Writes the tag, the number of words that `content` writes, and those words.
    pub fn section(&mut self, name: &str, content: impl FnOnce(&mut Self)) {
        self.word(tag(name));
        let length_at = self.bytes;
        self.word(0);
        content(self);
        let end = std::mem::replace(&mut self.bytes, length_at);
        self.word(((end - length_at) / WORD - 1) as u64);
        self.bytes = end;
    }
}

/// The sections that are still to be read.
pub struct Sections<'a> {
    rest: Reader<'a>,
    tagged: bool,
}

impl Sections<'_> {
    pub fn words_left(&self) -> usize {
        self.rest.0.len() / WORD
    }

    /// Reads the next section if it has this name.
    pub fn optional<T>(
        &mut self,
        name: &str,
        read: impl FnOnce(&mut Reader) -> Result<T>,
    ) -> Result<Option<T>> {
        if !self.tagged || Reader(self.rest.0).word().ok() != Some(tag(name)) {
            return Ok(None);
        }
        self.rest.word()?;
        let words = self.rest.word()? as usize;
        let mut content = self.rest.split_off(words)?;
        let value = read(&mut content)?;
        ensure!(content.0.is_empty(), Checkpoint, "its section {name} goes on past its end");
        Ok(Some(value))
    }

    pub fn required<T>(
        &mut self,
        name: &str,
        read: impl FnOnce(&mut Reader) -> Result<T>,
    ) -> Result<T> {
        if !self.tagged {
            return read(&mut self.rest);
        }
        self.optional(name, read)?.ok_or_else(|| self.unexpected(&format!("the section {name}")))
    }

    fn finish(&self) -> Result<()> {
        ensure!(self.tagged || self.rest.0.is_empty(), Checkpoint, "it goes on past its end");
        if self.rest.0.is_empty() { Ok(()) } else { Err(self.unexpected("its end")) }
    }

    fn unexpected(&self, expected: &str) -> Error {
        let name = self.rest.0.iter().take(WORD).take_while(|&&letter| letter != 0);
        let name: String = name.flat_map(|letter| letter.escape_ascii()).map(char::from).collect();
        let message = match name.as_str() {
            "" => format!("it lacks {expected}"),
            _ => format!(
                "it has the section {name} in place of {expected}; it is from a later release, \
                 or of another kind of handle"
            ),
        };
        Error::new(Kind::Checkpoint, message)
    }
}
