//! Directories that a program searches before the rest of its `PATH`.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use tempfile::TempDir;

use crate::sys::launch::DEFAULT_PATH;

/// Programs that take the place of others, such as stubs.
#[derive(Clone, Debug)]
pub struct PathOverlay {
    /// Holds all the rest. Each session keeps it, or its program would find the real ones again.
    pub root: Arc<TempDir>,
    /// They come first in `PATH`, whatever else the test makes of that. None may hold a `:`.
    pub folders: Vec<PathBuf>,
    /// Where those programs write, also when they are confined.
    pub writable: PathBuf,
}

/// `path` behind the directories of these overlays. The last overlay comes first.
pub(super) fn search_path(overlays: &[PathOverlay], path: Option<&OsString>) -> OsString {
    let mut whole = OsString::new();
    for folder in overlays.iter().rev().flat_map(|it| &it.folders) {
        whole.extend([folder.as_os_str(), ":".as_ref()]);
    }
    whole.push(path.map_or(DEFAULT_PATH.as_ref(), OsString::as_os_str));
    whole
}
