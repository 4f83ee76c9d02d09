//! `.proof` scripts: the syntax tree, and how it is read, printed, run and updated.
//!
//! This module serves the command line. The language is a promise; these items are not.

mod discover;
mod parse;
mod print;
mod run;
mod source;
mod statement;
mod tree;
mod update;
mod variance;
mod words;

pub use discover::{Discovered, discover};
pub use run::{Outcome, Runner};
pub use source::{ScriptError, ScriptFile, Source};
pub use tree::{Check, Line, Script, Statement};
pub use variance::{MAX_MASKS, Variance, explain_variance};
pub use words::quote_word;
