//! The `.proof` language: its tree, and how that is read, printed and run.
//!
//! This crate serves the `ttyproof` command and `scripts!`. The language is a promise; these items
//! may change with any release.
//!
//! | To | Use |
//! |---|---|
//! | Read a file, or print a tree | [`ScriptFile`], [`Script`] |
//! | Run statements one at a time | [`Interpreter`] |
//! | Run or update a whole file | [`Runner`] |
//!
//! ```
//! use ttyproof_script::{Interpreter, Options, ScriptFile};
//!
//! let text = "spawn cat\ntype \"tea\"\nsee \"tea\"\n".to_owned();
//! let file = ScriptFile::parse("tea.proof".as_ref(), text.into())?;
//! let mut interpreter = Interpreter::new(Options::default(), &file.path);
//! for line in &file.script.lines {
//!     interpreter.step(&line.statement, line.number)?;
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod advice;
mod arguments;
mod discover;
mod file;
mod interpreter;
mod parse;
mod runner;
mod source;
mod stage;
mod statements;
mod tree;
mod update;
mod words;

pub use discover::{Discovered, discover};
pub use file::ScriptFile;
pub use interpreter::Interpreter;
pub use runner::{Outcome, Runner};
pub use source::{ScriptError, Source};
pub use stage::Options;
pub use statements::{Check, Input, Look, Setting, Snapshot, Statement, Taken};
pub use tree::{Line, Script};
