//! The statements, a family to a file. Each file parses, prints and runs its own.
//! `docs/reference/scripts.md` says what each statement means.

mod assertion;
mod demo;
mod effect;
mod file_step;
mod flow;
mod http;
mod input;
mod mouse;
#[cfg_attr(not(feature = "mock"), path = "refuse_doubles.rs")]
mod run_doubles;
mod scope;
mod setting;
mod snapshot;
mod stub;
mod template;
mod variable;

use std::borrow::Cow;
use std::fmt;
use std::sync::LazyLock;

use ttyproof_expect::host::Place;
use ttyproof_vterm::Error;
use ttyproof_vterm::syntax::{COMMENT_ADVICE, Scanner, Values, lookup};

pub use self::assertion::{Assertion, Check};
pub use self::demo::Demo;
pub use self::effect::{Effect, Scope};
pub use self::file_step::FileStep;
pub use self::flow::{Condition, Flow, Requirement};
pub(crate) use self::http::NO_SERVER;
pub use self::http::{Answer, Endpoint, HttpStep};
pub use self::input::Input;
pub use self::setting::{Setting, Stream};
pub use self::snapshot::Snapshot;
pub use self::stub::{StubRule, StubStep};
pub use self::template::Template;
pub(crate) use self::template::Unresolved;
use self::template::VariableDetector;
pub use self::variable::Variable;
use crate::arguments::{Parser, all};
use crate::block::{self, Block, BlockKind, Located};
use crate::context::{CollectedBlock, RunContext};
use crate::variables::{Limited, SERVER_VARIABLE};
use crate::words::{quote_words, word};

