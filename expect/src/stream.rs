//! The output as text, and the search that `expect` makes in it.

use std::fmt;
use std::ops::Range;

use ttyproof_vterm::Pattern;

/// At least this much unread output is kept. Older output is dropped.
pub(crate) const KEPT: usize = 16 << 20;
/// How far back from new output a quick search looks. Longer matches are left to full searches.
const OVERLAP: usize = 16 << 10;
/// The same for other spellings, which cost more to search for, and how far a full search first
/// looks for one.
const NEAR: usize = 1 << 10;
/// The most CRs before an LF that count as part of the line's end.
const MAX_RETURNS: usize = 8;

/// The end of the output, as something to [`expect`](crate::Session::expect).
#[derive(Clone, Copy, Debug)]
pub struct Eof;

/// What [`expect`](crate::Session::expect) waits for: any [`Pattern`], or [`Eof`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expected(Option<Pattern>);

impl Expected {
    pub(crate) fn is_eof(&self) -> bool {
        self.0.is_none()
    }

    pub(crate) fn into_pattern(self) -> Option<Pattern> {
        self.0
    }
}

impl<P: Into<Pattern>> From<P> for Expected {
    fn from(pattern: P) -> Self {
        Self(Some(pattern.into()))
    }
}

impl From<Eof> for Expected {
    fn from(_: Eof) -> Self {
        Self(None)
    }
}

impl fmt::Display for Expected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Some(pattern) => pattern.fmt(f),
            None => f.write_str("the end of the output"),
        }
    }
}

/// What [`expect`](crate::Session::expect) found.
///
/// Its methods give the true text, secrets included. `Debug` hides them.
#[derive(Clone, PartialEq, Eq)]
pub struct Match {
    index: usize,
    before: String,
    /// The name and the text of each group. The first is the whole match.
    groups: Vec<(Option<String>, Option<String>)>,
    /// Is set if the test has secrets.
    redacted: Option<Box<Self>>,
}

impl fmt::Debug for Match {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { index, before, groups, .. } = self.redacted();
        let mut fields = f.debug_struct("Match");
        fields.field("index", index).field("before", before).field("groups", groups).finish()
    }
}

impl Match {
    /// The match as it may be printed.
    #[doc(hidden)]
    pub fn redacted(&self) -> &Self {
        self.redacted.as_deref().unwrap_or(self)
    }

    /// Notes what is printed for `before`, and for each group.
    pub(crate) fn redact(&mut self, before: String, hide: impl Fn(&str) -> String) {
        let groups = self.groups.iter().map(|(name, it)| (name.clone(), it.as_deref().map(&hide)));
        let redacted = Self { index: self.index, before, groups: groups.collect(), redacted: None };
        self.redacted = Some(redacted.into());
    }

    /// Which of several patterns matched, from 0.
    pub fn index(&self) -> usize {
        self.index
    }

    /// The output between the last match and this one.
    pub fn before(&self) -> &str {
        &self.before
    }

    /// The text that matched. Empty for [`Eof`].
    pub fn text(&self) -> &str {
        self.group(0).unwrap_or_default()
    }

    /// A capture by number, from 1.
    pub fn group(&self, number: usize) -> Option<&str> {
        self.groups.get(number)?.1.as_deref()
    }

    /// A capture by name.
    pub fn name(&self, name: &str) -> Option<&str> {
        self.groups.iter().find(|(own, _)| own.as_deref() == Some(name))?.1.as_deref()
    }
}

#[derive(Default)]
pub(crate) struct Stream {
    text: String,
    /// Where the unread part of `text` starts. What is before it gives `^` and `\b` their context.
    read: usize,
    /// How much has been cut off the front of `text`.
    offset: u64,
    /// How much of that was unread.
    pub(crate) lost: u64,
    /// It keeps CR LF, and a pattern has to match as it is spelled.
    is_raw: bool,
}

impl Stream {
    /// For output of which `lost` bytes are gone already.
    pub(crate) fn raw(lost: u64) -> Self {
        Self { lost, is_raw: true, ..Self::default() }
    }

