#![allow(missing_docs)]

use std::time::Duration;

use crate::{Engine, ExitStatus, Golden, KeyPress, Mouse, Pattern, Rgb, Signal, Size, Style};

/// The one syntax tree, which is parsed, printed, run, recorded and exported.
#[derive(Clone, Debug, Default)]
pub struct Script {
    pub lines: Vec<Line>,
}

#[derive(Clone, Debug)]
pub struct Line {
    /// From 1.
    pub number: u32,
    pub statement: Statement,
    /// The numbers of the lines that hold a `screen` statement's golden.
    pub block: Vec<u32>,
}

/// `docs/scripts.md` says what each means.
#[derive(Clone, Debug, PartialEq)]
pub enum Statement {
    Blank,
    /// The text after the `#`.
    Comment(String),

    Size(Size),
    Env(Vec<(String, String)>),
    Cwd(String),
    Engine(Engine),
    Foreground(Rgb),
    Background(Rgb),
    Waiting {
        fallback: bool,
    },
    Sandbox(Option<String>),
    Timeout(Duration),
    Mask(Pattern),
    Spawn(Vec<String>),

    Type(String),
    TypeSecret(String),
    Press(Vec<KeyPress>),
    Send(Vec<u8>),
    SendLine(Vec<u8>),
    SendNow(Vec<u8>),
    Paste(String),
    Mouse(Mouse),
    Focus(bool),
    Resize(Size),
    Signal(Signal),
    HangUp,
    Sleep(Duration),

    Expect(Pattern),
    See(Pattern, Style),
    SeeNo(Pattern),
    Screen {
        styled: bool,
        golden: Option<Golden>,
    },
    Check(Check),
    /// `None` accepts any end.
    Exit(Option<ExitStatus>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Check {
    Restored,
    NoBell,
    NoFlicker,
}

pub(super) const CHECKS: [(&str, Check); 3] =
    [("restored", Check::Restored), ("no-bell", Check::NoBell), ("no-flicker", Check::NoFlicker)];

impl Statement {
    /// Whether it takes effect at the next `spawn` only.
    pub fn is_setting(&self) -> bool {
        use Statement::*;
        matches!(
            self,
            Size(_)
                | Env(_)
                | Cwd(_)
                | Engine(_)
                | Foreground(_)
                | Background(_)
                | Waiting { .. }
                | Sandbox(_)
        )
    }

    /// Whether it works on a running program.
    pub fn needs_program(&self) -> bool {
        use Statement::*;
        !self.is_setting() && !matches!(self, Blank | Comment(_) | Timeout(_) | Mask(_) | Spawn(_))
    }
}

impl Script {
    pub fn statements(&self) -> impl Iterator<Item = &Statement> {
        self.lines.iter().map(|line| &line.statement)
    }
}

/// Numbers the lines as they would be printed.
impl FromIterator<Statement> for Script {
    fn from_iter<I: IntoIterator<Item = Statement>>(statements: I) -> Self {
        let mut next = 1;
        let line = |statement: Statement| {
            let number = next;
            next += statement.to_string().split('\n').count() as u32;
            Line { number, statement, block: (number + 1..next).collect() }
        };
        Self { lines: statements.into_iter().map(line).collect() }
    }
}
