use std::collections::HashSet;
use std::fmt;

use ttyproof_expect::ErrorKind;
use ttyproof_expect::host::Place;
use ttyproof_vterm::syntax::{Scanner, quote};
use ttyproof_vterm::{Error, Pattern, Scope};

use super::scope::{Then, scope};
use crate::arguments::{Parser, pattern};
use crate::context::RunContext;
use crate::reply::Reply;
use crate::variables::name;
use crate::words::{assignment, quote_word, quote_words, word};

/// A statement that declares a variable. Each has its name first.
#[derive(Clone, Debug, PartialEq)]
pub enum Variable {
    /// `let`. With no value, it takes that of the program's environment.
    Let(String, Option<String>),
    /// `capture`
    Capture(String, Pattern, Scope),
    /// `matrix`
    Matrix(String, Vec<String>),
}

pub(super) const FORMS: &[(&str, Parser<Variable>)] = &[
    ("let", |line| assignment(line).map(|(name, value)| Variable::Let(name, value))),
    ("capture", |line| {
        Ok(Variable::Capture(name(line)?, pattern(line)?, scope(line, Then::Nothing)?))
    }),
    ("matrix", matrix),
];

fn matrix(line: &mut Scanner<'_>) -> Result<Variable, Error> {
    let (name, mut values, mut known) = (name(line)?, Vec::new(), HashSet::new());
    if line.rest().starts_with('=') {
        return Err(line.error("write `matrix NAME VALUE…`, with no `=`"));
    }
    while values.is_empty() || !line.rest().is_empty() {
        let (start, value) = (line.clone(), word(line, "a value")?);
        if !known.insert(value.clone()) {
            return Err(start.error(format!("the value {} is given twice", quote(value))));
        }
        values.push(value);
    }
    Ok(Variable::Matrix(name, values))
}

impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Let(name, None) => write!(f, "let {name}"),
            Self::Let(name, Some(value)) => write!(f, "let {name}={}", quote_word(value)),
            Self::Capture(name, pattern, scope) => {
                write!(f, "capture {name} {}", scope.after(pattern))
            }
            Self::Matrix(name, values) => {
                // An empty pair of quotes keeps a `=` from looking like an assignment.
                let values = quote_words(values);
                write!(
                    f,
                    "matrix {name} {}{values}",
                    if values.starts_with('=') { "''" } else { "" }
                )
            }
        }
    }
}

impl Variable {
    /// What it declares.
    pub fn name(&self) -> &str {
        let (Self::Let(name, _) | Self::Capture(name, ..) | Self::Matrix(name, _)) = self;
        name
    }

    pub(super) fn run(
        &self,
        context: &mut RunContext,
        place: &Place,
    ) -> ttyproof_expect::Result<()> {
        let invalid = |message: String| place.error(ErrorKind::Invalid, message);
        let value = match self {
            Self::Let(_, Some(value)) => value.clone(),
            Self::Let(name, None) => context.command(&[]).variable(name).ok_or_else(|| {
                invalid(format!("{name} is not set in the program's environment, or is not UTF-8"))
            })?,
            Self::Capture(_, pattern, scope) => {
                context.program(place)?.scope(scope).capture(pattern)?
            }
            Self::Matrix(name, values) => {
                let first = values.first().map(String::as_str);
                context.variant.get(name).or(first).unwrap_or_default().to_owned()
            }
        };
        context.reply(|| Reply::Value(value.clone()));
        context.variables.set(self.name(), value).map_err(|error| invalid(error.to_string()))
    }
}
