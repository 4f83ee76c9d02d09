//! A request's fields, each of the right type.

use serde_json::{Map, Value};
use ttyproof_vterm::syntax::unknown;

/// The fields that say what is asked for, each with those that may stand beside it.
const KINDS: [(&str, &[&str]); 8] = [
    ("do", &["file", "line", "secrets", "block", "golden", "text", "update", "propose", "screen"]),
    ("screen", &["file", "line"]),
    ("state", &[]),
    ("version", &[]),
    ("report", &["name", "failure"]),
    ("tests", &[]),
    ("groups", &[]),
    ("test", &["variant", "update", "with", "no_skip", "report"]),
];

pub(super) struct Request<'a> {
    pub(super) kind: &'static str,
    fields: &'a Map<String, Value>,
}

impl<'a> Request<'a> {
    pub(super) fn of(request: &'a Value) -> Result<Self, String> {
        let fields =
            request.as_object().ok_or(r#"a request is an object, such as {"do": "press Down"}"#)?;
        let has = |name: &str| fields.get(name).is_some_and(|it| !it.is_null());
        // Of two that are there, the one that takes the other is meant.
        let kinds = KINDS.iter().filter(|(kind, _)| has(kind));
        let kind = kinds.max_by_key(|(_, others)| others.len());
        let known = || {
            kind.map_or(KINDS.map(|it| it.0).to_vec(), |(kind, others)| {
                [&[*kind], *others].concat()
            })
        };
        let is_known = |name: &str| {
            name == "id"
                || !has(name)
                || kind.is_some_and(|(kind, others)| *kind == name || others.contains(&name))
        };
        match (kind, fields.keys().find(|name| !is_known(name))) {
            (Some((kind, _)), None) => Ok(Self { kind, fields }),
            (_, Some(name)) => Err(format!(
                "{} (expected {})",
                unknown("field", name, known()),
                known().join(", ")
            )),
            (None, None) => {
                Err(format!("a request needs one of the fields {}", known().join(", ")))
            }
        }
    }

    fn get<T>(
        &self,
        name: &str,
        what: &str,
        read: impl FnOnce(&'a Value) -> Option<T>,
    ) -> Result<Option<T>, String> {
        let value = self.fields.get(name).filter(|it| !it.is_null());
        value.map(|it| read(it).ok_or_else(|| format!("`{name}` has to be {what}"))).transpose()
    }

    pub(super) fn text(&self, name: &str) -> Result<Option<&'a str>, String> {
        self.get(name, "a string", Value::as_str)
    }

    pub(super) fn texts(&self, name: &str) -> Result<Vec<&'a str>, String> {
        let read = |it: &'a Value| it.as_array()?.iter().map(Value::as_str).collect();
        self.get(name, "an array of strings", read).map(Option::unwrap_or_default)
    }

    /// The string of the field that says what is asked for.
    pub(super) fn subject(&self) -> Result<&'a str, String> {
        self.text(self.kind).map(Option::unwrap_or_default)
    }

    pub(super) fn flag(&self, name: &str) -> Result<bool, String> {
        self.get(name, "true or false", Value::as_bool).map(Option::unwrap_or_default)
    }

    pub(super) fn line(&self) -> Result<Option<u32>, String> {
        self.get("line", "a line's number", |it| it.as_u64()?.try_into().ok())
    }

    /// The options of the screen that is asked for.
    pub(super) fn screen(&self) -> Result<Option<&'a str>, String> {
        let read = |it: &'a Value| it.as_str().or((*it == true).then_some(""));
        self.get("screen", r#"true, or options such as "rows=1..3""#, read)
    }

    pub(super) fn secrets(&self) -> Result<Vec<(&'a str, &'a str)>, String> {
        let read = |it: &'a Value| {
            it.as_object()?.iter().map(|(name, it)| Some((&**name, it.as_str()?))).collect()
        };
        self.get("secrets", "an object of names and strings", read).map(Option::unwrap_or_default)
    }
}
