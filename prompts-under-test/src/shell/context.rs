use std::fmt::{self, Display};

use serde::Serialize;

use super::{AnyState, Outcome, ShellState};
use crate::Console;

/// How a [`Shell`](crate::Shell) prints results. It can be a command's parameter.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Format {
    /// For people
    #[default]
    Text,
    /// One line of JSON for each result
    Json,
}

/// What a command can do with its shell.
pub struct ShellContext<'a> {
    pub(super) console: &'a mut Console,
    pub(super) line: &'a str,
    pub(super) format: &'a mut Format,
    pub(super) next: Option<Box<dyn AnyState>>,
    pub(super) exits: bool,
}

impl ShellContext<'_> {
    /// Prints a result in the shell's format.
    pub fn print(&mut self, result: &(impl Display + Serialize + ?Sized)) -> Outcome {
        let text = if *self.format == Format::Json {
            serde_json::to_string(result)?
        } else {
            result.to_string()
        };
        Ok(self.console.print(text)?)
    }

    /// Sets the format for later results.
    pub fn set_format(&mut self, format: Format) {
        *self.format = format;
    }

    /// Goes on in another state, with its commands, once this command is over.
    pub fn switch_to(&mut self, state: impl ShellState) {
        self.next = Some(Box::new(state));
    }

    /// Ends the shell once this command is over.
    pub fn exit(&mut self) {
        self.exits = true;
    }

    /// The line as it was typed, with its quotes.
    pub fn line(&self) -> &str {
        self.line
    }

    /// For prompts inside the command.
    pub fn console(&mut self) -> &mut Console {
        self.console
    }
}

impl fmt::Debug for ShellContext<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ShellContext").field("line", &self.line).finish_non_exhaustive()
    }
}
