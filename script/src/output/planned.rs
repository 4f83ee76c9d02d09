//! A script as it is written, and the steps of each of its variants.

use std::path::Path;
use std::sync::Arc;

use ttyproof_vterm::syntax::visible;

use crate::document::Document;
use crate::file::ScriptFile;
use crate::messages::{Problem, shown};
use crate::plan::{Planned, Step};
use crate::tree::Script;
use crate::variables::Variant;

/// The most steps of all variants together.
const MAX_STEPS: usize = 10_000_000;

/// A script that is to be saved in another directory or another format.
#[derive(Debug)]
pub struct PlannedScript {
    pub(super) text: String,
    pub(super) script: Script,
    /// Each variant, with its steps.
    pub variants: Vec<(Variant, Vec<Planned>)>,
    /// `None` if no person wrote it. It then has no variable, no `if` and no `include`.
    pub(super) file: Option<ScriptFile>,
}

impl PlannedScript {
    /// For a script that a person wrote.
    pub fn of_file(file: &ScriptFile) -> Result<Self, Problem> {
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
        Ok(Self { text, script, variants, file: Some(file.clone()) })
    }

    /// For a script that was recorded or imported. Messages name `path`.
    pub fn of_generated(script: &Script, path: &Path) -> Result<Self, Problem> {
        let script: Script = script.statements().cloned().collect();
        let document = Arc::new(Document::parse(path, String::new().into())?);
        let plan = script.lines.iter().map(|line| Planned {
            document: document.clone(),
            line: line.number,
            step: Step::Do(line.statement.clone()),
        });
        let variants = vec![(Variant::default(), plan.collect())];
        Ok(Self { text: script.to_string(), script, variants, file: None })
    }
}

impl Planned {
    /// `FILE:LINE`
    pub fn place(&self) -> String {
        format!("{}:{}", shown(&self.document.path), self.line)
    }

    /// The error for a step that cannot be converted.
    pub fn refusal(&self, why: &str) -> Problem {
        let line = self.document.source.lines().nth(self.line as usize - 1);
        let text = visible(line.unwrap_or_default().0.trim());
        format!("{}: cannot convert `{text}`: {why}", self.place()).into()
    }
}
