//! The verbs of protocol 2, and their equivalent statements.

use std::time::Duration;

use serde_json::Value;
use ttyproof_vterm::syntax::unknown;

use super::arguments::{self, pattern, text, word};
use super::request::{Fields, Result, expected, list, pair, refuse_unknown, string};

const COMMON: [&str; 5] = ["verb", "terminal", "file", "line", "within"];
const GOLDEN: &[&str] = &[
    "block",
    "name",
    "source",
    "test_name",
    "former_name",
    "number",
    "update",
    "earlier",
    "dialect",
];
/// In the order in which they are applied, but for `files`, which are last.
const SETTINGS: &[&str] = &[
    "size",
    "env",
    "cwd",
    "sandbox",
    "files",
    "confine",
    "strict",
    "engine",
    "profile",
    "theme",
    "foreground",
    "background",
    "waiting",
    "clock",
    "virtual_time",
    "timeout",
    "start_timeout",
    "pace",
    "masks",
    "stdin",
    "stdout",
    "stderr",
    "log_file",
];

/// A verb, its statement with `{argument}`s, and its other fields.
const VERBS: &[(&str, &str, &[&str])] = &[
    ("configure", "", SETTINGS),
    ("spawn", "spawn {argv}", SETTINGS),
    ("timeout", "timeout {time}", &[]),
    ("pace", "pace {time}", &[]),
    ("mask", "mask {pattern}", &[]),
    ("do", "{script}", &[]),
    ("include", "include {path} {variables}", &[]),
    ("require", "require {program}", &[]),
    ("is_installed", "require {program}", &[]),
    ("variable", "let {variable}", &[]),
    ("state", "", &[]),
    ("type", "type {text}", &[]),
    ("type_secret", "type-secret {name}", &["value"]),
    ("press", "press {keys}", &[]),
    ("press_until", "press {keys} until {pattern} {style} {scope}", &[]),
    ("send", "send {data}", &[]),
    ("send_line", "send-line {data}", &[]),
    ("send_now", "send-now {data}", &[]),
    ("paste", "paste {text}", &[]),
    ("click", "click {target} {scope} {button}", &[]),
    ("mouse_down", "mouse-down {target} {scope} {button}", &[]),
    ("mouse_move", "mouse-move {target} {scope} {button}", &[]),
    ("mouse_up", "mouse-up {target} {scope} {button}", &[]),
    ("drag", "drag {start} {scope} to {end} {end_scope} {button}", &[]),
    ("scroll", "scroll {direction} {count} {at} {scope}", &[]),
    ("focus", "focus {focused}", &[]),
    ("resize", "resize {size}", &[]),
    ("theme", "theme {theme}", &[]),
    ("signal", "signal {signal}", &[]),
    ("hang_up", "hang-up", &[]),
    ("advance", "advance {time}", &[]),
    ("jump", "jump {time}", &[]),
    ("set_clock", "set-clock {instant}", &[]),
    ("sleep", "sleep {time}", &[]),
    ("expect", "expect {pattern}", &[]),
    ("expect_any", "", &["patterns"]),
    ("send_command", "", &["command", "prompt"]),
    ("expect_raw", "expect raw {pattern}", &[]),
    ("raw_output", "", &[]),
    ("see", "see {pattern} {style} {scope}", &[]),
    ("see_no", "see-no {pattern} {style} {scope}", &[]),
    ("sees", "if see {pattern} {style} {scope} let ttyproof_result=1", &[]),
    ("capture", "capture ttyproof_result {pattern} {scope}", &[]),
    ("screen", "{scrollback} {scope} {rows} {cols}", &["reveal"]),
    ("assert_screen", "screen {now} {styled} {scrollback} {scope} {rows} {cols}", GOLDEN),
    ("check_title", "check title {pattern}", &[]),
    ("check_clipboard", "check clipboard {pattern}", &[]),
    ("check_notification", "check notification {pattern}", &[]),
    ("check_cursor", "check cursor {cursor}", &[]),
    ("check_cursor_after", "check cursor after {pattern}", &[]),
    ("check_bell", "check bell", &[]),
    ("check_no_bell", "check no-bell", &[]),
    ("check_restored", "check restored", &[]),
    ("check_no_flicker", "check no-flicker", &[]),
    ("check_no_crash", "check no-crash", &[]),
    ("exit", "exit {code}", &[]),
    ("exit_signal", "exit signal {signal}", &[]),
    ("exit_any", "exit any", &[]),
    ("file", "file {path}", &["text"]),
    ("run", "run {exit} {argv}", &[]),
    ("check_file", "check file {path}", &["text"]),
    ("check_file_has", "check file {path} {pattern}", &[]),
    ("check_file_lacks", "check file {path} not {pattern}", &[]),
    ("check_output", "check output", &["text"]),
    ("check_output_has", "check output {pattern}", &[]),
    ("check_output_lacks", "check output not {pattern}", &[]),
    ("check_no_file", "check no-file {path}", &[]),
    ("stub", "stub {exit} {reads_stdin} {argv}", &["text"]),
    ("check_called", "check called {argv}", &[]),
    ("check_not_called", "check not-called {argv}", &[]),
    ("serve", "serve {origins}", &[]),
    ("route", "route {method} {path} {status} {headers} {after} {once} {drop} {json} {body}", &[]),
    ("request", "request {method} {path} {containing}", &["reveal"]),
    ("reply", "reply {status} {headers} {json} {body}", &[]),
    ("reply_part", "reply-part {status} {headers} {json} {body}", &[]),
    ("reply_end", "reply-end", &[]),
    ("reply_drop", "reply-drop", &[]),
    ("check_cancelled", "check cancelled", &[]),
    ("check_no_request", "check no-request {method} {path}", &[]),
    ("assert_file", "check file {path}", GOLDEN),
];

