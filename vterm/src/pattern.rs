use std::fmt;
use std::ops::Range;

use regex::{Regex, RegexBuilder};
use regex_syntax::hir::{Class, Hir, HirKind};

use crate::folding::{Folded, Returns, compose, compose_regex, context};
use crate::syntax::{quote_literally, visible};
use crate::{Error, loose};

/// What to look for, on the screen or in the output: literal text or a regular expression.
///
/// Wherever a pattern is taken, a string is literal and a [`Regex`] is used as it is.
///
/// Accented text is found whether it is composed (`é`) or decomposed (`e` and U+0301), except by
/// masks. A [`Regex`] that is itself decomposed finds composed text without the options that its
/// builder had, so write those in it, as `(?i)`.
///
/// ```
/// # use ttyproof_vterm::{Engine, Size, Terminal};
/// let mut terminal = Terminal::new(Size::new(20, 3)?, Engine::default());
/// terminal.feed("cafe\u{301}".as_bytes());
/// assert!(terminal.screen()?.contains("caf\u{e9}"));
/// # Ok::<(), ttyproof_vterm::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Pattern {
    written: Kind,
    /// In NFC, if that is another spelling.
    composed: Option<Box<Kind>>,
    has_other_spellings: bool,
}

/// The bytes of a match, and those of each of its groups.
pub type Spans = (Range<usize>, Vec<Option<Range<usize>>>);

#[derive(Clone, Debug)]
enum Kind {
    Text(String),
    /// Text in which any run of blanks matches any other. It is not empty.
    Loose(String),
    Regex(Regex),
}

impl Kind {
    fn find_at(&self, haystack: &str, from: usize) -> Option<Range<usize>> {
        match self {
            Self::Text(text) => {
                haystack[from..].find(text.as_str()).map(|at| from + at..from + at + text.len())
            }
            Self::Loose(text) => loose::find_text(text, haystack, from),
            Self::Regex(regex) => regex.find_at(haystack, from).map(|found| found.range()),
        }
    }

    fn find_all(&self, haystack: &str) -> Vec<Range<usize>> {
        match self {
            Self::Text(text) => {
                haystack.match_indices(text.as_str()).map(|(at, _)| at..at + text.len()).collect()
            }
            Self::Loose(_) => {
                let next = |last: &Range<usize>| self.find_at(haystack, last.end);
                std::iter::successors(self.find_at(haystack, 0), next).collect()
            }
            Self::Regex(regex) => regex.find_iter(haystack).map(|found| found.range()).collect(),
        }
    }

    fn groups_at(&self, haystack: &str, start: usize) -> Vec<Option<Range<usize>>> {
        let Self::Regex(regex) = self else { return Vec::new() };
        let groups =
            (regex.captures_len() > 1).then(|| regex.captures_at(haystack, start)).flatten();
        groups.iter().flat_map(|it| it.iter().skip(1)).map(|group| Some(group?.range())).collect()
    }

    /// A match in the folded text, as places in the written one.
    fn unfold(&self, folded: &Folded, bytes: Range<usize>) -> Spans {
        let groups = self.groups_at(&folded.text, bytes.start).into_iter();
        (folded.written(bytes), groups.map(|group| Some(folded.written(group?))).collect())
    }
}

impl Pattern {
    /// Literal text.
    pub fn text(text: impl Into<String>) -> Self {
        let text = text.into();
        let is_ascii = text.is_ascii();
        let composed = (!is_ascii).then(|| compose(&text)).filter(|it| *it != text);
        Self {
            has_other_spellings: !is_ascii || text.as_bytes().contains(&b'\n'),
            written: Kind::Text(text),
            composed: composed.map(|it| Box::new(Kind::Text(it))),
        }
    }

    fn with_regex(regex: Regex, build: fn(&str) -> Result<Regex, regex::Error>) -> Self {
        let source = regex.as_str();
        let composed = (!source.is_ascii()).then(|| compose_regex(source));
        let composed = composed.filter(|it| it != source).and_then(|it| build(&it).ok());
        let composed = composed.map(|it| Box::new(Kind::Regex(it)));
        Self { written: Kind::Regex(regex), composed, has_other_spellings: true }
    }

    /// A regular expression in which `^` and `$` match at each line.
    pub fn regex(source: &str) -> Result<Self, Error> {
        let build = |source: &str| RegexBuilder::new(source).multi_line(true).crlf(true).build();
        let regex = build(source).map_err(|error| {
            // The lines before the last draw the expression again.
            let text = error.to_string();
            let cause = text.lines().last().unwrap_or_default().trim_start_matches("error: ");
            Error::new(format!("bad regular expression: {cause}"))
        })?;
        Ok(Self::with_regex(regex, build))
    }

    /// The literal text, or the source of the expression.
    pub fn as_str(&self) -> &str {
        match &self.written {
            Kind::Text(text) | Kind::Loose(text) => text,
            Kind::Regex(regex) => regex.as_str(),
        }
    }

    /// The expression, unless the pattern is literal.
    pub fn as_regex(&self) -> Option<&Regex> {
        match &self.written {
            Kind::Text(_) | Kind::Loose(_) => None,
            Kind::Regex(regex) => Some(regex),
        }
    }

