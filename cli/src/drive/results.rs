//! What a session has yet to report or to store: warnings, and goldens that show a crash.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use regex::Regex;
use serde_json::{Value, json};
use ttyproof_expect::Warning;
use ttyproof_expect::host::Place;
use ttyproof_script::{Block, PendingExit, Repl, goldens};
use ttyproof_vterm::syntax::visible;

use super::regex::Dialect;

#[derive(Default)]
pub(super) struct Results {
    told: BTreeSet<String>,
    withheld: Vec<(PendingExit, Withheld)>,
    withheld_visits: u64,
}

/// A new golden that may be stored once the test asks for the exit of its crashed program.
enum Withheld {
    /// The client has it, under this number.
    Visit(u64),
    File(PathBuf, Box<Block>),
}

impl Results {
    /// Gives the number by which a later answer releases it.
    pub(super) fn withhold_visit(&mut self, exit: PendingExit) -> u64 {
        self.withheld_visits += 1;
        self.withheld.push((exit, Withheld::Visit(self.withheld_visits)));
        self.withheld_visits
    }

    pub(super) fn withhold_file(&mut self, exit: PendingExit, path: PathBuf, block: Block) {
        self.withheld.push((exit, Withheld::File(path, block.into())));
    }

    /// Adds what is new since the last answer.
    pub(super) fn complete(&mut self, answer: &mut Value, repl: &Repl) {
        let mut warnings = repl.warnings();
        warnings.retain(|it| self.told.insert(it.to_string()));
        let mut released = Vec::new();
        for (_, golden) in self.withheld.extract_if(.., |(exit, _)| exit.is_asked()) {
            match golden {
                Withheld::Visit(number) => released.push(number),
                Withheld::File(path, block) => {
                    if let Err(failure) = save(&path, &block) {
                        *answer = failure;
                    }
                }
            }
        }
        if !warnings.is_empty() {
            answer["warnings"] = warnings.iter().map(warning).collect();
        }
        if !released.is_empty() {
            answer["released"] = released.into();
        }
    }
}

pub(super) fn warning(warning: &Warning) -> Value {
    let file = match warning.place() {
        Place::Script(file, _) => file,
        Place::Code(location) => location.file(),
    };
    json!({"text": warning.to_string(), "message": warning.message(), "file": file, "line": warning.line()})
}

/// The advice about a crash names a statement, where a client's user needs the method.
pub(super) fn respell_exits(answer: &mut Value, dialect: Dialect) {
    match answer {
        Value::Object(fields) => fields.values_mut().for_each(|it| respell_exits(it, dialect)),
        Value::Array(items) => items.iter_mut().for_each(|it| respell_exits(it, dialect)),
        Value::String(text) if text.contains("with `exit ") => {
            let (by_signal, by_code) = match dialect {
                Dialect::Python => ("exit_signal", "exit"),
                Dialect::JavaScript => ("exitSignal", "exit"),
                Dialect::Go => ("ExitSignal", "Exit"),
            };
            let forms = [
                ("with `exit signal ([^`]+)`", format!(r#"with `{by_signal}("$1")`"#)),
                ("with `exit ([0-9]+)`", format!("with `{by_code}($1)`")),
            ];
            for (statement, method) in forms {
                if let Ok(statement) = Regex::new(statement) {
                    *text = statement.replace(text, method).into_owned();
                }
            }
        }
        _ => {}
    }
}

/// The error is the answer to give.
pub(super) fn save(path: &Path, block: &Block) -> Result<(), Value> {
    goldens::save(path, block).map_err(|error| {
        let message = visible(&format!("cannot write {}: {error}", path.display()));
        json!({"ok": false, "kind": "io", "message": message, "summary": message})
    })
}
