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

/// Includes are put in, and so are values. For one that is known only at run time, text has a
/// [`Piece::Variable`](crate::Piece::Variable).
#[derive(Clone, Debug)]
pub enum Step {
    /// No `if` and no `include`. It stays a [`Statement::Template`] if such a value stands where
    /// no text can, as in `size ${x}`.
    Do(Statement),
    /// A condition that is known only at run time, and what it guards.
    If(Condition, Vec<Planned>),
    /// A `require` that cannot be met in this variant, with the reason. Nothing follows it.
    Skip(String),
}
