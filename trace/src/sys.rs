//! The operating system.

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

/// On Windows a file's rights come from its directory.
#[cfg(windows)]
pub(crate) fn copy_owner(_: &std::fs::Metadata, _: &std::fs::File) -> std::io::Result<()> {
    Ok(())
}

/// The standard library does not tell that there.
#[cfg(windows)]
pub(crate) fn has_hard_links(_: &std::fs::Metadata) -> bool {
    false
}
