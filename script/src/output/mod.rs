//! Writes scripts and other files where the user asks for them.

mod planned;
mod relocate;

use std::fs;
use std::path::{Path, PathBuf};

pub use self::planned::PlannedScript;
pub use crate::messages::{Problem, cannot_write, counted, shown};
pub use crate::paths::{canonical, directory_of, has_extension, relative, tidy};

/// Replaces a file atomically.
pub fn save(path: &Path, content: &(impl AsRef<[u8]> + ?Sized)) -> Result<(), Problem> {
    ttyproof_trace::write_atomically(path, content.as_ref())
        .map_err(|error| cannot_write(path, error))
}

/// A file that is known to be writable, before any work is done that could be lost.
#[derive(Debug)]
pub struct OutputFile(PathBuf);

impl OutputFile {
    /// Makes its directory. A file that exists is refused without `force`.
    pub fn new(path: &Path, force: bool) -> Result<Self, Problem> {
        if path.is_dir() || !force && path.symlink_metadata().is_ok() {
            return Err(format!("{} exists already; --force overwrites a file", shown(path)).into());
        }
        let directory = fs::create_dir_all(directory_of(path))
            .and_then(|()| ttyproof_expect::host::canonicalize(directory_of(path)));
        let directory = directory.map_err(|error| cannot_write(path, error))?;
        crate::sys::check_writable(&directory).map_err(|error| cannot_write(path, error))?;
        Ok(Self(directory.join(path.file_name().unwrap_or_default())))
    }

    /// Its absolute path.
    pub fn path(&self) -> &Path {
        &self.0
    }

    /// The absolute path of its directory.
    pub fn directory(&self) -> &Path {
        directory_of(&self.0)
    }

    /// The text of a script whose paths are relative to `home`, with them made relative to this file.
    pub fn relocated(&self, script: &PlannedScript, home: &Path) -> Result<String, Problem> {
        relocate::rewrite(script, &relative(self.directory(), home), &self.0)
    }
}