    pub(crate) fn push(&mut self, mut text: &str) {
        while !self.is_raw
            && let Some(end) = memchr::memchr(b'\n', text.as_bytes())
        {
            self.text += &text[..end];
            let returns = self
                .unread()
                .bytes()
                .rev()
                .take(MAX_RETURNS)
                .take_while(|byte| *byte == b'\r')
                .count();
            self.text.truncate(self.text.len() - returns);
            self.text.push('\n');
            text = &text[end + 1..];
        }
        self.text += text;
        if self.unread().len() > KEPT + KEPT / 2 {
            let kept_from = floor(&self.text, self.text.len() - KEPT);
            self.lost += (kept_from - self.read) as u64;
            self.read = kept_from;
        }
        if self.read > OVERLAP && self.read > self.text.len() / 4 {
            let cut = floor(&self.text, self.read - 1);
            self.text.drain(..cut);
            (self.read, self.offset) = (self.read - cut, self.offset + cut as u64);
        }
    }

    pub(crate) fn unread(&self) -> &str {
        &self.text[self.read..]
    }

    /// All that is still kept, and where the unread part of it starts.
    pub(crate) fn with_consumed(&self) -> (&str, usize) {
        (&self.text, self.read)
    }

    pub(crate) fn end(&self) -> u64 {
        self.offset + self.text.len() as u64
    }

    /// The index in `text` for a position in all of the output, but no earlier than `read`.
    fn index(&self, position: u64) -> usize {
        floor(&self.text, position.saturating_sub(self.offset) as usize).max(self.read)
    }

    /// Consumes up to a position in all of the output.
    pub(crate) fn skip_to(&mut self, position: u64) {
        self.read = self.index(position);
    }

    pub(crate) fn consume(&mut self, hit: Hit, choices: &[Expected]) -> Match {
        let text = |bytes: Range<usize>| self.text[bytes].to_owned();
        let mut groups = vec![(None, Some(text(hit.bytes.clone())))];
        if let Some(pattern) = &choices[hit.index].0
            && let Some(regex) = pattern.as_regex()
        {
            let own_spans = || pattern.groups_at(&self.text, hit.bytes.start);
            let names = regex.capture_names().skip(1).map(|name| name.map(str::to_owned));
            let spans = hit.respelled_groups.unwrap_or_else(own_spans);
            groups.extend(names.zip(spans.into_iter().map(|bytes| bytes.map(text))));
        }
        let before = text(self.read..hit.bytes.start);
        self.read = hit.bytes.end;
        Match { index: hit.index, before, groups, redacted: None }
    }
}

pub(crate) fn floor(text: &str, index: usize) -> usize {
    let mut at = index.min(text.len());
    while !text.is_char_boundary(at) {
        at -= 1;
    }
    at
}

pub(crate) struct Hit {
    index: usize,
    bytes: Range<usize>,
    /// The groups of a match in another spelling than the pattern's.
    respelled_groups: Option<Vec<Option<Range<usize>>>>,
    /// More output could still change this match.
    pub(crate) provisional: bool,
}

impl Hit {
    fn new(index: usize, pattern: &Pattern, text: &str, bytes: Range<usize>) -> Self {
        let provisional = match pattern.as_regex() {
            Some(_) => text[bytes.end..].bytes().take(MAX_RETURNS + 1).all(|byte| byte == b'\r'),
            None => bytes.end == text.len() && text.ends_with('\r'),
        };
        Self { index, bytes, respelled_groups: None, provisional }
    }
}

/// One `expect`, in time linear in the output: new output gets a quick search, and all of the
/// unread output a full one only when it has doubled or has stopped coming.
#[derive(Default)]
pub(crate) struct Search {
    searched: u64,
    fully_searched: u64,
    next_full: u64,
    had_hit: bool,
}

impl Search {
    pub(crate) fn run(
        &mut self,
        stream: &Stream,
        choices: &[Expected],
        paused: bool,
        ended: bool,
    ) -> Option<Hit> {
        let end = stream.end();
        let full = self.had_hit
            || ended
            || end >= self.next_full
            || (paused && end != self.fully_searched);
        let searched = std::mem::replace(&mut self.searched, end);
        let back = |distance: usize| stream.index(searched.saturating_sub(distance as u64));
        let matches_recent = |pattern: &Pattern| {
            pattern.find_at(&stream.text, back(OVERLAP)).is_some()
                || pattern.find_respelled_at(&stream.text, back(NEAR)).is_some()
        };
        let is_new = searched != end;
        if !(full
            || is_new && choices.iter().filter_map(|choice| choice.0.as_ref()).any(matches_recent))
        {
            return None;
        }
        (self.fully_searched, self.next_full) = (end, end + 1 + stream.unread().len() as u64);
        let hit = first_hit(stream, choices);
        self.had_hit = hit.is_some();
        if self.had_hit || !ended {
            return hit;
        }
        let index = choices.iter().position(|choice| choice.0.is_none())?;
        let bytes = stream.text.len()..stream.text.len();
        Some(Hit { index, bytes, respelled_groups: None, provisional: false })
    }
}

