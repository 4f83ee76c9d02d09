//! Warnings about a script that can run.

use std::collections::BTreeSet;
use std::path::PathBuf;

use ttyproof_script::{Document, FileStep, Lint, Planned, ScriptFile, Statement, Step};

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Warning {
    pub(super) file: PathBuf,
    pub(super) line: u32,
    pub(super) column: usize,
    pub(super) message: String,
}

impl Warning {
    /// At the start of a line's statement.
    fn new(document: &Document, line: u32, message: String) -> Self {
        let index = (line as usize).saturating_sub(1);
        let (text, _) = document.source.lines().nth(index).unwrap_or_default();
        let column = text.chars().take_while(|c| c.is_whitespace()).count() + 1;
        Self { file: document.path.clone(), line, column, message }
    }
}

/// Those of all variants, in the order of their places.
pub(super) fn of(file: &ScriptFile) -> BTreeSet<Warning> {
    let mut warnings = file.lints().iter().map(|remark| placed(file, remark)).collect();
    for variant in file.variants() {
        find_missing_blocks(&file.plan(variant), &mut warnings);
    }
    warnings
}

fn placed(file: &ScriptFile, remark: &Lint) -> Warning {
    let included = file.documents().find(|it| Some(&it.path) == remark.included.as_ref());
    let message = format!("{} {}", remark.subject, remark.what);
    Warning::new(included.map_or(&**file, |it| it), remark.line, message)
}

fn find_missing_blocks(plan: &[Planned], warnings: &mut BTreeSet<Warning>) {
    for Planned { document, line, step } in plan {
        let name = match step {
            Step::Do(Statement::Screen(it)) if it.golden.is_none() => "screen",
            Step::Do(Statement::FileStep(FileStep::CheckText(_, None))) => "check file",
            Step::Do(Statement::FileStep(FileStep::CheckOutput(None))) => "check output",
            Step::If(_, then) => {
                find_missing_blocks(then, warnings);
                continue;
            }
            _ => continue,
        };
        let message = format!(
            "this `{name}` has no block yet; `ttyproof run --update` stores its golden below it"
        );
        warnings.insert(Warning::new(document, *line, message));
    }
}
