//! Builds a script from what was done to a program: for `record`, `live` and the explorer.
//!
//! A [`Recording`] takes statements and screens. It alone decides what a written script starts with,
//! which timeout it needs, and what has to stay out of it as a secret. An [`InputLog`] makes one
//! from a person's keys.
//!
//! ```
//! use ttyproof_script::recording::Recording;
//! use ttyproof_script::{Input, Statement};
//!
//! let mut recording = Recording::default();
//! recording.push(Statement::Spawn(vec!["login".into()]));
//! let name = recording.secrets.add("PASSWORD", "tr0ub4dor");
//! recording.push(Input::TypeSecret(name));
//! assert_eq!(
//!     recording.script().to_string(),
//!     "# Needs the environment variable PASSWORD.\nspawn login\ntype-secret PASSWORD\n"
//! );
//! ```

mod build;
mod coalesce;
mod echo;
mod input_log;
mod passwords;
mod secrets;
mod sent;
mod verify;

use std::collections::BTreeSet;
use std::time::Duration;

use ttyproof_expect::ExitStatus;
use ttyproof_vterm::{Pattern, Screen};

pub use self::coalesce::needs_styles;
pub use self::input_log::{InputEvent, InputLog, Stability};
pub use self::passwords::Password;
pub use self::secrets::SecretVariables;
pub use self::sent::{awaits_echo, decode_inputs};
pub use self::verify::CLEAN_RUNS;
use crate::statements::{Input, Setting, Snapshot, Statement};

const MAX_ENTRIES: usize = 100_000;
const MAX_SCREENS: usize = 1000;
/// Of all statements together: half of what a script can have.
const MAX_TEXT: usize = 4 << 20;
/// What a recording holds, in words.
pub const LIMITS: &str = "100,000 statements, 4 MiB of them, or 1,000 screens";

/// What has happened to a program, from which a script is built that does it again.
#[derive(Debug, Default)]
pub struct Recording {
    /// What the script types from the environment, and must not hold.
    pub secrets: SecretVariables,
    /// They hold for the whole script, and are applied to its goldens.
    pub masks: Vec<Pattern>,
    settings: Vec<Setting>,
    entries: Vec<Entry>,
    screens: usize,
    text: usize,
    is_full: bool,
    slowest: Duration,
    /// The programs whose exit is asserted.
    exited: BTreeSet<Option<u32>>,
}

#[derive(Debug)]
enum Entry {
    Statements(Vec<Statement>),
    /// One event, which is joined with its neighbours.
    Input {
        event: InputEvent,
        was_echoed: bool,
    },
    /// It is dropped if it repeats the last, and styled if only its styles are new.
    Screen(Screen),
    /// It is kept as the user was shown it.
    ShownScreen {
        screen: Screen,
        styled: bool,
    },
    /// The user's own `screen`, and a screen of that terminal.
    Snapshot(Snapshot, Screen),
    /// Text to wait for, where there is no golden.
    SteadyText(String),
    /// The end of the program with this id, which no statement has checked.
    Exit(Option<u32>, ExitStatus),
}

impl Recording {
    /// Adds a statement, and gives its index.
    pub fn push(&mut self, statement: impl Into<Statement>) -> usize {
        self.add(Entry::Statements(vec![statement.into()]))
    }

    /// Puts these in the place of the statement at `index`.
    pub fn replace(&mut self, index: usize, statements: Vec<Statement>) {
        if let Some(entry) = self.entries.get_mut(index) {
            *entry = Entry::Statements(statements);
        }
    }

    /// Adds a golden of this screen.
    pub fn push_screen(&mut self, screen: Screen, styled: bool) {
        self.add(Entry::ShownScreen { screen, styled });
    }

    /// Adds the user's own `screen`, and gives its index. `like` is a screen of that terminal.
    pub fn push_snapshot(&mut self, snapshot: Snapshot, like: Screen) -> usize {
        self.add(Entry::Snapshot(snapshot, like))
    }

    /// Of a screen that keeps changing, a replay waits for some text, if that `has_stayed`.
    pub fn push_changing_screen(&mut self, screen: &Screen, has_stayed: impl Fn(&str) -> bool) {
        self.push(changing_screen_comment());
        if let Some(text) = steady_text(screen).filter(|it| has_stayed(it)) {
            self.add(Entry::SteadyText(text));
        }
    }

    /// Asserts the exit of the program with this id, once.
    pub fn push_exit(&mut self, program: Option<u32>, status: ExitStatus) {
        if self.exited.insert(program) {
            self.add(Entry::Exit(program, status));
        }
    }

    /// Leaves the exit of this program to the user's own `exit`.
    pub fn omit_exit(&mut self, program: Option<u32>) {
        self.exited.insert(program);
        let is_ours = |entry: &Entry| matches!(entry, Entry::Exit(id, _) if *id == program);
        if let Some(index) = self.entries.iter().rposition(is_ours).filter(|_| !self.is_full) {
            self.replace(index, Vec::new());
        }
    }

    /// Notes how long the program has taken over a step, which the timeout has to allow.
    pub fn note_wait(&mut self, time: Duration) {
        self.slowest = self.slowest.max(time);
    }

    /// Whether it has reached one of the [`LIMITS`], and takes no more.
    pub fn is_full(&self) -> bool {
        self.is_full
    }

    fn add(&mut self, entry: Entry) -> usize {
        match &entry {
            Entry::Statements(all) => {
                self.text += all.iter().map(|it| it.to_string().len()).sum::<usize>()
            }
            Entry::Snapshot(..) | Entry::Screen(_) | Entry::ShownScreen { .. } => self.screens += 1,
            Entry::Input { .. } | Entry::SteadyText(_) | Entry::Exit(..) => {}
        }
        let index = self.entries.len();
        self.is_full |= index >= MAX_ENTRIES || self.screens > MAX_SCREENS || self.text > MAX_TEXT;
        self.entries.extend((!self.is_full).then_some(entry));
        index
    }
}

impl Entry {
    fn statement(statement: impl Into<Statement>) -> Self {
        Self::Statements(vec![statement.into()])
    }
}

fn comment(text: &str) -> Statement {
    Statement::Comment(format!(" {text}"))
}

fn changing_screen_comment() -> Statement {
    comment("A screen is left out here: it kept changing.")
}

/// The longest piece without digits of the last row that has words.
fn steady_text(screen: &Screen) -> Option<String> {
    let row = screen.rows().rfind(|row| row.contains(char::is_alphabetic))?;
    let pieces = row.split(|c: char| !c.is_alphabetic() && c != ' ').map(str::trim);
    pieces.max_by_key(|piece| piece.len()).map(str::to_owned)
}

/// The variable of a `type-secret`.
pub fn secret_name(statement: &Statement) -> Option<&str> {
    let Statement::Input(Input::TypeSecret(name)) = statement.innermost() else { return None };
    Some(name)
}
