//! Where records are kept: in the user's cache, and in a report. Each is a JSON file.

use std::env;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Once;
use std::time::Duration;

use ttyproof_expect::ErrorKind;

use super::record::{Record, VERSION, resolved};
use crate::file::ScriptFile;
use crate::goldens::pending::read;
use crate::goldens::write::digest;
use crate::messages::{Problem, cannot_write, counted, shown};
use crate::paths::relative;
use crate::runner::Outcome;
use crate::variables::Variant;

/// The directory of a report that holds its records.
const IN_REPORT: &str = "pending.ttyproof";
/// Records in the cache that are older than this are removed.
const MAX_AGE: Duration = Duration::from_secs(30 * 24 * 60 * 60);

#[derive(Clone, Debug)]
pub(super) struct Directory {
    path: PathBuf,
    /// For a report: its paths are relative to here, so that they are valid in another checkout.
    pub(super) base: Option<PathBuf>,
}

impl Directory {
    pub(super) fn cache() -> Self {
        let variable = |name| env::var_os(name).filter(|it| !it.is_empty()).map(PathBuf::from);
        let cache = || {
            let home = || env::home_dir().map(|it| it.join(".cache"));
            variable("XDG_CACHE_HOME").or_else(home).unwrap_or_else(env::temp_dir)
        };
        let path =
            variable("TTYPROOF_PENDING_DIR").unwrap_or_else(|| cache().join("ttyproof/pending"));
        Self { path, base: None }
    }

    pub(super) fn of_report(report: &Path) -> Self {
        Self { path: report.join(IN_REPORT), base: Some(resolved(Path::new("."))) }
    }

    fn portable(&self, path: &Path) -> PathBuf {
        self.base.as_ref().map_or_else(|| path.to_owned(), |base| relative(base, path).into())
    }

    /// What the names of a source's records start with.
    fn prefix(&self, source: &Path) -> String {
        digest(self.portable(source).as_os_str().as_encoded_bytes())[..20].to_owned()
    }

    fn file_of(&self, record: &Record) -> PathBuf {
        let test = &digest(record.test.as_bytes())[..20];
        self.path.join(format!("{}-{test}.json", self.prefix(&record.source)))
    }

    pub(super) fn files(&self) -> Vec<PathBuf> {
        let entries = fs::read_dir(&self.path).into_iter().flatten().flatten();
        // The directory may be the user's choice, and hold other files.
        let is_record = |name: &str| {
            let parts = name.strip_suffix(".json").and_then(|it| it.split_once('-'));
            let is_hash = |it: &str| it.len() == 20 && it.bytes().all(|it| it.is_ascii_hexdigit());
            parts.is_some_and(|(source, test)| is_hash(source) && is_hash(test))
        };
        entries
            .filter(|it| it.file_name().to_str().is_some_and(is_record))
            .map(|it| it.path())
            .collect()
    }

    /// A record with no changes is removed.
    pub(super) fn save(&self, file: &Path, record: &Record) -> Result<(), Problem> {
        let saved = match record.changes.is_empty() {
            true if !file.exists() => Ok(()),
            true => {
                fs::remove_file(file).or_else(|it| if file.exists() { Err(it) } else { Ok(()) })
            }
            false => self.write(file, record),
        };
        saved.map_err(|error| cannot_write(file, error))
    }

    fn write(&self, file: &Path, record: &Record) -> io::Result<()> {
        let json = serde_json::to_vec_pretty(&record.clone().with_paths(|it| self.portable(it)))?;
        if !self.path.exists() {
            // The directory may be inside a checkout.
            ttyproof_trace::write_atomically(&self.path.join(".gitignore"), b"*\n")?;
        }
        ttyproof_trace::write_atomically(file, &json)
    }

    pub(super) fn load(&self, file: &Path) -> Result<Record, String> {
        let unreadable = |why: String| format!("cannot read {}: {why}", shown(file));
        let bytes = if file.is_file() { read(file) } else { Ok(None) };
        let bytes = bytes.map_err(|it| unreadable(it.to_string()))?.unwrap_or_default();
        let record: Record =
            serde_json::from_slice(&bytes).map_err(|it| unreadable(it.to_string()))?;
        match &self.base {
            _ if record.version != VERSION => {
                Err(unreadable("it was written by another version of ttyproof".into()))
            }
            Some(base) => Ok(record.with_paths(|it| resolved(&base.join(it)))),
            None => Ok(record),
        }
    }

    fn remove_old(&self) {
        let age = |file: &Path| file.metadata().ok()?.modified().ok()?.elapsed().ok();
        for file in self.files().iter().filter(|it| age(it) > Some(MAX_AGE)) {
            let _ = fs::remove_file(file);
        }
    }
}

/// Puts the record in the place of its test's last one, in the cache and in the report.
pub fn keep(record: &Record, report: Option<&Path>) -> Result<(), Problem> {
    static CLEANING: Once = Once::new();
    if !record.changes.is_empty() {
        CLEANING.call_once(|| Directory::cache().remove_old());
    }
    let save = |directory: Directory| directory.save(&directory.file_of(record), record);
    let carried = report.map_or(Ok(()), |it| save(Directory::of_report(it)));
    carried.and(save(Directory::cache()))
}

/// The same for a run of a script, unless that was skipped or interrupted. Gives the number of pending
/// goldens. If they cannot be kept, the outcome gets a note.
pub fn keep_outcome(
    file: &ScriptFile,
    variant: &Variant,
    outcome: &mut Outcome,
    report: Option<&Path>,
) -> usize {
    let is_interrupted =
        outcome.error.as_ref().is_some_and(|it| it.kind() == ErrorKind::Interrupted);
    if outcome.skip().is_some() || is_interrupted || !file.path.is_file() {
        return 0;
    }
    let record = Record::of_script(file, variant, &outcome.candidates);
    let kept = keep(&record, report).inspect_err(|it| outcome.notes.push(it.to_string()));
    kept.map_or(0, |()| record.count())
}

/// What to tell the user after a run that has left so many.
pub fn advice(count: usize) -> Option<String> {
    (count > 0).then(|| format!("{} pending; see `ttyproof review`", counted(count, "new golden")))
}

/// Drops what is pending for a file whose tests have all passed, under whatever names they had.
pub fn forget_file(source: &Path) {
    let cache = Directory::cache();
    let prefix = cache.prefix(&resolved(source));
    let is_own = |file: &&PathBuf| {
        file.file_name().is_some_and(|it| it.to_string_lossy().starts_with(&prefix))
    };
    cache.files().iter().filter(is_own).for_each(|file| _ = fs::remove_file(file));
}

/// Whether this is a report's directory, into which a run has put pending goldens.
pub fn has_records(report: &Path) -> bool {
    report.join(IN_REPORT).is_dir()
}
