//! Checkpoints in files.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

use super::container::{HEADER_BYTES, check_header};
use super::replace::{refusal, regular_file, replace_file};
use crate::error::{Error, Kind, Result, try_filled};

fn failure(verb: &str, path: &Path, cause: io::Error) -> Error {
    let cause = match cause.kind() {
        ErrorKind::UnexpectedEof | ErrorKind::WriteZero => refusal("it was cut short", libc::EIO),
        _ => cause,
    };
    Error::new(Kind::File, format!("could not {verb} {path:?}: {cause}"))
}

pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    replace_file(path, bytes).map_err(|cause| failure("write", path, cause))
}

pub fn read(path: &Path) -> Result<Vec<u8>> {
    let unreadable = |cause| failure("read", path, cause);
    let size = regular_file(path).map_err(unreadable)?.len();
    let mut file = File::open(path).map_err(unreadable)?;
    // The header comes first, so that a wrong file of any size is refused at once.
    let header = &mut [0; HEADER_BYTES][..size.min(HEADER_BYTES as u64) as usize];
    file.read_exact(header).map_err(unreadable)?;
    check_header(header, size).map_err(|error| error.within(format_args!("{path:?}")))?;
    let mut bytes = try_filled(size as usize, 0)?;
    bytes[..HEADER_BYTES].copy_from_slice(header);
    file.read_exact(&mut bytes[HEADER_BYTES..]).map_err(unreadable)?;
    Ok(bytes)
}
