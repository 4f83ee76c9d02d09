//! Whole `.proof` files, for a test runner that collects them.

use std::path::Path;

use serde_json::{Value, json};
use ttyproof_script::{Discovered, Options, Runner, ScriptError, ScriptFile, Test, review, store};
use ttyproof_trace::{Trace, Tracer, write_report};

use super::request::{Fields, Result, string};
use super::results::warning;
use crate::json::failure;

fn script_error(error: &ScriptError) -> Value {
    json!({"ok": false, "kind": "invalid", "message": error.to_string(), "summary": error.message, "line": error.line})
}

pub(super) fn list(path: &str) -> Value {
    let names =
        |file: ScriptFile| file.variants().iter().map(ToString::to_string).collect::<Vec<_>>();
    ScriptFile::load(path.as_ref())
        .map_or_else(|it| script_error(&it), |it| json!({"ok": true, "variants": names(it)}))
}

pub(super) fn groups(paths: &[&str]) -> Value {
    let script = |path: &&str| Discovered { path: path.into(), name: String::new() };
    let tests = Test::all(paths.iter().map(script).collect());
    let groups = tests.iter().map(|it| (it.script.path.to_string_lossy().into(), it.group.into()));
    json!({"ok": true, "groups": Value::Object(groups.collect())})
}

pub(super) fn run(request: &Value, options: &Options) -> Result<Value> {
    let (path, name) =
        (request.field("test", string)?, request.text("variant")?.unwrap_or_default());
    let (updates, report) = (request.flag("update")?, request.text("report")?);
    // The lock is taken before the script is read, since another worker may be rewriting it.
    let _lock = request.text("lock")?.map(|it| ttyproof_script::goldens::lock(it.as_ref()));
    // A script means the same here as in `ttyproof run`.
    let mut plain = Runner {
        options: Options {
            no_skip: request.flag("no_skip")?,
            strict: options.strict,
            coverage: options.coverage,
            clock: options.clock,
            quick_at_rest: options.quick_at_rest,
            offers_candidates: true,
            ..Options::default()
        },
    };
    plain.options.hooks.interrupt.clone_from(&options.hooks.interrupt);
    plain.options.hooks.preview.clone_from(&options.hooks.preview);
    let mut traced = plain.clone();
    traced.options.hooks.tracer = report.map(|_| Tracer::start());
    let file = match ScriptFile::load(path.as_ref()) {
        Ok(file) => file,
        Err(error) => return Ok(script_error(&error)),
    };
    let variants = file.variants();
    let own = variants.iter().position(|it| it.to_string() == name);
    let own =
        own.ok_or_else(|| format!("the script has no variant {name:?}; `tests` lists them"))?;
    let mut outcomes = if updates {
        let others = request.texts("with")?.into_iter().filter(|it| *it != path);
        let others: Vec<_> = match others.map(|it| ScriptFile::load(it.as_ref())).collect() {
            Ok(others) => others,
            Err(error) => return Ok(script_error(&error)),
        };
        let files = [&file].into_iter().chain(&others);
        let tests = files.flat_map(|file| file.variants().iter().map(move |it| (file, it)));
        let propose =
            |(index, (file, it))| if index == own { &traced } else { &plain }.propose(file, it);
        store(tests.enumerate().map(propose).collect())
    } else {
        vec![traced.run(&file, &variants[own])]
    };
    let all_passed = outcomes.iter().all(|it| it.error.is_none());
    let changes: Vec<_> = outcomes.iter().flat_map(|it| it.changes.clone()).collect();
    let mut outcome = outcomes.swap_remove(if updates { own } else { 0 });
    let pending = review::keep_outcome(&file, &variants[own], &mut outcome, report.map(Path::new));
    let mut answer =
        outcome.error.as_ref().map_or(json!({"ok": true, "skip": outcome.skip()}), failure);
    answer["updated"] = outcome.updated.into();
    (answer["changes"], answer["count"]) = (changes.into(), pending.into());
    answer["all_passed"] = all_passed.into();
    answer["warnings"] = outcome.warnings.iter().map(warning).collect();
    // Clients of protocol 1 show only the remarks.
    let warnings = outcome.warnings.iter().map(ToString::to_string);
    answer["remarks"] = outcome.remarks.into_iter().chain(warnings).collect();
    if let (Some(directory), Some(tracer), Some(_)) =
        (report, traced.options.hooks.tracer, outcome.error)
    {
        let written = written(directory, tracer.finish(&format!("{path}{name}")));
        answer["page"] = written["page"].clone();
        answer["remarks"]
            .as_array_mut()
            .into_iter()
            .for_each(|it| it.extend(written.get("message").cloned()));
    }
    Ok(answer)
}

pub(super) fn written(directory: &str, trace: Trace) -> Value {
    match write_report(Path::new(directory), &trace) {
        Ok(page) => json!({"ok": true, "page": page.to_string_lossy()}),
        Err(error) => {
            let message = crate::cannot_write(Path::new(directory), error).to_string();
            json!({"ok": false, "kind": "io", "message": message})
        }
    }
}