/// The request's verb, and its statement.
pub(super) fn statement(request: &Value) -> Result<(&str, String)> {
    let verb = request.field("verb", string)?;
    let (_, template, others) = (VERBS.iter().find(|it| it.0 == verb))
        .ok_or_else(|| unknown("verb", verb, VERBS.iter().map(|it| it.0)).to_string())?;
    let parts =
        template.split(' ').map(|it| (it, it.strip_prefix('{').map(|it| it.trim_end_matches('}'))));
    let names = parts.clone().filter_map(|(_, name)| name);
    refuse_unknown(request, names.chain(others.iter().copied()).chain(COMMON))?;
    let mut words = Vec::new();
    for (part, name) in parts {
        words.push(match name {
            // Clients send an empty body beside `json`.
            Some("body") if request["body"] == "" && !request["json"].is_null() => continue,
            Some(name) => request.field(name, |it| arguments::write(name, it))?,
            None => part.to_owned(),
        });
    }
    words.retain(|it| !it.is_empty());
    Ok((verb, words.join(" ")))
}

/// The timeout for this request alone.
pub(super) fn own_timeout(request: &Value) -> Result<Option<Duration>> {
    let Some(time) = request.optional("within", |it| arguments::write("time", it))? else {
        return Ok(None);
    };
    let verb = request.field("verb", string)?;
    if ["configure", "spawn", "timeout", "do", "include"].contains(&verb) {
        return Err(format!(
            "`{verb}` takes no timeout of its own, since it may change the session's"
        )
        .into());
    }
    Ok(Some(crate::arguments::time(&time).map_err(|it| it.to_string())?))
}

/// The settings of `configure` and `spawn`.
pub(super) struct Settings<'a> {
    pub(super) statements: String,
    pub(super) makes_sandbox: bool,
    /// `file` statements, and their text.
    pub(super) files: Vec<(String, &'a str)>,
    pub(super) log_file: Option<&'a str>,
}

impl<'a> Settings<'a> {
    /// Files make a sandbox, if the session has none.
    pub(super) fn read(request: &'a Value, has_sandbox: bool) -> Result<Self> {
        let file =
            |it| pair(it, "a path and its text", |it| Ok(format!("file {}", word(it)?)), text);
        let files = request.optional("files", |it| list(it, "a list of files", file))?;
        let files = files.unwrap_or_default();
        let makes_sandbox = match &request["sandbox"] {
            Value::Null => !files.is_empty() && !has_sandbox,
            sandbox => *sandbox != false,
        };
        let mut lines = Vec::new();
        for &name in SETTINGS {
            let keyword = name.replace('_', "-");
            lines.extend(request.field(name, |value| match (name, value) {
                ("sandbox", Value::Null) if makes_sandbox => Ok(vec![name.to_owned()]),
                ("files" | "log_file", _) | (_, Value::Null) => Ok(Vec::new()),
                (
                    "sandbox" | "clock" | "virtual_time" | "confine" | "strict",
                    Value::Bool(is_on),
                ) => Ok(is_on.then(|| keyword.clone()).into_iter().collect()),
                ("env", _) => list(value, "a list of variables", variable),
                ("masks", _) => {
                    list(value, "a list of masks", |it| Ok(format!("mask {}", pattern(it)?)))
                }
                _ => Ok(vec![format!("{keyword} {}", arguments::write(name, value)?)]),
            })?);
        }
        let log_file = request.optional("log_file", text)?;
        Ok(Self { statements: lines.join("\n"), makes_sandbox, files, log_file })
    }
}

fn variable(variable: &Value) -> Result<String> {
    let name = |it: &Value| match text(it)?.contains('=') {
        true => Err(expected("the name of an environment variable")),
        false => word(it),
    };
    let value = |it: &Value| (!it.is_null()).then(|| word(it)).transpose();
    Ok(match pair(variable, "a name and its value", name, value)? {
        (name, Some(value)) => format!("env {name}={value}"),
        (name, None) => format!("unset {name}"),
    })
}
