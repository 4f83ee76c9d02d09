//! Tells the echo of typed text from the program's own output. All text here is in lower case.

use std::collections::BTreeSet;

/// Of what has been typed, this many bytes are remembered.
const TYPED_KEPT: usize = 4096;
/// With shorter pieces, most words could be made of what was typed.
const LETTERS_A_PIECE: usize = 4;

/// For one run.
#[derive(Default)]
pub(crate) struct EchoFilter {
    typed: String,
    /// Since the last screen.
    just_typed: String,
    last_screen: String,
    /// Words that typing has made.
    known: BTreeSet<u64>,
    /// Those of the last screen.
    last_echoes: Vec<String>,
    /// Marks that have shown before they were typed.
    own_marks: BTreeSet<char>,
}

impl EchoFilter {
    pub(crate) fn note_typing(&mut self, text: &str) {
        self.just_typed = text.to_lowercase();
        self.typed += &self.just_typed;
        if self.typed.len() > 2 * TYPED_KEPT {
            self.typed.drain(
                ..(TYPED_KEPT..).find(|at| self.typed.is_char_boundary(*at)).unwrap_or_default(),
            );
        }
    }

    pub(crate) fn note_screen(&mut self, text: String, echoes: Vec<String>) {
        (self.last_screen, self.last_echoes) = (text, echoes);
    }

    pub(crate) fn was_typed(&self, text: &str) -> bool {
        self.typed.contains(text)
    }

    /// Whether a word is what was typed, or one of the last screen's after an edit.
    pub(crate) fn is_echo(&mut self, id: u64, word: &str) -> bool {
        let text = self.just_typed.as_str();
        let was_there = |part: &str| self.last_screen.contains(part);
        let is_inserted = |piece: &str| {
            let mut locations = word.match_indices(piece);
            locations.any(|(at, _)| was_there(&[&word[..at], &word[at + piece.len()..]].concat()))
        };
        let is_joined = || {
            let mut cuts = word.char_indices().map(|(at, _)| word.split_at(at));
            cuts.any(|(start, end)| was_there(start) && was_there(end))
        };
        let pieces = || text.split(|c: char| !c.is_alphabetic()).filter(|it| !it.is_empty());
        // One action can type and erase several times.
        let is_left_of = |start: &str| {
            let mut source = start.chars().chain(text.chars());
            word.chars().all(|letter| source.any(|it| it == letter))
        };
        let is_echo = !self.last_screen.is_empty() && was_there(word)
            || self.known.contains(&id)
            || self.is_pieced_together(word.trim_end_matches(text))
            || self.last_echoes.iter().map(String::as_str).chain([""]).any(is_left_of)
            || if pieces().next().is_none() { is_joined() } else { pieces().any(is_inserted) };
        self.known.extend(is_echo.then_some(id));
        is_echo
    }

    /// Whether a few stretches of what was typed make it up, as in a field that was filled twice.
    fn is_pieced_together(&self, word: &str) -> bool {
        let mut rest = word;
        for _ in 0..=word.chars().count() / LETTERS_A_PIECE {
            let ends = rest.char_indices().map(|(at, c)| at + c.len_utf8());
            rest = &rest
                [ends.take_while(|end| self.typed.contains(&rest[..*end])).last().unwrap_or(0)..];
        }
        rest.is_empty()
    }

    pub(crate) fn is_own_mark(&mut self, mark: &str) -> bool {
        let mark = mark.chars().next().unwrap_or_default();
        self.own_marks.extend((!self.typed.contains(mark)).then_some(mark));
        self.own_marks.contains(&mark)
    }
}
