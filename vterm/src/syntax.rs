//! The words and quoted strings that the screen format, key lists and scripts have in common.

use std::borrow::Cow;
use std::fmt::{Debug, Write};
use std::str::FromStr;

use crate::Error;

/// The characters that part words. Other Unicode spaces are text.
pub const BLANKS: [char; 2] = [' ', '\t'];

/// For a `#` after a statement.
pub const COMMENT_ADVICE: &str = "a comment needs a line of its own";

/// Writes text between double quotes, with escapes for whatever would not stand on one line.
pub fn quote(text: impl AsRef<[u8]>) -> String {
    let text = text.as_ref();
    if is_quoted_as_it_is(text)
        && let Ok(plain) = str::from_utf8(text)
    {
        return format!("\"{plain}\"");
    }
    let mut quoted = String::from('"');
    for chunk in text.utf8_chunks() {
        for c in chunk.valid().chars() {
            if matches!(c, '"' | '\\') {
                quoted.push('\\');
            }
            push_visible(&mut quoted, c);
        }
        for byte in chunk.invalid() {
            let _ = write!(quoted, "\\x{byte:02x}");
        }
    }
    quoted + "\""
}

/// The same for a script, where `${…}` could be taken for a variable.
pub fn quote_literally(text: impl AsRef<[u8]>) -> String {
    let quoted = quote(text);
    if quoted.as_bytes().contains(&b'$') { quoted.replace("${", "\\${") } else { quoted }
}

/// A plain loop, since tests run unoptimised and every step has a label.
fn is_quoted_as_it_is(mut text: &[u8]) -> bool {
    while let [b' '..=b'!' | b'#'..=b'[' | b']'..=b'~', rest @ ..] = text {
        text = rest;
    }
    text.is_empty()
}

/// Replaces control characters by their escapes, so that text cannot drive the reader's terminal.
pub fn visible(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    text.chars().for_each(|c| push_visible(&mut shown, c));
    shown
}

fn push_visible(out: &mut String, c: char) {
    let _ = match c {
        '\n' => out.write_str("\\n"),
        '\r' => out.write_str("\\r"),
        '\t' => out.write_str("\\t"),
        '\x1b' => out.write_str("\\e"),
        c if c.is_ascii_control() => write!(out, "\\x{:02x}", c as u32),
        c if is_unprintable(c) => write!(out, "\\u{{{:x}}}", c as u32),
        c => out.write_char(c),
    };
}

/// Controls, line separators, the marks that reorder the text around them, and the spaces that
/// pass for a plain one or for none.
pub fn is_unprintable(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{a0}' | '\u{2000}'..='\u{200b}' | '\u{2028}'..='\u{202f}' | '\u{2066}'..='\u{2069}' | '\u{feff}')
}

/// An error for an unknown name, which suggests the nearest known one.
pub fn unknown<'a>(kind: &str, word: &str, known: impl IntoIterator<Item = &'a str>) -> Error {
    const LONGEST_SHOWN: usize = 40;
    let word: String = word.chars().take(LONGEST_SHOWN).collect();
    let lower = word.to_lowercase();
    let nearest = known
        .into_iter()
        .map(|name| (strsim::damerau_levenshtein(&lower, &name.to_lowercase()), name))
        .filter(|(distance, name)| *distance <= name.len().div_ceil(3))
        .min_by_key(|(distance, _)| *distance);
    let hint = nearest.map(|(_, name)| format!("; did you mean `{name}`?")).unwrap_or_default();
    Error::new(format!("unknown {kind} `{}`{hint}", visible(&word)))
}

/// Looks a name up without regard to case.
pub fn lookup<T: Copy>(kind: &str, word: &str, table: &[(&str, T)]) -> Result<T, Error> {
    let found = table.iter().find(|(name, _)| name.eq_ignore_ascii_case(word));
    found
        .map(|(_, value)| *value)
        .ok_or_else(|| unknown(kind, word, table.iter().map(|(name, _)| *name)))
}

