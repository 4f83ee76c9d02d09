//! One line of a REPL, while it is typed.

use super::drop_down::DropDown;
use super::search::Search;
use super::{Repl, Typed};
use crate::engine::{Canvas, Event, Key, LineEditor, Step, Widget, width};

pub(super) struct Line<'r, 'a, S> {
    repl: &'r mut Repl<'a, S>,
    state: &'r mut S,
    editor: LineEditor,
    drop_down: DropDown,
    /// The text has changed since the drop-down was filled. Completing waits until it is needed.
    is_stale: bool,
    /// Where the word starts that the drop-down is for, and how it was typed.
    word: (usize, String),
    /// The history entry that shows, and the line that it displaced.
    recalled: Option<(usize, String)>,
    /// A search of the history, and the line as it was before.
    search: Option<(Search, LineEditor)>,
}

impl<'r, 'a, S> Line<'r, 'a, S> {
    pub(super) fn new(repl: &'r mut Repl<'a, S>, state: &'r mut S) -> Self {
        // A pasted line end may be what ends a comment, so it stays.
        let (editor, word) = (LineEditor::multiline(), Default::default());
        Self {
            repl,
            state,
            editor,
            drop_down: DropDown::new(Vec::new()),
            is_stale: false,
            word,
            recalled: None,
            search: None,
        }
    }

    /// Unasked, the drop-down opens only for a word that is begun and not yet complete.
    fn fill(&mut self, is_asked: bool) {
        let (text, cursor) = (self.editor.text(), self.editor.cursor());
        let ends_a_word = |&(at, c): &(usize, char)| {
            (c.is_whitespace() || self.repl.separators.contains(c)) && !text[..at].ends_with('\\')
        };
        let start = (self.repl.word_start)(self.state, &text[..cursor]).unwrap_or_else(|| {
            text[..cursor].char_indices().rfind(ends_a_word).map_or(0, |(at, c)| at + c.len_utf8())
        });
        let typed = Typed { text, before: &text[..start], word: &text[start..cursor] };
        let mut entries = if is_asked || !typed.word.is_empty() {
            (self.repl.completer)(self.state, typed)
        } else {
            Vec::new()
        };
        if !is_asked && matches!(&entries[..], [only] if only.text == typed.word) {
            entries.clear();
        }
        (self.word, self.drop_down, self.is_stale) =
            ((start, typed.word.to_owned()), DropDown::new(entries), false);
    }

    fn close(&mut self) {
        (self.drop_down, self.is_stale) = (DropDown::new(Vec::new()), false);
    }

    fn put_word(&mut self, text: &str) {
        self.editor.replace(self.word.0..self.editor.cursor(), text);
    }

    /// Moves through the drop-down, and shows the entry in the line.
    fn complete(&mut self, key: Key) {
        if self.drop_down.entries.is_empty() {
            self.fill(true);
        }
        self.drop_down.step(key);
        if let Some(text) = self.drop_down.highlighted().map(|entry| entry.text.clone()) {
            self.put_word(&text);
        }
        if self.drop_down.entries.len() == 1 {
            self.close();
        }
    }

    fn recall(&mut self, older: bool) {
        let history = &self.repl.history;
        let (at, draft) =
            self.recalled.take().unwrap_or_else(|| (history.len(), self.editor.text().to_owned()));
        let at = if older { at.saturating_sub(1) } else { at + 1 };
        self.editor.set_text(history.get(at).unwrap_or(&draft));
        self.recalled = (at < history.len()).then_some((at, draft));
        self.close();
    }

    fn start_search(&mut self) {
        let unrecalled = || (self.repl.history.len(), self.editor.text().to_owned());
        let (at, draft) = self.recalled.clone().unwrap_or_else(unrecalled);
        self.search = Some((Search::new(at, draft), self.editor.clone()));
        self.close();
    }

