//! Where the paths of a test count from.

use std::path::{Path, PathBuf};

/// A program's directory, and its `HOME`.
#[derive(Clone, Debug, Default)]
pub struct Folders {
    pub(crate) work: PathBuf,
    pub(crate) home: Option<PathBuf>,
}

impl Folders {
    /// A path counts from the program's directory, or after `~/` from its home.
    pub fn resolve(&self, path: &Path) -> PathBuf {
        match (path.strip_prefix("~"), &self.home) {
            (Ok(rest), Some(home)) => home.join(rest),
            _ => self.work.join(path),
        }
    }
}
