//! The changes that a client's update has found, until they are stored.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use ttyproof_expect::ErrorKind;

use super::merge::{Edit, apply, edits_between};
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
    /// The new golden, unless the old one matches.
    pub block: Option<String>,
    /// What to print once that is stored.
    pub change: Option<String>,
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
    /// That file's content, with one literal at least. It lets two updates at once be merged.
    pub source: Option<Vec<u8>>,
}

/// How the assertion of a [`Visit`] went.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    /// The visit's block matches, or without one the old golden.
    Passed,
    /// What an earlier visit has found does not match.
    Disagreed,
    /// There was nothing to compare, such as a screen that never came to rest.
    Failed,
}

/// A golden is stored only if all of its visits agree and all of their tests pass. A file is always
/// made anew from its first content, so that a later visit can take a stored golden back. What
/// another update has stored in it meanwhile stays.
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
    /// What has changed in them.
    pub changes: Vec<String>,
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
    /// The content that its literals count in, if a visit has told it.
    source: Option<Vec<u8>>,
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
#[derive(Debug, Default)]
struct History {
    original: Option<Vec<u8>>,
    modified: Option<SystemTime>,
    written: Option<Vec<u8>>,
    /// The edits in `written` that are this update's, and those that are another's.
    own: Vec<Edit>,
    foreign: Vec<Edit>,
}

impl PendingGoldens {
    /// `unpassed_test` names the visit's test, if that has failed or was skipped.
    pub fn add(&mut self, mut visit: Visit, unpassed_test: Option<&str>) {
        let key = visit.literal.as_ref().map(|it| (it.range, it.digest.clone()));
        self.visited.entry(visit.path.clone()).or_default().insert(key.clone());
        let file = self.files.entry(visit.path.clone()).or_default();
        file.source = file.source.take().or(visit.literal.as_mut().and_then(|it| it.source.take()));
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
            let changes: Vec<_> =
                goldens().filter_map(|it| it.agreed_change()?.change.clone()).collect();
            match file.write(&path) {
                Ok(()) => {
                    stored.updated.extend(has_change.then_some(path));
                    stored.changes.extend(changes);
                }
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
                let original = self.source.take().map_or_else(|| read(path), |it| Ok(Some(it)))?;
                let (written, modified) = (original.clone(), modified(path));
                self.history.insert(History { original, modified, written, ..History::default() })
            }
        };
        if self.goldens.keys().all(Option::is_none) {
            let block = changes.first().and_then(|it| it.block.as_ref());
            let content = block.map(|it| with_lines(path, it).text.into_bytes());
            history.write_whole(path, content.or_else(|| history.original.clone()))
        } else {
            let digest = digest(history.original.as_deref().unwrap_or_default());
            let edits = changes.iter().map(|it| edit(it, &digest)).collect::<io::Result<_>>()?;
            history.write_edits(path, edits)
        }
    }
}

impl History {
    fn write_whole(&mut self, path: &Path, content: Option<Vec<u8>>) -> io::Result<()> {
        if content != self.written {
            replace(path, || match read(path)? {
                now if now == self.written || now == content => Ok(content.clone()),
                _ => Err(changed()),
            })?;
            self.written = content;
        }
        Ok(())
    }

    fn write_edits(&mut self, path: &Path, edits: Vec<Edit>) -> io::Result<()> {
        if edits == self.own {
            return Ok(());
        }
        let original = self.original.as_deref().unwrap_or_default();
        apply(original, edits.iter().collect()).ok_or_else(misplaced)?;
        let mut content = None;
        replace(path, || {
            let now = read(path)?;
            if now != self.written {
                let all = now.and_then(|now| edits_between(original, &now)).ok_or_else(changed)?;
                let is_foreign = |it: &Edit| self.own.binary_search(it).is_err();
                self.foreign = all.into_iter().filter(is_foreign).collect();
            }
            let merged = apply(original, edits.iter().chain(&self.foreign).collect());
            content = Some(merged.ok_or_else(changed)?);
            Ok(content.clone())
        })?;
        (self.written, self.own) = (content, edits);
        self.outdate_caches(path);
        Ok(())
    }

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

fn edit(change: &Visit, source_digest: &str) -> io::Result<Edit> {
    let Literal { range, digest, replacement, .. } =
        change.literal.as_ref().ok_or_else(misplaced)?;
    let edit = Edit { range: *range, replacement: replacement.clone() };
    if digest == source_digest { Ok(edit) } else { Err(changed()) }
}

fn misplaced() -> io::Error {
    io::Error::other("a golden overlaps another, or is outside the file")
}

fn changed() -> io::Error {
    io::Error::other("it has changed while the tests ran")
}

fn modified(path: &Path) -> Option<SystemTime> {
    fs::metadata(path).and_then(|it| it.modified()).ok()
}

pub(crate) fn read(path: &Path) -> io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    match File::open(path).and_then(|file| file.take(MAX_SIZE + 1).read_to_end(&mut bytes)) {
        Ok(length) if length as u64 <= MAX_SIZE => Ok(Some(bytes)),
        Ok(_) => Err(io::Error::other(format!("it is larger than {} MiB", MAX_SIZE >> 20))),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(error),
    }
}
