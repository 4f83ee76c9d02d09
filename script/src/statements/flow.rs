//! Control flow: `if`, `require`, `include` and `terminal`. The interpreter runs these itself.

use std::collections::HashSet;
use std::fmt;

use ttyproof_vterm::syntax::{BLANKS, Scanner, Values, is_name};
use ttyproof_vterm::{Error, Pattern, Scope};

use super::scope::{Then, scope};
use super::template::{Unresolved, VariableDetector};
use crate::arguments::{Parser, pattern};
use crate::variables::Limited;
use crate::words::{assignment, quote_word, word};

/// A statement that chooses what runs, and where.
#[derive(Clone, Debug, PartialEq)]
pub enum Flow {
    /// `require`
    Require(Requirement),
    /// `include`, with the names and values of the variables that apply inside the file.
    Include(String, Vec<(String, String)>),
    /// `terminal`
    Terminal(String),
}

/// What `require` asks for.
#[derive(Clone, Debug, PartialEq)]
pub enum Requirement {
    /// A program that can be found.
    Program(String),
    /// A variable or `os`, and its value.
    Value(String, String),
}

/// What an `if` asks.
#[derive(Clone, Debug, PartialEq)]
pub enum Condition {
    /// A variable or `os`, and its value.
    Is(String, String),
    /// `see`
    See(Pattern, Scope),
    /// `not`
    Not(Box<Condition>),
    /// The text of one that has a `${NAME}`.
    Template(String),
}

pub(super) const FORMS: &[(&str, Parser<Flow>)] = &[
    ("require", |line| requirement(line).map(Flow::Require)),
    ("include", include),
    ("terminal", |line| filled_word(line, "a terminal's name").map(Flow::Terminal)),
];

pub(super) fn filled_word(line: &mut Scanner<'_>, what: &str) -> Result<String, Error> {
    let empty = line.error(format!("expected {what}, and this is empty"));
    Some(word(line, what)?).filter(|word| !word.is_empty()).ok_or(empty)
}

fn include(line: &mut Scanner<'_>) -> Result<Flow, Error> {
    let (file, mut arguments, mut names) =
        (filled_word(line, "a file")?, Vec::new(), HashSet::new());
    while !line.rest().is_empty() {
        let start = line.clone();
        if !is_comparison(line) {
            return Err(
                line.error("expected NAME=value; a path or a value with spaces needs quotes")
            );
        }
        let (name, value) = comparison(line)?;
        if !names.insert(name.clone()) {
            return Err(start.error(format!("`{name}` is given twice")));
        }
        arguments.push((name, value));
    }
    Ok(Flow::Include(file, arguments))
}

fn is_comparison(line: &Scanner<'_>) -> bool {
    line.peek().split_once('=').is_some_and(|(name, _)| is_name(name))
}

fn comparison(line: &mut Scanner<'_>) -> Result<(String, String), Error> {
    assignment(line).map(|(name, value)| (name, value.unwrap_or_default()))
}

fn requirement(line: &mut Scanner<'_>) -> Result<Requirement, Error> {
    match is_comparison(line) {
        true => comparison(line).map(|(name, value)| Requirement::Value(name, value)),
        false => filled_word(line, "a program, or NAME=value").map(Requirement::Program),
    }
}

impl Condition {
    /// While the variables are not known.
    pub(super) fn parse_open(line: &mut Scanner<'_>) -> Result<Self, Error> {
        let (text, detector) = (line.rest(), VariableDetector::default());
        let mut watched = line.clone();
        watched.values = &detector;
        let condition = Self::parse(&mut watched, Then::OpenStatement)?;
        let text = &text[..text.len() - watched.rest().len()];
        line.advance(text.len());
        let template = || Self::Template(text.trim_end_matches(BLANKS).to_owned());
        Ok(if detector.has_seen_a_name() { template() } else { condition })
    }

    fn parse(line: &mut Scanner<'_>, then: Then) -> Result<Self, Error> {
        let is_negated = line.keyword("not");
        let condition = if line.keyword("see") {
            Self::See(pattern(line)?, scope(line, then)?)
        } else if is_comparison(line) {
            comparison(line).map(|(name, value)| Self::Is(name, value))?
        } else {
            return Err(line.error("expected `NAME=value` or `see PATTERN`, perhaps after `not`"));
        };
        Ok(if is_negated { Self::Not(condition.into()) } else { condition })
    }

    /// With the values in the place of its variables.
    pub(crate) fn resolve(&self, values: &dyn Values) -> Result<Self, Unresolved> {
        let Self::Template(text) = self else { return Ok(self.clone()) };
        let values = Limited::new(values);
        let mut line = Scanner::new(text);
        line.values = &values;
        Self::parse(&mut line, Then::Nothing).map_err(|error| Unresolved::new(text, None, error))
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Is(name, value) => write!(f, "{name}={}", quote_word(value)),
            Self::See(pattern, scope) => write!(f, "see {}", scope.after(pattern)),
            Self::Not(condition) => write!(f, "not {condition}"),
            Self::Template(text) => f.write_str(text),
        }
    }
}

impl fmt::Display for Requirement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            // An empty pair of quotes keeps a `=` from making a comparison of it.
            Self::Program(name) if name.contains('=') => write!(f, "''{}", quote_word(name)),
            Self::Program(name) => f.write_str(&quote_word(name)),
            Self::Value(name, value) => write!(f, "{name}={}", quote_word(value)),
        }
    }
}

impl fmt::Display for Flow {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Require(requirement) => write!(f, "require {requirement}"),
            Self::Include(file, arguments) => {
                write!(f, "include {}", quote_word(file))?;
                arguments.iter().try_for_each(|(name, it)| write!(f, " {name}={}", quote_word(it)))
            }
            Self::Terminal(name) => write!(f, "terminal {}", quote_word(name)),
        }
    }
}
