//! Parses one line into a statement: finds its family by its name, and handles `if`, `finally` and
//! variables.

use std::borrow::Cow;
use std::sync::LazyLock;

use ttyproof_vterm::Error;
use ttyproof_vterm::syntax::{COMMENT_ADVICE, Scanner, Values, lookup};

use super::assertion::{self, Assertion};
use super::demo::{self, Demo};
use super::effect::Effect;
use super::file_step::{self, FileStep};
use super::flow::{self, Condition, Flow};
use super::http::{self, HttpStep};
use super::input::{self, Input};
use super::setting::{self, Setting};
use super::snapshot::Snapshot;
use super::statement::Statement;
use super::stub::{self, StubRule, StubStep};
use super::template::{Template, Unresolved, VariableDetector};
use super::variable::{self, Variable};
use crate::arguments::{Parser, all};
use crate::block::BlockKind;
use crate::variables::Limited;
use crate::words::word;

/// The most `if`s in one line.
const MAX_CONDITIONS: usize = 32;

/// The parser of what follows a statement's name.
#[derive(Clone, Copy)]
enum Form {
    Setting(Parser<Setting>),
    Spawn,
    Input(Parser<Input>),
    Assertion(Parser<Assertion>),
    Screen,
    FileStep(Parser<FileStep>),
    Stub(Parser<StubStep>),
    Http(Parser<HttpStep>),
    Variable(Parser<Variable>),
    Flow(Parser<Flow>),
    Demo(Parser<Demo>),
    If,
    Finally,
}

fn family<T>(
    forms: &'static [(&str, Parser<T>)],
    form: fn(Parser<T>) -> Form,
) -> Vec<(&'static str, Form)> {
    forms.iter().map(|(name, parse)| (*name, form(*parse))).collect()
}

/// What may follow `check`, and is no [`Assertion`].
static CHECKS: LazyLock<Vec<(&str, Form)>> = LazyLock::new(|| {
    [
        family(file_step::CHECKS, Form::FileStep),
        family(stub::CHECKS, Form::Stub),
        family(http::CHECKS, Form::Http),
    ]
    .concat()
});

static FORMS: LazyLock<Vec<(&str, Form)>> = LazyLock::new(|| {
    [
        family(setting::FORMS, Form::Setting),
        family(input::FORMS, Form::Input),
        family(assertion::FORMS, Form::Assertion),
        vec![("spawn", Form::Spawn), ("screen", Form::Screen), ("if", Form::If)],
        vec![("finally", Form::Finally)],
        family(file_step::FORMS, Form::FileStep),
        family(stub::FORMS, Form::Stub),
        family(http::FORMS, Form::Http),
        family(variable::FORMS, Form::Variable),
        family(flow::FORMS, Form::Flow),
        family(demo::FORMS, Form::Demo),
    ]
    .concat()
});

pub(crate) fn is_statement(word: &str) -> bool {
    FORMS.iter().any(|(name, _)| name.eq_ignore_ascii_case(word))
}

