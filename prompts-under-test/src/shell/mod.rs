//! A REPL over commands that clap defines.

mod complete;
mod context;
mod position;
mod suggestions;
mod words;

use std::fmt;
use std::ops::ControlFlow;

use clap::{Arg, Command, FromArgMatches, Subcommand};

pub use self::context::{Format, ShellContext};
use self::position::Position;
pub use self::suggestions::Suggestions;
use crate::{Completion, Console, Repl, Result, Typed, expand_home};

/// How a command went. An error is shown, and the shell goes on.
pub type Outcome = Result<(), Box<dyn std::error::Error>>;

/// One state of a [`Shell`], with the commands that it has.
pub trait ShellState: 'static {
    /// The commands, from clap's derive. `#[command(flatten)]` composes groups of them.
    type Command: Subcommand;

    /// What stands before the line.
    fn prefix(&self) -> String {
        "> ".to_owned()
    }

    /// Runs a command.
    fn run(&mut self, command: Self::Command, context: &mut ShellContext<'_>) -> Outcome;

    /// Completions that the definition cannot know, such as names from a database. `command` is
    /// the path of the command so far: `["show", "columns"]`.
    fn complete(&self, command: &[&str], typed: Typed<'_>) -> Vec<Completion> {
        let _ = (command, typed);
        Vec::new()
    }
}

/// A [`ShellState`] with its command type hidden, so that one can follow another.
trait AnyState {
    fn definition(&self) -> Command;
    fn prefix(&self) -> String;
    fn run(&mut self, matches: &clap::ArgMatches, context: &mut ShellContext<'_>) -> Outcome;
    fn complete(&self, command: &[&str], typed: Typed<'_>) -> Vec<Completion>;
}

/// The command that every state has, unless it has one of that name itself.
const EXIT: &str = "exit";

/// By its name as typed, or else in lower case.
fn subcommand<'a>(command: &'a Command, word: &str) -> Option<&'a Command> {
    command.find_subcommand(word).or(command.find_subcommand(word.to_lowercase()))
}

fn with_negative_numbers(command: Command) -> Command {
    let allow = |arg: Arg| {
        if arg.get_action().takes_values() { arg.allow_negative_numbers(true) } else { arg }
    };
    command.mut_args(allow).mut_subcommands(with_negative_numbers)
}

impl<S: ShellState> AnyState for S {
    fn definition(&self) -> Command {
        let root = S::Command::augment_subcommands(Command::new(""))
            .no_binary_name(true)
            .subcommand_required(true);
        let root = with_negative_numbers(root).help_template("Commands:\n{subcommands}");
        let mut root = if S::Command::has_subcommand(EXIT) {
            root
        } else {
            root.subcommand(Command::new(EXIT).about("Leave the shell"))
        };
        root.build();
        root
    }

    fn prefix(&self) -> String {
        ShellState::prefix(self)
    }

    fn run(&mut self, matches: &clap::ArgMatches, context: &mut ShellContext<'_>) -> Outcome {
        if matches.subcommand_name() == Some(EXIT) && !S::Command::has_subcommand(EXIT) {
            context.exit();
            return Ok(());
        }
        ShellState::run(self, S::Command::from_arg_matches(matches)?, context)
    }

    fn complete(&self, command: &[&str], typed: Typed<'_>) -> Vec<Completion> {
        ShellState::complete(self, command, typed)
    }
}

/// A command shell. Parameters, defaults, help and completion come from the commands' definition.
///
/// Quotes and backslashes join words as in a shell, and a line that starts with `#` is a comment.
/// In an argument that is a path, `~/` is the home directory, in quotes too.
/// A command with a `trailing_var_arg` takes any text, and finds it in [`ShellContext::line`].
///
/// ```
/// use ttyproof_prompts::{Console, Outcome, Shell, ShellContext, ShellState};
///
/// #[derive(clap::Subcommand)]
/// enum Sum {
///     /// Add to the total
///     Add { amount: i64 },
/// }
///
/// struct Total(i64);
///
/// impl ShellState for Total {
///     type Command = Sum;
///
///     fn run(&mut self, Sum::Add { amount }: Sum, context: &mut ShellContext<'_>) -> Outcome {
///         self.0 += amount;
///         context.print(&self.0)
///     }
/// }
///
/// let mut console = Console::scripted(["add -2", "ad 3"]);
/// Shell::new(Total(0)).run_on(&mut console)?;
/// assert_eq!(console.transcript(), "> add -2\n-2\n> ad 3\nUnknown command `ad`. Did you mean `add`?\n");
/// # Ok::<(), ttyproof_prompts::Error>(())
/// ```
pub struct Shell {
    repl: Repl<'static, Session>,
    session: Session,
}