    /// A control character that every match has, and that no screen can hold.
    #[doc(hidden)]
    pub fn never_on_screen(&self) -> Option<char> {
        match &self.written {
            Kind::Text(text) => text.chars().find(|c| is_never_shown(*c)),
            Kind::Loose(text) => text.chars().find(|c| is_never_shown(*c) && *c != '\t'),
            Kind::Regex(regex) => needed_control(&regex_syntax::parse(regex.as_str()).ok()?),
        }
    }

    /// The first match as spelled that starts at or after `from`, which must be a character
    /// boundary.
    #[doc(hidden)]
    pub fn find_at(&self, haystack: &str, from: usize) -> Option<Range<usize>> {
        self.written.find_at(haystack, from)
    }

    /// Whether the text has a match, in any spelling.
    #[doc(hidden)]
    pub fn is_in(&self, text: &str) -> bool {
        self.find_at(text, 0).is_some() || !self.find_all_respelled(text).is_empty()
    }

    /// The groups of the match that [`find_at`](Self::find_at) has found at `start`.
    #[doc(hidden)]
    pub fn groups_at(&self, haystack: &str, start: usize) -> Vec<Option<Range<usize>>> {
        self.written.groups_at(haystack, start)
    }

    /// Every match as spelled.
    pub(crate) fn find_all(&self, haystack: &str) -> Vec<Range<usize>> {
        self.written.find_all(haystack)
    }

    /// Whether output can match in another spelling than the pattern's.
    #[doc(hidden)]
    pub fn has_other_spellings(&self) -> bool {
        self.has_other_spellings
    }

    /// The first match in output once accents are composed and a CR at the start of a line is
    /// passed over. It may leave out what [`find_at`](Self::find_at) finds. Takes time for all of
    /// the output after `from`.
    #[doc(hidden)]
    pub fn find_respelled_at(&self, output: &str, from: usize) -> Option<Spans> {
        if !self.has_other_spellings() {
            return None;
        }
        let kind = self.composed.as_deref().unwrap_or(&self.written);
        let search = |returns| match Folded::new(output, from, returns) {
            Some(folded) => {
                Some(kind.unfold(&folded, kind.find_at(&folded.text, context(output, from))?))
            }
            None => {
                let bytes = self.composed.as_ref()?.find_at(output, from)?;
                Some((bytes.clone(), kind.groups_at(output, bytes.start)))
            }
        };
        let spells_return = self.as_str().contains('\r') || self.as_str().contains(r"\r");
        search(Returns::Dropped).or_else(|| spells_return.then(|| search(Returns::Kept))?)
    }

    /// Every match once accents are composed. It may leave out what `find_all` finds.
    pub(crate) fn find_all_respelled(&self, text: &str) -> Vec<Spans> {
        if matches!(&self.written, Kind::Text(own) | Kind::Loose(own) if own.is_ascii()) {
            return Vec::new();
        }
        let kind = self.composed.as_deref().unwrap_or(&self.written);
        match Folded::new(text, 0, Returns::Kept) {
            Some(folded) => {
                kind.find_all(&folded.text).into_iter().map(|it| kind.unfold(&folded, it)).collect()
            }
            None => (self.composed.iter().flat_map(|kind| kind.find_all(text)))
                .map(|bytes| (bytes.clone(), kind.groups_at(text, bytes.start)))
                .collect(),
        }
    }

    /// The same, but any run of blanks in it matches any other, line ends included.
    pub(crate) fn loosened(&self) -> Self {
        let loosen = |kind: &Kind| match kind {
            Kind::Text(text) if !text.is_empty() => Kind::Loose(text.clone()),
            Kind::Regex(regex) => {
                let loosened = loose::regex(regex.as_str()).and_then(|it| Regex::new(&it).ok());
                Kind::Regex(loosened.unwrap_or_else(|| regex.clone()))
            }
            _ => kind.clone(),
        };
        let composed = self.composed.as_deref().map(loosen).map(Box::new);
        Self { written: loosen(&self.written), composed, ..*self }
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

fn is_never_shown(c: char) -> bool {
    c.is_ascii_control() && c != '\n'
}

fn needed_control(expression: &Hir) -> Option<char> {
    match expression.kind() {
        HirKind::Literal(it) => it.0.iter().map(|it| char::from(*it)).find(|c| is_never_shown(*c)),
        HirKind::Class(Class::Unicode(class)) => {
            let all = || class.iter().flat_map(|range| range.start()..=range.end());
            all().next().filter(|_| all().all(is_never_shown))
        }
        HirKind::Repetition(it) if it.min > 0 => needed_control(&it.sub),
        HirKind::Capture(it) => needed_control(&it.sub),
        HirKind::Concat(parts) => parts.iter().find_map(needed_control),
        HirKind::Alternation(all) => all.iter().map(needed_control).reduce(Option::and)?,
        _ => None,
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
        let Kind::Regex(regex) = &self.written else {
            return f.write_str(&quote_literally(self.as_str()));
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
    Regex => |regex| Self::with_regex(regex, Regex::new),
    &Regex => |regex| regex.clone().into(),
    &Pattern => |pattern| pattern.clone(),
}
