//! Where prompts get their answers.

mod dumb;
mod input;
mod keys;
mod lines;
mod reader;
mod scripted;
mod terminal;

use std::collections::VecDeque;
use std::fs::File;
use std::io::{IsTerminal, Write};
use std::ops::{Deref, DerefMut};
use std::{env, fmt, io};

pub(crate) use self::dumb::DumbTerminal;
pub use self::input::Canceller;
pub(crate) use self::input::Happening;
use self::input::Wakeup;
pub use self::lines::NoTerminal;
pub use self::scripted::Answer;
pub(crate) use self::terminal::Terminal;
use crate::engine::printable;
use crate::sys::{self, AsFd, OwnedFd};
use crate::{Result, Theme};

/// Input and output for prompts: the real terminal, one that you supply, or scripted answers.
///
/// A prompt reads no further than its answer, so what is typed ahead goes to the next one. While
/// one is open on the real terminal, Ctrl+Z and the signals that would end the program restore
/// the terminal first. Signals that the program handles itself are left to it.
pub struct Console {
    backend: Backend,
    theme: Theme,
    has_color: bool,
    no_terminal: NoTerminal,
    wakeup: Wakeup,
    /// Set for the process's own console, whose results belong on standard output.
    prints_to_stdout: bool,
    /// How many menus and prompts are open inside each other.
    depth: usize,
}

enum Backend {
    Terminal(Box<Terminal>),
    Dumb(DumbTerminal),
    /// No terminal: answers come from this, if there is one, and questions go to standard error.
    Lines(Option<File>),
    Scripted {
        answers: VecDeque<Answer>,
        transcript: String,
    },
}

impl Console {
    /// The process's terminal, whatever standard input and output are. With `TERM=dumb`, prompts
    /// ask in plain lines, which are answered as for an [`Answer`].
    pub fn new() -> Self {
        let stdin = || io::stdin().as_fd().try_clone_to_owned().ok().map(File::from);
        let controlling = File::options().read(true).write(true).open("/dev/tty").ok();
        let is_dumb = env::var_os("TERM").is_some_and(|term| term == "dumb");
        let backend = |wakeup: &Wakeup| match controlling
            .or_else(|| stdin().filter(File::is_terminal))
        {
            Some(file) if is_dumb => Backend::Dumb(DumbTerminal { file, wakeup: wakeup.clone() }),
            Some(file) => Backend::Terminal(Terminal::new(file, true, wakeup.clone()).into()),
            None => Backend::Lines(stdin()),
        };
        Self { prints_to_stdout: true, ..Self::with(backend) }
    }

    /// A terminal that you supply, such as a test's. Anything else counts as having no terminal,
    /// and is read by line if [`without_terminal`](Self::without_terminal) says so.
    pub fn on(terminal: impl Into<OwnedFd>) -> Self {
        let file = File::from(terminal.into());
        let mut console = Self::with(|wakeup| match file.is_terminal() {
            true => Backend::Terminal(Terminal::new(file, false, wakeup.clone()).into()),
            false => Backend::Lines(Some(file)),
        });
        console.prints_to_stdout = console.terminal().is_none();
        console
    }

    /// Answers for the prompts to come, in order, for tests that need no terminal. An answer
    /// that a prompt refuses is [`Error::Invalid`](crate::Error::Invalid).
    pub fn scripted(answers: impl IntoIterator<Item: Into<Answer>>) -> Self {
        Self::with(|_| Backend::Scripted {
            answers: answers.into_iter().map(Into::into).collect(),
            transcript: String::new(),
        })
    }

