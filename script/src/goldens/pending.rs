//! The changes that a client's update has found, until they are stored.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use ttyproof_expect::ErrorKind;

use super::write::{digest, replace, with_lines};
use crate::source::MAX_SIZE;

/// Why a golden is not stored if its visits differ.
pub const DISAGREEMENT: &str = "it is reached more than once, and the screens or texts differ";

/// One arrival of a test at a golden, during an update.
#[derive(Clone, Debug)]
pub struct Visit {
    /// The golden's file, or the source file of an inline golden.
    pub path: PathBuf,
    /// Where in that file an inline golden is.
    pub literal: Option<Literal>,
    /// The file and line of the assertion, for messages.
    pub location: String,
    /// The new golden, unless the old one holds.
    pub block: Option<String>,
    /// How the assertion went.
    pub comparison: Comparison,
}

/// The string literal of an inline golden.
#[derive(Clone, Debug)]
pub struct Literal {
    /// Its first byte, and the byte after its last.
    pub range: (usize, usize),
    /// The SHA-256 of the file that these count in, in hexadecimal.
    pub digest: String,
    /// The new golden as a literal of the file's language, in the file's encoding.
    pub replacement: Vec<u8>,
}

/// How the assertion of a [`Visit`] went.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    /// The visit's block holds, or without one the old golden.
    Passed,
    /// What an earlier visit has found does not hold.
    Disagreed,
    /// There was nothing to compare, such as a screen that never came to rest.
    Failed,
}

/// A golden is stored only if all of its visits agree and all of their tests pass. A file is always
/// made anew from its first content, so that a later visit can take a stored golden back.
#[derive(Debug, Default)]
pub struct PendingGoldens {
    files: BTreeMap<PathBuf, PendingFile>,
    /// Those that were visited since the last `store`.
    visited: BTreeMap<PathBuf, BTreeSet<Key>>,
}

/// What [`PendingGoldens::store`] has done.
#[derive(Debug, Default)]
pub struct Stored {
    /// The files that have new goldens.
    pub updated: Vec<PathBuf>,
    /// The goldens that are left alone because a test has not passed.
    pub remarks: Vec<String>,
    /// What should fail the run.
    pub errors: Vec<(ErrorKind, String)>,
}

/// The range and digest of a literal. A golden file has none.
type Key = Option<((usize, usize), String)>;

#[derive(Debug, Default)]
struct PendingFile {
    goldens: BTreeMap<Key, PendingGolden>,
    /// From the first write on.
    history: Option<History>,
}

#[derive(Debug, Default)]
struct PendingGolden {
    /// The first visit that has a new golden.
    change: Option<Visit>,
    has_held: bool,
    has_disagreement: bool,
    unpassed_test: Option<String>,
}

/// A content of `None` is a file that does not exist.
#[derive(Debug)]
struct History {
    original: Option<Vec<u8>>,
    modified: Option<SystemTime>,
    written: Option<Vec<u8>>,
}

impl PendingGoldens {
    /// `unpassed_test` names the visit's test, if that has failed or was skipped.
    pub fn add(&mut self, visit: Visit, unpassed_test: Option<&str>) {
        let key = visit.literal.as_ref().map(|it| (it.range, it.digest.clone()));
        self.visited.entry(visit.path.clone()).or_default().insert(key.clone());
        let file = self.files.entry(visit.path.clone()).or_default();
        let golden = file.goldens.entry(key).or_default();
        golden.unpassed_test = golden.unpassed_test.take().or(unpassed_test.map(Into::into));
        match (visit.comparison, &golden.change) {
            (Comparison::Failed, _) => {}
            (Comparison::Disagreed, _) => golden.has_disagreement = true,
            _ if visit.block.is_none() => golden.has_held = true,
            (_, Some(first)) => golden.has_disagreement |= first.block != visit.block,
            (_, None) => golden.change = Some(visit),
        }
    }

