//! Replaces a file that holds goldens.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use crate::block::Block;
use crate::paths::directory_of;
use crate::source::Source;

/// Locks a file or a directory against other processes, until the result is dropped. Some network file
/// systems have no locks, so it does not fail.
pub fn lock(path: &Path) -> Option<File> {
    crate::sys::lock(path)
}

/// Writes what `merge` makes of the file, or removes it for `None`. `merge` runs under the file's
/// lock, so that no other update comes between what it reads and the write.
pub(crate) fn replace(
    path: &Path,
    merge: impl FnOnce() -> io::Result<Option<Vec<u8>>>,
) -> io::Result<()> {
    // The lock of its directory stands in for that of a file which is yet to be made.
    let directory = Path::new(".").join(directory_of(path));
    let _directory_lock =
        (!path.exists()).then(|| fs::create_dir_all(&directory).map(|()| lock(&directory)));
    let _lock = lock(path);
    merge()?.map_or_else(|| fs::remove_file(path), |it| ttyproof_trace::write_atomically(path, &it))
}

/// Writes a golden's own file, which keeps its encoding and its line ends.
pub fn save(path: &Path, block: &Block) -> io::Result<()> {
    replace(path, || Ok(Some(with_lines(path, &block.lines().join("\n")).encode())))
}

/// The golden file at `path` with these lines in place of its own. It keeps its line ends.
pub(crate) fn with_lines(path: &Path, lines: &str) -> Source {
    let old = Source::load(path).unwrap_or_else(|_| String::new().into());
    let end = old.lines().map(|(_, end)| end).find(|end| !end.is_empty()).unwrap_or("\n");
    old.with_text(lines.split('\n').flat_map(|line| [line, end]).collect())
}

/// SHA-256, in hexadecimal.
pub(crate) fn digest(bytes: &[u8]) -> String {
    hmac_sha256::Hash::hash(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}
