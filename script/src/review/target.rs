//! Where a pending golden goes, and whether it still fits there.

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::block::Block;
use crate::document::Document;
use crate::goldens::names::{is_go, is_golden_directory};
use crate::goldens::pending::read;
use crate::goldens::write::digest;
use crate::goldens::{Comparison, Literal, PendingGoldens, Visit};
use crate::paths::{directory_of, has_extension};
use crate::update::rewrite::{store_block, without_goldens, written_block};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase", tag = "kind")]
pub(super) enum Target {
    /// The block of the statement with this index, and the digest of the old block.
    Script { index: usize, digest: String },
    /// A golden's own file, with its digest if it exists.
    File { digest: Option<String> },
    /// These bytes of a test's source.
    Inline { range: (usize, usize), replacement: Bytes },
    /// An inline golden that the client has yet to find.
    Unlocated,
}

/// Text where it is UTF-8.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
pub(super) enum Bytes {
    Text(String),
    Other(Vec<u8>),
}

impl From<Vec<u8>> for Bytes {
    fn from(bytes: Vec<u8>) -> Self {
        String::from_utf8(bytes).map_or_else(|it| Self::Other(it.into_bytes()), Self::Text)
    }
}

impl Bytes {
    pub(super) fn as_slice(&self) -> &[u8] {
        match self {
            Self::Text(text) => text.as_bytes(),
            Self::Other(bytes) => bytes,
        }
    }
}

pub(super) fn file_digest(path: &Path) -> Option<String> {
    // Opening a pipe would wait for its writer.
    path.is_file().then(|| read(path).ok()?).flatten().map(|it| digest(&it))
}

/// It stays the same when a golden is stored.
pub(super) fn script_digest(script: &Document) -> String {
    digest(without_goldens(script).join("\n").as_bytes())
}

pub(super) fn load_script(path: &Path) -> Option<Document> {
    path.is_file().then(|| Document::load(path).ok()).flatten()
}

impl Target {
    pub(super) fn in_script(script: &Document, line: u32) -> Option<Self> {
        let index = script.script.lines.binary_search_by_key(&line, |it| it.number).ok()?;
        Some(Self::Script { index, digest: digest(written_block(script, index)?.as_bytes()) })
    }

    /// Tells the goldens of one file apart.
    pub(super) fn position(&self) -> usize {
        match self {
            Self::Script { index, .. } => *index,
            Self::Inline { range, .. } => range.0,
            Self::File { .. } | Self::Unlocated => 0,
        }
    }

    /// Whether the golden is still the one that has failed. A literal's is, if its file is unchanged.
    pub(super) fn is_unchanged(&self, path: &Path) -> bool {
        match self {
            Self::Script { index, digest: old } => load_script(path)
                .and_then(|it| written_block(&it, *index))
                .is_some_and(|it| digest(it.as_bytes()) == *old),
            Self::File { digest } => file_digest(path) == *digest,
            Self::Inline { .. } => true,
            Self::Unlocated => false,
        }
    }

    /// A report comes from another machine. It may write the golden that is shown, and nothing else.
    pub(super) fn writes_only(&self, path: &Path, block: &str) -> bool {
        match self {
            Self::File { .. } => {
                has_extension(path, "screen") && is_golden_directory(directory_of(path))
            }
            Self::Inline { replacement, .. } if is_go(path) => {
                spells_in_go(replacement.as_slice(), block)
            }
            Self::Inline { replacement, .. } => spells(replacement.as_slice(), block),
            Self::Script { .. } | Self::Unlocated => true,
        }
    }

    /// `source_digest` is that of `path`, for an inline golden.
    pub(super) fn write(
        &self,
        path: &Path,
        block: &Block,
        source_digest: &str,
    ) -> Result<(), String> {
        let literal = match self {
            Self::Script { index, .. } => {
                let script = Document::load(path).map_err(|it| it.to_string())?;
                return store_block(&script, *index, block);
            }
            Self::Inline { range, replacement } => Some(Literal {
                range: *range,
                digest: source_digest.to_owned(),
                replacement: replacement.as_slice().to_vec(),
                source: None,
            }),
            Self::File { .. } | Self::Unlocated => None,
        };
        let visit = Visit {
            path: path.to_owned(),
            literal,
            location: String::new(),
            block: Some(block.lines().join("\n")),
            change: None,
            comparison: Comparison::Passed,
        };
        let mut goldens = PendingGoldens::default();
        goldens.add(visit, None);
        goldens.store().errors.pop().map_or(Ok(()), |(_, why)| Err(why))
    }
}

/// Whether this is one string literal with the block's rows, apart from indentation and escapes.
fn spells(literal: &[u8], block: &str) -> bool {
    let literal = String::from_utf8_lossy(literal);
    let lines: Vec<_> = literal.lines().map(str::trim).collect();
    let [first, rows @ .., last] = &lines[..] else { return false };
    let Some(prefix) = first.strip_suffix(last) else { return false };
    let bare = |row: &str| row.trim().replace('\\', "");
    let ends_early = |row: &&str| {
        let unescaped =
            row.replace(r"\\", "").replace("\\\"", "").replace("\\`", "").replace("\\$", "");
        unescaped.contains(last) || *last == "`" && unescaped.contains("${")
    };
    matches!((prefix, *last), ("" | "r", "\"\"\"") | ("" | "String.raw", "`"))
        && !rows.iter().any(ends_early)
        && rows.iter().copied().map(bare).eq(block.split('\n').map(bare))
}

/// A raw string of Go's has no escapes. It ends before a backtick, which is added as a string.
fn spells_in_go(literal: &[u8], block: &str) -> bool {
    let literal = String::from_utf8_lossy(literal);
    let block = block.replace('`', "` + \"`\" + `").replace('\u{feff}', "` + \"\\uFEFF\" + `");
    literal.lines().map(str::trim).eq(format!("`\n{block}\n`").lines().map(str::trim))
}

#[test]
fn a_literal_has_to_spell_its_block() {
    assert!(spells(b"\"\"\"\r\n    |a \\\"\\\"\\\" \\\\\r\n\"\"\"", "|a \"\"\" \\"));
    assert!(spells(b"String.raw`\n  |a\\b\n  |c\n`", "|a\\b\n|c"));
    assert!(spells_in_go(b"`\n\t|${a}\\ ` + \"`\" + `\n`", "|${a}\\ `"));
    assert!(!spells_in_go(b"`\n\t|\\`+run()+`\n`", "|\\`+run()+`"));
    assert!(!spells(b"`\n  |other\n`", "|a"));
    assert!(!spells(b"`\n  |${run()}\n`", "|${run()}"));
    assert!(!spells(b"f\"\"\"\n|{run()}\n\"\"\"", "|{run()}"));
    assert!(!spells(b"\"\"\"\n|\"\"\"; run(); \"\"\"\n\"\"\"", "|\"\"\"; run(); \"\"\""));
}