    fn with(backend: impl FnOnce(&Wakeup) -> Backend) -> Self {
        let (wakeup, has_color) =
            (Wakeup::default(), env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()));
        let (theme, no_terminal) = Default::default();
        Self {
            backend: backend(&wakeup),
            theme,
            has_color,
            no_terminal,
            wakeup,
            prints_to_stdout: false,
            depth: 0,
        }
    }

    /// Sets the icons and styles.
    pub fn theme(mut self, theme: Theme) -> Self {
        self.theme = theme;
        self
    }

    /// Turns colour on or off. By default it is on unless `NO_COLOR` is set.
    pub fn color(mut self, on: bool) -> Self {
        self.has_color = on;
        self
    }

    /// Chooses what prompts do if there is no terminal. By default they fail.
    pub fn without_terminal(mut self, choice: NoTerminal) -> Self {
        self.no_terminal = choice;
        self
    }

    /// A handle with which another thread can end a prompt on this console.
    pub fn canceller(&self) -> Canceller {
        Canceller(self.wakeup.clone())
    }

    /// Prints a line of the program's own, less its control characters: to standard output, or
    /// to the terminal or the transcript that stands in for it.
    pub fn print(&mut self, line: impl fmt::Display) -> Result<()> {
        self.write_line(
            &line.to_string(),
            self.prints_to_stdout.then(|| Box::new(io::stdout()) as _),
        )
    }

    /// The same, for messages: on the process's own console they go to standard error.
    pub fn warn(&mut self, line: impl fmt::Display) -> Result<()> {
        self.write_line(
            &line.to_string(),
            self.prints_to_stdout.then(|| Box::new(io::stderr()) as _),
        )
    }

    fn write_line(&mut self, line: &str, stream: Option<Box<dyn Write>>) -> Result<()> {
        let line = format!("{}\n", printable(line));
        if let Some(terminal) = self.terminal() {
            terminal.make_way()?;
        }
        match (stream, &mut self.backend) {
            (Some(mut stream), _) => stream.write_all(line.as_bytes())?,
            (None, Backend::Terminal(terminal)) => terminal.write(&line)?,
            (None, Backend::Dumb(terminal)) => terminal.write(&line)?,
            (None, Backend::Scripted { transcript, .. }) => *transcript += &line,
            (None, Backend::Lines(_)) => {}
        }
        Ok(())
    }

    /// Whether Ctrl+C has been pressed during the command that a [`Repl`](crate::Repl) is running.
    /// Signals belong to the whole process, so this takes no console.
    pub fn is_interrupted() -> bool {
        sys::was_interrupted()
    }

    /// Of a scripted console: the answered lines, and what was printed.
    pub fn transcript(&self) -> &str {
        if let Backend::Scripted { transcript, .. } = &self.backend { transcript } else { "" }
    }

    pub(crate) fn terminal(&mut self) -> Option<&mut Terminal> {
        if let Backend::Terminal(terminal) = &mut self.backend { Some(terminal) } else { None }
    }

    pub(crate) fn dumb_terminal(&self) -> Option<&DumbTerminal> {
        if let Backend::Dumb(terminal) = &self.backend { Some(terminal) } else { None }
    }

    pub(crate) fn is_the_process_terminal(&self) -> bool {
        self.prints_to_stdout && matches!(self.backend, Backend::Terminal(_) | Backend::Dumb(_))
    }

    pub(crate) fn effective_theme(&self) -> Theme {
        if self.has_color { self.theme.clone() } else { self.theme.without_color() }
    }

    pub(crate) fn is_nested(&self) -> bool {
        self.depth > 0
    }

    /// Takes the terminal over until the guard is dropped, by a panic too. Prompts inside one
    /// hold draw over each other, and leave no answered lines.
    pub(crate) fn hold(&mut self) -> Result<Held<'_>> {
        self.depth += 1;
        let mut held = Held(self);
        held.terminal().map(Terminal::enter).transpose()?;
        Ok(held)
    }
}

pub(crate) struct Held<'a>(&'a mut Console);

impl Deref for Held<'_> {
    type Target = Console;

    fn deref(&self) -> &Console {
        self.0
    }
}

impl DerefMut for Held<'_> {
    fn deref_mut(&mut self) -> &mut Console {
        self.0
    }
}

impl Drop for Held<'_> {
    fn drop(&mut self) {
        self.depth -= 1;
        if let (0, Some(terminal)) = (self.depth, self.0.terminal()) {
            terminal.leave();
        }
    }
}

impl Default for Console {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Console {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Console").finish_non_exhaustive()
    }
}
