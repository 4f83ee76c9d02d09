//! Lints: warnings about a script that can run. Most are about checks that would pass whatever happens.

use std::fmt;
use std::path::PathBuf;

use ttyproof_vterm::syntax::{Values, visible};

use crate::block::Block;
use crate::document::Document;
use crate::messages::shown;
use crate::parse::indentation;
use crate::statements::{Assertion, Effect, FileStep, HttpStep, Setting, Statement, StubStep};

const SYSTEMS: [&str; 9] = [
    "linux",
    "macos",
    "freebsd",
    "netbsd",
    "openbsd",
    "dragonfly",
    "illumos",
    "android",
    "windows",
];

/// A warning about one line.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Lint {
    /// The included file that the line is in, unless it is the script's own.
    pub included: Option<PathBuf>,
    /// From 1.
    pub line: u32,
    /// Such as "the golden".
    pub subject: &'static str,
    /// The rest of the sentence.
    pub what: String,
}

impl fmt::Display for Lint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { included, line, subject, what } = self;
        match included {
            Some(file) => {
                write!(f, "{subject} at {}:{line} {what}", shown(file))
            }
            None => write!(f, "{subject} at line {line} {what}"),
        }
    }
}

/// A subject, and what is wrong with it.
pub(crate) type LintText = (&'static str, String);

/// `written` is the statement before its variables were put in.
pub(crate) fn of_check(
    written: &Statement,
    it: &Statement,
    values: &dyn Values,
) -> Option<LintText> {
    let undeclared = || {
        let Statement::Template(template) = written else { return None };
        let name = template.undeclared(values)?;
        Some((
            "the check",
            format!("looks for the literal text `${{{name}}}`, since `{name}` is not declared"),
        ))
    };
    match it {
        Statement::Assertion(Assertion::SeeNo(..))
        | Statement::Stub(StubStep::NotCalled(_))
        | Statement::Http(HttpStep::NoRequest(_))
        | Statement::FileStep(FileStep::CheckLacks(..) | FileStep::CheckOutputLacks(_)) => {
            undeclared()
        }
        Statement::FileStep(FileStep::CheckAbsent(path)) => undeclared().or_else(|| {
            let sign = path.chars().find(|c| matches!(c, '*' | '?' | '$'))?;
            Some(("the path", format!("has a `{sign}`, which is taken literally and not expanded")))
        }),
        // The stub would match no call, and the real command would run.
        Statement::Stub(StubStep::Stub(rule)) => rule.misplaced_option().map(|option| {
            let what = format!(
                "takes `{option}` as an argument to match; put that option before the program"
            );
            ("the stub", what)
        }),
        _ => of_block(&it.fillable()??),
    }
}

pub(crate) const ALL_MASK: &str = "is all masked, so it checks no text";

pub(crate) fn of_block(block: &Block) -> Option<LintText> {
    let is_mask = |line: &String| line.chars().all(|c| c == '▒' || c.is_whitespace());
    let (subject, is_all_mask) = match block {
        Block::Screen(golden) => ("the golden", golden.is_all_mask()),
        Block::File(it) => ("the block", !it.lines().is_empty() && it.lines().iter().all(is_mask)),
    };
    is_all_mask.then(|| (subject, ALL_MASK.to_owned()))
}

pub(crate) fn of_system(name: &str) -> Option<LintText> {
    let is_known =
        SYSTEMS.iter().chain([&std::env::consts::OS]).any(|it| it.eq_ignore_ascii_case(name));
    let what = || {
        format!(
            "names no operating system: `os` has a value such as `linux`, `macos` or \
             `windows`, never `{}`",
            visible(name)
        )
    };
    (!is_known).then(|| ("the condition", what()))
}

/// Of a line that does not do what the line above it suggests.
pub(crate) fn of_layout(document: &Document) -> Vec<(u32, LintText)> {
    let depths: Vec<_> = document.source.lines().map(|(text, _)| indentation(text).len()).collect();
    let is_said = |it: &Statement| it.effect() != Effect::Nothing;
    let lines = || document.script.lines.iter().filter(|it| is_said(&it.statement));
    let lints = lines().zip(lines().skip(1)).filter_map(|(above, line)| {
        let is_deeper =
            depths.get(line.number as usize - 1) > depths.get(above.number as usize - 1);
        let text = match (&above.statement, &line.statement) {
            (Statement::If(..), _) if is_deeper => (
                "the statement",
                "always runs: an `if` applies only to the statement on its own line".to_owned(),
            ),
            (
                Statement::Setting(Setting::Stream(it, _)),
                Statement::FileStep(FileStep::Run(_) | FileStep::RunExit(..)),
            ) => (
                "the helper command",
                format!("keeps its {it}: the line above applies only to the next `spawn`"),
            ),
            _ => return None,
        };
        Some((line.number, text))
    });
    lints.collect()
}
