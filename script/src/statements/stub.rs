//! `stub`, `check called` and `check not-called`.

use std::fmt;

use ttyproof_vterm::Error;
use ttyproof_vterm::syntax::Scanner;

use crate::arguments::{Parser, optional};
use crate::words::{quote_words, word};
use crate::{block, doubles};

/// A statement about a stubbed program.
#[derive(Clone, Debug, PartialEq)]
pub enum StubStep {
    /// `stub`
    Stub(StubRule),
    /// `check called`, with the program and the first arguments.
    Called(Vec<String>),
    /// `check not-called`
    NotCalled(Vec<String>),
}

/// What a `stub` says.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct StubRule {
    /// The program and the first arguments.
    pub words: Vec<String>,
    /// Its exit code.
    pub exit: u8,
    /// `stdin=read`
    pub reads_stdin: bool,
    /// What it prints.
    pub rows: Vec<String>,
}

impl StubRule {
    /// An argument that reads like one of the statement's own options.
    pub(crate) fn misplaced_option(&self) -> Option<&str> {
        self.words.iter().skip(1).map(String::as_str).find(|word| {
            let word = word.to_ascii_lowercase();
            word == "stdin=read"
                || word.strip_prefix("exit=").is_some_and(|it| it.parse::<u8>().is_ok())
        })
    }
}

pub(super) const FORMS: &[(&str, Parser<StubStep>)] = &[("stub", stub)];

/// What may follow `check`.
pub(super) const CHECKS: &[(&str, Parser<StubStep>)] = &[
    ("called", |line| call(line).map(StubStep::Called)),
    ("not-called", |line| call(line).map(StubStep::NotCalled)),
];

fn stub(line: &mut Scanner<'_>) -> Result<StubStep, Error> {
    let (mut rule, mut given) = (StubRule::default(), Vec::new());
    while let Some(name) = option_name(line) {
        let start = line.clone();
        let value = word(line, "an option")?.split_off(name.len() + 1);
        match &*name {
            _ if given.contains(&name) => {
                return Err(start.error(format!("`{name}` is given twice")));
            }
            "exit" => {
                let code = value.parse().ok();
                rule.exit = code.ok_or(start.error("expected an exit code from 0 to 255"))?;
            }
            "stdin" if value.eq_ignore_ascii_case("read") => rule.reads_stdin = true,
            _ => return Err(start.error("expected `exit=N`, `stdin=read` or a program")),
        }
        given.push(name);
    }
    Ok(StubStep::Stub(StubRule { words: call(line)?, ..rule }))
}

fn option_name(line: &Scanner<'_>) -> Option<String> {
    let (name, _) = line.peek().split_once('=')?;
    name.chars().all(|c| c.is_ascii_alphabetic()).then(|| name.to_ascii_lowercase())
}

fn call(line: &mut Scanner<'_>) -> Result<Vec<String>, Error> {
    let start = line.clone();
    let mut words = vec![word(line, "a program")?];
    doubles::check_program(&words[0]).map_err(|why| start.error(why.to_string()))?;
    while let Some(argument) = optional(line, |line| word(line, "an argument"))? {
        words.push(argument);
    }
    Ok(words)
}

impl fmt::Display for StubStep {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Stub(StubRule { words, exit, reads_stdin, rows }) => {
                let exit = if *exit == 0 { String::new() } else { format!("exit={exit} ") };
                let stdin = if *reads_stdin { "stdin=read " } else { "" };
                // An empty pair of quotes keeps a `=` from making an option of the program.
                let guard = if words.iter().take(1).any(|it| it.contains('=')) { "''" } else { "" };
                write!(f, "stub {exit}{stdin}{guard}{}", quote_words(words))?;
                block::print(f, rows.iter().map(|row| format!("|{row}")))
            }
            Self::Called(words) => write!(f, "check called {}", quote_words(words)),
            Self::NotCalled(words) => write!(f, "check not-called {}", quote_words(words)),
        }
    }
}
