//! A file's POSIX access control list, which the standard library does not reach.

use std::ffi::CStr;
use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;

const NAME: &CStr = c"system.posix_acl_access";
/// Linux's limit on any extended attribute.
const MOST_BYTES: usize = 1 << 16;

/// Gives `new` the list of `old`, or none if that has none.
pub fn copy(old: &File, new: &File) -> io::Result<()> {
    let (old, new, mut list) = (old.as_raw_fd(), new.as_raw_fd(), vec![0_u8; MOST_BYTES]);
    // SAFETY: both files are open, and no length exceeds that of `list`.
    unsafe {
        let found = libc::fgetxattr(old, NAME.as_ptr(), list.as_mut_ptr().cast(), list.len());
        let Ok(bytes) = usize::try_from(found) else {
            // The new file may have one from its folder. If it has none, this fails harmlessly.
            libc::fremovexattr(new, NAME.as_ptr());
            return Ok(());
        };
        match libc::fsetxattr(new, NAME.as_ptr(), list.as_ptr().cast(), bytes, 0) {
            0 => Ok(()),
            _ => Err(io::Error::last_os_error()),
        }
    }
}
