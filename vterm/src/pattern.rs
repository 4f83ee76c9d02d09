use std::fmt;
use std::ops::Range;

use regex::{Regex, RegexBuilder};

use crate::Error;
use crate::syntax::{quote, visible};

/// What to look for, on the screen or in the output: literal text or a regular expression.
///
/// Wherever a pattern is taken, a string is literal and a [`Regex`] is used as it is.
#[derive(Clone, Debug)]
pub struct Pattern(Kind);

#[derive(Clone, Debug)]
enum Kind {
    Text(String),
    Regex(Regex),
}

impl Pattern {
    /// Literal text.
    pub fn text(text: impl Into<String>) -> Self {
        Self(Kind::Text(text.into()))
    }

    /// A regular expression in which `^` and `$` match at each line.
    pub fn regex(source: &str) -> Result<Self, Error> {
        let regex =
            RegexBuilder::new(source).multi_line(true).crlf(true).build().map_err(|error| {
                // The lines before the last draw the expression again.
                let text = error.to_string();
                let cause = text.lines().last().unwrap_or_default().trim_start_matches("error: ");
                Error::new(format!("bad regular expression: {cause}"))
            })?;
        Ok(regex.into())
    }

    /// The literal text, or the source of the expression.
    pub fn as_str(&self) -> &str {
        match &self.0 {
            Kind::Text(text) => text,
            Kind::Regex(regex) => regex.as_str(),
        }
    }

    /// The expression, unless the pattern is literal.
    pub fn as_regex(&self) -> Option<&Regex> {
        match &self.0 {
            Kind::Text(_) => None,
            Kind::Regex(regex) => Some(regex),
        }
    }

    /// The first match that starts at or after `from`, which must be a character boundary.
    #[doc(hidden)]
    pub fn find_at(&self, haystack: &str, from: usize) -> Option<Range<usize>> {
        match &self.0 {
            Kind::Text(text) => {
                haystack[from..].find(text.as_str()).map(|at| from + at..from + at + text.len())
            }
            Kind::Regex(regex) => regex.find_at(haystack, from).map(|found| found.range()),
        }
    }

    pub(crate) fn find_all(&self, haystack: &str) -> Vec<Range<usize>> {
        match &self.0 {
            Kind::Text(text) => {
                haystack.match_indices(text.as_str()).map(|(at, _)| at..at + text.len()).collect()
            }
            Kind::Regex(regex) => regex.find_iter(haystack).map(|found| found.range()).collect(),
        }
    }

    /// A search for what a named group captures, if the pattern has such a group.
    pub(crate) fn group(&self, name: &'static str) -> Option<impl Fn(&str) -> Vec<Range<usize>>> {
        let regex =
            self.as_regex().filter(|regex| regex.capture_names().any(|own| own == Some(name)))?;
        Some(move |text: &str| {
            regex.captures_iter(text).filter_map(|found| Some(found.name(name)?.range())).collect()
        })
    }
}

impl PartialEq for Pattern {
    fn eq(&self, other: &Self) -> bool {
        self.as_str() == other.as_str() && self.as_regex().is_some() == other.as_regex().is_some()
    }
}

impl Eq for Pattern {}

/// As a script writes it: `"text"` or `/regex/`.
impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Kind::Regex(regex) = &self.0 else {
            return f.write_str(&quote(self.as_str()));
        };
        let mut source = String::new();
        let mut escaped = false;
        for c in regex.as_str().chars() {
            if c == '/' && !escaped {
                source.push('\\');
            }
            escaped = c == '\\' && !escaped;
            source +=
                &if c == '\x1b' { r"\x1b".into() } else { visible(c.encode_utf8(&mut [0; 4])) };
        }
        write!(f, "/{source}/")
    }
}

macro_rules! pattern_from {
    ($($source:ty => |$value:ident| $pattern:expr,)*) => {$(
        impl From<$source> for Pattern {
            fn from($value: $source) -> Self {
                $pattern
            }
        }
    )*};
}

pattern_from! {
    &str => |text| Self::text(text),
    String => |text| Self::text(text),
    &String => |text| Self::text(text),
    char => |c| Self::text(c),
    Regex => |regex| Self(Kind::Regex(regex)),
    &Regex => |regex| regex.clone().into(),
    &Pattern => |pattern| pattern.clone(),
}
