//! What files have beyond the portable standard library.

use std::fs::{self, File, OpenOptions};
use std::io;
use std::path::{Path, PathBuf};

/// The user's temporary directory is private already.
pub(crate) fn private_temporary() -> tempfile::Builder<'static, 'static> {
    tempfile::Builder::new()
}

/// Without the prefix `\\?\`, which `cmd.exe` and many other programs refuse.
pub fn canonicalize(path: &Path) -> io::Result<PathBuf> {
    dunce::canonicalize(path)
}

pub(crate) fn symlink(target: PathBuf, link: PathBuf) -> io::Result<()> {
    match link.with_file_name("").join(&target).is_dir() {
        true => std::os::windows::fs::symlink_dir(target, link),
        false => std::os::windows::fs::symlink_file(target, link),
    }
}

pub(crate) fn open_at_once(options: &mut OpenOptions, path: &Path) -> io::Result<File> {
    options.open(path)
}

pub(crate) fn set_blocking(_: &File, _: bool) -> io::Result<()> {
    Ok(())
}

/// `None` unless it is a regular file.
pub(crate) fn identity(file: &File) -> Option<same_file::Handle> {
    file.metadata().ok().filter(|it| it.is_file())?;
    same_file::Handle::from_file(file.try_clone().ok()?).ok()
}

pub(crate) fn is_executable(path: &Path) -> bool {
    path.is_file()
}

/// Only a file's extension makes it a program.
pub(crate) fn make_executable(_: &Path) -> io::Result<()> {
    Ok(())
}

#[expect(clippy::permissions_set_readonly_false, reason = "that warning is about Unix")]
pub(crate) fn make_writable(path: &Path) -> io::Result<()> {
    let mut permissions = path.metadata()?.permissions();
    permissions.set_readonly(false);
    fs::set_permissions(path, permissions)
}

pub(crate) fn create_private_folder(path: &Path) -> io::Result<()> {
    fs::create_dir_all(path)
}

pub(crate) fn too_many_links() -> io::Error {
    io::Error::other("too many levels of symbolic links")
}

pub(crate) fn are_descriptors_used_up(_: &io::Error) -> bool {
    false
}
