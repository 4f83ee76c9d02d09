//! The operating system.

use std::fs::{self, File};
use std::io;
use std::path::Path;

#[cfg(unix)]
pub(crate) fn check_writable(directory: &Path) -> io::Result<()> {
    Ok(rustix::fs::access(directory, rustix::fs::Access::WRITE_OK)?)
}

/// Only a try tells what a directory's access list allows.
#[cfg(windows)]
pub(crate) fn check_writable(directory: &Path) -> io::Result<()> {
    tempfile::tempfile_in(directory).map(drop)
}

#[cfg(unix)]
pub(crate) fn lock(path: &Path) -> Option<File> {
    use std::os::unix::fs::MetadataExt;
    let identity = |it: fs::Metadata| (it.dev(), it.ino());
    loop {
        let file = File::open(path).ok().filter(|file| file.lock().is_ok())?;
        // Whoever held the lock may have put another file in its place.
        if identity(file.metadata().ok()?) == identity(fs::metadata(path).ok()?) {
            return Some(file);
        }
    }
}

/// A locked file could be neither read nor replaced, so one in the user's temporary directory stands in.
#[cfg(windows)]
pub(crate) fn lock(path: &Path) -> Option<File> {
    use std::hash::{DefaultHasher, Hash, Hasher};
    let (directory, mut name) = (std::env::temp_dir().join("ttyproof-locks"), DefaultHasher::new());
    path.canonicalize().ok()?.hash(&mut name);
    fs::create_dir_all(&directory).ok()?;
    let mut options = File::options();
    let file = options
        .write(true)
        .create(true)
        .truncate(false)
        .open(directory.join(name.finish().to_string()));
    file.ok().filter(|file| file.lock().is_ok())
}
