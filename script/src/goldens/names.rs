//! The name of a golden's file. Users have these files, so the names must never change.

use std::path::{Path, PathBuf};

use super::write::digest;

/// The longest part of a file name that is taken from a test's or a golden's name.
const MAX_STEM: usize = 60;

/// Beside a test's source, it holds the golden files.
const DIRECTORY: &str = "__screens__";
/// The same for Go, whose tools know this name.
const GO_DIRECTORY: &str = "testdata";

pub(crate) fn is_go(source: &Path) -> bool {
    source.extension().is_some_and(|it| it == "go")
}

/// Where the golden files of this source's tests are.
pub(super) fn directory_for(source: &Path) -> PathBuf {
    source.with_file_name(if is_go(source) { GO_DIRECTORY } else { DIRECTORY })
}

pub(crate) fn is_golden_directory(directory: &Path) -> bool {
    directory.ends_with(DIRECTORY) || directory.ends_with(GO_DIRECTORY)
}

/// The part of a file's name that stands for its test.
pub(super) fn test_stem(source: &Path, test: &str) -> String {
    if !is_go(source) {
        return stem(test);
    }
    // Every Go test has capitals, which alone are no reason for a digest.
    let function = |name: &str| {
        let is_plain = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        if is_plain && (1..=MAX_STEM).contains(&name.len()) { name.to_owned() } else { stem(name) }
    };
    match test.split_once('/') {
        Some((name, subtest)) => format!("{}-{}", function(name), stem(subtest)),
        None => function(test),
    }
}

/// What tells one golden file from the others.
#[derive(Clone, Copy, Debug)]
pub struct GoldenName<'a> {
    /// The test's source file.
    pub source: &'a Path,
    /// The test's name, if the runner knows it.
    pub test: Option<&'a str>,
    /// The name that the user has given.
    pub name: Option<&'a str>,
    /// Counts the test's goldens that have no name, from 1.
    pub number: u64,
}

impl GoldenName<'_> {
    /// The file, in `__screens__` beside the source, or for Go in `testdata`.
    pub fn path(&self) -> PathBuf {
        let base = self.source.file_name().unwrap_or_default().to_string_lossy();
        let test = self.test.map(|it| format!(".{}", test_stem(self.source, it)));
        let test = test.unwrap_or_default();
        let own = match (self.name, self.number) {
            (Some(name), _) => format!("@{}", stem(name)),
            (None, ..=1) => String::new(),
            (None, number) => format!(".{number}"),
        };
        directory_for(self.source).join(format!("{base}{test}{own}.screen"))
    }
}

/// Differs for different names, also on a file system that ignores letter case.
fn stem(name: &str) -> String {
    let is_plain = |c| matches!(c, 'a'..='z' | '0'..='9' | '_' | ' ');
    if (1..=MAX_STEM).contains(&name.len()) && name.chars().all(is_plain) {
        return name.replace(' ', "-");
    }
    let dashed = |c: char| if c.is_ascii_alphanumeric() || c == '_' { c } else { '-' };
    let mut readable: Vec<_> = name.chars().map(dashed).collect();
    readable.dedup_by(|a, b| (*a, *b) == ('-', '-'));
    let readable: String = readable.into_iter().take(MAX_STEM).collect();
    format!("{}~{}", readable.trim_matches('-'), &digest(name.as_bytes())[..8])
}
