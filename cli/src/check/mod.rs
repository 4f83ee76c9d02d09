//! `ttyproof check`.

mod warnings;

use std::collections::BTreeSet;
use std::path::PathBuf;

use ttyproof_script::{Discovered, Document, ScriptError, ScriptFile, discover};

use crate::{Problem, UNUSABLE, canonical, counted, listed, print, shown};

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Files, or directories to search for .proof and .steps files
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
}

pub(crate) fn check(options: &Options) -> Result<u8, Problem> {
    let files = discover(&options.paths);
    if files.is_empty() {
        return Err(format!("no .proof or .steps file found in {}", listed(&options.paths)).into());
    }
    // Scripts go first, since their errors also tell how an included file was reached.
    let (steps, scripts): (Vec<_>, Vec<_>) = files.iter().partition(|it| it.is_steps());
    let mut findings = Findings::default();
    scripts.into_iter().for_each(|script| findings.check_script(script));
    let faulty = steps.into_iter().filter_map(|steps| Document::load(&steps.path).err());
    faulty.for_each(|error| findings.add_error(&error));
    print(format_args!(
        "{} checked, {}, {}\n",
        counted(files.len(), "file"),
        counted(findings.errors.len(), "error"),
        counted(findings.warnings.len(), "warning")
    ));
    Ok(if findings.errors.is_empty() { 0 } else { UNUSABLE })
}

/// A canonical path, a line and a column.
type Spot = (PathBuf, u32, usize);

/// What has been printed. Many scripts can lead to one finding in a file that they include.
#[derive(Default)]
struct Findings {
    errors: BTreeSet<(Spot, String)>,
    warnings: BTreeSet<(Spot, String)>,
}

impl Findings {
    fn check_script(&mut self, script: &Discovered) {
        let file = match ScriptFile::load(&script.path) {
            Ok(file) => file,
            Err(error) => return self.add_error(&error),
        };
        for warnings::Warning { file, line, column, message } in warnings::of(&file) {
            if self.warnings.insert(((canonical(&file), line, column), message.clone())) {
                print(format_args!("{}:{line}:{column}: warning: {message}\n", shown(&file)));
            }
        }
    }

    fn add_error(&mut self, error: &ScriptError) {
        let ScriptError { file, line, message, .. } = error;
        // The error is the same in whichever variant it is met.
        let fault = message.split(" (in [").next().unwrap_or_default().to_owned();
        if !self.errors.insert(((canonical(file.as_ref()), *line, error.column()), fault)) {
            return;
        }
        match line {
            // Editors need a place even for an error in the whole file.
            0 => print(format_args!("{file}:1:1: {message}\n")),
            _ => print(format_args!("{error}\n")),
        }
    }
}