    /// False unless a search uses the event up. Most keys end it, and then do what they always do.
    fn search(&mut self, event: &Event) -> bool {
        let Some((mut search, before)) = self.search.take() else { return false };
        let Repl { history, last_search, .. } = &mut *self.repl;
        if search.handle(event, history, last_search) {
            search.show(history, &mut self.editor);
            self.search = Some((search, before));
            return true;
        } else if *event == Event::Key(Key::Ctrl('g')) {
            self.editor = before;
            return true;
        }
        if !search.query.text().is_empty() {
            *last_search = search.query.text().to_owned();
        }
        if let Some(at) = search.entry() {
            self.recalled = (at < history.len()).then_some((at, search.draft));
        }
        false
    }
}

impl<S> Widget for Line<'_, '_, S> {
    type Answer = String;

    fn event(&mut self, event: &Event) -> Step<String> {
        if self.search(event) {
            return Step::Changed;
        }
        let key = if let Event::Key(key) = event { Some(*key) } else { None };
        if self.is_stale && matches!(key, Some(Key::Tab | Key::BackTab | Key::Down)) {
            self.fill(false);
        }
        let (is_open, is_entered) =
            (!self.drop_down.entries.is_empty(), self.drop_down.highlighted().is_some());
        if let Some((_, action)) = self.repl.bindings.iter_mut().find(|(own, _)| Some(*own) == key)
        {
            action(self.state, &mut self.editor);
            self.close();
            return Step::Changed;
        }
        match key {
            Some(key @ (Key::Tab | Key::BackTab)) => self.complete(key),
            Some(Key::Down) if is_open => self.complete(Key::Down),
            Some(key @ (Key::Up | Key::PageUp | Key::PageDown)) if is_entered => self.complete(key),
            Some(key @ (Key::Up | Key::Down)) if self.editor.change_line(key == Key::Down) => {
                self.close()
            }
            Some(Key::Ctrl('r')) => self.start_search(),
            Some(Key::Up | Key::Ctrl('p')) => self.recall(true),
            Some(Key::Down | Key::Ctrl('n')) => self.recall(false),
            Some(Key::Enter) if !is_entered => {
                return Step::Done(self.editor.text().to_owned(), self.editor.text().to_owned());
            }
            Some(key @ (Key::Enter | Key::Esc)) => {
                if key == Key::Esc && is_entered {
                    self.put_word(&self.word.1.clone());
                }
                self.close();
            }
            Some(Key::Ctrl('d')) if self.editor.text().is_empty() => return Step::Ignored,
            _ => {
                let length = self.editor.text().len();
                if let Event::Paste(text) = event {
                    self.editor.insert(text.trim_end_matches(['\r', '\n']));
                } else if !self.editor.handle(event) {
                    return Step::Ignored;
                }
                self.close();
                self.is_stale = self.editor.text().len() != length;
            }
        }
        self.editor.take_overflow().map_or(Step::Changed, Step::Invalid)
    }

    fn heading(&self, canvas: &mut Canvas<'_>, _: &str, is_answered: bool) {
        let prefix = match &self.search {
            Some((search, _)) if !is_answered => search.prefix(),
            _ => (self.repl.prefix)(self.state),
        };
        canvas.write(canvas.theme.accent, &prefix);
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>) {
        if self.is_stale {
            self.fill(false);
        }
        self.editor.draw(canvas, None);
        let word = self.editor.text().get(self.word.0..self.editor.cursor()).unwrap_or_default();
        self.drop_down.draw(canvas, canvas.cursor_column().saturating_sub(width(word)));
    }

    fn line(&mut self, text: &str) -> Step<String> {
        self.editor.set_text(text);
        Step::Done(text.to_owned(), String::new())
    }

    fn conclude(&self, canvas: &mut Canvas<'_>, label: &str, answer: Option<&str>) {
        self.heading(canvas, label, true);
        let is_dropped = answer.is_none() && !self.editor.text().is_empty();
        canvas.plain(self.editor.text());
        canvas.write(canvas.theme.hint, if is_dropped { "^C" } else { "" });
    }
}
