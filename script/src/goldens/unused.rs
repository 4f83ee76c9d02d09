//! Golden files that no test reads any more.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::names::FOLDER;
use crate::paths::folder_of;

/// The files of this source's tests that are not among `used`. All of those tests must have passed.
/// A golden that belongs to no test is never listed, since any process may use it.
pub fn unused(source: &Path, used: &[&Path]) -> Vec<PathBuf> {
    let folder = source.with_file_name(FOLDER);
    let own = format!("{}.", source.file_name().unwrap_or_default().to_string_lossy());
    let used: BTreeSet<_> = used.iter().filter_map(|it| it.file_name()?.to_str()).collect();
    // The goldens of `a.js.old.js` start as those of `a.js` do.
    let others: Vec<_> = names(folder_of(source)).filter(|it| it.starts_with(&own)).collect();
    let is_another_files = |name: &str| {
        others.iter().any(|it| name.strip_prefix(it).is_some_and(|it| it.starts_with(['.', '@'])))
    };
    let is_unused = |name: &String| {
        name.strip_prefix(&own).is_some_and(|it| it.ends_with(".screen"))
            && !used.contains(name.as_str())
            && !is_another_files(name)
    };
    let found: BTreeSet<_> = names(&folder).filter(is_unused).collect();
    found.iter().map(|name| folder.join(name)).collect()
}

fn names(folder: &Path) -> impl Iterator<Item = String> + use<> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.filter_map(|it| it.file_name().into_string().ok())
}