struct Session {
    state: Box<dyn AnyState>,
    definition: Command,
    format: Format,
    suggestions: Suggestions,
    failures: usize,
}

impl Shell {
    /// A shell that starts in this state.
    pub fn new(state: impl ShellState) -> Self {
        let mut repl = Repl::new()
            .prefix(|session: &Session| session.state.prefix())
            .completer(complete::completions);
        repl.word_start = complete::path_start;
        let (format, suggestions, failures) = Default::default();
        Self {
            repl,
            session: Session {
                definition: state.definition(),
                state: Box::new(state),
                format,
                suggestions,
                failures,
            },
        }
    }

    /// How results print at first.
    pub fn format(mut self, format: Format) -> Self {
        self.session.format = format;
        self
    }

    /// What a mistyped command is told.
    pub fn suggestions(mut self, suggestions: Suggestions) -> Self {
        self.session.suggestions = suggestions;
        self
    }

    /// The window's title while the shell runs.
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { repl: self.repl.title(title), ..self }
    }

    /// Characters that end a word for completion, besides spaces.
    pub fn separators(self, separators: impl Into<String>) -> Self {
        Self { repl: self.repl.separators(separators), ..self }
    }

    /// Starts with these earlier lines, oldest first.
    pub fn with_history(self, lines: impl IntoIterator<Item: Into<String>>) -> Self {
        Self { repl: self.repl.with_history(lines), ..self }
    }

    /// The lines so far, oldest first.
    pub fn history(&self) -> impl Iterator<Item = &str> {
        self.repl.history()
    }

    /// How many commands have failed or were not understood, for the exit code of a batch.
    pub fn failures(&self) -> usize {
        self.session.failures
    }

    /// Runs on the real terminal.
    pub fn run(&mut self) -> Result<()> {
        self.run_on(&mut Console::new())
    }

    /// Runs until `exit`, or the end of the input.
    pub fn run_on(&mut self, console: &mut Console) -> Result<()> {
        self.repl.run_on(&mut self.session, console, |session, line, console| {
            session.execute(line, console).unwrap_or_else(|error| {
                session.failures += 1;
                if console.warn(error).is_ok() {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                }
            })
        })
    }
}

impl Session {
    /// The words as they are, for a command that takes the rest of the line, where a quote may be
    /// an apostrophe.
    fn free_text(&self, line: &str) -> Option<Vec<String>> {
        let words: Vec<_> = line.split_whitespace().map(str::to_owned).collect();
        let (mut command, mut rest) = (&self.definition, words.iter());
        while command.has_subcommands() {
            command = subcommand(command, rest.next()?)?;
        }
        command.get_positionals().any(Arg::is_trailing_var_arg_set).then_some(words)
    }

    fn expand_paths(&self, words: &mut [String]) {
        let mut position = Position::after(&self.definition, &[]);
        for word in words {
            if let Some(start) = position.path_start(word) {
                word.replace_range(start.., &expand_home(&word[start..]));
            }
            position.pass(word);
        }
    }

    /// An error is what to tell the person.
    fn execute(&mut self, line: &str, console: &mut Console) -> Result<ControlFlow<()>, String> {
        if line.trim_start().starts_with('#') {
            return Ok(ControlFlow::Continue(()));
        }
        let mut words = words::split(line)
            .or_else(|| self.free_text(line))
            .ok_or("error: a quote is never closed")?;
        let Some(first) = words.first_mut() else { return Ok(ControlFlow::Continue(())) };
        if self.definition.find_subcommand(&*first).is_none()
            && self.definition.find_subcommand(first.to_lowercase()).is_some()
        {
            *first = first.to_lowercase();
        }
        self.expand_paths(&mut words);
        let matches = match self.definition.try_get_matches_from_mut(&words) {
            Ok(matches) => matches,
            Err(error) => {
                let text = self
                    .suggestions
                    .explain(&self.definition, &words, &error)
                    .unwrap_or_else(|| error.to_string().trim_end().to_owned());
                return if error.use_stderr() {
                    Err(text)
                } else {
                    console
                        .print(text)
                        .map(ControlFlow::Continue)
                        .map_err(|error| error.to_string())
                };
            }
        };
        let mut context =
            ShellContext { console, line, format: &mut self.format, next: None, exits: false };
        let outcome = self.state.run(&matches, &mut context);
        let flow = if context.exits { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        if let Some(next) = context.next {
            (self.definition, self.state) = (next.definition(), next);
        }
        outcome.map(|()| flow).map_err(|error| format!("error: {error}"))
    }
}

impl fmt::Debug for Shell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Shell")
            .field("prefix", &self.session.state.prefix())
            .finish_non_exhaustive()
    }
}
