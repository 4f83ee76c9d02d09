//! `ttyproof convert`, and the three kinds of file that a script can be saved as.

mod autoexpect;
mod expect;
mod from_tcl_pattern;
mod package;
mod paths;
mod relocate;
mod rust;
mod subject;
mod tape;
mod tcl;
mod to_tcl_regex;

use std::fs;
use std::path::{Path, PathBuf};

use ttyproof_script::{Script, ScriptFile, Source};

use self::package::Package;
pub(crate) use self::paths::relative;
use self::subject::Subject;
pub(crate) use self::tape::is_tape;
use crate::{Problem, cannot_write, save, shown};

#[derive(clap::Args)]
pub(crate) struct Options {
    /// A .proof script, a VHS .tape, or a plain Tcl expect script such as autoexpect writes
    from: PathBuf,
    /// Where to save; the ending picks the kind: .proof, .rs or .exp
    #[arg(short, long, value_name = "TO")]
    output: PathBuf,
    /// Overwrite the file if it exists
    #[arg(long)]
    force: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Proof,
    Rust,
    Expect,
}

impl Format {
    fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "proof" => Some(Self::Proof),
            "rs" => Some(Self::Rust),
            "exp" => Some(Self::Expect),
            _ => None,
        }
    }
}

pub(crate) fn convert(options: &Options) -> Result<(), Problem> {
    let from = &options.from;
    let subject = match Format::of(from) {
        Some(Format::Proof) => Subject::of_file(&ScriptFile::load(from)?)?,
        Some(Format::Expect) => {
            Subject::of_plain(&autoexpect::read(from, &Source::load(from)?)?, from)?
        }
        _ if tape::is_tape(from) => Subject::of_plain(&tape::read(from)?, from)?,
        _ => {
            return Err(format!(
                "{}: only .proof, .exp and .tape files can be converted",
                shown(from)
            )
            .into());
        }
    };
    Destination::new(&options.output, options.force)?
        .save(&subject, &folder_of(from).canonicalize()?)
}

fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."))
}

/// A file that is known to be writable, before any work is done that could be lost.
pub(crate) struct Destination {
    path: PathBuf,
    folder: PathBuf,
    format: Format,
    /// Where a Rust test will run.
    package: Option<Package>,
}

impl Destination {
    pub(crate) fn new(path: &Path, force: bool) -> Result<Self, Problem> {
        let format = Format::of(path).ok_or_else(|| {
            format!("{}: the name has to end in .proof, .rs or .exp", shown(path))
        })?;
        if path.is_dir() || !force && path.symlink_metadata().is_ok() {
            return Err(format!("{} exists already; --force overwrites a file", shown(path)).into());
        }
        let folder =
            fs::create_dir_all(folder_of(path)).and_then(|()| folder_of(path).canonicalize());
        let folder = folder.map_err(|error| cannot_write(path, error))?;
        crate::sys::files::check_writable(&folder).map_err(|error| cannot_write(path, error))?;
        let package = if format == Format::Rust { Package::around(&folder)? } else { None };
        Ok(Self {
            path: folder.join(path.file_name().unwrap_or_default()),
            folder,
            format,
            package,
        })
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn folder(&self) -> &Path {
        &self.folder
    }

    /// `home` is the folder that the script's own paths count from.
    pub(crate) fn write(&self, script: &Script, home: &Path) -> Result<(), Problem> {
        self.save(&Subject::of_plain(script, &self.path)?, home)
    }

    /// The text of a script, with its paths counted from here.
    pub(crate) fn moved(&self, file: &ScriptFile) -> Result<String, Problem> {
        let home = relative(&self.folder, &folder_of(&file.path).canonicalize()?);
        relocate::rewrite(&Subject::of_file(file)?, &home, &self.path)
    }

    /// The same for a script that a person wrote.
    pub(crate) fn write_file(&self, file: &ScriptFile, home: &Path) -> Result<(), Problem> {
        self.save(&Subject::of_file(file)?, home)
    }

    fn save(&self, subject: &Subject, home: &Path) -> Result<(), Problem> {
        let text = match self.format {
            Format::Proof => relocate::rewrite(subject, &relative(&self.folder, home), &self.path)?,
            Format::Expect => expect::export(subject, &relative(&self.folder, home))?,
            Format::Rust => {
                // Tests run in their package's folder.
                let home = self.package.as_ref().map_or_else(
                    || home.to_string_lossy().into_owned(),
                    |package| relative(&package.folder, home),
                );
                let name = self.path.file_stem().unwrap_or_default().to_string_lossy();
                rust::export(subject, &name, &home, self.package.as_ref())?
            }
        };
        save(&self.path, &text)
    }
}
