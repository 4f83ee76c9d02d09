//! The statements that `finally` keeps for the end of the test.

use std::sync::Arc;

use crate::document::Document;
use crate::statements::{Effect, Scope, Statement};
use crate::variables::Variables;

/// A statement, with all that it meant in its own line.
#[derive(Debug)]
pub(crate) struct Deferred {
    pub(crate) statement: Statement,
    pub(crate) line: u32,
    pub(crate) open: Vec<Arc<Document>>,
    pub(crate) variables: Variables,
    pub(crate) terminal: String,
}

/// Whether the lines below mean the same without a statement that does this.
pub(crate) fn keeps_meaning(effect: Effect) -> bool {
    use Effect::*;
    matches!(
        effect,
        Nothing
            | ShapesDemo
            | Configures(Scope::Run)
            | SendsInput
            | Asserts
            | WritesFile
            | ChecksFile
            | RunsHelper
            | Defers
    )
}
