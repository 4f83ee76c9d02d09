//! The one place where secrets are taken out of what leaves a run.

mod own_words;
mod spelling;

use std::collections::HashSet;
use std::fmt;
use std::ops::Range;

use ttyproof_vterm::{Golden, Screen, find_wrapped};

/// In a golden, a part is hidden from this length on, unless it may be a word such as "password".
const LONG_PART: usize = 8;
const LONGEST_WORD: usize = 11;
/// A shorter value is found in pieces by chance.
const SHORTEST_WRAPPED: usize = 4;
const HIDDEN: char = '▒';

/// Values that no message, report or cast may show.
#[derive(Clone, Default)]
pub struct Secrets {
    values: Vec<String>,
}

impl Secrets {
    /// Adds a value.
    pub fn add(&mut self, value: &str) {
        let value = value.trim();
        if !value.is_empty() && !self.values.iter().any(|known| known == value) {
            self.values.push(value.to_owned());
        }
    }

    /// Adds the values of another. True if one of them is new.
    pub fn add_all(&mut self, other: &Self) -> bool {
        let known = self.values.len();
        other.values.iter().for_each(|it| self.add(it));
        self.values.len() > known
    }

    pub(crate) fn values(&self) -> &[String] {
        &self.values
    }

    /// Adds those of the credentials that the text has whole, even across lines.
    pub fn add_shown(&mut self, credentials: &[String], text: &str) {
        if !credentials.is_empty() {
            let joined: String = text.split_whitespace().collect();
            let is_shown =
                |it: &&String| joined.contains(&String::from_iter(it.split_whitespace()));
            credentials.iter().filter(is_shown).for_each(|it| self.add(it));
        }
    }

    /// Whether there is nothing to hide.
    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    /// Masks whole values and their long parts, but not a word that a value has in common with the
    /// program's own text. Goldens are compared this way, so that they hold for any value.
    ///
    /// A part may be wrapped, also inside a frame. A search of the result still finds what is masked.
    pub fn mask(&self, screen: &Screen) -> Screen {
        if self.is_empty() {
            return screen.clone();
        }
        screen.mask_secrets(|text| self.unstorable(text), |rows| self.wrapped(rows))
    }

    /// The same for the text of a file, which may also hold a whole value escaped or wrapped.
    pub fn mask_text(&self, text: &str) -> String {
        self.mask_text_and(text, self.wrapped(text))
    }

    /// Less the parts that are wrapped in a frame, as blocks up to 0.2.0 have them.
    #[doc(hidden)]
    pub fn mask_unframed(&self, text: &str) -> String {
        self.mask_text_and(text, Vec::new())
    }

    fn mask_text_and(&self, text: &str, more: Vec<Range<usize>>) -> String {
        if self.is_empty() {
            return text.to_owned();
        }
        let respelled = self.values.iter().flat_map(|value| spelling::find_whole(value, text));
        hide(text, self.unstorable(text).into_iter().chain(respelled).chain(more).collect())
    }

    /// The whole values and long parts that go on from one line to the next.
    fn wrapped(&self, text: &str) -> Vec<Range<usize>> {
        let find = |line: &str| {
            let value: Vec<_> = line.trim().chars().collect();
            find_wrapped(&value, text, |part| match part.len() {
                length if length == value.len() => length >= SHORTEST_WRAPPED,
                length => length >= LONG_PART && !is_word(&String::from_iter(&value[part])),
            })
        };
        let lines = self.values.iter().flat_map(|value| value.lines());
        lines.flat_map(find).map(|(_, bytes)| bytes).collect()
    }

    fn unstorable(&self, text: &str) -> Vec<Range<usize>> {
        let lines = self.values.iter().flat_map(|value| value.lines());
        let whole =
            lines.flat_map(|line| text.match_indices(line)).map(|(at, line)| at..at + line.len());
        let long =
            self.parts(text, LONG_PART).into_iter().filter(|part| !is_word(&text[part.clone()]));
        whole.chain(long).collect()
    }

