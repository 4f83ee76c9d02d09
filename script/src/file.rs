use std::ops::Deref;
use std::path::Path;
use std::sync::Arc;

use crate::document::{Document, Library};
use crate::plan::Planned;
use crate::rehearsal::{plan, survey};
use crate::remark::Remark;
use crate::source::{ScriptError, Source};
use crate::variables::Variant;

/// A script in which no mistake is left that can be known before it runs. It dereferences to its
/// own file.
#[derive(Clone, Debug)]
pub struct ScriptFile {
    pub(crate) document: Arc<Document>,
    pub(crate) library: Library,
    variants: Vec<Variant>,
    remarks: Vec<Remark>,
    pub(crate) has_secrets: bool,
}

impl ScriptFile {
    /// Reads a file and those that it includes.
    pub fn load(path: &Path) -> Result<Self, ScriptError> {
        Self::parse(path, Source::load(path)?)
    }

    /// The same, for text as if it stood at `path`.
    pub fn parse(path: &Path, source: Source) -> Result<Self, ScriptError> {
        let (document, mut library) =
            (Arc::new(Document::parse(path, source)?), Library::default());
        let (variants, findings) = survey(&document, &mut library)?;
        let (remarks, has_secrets) = (findings.remarks.into_iter().collect(), findings.has_secrets);
        Ok(Self { document, library, variants, remarks, has_secrets })
    }

    /// Each is a test. A script with no `matrix` has one, with no values.
    pub fn variants(&self) -> &[Variant] {
        &self.variants
    }

    /// What is amiss without being an error.
    pub fn remarks(&self) -> &[Remark] {
        &self.remarks
    }

    /// A variant's statements, with all put in and chosen that can be known before a run.
    pub fn plan(&self, variant: &Variant) -> Vec<Planned> {
        plan(&self.document, &mut self.library.clone(), variant)
    }

    /// Its own file, and those that it includes.
    pub fn documents(&self) -> impl Iterator<Item = &Arc<Document>> {
        [&self.document].into_iter().chain(self.library.documents())
    }
}

impl Deref for ScriptFile {
    type Target = Document;

    fn deref(&self) -> &Document {
        &self.document
    }
}
