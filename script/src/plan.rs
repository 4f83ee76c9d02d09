//! One variant of a script as a flat list of steps, for the exporters.

use std::sync::Arc;

use crate::document::Document;
use crate::statements::{Condition, Statement};

/// A step, and the line that it comes from.
#[derive(Clone, Debug)]
pub struct Planned {
    /// The script, or a file that it includes.
    pub document: Arc<Document>,
    /// From 1.
    pub line: u32,
    /// What it does.
    pub step: Step,
}

/// Includes are put in, and so are values. For one that only a run can tell, text has a
/// [`Piece::Variable`](crate::Piece::Variable).
#[derive(Clone, Debug)]
pub enum Step {
    /// No `if` and no `include`. It stays a [`Statement::Template`] if such a value stands where
    /// no text can, as in `size ${x}`.
    Do(Statement),
    /// A condition that only a run can tell, and what it guards.
    If(Condition, Vec<Planned>),
    /// A `require` that cannot hold in this variant, with the reason. Nothing follows it.
    Skip(String),
}
