//! The files that a run leaves.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};

use crate::cast::cast;
use crate::page::{Section, page};
use crate::{Trace, html, write_atomically};

/// A directory with `index.html` and one asciicast for each trace.
#[derive(Debug)]
pub struct Report {
    folder: PathBuf,
    sections: Vec<Section>,
    /// In lower case, as some file systems compare them.
    cast_names: HashSet<String>,
    is_interrupted: bool,
}

impl Report {
    /// Makes the directory.
    pub fn create(folder: &Path) -> io::Result<Self> {
        std::fs::create_dir_all(folder)?;
        let (sections, cast_names) = Default::default();
        Ok(Self { folder: folder.to_owned(), sections, cast_names, is_interrupted: false })
    }

    /// Writes a trace's cast, and keeps its part of the page. Neither shows its secrets.
    pub fn add(&mut self, trace: &Trace) -> io::Result<()> {
        self.add_test(trace, (&trace.name, 0), None, &[])
    }

    /// The same, for a test of a script. The variants of a `script` are listed together, in the
    /// order of their `number`. `skip` says why the test was skipped, and `included` has for each
    /// step its file, unless that is the script.
    pub fn add_test(
        &mut self,
        trace: &Trace,
        (script, number): (&str, usize),
        skip: Option<&str>,
        included: &[Option<String>],
    ) -> io::Result<()> {
        let redacted = trace.needs_retelling().then(|| trace.redacted());
        let trace = redacted.as_ref().unwrap_or(trace);
        let stem = file_stem(&trace.name);
        let mut names = (1..).map(|count| {
            if count == 1 { format!("{stem}.cast") } else { format!("{stem}-{count}.cast") }
        });
        let name =
            names.find(|name| self.cast_names.insert(name.to_lowercase())).unwrap_or_default();
        self.sections.push(Section::new(trace, &name, (script, number), skip, included));
        write_atomically(&self.folder.join(name), cast(trace).as_bytes())
    }

    /// Notes that the run was cut short. Each test that did not start has its name, and its script
    /// and number as for [`Self::add_test`].
    pub fn interrupt<'a>(&mut self, unstarted: impl Iterator<Item = (&'a str, (&'a str, usize))>) {
        self.is_interrupted = true;
        self.sections.extend(unstarted.map(|(name, place)| Section::unstarted(name, place)));
    }

    /// Writes the page, and returns its path.
    pub fn finish(self) -> io::Result<PathBuf> {
        html::write(&self.folder, &page(self.sections, self.is_interrupted))
    }
}

/// The last parts of a script's path or a test's name, in characters that are safe everywhere.
fn file_stem(name: &str) -> String {
    const LONGEST: usize = 50;
    let name = name.strip_suffix(".proof").unwrap_or(name).replacen(".proof[", "[", 1);
    let parts: Vec<_> = name
        .split(|c: char| !c.is_alphanumeric() && c != '_' && c != '-')
        .filter(|part| !part.is_empty())
        .collect();
    let stem: Vec<_> = parts.join(".").chars().collect();
    match stem[stem.len().saturating_sub(LONGEST)..]
        .iter()
        .collect::<String>()
        .trim_start_matches(['.', '-'])
    {
        "" => "trace".to_owned(),
        stem => stem.to_owned(),
    }
}

/// Where Rust tests leave the traces of their failures: `TTYPROOF_REPORT`, if that is set.
pub fn report_folder() -> Option<PathBuf> {
    std::env::var_os("TTYPROOF_REPORT").filter(|folder| !folder.is_empty()).map(PathBuf::from)
}

/// Writes a report of one trace into a directory of its own, and says so on standard error.
pub fn leave_report(folder: &Path, trace: Trace) {
    match write_report(folder, &trace) {
        Ok(page) => eprintln!("trace: {}", page.display()),
        Err(error) => eprintln!("cannot write the trace into {}: {error}", folder.display()),
    }
}

/// The same in silence. Gives the page.
pub fn write_report(folder: &Path, trace: &Trace) -> io::Result<PathBuf> {
    // A test may have several sessions, and tests in several processes may share a name.
    let stem = file_stem(&trace.name);
    let own = (1..).map(|count| {
        folder.join(if count == 1 { stem.clone() } else { format!("{stem}-{count}") })
    });
    let is_taken = |own: &PathBuf| {
        std::fs::create_dir(own).is_err_and(|error| error.kind() == io::ErrorKind::AlreadyExists)
    };
    std::fs::create_dir_all(folder)?;
    let mut report =
        Report::create(&own.into_iter().find(|own| !is_taken(own)).unwrap_or_default())?;
    report.add(trace)?;
    report.finish()
}
