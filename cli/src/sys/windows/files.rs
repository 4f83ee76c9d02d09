//! File operations that the portable standard library lacks.

use std::path::Path;

/// Bytes that are no Unicode give a path that no file has.
pub(crate) fn path_of(bytes: &[u8]) -> &Path {
    Path::new(str::from_utf8(bytes).unwrap_or_default())
}
