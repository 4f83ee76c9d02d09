//! One parsed file, and those that scripts include.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ttyproof_expect::host::Place;
use ttyproof_vterm::syntax::visible;

use crate::messages::shown;
use crate::parse::parse;
use crate::paths::canonical;
use crate::source::{ScriptError, Source};
use crate::tree::Script;

/// How deep includes may go.
const MAX_DEPTH: usize = 32;

/// A `.proof` or a `.steps` file, of which only the syntax is checked.
#[derive(Clone, Debug)]
pub struct Document {
    /// As the user gave it.
    pub path: PathBuf,
    /// The text.
    pub source: Source,
    /// The tree.
    pub script: Script,
    /// The same by whichever path it is reached.
    pub(crate) identity: Arc<Path>,
    name: Arc<str>,
}

impl Document {
    /// Reads and parses a file.
    pub fn load(path: &Path) -> Result<Self, ScriptError> {
        Self::parse(path, Source::load(path)?)
    }

    /// Parses text as if it stood at `path`.
    pub fn parse(path: &Path, source: Source) -> Result<Self, ScriptError> {
        let script = parse(&source)
            .map_err(|(index, it)| source.error(path, index, it.offset(), it.to_string()))?;
        Ok(Self::of(path, source, script))
    }

    pub(crate) fn empty(path: &Path) -> Self {
        Self::of(path, String::new().into(), Script::default())
    }

    pub(crate) fn renamed(&self, name: &str) -> Self {
        Self { name: visible(name).into(), ..self.clone() }
    }

    fn of(path: &Path, source: Source, script: Script) -> Self {
        let (identity, name) = (canonical(path).into(), shown(path).into());
        Self { path: path.to_owned(), source, script, identity, name }
    }

    /// Its path, for messages.
    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn place(&self, line: u32) -> Place {
        Place::Script(self.name.clone(), line)
    }
}

/// Why an `include` fails.
pub(crate) enum IncludeError {
    /// At the `include`.
    Here(String),
    Inside(ScriptError),
}

/// Included files, each read once.
#[derive(Clone, Debug, Default)]
pub(crate) struct IncludeCache(BTreeMap<PathBuf, Arc<Document>>);

impl IncludeCache {
    /// A name is relative to the directory of the last of the `open` files, which are being run.
    pub(crate) fn open(
        &mut self,
        name: &str,
        open: &[Arc<Document>],
    ) -> Result<Arc<Document>, IncludeError> {
        let directory = open.last().and_then(|it| it.path.parent()).unwrap_or(Path::new(""));
        let path: PathBuf = directory.join(name).components().collect();
        if open.len() > MAX_DEPTH {
            return Err(IncludeError::Here(format!(
                "includes can be nested {MAX_DEPTH} files deep at most"
            )));
        }
        let document = match self.0.get(&path) {
            Some(document) => document.clone(),
            None => Arc::new(load(&path)?),
        };
        if let Some(first) = open.iter().position(|it| it.identity == document.identity) {
            let circle: Vec<_> =
                open[first..].iter().chain([&document]).map(|it| &*it.name).collect();
            let circle = circle.join(" includes ");
            return Err(IncludeError::Here(format!("this `include` is circular: {circle}")));
        }
        self.0.insert(path, document.clone());
        Ok(document)
    }

    pub(crate) fn documents(&self) -> impl Iterator<Item = &Arc<Document>> {
        self.0.values()
    }
}

fn load(path: &Path) -> Result<Document, IncludeError> {
    let here = |why: &str| IncludeError::Here(format!("`{}` {why}", shown(path)));
    // A pipe would never end.
    if path.metadata().is_ok_and(|it| !it.is_file()) {
        return Err(here("is not a regular file"));
    }
    Document::load(path).map_err(|error| match error.line {
        0 => here(&error.message.replace("the file ", "")),
        _ => IncludeError::Inside(error),
    })
}