/// The match that ends first, as it would if the output came a byte at a time.
fn first_hit(stream: &Stream, choices: &[Expected]) -> Option<Hit> {
    let text = stream.text.as_str();
    if let [Expected(Some(pattern))] = choices
        && (stream.is_raw || !pattern.has_other_spellings())
    {
        return Some(Hit::new(0, pattern, text, pattern.find_at(text, stream.read)?));
    }
    let patterns = || {
        choices.iter().enumerate().filter_map(|(index, choice)| Some((index, choice.0.as_ref()?)))
    };
    // Growing the reach keeps a pattern that never matches from crossing a long backlog each time.
    let mut reach = NEAR;
    loop {
        let part = &text[..floor(text, stream.read.saturating_add(reach))];
        let is_all = part.len() == text.len();
        let hits = patterns().filter_map(|(index, pattern)| {
            let is_in_part = is_all || pattern.find_at(part, stream.read).is_some();
            let exact = is_in_part.then(|| pattern.find_at(text, stream.read)).flatten();
            // Of two spellings of one match, the pattern's own counts.
            let respelled = pattern.find_respelled_at(part, stream.read).filter(|(bytes, _)| {
                exact
                    .as_ref()
                    .is_none_or(|exact| bytes.start < exact.start && bytes.end < exact.end)
            });
            let (bytes, respelled_groups) = match respelled {
                Some((bytes, groups)) => (bytes, Some(groups)),
                None => (exact?, None),
            };
            Some(Hit { respelled_groups, ..Hit::new(index, pattern, text, bytes) })
        });
        let first =
            hits.min_by_key(|hit| (hit.bytes.end, hit.respelled_groups.is_some(), hit.bytes.start));
        // A match that reaches the cut, or the CRs before it, may be the cut's doing or be beaten
        // by another choice.
        let is_certain = |hit: &Hit| {
            let has_no_rival = choices.len() == 1 && hit.respelled_groups.is_none();
            (if has_no_rival { hit.bytes.start } else { hit.bytes.end }) + MAX_RETURNS < part.len()
        };
        if is_all || first.as_ref().is_some_and(is_certain) {
            return first;
        }
        reach *= 2;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The text before and in the first match, with the output cut at random.
    fn find(
        output: &str,
        choices: &[Expected],
        rng: &mut fastrand::Rng,
        longest: usize,
    ) -> Option<(String, String)> {
        let (mut stream, mut search, mut rest) = (Stream::default(), Search::default(), output);
        loop {
            let (piece, later) = rest.split_at(floor(rest, rng.usize(1..=longest)));
            stream.push(piece);
            rest = later;
            match search.run(&stream, choices, false, rest.is_empty()) {
                Some(hit) if !hit.provisional || rest.is_empty() => {
                    let found = stream.consume(hit, choices);
                    return Some((found.before().to_owned(), found.text().to_owned()));
                }
                _ if rest.is_empty() => return None,
                _ => {}
            }
        }
    }

    #[test]
    fn the_match_does_not_depend_on_where_reads_are_cut() {
        let regex = |source| Expected::from(Pattern::regex(source).unwrap());
        let cases = [
            (vec![regex(r"id=\d+")], "é\n", "id=1234"),
            (vec!["4\nnext".into()], "é\nid=123", "4\nnext"),
            (vec![regex(r"^next$")], "é\nid=1234\n", "next"),
            (vec!["id=1234".into(), "=1".into()], "é\nid", "=1"),
            (vec!["\r".into(), Eof.into()], "é\nid=1234\nnext\n", ""),
        ];
        for (choices, before, text) in cases {
            for seed in 0..200 {
                let found = find(
                    "é\r\nid=1234\r\nnext\r\n",
                    &choices,
                    &mut fastrand::Rng::with_seed(seed),
                    5,
                );
                assert_eq!(found, Some((before.to_owned(), text.to_owned())), "seed {seed}");
            }
        }
    }

    #[test]
    fn other_spellings_match_wherever_reads_are_cut() {
        let regex = |source| Expected::from(Pattern::regex(source).unwrap());
        let (decomposed, composed) = ("cafe\u{301}", "caf\u{e9}");
        let han = "\u{1112}\u{1161}\u{11ab}";
        let cases = [
            ("a cafe\u{301}!", composed.into(), Some(("a ", decomposed))),
            ("a caf\u{e9}!", decomposed.into(), Some(("a ", composed))),
            ("a caf\u{e9}!", regex("cafe\u{301}"), Some(("a ", composed))),
            ("cafe\u{301} caf\u{e9}", composed.into(), Some(("", decomposed))),
            (&format!("-{han}-"), "\u{d55c}".into(), Some(("-", han))),
            ("caf\u{e9}", "cafe".into(), None),
            ("sum\r\n\r42\r\n", "sum\n42\n".into(), Some(("", "sum\n\r42\n"))),
            ("sum\r\n\r\r42\r\n", regex(r"\n\d+"), Some(("sum", "\n\r\r42"))),
            ("\r42\r\n", regex(r"\A42"), Some(("\r", "42"))),
            ("a\r\n\rcafe\u{301}", "\n\rcaf\u{e9}".into(), Some(("a", "\n\rcafe\u{301}"))),
            ("4\r2\r\n", "42\n".into(), None),
            ("a\r\n42", "\n\r42".into(), None),
            // What is spelled as it came.
            ("sum\r\n\r42\r\n", "\n\r42".into(), Some(("sum", "\n\r42"))),
            ("sum\r\n\r42\r\n", "42\n".into(), Some(("sum\n\r", "42\n"))),
            ("cafe\u{301}!", regex("caf."), Some(("", "cafe"))),
        ];
        for (output, choice, wanted) in cases {
            for seed in 0..50 {
                let mut rng = fastrand::Rng::with_seed(seed);
                let found = find(output, std::slice::from_ref(&choice), &mut rng, 6);
                let found = found.as_ref().map(|(before, text)| (before.as_str(), text.as_str()));
                assert_eq!(found, wanted, "{choice} in {output:?}, seed {seed}");
            }
        }
    }

    #[test]
    fn a_tie_goes_to_the_choice_that_is_spelled_as_the_output() {
        let mut stream = Stream::default();
        stream.push("e\u{301}");
        let choices = ["\u{e9}".into(), "e\u{301}".into()];
        assert_eq!(Search::default().run(&stream, &choices, false, true).unwrap().index, 1);
    }

    #[test]
    fn a_backlog_in_another_spelling_is_read_line_by_line() {
        let mut stream = Stream::default();
        (0..2000).for_each(|number| stream.push(&format!("\r\n\re\u{301}={number:04}")));
        let choices = [Pattern::regex("\n(\u{e9})=(?<number>[0-9]+)$").unwrap().into()];
        for number in 0..2000 {
            let hit = Search::default().run(&stream, &choices, false, true).unwrap();
            let found = stream.consume(hit, &choices);
            assert_eq!((found.before(), found.group(1)), ("", Some("e\u{301}")));
            assert_eq!(found.name("number"), Some(format!("{number:04}").as_str()));
        }
    }

    #[test]
    fn a_match_longer_than_the_overlap_is_found() {
        let output = format!("{}<{}>tail", "-".repeat(100_000), "x".repeat(3 * OVERLAP));
        let choices = [Pattern::regex("<x+>").unwrap().into()];
        let (before, text) =
            find(&output, &choices, &mut fastrand::Rng::with_seed(1), 4096).unwrap();
        assert_eq!((before.len(), text.len()), (100_000, 3 * OVERLAP + 2));
    }

    #[test]
    fn unread_output_is_bounded() {
        let mut stream = Stream::default();
        let piece = "x".repeat(1 << 20);
        (0..26).for_each(|_| stream.push(&piece));
        assert!((KEPT..=KEPT + KEPT / 2).contains(&stream.text.len()));
        assert_eq!(stream.lost + stream.unread().len() as u64, 26 << 20);
    }
}
