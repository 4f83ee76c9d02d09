//! The statements, a family to a file. Each file parses, prints and runs its own.
//! `docs/scripts.md` says what each statement means.

mod input;
mod look;
mod mouse;
mod setting;
mod snapshot;

use std::fmt;
use std::sync::LazyLock;

use ttyproof_expect::host::Place;
use ttyproof_vterm::Error;
use ttyproof_vterm::syntax::{COMMENT_ADVICE, Scanner, lookup};

pub use self::input::Input;
pub use self::look::{Check, Look};
pub use self::setting::Setting;
pub(crate) use self::snapshot::{BLOCK_INDENT, block_lines};
pub use self::snapshot::{Snapshot, Taken};
use crate::arguments::{Parser, all};
use crate::stage::Stage;
use crate::words::{quote_words, word};

/// One line of a script, with its block if it has one.
#[derive(Clone, Debug, PartialEq)]
pub enum Statement {
    /// An empty line.
    Blank,
    /// The text after the `#`.
    Comment(String),
    /// Holds for later spawns.
    Setting(Setting),
    /// `spawn`, with the program and its arguments.
    Spawn(Vec<String>),
    /// Does something to the program.
    Input(Input),
    /// Waits for something of the program's.
    Look(Look),
    /// `screen`
    Screen(Snapshot),
}

/// The parser of what follows a statement's name.
#[derive(Clone, Copy)]
enum Form {
    Setting(Parser<Setting>),
    Spawn,
    Input(Parser<Input>),
    Look(Parser<Look>),
    Screen,
}

static FORMS: LazyLock<Vec<(&str, Form)>> = LazyLock::new(|| {
    let settings = setting::FORMS.iter().map(|(name, parse)| (*name, Form::Setting(*parse)));
    let inputs = input::FORMS.iter().map(|(name, parse)| (*name, Form::Input(*parse)));
    let looks = look::FORMS.iter().map(|(name, parse)| (*name, Form::Look(*parse)));
    let single = [("spawn", Form::Spawn), ("screen", Form::Screen)];
    settings.chain(inputs).chain(looks).chain(single).collect()
});

pub(crate) fn is_statement(word: &str) -> bool {
    FORMS.iter().any(|(name, _)| name.eq_ignore_ascii_case(word))
}

impl Statement {
    /// Reads one line. A block is left to the caller.
    pub(crate) fn parse(text: &str) -> Result<Self, Error> {
        let line = Scanner::new(text);
        if let Some(comment) = line.rest().strip_prefix('#') {
            return Ok(Self::Comment(comment.to_owned()));
        } else if line.rest().is_empty() {
            return Ok(Self::Blank);
        } else if line.rest().starts_with('|') {
            return Err(
                line.error("this row of a golden screen has no `screen` statement above it")
            );
        } else if let Some(at) = line.peek().find(char::is_whitespace) {
            let message = "this is a non-breaking or other special space; write a plain one";
            return Err(line.error(message).shifted(at));
        } else if line.peek().to_ascii_lowercase().starts_with("wait") && !is_statement(line.peek())
        {
            let message =
                "every statement waits by itself; to wait for text, use `see` or `expect`";
            return Err(line.error(message));
        }
        Self::scan(line).map_err(|error| {
            let before_comment =
                text.rfind(" # ").filter(|at| Self::scan(Scanner::new(&text[..*at])).is_ok());
            before_comment.map_or(error, |at| Error::new(COMMENT_ADVICE).shifted(at + 1))
        })
    }

    fn scan(mut line: Scanner<'_>) -> Result<Self, Error> {
        let line = &mut line;
        let statement = match line.word("a statement", |name| lookup("statement", name, &FORMS))? {
            Form::Setting(parse) => Self::Setting(parse(line)?),
            Form::Spawn => Self::Spawn(all(line, |line| word(line, "a program"))?),
            Form::Input(parse) => Self::Input(parse(line)?),
            Form::Look(parse) => Self::Look(parse(line)?),
            Form::Screen => Self::Screen(Snapshot::parse(line)?),
        };
        line.end().map(|()| statement)
    }

    /// Returns a screen that was collected.
    pub(crate) fn run(
        &self,
        stage: &mut Stage,
        place: Place,
    ) -> ttyproof_expect::Result<Option<Taken>> {
        match self {
            Self::Blank | Self::Comment(_) => {}
            Self::Setting(setting) => setting.run(stage, &place)?,
            Self::Spawn(words) => stage.spawn(words, place)?,
            Self::Input(input) => input.run(stage, place)?,
            Self::Look(look) => look.run(stage.program(&place)?)?,
            Self::Screen(snapshot) => return snapshot.run(stage, place),
        }
        Ok(None)
    }

    /// Whether it works on a running program.
    pub fn needs_program(&self) -> bool {
        matches!(self, Self::Input(_) | Self::Look(_) | Self::Screen(_))
    }
}

impl fmt::Display for Statement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Blank => Ok(()),
            Self::Comment(text) => write!(f, "#{text}"),
            Self::Setting(setting) => setting.fmt(f),
            Self::Spawn(words) => write!(f, "spawn {}", quote_words(words)),
            Self::Input(input) => input.fmt(f),
            Self::Look(look) => look.fmt(f),
            Self::Screen(snapshot) => snapshot.fmt(f),
        }
    }
}

macro_rules! statement_from {
    ($($family:ident => $variant:ident),*) => {$(
        impl From<$family> for Statement {
            fn from(statement: $family) -> Self {
                Self::$variant(statement)
            }
        }
    )*};
}

statement_from!(Setting => Setting, Input => Input, Look => Look, Snapshot => Screen);