    /// Hides every part of four characters or more, in any text that is to be shown.
    pub fn redact(&self, text: &str) -> String {
        hide(text, self.spellings(text))
    }

    /// The same for a step's label, whose verb, keys and other syntax stay.
    pub fn redact_label(&self, label: &str) -> String {
        self.redact_around(label, own_words::in_label)
    }

    /// The same for a failure or a warning, whose labels and stock phrases stay.
    pub fn redact_message(&self, message: &str) -> String {
        self.redact_around(message, own_words::in_message)
    }

    fn redact_around(&self, text: &str, own_words: fn(&str) -> Vec<Range<usize>>) -> String {
        if self.is_empty() {
            return text.to_owned();
        }
        let mut foreign = text.to_owned();
        for own in own_words(text) {
            foreign.replace_range(own.clone(), &" ".repeat(own.len()));
        }
        // A whole value goes even if one of our words is a part of it.
        let whole = self.values.iter().flat_map(|it| text.match_indices(it));
        let is_foreign = |part: &Range<usize>| !foreign[part.clone()].trim().is_empty();
        let whole = whole.map(|(at, it)| at..at + it.len()).filter(is_foreign);
        hide(text, self.spellings(&foreign).into_iter().chain(whole).collect())
    }

    /// The same for a screen, whose cells stay in their places.
    pub fn redact_screen(&self, screen: &Screen) -> Screen {
        if self.is_empty() {
            screen.clone()
        } else {
            screen.mask_ranges(|text| self.spellings(text))
        }
    }

    /// The same for a golden. A diff or a `style` line would cut a secret into pieces.
    pub fn redact_golden(&self, golden: &Golden) -> Golden {
        if self.is_empty() {
            golden.clone()
        } else {
            golden.mask_ranges(|text| self.spellings(text))
        }
    }

    fn spellings(&self, text: &str) -> Vec<Range<usize>> {
        let spelled = self.values.iter().flat_map(|value| spelling::find(value, text));
        let mut found: Vec<_> = spelled.chain(self.wrapped(text)).collect();
        found.sort_by_key(|range| range.start);
        found.dedup_by(|next, last| {
            let touches = next.start <= last.end;
            last.end = if touches { last.end.max(next.end) } else { last.end };
            touches
        });
        found
    }

    /// The stretches of `text` that are made of a value's parts of this length.
    fn parts(&self, text: &str, length: usize) -> Vec<Range<usize>> {
        let mut found = Vec::<Range<usize>>::new();
        for value in &self.values {
            let length = value.chars().count().min(length);
            let parts: HashSet<_> = windows(value, length).map(|range| &value[range]).collect();
            for part in windows(text, length).filter(|range| parts.contains(&text[range.clone()])) {
                match found.last_mut() {
                    Some(last) if last.contains(&part.start) => last.end = last.end.max(part.end),
                    _ => found.push(part),
                }
            }
        }
        found
    }
}

fn is_word(part: &str) -> bool {
    let part = part.trim();
    part.len() <= LONGEST_WORD && part.chars().all(char::is_alphabetic)
}

fn hide(text: &str, ranges: Vec<Range<usize>>) -> String {
    let mut hidden = vec![false; text.len()];
    ranges.into_iter().for_each(|range| hidden[range].fill(true));
    text.char_indices().map(|(at, c)| if hidden[at] { HIDDEN } else { c }).collect()
}

/// The byte range of every run of `length` characters.
fn windows(text: &str, length: usize) -> impl Iterator<Item = Range<usize>> {
    let bounds = || text.char_indices().map(|(at, _)| at).chain([text.len()]);
    bounds().zip(bounds().skip(length)).map(|(start, end)| start..end)
}

impl fmt::Debug for Secrets {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} secrets", self.values.len())
    }
}
