//! Replacing a file so that a crash leaves either the old one or the new one.

use std::fs::{self, File, Metadata, Permissions};
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use crate::os::access_list;
use crate::os::limits::largest_file;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// A device must not be replaced by a rename, and a pipe could keep a reader waiting for ever.
pub fn regular_file(path: &Path) -> io::Result<Metadata> {
    let metadata = fs::metadata(path)?;
    let errno = if metadata.is_dir() { libc::EISDIR } else { libc::EINVAL };
    if metadata.is_file() { Ok(metadata) } else { Err(refusal("it is not a regular file", errno)) }
}

/// It ends as the system's own errors do, since bindings read errno from there.
pub fn refusal(reason: &str, errno: i32) -> io::Error {
    io::Error::other(format!("{reason} (os error {errno})"))
}

pub fn replace_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    if largest_file().is_some_and(|largest| bytes.len() as u64 > largest) {
        return Err(refusal("file too large", libc::EFBIG));
    }
    let old = writable_file(path)?;
    let target = follow_links(path)?;
    // Nobody else may open the new file before it has the old one's permissions.
    let (temporary, mut file) = create_beside(&target, if old.is_some() { 0o600 } else { 0o666 })?;
    let written = old
        .map_or(Ok(()), |old| inherit_access(&file, &old))
        .and_then(|()| file.write_all(bytes))
        .and_then(|()| file.sync_all())
        .and_then(|()| fs::rename(&temporary, &target));
    if written.is_err() {
        // The first failure is the one to report.
        let _ = fs::remove_file(&temporary);
    }
    written.and_then(|()| sync_folder(&target))
}

/// The file at `path`, if there is one. A rename would not ask whether it may be written.
fn writable_file(path: &Path) -> io::Result<Option<File>> {
    match regular_file(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        Ok(old) if old.permissions().readonly() => Err(refusal("it is read-only", libc::EACCES)),
        old => old.and_then(|_| File::options().write(true).open(path).map(Some)),
    }
}

/// Where `path` leads, whether or not there is a file yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut target = path.to_owned();
    for _ in 0..=MOST_LINKS {
        if !target.is_symlink() {
            return Ok(target);
        }
        target = target.with_file_name(fs::read_link(&target)?);
    }
    Err(io::Error::from_raw_os_error(libc::ELOOP))
}

fn create_beside(target: &Path, mode: u32) -> io::Result<(PathBuf, File)> {
    static SERIAL: AtomicU64 = AtomicU64::new(0);
    loop {
        let serial = SERIAL.fetch_add(1, Ordering::Relaxed);
        let temporary =
            target.with_file_name(format!(".kershaw-{}-{serial}.tmp", std::process::id()));
        match File::options().write(true).create_new(true).mode(mode).open(&temporary) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
            file => return Ok((temporary, file?)),
        }
    }
}

/// Only root may keep another's ownership, and only a member the group. Any other group must not
/// gain the old one's rights, so it gets those of everybody.
fn inherit_access(file: &File, old_file: &File) -> io::Result<()> {
    let old = old_file.metadata()?;
    let _ = fchown(file, Some(old.uid()), Some(old.gid()))
        .or_else(|_| fchown(file, None, Some(old.gid())));
    access_list::copy(old_file, file)?;
    let mut mode = old.mode();
    if file.metadata()?.gid() != old.gid() {
        mode = mode & !0o070 | (mode & 0o007) << 3;
    }
    file.set_permissions(Permissions::from_mode(mode))
}

/// Makes the rename last. Some folders cannot be read, and some file systems cannot sync one.
fn sync_folder(file: &Path) -> io::Result<()> {
    use ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match File::open(file.with_file_name(".")).and_then(|folder| folder.sync_all()) {
        Err(error) if matches!(error.kind(), PermissionDenied | InvalidInput | Unsupported) => {
            Ok(())
        }
        outcome => outcome,
    }
}
