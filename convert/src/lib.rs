//! Imports autoexpect scripts and VHS tapes, and saves a script as `.proof`, as a Rust test or as a
//! script for Tcl expect.
//!
//! This crate serves the `ttyproof` command. Its items may change with any release.

mod autoexpect;
mod from_tcl_pattern;
mod package;
mod rust_export;
mod tape;
mod tcl_export;
mod tcl_syntax;
mod text;
mod theme;
mod to_tcl_regex;

use std::path::Path;

use ttyproof_expect::host::canonicalize;
use ttyproof_script::output::{
    OutputFile, PlannedScript, Problem, directory_of, has_extension, relative, save, shown,
};
use ttyproof_script::{Script, ScriptFile, Source};

use self::package::Package;
pub use self::theme::load_palette;

#[derive(Clone, Copy, Debug, PartialEq)]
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

/// Converts a file. The endings of the names pick the formats.
pub fn convert(from: &Path, to: &Path, force: bool) -> Result<(), Problem> {
    let script = match Format::of(from) {
        Some(Format::Proof) => PlannedScript::of_file(&ScriptFile::load(from)?)?,
        Some(Format::Expect) => PlannedScript::of_generated(
            &autoexpect::read(from, &Source::load(from)?)?.with_header(),
            from,
        )?,
        _ if has_extension(from, "tape") => {
            let script = tape::read(from, Format::of(to) == Some(Format::Expect))?.with_header();
            // VHS starts its shell where it is itself started, wherever the tape is.
            return Destination::new(to, force)?.write(&script, &canonicalize(Path::new("."))?);
        }
        _ => {
            return Err(format!(
                "{}: only .proof, .exp and .tape files can be converted",
                shown(from)
            )
            .into());
        }
    };
    Destination::new(to, force)?.save(&script, &canonicalize(directory_of(from))?)
}

/// An [`OutputFile`] for a script, in the format that its name ends in.
#[derive(Debug)]
pub struct Destination {
    file: OutputFile,
    format: Format,
    /// Where a Rust test will run.
    package: Option<Package>,
}

impl Destination {
    /// A file that exists is refused without `force`.
    pub fn new(path: &Path, force: bool) -> Result<Self, Problem> {
        let format = Format::of(path).ok_or_else(|| {
            format!("{}: the name has to end in .proof, .rs or .exp", shown(path))
        })?;
        let file = OutputFile::new(path, force)?;
        let package =
            if format == Format::Rust { Package::around(file.directory())? } else { None };
        Ok(Self { file, format, package })
    }

    /// Its absolute path.
    pub fn path(&self) -> &Path {
        self.file.path()
    }

    /// The absolute path of its directory.
    pub fn directory(&self) -> &Path {
        self.file.directory()
    }

    /// `home` is the directory that the script's own paths are relative to.
    pub fn write(&self, script: &Script, home: &Path) -> Result<(), Problem> {
        self.save(&PlannedScript::of_generated(script, self.path())?, home)
    }

    /// The same for a script that a person wrote.
    pub fn write_file(&self, file: &ScriptFile, home: &Path) -> Result<(), Problem> {
        self.save(&PlannedScript::of_file(file)?, home)
    }

    fn save(&self, script: &PlannedScript, home: &Path) -> Result<(), Problem> {
        let text = match self.format {
            Format::Proof => self.file.relocated(script, home)?,
            Format::Expect => tcl_export::export(script, &relative(self.directory(), home))?,
            Format::Rust => {
                // Tests run in their package's directory.
                let home = self.package.as_ref().map_or_else(
                    || home.to_string_lossy().into_owned(),
                    |package| relative(&package.directory, home),
                );
                let name = self.path().file_stem().unwrap_or_default().to_string_lossy();
                rust_export::export(script, &name, &home, self.package.as_ref())?
            }
        };
        save(self.path(), &text)
    }
}