/// The most `if`s in one line.
const MAX_CONDITIONS: usize = 32;
pub(crate) const MAX_FINALLY: usize = 1000;
pub(crate) const TOO_MANY_FINALLY: &str = "a test can have 1000 `finally` statements at most";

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
    /// Waits until the program's output or state is as stated.
    Assertion(Assertion),
    /// `screen`
    Screen(Snapshot),
    /// Writes or checks a file, or runs a helper.
    FileStep(FileStep),
    /// Stubs a program, or checks its calls.
    Stub(StubStep),
    /// Works the mock HTTP server.
    Http(HttpStep),
    /// Declares a variable.
    Variable(Variable),
    /// Chooses what runs, and where.
    Flow(Flow),
    /// Shapes a demo.
    Demo(Demo),
    /// `if`, with its condition, and what runs if that holds.
    If(Condition, Box<Statement>),
    /// `finally`, with what runs when the test ends.
    Finally(Box<Statement>),
    /// Any other statement, while it has a `${NAME}` that may be a variable.
    Template(Template),
}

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

    /// Itself, less any `if`s and `finally`.
    pub fn innermost(&self) -> &Self {
        if let Self::If(_, then) | Self::Finally(then) = self { then.innermost() } else { self }
    }

    pub(crate) fn block_kind(&self) -> Option<BlockKind> {
        match self.innermost() {
            Self::Screen(_) => Some(BlockKind::Screen),
            Self::FileStep(FileStep::Run(_) | FileStep::RunExit(..)) => None,
            Self::FileStep(_) | Self::Stub(StubStep::Stub(_)) => Some(BlockKind::Rows),
            Self::Http(step) => step.answer().map(|_| BlockKind::Rows),
            Self::Template(template) => template.kind,
            _ => None,
        }
    }

    /// Gives it these lines as its block.
    pub(crate) fn attach(&mut self, lines: &[&str]) -> Result<(), Located> {
        match self {
            _ if lines.is_empty() => {}
            Self::If(_, then) | Self::Finally(then) => then.attach(lines)?,
            Self::Template(template) => template.attach(lines),
            Self::Http(step) => step.answer_mut().map_or(Ok(()), |it| it.attach(lines))?,
            Self::Screen(it) => it.golden = Some(block::golden(lines, it.styled)?),
            Self::FileStep(FileStep::File(_, rows))
            | Self::Stub(StubStep::Stub(StubRule { rows, .. })) => {
                *rows = block::rows(lines).map(Into::into).collect()
            }
            Self::FileStep(FileStep::CheckText(_, text) | FileStep::CheckOutput(text)) => {
                *text = Some(block::file_text(lines))
            }
            _ => return Err((0, Scanner::new(lines[0]).error("the check above takes no block"))),
        }
        Ok(())
    }

    /// If it takes a block that `--update` fills: the one that it has.
    pub(crate) fn fillable(&self) -> Option<Option<Block>> {
        match self {
            Self::Screen(snapshot) => Some(snapshot.golden.clone().map(Block::Screen)),
            Self::FileStep(FileStep::CheckText(_, text) | FileStep::CheckOutput(text)) => {
                Some(text.clone().map(Block::File))
            }
            _ => None,
        }
    }

    /// Whether it has yet to get the block that `--update` fills.
    pub fn lacks_block(&self) -> bool {
        matches!(self.innermost().fillable(), Some(None))
    }

    /// Gives it a block that was collected.
    pub fn fill(&mut self, block: &Block) {
        match (self, block.clone()) {
            (Self::If(_, then) | Self::Finally(then), _) => then.fill(block),
            (Self::Screen(it), Block::Screen(golden)) => it.golden = Some(golden),
            (
                Self::FileStep(FileStep::CheckText(_, slot) | FileStep::CheckOutput(slot)),
                Block::File(text),
            ) => *slot = Some(text),
            _ => {}
        }
    }

    /// The variable that it declares, if it is run.
    pub(crate) fn declared(&self) -> Option<String> {
        match &*self.innermost().resolve(&VariableDetector::default()).ok()? {
            Self::Http(HttpStep::Serve(_)) => Some(SERVER_VARIABLE.to_owned()),
            Self::Variable(variable) => Some(variable.name().to_owned()),
            _ => None,
        }
    }

    pub(crate) fn presses(&self) -> usize {
        match self.innermost() {
            Self::Input(Input::Press(keys) | Input::PressUntil(keys, ..)) => keys.len(),
            _ => 0,
        }
    }

    /// Runs a resolved statement that stays in its own line. Returns a block that was collected.
    pub(crate) fn run(
        &self,
        context: &mut RunContext,
        place: Place,
    ) -> ttyproof_expect::Result<Option<CollectedBlock>> {
        match self {
            Self::Setting(setting) => setting.run(context, &place)?,
            Self::Spawn(words) => context.spawn(words, place)?,
            Self::Input(input) => input.run(context, place)?,
            Self::Assertion(assertion) => assertion.run(context, &place)?,
            Self::Screen(snapshot) => return snapshot.run(context, place),
            Self::FileStep(file_step) => return file_step.run(context, place),
            Self::Stub(step) => step.run(context, &place)?,
            Self::Http(step) => step.run(context, &place)?,
            Self::Variable(variable) => variable.run(context, &place)?,
            Self::Demo(demo) => demo.run(context, &place)?,
            Self::Blank
            | Self::Comment(_)
            | Self::Flow(_)
            | Self::If(..)
            | Self::Finally(_)
            | Self::Template(_) => {}
        }
        Ok(None)
    }

    /// What it does, or for an `if`, what the statement that it guards does.
    #[deny(clippy::wildcard_enum_match_arm)]
    pub fn effect(&self) -> Effect {
        use Setting::*;
        match self {
            Self::Blank | Self::Comment(_) => Effect::Nothing,
            Self::Demo(_) => Effect::ShapesDemo,
            Self::Setting(Strict | Timeout(_) | StartTimeout(_) | Pace(_) | Mask(_)) => {
                Effect::Configures(Scope::Run)
            }
            Self::Setting(Env(_) | Unset(_) | Cwd(_) | Sandbox(_)) => {
                Effect::Configures(Scope::Commands)
            }
            Self::Setting(
                Size(_) | Stream(..) | Engine(_) | Foreground(_) | Background(_) | Waiting(_)
                | Profile(_) | Clock(..) | Confine | ConfineFiles,
            ) => Effect::Configures(Scope::Spawn),
            Self::Stub(StubStep::Stub(_)) => Effect::Configures(Scope::Spawn),
            Self::Stub(StubStep::Called(_) | StubStep::NotCalled(_)) => Effect::Asserts,
            Self::Setting(Theme(_)) => Effect::ChangesTerminal,
            Self::Spawn(_) => Effect::Spawns,
            Self::Input(_) => Effect::SendsInput,
            Self::Assertion(_) | Self::Screen(_) => Effect::Asserts,
            Self::FileStep(FileStep::File(..)) => Effect::WritesFile,
            Self::FileStep(FileStep::Run(_) | FileStep::RunExit(..)) => Effect::RunsHelper,
            Self::FileStep(
                FileStep::CheckText(..)
                | FileStep::CheckPattern(..)
                | FileStep::CheckAbsent(_)
                | FileStep::CheckLacks(..)
                | FileStep::CheckOutput(_)
                | FileStep::CheckOutputPattern(_)
                | FileStep::CheckOutputLacks(_),
            ) => Effect::ChecksFile,
            Self::Http(step) => step.effect(),
            Self::Variable(Variable::Capture(..)) => Effect::Captures,
            Self::Variable(Variable::Let(_, Some(_)) | Variable::Matrix(..))
            | Self::Flow(Flow::Require(Requirement::Value(..))) => Effect::Evaluates,
            Self::Variable(Variable::Let(_, None))
            | Self::Flow(Flow::Require(Requirement::Program(_))) => Effect::ReadsEnvironment,
            Self::Flow(Flow::Include(..)) => Effect::Includes,
            Self::Flow(Flow::Terminal(_)) => Effect::SwitchesTerminal,
            Self::If(_, then) => then.effect(),
            Self::Finally(_) => Effect::Defers,
            Self::Template(template) => template.effect,
        }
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

impl fmt::Display for Statement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Blank => Ok(()),
            Self::Comment(text) => write!(f, "#{text}"),
            Self::Setting(setting) => setting.fmt(f),
            Self::Spawn(words) => write!(f, "spawn {}", quote_words(words)),
            Self::Input(input) => input.fmt(f),
            Self::Assertion(assertion) => assertion.fmt(f),
            Self::Screen(snapshot) => snapshot.fmt(f),
            Self::FileStep(file_step) => file_step.fmt(f),
            Self::Stub(step) => step.fmt(f),
            Self::Http(step) => step.fmt(f),
            Self::Variable(variable) => variable.fmt(f),
            Self::Flow(flow) => flow.fmt(f),
            Self::Demo(demo) => demo.fmt(f),
            Self::If(condition, then) => write!(f, "if {condition} {then}"),
            Self::Finally(then) => write!(f, "finally {then}"),
            Self::Template(template) => template.fmt(f),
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

statement_from!(Setting => Setting, Input => Input, Assertion => Assertion, Snapshot => Screen);
statement_from!(FileStep => FileStep, Variable => Variable, Flow => Flow, Demo => Demo);