/// The first name that the table has for a value.
pub fn name_of<T: PartialEq>(value: T, table: &[(&'static str, T)]) -> &'static str {
    table.iter().find(|(_, known)| *known == value).map_or("", |(name, _)| name)
}

/// What `${NAME}` stands for.
pub trait Values: Debug {
    /// `None` for a name that is not declared, which stays as it is.
    fn value(&self, name: &str) -> Result<Option<&str>, Error>;

    /// If `text` starts with a variable: the length of that, and its value.
    fn at_start(&self, text: &str) -> Result<Option<(usize, &str)>, Error> {
        let Some(rest) = text.strip_prefix("${") else { return Ok(None) };
        let (name, after) = rest.split_at(rest.find(|c| !is_in_name(c)).unwrap_or(rest.len()));
        let value = if is_name(name) && after.starts_with('}') { self.value(name)? } else { None };
        Ok(value.map(|value| (name.len() + 3, value)))
    }

    /// The text, with the value in the place of each variable.
    fn expand<'a>(&self, text: &'a str) -> Result<Cow<'a, str>, Error> {
        let (mut expanded, mut from) = (String::new(), 0);
        for (at, _) in text.match_indices("${") {
            if let Some((length, value)) =
                self.at_start(&text[at..]).map_err(|it| it.shifted(at))?
            {
                expanded.extend([&text[from..at], value]);
                from = at + length;
            }
        }
        Ok(if from == 0 { text.into() } else { (expanded + &text[from..]).into() })
    }
}

/// No variables.
impl Values for () {
    fn value(&self, _: &str) -> Result<Option<&str>, Error> {
        Ok(None)
    }
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Whether a variable can have this name.
pub fn is_name(name: &str) -> bool {
    name.chars().all(is_in_name) && name.starts_with(|c: char| !c.is_numeric())
}

/// Reads one line from left to right. Its errors carry offsets into the line.
#[derive(Clone, Debug)]
pub struct Scanner<'a> {
    line: &'a str,
    at: usize,
    /// For words and `"…"`.
    pub values: &'a dyn Values,
}

impl<'a> Scanner<'a> {
    /// Starts at the line's first word.
    pub fn new(line: &'a str) -> Self {
        let mut scanner = Self { line, at: 0, values: &() };
        scanner.advance(0);
        scanner
    }

    /// What is still to be read.
    pub fn rest(&self) -> &'a str {
        &self.line[self.at..]
    }

    /// Passes over `bytes`, and the blanks after them.
    pub fn advance(&mut self, bytes: usize) {
        self.at = self.line.len() - self.line[self.at + bytes..].trim_start_matches(BLANKS).len();
    }

    /// The next word, which stays unread. Empty at the end.
    pub fn peek(&self) -> &'a str {
        self.rest().split(BLANKS).next().unwrap_or_default()
    }

    /// An error at the present place.
    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::new(message).shifted(self.at)
    }

    /// Reads the next word if it is this one, in any case.
    pub fn keyword(&mut self, word: &str) -> bool {
        let found = self.peek().eq_ignore_ascii_case(word);
        if found {
            self.advance(word.len());
        }
        found
    }

    /// Reads the next word with `read`. `what` names it if it is missing.
    pub fn word<T>(
        &mut self,
        what: &str,
        read: impl FnOnce(&str) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let word = self.peek();
        if word.is_empty() {
            return Err(self.error(format!("expected {what}")));
        }
        self.take(word.len(), read)
    }

    /// Reads the next `bytes` with `read`.
    pub fn take<T>(
        &mut self,
        bytes: usize,
        read: impl FnOnce(&str) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let value = match self.values.expand(&self.rest()[..bytes]) {
            Ok(Cow::Borrowed(text)) => read(text),
            Ok(Cow::Owned(text)) => read(&text).map_err(|error| Error::new(error.to_string())),
            Err(error) => Err(error),
        };
        let value = value.map_err(|error| error.shifted(self.at))?;
        self.advance(bytes);
        Ok(value)
    }

    /// Parses the next word.
    pub fn parse<T: FromStr<Err = Error>>(&mut self, what: &str) -> Result<T, Error> {
        self.word(what, str::parse)
    }

    pub(crate) fn field(&mut self, name: &str) -> Result<u16, Error> {
        let what = format!("`{name}=` and a number");
        self.word(&what, |word| {
            word.split_once('=')
                .filter(|(key, _)| key.eq_ignore_ascii_case(name))
                .and_then(|(_, number)| number.parse().ok())
                .ok_or_else(|| Error::new(format!("expected {what}")))
        })
    }

    /// Reads `"…"` or `'…'`. A `\xNN` escape is one byte, so the result need not be UTF-8.
    pub fn bytes(&mut self) -> Result<Vec<u8>, Error> {
        self.refuse_curly_quote()?;
        let rest = self.rest();
        let Some(mark @ ('"' | '\'')) = rest.chars().next() else {
            return Err(self.error("expected text in quotes"));
        };
        let mut bytes = Vec::new();
        let mut at = 1;
        while let Some(c) = rest[at..].chars().next() {
            if c == mark {
                self.advance(at + 1);
                return Ok(bytes);
            } else if mark == '"'
                && let Some((length, value)) = self.variable(at)?
            {
                bytes.extend(value.bytes());
                at += length;
            } else if c == '\\' && mark == '"' {
                at += unescape(&rest[at..], &mut bytes)
                    .map_err(|error| error.shifted(self.at + at))?;
            } else {
                bytes.extend(c.encode_utf8(&mut [0; 4]).bytes());
                at += c.len_utf8();
            }
        }
        Err(self.unclosed(mark))
    }

    /// If a variable stands this far into the rest: its length, and its value.
    pub fn variable(&self, at: usize) -> Result<Option<(usize, &'a str)>, Error> {
        self.values.at_start(&self.rest()[at..]).map_err(|error| error.shifted(self.at + at))
    }

    /// Reads `"…"` or `'…'` as UTF-8.
    pub fn text(&mut self) -> Result<String, Error> {
        let not_text =
            self.error("these `\\x` escapes are not UTF-8; write a character as `\\u{…}`");
        String::from_utf8(self.bytes()?).map_err(|_| not_text)
    }

    /// The error for a quote that opens here and never closes.
    pub fn unclosed(&self, mark: char) -> Error {
        match self.rest().find(CURLY_QUOTES) {
            Some(at) => self.error(CURLY_ADVICE).shifted(at),
            None => self.error(format!("this {mark} is never closed")),
        }
    }

    /// Fails if the next character is a quote as word processors write it.
    pub fn refuse_curly_quote(&self) -> Result<(), Error> {
        if self.rest().starts_with(CURLY_QUOTES) { Err(self.error(CURLY_ADVICE)) } else { Ok(()) }
    }

    /// Fails unless all of the line has been read.
    pub fn end(&self) -> Result<(), Error> {
        match self.peek() {
            "" => Ok(()),
            word if word.starts_with('#') => Err(self.error(COMMENT_ADVICE)),
            word => Err(self.error(format!("unexpected `{}`", visible(word)))),
        }
    }
}

