//! The `.proof` language: its tree, and how that is read, printed and run.
//!
//! This crate serves the `ttyproof` command and `scripts!`. The language is stable, but these items
//! may change with any release.
//!
//! | To | Use |
//! |---|---|
//! | Read a file, or print a tree | [`ScriptFile`], [`Script`] |
//! | Run statements one at a time | [`Interpreter`] |
//! | Run text as it arrives | [`Repl`] |
//! | Run or update a whole file | [`Runner`] |
//! | List the tests in directories | [`discover`], [`Test`] |
//! | Build a script from what was done | [`recording`] |
//! | Keep the new screens of a failed run, and accept them | [`review`] |
//! | Translate a script | [`ScriptFile::plan`], [`Statement::effect`] |
//! | Save a script in another directory | [`output`] |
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
mod candidates;
mod conclusion;
mod context;
mod deferred;
mod discover;
mod document;
#[cfg_attr(not(feature = "mock"), path = "no_doubles.rs")]
mod doubles;
mod file;
pub mod flags;
pub mod goldens;
mod http_order;
mod inputs;
mod interpreter;
mod lint;
mod messages;
mod options;
mod order;
pub mod output;
mod parse;
mod paths;
mod pending_exit;
mod plan;
pub mod recording;
mod repl;
mod reply;
pub mod review;
mod runner;
mod secrets;
mod settings;
mod source;
mod statements;
mod suite;
mod sys;
mod terminals;
mod tree;
mod update;
mod validate;
mod variables;
mod wall_clock;
mod words;

pub use arguments::{EMPTY_PATTERN, LONGEST_TIME};
pub use block::Block;
pub use candidates::Candidate;
pub use discover::{Discovered, discover, is_searched};
pub use document::Document;
pub use file::ScriptFile;
pub use inputs::Inputs;
pub use interpreter::{Halt, Interpreter};
pub use lint::Lint;
pub use options::Options;
pub use pending_exit::PendingExit;
pub use plan::{Planned, Step};
pub use repl::{DetachedBlock, Evaluation, Repl, SavedTimeout, Snippet};
pub use reply::{MatchDetails, Reply};
pub use runner::{Outcome, Runner};
pub use source::{ScriptError, Source};
pub use statements::{
    Answer, Assertion, Check, Condition, Demo, Effect, Endpoint, FileStep, Flow, HttpStep, Input,
    Requirement, Scope, Setting, Snapshot, Statement, Stream, StubRule, StubStep, Template,
    Variable,
};
pub use suite::Test;
pub use terminals::FIRST_TERMINAL;
pub use tree::{Line, Script};
pub use update::{Proposal, store};
pub use variables::{Piece, SERVER_VARIABLE, Variant, is_capability};
pub use wall_clock::surroundings;
pub use words::quote_word;
