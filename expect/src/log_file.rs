//! A file with the programs' output as text, which is kept up to date at each step.
//!
//! A secret may be split between two steps, or become known only after it was printed. So the text
//! stays in memory: its end is written again each time, and all of it after a new secret.

use std::fmt;
use std::fs::{self, File};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use ttyproof_trace::Secrets;

use crate::error::{ErrorKind, Fault, Place, Result};
use crate::stream::floor;

const MAX_TEXT: usize = 16 << 20;
/// How much of the end is written again, and how much before that is searched with it.
const OVERLAP: usize = 1 << 10;

/// Clones write to the same file.
#[derive(Clone)]
pub struct LogFile(Arc<Mutex<Log>>);

struct Log {
    path: PathBuf,
    file: File,
    text: String,
    is_cut: bool,
    is_written: bool,
    secrets: Secrets,
    /// Up to here the file is final: an index in `text`, and the same place in the file.
    done: (usize, u64),
}

impl LogFile {
    /// Replaces the file, and makes its directory.
    pub fn create(path: &Path, place: &Place) -> Result<Self> {
        let open = || {
            if fs::metadata(path).is_ok_and(|it| !it.is_file()) {
                return Err(io::Error::other("it is not a regular file"));
            }
            path.parent().map_or(Ok(()), fs::create_dir_all)?;
            File::create(path)
        };
        let file = open().map_err(|it| cannot_write(path, &it).at(place.clone()))?;
        let (path, text, secrets) = (path.to_owned(), String::new(), Secrets::default());
        let log = Log { path, file, text, is_cut: false, is_written: true, secrets, done: (0, 0) };
        Ok(Self(Arc::new(Mutex::new(log))))
    }

    fn lock(&self) -> MutexGuard<'_, Log> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// `is_echo` hides all of it, since an editor can spell a secret out among any other text.
    pub(crate) fn push(&self, output: &str, is_echo: bool) {
        let log = &mut *self.lock();
        for c in output.chars() {
            if log.is_cut {
                return;
            } else if c == '\r' && log.text.ends_with('\n') {
                continue;
            }
            while c == '\n' && log.text.len() > log.done.0 && log.text.ends_with('\r') {
                log.text.pop();
            }
            log.text.push(if is_echo && !matches!(c, '\r' | '\n') { '▒' } else { c });
            (log.is_cut, log.is_written) = (log.text.len() >= MAX_TEXT, false);
        }
    }

    /// Brings the file up to date, with these secrets hidden too.
    pub(crate) fn write(&self, secrets: &Secrets) -> Result<(), Fault> {
        let log = &mut *self.lock();
        if log.secrets.add_all(secrets) {
            (log.done, log.is_written) = ((0, 0), false);
        }
        if std::mem::replace(&mut log.is_written, true) {
            return Ok(());
        }
        log.write_end().map_err(|it| cannot_write(&log.path, &it))
    }
}

impl Log {
    fn write_end(&mut self) -> io::Result<()> {
        let (start, offset) = self.done;
        let context = floor(&self.text, start.saturating_sub(OVERLAP));
        let next = floor(&self.text, self.text.len().saturating_sub(OVERLAP)).max(start);
        // Redacting keeps the number of characters, but not that of bytes.
        let shown = self.secrets.redact(&self.text[context..]);
        let index = |end: usize| {
            let count = self.text[context..end].chars().count();
            shown.char_indices().nth(count).map_or(shown.len(), |(at, _)| at)
        };
        let (from, to) = (index(start), index(next));
        self.file.seek(SeekFrom::Start(offset))?;
        self.file.write_all(&shown.as_bytes()[from..])?;
        if self.is_cut {
            writeln!(self.file, "\n[The log ends here, at {} MiB.]", MAX_TEXT >> 20)?;
        }
        let length = self.file.stream_position()?;
        self.done = (next, offset + (to - from) as u64);
        self.file.set_len(length)
    }
}

fn cannot_write(path: &Path, error: &io::Error) -> Fault {
    Fault::new(ErrorKind::Io, format!("cannot write the log file {}: {error}", path.display()))
}

impl fmt::Debug for LogFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("LogFile").field(&self.lock().path).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn create() -> (tempfile::TempDir, PathBuf, LogFile) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("logs/a.log");
        let log = LogFile::create(&path, &Place::caller()).unwrap();
        (folder, path, log)
    }

    #[test]
    fn the_file_does_not_depend_on_where_steps_end_or_when_a_secret_is_known() {
        let output = "ü line\r\r\n\rkey=Zq8kW3xv9é.\r\n".repeat(150);
        for seed in 0..20 {
            let (mut rng, mut secrets) = (fastrand::Rng::with_seed(seed), Secrets::default());
            let ((_folder, path, log), mut rest) = (create(), output.as_str());
            let known_at = rng.usize(..output.len());
            while !rest.is_empty() {
                let piece;
                (piece, rest) = rest.split_at(floor(rest, rng.usize(2..200)));
                if rest.len() <= known_at {
                    secrets.add("Zq8kW3xv9é");
                }
                log.push(piece, false);
                assert!(log.write(&secrets).is_ok());
            }
            let wanted = "ü line\nkey=▒▒▒▒▒▒▒▒▒▒.\n".repeat(150);
            assert_eq!(fs::read_to_string(path).unwrap(), wanted, "seed {seed}");
        }
    }

    #[test]
    fn it_says_where_it_is_cut() {
        let (_folder, path, log) = create();
        log.lock().text = "x".repeat(MAX_TEXT - 2);
        log.push("abc", false);
        assert!(log.write(&Secrets::default()).is_ok());
        let text = fs::read_to_string(path).unwrap();
        assert!(text.ends_with("xab\n[The log ends here, at 16 MiB.]\n"));
    }
}
