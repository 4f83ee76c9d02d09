//! A statement of any family: its block, its effect, and how it is run and printed.

use std::fmt;

use ttyproof_expect::host::Place;
use ttyproof_vterm::syntax::Scanner;

use super::assertion::Assertion;
use super::demo::Demo;
use super::effect::{Effect, Scope};
use super::file_step::FileStep;
use super::flow::{Condition, Flow, Requirement};
use super::http::HttpStep;
use super::input::Input;
use super::setting::Setting;
use super::snapshot::Snapshot;
use super::stub::{StubRule, StubStep};
use super::template::{Template, VariableDetector};
use super::variable::Variable;
use crate::block::{self, Block, BlockKind, Located};
use crate::context::{CollectedBlock, RunContext};
use crate::variables::SERVER_VARIABLE;
use crate::words::quote_words;

pub(crate) const MAX_FINALLY: usize = 1000;
pub(crate) const TOO_MANY_FINALLY: &str = "a test can have 1000 `finally` statements at most";

/// One line of a script, with its block if it has one.
#[derive(Clone, Debug, PartialEq)]
pub enum Statement {
    /// An empty line.
    Blank,
    /// The text after the `#`.
    Comment(String),
    /// Applies to later spawns.
    Setting(Setting),
    /// `spawn`, with the program and its arguments.
    Spawn(Vec<String>),
    /// Does something to the program.
    Input(Input),
    /// Waits until the program's output or state is as stated.
    Assertion(Assertion),
    /// `screen`
    Screen(Snapshot),
    /// Writes or checks a file, or runs a helper command.
    FileStep(FileStep),
    /// Stubs a program, or checks its calls.
    Stub(StubStep),
    /// Controls the mock HTTP server.
    Http(HttpStep),
    /// Declares a variable.
    Variable(Variable),
    /// Chooses what runs, and where.
    Flow(Flow),
    /// Shapes a demo.
    Demo(Demo),
    /// `if`, with its condition, and what runs if that is true.
    If(Condition, Box<Statement>),
    /// `finally`, with what runs when the test ends.
    Finally(Box<Statement>),
    /// Any other statement, while it has a `${NAME}` that may be a variable.
    Template(Template),
}

impl Statement {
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
