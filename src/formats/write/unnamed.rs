//! Files that get their first name after they are written. Only Linux has them, on most of its file
//! systems.

use rustix::fs::{AtFlags, CWD};
use std::fs::{File, Permissions};
use std::io::Result;
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};

/// The one path that leads to such a file.
fn handle(file: &File) -> PathBuf {
    format!("/proc/self/fd/{}", file.as_raw_fd()).into()
}

#[cfg(target_os = "linux")]
pub fn create(folder: &Path, permissions: &Permissions) -> Result<File> {
    use std::os::unix::fs::{OpenOptionsExt, PermissionsExt};

    let mut options = File::options();
    let file = options
        .write(true)
        .custom_flags(libc::O_TMPFILE)
        .mode(permissions.mode())
        .open(folder)?;
    handle(&file).metadata().map(|_| file)
}

#[cfg(not(target_os = "linux"))]
pub fn create(_: &Path, _: &Permissions) -> Result<File> {
    Err(std::io::ErrorKind::Unsupported.into())
}

pub fn link(file: &File, name: &Path) -> Result<()> {
    Ok(rustix::fs::linkat(
        CWD,
        handle(file),
        CWD,
        name,
        AtFlags::SYMLINK_FOLLOW,
    )?)
}
