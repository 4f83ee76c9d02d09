//! The `.proof` language: its tree, and how that is read, printed and run.
//!
//! This crate serves the `ttyproof` command and `scripts!`. The language is a promise; these items
//! may change with any release.
//!
//! | To | Use |
//! |---|---|
//! | Read a file, or print a tree | [`ScriptFile`], [`Script`] |
//! | Run statements one at a time | [`Interpreter`] |
//! | Run text as it arrives | [`Dialogue`] |
//! | Run or update a whole file | [`Runner`] |
//! | List the tests in folders | [`discover`], [`Test`] |
//! | Translate a script | [`ScriptFile::plan`] |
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

mod arguments;
mod block;
mod dialogue;
mod discover;
mod document;
mod file;
mod filming;
mod interpreter;
mod order;
mod parse;
mod plan;
mod rehearsal;
mod remark;
mod reply;
mod runner;
mod secrets;
mod source;
mod stage;
mod statements;
mod suite;
mod terminals;
mod tree;
mod update;
mod variables;
mod words;

pub use arguments::time;
pub use block::Block;
pub use dialogue::{Answer, Content, Dialogue, Turn};
pub use discover::{Discovered, discover};
pub use document::Document;
pub use file::ScriptFile;
pub use interpreter::{Halt, Interpreter, Visit};
pub use plan::{Planned, Step};
pub use remark::Remark;
pub use reply::{Finding, Reply};
pub use runner::{Outcome, Runner};
pub use source::{ScriptError, Source};
pub use stage::Options;
pub use statements::{
    Beside, Check, Condition, Demo, Flow, Input, Look, Need, Setting, Snapshot, Statement, Stream,
    Template, Variable,
};
pub use suite::Test;
pub use terminals::FIRST_TERMINAL;
pub use tree::{Line, Script};
pub use update::{Proposal, store};
pub use variables::{Piece, Variant};
pub use words::quote_word;
