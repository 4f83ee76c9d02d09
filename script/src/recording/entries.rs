//! A recording, as the list of what has happened.

use std::collections::BTreeSet;
use std::time::Duration;

use ttyproof_expect::ExitStatus;
use ttyproof_vterm::{Pattern, Screen};

use super::events::InputEvent;
use super::secrets::SecretVariables;
use crate::statements::{Setting, Snapshot, Statement};

pub(super) const MAX_ENTRIES: usize = 100_000;
pub(super) const MAX_SCREENS: usize = 1000;
/// Of all statements together: half of what a script can have.
const MAX_TEXT: usize = 4 << 20;
/// What a recording holds, in words.
pub const LIMITS: &str = "100,000 statements, 4 MiB of them, or 1,000 screens";

/// What has happened to a program, from which a script is built that does it again.
#[derive(Debug, Default)]
pub struct Recording {
    /// What the script types from the environment, and must not hold.
    pub secrets: SecretVariables,
    /// They apply to the whole script, and to its goldens.
    pub masks: Vec<Pattern>,
    /// The pace of the whole script, if its replay needs one.
    pub pace: Option<Duration>,
    pub(super) settings: Vec<Setting>,
    pub(super) entries: Vec<Entry>,
    pub(super) screens: usize,
    pub(super) text: usize,
    pub(super) is_full: bool,
    pub(super) slowest: Duration,
    /// The programs whose exit is asserted.
    pub(super) exited: BTreeSet<Option<u32>>,
}

#[derive(Debug)]
pub(super) enum Entry {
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

    pub(super) fn add(&mut self, entry: Entry) -> usize {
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
    pub(super) fn statement(statement: impl Into<Statement>) -> Self {
        Self::Statements(vec![statement.into()])
    }
}

pub(super) fn comment(text: &str) -> Statement {
    Statement::Comment(format!(" {text}"))
}

pub(super) fn changing_screen_comment() -> Statement {
    comment("A screen is omitted here: it kept changing.")
}

/// The longest piece without digits of the last row that has words.
pub(super) fn steady_text(screen: &Screen) -> Option<String> {
    let row = screen.rows().rfind(|row| row.contains(char::is_alphabetic))?;
    let pieces = row.split(|c: char| !c.is_alphabetic() && c != ' ').map(str::trim);
    pieces.max_by_key(|piece| piece.len()).map(str::to_owned)
}