    /// Writes the files that were visited since the last call.
    pub fn store(&mut self) -> Stored {
        let mut stored = Stored::default();
        for (path, keys) in std::mem::take(&mut self.visited) {
            let file = self.files.entry(path.clone()).or_default();
            let goldens = || keys.iter().filter_map(|key| file.goldens.get(key));
            for golden in goldens() {
                let Some(change) = &golden.change else { continue };
                let line = |why| format!("{}: the golden is not stored: {why}", change.location);
                if golden.disagrees() {
                    stored.errors.push((ErrorKind::Mismatch, line(DISAGREEMENT)));
                } else if let Some(test) = &golden.unpassed_test {
                    stored.remarks.push(line(&format!("{test} has not passed")));
                }
            }
            let has_change = goldens().any(|it| it.agreed_change().is_some());
            match file.write(&path) {
                Ok(()) => stored.updated.extend(has_change.then_some(path)),
                Err(error) => {
                    let message = format!("cannot write {}: {error}", path.display());
                    stored.errors.push((ErrorKind::Io, message));
                }
            }
        }
        stored
    }
}

impl PendingGolden {
    fn disagrees(&self) -> bool {
        self.has_disagreement || self.has_held
    }

    fn agreed_change(&self) -> Option<&Visit> {
        self.change.as_ref().filter(|_| !self.disagrees() && self.unpassed_test.is_none())
    }
}

impl PendingFile {
    fn write(&mut self, path: &Path) -> io::Result<()> {
        let changes: Vec<_> = self.goldens.values().filter_map(|it| it.agreed_change()).collect();
        let history = match &mut self.history {
            Some(history) => history,
            None if changes.is_empty() => return Ok(()),
            None => {
                let (original, modified) = (read(path)?, modified(path));
                self.history.insert(History { written: original.clone(), original, modified })
            }
        };
        let content = match changes[..] {
            [] => history.original.clone(),
            [Visit { literal: None, block: Some(block), .. }] => {
                Some(with_lines(path, block).text.into_bytes())
            }
            _ => Some(splice(history.original.as_deref().unwrap_or_default(), &changes)?),
        };
        if content == history.written {
            return Ok(());
        }
        replace(path, content.as_deref(), || match read(path)? {
            now if now == history.written || now == content => Ok(()),
            _ => Err(changed()),
        })?;
        history.written = content;
        history.outdate_caches(path);
        Ok(())
    }
}

impl History {
    /// Python trusts its cached bytecode if the source has the same size, and a time in the same
    /// second.
    fn outdate_caches(&self, path: &Path) {
        let second =
            |time: SystemTime| Some(time.duration_since(SystemTime::UNIX_EPOCH).ok()?.as_secs());
        if let (Some(before), Some(now)) = (self.modified, modified(path))
            && second(before) == second(now)
            && self.original.as_ref().map(Vec::len) == self.written.as_ref().map(Vec::len)
            && self.original != self.written
        {
            let _ = File::open(path).and_then(|it| it.set_modified(now + Duration::from_secs(1)));
        }
    }
}

/// The source with its literals replaced. They are in order.
fn splice(source: &[u8], changes: &[&Visit]) -> io::Result<Vec<u8>> {
    let misplaced = || io::Error::other("a golden overlaps another, or is outside the file");
    let (own_digest, mut content, mut copied) = (digest(source), Vec::new(), 0);
    for change in changes {
        let Literal { range: (start, end), digest, replacement } =
            change.literal.as_ref().ok_or_else(misplaced)?;
        if *digest != own_digest {
            return Err(changed());
        }
        source.get(*start..*end).ok_or_else(misplaced)?;
        content.extend(source.get(copied..*start).ok_or_else(misplaced)?);
        content.extend(replacement);
        copied = *end;
    }
    content.extend(&source[copied..]);
    Ok(content)
}

fn changed() -> io::Error {
    io::Error::other("it has changed while the tests ran")
}

fn modified(path: &Path) -> Option<SystemTime> {
    fs::metadata(path).and_then(|it| it.modified()).ok()
}

fn read(path: &Path) -> io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    match File::open(path).and_then(|file| file.take(MAX_SIZE + 1).read_to_end(&mut bytes)) {
        Ok(length) if length as u64 <= MAX_SIZE => Ok(Some(bytes)),
        Ok(_) => Err(io::Error::other(format!("it is larger than {} MiB", MAX_SIZE >> 20))),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(error),
    }
}