const CURLY_QUOTES: [char; 8] = ['“', '”', '„', '‘', '’', '‚', '«', '»'];
const CURLY_ADVICE: &str = "this is a curly quote; write a straight one, \" or '";

/// Appends the escape that `text` starts with, and returns its length.
fn unescape(text: &str, bytes: &mut Vec<u8>) -> Result<usize, Error> {
    let hex = |digits: &str| {
        let plain = digits.bytes().all(|b| b.is_ascii_hexdigit());
        u32::from_str_radix(digits, 16).ok().filter(|_| plain)
    };
    let byte = match text.as_bytes().get(1) {
        Some(b'n') => b'\n',
        Some(b'r') => b'\r',
        Some(b't') => b'\t',
        Some(b'e') => 0x1b,
        Some(&byte @ (b'\\' | b'"' | b'$')) => byte,
        Some(b'x') => {
            let byte = text
                .get(2..4)
                .and_then(hex)
                .ok_or_else(|| Error::new("`\\x` takes two hex digits"))?;
            bytes.push(byte as u8);
            return Ok(4);
        }
        Some(b'u') => {
            let digits = text[2..].strip_prefix('{').and_then(|rest| rest.split_once('}'));
            let (c, digits) = digits
                .and_then(|(digits, _)| Some((char::from_u32(hex(digits)?)?, digits)))
                .ok_or_else(|| {
                    Error::new("`\\u` takes a character's number in braces, as in `\\u{e9}`")
                })?;
            bytes.extend(c.encode_utf8(&mut [0; 4]).bytes());
            return Ok(digits.len() + 4);
        }
        _ => {
            return Err(Error::new(
                r#"unknown escape; the escapes are \n \r \t \e \\ \" \$ \xNN and \u{…}, and '…' takes backslashes as they are"#,
            ));
        }
    };
    bytes.push(byte);
    Ok(2)
}
