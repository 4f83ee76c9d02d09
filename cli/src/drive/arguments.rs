//! Writes a verb's arguments as parts of a statement, so that each stays one value.

use serde_json::Value;
use ttyproof_vterm::syntax::{is_name, quote_literally};

use super::regex::{Dialect, translate};
use super::request::{Fields, Result, boolean, bytes, expected, list, number, pair, unsupported};

/// An argument's name gives its type, in every verb.
pub(super) fn write(name: &str, value: &Value) -> Result<String> {
    let keyword = || Ok(if boolean(value)? { name.to_owned() } else { String::new() });
    match name {
        "scope" | "end_scope" | "style" | "button" | "count" | "at" | "rows" | "cols" | "now"
        | "styled" | "scrollback"
            if value.is_null() =>
        {
            Ok(String::new())
        }
        "exit" | "reads_stdin" | "variables" if value.is_null() => Ok(String::new()),
        "exit" if *value == "any" => Ok("exit=any".into()),
        "exit" => Ok(format!("exit={}", write("code", value)?)),
        "reads_stdin" => Ok(if boolean(value)? { "stdin=read" } else { "" }.into()),
        "variables" => Ok(list(value, "a list of variables", argument)?.join(" ")),
        "cursor" if value.get("row").is_some() => target(value),
        "cursor" => token(value, r#"{row, col}, or a word such as "hidden" or "bar""#),
        "profile" | "theme" => token(value, "one word"),
        "origins" | "status" | "headers" | "after" | "once" | "drop" | "body" | "json"
        | "containing"
            if value.is_null() =>
        {
            Ok(String::new())
        }
        "origins" => Ok(list(value, "a list of origins", word)?.join(" ")),
        "status" => {
            number::<u64>(value, "a status from 200 to 599").map(|it| format!("status={it}"))
        }
        "headers" => Ok(list(value, "a list of headers", header)?.join(" ")),
        "after" => Ok(format!("after={}", time(value)?)),
        "once" | "drop" => keyword(),
        "json" => write("text", value),
        "body" => write("data", value),
        "containing" => pattern(value),
        "script" => text(value).map(Into::into),
        "text" => text(value).map(quote_literally),
        "data" => bytes(value).map(quote_literally),
        "pattern" => pattern(value),
        "target" | "start" | "end" => target(value),
        "at" => Ok(format!("at {}", target(value)?)),
        "argv" => command(value),
        "keys" => Ok(list(value, "a list of keys", keys)?.join(" ")),
        "style" => style(value),
        "scope" | "end_scope" => Ok(list(value, "a list of scope options", narrowing)?.join(" ")),
        "button" => token(value, r#"a button, such as "right" or "Ctrl+left""#),
        "direction" => token(value, r#"a direction, such as "up""#),
        "signal" => token(value, r#"a signal, such as "TERM""#),
        "variable" => token(value, "the name of a variable"),
        "name" => token(value, "the name of an environment variable"),
        "engine" | "foreground" | "background" | "waiting" | "clock" => token(value, "one word"),
        "instant" | "virtual_time" => token(value, r#"an instant, such as "2030-01-02T03:04:05Z""#),
        "count" => number::<u64>(value, "a count").map(|it| it.to_string()),
        "code" => number::<u64>(value, "an exit code from 0 to 255").map(|it| it.to_string()),
        "time" | "timeout" | "start_timeout" | "pace" => time(value),
        "size" => size(value),
        "rows" | "cols" => range(name, value),
        "focused" => Ok(if boolean(value)? { "in" } else { "out" }.into()),
        "now" | "styled" | "scrollback" | "confine" | "strict" => keyword(),
        _ => word(value),
    }
}

pub(super) fn text(value: &Value) -> Result<&str> {
    value.as_str().ok_or_else(|| expected("text"))
}

pub(super) fn word(value: &Value) -> Result<String> {
    let quoted = quote_literally(text(value)?);
    Ok(format!("$'{}'", quoted[1..quoted.len() - 1].replace('\'', "\\'")))
}

/// Of `include`.
fn argument(value: &Value) -> Result<String> {
    let name = |it: &Value| {
        it.as_str()
            .filter(|it| is_name(it))
            .map(str::to_owned)
            .ok_or_else(|| expected("the name of a variable"))
    };
    pair(value, "a name and its value", name, word).map(|(name, value)| format!("{name}={value}"))
}

fn header(value: &Value) -> Result<String> {
    let name = |it| text(it).ok().filter(|it| !it.contains(':')).ok_or(expected("a header's name"));
    let (name, value) = pair(value, "a name and its value", name, text)?;
    Ok(format!("header={}", word(&format!("{name}: {value}").into())?))
}

fn command(value: &Value) -> Result<String> {
    let what = "a list of a program and its arguments";
    let words = list(value, what, word)?;
    if words.is_empty() { Err(expected(what)) } else { Ok(words.join(" ")) }
}

/// Words without quotes, which the statement's parser judges.
fn words(value: &Value, what: &str) -> Result<String> {
    let is_safe =
        |it: &&str| !it.contains("${") && !it.contains(|c: char| c.is_control() && c != '\t');
    value.as_str().filter(is_safe).map(Into::into).ok_or_else(|| expected(what))
}

/// The statement's parser judges it, but would take a scope's words in its place.
fn style(value: &Value) -> Result<String> {
    let what = r#"a style, such as "red bold""#;
    let style = words(value, what)?;
    let is_of_scope = |word: &str| {
        word.contains('=') || ["in", "from", "then", "new", "loose", "scrollback"].contains(&word)
    };
    if style.to_lowercase().split_whitespace().any(is_of_scope) {
        Err(expected(what))
    } else {
        Ok(style)
    }
}

/// One step of a scope, such as `{"in": "Commits"}`.
fn narrowing(step: &Value) -> Result<String> {
    let what = "an object with one of in, rows, cols, from, new, count and loose";
    let fields = step.as_object().filter(|it| it.len() == 1);
    let name = fields.and_then(|it| it.keys().next()).ok_or_else(|| expected(what))?;
    step.field(name, |value| match name.as_str() {
        "in" | "from" => Ok(format!("{name} {}", pattern(value)?)),
        "rows" | "cols" => Ok(format!("{} then", range(name, value)?)),
        "count" => Ok(format!("count={}", number::<u64>(value, "a count")?)),
        "new" | "loose" => Ok(if boolean(value)? { name.clone() } else { String::new() }),
        _ => Err(expected(what)),
    })
}

fn keys(value: &Value) -> Result<String> {
    let what = r#"keys, such as "Down Enter""#;
    let keys = words(value, what)?;
    let has_until = keys.split_whitespace().any(|it| it.eq_ignore_ascii_case("until"));
    if has_until { Err(expected(what)) } else { Ok(keys) }
}

fn token(value: &Value, what: &str) -> Result<String> {
    let is_safe = |c: char| c.is_ascii_alphanumeric() || "_#+:.-".contains(c);
    let token = value.as_str().filter(|it| !it.is_empty() && it.chars().all(is_safe));
    token.map(Into::into).ok_or_else(|| expected(what))
}

pub(super) fn pattern(value: &Value) -> Result<String> {
    let Some(source) = value.text("regex")? else {
        return value.as_str().map(quote_literally).ok_or_else(|| expected("text or a regex"));
    };
    let dialect = value.field("dialect", dialect)?;
    let regex = translate(source, value.text("flags")?.unwrap_or_default(), dialect);
    regex.map(|it| format!("/{it}/")).map_err(unsupported)
}

pub(super) fn dialect(value: &Value) -> Result<Dialect> {
    match value.as_str() {
        Some("python") => Ok(Dialect::Python),
        Some("javascript") => Ok(Dialect::JavaScript),
        Some("go") => Ok(Dialect::Go),
        _ => Err(expected(r#""python", "javascript" or "go""#)),
    }
}

fn target(value: &Value) -> Result<String> {
    if value.is_string() || value.get("regex").is_some() {
        return pattern(value);
    }
    value.get("row").ok_or_else(|| expected("text, a regex or {row, col}"))?;
    let row: u64 = value.field("row", |it| number(it, "a row"))?;
    let col: u64 = value.field("col", |it| number(it, "a column"))?;
    Ok(format!("row={row} col={col}"))
}

fn time(value: &Value) -> Result<String> {
    match value.as_f64() {
        Some(millis @ 0.0..) => Ok(format!("{}ms", millis.round().abs())),
        _ => token(value, r#"a time in milliseconds, or one such as "5s""#),
    }
}

fn size(value: &Value) -> Result<String> {
    let what = "a size as columns and rows, such as [80, 24]";
    let length = |it| number::<u64>(it, what);
    pair(value, what, length, length).map(|(cols, rows)| format!("{cols}x{rows}"))
}

fn range(axis: &str, value: &Value) -> Result<String> {
    let what = &format!("{axis} as a start and an end, such as [1, 3]");
    let bound = |it: &Value| match it {
        Value::Null => Ok(String::new()),
        _ => it.as_i64().map(|it| it.to_string()).ok_or_else(|| expected(what)),
    };
    pair(value, what, bound, bound).map(|(start, end)| format!("{axis}={start}..{end}"))
}
