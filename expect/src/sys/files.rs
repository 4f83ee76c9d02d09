//! What files have beyond the portable standard library.

use std::fs::{self, File, OpenOptions, Permissions};
use std::io;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt, PermissionsExt};
use std::path::Path;

use rustix::fs::{Access, access};

pub(crate) use std::os::unix::fs::symlink;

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

pub(crate) fn executable() -> Permissions {
    Permissions::from_mode(0o755)
}

/// For a folder that only its owner can enter.
pub(crate) fn private() -> Permissions {
    Permissions::from_mode(0o700)
}

pub(crate) fn writable_by_owner(permissions: &Permissions) -> Permissions {
    Permissions::from_mode(permissions.mode() | 0o200)
}

pub(crate) fn create_private_folder(path: &Path) -> io::Result<()> {
    fs::DirBuilder::new().recursive(true).mode(private().mode()).create(path)
}

pub(crate) fn too_many_links() -> io::Error {
    io::Error::from_raw_os_error(libc::ELOOP)
}

pub(crate) fn are_descriptors_used_up(error: &io::Error) -> bool {
    matches!(error.raw_os_error(), Some(libc::EMFILE | libc::ENFILE))
}
