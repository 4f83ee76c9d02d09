//! The verbs that read the program's output and have no equivalent statement.

use serde_json::{Value, json};
use ttyproof_expect::host::Place;
use ttyproof_script::{Repl, Reply};

use super::arguments::{pattern, text};
use super::request::{Fields, Result, list};
use crate::json::{failure, reply};

pub(super) fn raw(repl: &mut Repl, place: &Place) -> Value {
    match repl.raw_output(place).map(String::from_utf8) {
        Ok(Ok(text)) => json!({"ok": true, "data": text}),
        Ok(Err(other)) => json!({"ok": true, "data": {"bytes": other.into_bytes()}}),
        Err(error) => failure(&error),
    }
}

pub(super) fn expect_any(request: &Value, repl: &mut Repl, place: &Place) -> Result<Value> {
    let choice = |it: &Value| (it["eof"] != true).then(|| pattern(it)).transpose();
    let choices = request.field("patterns", |it| list(it, "a list of patterns", choice))?;
    let read = |it: Option<String>| it.map(|it| repl.pattern(&it, place)).transpose();
    let choices: ttyproof_expect::Result<Vec<_>> = choices.into_iter().map(read).collect();
    Ok(match choices.and_then(|it| repl.expect_any(&it, place)) {
        Ok((index, found)) => {
            let mut answer = answer(found, repl);
            answer["found"]["index"] = index.into();
            answer
        }
        Err(error) => failure(&error),
    })
}

pub(super) fn send_command(request: &Value, repl: &mut Repl, place: &Place) -> Result<Value> {
    let (command, prompt) = (request.field("command", text)?, request.optional("prompt", pattern)?);
    let prompt = prompt.map(|it| repl.pattern(&it, place)).transpose();
    Ok(match prompt.and_then(|it| repl.send_command(command, it, place)) {
        Ok(output) => answer(output, repl),
        Err(error) => failure(&error),
    })
}

fn answer(found: Reply, repl: &Repl) -> Value {
    let (name, value) = reply(found, repl.secrets());
    json!({"ok": true, name: value})
}