/// Reads a statement's name, which no variable can stand for.
fn form(line: &mut Scanner<'_>) -> Result<Form, Error> {
    let mut check = line.clone();
    if check.keyword("check")
        && let Some((_, form)) = CHECKS.iter().find(|(name, _)| check.keyword(name))
    {
        *line = check;
        return Ok(*form);
    }
    line.word("a statement", |name| lookup("statement", name, &FORMS))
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
            return Err(line.error(
                "this row has no `screen` statement above it, nor a `file` or a `check file`",
            ));
        } else if let Some(at) = line.peek().find(char::is_whitespace) {
            let message = "this is a non-breaking or other special space; write a plain one";
            return Err(line.error(message).shifted(at));
        } else if line.peek().to_ascii_lowercase().starts_with("wait") && !is_statement(line.peek())
        {
            let message =
                "every statement waits automatically; to wait for text, use `see` or `expect`";
            return Err(line.error(message));
        }
        with_comment_advice(text, |text| Self::scan_open(Scanner::new(text), 0))
    }

    /// While the variables are not known.
    fn scan_open(mut line: Scanner<'_>, conditions: usize) -> Result<Self, Error> {
        let (start, detector) = (line.clone(), VariableDetector::default());
        let form = form(&mut line)?;
        if matches!(form, Form::If) {
            if conditions == MAX_CONDITIONS {
                return Err(start.error(format!("a line can have {MAX_CONDITIONS} `if`s at most")));
            }
            let condition = Condition::parse_open(&mut line)?;
            return Ok(Self::If(condition, Self::scan_open(line, conditions + 1)?.into()));
        }
        if matches!(form, Form::Finally) {
            return Self::scan_finally(line, conditions);
        }
        let statement = Self::scan(start.clone(), &detector);
        if !detector.has_seen_a_name() {
            return statement;
        }
        let kind = match form {
            Form::Screen => Some(BlockKind::Screen),
            Form::FileStep(_) if !start.clone().keyword("run") => Some(BlockKind::Rows),
            Form::Stub(_) if start.clone().keyword("stub") => Some(BlockKind::Rows),
            Form::Http(_) if HttpStep::takes_block(start.peek()) => Some(BlockKind::Rows),
            _ => None,
        };
        let effect = statement.map_or(Effect::Unknown, |it| it.effect());
        Ok(Self::Template(Template::new(start.rest(), kind, effect)))
    }

    /// What follows `finally`.
    fn scan_finally(line: Scanner<'_>, conditions: usize) -> Result<Self, Error> {
        use Effect::{Defers, Evaluates, ReadsEnvironment, SwitchesTerminal};
        let refusal =
            line.error("`finally` takes no declaration, `require`, `terminal` or `finally`");
        if line.clone().keyword("finally") {
            return Err(refusal);
        }
        let then = Self::scan_open(line, conditions)?;
        match then.effect() {
            _ if then.declared().is_some() => Err(refusal),
            Evaluates | ReadsEnvironment | SwitchesTerminal | Defers => Err(refusal),
            _ => Ok(Self::Finally(then.into())),
        }
    }

    /// Any statement but an `if` or a `finally`.
    fn scan<'a>(mut line: Scanner<'a>, values: &'a dyn Values) -> Result<Self, Error> {
        let (form, line) = (form(&mut line)?, &mut line);
        line.values = values;
        let statement = match form {
            Form::Setting(parse) => Self::Setting(parse(line)?),
            Form::Spawn => Self::Spawn(all(line, |line| word(line, "a program"))?),
            Form::Input(parse) => Self::Input(parse(line)?),
            Form::Assertion(parse) => Self::Assertion(parse(line)?),
            Form::Screen => Self::Screen(Snapshot::parse(line)?),
            Form::FileStep(parse) => Self::FileStep(parse(line)?),
            Form::Stub(parse) => Self::Stub(parse(line)?),
            Form::Http(parse) => Self::Http(parse(line)?),
            Form::Variable(parse) => Self::Variable(parse(line)?),
            Form::Flow(parse) => Self::Flow(parse(line)?),
            Form::Demo(parse) => Self::Demo(parse(line)?),
            Form::If | Form::Finally => {
                return Err(line.error("expected a statement other than `if` or `finally`"));
            }
        };
        line.end().map(|()| statement)
    }

    /// With the values in the place of its variables. Those of an `if` are left for their turn.
    pub(crate) fn resolve(&self, values: &dyn Values) -> Result<Cow<'_, Self>, Unresolved> {
        let values: &dyn Values = &Limited::new(values);
        let mut statement = match self {
            Self::Template(template) => template.resolve(|text, rows| {
                let scan = |text: &str| Self::scan(Scanner::new(text), values);
                let mut statement = with_comment_advice(text, scan).map_err(|it| (None, it))?;
                statement.attach(rows).map_err(|(row, error)| (Some(row), error))?;
                Ok(statement)
            })?,
            Self::FileStep(FileStep::File(..)) | Self::Stub(StubStep::Stub(_)) => self.clone(),
            Self::Http(it) if it.answer().is_some_and(|it| !it.rows.is_empty()) => self.clone(),
            _ => return Ok(Cow::Borrowed(self)),
        };
        let rows = match &mut statement {
            Self::FileStep(FileStep::File(_, rows))
            | Self::Stub(StubStep::Stub(StubRule { rows, .. })) => Some(rows),
            Self::Http(step) => step.answer_mut().map(|it| &mut it.rows),
            _ => None,
        };
        if let Some(rows) = rows {
            for (index, row) in rows.iter_mut().enumerate() {
                let text =
                    values.expand(row).map_err(|it| Unresolved::new(row, Some(index), it))?;
                *row = text.into_owned();
            }
        }
        Ok(Cow::Owned(statement))
    }
}

fn with_comment_advice(
    text: &str,
    scan: impl Fn(&str) -> Result<Statement, Error>,
) -> Result<Statement, Error> {
    scan(text).map_err(|error| {
        let before_comment = text.rfind(" # ").filter(|at| scan(&text[..*at]).is_ok());
        before_comment.map_or(error, |at| Error::new(COMMENT_ADVICE).shifted(at + 1))
    })
}
