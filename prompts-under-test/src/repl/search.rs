//! Searching the history as it is typed, as in readline.

use std::collections::VecDeque;

use unicode_segmentation::UnicodeSegmentation;

use crate::engine::{Event, Key, LineEditor, composed};

/// An entry's index, and a byte in its composed form. The draft follows the last entry.
type Place = (usize, usize);

pub(super) struct Search {
    pub(super) query: LineEditor,
    /// The line that is not in the history yet.
    pub(super) draft: String,
    /// Of the match that shows, or of the start.
    place: Place,
    is_forward: bool,
    has_failed: bool,
}

impl Search {
    pub(super) fn new(entry: usize, draft: String) -> Self {
        let (query, place) = (LineEditor::default(), (entry, usize::MAX));
        Self { query, draft, place, is_forward: false, has_failed: false }
    }

    /// False if the event ends the search. `previous` is the query of the search before.
    pub(super) fn handle(
        &mut self,
        event: &Event,
        history: &VecDeque<String>,
        previous: &str,
    ) -> bool {
        let mut moves_on = false;
        match event {
            Event::Key(Key::Ctrl(key @ ('r' | 's'))) => {
                (self.is_forward, moves_on) = (*key == 's', !self.query.text().is_empty());
                if !moves_on {
                    self.query.set_text(previous);
                }
            }
            Event::Key(Key::Char(_) | Key::Backspace) | Event::Paste(_) => {
                self.query.handle(event);
            }
            _ => return false,
        }
        let found = if self.query.text().is_empty() {
            Some(self.place)
        } else {
            self.find(history, moves_on)
        };
        (self.place, self.has_failed) = (found.unwrap_or(self.place), found.is_none());
        true
    }

    /// The nearest match from the present place on. Copies of the present line are passed over.
    fn find(&self, history: &VecDeque<String>, moves_on: bool) -> Option<Place> {
        let (query, (start, column)) = (composed(self.query.text()), self.place);
        let in_entry = |index: usize| {
            let line = self.line(history, index);
            if index != start && line == self.line(history, start) {
                return None;
            }
            let is_ahead = |at: &usize| {
                index != start
                    || if *at == column { !moves_on } else { (*at > column) == self.is_forward }
            };
            let line = composed(line);
            let mut matches = line.match_indices(&*query).map(|(at, _)| at).filter(is_ahead);
            if self.is_forward { matches.next() } else { matches.last() }.map(|at| (index, at))
        };
        if self.is_forward {
            (start..=history.len()).find_map(in_entry)
        } else {
            (0..=start).rev().find_map(in_entry)
        }
    }

    fn line<'a>(&'a self, history: &'a VecDeque<String>, index: usize) -> &'a str {
        history.get(index).unwrap_or(&self.draft)
    }

    /// The index of the entry that shows, unless nothing has matched yet.
    pub(super) fn entry(&self) -> Option<usize> {
        (self.place.1 != usize::MAX).then_some(self.place.0)
    }

    /// The line with the cursor on the match.
    pub(super) fn show(&self, history: &VecDeque<String>, editor: &mut LineEditor) {
        let Some(line) = self.entry().map(|index| self.line(history, index)) else { return };
        editor.set_text(line);
        editor.move_to_grapheme(composed(line)[..self.place.1].graphemes(true).count());
    }

    pub(super) fn prefix(&self) -> String {
        let failed = if self.has_failed { "failed " } else { "" };
        let reverse = if self.is_forward { "" } else { "reverse-" };
        format!("({failed}{reverse}i-search)`{}': ", self.query.text())
    }
}
