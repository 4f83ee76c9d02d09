//! The log of calls, which shims write and checks read.
//!
//! A process appends its call to a file named after its id: the number of arguments, the program
//! and the arguments, each ending in a NUL. Then it appends its id to `index`, as a line.

use std::collections::HashMap;
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use ttyproof_expect::host::SideEffect;
use ttyproof_trace::Secrets;
use ttyproof_vterm::syntax::{quote, visible};

const MAX_CALLS: usize = 100_000;
const MAX_BYTES: u64 = 64 << 20;
/// How many calls a message lists, and how many characters of each.
const CALLS_SHOWN: usize = 10;
const CHARACTERS_SHOWN: usize = 200;

/// The program and its arguments, each ending in a NUL.
type Call = Vec<u8>;

#[derive(Debug)]
pub(super) struct CallLog {
    folder: PathBuf,
    calls: Vec<Call>,
    /// How much has been read: of the index, of each process's file, and of those in all.
    index_read: u64,
    files_read: HashMap<u32, u64>,
    bytes: u64,
}

impl CallLog {
    pub(super) fn create(folder: PathBuf) -> io::Result<Self> {
        std::fs::create_dir(&folder)?;
        File::create(folder.join("index"))?;
        Ok(Self { folder, calls: Vec::new(), index_read: 0, files_read: HashMap::new(), bytes: 0 })
    }

    pub(super) fn folder(&self) -> &Path {
        &self.folder
    }

    fn read_from(&self, name: &str, start: u64) -> io::Result<impl BufRead + use<>> {
        let mut file = File::open(self.folder.join(name))?;
        file.seek(SeekFrom::Start(start))?;
        Ok(BufReader::new(file.take(MAX_BYTES - self.bytes)))
    }

    /// Takes in the calls that are new.
    fn update(&mut self) -> io::Result<()> {
        let (mut index, mut line) = (self.read_from("index", self.index_read)?, String::new());
        while index.read_line(&mut line)? > 0 && line.ends_with('\n') {
            if self.calls.len() == MAX_CALLS {
                return Err(too_much());
            }
            self.read_call(line.trim_end().parse().map_err(|_| damaged())?)?;
            self.index_read += std::mem::take(&mut line).len() as u64;
        }
        Ok(())
    }

    fn read_call(&mut self, process: u32) -> io::Result<()> {
        let start = self.files_read.get(&process).copied().unwrap_or(0);
        let mut file = self.read_from(&process.to_string(), start)?;
        let (mut count, mut call, mut length) = (Vec::new(), Vec::new(), 0);
        let mut word = |into: &mut Vec<u8>| {
            let read = file.read_until(0, into)?;
            length += read as u64;
            match read > 0 && into.ends_with(&[0]) {
                _ if self.bytes + length >= MAX_BYTES => Err(too_much()),
                true => Ok(()),
                false => Err(damaged()),
            }
        };
        word(&mut count)?;
        let count = String::from_utf8_lossy(&count).trim_end_matches('\0').parse::<usize>();
        (0..=count.map_err(|_| damaged())?).try_for_each(|_| word(&mut call))?;
        self.files_read.insert(process, start + length);
        self.bytes += length;
        self.calls.push(call);
        Ok(())
    }
}

fn too_much() -> io::Error {
    let size = MAX_BYTES >> 20;
    io::Error::other(format!("it can hold {MAX_CALLS} calls and {size} MiB of arguments at most"))
}

fn damaged() -> io::Error {
    io::Error::other("something else has written to it")
}

/// A search for the calls that start with certain words.
pub(super) struct Search<'a> {
    log: &'a mut CallLog,
    start: Call,
    /// How many calls are known not to match.
    passed: usize,
}

impl<'a> Search<'a> {
    pub(super) fn new(log: &'a mut CallLog, words: &[OsString]) -> Self {
        let start = words.iter().flat_map(|it| [it.as_encoded_bytes(), &[0]].concat()).collect();
        Self { log, start, passed: 0 }
    }

    /// What is searched for, as a command line.
    pub(super) fn name(&self, secrets: &Secrets) -> String {
        shown(&self.start, secrets)
    }
}

impl SideEffect for Search<'_> {
    fn has_happened(&mut self) -> Result<bool, String> {
        let updated = self.log.update();
        let new = self.log.calls[self.passed..].iter();
        self.passed += new.take_while(|call| !call.starts_with(&self.start)).count();
        match updated {
            _ if self.passed < self.log.calls.len() => Ok(true),
            Ok(()) => Ok(false),
            Err(error) => Err(format!("cannot read the log of calls to stubs: {error}")),
        }
    }

    fn explain(&self, secrets: &Secrets) -> (String, String) {
        let (name, is_found) = (self.name(secrets), self.passed < self.log.calls.len());
        let program = self.start.split_inclusive(|it| *it == 0).next().unwrap_or_default();
        let start = if is_found { &self.start } else { program };
        let calls: Vec<_> = self.log.calls.iter().filter(|it| it.starts_with(start)).collect();
        let last = calls[calls.len().saturating_sub(CALLS_SHOWN)..].iter();
        let lines: String = last.map(|call| format!("  {}\n", shown(call, secrets))).collect();
        let of = shown(start, secrets);
        let record = match calls.len() {
            0 => format!("Nothing has started `{of}` through PATH.\n"),
            1..=CALLS_SHOWN => format!("calls of `{of}`:\n{lines}"),
            count => format!("the last {CALLS_SHOWN} of {count} calls of `{of}`:\n{lines}"),
        };
        (format!("`{name}` was {}called", if is_found { "" } else { "not " }), record)
    }
}

/// Secrets are hidden first, since quoting or cutting one would keep it from being found.
fn shown(call: &[u8], secrets: &Secrets) -> String {
    let word = |word: &[u8]| {
        let text = secrets.redact(&String::from_utf8_lossy(&word[..word.len() - 1]));
        let is_bare = !text.is_empty() && !text.contains([' ', '"', '\'', '\\']);
        if is_bare && visible(&text) == text { text } else { quote(text) }
    };
    let line = call.split_inclusive(|it| *it == 0).map(word).collect::<Vec<_>>().join(" ");
    match line.char_indices().nth(CHARACTERS_SHOWN) {
        Some((end, _)) => format!("{}…", &line[..end]),
        None => line,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether `tool last` is found behind these calls of one process.
    fn search(record: &[u8], count: usize) -> Result<bool, String> {
        let root = tempfile::tempdir().unwrap();
        let mut log = CallLog::create(root.path().join("calls")).unwrap();
        let records = [&record.repeat(count), &b"1\0tool\0last\0"[..]].concat();
        std::fs::write(log.folder.join("7"), records).unwrap();
        std::fs::write(log.folder.join("index"), "7\n".repeat(count + 1)).unwrap();
        Search::new(&mut log, &["tool".into(), "last".into()]).has_happened()
    }

    #[test]
    fn a_log_that_is_too_long_or_damaged_proves_no_absence() {
        assert_eq!(search(b"0\0tool\0", MAX_CALLS - 1), Ok(true));
        assert!(search(b"0\0tool\0", MAX_CALLS).unwrap_err().contains("100000 calls"));
        let long = [b"1\0tool\0", &vec![b'x'; 1 << 20][..], b"\0"].concat();
        assert!(search(&long, 64).unwrap_err().contains("64 MiB"));
        assert!(search(b"many\0tool\0", 1).unwrap_err().contains("something else"));
    }
}
