mod drop_down;
mod line;
mod search;

use std::collections::VecDeque;
use std::fmt;
use std::ops::ControlFlow;

pub use self::drop_down::Completion;
use self::line::Line;
use crate::ask::run;
use crate::engine::{Question, printable};
use crate::sys::Trap;
use crate::{Console, Error, Key, LineEditor, Result};

/// The lines that the history keeps.
const MAX_HISTORY: usize = 10_000;

type Completer<'a, S> = Box<dyn Fn(&S, Typed<'_>) -> Vec<Completion> + 'a>;
type WordStart<S> = fn(&S, &str) -> Option<usize>;
type Binding<'a, S> = Box<dyn FnMut(&mut S, &mut LineEditor) + 'a>;

/// What a completer is asked about.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Typed<'a> {
    /// The whole line.
    pub text: &'a str,
    /// The line up to the word.
    pub before: &'a str,
    /// The word up to the cursor, which a completion replaces.
    pub word: &'a str,
}

/// Reads lines, with a drop-down of completions, a history and Emacs keys. `S` is the program's
/// state, which the prefix, the completer and the bindings get to see.
///
/// Tab, Shift+Tab and the arrows move through the drop-down, Enter takes the highlighted entry,
/// and Esc closes it. Ctrl+C drops the line, Ctrl+L clears the screen, and Ctrl+D ends.
///
/// Up and Down move through text of several lines, and beyond its ends through the history. Ctrl+R
/// searches the history as you type: Ctrl+R again goes further back and Ctrl+S forward, Enter runs
/// the match, Esc or an editing key takes it, and Ctrl+G gives up.
///
/// ```
/// use std::ops::ControlFlow;
/// use ttyproof_prompts::{Completion, Repl};
///
/// # let console = &mut ttyproof_prompts::Console::scripted(["up", "up"]);
/// let mut floor = 0;
/// Repl::new()
///     .prefix(|floor| format!("floor {floor}> "))
///     .completer(|_, typed| Completion::starting_with(typed.word, [("up", "Go up"), ("down", "Go down")]))
///     .run_on(&mut floor, console, |floor, line, _console| {
///         *floor += if line == "up" { 1 } else { -1 };
///         ControlFlow::Continue(())
///     })?;
/// # assert_eq!(floor, 2);
/// # Ok::<(), ttyproof_prompts::Error>(())
/// ```
pub struct Repl<'a, S = ()> {
    prefix: Box<dyn Fn(&S) -> String + 'a>,
    completer: Completer<'a, S>,
    bindings: Vec<(Key, Binding<'a, S>)>,
    separators: String,
    title: Option<String>,
    history: VecDeque<String>,
    last_search: String,
    /// Where the last word of a text starts, if not after the last space or separator.
    pub(crate) word_start: WordStart<S>,
}

impl<'a, S> Repl<'a, S> {
    /// With the prefix `> `, and no completions.
    pub fn new() -> Self {
        let (bindings, separators, title, history) = Default::default();
        Self {
            prefix: Box::new(|_| "> ".to_owned()),
            completer: Box::new(|_, _| Vec::new()),
            bindings,
            separators,
            title,
            history,
            last_search: String::new(),
            word_start: |_, _| None,
        }
    }

    /// What stands before the line. It is asked for at every redraw.
    pub fn prefix(mut self, prefix: impl Fn(&S) -> String + 'a) -> Self {
        self.prefix = Box::new(prefix);
        self
    }

    /// What the drop-down offers.
    pub fn completer(mut self, completer: impl Fn(&S, Typed<'_>) -> Vec<Completion> + 'a) -> Self {
        self.completer = Box::new(completer);
        self
    }

    /// Characters that end a word, besides spaces.
    pub fn separators(mut self, separators: impl Into<String>) -> Self {
        self.separators = separators.into();
        self
    }

    /// Gives a key a meaning of your own, in the place of any that it has.
    pub fn bind(mut self, key: Key, action: impl FnMut(&mut S, &mut LineEditor) + 'a) -> Self {
        self.bindings.insert(0, (key, Box::new(action)));
        self
    }

    /// The window's title for as long as [`run`](Self::run) runs.
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.title = Some(title.into());
        self
    }

    /// Starts with these earlier lines, oldest first. The last 10,000 are kept.
    pub fn with_history(mut self, lines: impl IntoIterator<Item: Into<String>>) -> Self {
        lines.into_iter().for_each(|line| self.remember(line.into()));
        self
    }

    /// The lines so far, oldest first, to keep for the next time.
    pub fn history(&self) -> impl Iterator<Item = &str> {
        self.history.iter().map(String::as_str)
    }

    fn remember(&mut self, line: String) {
        if !line.trim().is_empty() && self.history.back() != Some(&line) {
            self.history.drain(..(self.history.len() + 1).saturating_sub(MAX_HISTORY));
            self.history.push_back(line);
        }
    }

    /// Reads one line. `None` at the end of the input.
    pub fn read_line(&mut self, state: &mut S, console: &mut Console) -> Result<Option<String>> {
        while !console.takes_defaults() {
            match run(console, &Question::new(""), &mut Line::new(self, state)) {
                Err(Error::Interrupted) => {}
                Err(Error::EndOfInput) => return Ok(None),
                line => return line.inspect(|line| self.remember(line.clone())).map(Some),
            }
        }
        Err(Error::NoTerminal)
    }

    /// [`run_on`](Self::run_on) the real terminal.
    pub fn run(
        &mut self,
        state: &mut S,
        command: impl FnMut(&mut S, &str, &mut Console) -> ControlFlow<()>,
    ) -> Result<()> {
        self.run_on(state, &mut Console::new(), command)
    }

    /// Calls `command` with each line that is not blank, until it breaks or the input ends.
    ///
    /// Meanwhile the terminal is in its normal mode, and Ctrl+C does not end the program. It ends
    /// the command's child processes, and shows in [`Console::is_interrupted`].
    pub fn run_on(
        &mut self,
        state: &mut S,
        console: &mut Console,
        mut command: impl FnMut(&mut S, &str, &mut Console) -> ControlFlow<()>,
    ) -> Result<()> {
        let title = self.title.as_deref().map(|title| printable(title).replace(['\n', '\t'], " "));
        let tell_terminal = |console: &mut Console, sequence: Option<String>| {
            console.terminal().zip(sequence).map(|(terminal, it)| terminal.write(&it))
        };
        tell_terminal(console, title.as_ref().map(|title| format!("\x1b[22;2t\x1b]2;{title}\x07")));
        let mut read_and_run = || {
            while let Some(line) = self.read_line(state, console)? {
                let _trap = console.is_the_process_terminal().then(Trap::interrupts);
                if !line.trim().is_empty() && command(state, &line, console).is_break() {
                    break;
                }
            }
            Ok(())
        };
        let outcome = read_and_run();
        tell_terminal(console, title.map(|_| "\x1b[23;2t".to_owned()));
        outcome
    }
}

impl<S> Default for Repl<'_, S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S> fmt::Debug for Repl<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Repl").field("title", &self.title).finish_non_exhaustive()
    }
}
