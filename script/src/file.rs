use std::path::{Path, PathBuf};

use crate::parse::parse;
use crate::source::{ScriptError, Source};
use crate::tree::Script;

/// A parsed script and where it came from.
#[derive(Clone, Debug)]
pub struct ScriptFile {
    /// As the user gave it.
    pub path: PathBuf,
    /// The text.
    pub source: Source,
    /// The tree.
    pub script: Script,
}

impl ScriptFile {
    /// Reads and parses a file.
    pub fn load(path: &Path) -> Result<Self, ScriptError> {
        Self::parse(path, Source::load(path)?)
    }

    /// Parses text as if it stood at `path`.
    pub fn parse(path: &Path, source: Source) -> Result<Self, ScriptError> {
        match parse(&source) {
            Ok(script) => Ok(Self { path: path.to_owned(), source, script }),
            Err((index, error)) => {
                Err(source.error(path, index, error.offset(), error.to_string()))
            }
        }
    }
}
