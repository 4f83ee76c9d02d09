//! Golden files that no test reads any more.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::names::{directory_for, test_stem};
use crate::paths::directory_of;

/// The files of this source's tests that are not among `used`. All of those tests must have passed.
/// A golden that belongs to no test is never listed, since any process may use it.
pub fn unused(source: &Path, used: &[&Path]) -> Vec<PathBuf> {
    let directory = directory_for(source);
    let own = format!("{}.", source.file_name().unwrap_or_default().to_string_lossy());
    let used: BTreeSet<_> = used.iter().filter_map(|it| it.file_name()?.to_str()).collect();
    // The goldens of `a.js.old.js` start as those of `a.js` do.
    let others: Vec<_> = names(directory_of(source)).filter(|it| it.starts_with(&own)).collect();
    let is_another_files = |name: &str| {
        others.iter().any(|it| name.strip_prefix(it).is_some_and(|it| it.starts_with(['.', '@'])))
    };
    let is_unused = |name: &String| {
        name.strip_prefix(&own).is_some_and(|it| it.ends_with(".screen"))
            && !used.contains(name.as_str())
            && !is_another_files(name)
    };
    let found: BTreeSet<_> = names(&directory).filter(is_unused).collect();
    found.iter().map(|name| directory.join(name)).collect()
}

/// The same for a runner that does not tell of skipped tests. A file is listed only if its own test
/// has `passed`, or if it belongs to none of the test functions that the source has `declared`.
pub fn surely_unused(
    source: &Path,
    used: &[&Path],
    declared: &[&str],
    passed: &[&str],
) -> Vec<PathBuf> {
    let base = source.file_name().unwrap_or_default().to_string_lossy();
    let starts = |tests: &[&str]| -> Vec<_> {
        tests.iter().map(|it| format!("{base}.{}", test_stem(source, it))).collect()
    };
    let (declared, passed, mut files) = (starts(declared), starts(passed), unused(source, used));
    files.retain(|file| {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        let is_of = |starts: &[String], next: &[char]| {
            starts.iter().any(|it| name.strip_prefix(it).is_some_and(|it| it.starts_with(next)))
        };
        // A subtest's name follows its function's after a dash.
        is_of(&passed, &['.', '@']) || !is_of(&declared, &['.', '@', '-'])
    });
    files
}

fn names(directory: &Path) -> impl Iterator<Item = String> + use<> {
    let entries = fs::read_dir(directory).into_iter().flatten().flatten();
    entries.filter_map(|it| it.file_name().into_string().ok())
}
