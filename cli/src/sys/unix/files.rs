//! File operations that the portable standard library lacks.

use std::ffi::OsStr;
use std::fs::{DirBuilder, File, Metadata};
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{DirBuilderExt, FileTypeExt, MetadataExt};
use std::path::{Path, PathBuf};

use rustix::fs::{Mode, OFlags};

pub(crate) fn path_of(bytes: &[u8]) -> &Path {
    Path::new(OsStr::from_bytes(bytes))
}

pub(crate) fn user() -> u32 {
    rustix::process::geteuid().as_raw()
}

pub(crate) fn is_own(metadata: &Metadata) -> bool {
    metadata.uid() == user()
}

/// Its inode, if it is a socket and no link to one.
pub(crate) fn socket_at(path: &Path) -> io::Result<Option<u64>> {
    path.symlink_metadata().map(|it| it.file_type().is_socket().then_some(it.ino()))
}

/// A short path to an open directory, where the system has one.
pub(crate) fn shortcut(directory: &File) -> Option<PathBuf> {
    Some(PathBuf::from(format!("/proc/self/fd/{}", directory.as_raw_fd()))).filter(|it| it.is_dir())
}

/// Opens a directory that only the user can enter, and makes it if need be.
pub(crate) fn open_private(path: &Path) -> io::Result<File> {
    let flags = OFlags::RDONLY | OFlags::DIRECTORY | OFlags::NOFOLLOW | OFlags::CLOEXEC;
    let open = || rustix::fs::open(path, flags, Mode::empty()).map(File::from);
    let handle = match open() {
        Ok(handle) => handle,
        Err(_) if path.is_symlink() => return Err(io::Error::other("it is a link")),
        Err(rustix::io::Errno::NOENT) => {
            DirBuilder::new().recursive(true).mode(0o700).create(path)?;
            open()?
        }
        Err(error) => return Err(error.into()),
    };
    let metadata = handle.metadata()?;
    match metadata.mode() & 0o777 {
        _ if !is_own(&metadata) => Err(io::Error::other("it belongs to another user")),
        mode if mode & 0o077 != 0 => {
            Err(io::Error::other(format!("it is open to others (mode {mode:o}, not 700)")))
        }
        _ => Ok(handle),
    }
}
