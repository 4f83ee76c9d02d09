use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ttyproof_expect::Warning;
use ttyproof_expect::host::Place;
use ttyproof_vterm::syntax::visible;

use crate::block::Block;
use crate::document::{Document, IncludeCache};
use crate::lint::{self, ALL_MASK, Lint};
use crate::plan::Planned;
use crate::source::{ScriptError, Source};
use crate::validate::{plan, validate};
use crate::variables::Variant;

/// A script in which no mistake is left that can be known before it runs. It dereferences to its
/// own file.
#[derive(Clone, Debug)]
pub struct ScriptFile {
    pub(crate) document: Arc<Document>,
    pub(crate) includes: IncludeCache,
    variants: Vec<Variant>,
    lints: Vec<Lint>,
    pub(crate) has_secrets: bool,
}

impl ScriptFile {
    /// Reads a file and those that it includes.
    pub fn load(path: &Path) -> Result<Self, ScriptError> {
        Self::parse(path, Source::load(path)?)
    }

    /// The same, for text as if it stood at `path`.
    pub fn parse(path: &Path, source: Source) -> Result<Self, ScriptError> {
        let (document, mut includes) =
            (Arc::new(Document::parse(path, source)?), IncludeCache::default());
        let (variants, diagnostics) = validate(&document, &mut includes)?;
        let (lints, has_secrets) =
            (diagnostics.lints.into_iter().collect(), diagnostics.has_secrets);
        Ok(Self { document, includes, variants, lints, has_secrets })
    }

    /// Each is a test. A script with no `matrix` has one, with no values.
    pub fn variants(&self) -> &[Variant] {
        &self.variants
    }

    /// Warnings, which do not stop it from running.
    pub fn lints(&self) -> &[Lint] {
        &self.lints
    }

    /// The lints, as warnings of a run. An update gives its `blocks`, in place of the file's own.
    pub(crate) fn warnings(&self, blocks: Option<Vec<(&Place, &Block)>>) -> Vec<Warning> {
        let own = self.lints.iter().filter(|lint| blocks.is_none() || lint.what != ALL_MASK);
        let own = own.map(|lint| {
            let name = |file: &PathBuf| visible(&file.to_string_lossy()).into();
            let included = lint.included.as_ref().map(|file| Place::Script(name(file), lint.line));
            (included.unwrap_or_else(|| self.place(lint.line)), (lint.subject, lint.what.clone()))
        });
        let updated = blocks.iter().flatten();
        let updated = updated.filter_map(|(at, it)| Some(((*at).clone(), lint::of_block(it)?)));
        let warning = |(at, (subject, what))| Warning::new(at, format!("{subject} {what}"));
        own.chain(updated).map(warning).collect()
    }

    /// A variant's statements, with all put in and chosen that can be known before a run.
    pub fn plan(&self, variant: &Variant) -> Vec<Planned> {
        plan(&self.document, &mut self.includes.clone(), variant)
    }

    /// Its own file, and those that it includes.
    pub fn documents(&self) -> impl Iterator<Item = &Arc<Document>> {
        [&self.document].into_iter().chain(self.includes.documents())
    }
}

impl Deref for ScriptFile {
    type Target = Document;

    fn deref(&self) -> &Document {
        &self.document
    }
}
