//! Reads a request's fields, and names the one that is wrong.

use serde_json::{Value, json};
use ttyproof_trace::Secrets;
use ttyproof_vterm::syntax::unknown;

use crate::json::refusal;

/// The fields that say what is asked for, each with those that may stand beside it. A `verb` has
/// its own.
const KINDS: [(&str, &[&str]); 15] = [
    ("do", &["file", "line", "secrets", "block", "golden", "text", "update", "propose", "screen"]),
    ("screen", &["file", "line"]),
    ("state", &[]),
    ("version", &[]),
    ("finish", &["dialect"]),
    ("close", &[]),
    ("report", &["name", "failure"]),
    ("tests", &[]),
    ("groups", &[]),
    ("test", &["variant", "update", "with", "lock", "no_skip", "report"]),
    ("verb", &[]),
    ("visits", &["name", "passed"]),
    ("store", &[]),
    ("ended", &["source", "passed", "pending", "report"]),
    ("unused", &["used", "prune", "advice", "declared", "passed"]),
];

pub(super) type Result<T> = std::result::Result<T, BadRequest>;

pub(super) struct BadRequest {
    /// The names and indexes that lead to the wrong value.
    field: Vec<Value>,
    fault: Fault,
}

enum Fault {
    Expected(String),
    /// What a regex has that the engine lacks.
    Unsupported(String),
    Other(String),
}

impl<T: Into<String>> From<T> for BadRequest {
    fn from(message: T) -> Self {
        Self { field: Vec::new(), fault: Fault::Other(message.into()) }
    }
}

pub(super) fn expected(what: impl Into<String>) -> BadRequest {
    BadRequest { field: Vec::new(), fault: Fault::Expected(what.into()) }
}

pub(super) fn unsupported(what: String) -> BadRequest {
    BadRequest { field: Vec::new(), fault: Fault::Unsupported(what) }
}

impl BadRequest {
    fn inside(mut self, key: impl Into<Value>) -> Self {
        self.field.insert(0, key.into());
        self
    }

    /// It quotes no value, since that may be a secret.
    pub(super) fn answer(self, secrets: &Secrets) -> Value {
        let part = |key: &Value| key.as_str().map_or(format!("[{key}]"), |it| format!(".{it}"));
        let path: String = self.field.iter().map(part).collect();
        let name = path.trim_start_matches('.');
        let (message, key, what) = match self.fault {
            Fault::Expected(what) => (format!("`{name}` has to be {what}"), "expected", what),
            Fault::Unsupported(what) => {
                (format!("cannot read the regex in `{name}`: it has {what}"), "unsupported", what)
            }
            Fault::Other(message) => return refusal(&secrets.redact(&message)),
        };
        let mut answer = refusal(&secrets.redact(&message));
        (answer["field"], answer[key]) = (json!(self.field), what.into());
        answer
    }
}

/// Reads the fields of an object. One that is `null` counts as absent.
pub(super) trait Fields {
    /// The reader gets `null` for an absent field.
    fn field<'a, T>(&'a self, name: &str, read: impl FnOnce(&'a Value) -> Result<T>) -> Result<T>;

    fn optional<'a, T>(
        &'a self,
        name: &str,
        read: impl FnOnce(&'a Value) -> Result<T>,
    ) -> Result<Option<T>> {
        self.field(name, |it| (!it.is_null()).then(|| read(it)).transpose())
    }

    fn text(&self, name: &str) -> Result<Option<&str>> {
        self.optional(name, string)
    }

    fn texts(&self, name: &str) -> Result<Vec<&str>> {
        self.optional(name, |it| list(it, "an array of strings", string))
            .map(Option::unwrap_or_default)
    }

    fn flag(&self, name: &str) -> Result<bool> {
        self.optional(name, boolean).map(Option::unwrap_or_default)
    }
}

impl Fields for Value {
    fn field<'a, T>(&'a self, name: &str, read: impl FnOnce(&'a Value) -> Result<T>) -> Result<T> {
        read(&self[name]).map_err(|it| it.inside(name))
    }
}

pub(super) fn string(value: &Value) -> Result<&str> {
    value.as_str().ok_or_else(|| expected("a string"))
}

pub(super) fn boolean(value: &Value) -> Result<bool> {
    value.as_bool().ok_or_else(|| expected("true or false"))
}

pub(super) fn number<T: TryFrom<u64>>(value: &Value, what: &str) -> Result<T> {
    value.as_u64().and_then(|it| it.try_into().ok()).ok_or_else(|| expected(what))
}

/// A string, or `{"bytes": […]}`.
pub(super) fn bytes(value: &Value) -> Result<Vec<u8>> {
    match value {
        Value::String(text) => Ok(text.clone().into_bytes()),
        _ if value["bytes"].is_null() => Err(expected("text or bytes")),
        _ => value.field("bytes", |it| list(it, "an array of bytes", |it| number(it, "a byte"))),
    }
}

pub(super) fn list<'a, T>(
    value: &'a Value,
    what: &str,
    read: impl Fn(&'a Value) -> Result<T>,
) -> Result<Vec<T>> {
    let items = value.as_array().ok_or_else(|| expected(what))?.iter().enumerate();
    items.map(|(index, it)| read(it).map_err(|it| it.inside(index))).collect()
}

pub(super) fn pair<'a, A, B>(
    value: &'a Value,
    what: &str,
    first: impl FnOnce(&'a Value) -> Result<A>,
    second: impl FnOnce(&'a Value) -> Result<B>,
) -> Result<(A, B)> {
    let Some([a, b]) = value.as_array().map(Vec::as_slice) else { return Err(expected(what)) };
    Ok((first(a).map_err(|it| it.inside(0))?, second(b).map_err(|it| it.inside(1))?))
}

/// The name of the field that says what is asked for.
pub(super) fn kind(request: &Value) -> Result<&'static str> {
    request.as_object().ok_or(r#"a request is an object, such as {"do": "press Down"}"#)?;
    if !request["verb"].is_null() {
        return Ok("verb");
    }
    // Of two that are there, the one that takes the other is meant.
    let kinds = KINDS.iter().filter(|(kind, _)| !request[kind].is_null());
    let Some((kind, others)) = kinds.max_by_key(|(_, others)| others.len()) else {
        let known = KINDS.map(|it| it.0);
        refuse_unknown(request, known.into_iter())?;
        return Err(format!("a request needs one of the fields {}", known.join(", ")).into());
    };
    refuse_unknown(request, [kind].into_iter().chain(*others).copied()).map(|()| *kind)
}

/// A misspelt field would weaken a check in silence.
pub(super) fn refuse_unknown<'a>(
    request: &Value,
    known: impl Iterator<Item = &'a str> + Clone,
) -> Result<()> {
    let mut fields = request.as_object().into_iter().flatten();
    let is_known = |name: &str| name == "id" || known.clone().any(|it| it == name);
    let Some((name, _)) = fields.find(|(name, it)| !it.is_null() && !is_known(name)) else {
        return Ok(());
    };
    let names = known.clone().collect::<Vec<_>>().join(", ");
    Err(format!("{} (expected {names})", unknown("field", name, known)).into())
}
