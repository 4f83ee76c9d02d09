//! Variables, and text that contains them.

use std::collections::BTreeMap;

use ttyproof_script::{EMPTY_PATTERN, Piece, Variable};
use ttyproof_vterm::Pattern;

use super::code::{Local, snake_case, string};
use super::{LITERAL, Test};
use crate::text::Declarations;

/// Each declaration has a variable of its own, so a setting that is repeated keeps its value.
pub(super) type Values = BTreeMap<String, Local>;

impl Declarations for Test<'_> {
    fn is_declared(&self, name: &str) -> bool {
        self.values.contains_key(name)
    }
}

impl Test<'_> {
    pub(super) fn is_os(&self, name: &str) -> bool {
        name.eq_ignore_ascii_case("os") && !self.values.contains_key(name)
    }

    pub(super) fn declare(&mut self, variable: &Variable) {
        let (name, before) = (variable.name(), self.values.get(variable.name()).cloned());
        let test = format!("var_{}", snake_case(name, 20));
        let is_optional = self.guard.is_some() && before.as_ref().is_none_or(|it| it.is_optional);
        let local = self.locals.declare(self.names.fresh(test.trim_end_matches('_')), is_optional);
        let own = self.locals.name(&local);
        let is_known = match variable {
            Variable::Let(_, value) => value.as_ref().is_some_and(|it| !self.is_open(it)),
            Variable::Matrix(..) => true,
            Variable::Capture(..) => false,
        };
        // Where a known value is used, it mostly stands there itself.
        if !is_known || self.guard.is_some() || self.locals.is_read(&local) {
            if self.guard.is_some() {
                let before = before.map(|it| format!("{}.clone()", self.locals.read(&it)));
                let before = before.as_deref().unwrap_or("None");
                self.code.outer_line(&format!("let mut {own} = {before};"));
            }
            self.fetch(variable, if self.guard.is_some() { "value" } else { &own });
            if self.guard.is_some() {
                self.code.line(&format!(
                    "{own} = {};",
                    if is_optional { "Some(value)" } else { "value" }
                ));
            }
        }
        self.values.insert(name.to_owned(), local);
    }

    /// Binds its value, as a `String`.
    fn fetch(&mut self, variable: &Variable, target: &str) {
        match variable {
            Variable::Let(_, Some(value)) => {
                let value = self.text("text", value);
                self.code.bind(target, "String::from", &[&value], ";");
            }
            Variable::Matrix(name, _) => {
                let value = self.variant.iter().find(|(own, _)| own == name).map_or("", |it| &it.1);
                self.code.bind(target, "String::from", &[&string(value)], ";");
            }
            Variable::Let(name, None) => {
                self.command(&[], false);
                self.code.bind("set", "cmd.variable", &[&string(name)], ";");
                let why = format!("{name} is not set in the program's environment");
                self.code.bind(target, "set.expect", &[&string(&why)], ";");
            }
            Variable::Capture(_, pattern, scope) => {
                let pattern = self.pattern("pattern", pattern);
                let app = self.scoped_program(scope);
                self.code.bind(target, &format!("{app}.capture"), &[&pattern], "?;");
            }
        }
    }

    /// The name of a `String` or a `&String`, which may be bound as `spare` first.
    fn value(&mut self, name: &str, spare: &str) -> String {
        let Some(local) = self.values.get(name).cloned() else { return String::new() };
        let own = self.locals.read(&local);
        if !local.is_optional {
            return own;
        }
        self.code.line(&format!("let set = {own}.clone();"));
        let why = format!("`{name}` has no value: its `if` was false");
        self.code.bind(spare, "set.expect", &[&string(&why)], ";")
    }

    /// An argument that passes for a `&str`. It may be bound as `name` first.
    pub(super) fn text(&mut self, name: &str, text: &str) -> String {
        self.filled(name, self.pieces(text), false)
    }

    /// The same for text as the script has it, with `${NAME}`.
    pub(super) fn expanded(&mut self, mut text: &str) -> String {
        let mut pieces = Vec::new();
        while let Some((before, rest)) = text.split_once("${") {
            let variable = rest.split_once('}').filter(|(name, _)| self.values.contains_key(*name));
            let (piece, after) =
                variable.map_or((Piece::Text("${"), rest), |it| (Piece::Variable(it.0), it.1));
            pieces.extend([Piece::Text(before), piece]);
            text = after;
        }
        pieces.push(Piece::Text(text));
        pieces.retain(|piece| *piece != Piece::Text(""));
        self.filled("text", pieces, false)
    }

    fn filled(&mut self, name: &str, pieces: Vec<Piece<'_>>, is_regex: bool) -> String {
        match pieces[..] {
            [Piece::Text(text)] => return string(text),
            [Piece::Variable(variable)] if !is_regex => {
                return format!("{}.as_str()", self.value(variable, name));
            }
            _ => {}
        }
        let mut form = String::new();
        for (index, piece) in pieces.into_iter().enumerate() {
            match piece {
                Piece::Text(text) => form += &text.replace('{', "{{").replace('}', "}}"),
                Piece::Variable(variable) => {
                    let spare = format!("part_{index}");
                    let mut value = self.value(variable, &spare);
                    if is_regex {
                        self.functions.insert(LITERAL);
                        value = self.code.bind(&spare, "literal", &[&format!("&{value}")], ";");
                    }
                    form += &format!("{{{value}}}");
                }
            }
        }
        format!("{}.as_str()", self.code.bind(name, "format!", &[&string(&form)], ";"))
    }

    pub(super) fn bytes(&mut self, bytes: &[u8]) -> String {
        let raw = |bytes: &[u8]| format!("b\"{}\"", bytes.escape_ascii());
        if let Ok(text) = str::from_utf8(bytes) {
            return self.text("text", text);
        } else if !bytes.utf8_chunks().any(|chunk| self.is_open(chunk.valid())) {
            return raw(bytes);
        }
        self.code.line("let mut data = Vec::<u8>::new();");
        for chunk in bytes.utf8_chunks() {
            let text = self.text("text", chunk.valid());
            self.code.bind("text", "str::as_bytes", &[&text], ";");
            self.code.set("data", "extend", &["text"]);
            self.code.set("data", "extend", &[&raw(chunk.invalid())]);
        }
        "data".to_owned()
    }

    pub(super) fn pattern(&mut self, name: &str, pattern: &Pattern) -> String {
        let (source, is_regex) = (pattern.as_str(), pattern.as_regex().is_some());
        let text = self.filled(name, self.pieces(source), is_regex);
        if self.may_be_empty(source) {
            self.fail_if(
                &format!("{}.is_empty()", text.trim_end_matches(".as_str()")),
                EMPTY_PATTERN,
            );
        }
        if is_regex {
            self.code.bind(name, "ttyproof::Pattern::regex", &[&text], "?;")
        } else {
            text
        }
    }

    /// An expression of the type `bool`.
    pub(super) fn comparison(&mut self, name: &str, value: &str, is_negated: bool) -> String {
        let (sign, is_open) = (if is_negated { "!=" } else { "==" }, self.is_open(value));
        let text = self.text("text", value);
        match self.values.get(name).cloned() {
            Some(it) if it.is_optional => {
                format!("{}.as_deref() {sign} Some({text})", self.locals.read(&it))
            }
            Some(it) => format!("{} {sign} {text}", self.locals.read(&it)),
            None if ttyproof_script::is_capability(name) => {
                let not = if is_negated { "!" } else { "" };
                format!("{not}str::parse({text}).is_ok_and(ttyproof::Capability::is_available)")
            }
            None if self.is_os(name) && is_open => {
                format!("std::env::consts::OS {sign} str::to_ascii_lowercase({text})")
            }
            None if self.is_os(name) => {
                format!("std::env::consts::OS {sign} {}", string(&value.to_ascii_lowercase()))
            }
            // Its declaration is behind an `if` that is false in this variant.
            None => format!("None {sign} Some({text})"),
        }
    }
}
