//! The operating system. Every crate that starts a program depends on this one, so this is where a
//! build for another system stops.

#[cfg(not(unix))]
compile_error!(
    "ttyproof needs a Unix system. On Windows, run the tests in WSL. To build the rest of your crate \
     there, list ttyproof under `[target.'cfg(unix)'.dev-dependencies]` and mark its tests `#[cfg(unix)]`."
);

/// A temporary file that is to become a user's own, with the permissions of any new file.
pub(crate) fn ordinary_file() -> tempfile::Builder<'static, 'static> {
    let mut file = tempfile::Builder::new();
    file.prefix(".ttyproof-");
    #[cfg(unix)]
    file.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    file
}

/// Gives a file the owner and the group of another.
#[cfg(unix)]
pub(crate) fn copy_owner(from: &std::fs::Metadata, to: &std::fs::File) -> std::io::Result<()> {
    use std::os::unix::fs::{MetadataExt, fchown};
    let own = to.metadata()?;
    // Some file systems refuse the call even if it changes nothing.
    if (own.uid(), own.gid()) == (from.uid(), from.gid()) {
        return Ok(());
    }
    fchown(to, Some(from.uid()), Some(from.gid()))
}

#[cfg(unix)]
pub(crate) fn has_hard_links(file: &std::fs::Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(file) > 1
}
