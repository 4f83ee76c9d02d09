//! What is converted: a script as it is written, and the steps of each of its variants.

use std::path::Path;
use std::sync::Arc;

use ttyproof_script::{Document, Piece, Planned, Script, ScriptFile, Step, Variant};
use ttyproof_vterm::syntax::visible;

use crate::{Problem, shown};

/// The most steps of all variants together.
const MAX_STEPS: usize = 10_000_000;

pub(super) struct Subject {
    pub(super) text: String,
    pub(super) script: Script,
    pub(super) variants: Vec<(Variant, Vec<Planned>)>,
    /// It has no variable, no `if` and no `include`, since no person wrote it.
    pub(super) is_plain: bool,
}

impl Subject {
    pub(super) fn of_file(file: &ScriptFile) -> Result<Self, Problem> {
        let (mut variants, mut steps) = (Vec::new(), 0);
        for variant in file.variants() {
            let plan = file.plan(variant);
            steps += plan.len();
            if steps > MAX_STEPS {
                let limit = format!("{MAX_STEPS} steps in all variants can be converted at most");
                return Err(format!("{}: {limit}", shown(&file.path)).into());
            }
            variants.push((variant.clone(), plan));
        }
        let (text, script) = (file.source.text.clone(), file.script.clone());
        Ok(Self { text, script, variants, is_plain: false })
    }

    /// For a script that was recorded or imported. Messages name `path`.
    pub(super) fn of_plain(script: &Script, path: &Path) -> Result<Self, Problem> {
        let script: Script = script.statements().cloned().collect();
        let document = Arc::new(Document::parse(path, String::new().into())?);
        let plan = script.lines.iter().map(|line| Planned {
            document: document.clone(),
            line: line.number,
            step: Step::Do(line.statement.clone()),
        });
        let variants = vec![(Variant::default(), plan.collect())];
        Ok(Self { text: script.to_string(), script, variants, is_plain: true })
    }
}

/// `FILE:LINE`
pub(super) fn place(planned: &Planned) -> String {
    format!("{}:{}", shown(&planned.document.path), planned.line)
}

/// The error for a step that an export cannot do without.
pub(super) fn refusal(planned: &Planned, why: &str) -> Problem {
    let line = planned.document.source.lines().nth(planned.line as usize - 1);
    let text = visible(line.unwrap_or_default().0.trim());
    format!("{}: cannot convert `{text}`: {why}", place(planned)).into()
}

/// A script's own text may hold the marks of a variable, and then stays whole.
pub(super) fn pieces(text: &str, is_declared: impl Fn(&str) -> bool) -> Vec<Piece<'_>> {
    let pieces = Piece::split(text);
    let names = || {
        pieces
            .iter()
            .filter_map(|it| if let Piece::Variable(name) = it { Some(name) } else { None })
    };
    let is_open = names().next().is_some() && names().all(|name| is_declared(name));
    if is_open { pieces } else { vec![Piece::Text(text)] }
}

pub(super) const EMPTY_PATTERN: &str = "an empty pattern would match anything";
pub(super) const NO_BLOCK: &str = "this `check file` has no block yet";
pub(super) const NOT_TEXT: &str =
    "a value that only a run can tell has to stand in text, a word or a pattern";
