//! A script's source text, with its encoding and line ends, and errors that point into it.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use ttyproof_vterm::Golden;
use ttyproof_vterm::syntax::visible;

use crate::messages::shown;

/// The largest script, in bytes.
pub(crate) const MAX_SIZE: u64 = 8 << 20;

/// Text, and how it was stored, so that it can be stored the same way again.
#[derive(Clone, Debug)]
pub struct Source {
    /// Without the byte order mark.
    pub text: String,
    encoding: Encoding,
    has_mark: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Encoding {
    Utf8,
    Utf16 { big_endian: bool },
}

/// A file that cannot be read or parsed.
#[derive(Clone, Debug)]
pub struct ScriptError {
    /// The script, or a file that it includes.
    pub file: String,
    /// From 1, or 0 if the error is not in one line.
    pub line: u32,
    /// The error in one line.
    pub message: String,
    /// The invalid line, cut at the error.
    excerpt: Box<(String, String)>,
    /// The `include`s that led there, the nearest first.
    trail: String,
}

impl From<String> for Source {
    fn from(text: String) -> Self {
        Self { text, encoding: Encoding::Utf8, has_mark: false }
    }
}

impl Source {
    /// Reads UTF-8 or UTF-16, with or without a byte order mark.
    pub fn load(path: &Path) -> Result<Self, ScriptError> {
        let mut bytes = Vec::new();
        let read =
            File::open(path).and_then(|file| file.take(MAX_SIZE + 1).read_to_end(&mut bytes));
        match read {
            Ok(length) if length as u64 <= MAX_SIZE => Self::decode(path, &bytes),
            Ok(_) => Err(ScriptError::whole(
                path,
                format!("the file is too large: the limit is {} MiB", MAX_SIZE >> 20),
            )),
            Err(error) => Err(ScriptError::whole(path, format!("cannot be read: {error}"))),
        }
    }

    /// The same, from bytes.
    pub fn decode(path: &Path, bytes: &[u8]) -> Result<Self, ScriptError> {
        let encoding = match bytes {
            [0xff, 0xfe, 0, 0, ..]
            | [0, 0, 0xfe, 0xff, ..]
            | [_, 0, 0, 0, ..]
            | [0, 0, 0, _, ..] => {
                return Err(ScriptError::whole(
                    path,
                    "the file is UTF-32, or is not text; save it as UTF-8",
                ));
            }
            [0xff, 0xfe, ..] | [_, 0, ..] => Encoding::Utf16 { big_endian: false },
            [0xfe, 0xff, ..] | [0, ..] => Encoding::Utf16 { big_endian: true },
            _ => Encoding::Utf8,
        };
        let (text, fault) = match encoding {
            Encoding::Utf8 => utf8(bytes),
            Encoding::Utf16 { big_endian } => utf16(bytes, big_endian),
        };
        let bare = text.trim_start_matches('\u{feff}');
        let source = Self { has_mark: bare.len() < text.len(), text: bare.to_owned(), encoding };
        let Some(fault) = fault else { return Ok(source) };
        // The text goes as far as the error, which the replacement character stands for.
        let source = Self { text: source.text + "\u{fffd}", ..source };
        let (index, (last, _)) = source.lines().enumerate().last().unwrap_or_default();
        Err(source.error(path, index, last.len() - '\u{fffd}'.len_utf8(), fault))
    }

    /// The bytes to store.
    pub(crate) fn encode(&self) -> Vec<u8> {
        let text = if self.has_mark { format!("\u{feff}{}", self.text) } else { self.text.clone() };
        match self.encoding {
            Encoding::Utf8 => text.into_bytes(),
            Encoding::Utf16 { big_endian: true } => {
                text.encode_utf16().flat_map(u16::to_be_bytes).collect()
            }
            Encoding::Utf16 { big_endian: false } => {
                text.encode_utf16().flat_map(u16::to_le_bytes).collect()
            }
        }
    }

    pub(crate) fn with_text(&self, text: String) -> Self {
        Self { text, encoding: self.encoding, has_mark: self.has_mark }
    }

    /// Each line, and its end: LF, CR LF, CR, or nothing.
    pub fn lines(&self) -> impl Iterator<Item = (&str, &str)> {
        let mut rest = self.text.as_str();
        std::iter::from_fn(move || {
            let (text, after) = rest.split_at(rest.find(['\r', '\n']).unwrap_or(rest.len()));
            let (end, after) =
                after.split_at(if after.starts_with("\r\n") { 2 } else { after.len().min(1) });
            (!std::mem::replace(&mut rest, after).is_empty()).then_some((text, end))
        })
    }

    /// An error at a byte of the line with this index.
    pub fn error(
        &self,
        path: &Path,
        index: usize,
        offset: usize,
        message: impl Into<String>,
    ) -> ScriptError {
        let (text, _) = self.lines().nth(index).unwrap_or_default();
        let (before, after) = text.split_at_checked(offset).unwrap_or((text, ""));
        ScriptError {
            line: index as u32 + 1,
            excerpt: Box::new((before.into(), after.into())),
            ..ScriptError::whole(path, message)
        }
    }
}

/// The text as far as it is valid, and what is wrong after that.
fn utf8(bytes: &[u8]) -> (String, Option<String>) {
    let Some(chunk) = bytes.utf8_chunks().next() else { return Default::default() };
    let fault = chunk.invalid().first().map(|byte| {
        format!("the byte 0x{byte:02X} is not UTF-8: the file seems to be in a legacy code page such as Windows-1252; save it as UTF-8")
    });
    (chunk.valid().to_owned(), fault)
}

fn utf16(bytes: &[u8], big_endian: bool) -> (String, Option<String>) {
    let (pairs, odd) = bytes.as_chunks();
    let units = pairs
        .iter()
        .map(|pair| if big_endian { u16::from_be_bytes(*pair) } else { u16::from_le_bytes(*pair) });
    let text: String = char::decode_utf16(units).map_while(Result::ok).collect();
    let is_whole = odd.is_empty() && text.encode_utf16().count() == pairs.len();
    (
        text,
        (!is_whole)
            .then(|| "the file starts as UTF-16 but is broken here; save it as UTF-8".to_owned()),
    )
}

impl ScriptError {
    /// An error about the file as a whole.
    pub fn whole(path: &Path, message: impl Into<String>) -> Self {
        Self {
            file: shown(path),
            line: 0,
            message: message.into(),
            excerpt: Default::default(),
            trail: String::new(),
        }
    }

    /// From 1.
    pub fn column(&self) -> usize {
        self.excerpt.0.chars().count() + 1
    }

    /// The same error, which came about through the `include` at the place of another.
    pub(crate) fn included_at(mut self, place: &Self) -> Self {
        self.trail += &format!("\nincluded from {}:{}:{}", place.file, place.line, place.column());
        self
    }
}

impl fmt::Display for ScriptError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const CONTEXT: usize = 100;
        let (Self { file, line, message, trail, .. }, (before, after)) = (self, &*self.excerpt);
        if *line == 0 {
            return write!(f, "{file}: {message}{trail}");
        }
        let length = before.chars().count();
        let show = |text: String| visible(&text.replace('\t', " "));
        let before = show(before.chars().skip(length.saturating_sub(CONTEXT)).collect());
        let after = show(after.chars().take(CONTEXT).collect());
        let indent = " ".repeat(Golden::columns(&before).len());
        write!(
            f,
            "{file}:{line}:{}: {message}\n{line:>5} | {before}{after}\n      | {indent}^{trail}",
            self.column()
        )
    }
}

impl std::error::Error for ScriptError {}
