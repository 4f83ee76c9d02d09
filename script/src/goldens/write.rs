//! Replaces a file that holds goldens.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use crate::source::Source;

/// Locks a file or a folder against other processes, until the result is dropped. Some network file
/// systems have no locks, so it does not fail.
pub fn lock(path: &Path) -> Option<File> {
    File::open(path).ok().filter(|file| file.lock().is_ok())
}

/// Writes atomically, or with no `content` removes the file. `check` runs under the file's lock, so
/// that no other update comes between it and the write.
pub(crate) fn replace(
    path: &Path,
    content: Option<&[u8]>,
    check: impl FnOnce() -> io::Result<()>,
) -> io::Result<()> {
    let _lock = lock(path);
    check()?;
    content.map_or_else(|| fs::remove_file(path), |it| ttyproof_trace::write_atomically(path, it))
}

/// The golden file at `path` with these lines in place of its own. It keeps its line ends.
pub(crate) fn with_lines(path: &Path, lines: &str) -> Source {
    let old = Source::load(path).unwrap_or_else(|_| String::new().into());
    let end = old.lines().map(|(_, end)| end).find(|end| !end.is_empty()).unwrap_or("\n");
    old.with_text(lines.split('\n').flat_map(|line| [line, end]).collect())
}

/// SHA-256, in hexadecimal.
pub(super) fn digest(bytes: &[u8]) -> String {
    hmac_sha256::Hash::hash(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}
