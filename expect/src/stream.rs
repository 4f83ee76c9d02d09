//! The output as text, and the search that `expect` makes in it.

use std::fmt;
use std::ops::Range;

use ttyproof_vterm::Pattern;

/// At least this much unread output is kept. Older output is dropped.
pub(crate) const KEPT: usize = 16 << 20;
/// How far back from new output a quick search looks. Longer matches are left to full searches.
const OVERLAP: usize = 16 << 10;
/// The most CRs before an LF that count as part of the line's end.
const MAX_RETURNS: usize = 8;

/// The end of the output, as something to [`expect`](crate::Session::expect).
#[derive(Clone, Copy, Debug)]
pub struct Eof;

/// What [`expect`](crate::Session::expect) waits for: any [`Pattern`], or [`Eof`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expected(Option<Pattern>);

impl Expected {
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
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Match {
    index: usize,
    before: String,
    /// The name and the text of each group. The first is the whole match.
    groups: Vec<(Option<String>, Option<String>)>,
}

impl Match {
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
}

impl Stream {
    pub(crate) fn push(&mut self, mut text: &str) {
        while let Some(end) = memchr::memchr(b'\n', text.as_bytes()) {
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

    pub(crate) fn consume(&mut self, hit: Hit, choices: &[Expected]) -> Match {
        let regex = choices[hit.index].0.as_ref().and_then(Pattern::as_regex);
        let groups = match regex
            .and_then(|regex| Some((regex, regex.captures_at(&self.text, hit.bytes.start)?)))
        {
            Some((regex, captures)) => (regex.capture_names().zip(captures.iter()))
                .map(|(name, group)| {
                    (name.map(str::to_owned), group.map(|group| group.as_str().to_owned()))
                })
                .collect(),
            None => vec![(None, Some(self.text[hit.bytes.clone()].to_owned()))],
        };
        let before = self.text[self.read..hit.bytes.start].to_owned();
        self.read = hit.bytes.end;
        Match { index: hit.index, before, groups }
    }
}

pub(crate) fn floor(text: &str, index: usize) -> usize {
    (0..=index.min(text.len())).rfind(|at| text.is_char_boundary(*at)).unwrap_or(0)
}

pub(crate) struct Hit {
    index: usize,
    bytes: Range<usize>,
    /// More output could still change this match.
    pub(crate) provisional: bool,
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
        let recent = stream.index(self.searched.saturating_sub(OVERLAP as u64));
        let matches_recent = |pattern: &Pattern| pattern.find_at(&stream.text, recent).is_some();
        let is_new = std::mem::replace(&mut self.searched, end) != end;
        if !(full
            || is_new && choices.iter().filter_map(|choice| choice.0.as_ref()).any(matches_recent))
        {
            return None;
        }
        (self.fully_searched, self.next_full) = (end, end + 1 + stream.unread().len() as u64);
        let hit = first_hit(stream, choices);
        self.had_hit = hit.is_some();
        let index = choices.iter().position(|choice| ended && choice.0.is_none());
        hit.or(index.map(|index| Hit {
            index,
            bytes: stream.text.len()..stream.text.len(),
            provisional: false,
        }))
    }
}

/// The match that ends first, as it would if the output came a byte at a time.
fn first_hit(stream: &Stream, choices: &[Expected]) -> Option<Hit> {
    let text = stream.text.as_str();
    let patterns = || {
        choices.iter().enumerate().filter_map(|(index, choice)| Some((index, choice.0.as_ref()?)))
    };
    // Growing the reach keeps a pattern that never matches from crossing a long backlog each time.
    let mut reach = if choices.len() > 1 { OVERLAP } else { text.len() };
    loop {
        let part = &text[..floor(text, stream.read.saturating_add(reach))];
        let in_part = patterns().filter(|(_, pattern)| {
            part.len() == text.len() || pattern.find_at(part, stream.read).is_some()
        });
        let hits = in_part.filter_map(|(index, pattern)| {
            let bytes = pattern.find_at(text, stream.read)?;
            let provisional = match pattern.as_regex() {
                Some(_) => {
                    text[bytes.end..].bytes().take(MAX_RETURNS + 1).all(|byte| byte == b'\r')
                }
                None => bytes.end == text.len() && text.ends_with('\r'),
            };
            Some(Hit { index, bytes, provisional })
        });
        let first = hits.min_by_key(|hit| (hit.bytes.end, hit.bytes.start));
        if part.len() == text.len() || first.as_ref().is_some_and(|hit| hit.bytes.end <= part.len())
        {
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
