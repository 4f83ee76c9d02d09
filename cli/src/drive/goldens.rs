//! The golden of an assertion, and the requests that store goldens.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use ttyproof_script::goldens::{
    Comparison, DISAGREEMENT, GoldenName, Literal, PendingGoldens, Visit,
};
use ttyproof_script::review::Change;
use ttyproof_script::{DetachedBlock, Repl, Snippet};

use super::arguments::{dialect, text};
use super::evaluate::{self, evaluate};
use super::request::{Fields, Result, boolean, bytes, expected, list, number, pair, string};
use super::results::Results;
use crate::json::word;

const COMPARISONS: [Comparison; 3] =
    [Comparison::Passed, Comparison::Disagreed, Comparison::Failed];

/// Runs `assert_screen` or `assert_file`, whose statement is the snippet. It writes no file.
pub(super) fn assert(
    request: &Value,
    snippet: Snippet<'_>,
    repl: &mut Repl,
    results: &mut Results,
) -> Result<Value> {
    let (inline, name) = (request.optional("block", text)?, request.optional("name", text)?);
    if inline.is_some() && name.is_some() {
        let message = "a golden is either inline or has a name";
        return Ok(json!({"ok": false, "kind": "invalid", "message": message}));
    }
    let source = Path::new(request.field("source", string)?);
    let path = match inline {
        Some(_) => source.to_owned(),
        None => {
            let test = request.text("test_name")?;
            let number = request.optional("number", |it| number(it, "a number"))?.unwrap_or(1);
            let path = |test| GoldenName { source, test, name, number }.path();
            // Earlier releases have given each round of a repeated test a golden of its own.
            let former = request.text("former_name")?.map(|it| path(Some(it)));
            former.filter(|it| it.exists() && !path(test).exists()).unwrap_or_else(|| path(test))
        }
    };
    let is_update = request.flag("update")?;
    let earlier = request.optional("earlier", read_visit)?;
    let earlier = earlier.filter(|it| is_update && it.comparison != Comparison::Failed);
    // What the first visit has found must match at the others.
    let block = earlier.as_ref().and_then(|it| it.block.as_deref());
    let content = block.or(inline).map_or(DetachedBlock::Golden(&path), DetachedBlock::Block);
    let updates = is_update && earlier.is_none();
    let dialect = request.optional("dialect", dialect)?;
    let mut evaluation =
        evaluate(repl, Snippet { content: Some(content), updates, ..snippet }, dialect);
    let awaits = evaluation.awaits.take().filter(|_| evaluation.error.is_none());
    let (candidate, change) = (evaluation.candidate.take(), evaluation.changes.pop());
    let mut answer = evaluate::answer(evaluation, updates, repl.secrets());
    let file = inline.is_none().then_some(&*path);
    if let Some(file) = file {
        answer["used"] = file.to_string_lossy().into();
    }
    if let Some(candidate) = candidate.filter(|_| !is_update) {
        answer["go_on"] = candidate.lets_test_go_on.into();
        answer["pending"] =
            serde_json::to_value(Change::of_client(&candidate, source, file)).unwrap_or_default();
    }

    let differs = matches!(answer["kind"].as_str(), Some("timeout" | "ended" | "mismatch"));
    if is_update {
        let comparison = match answer["ok"] == true {
            true => Comparison::Passed,
            false if differs && earlier.is_some() => Comparison::Disagreed,
            false => Comparison::Failed,
        };
        if comparison == Comparison::Disagreed {
            let message = answer["message"].as_str().unwrap_or_default();
            answer["message"] =
                format!("{message}\nThe golden is not stored: {DISAGREEMENT}.").into();
        }
        answer["visit"] = json!({
            "path": path.to_string_lossy(),
            "location": format!("{}:{}", snippet.file, snippet.line.unwrap_or(1)),
            "block": block.or(answer["blocks"][0].as_str()),
            "change": change,
            "comparison": word(comparison),
        });
        if let Some(exit) = awaits {
            answer["visit"]["withheld"] = results.withhold_visit(exit).into();
        }
    } else if differs && inline.is_none() {
        answer["golden"] = path.to_string_lossy().into();
    }
    Ok(answer)
}

fn read_visit(visit: &Value) -> Result<Visit> {
    let comparison = |value: &Value| {
        let found = COMPARISONS.into_iter().find(|it| *value == word(it));
        found.ok_or_else(|| expected(r#""passed", "disagreed" or "failed""#))
    };
    if !visit["withheld"].is_null() {
        return Err(
            "a visit with `withheld` shows a crash; drop that field once it is released".into()
        );
    }
    Ok(Visit {
        path: PathBuf::from(visit.field("path", string)?),
        literal: visit.optional("literal", read_literal)?,
        location: visit.field("location", string)?.to_owned(),
        block: visit.text("block")?.map(Into::into),
        change: visit.text("change")?.map(Into::into),
        comparison: visit.field("comparison", comparison)?,
    })
}

pub(super) fn read_literal(literal: &Value) -> Result<Literal> {
    let offset = |it| number(it, "an offset in bytes");
    Ok(Literal {
        range: literal.field("range", |it| pair(it, "a start and an end", offset, offset))?,
        digest: literal.field("digest", string)?.to_owned(),
        replacement: literal.field("replacement", bytes)?,
        source: literal.optional("source", bytes)?,
    })
}

/// Takes the visits of a test that has ended.
pub(super) fn add(request: &Value, pending: &mut PendingGoldens) -> Result<Value> {
    let visits = request.field("visits", |it| list(it, "an array of visits", read_visit))?;
    let name = request.text("name")?.unwrap_or("a test");
    let unpassed_test = (!request.field("passed", boolean)?).then_some(name);
    visits.into_iter().for_each(|visit| pending.add(visit, unpassed_test));
    Ok(json!({"ok": true}))
}

pub(super) fn store(pending: &mut PendingGoldens) -> Value {
    let stored = pending.store();
    let updated: Vec<_> = stored.updated.iter().map(|it| it.to_string_lossy()).collect();
    let error = |(kind, message)| json!({"kind": word(kind), "message": message});
    let errors: Vec<_> = stored.errors.into_iter().map(error).collect();
    json!({"ok": true, "updated": updated, "changes": stored.changes, "remarks": stored.remarks, "errors": errors})
}
