use std::collections::HashSet;
use std::fmt;
use std::ops::Range;

use ttyproof_vterm::Screen;
use ttyproof_vterm::syntax::{quote, visible};

/// A part of a secret is hidden from this length on, since programs wrap, scroll and cut what
/// they echo.
const SHORTEST_PART: usize = 4;
/// The same for a golden, unless the part may be a word such as "password".
const LONG_PART: usize = 8;
const LONGEST_WORD: usize = 11;
const HIDDEN: &str = "▒";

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

    /// Whether there is nothing to hide.
    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    /// Masks whole values and their long parts, but not a word that a value has in common with the
    /// program's own text. Goldens are compared this way, so that they hold for any value.
    pub fn mask(&self, screen: &Screen) -> Screen {
        if self.is_empty() {
            return screen.clone();
        }
        screen.mask_ranges(|text| {
            let lines = self.values.iter().flat_map(|value| value.lines());
            let whole = lines
                .flat_map(|line| text.match_indices(line))
                .map(|(at, line)| at..at + line.len());
            let is_word = |part: &Range<usize>| {
                let part = text[part.clone()].trim();
                part.len() <= LONGEST_WORD && part.chars().all(char::is_alphabetic)
            };
            let long = self.parts(text, LONG_PART).into_iter().filter(|part| !is_word(part));
            whole.chain(long).collect()
        })
    }

    /// Masks the values and their longer parts, for a screen that is to be shown.
    pub fn redact(&self, screen: &Screen) -> Screen {
        if self.is_empty() {
            screen.clone()
        } else {
            screen.mask_ranges(|text| self.parts(text, SHORTEST_PART))
        }
    }

    /// The same, for a program's text.
    pub fn redact_output(&self, text: &str) -> String {
        let mut hidden = vec![false; text.len()];
        self.parts(text, SHORTEST_PART).into_iter().for_each(|range| hidden[range].fill(true));
        text.char_indices()
            .map(|(at, c)| if hidden[at] { HIDDEN } else { &text[at..at + c.len_utf8()] })
            .collect()
    }

    /// Hides whole values, plain or escaped, in a message of our own.
    pub fn redact_message(&self, message: &str) -> String {
        let mut message = message.to_owned();
        for value in &self.values {
            let quoted = quote(value);
            for form in [value, &visible(value), &quoted[1..quoted.len() - 1]] {
                message = message.replace(form, &HIDDEN.repeat(value.chars().count()));
            }
        }
        message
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
