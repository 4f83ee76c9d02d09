use std::collections::HashSet;
use std::fmt;
use std::ops::Range;

use ttyproof_vterm::Screen;
use ttyproof_vterm::syntax::{quote, visible};

/// A part of a secret is hidden from this length on, since programs wrap, scroll and cut what
/// they echo.
const SHORTEST_PART: usize = 4;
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

    /// Masks whole values only. Goldens are compared this way, so that they hold whatever the
    /// value has in common with the program's own text.
    pub fn mask(&self, screen: &Screen) -> Screen {
        self.values
            .iter()
            .flat_map(|value| value.lines())
            .fold(screen.clone(), |screen, line| screen.mask(line))
    }

    /// Masks the values and their longer parts, for a screen that is to be shown.
    pub fn redact(&self, screen: &Screen) -> Screen {
        if self.is_empty() { screen.clone() } else { screen.mask_ranges(|text| self.parts(text)) }
    }

    /// The same, for a program's text.
    pub fn redact_output(&self, text: &str) -> String {
        let mut hidden = vec![false; text.len()];
        self.parts(text).into_iter().for_each(|range| hidden[range].fill(true));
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

    fn parts(&self, text: &str) -> Vec<Range<usize>> {
        let mut found = Vec::new();
        for value in &self.values {
            let length = value.chars().count().min(SHORTEST_PART);
            let parts: HashSet<_> = windows(value, length).map(|range| &value[range]).collect();
            found
                .extend(windows(text, length).filter(|range| parts.contains(&text[range.clone()])));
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
