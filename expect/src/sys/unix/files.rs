//! What files have beyond the portable standard library.

use std::fs::{self, File, OpenOptions, Permissions};
use std::io;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt, PermissionsExt};
use std::path::{Path, PathBuf};

use rustix::fs::{Access, access};

pub(crate) use std::os::unix::fs::symlink;

const PRIVATE: u32 = 0o700;

/// Does not wait for the other end of a pipe, and gains no controlling terminal.
pub(crate) fn open_at_once(options: &mut OpenOptions, path: &Path) -> io::Result<File> {
    options.custom_flags(libc::O_NONBLOCK | libc::O_NOCTTY).open(path)
}

pub(crate) fn set_blocking(file: impl std::os::fd::AsFd, blocks: bool) -> io::Result<()> {
    Ok(rustix::io::ioctl_fionbio(file, !blocks)?)
}

/// `None` unless it is a regular file.
pub(crate) fn identity(file: &File) -> Option<(u64, u64)> {
    file.metadata().ok().filter(|it| it.is_file()).map(|it| (it.dev(), it.ino()))
}

pub(crate) fn is_executable(path: &Path) -> bool {
    path.is_file() && access(path, Access::EXEC_OK).is_ok()
}

pub(crate) fn make_executable(path: &Path) -> io::Result<()> {
    fs::set_permissions(path, Permissions::from_mode(0o755))
}

/// For its owner, who can also list and enter it if it is a directory.
pub(crate) fn make_writable(path: &Path) -> io::Result<()> {
    let metadata = path.metadata()?;
    let added = if metadata.is_dir() { PRIVATE } else { 0o200 };
    fs::set_permissions(path, Permissions::from_mode(metadata.mode() | added))
}

/// For a temporary directory that only its owner can enter.
pub(crate) fn private_temporary() -> tempfile::Builder<'static, 'static> {
    let mut builder = tempfile::Builder::new();
    builder.permissions(Permissions::from_mode(PRIVATE));
    builder
}

/// The one absolute path of a file, in a form that programs accept.
pub fn canonicalize(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize()
}

pub(crate) fn create_private_folder(path: &Path) -> io::Result<()> {
    fs::DirBuilder::new().recursive(true).mode(PRIVATE).create(path)
}

pub(crate) fn too_many_links() -> io::Error {
    io::Error::from_raw_os_error(libc::ELOOP)
}

pub(crate) fn are_descriptors_used_up(error: &io::Error) -> bool {
    matches!(error.raw_os_error(), Some(libc::EMFILE | libc::ENFILE))
}
