//! The parts that messages share.

use std::io;
use std::path::Path;

use ttyproof_vterm::syntax::visible;

/// Why a command could not do its job.
pub type Problem = Box<dyn std::error::Error>;

/// A path for a message, with its control characters escaped.
pub fn shown(path: &Path) -> String {
    visible(&path.to_string_lossy())
}

/// As in `1 file` and `2 files`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The error for a file or a directory that cannot be written.
pub fn cannot_write(path: &Path, error: io::Error) -> Problem {
    format!("cannot write {}: {error}", shown(path)).into()
}
