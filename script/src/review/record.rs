//! The pending goldens of one failed test.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::target::{Target, file_digest, script_digest};
use crate::block::Block;
use crate::candidates::Candidate;
use crate::file::ScriptFile;
use crate::goldens::Literal;
use crate::paths::canonical;
use crate::variables::Variant;

pub(super) const VERSION: u32 = 1;

/// The pending goldens of one test. It has none if the test has passed.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    pub(super) version: u32,
    /// The script, or the test's source file.
    pub(super) source: PathBuf,
    /// Tells the tests of that file apart.
    pub(super) test: String,
    pub(super) is_script: bool,
    /// The digest of each file that the test is written in. A script's leaves its goldens out.
    pub(super) digests: BTreeMap<PathBuf, String>,
    pub(super) changes: Vec<Change>,
}

/// One new golden.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Change {
    /// The file and the line of the assertion.
    pub location: String,
    /// The test's last steps before it.
    pub steps: Vec<String>,
    is_screen: bool,
    is_styled: bool,
    old: Option<String>,
    /// The lines of the new golden.
    pub(super) block: String,
    /// That of the test's source when the assertion ran, for a client's test.
    source_digest: Option<String>,
    /// The file that would be written.
    pub(super) path: PathBuf,
    pub(super) target: Target,
}

impl Change {
    fn new(candidate: &Candidate, path: &Path, target: Target) -> Self {
        let text = |block: &Block| block.lines().join("\n");
        Self {
            location: candidate.place.to_string(),
            steps: candidate.steps.clone(),
            is_screen: candidate.new.golden().is_some(),
            is_styled: candidate.new.golden().is_some_and(|it| it.is_styled()),
            old: candidate.old.as_ref().map(text),
            block: text(&candidate.new),
            source_digest: None,
            path: resolved(path),
            target,
        }
    }

    /// For a test in `source` whose golden has a file of its own. With none, the golden is inline,
    /// and the change needs [`with_literal`](Self::with_literal).
    pub fn of_client(candidate: &Candidate, source: &Path, golden: Option<&Path>) -> Self {
        let target =
            golden.map_or(Target::Unlocated, |it| Target::File { digest: file_digest(it) });
        let change = Self::new(candidate, golden.unwrap_or(source), target);
        Self { source_digest: file_digest(source), ..change }
    }

    /// Says where an inline golden is, and how the new one is spelt.
    pub fn with_literal(self, Literal { range, digest, replacement, .. }: Literal) -> Self {
        let target = Target::Inline { range, replacement: replacement.into() };
        Self { target, source_digest: Some(digest), ..self }
    }

    /// The old golden, if there is one, and the new one.
    pub fn blocks(&self) -> Result<(Option<Block>, Block), String> {
        let parse = |text: &str| Block::parse(text, self.is_screen, self.is_styled);
        Ok((self.old.as_deref().and_then(|it| parse(it).ok()), parse(&self.block)?))
    }
}

impl Record {
    fn new(source: &Path, test: String, is_script: bool) -> Self {
        let (source, digests, changes) = (resolved(source), BTreeMap::new(), Vec::new());
        Self { version: VERSION, source, test, is_script, digests, changes }
    }

    /// For a run of a script's variant.
    pub(crate) fn of_script(
        file: &ScriptFile,
        variant: &Variant,
        candidates: &[Candidate],
    ) -> Self {
        let mut record = Self::new(&file.path, variant.to_string(), true);
        for candidate in candidates {
            let (path, line) = &candidate.site;
            let document = file.documents().find(|it| it.identity == *path);
            let target = document.and_then(|it| Target::in_script(it, *line));
            record.changes.extend(target.map(|it| Change::new(candidate, path, it)));
        }
        let documents = file.documents().filter(|_| !record.changes.is_empty());
        record.digests =
            documents.map(|it| (it.identity.to_path_buf(), script_digest(it))).collect();
        record
    }

    /// For a client's test. An inline golden whose literal is unknown is omitted.
    pub fn of_client(source: &Path, test: &str, mut changes: Vec<Change>) -> Self {
        let mut record = Self::new(source, test.to_owned(), false);
        changes.retain(|it| it.target != Target::Unlocated);
        for change in &mut changes {
            let is_inline = matches!(change.target, Target::Inline { .. });
            let file = if is_inline { &change.path } else { &record.source };
            record.digests.extend(change.source_digest.take().map(|it| (file.clone(), it)));
        }
        if !changes.is_empty() && !record.digests.contains_key(&record.source) {
            record.digests.extend(file_digest(source).map(|it| (record.source.clone(), it)));
        }
        Self { changes, ..record }
    }

    /// How many goldens are pending.
    pub fn count(&self) -> usize {
        self.changes.len()
    }

    pub(super) fn with_paths(mut self, map: impl Fn(&Path) -> PathBuf) -> Self {
        self.source = map(&self.source);
        self.digests = self.digests.into_iter().map(|(path, it)| (map(&path), it)).collect();
        self.changes.iter_mut().for_each(|it| it.path = map(&it.path));
        self
    }
}

/// Absolute and without links, as far as it exists.
pub(super) fn resolved(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let existing = path.ancestors().find(|it| it.exists()).unwrap_or(&path);
    let rest = path.strip_prefix(existing).unwrap_or(Path::new(""));
    canonical(existing).components().chain(rest.components()).collect()
}
