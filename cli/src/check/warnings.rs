//! What is amiss in a script that can run.

use std::collections::BTreeSet;
use std::path::PathBuf;

use ttyproof_script::{Beside, Document, Planned, ScriptFile, Statement, Step};

use crate::shown;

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
    let mut warnings = file.remarks().iter().map(|remark| placed(file, remark)).collect();
    for variant in file.variants() {
        find_missing_blocks(&file.plan(variant), &mut warnings);
    }
    warnings
}

/// A remark has its place in its text: `SUBJECT at line N …`, or `SUBJECT at FILE:N …`.
fn placed(file: &ScriptFile, remark: &str) -> Warning {
    let included = file.documents().map(|it| (&**it, format!("{}:", shown(&it.path))));
    let mut openings = [(&**file, "line ".to_owned())].into_iter().chain(included);
    let found = openings.find_map(|(document, opening)| {
        let (subject, rest) = remark.split_once(" at ")?;
        let (line, what) = rest.strip_prefix(&opening)?.split_once(' ')?;
        Some(Warning::new(document, line.parse().ok()?, format!("{subject} {what}")))
    });
    found.unwrap_or_else(|| Warning::new(file, 1, remark.to_owned()))
}

fn find_missing_blocks(plan: &[Planned], warnings: &mut BTreeSet<Warning>) {
    for Planned { document, line, step } in plan {
        let name = match step {
            Step::Do(Statement::Screen(it)) if it.golden.is_none() => "screen",
            Step::Do(Statement::Beside(Beside::CheckText(_, None))) => "check file",
            Step::If(_, then) => {
                find_missing_blocks(then, warnings);
                continue;
            }
            _ => continue,
        };
        let message = format!("this `{name}` has no block yet; `ttyproof run --update` fills it");
        warnings.insert(Warning::new(document, *line, message));
    }
}
