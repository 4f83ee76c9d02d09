//! The words of a VHS tape. A line can have several commands, and a string has no escapes.

use std::path::Path;

use ttyproof_script::{ScriptError, Source};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    /// A command, a setting, a unit, or text without quotes.
    Word,
    Number,
    Quoted,
    Regex,
    Json,
    Comment,
    /// Any other character.
    Sign,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub(super) kind: Kind,
    /// Without its quotes, slashes or `#`.
    pub(super) text: String,
    /// The index of its line, and its bytes there.
    pub(super) line: usize,
    pub(super) start: usize,
    pub(super) end: usize,
}

pub(super) fn tokens(path: &Path, source: &Source) -> Result<Vec<Token>, ScriptError> {
    let (mut tokens, mut lines) = (Vec::new(), source.lines().enumerate());
    while let Some((line, (text, _))) = lines.next() {
        // Only a wait has a regex. Elsewhere a slash is a key, or starts a path.
        let (mut rest, mut waits) = (text.trim_start(), false);
        while let Some(first) = rest.chars().next() {
            let start = text.len() - rest.len();
            let unclosed =
                || source.error(path, line, start, format!("this {first} is never closed"));
            let run = |is_part: fn(char) -> bool| rest.find(|c| !is_part(c)).unwrap_or(rest.len());
            let (kind, length) = match first {
                '#' => (Kind::Comment, rest.len()),
                '"' | '\'' | '`' => (Kind::Quoted, rest[1..].find(first).ok_or_else(unclosed)? + 2),
                '/' if waits => (Kind::Regex, regex_length(rest).ok_or_else(unclosed)?),
                '{' => (Kind::Json, rest.find('}').map_or(rest.len(), |at| at + 1)),
                _ if rest.trim_start_matches('.').starts_with(|c: char| c.is_ascii_digit()) => {
                    (Kind::Number, run(|c| c.is_ascii_digit() || c == '.'))
                }
                'a'..='z' | 'A'..='Z' | '.' | '/' => {
                    (Kind::Word, run(|c| c.is_ascii_alphanumeric() || ".-_/%".contains(c)))
                }
                _ => (Kind::Sign, first.len_utf8()),
            };
            let inner = match kind {
                Kind::Comment => &rest[1..],
                Kind::Quoted | Kind::Regex => &rest[1..length - 1],
                _ => &rest[..length],
            };
            waits |= kind == Kind::Word
                && ["Wait", "WaitPattern"].iter().any(|it| it.eq_ignore_ascii_case(inner));
            let mut inner = inner.to_owned();
            while kind == Kind::Json && !inner.ends_with('}') {
                let (_, (more, _)) = lines.next().ok_or_else(unclosed)?;
                inner.extend(["\n", more.split_inclusive('}').next().unwrap_or_default()]);
            }
            tokens.push(Token { kind, text: inner, line, start, end: start + length });
            rest = rest[length..].trim_start();
        }
    }
    Ok(tokens)
}

fn regex_length(text: &str) -> Option<usize> {
    let mut chars = text.char_indices().skip(1);
    while let Some((at, c)) = chars.next() {
        match c {
            '/' => return Some(at + 1),
            '\\' => drop(chars.next()),
            _ => {}
        }
    }
    None
}
