//! What a client asks for once a test, or a file of tests, is over: pending and unused goldens.

use std::fs;
use std::io::Write;
use std::path::Path;

use serde_json::{Value, json};
use ttyproof_expect::host::{is_strict_by_default, is_switched_on};
use ttyproof_script::review::{self, Change, Record};
use ttyproof_script::{Options, goldens};

use super::goldens::read_literal;
use super::request::{Fields, Result, boolean, expected, list, string};
use crate::paint::Painter;
use crate::{canonical, shown, sys};

fn read_change(pending: &Value) -> Result<Change> {
    let change: Change = serde_json::from_value(pending.clone())
        .map_err(|_| expected("the `pending` of an earlier answer"))?;
    Ok(match pending.optional("literal", read_literal)? {
        Some(literal) => change.with_literal(literal),
        None => change,
    })
}

/// Keeps the new goldens of a test that has failed, in place of those of its last run.
pub(super) fn ended(request: &Value) -> Result<Value> {
    let (test, source) = (request.field("ended", string)?, request.field("source", string)?);
    let changes = request.optional("pending", |it| list(it, "an array", read_change))?;
    let has_passed = request.field("passed", boolean)?;
    let changes = changes.filter(|_| !has_passed).unwrap_or_default();
    let record = Record::of_client(source.as_ref(), test, changes);
    Ok(match review::keep(&record, request.text("report")?.map(Path::new)) {
        Ok(()) => json!({"ok": true, "count": record.count(), "remarks": []}),
        Err(problem) => json!({"ok": true, "count": 0, "remarks": [problem.to_string()]}),
    })
}

/// Names or deletes the golden files that the tests of a file, which have all passed, did not use.
pub(super) fn unused(request: &Value, options: &Options) -> Result<Value> {
    let source = Path::new(request.field("unused", string)?);
    let used: Vec<_> = request
        .field("used", |it| list(it, "an array of paths", |it| string(it).map(Path::new)))?;
    let prunes = request.flag("prune")? || is_switched_on("TTYPROOF_PRUNE");
    let advice = request.text("advice")?.unwrap_or("TTYPROOF_PRUNE=1");
    let files = if request["declared"].is_null() {
        review::forget_file(source);
        goldens::unused(source, &used)
    } else {
        goldens::surely_unused(
            source,
            &used,
            &request.texts("declared")?,
            &request.texts("passed")?,
        )
    };
    let (here, mut remarks, mut errors) = (canonical(".".as_ref()), Vec::new(), Vec::new());
    for file in files {
        let name = shown(file.strip_prefix(&here).unwrap_or(&file));
        let warning = format!("warning: no test uses the golden {name}; {advice} deletes it");
        match prunes.then(|| fs::remove_file(&file)) {
            Some(Ok(())) => remarks.push(format!("deleted the unused golden {name}")),
            Some(Err(error)) => errors
                .push(json!({"kind": "io", "message": format!("cannot delete {name}: {error}")})),
            None if options.strict || is_strict_by_default() => {
                errors.push(json!({"kind": "mismatch", "message": warning}))
            }
            None => remarks.push(warning),
        }
    }
    Ok(json!({"ok": true, "remarks": remarks, "errors": errors}))
}

/// Test runners capture both streams, so this goes past them.
pub(super) fn preview(text: &str) {
    if let Ok(mut terminal) = sys::streams::open_terminal() {
        let _ = writeln!(terminal, "\n{}", Painter::new(true).diff(text));
    }
}
