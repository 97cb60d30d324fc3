//! Checkpoints in files.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

use super::Solver;
use super::checkpoint::{HEADER_BYTES, check_size, declared_size};
use crate::error::{Error, Kind, Result, try_filled};
use crate::simd::environment::largest_file;

fn failure(verb: &str, path: &Path, cause: io::Error) -> Error {
    Error::new(Kind::File, format!("could not {verb} {path:?}: {cause}"))
}

/// A device must not be replaced by a rename, and a pipe could keep a reader waiting for ever.
fn regular_file(path: &Path) -> io::Result<fs::Metadata> {
    let metadata = fs::metadata(path)?;
    if metadata.is_file() {
        Ok(metadata)
    } else {
        Err(io::Error::other("it is not a regular file"))
    }
}

fn replace_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    static SERIAL: AtomicU64 = AtomicU64::new(0);
    if largest_file().is_some_and(|largest| bytes.len() as u64 > largest) {
        return Err(io::ErrorKind::FileTooLarge.into());
    }
    let (target, permissions) = match regular_file(path) {
        Ok(old) => (fs::canonicalize(path)?, Some(old.permissions())),
        Err(error) if error.kind() == io::ErrorKind::NotFound => (path.to_owned(), None),
        Err(error) => return Err(error),
    };
    let (temporary, mut file) = loop {
        let serial = SERIAL.fetch_add(1, Ordering::Relaxed);
        let temporary =
            target.with_file_name(format!(".kershaw-{}-{serial}.tmp", std::process::id()));
        match File::create_new(&temporary) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            file => break (temporary, file?),
        }
    };
    let written = permissions
        .map_or(Ok(()), |permissions| file.set_permissions(permissions))
        .and_then(|()| file.write_all(bytes))
        .and_then(|()| file.sync_all())
        .and_then(|()| fs::rename(&temporary, &target));
    if written.is_err() {
        // The first failure is the one to report.
        let _ = fs::remove_file(&temporary);
    }
    written
}

impl Solver {
    pub fn save_file(&self, path: &Path) -> Result<()> {
        let mut bytes = try_filled(self.saved_size(), 0)?;
        self.save(&mut bytes);
        replace_file(path, &bytes).map_err(|cause| failure("write", path, cause))
    }

    pub fn load_file(path: &Path) -> Result<Self> {
        let unreadable = |cause| failure("read", path, cause);
        let in_file = |error: Error| error.within(format_args!("{path:?}"));
        let size = regular_file(path).map_err(unreadable)?.len();
        let mut file = File::open(path).map_err(unreadable)?;
        // The header comes first, so that a wrong file of any size is refused at once.
        let header = &mut [0; HEADER_BYTES][..size.min(HEADER_BYTES as u64) as usize];
        file.read_exact(header).map_err(unreadable)?;
        declared_size(header).and_then(|declared| check_size(declared, size)).map_err(in_file)?;
        let mut bytes = try_filled(size as usize, 0)?;
        bytes[..HEADER_BYTES].copy_from_slice(header);
        file.read_exact(&mut bytes[HEADER_BYTES..]).map_err(unreadable)?;
        Self::load(&bytes).map_err(in_file)
    }
}
