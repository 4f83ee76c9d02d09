//! The lines of `run --json`.

use serde_json::{Value, json};

use super::verdict::Verdict;

/// Every field is always there, so that a reader needs no test for it.
pub(super) fn result(verdict: &Verdict) -> Value {
    let status = match (&verdict.failure, &verdict.skip) {
        (Some(_), _) => "failed",
        (None, Some(_)) => "skipped",
        (None, None) => "passed",
    };
    let failure = verdict.failure.as_ref();
    let warnings = verdict.warnings.iter().map(
        |it| json!({"file": verdict.file_of(it.place()), "line": it.line(), "message": it.message()}),
    );
    let weakness = verdict.weakness.map(|it| it.to_string());
    json!({
        "name": verdict.name,
        "file": verdict.script(),
        "status": status,
        "seconds": verdict.duration.as_millis() as f64 / 1000.0,
        "runs": verdict.runs,
        "skip": verdict.skip,
        "failure": failure.map(|it| json!({"file": it.file, "line": it.line, "message": it.message})),
        "diff": failure.and_then(|it| it.diff.as_ref()),
        "warnings": Vec::from_iter(warnings),
        "notes": Vec::from_iter(weakness.iter().chain(&verdict.remarks).chain(&verdict.notes)),
        "updated": verdict.updated,
        "changes": verdict.changes,
        "pending": verdict.pending,
    })
}
