use std::ops::Range;

use anstyle::Style;
use unicode_segmentation::UnicodeSegmentation;

use super::{Canvas, Event, Key, printable, width};

/// The longest text that a prompt takes, in bytes.
pub(crate) const MAX_TEXT: usize = 1 << 20;

/// The text being typed, with Emacs keys. A [`Repl`](crate::Repl)'s custom bindings get to change it.
#[derive(Clone, Debug, Default)]
pub struct LineEditor {
    text: String,
    cursor: usize,
    killed: String,
    is_multiline: bool,
    /// A tab in a secret is not drawn, and has to arrive as it is.
    pub(crate) keeps_tabs: bool,
    /// Something was not inserted, because it would not fit.
    overflowed: bool,
}

impl LineEditor {
    pub(crate) fn multiline() -> Self {
        Self { is_multiline: true, ..Self::default() }
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The cursor's place in the text, in bytes.
    pub fn cursor(&self) -> usize {
        self.cursor
    }

    /// Replaces the text, and puts the cursor at its end.
    pub fn set_text(&mut self, text: &str) {
        self.replace(0..self.text.len(), text);
    }

    /// Inserts text at the cursor, less its control characters. The whole may be 1 MiB long.
    pub fn insert(&mut self, text: &str) {
        self.replace(self.cursor..self.cursor, text);
    }

    pub(crate) fn replace(&mut self, range: Range<usize>, text: &str) {
        let text = printable(&text.replace("\r\n", "\n").replace('\r', "\n")).into_owned();
        let text = if self.is_multiline {
            text
        } else {
            let is_blank = |c| c == '\n' || c == '\t' && !self.keeps_tabs;
            text.trim_end_matches('\n').replace(is_blank, " ")
        };
        self.overflowed = self.text.len() - range.len() + text.len() > MAX_TEXT;
        if !self.overflowed {
            self.cursor = range.start + text.len();
            self.text.replace_range(range, &text);
        }
    }

    pub(crate) fn move_to_grapheme(&mut self, index: usize) {
        self.cursor = self.text.graphemes(true).take(index).map(str::len).sum();
    }

    pub(crate) fn take_overflow(&mut self) -> Option<String> {
        std::mem::take(&mut self.overflowed)
            .then(|| "That is too long: the limit is 1 MiB.".to_owned())
    }

    /// False if the event is not for editing.
    pub(crate) fn handle(&mut self, event: &Event) -> bool {
        let (at, key) = match event {
            Event::Key(key) => (self.cursor, *key),
            Event::Paste(text) => {
                self.insert(text);
                return true;
            }
        };
        match key {
            Key::Char(c) => self.insert(c.encode_utf8(&mut [0; 4])),
            Key::Left | Key::Ctrl('b') => self.cursor = self.previous(),
            Key::Right | Key::Ctrl('f') => self.cursor = self.next(),
            Key::Home | Key::Ctrl('a') => self.cursor = self.line(at).start,
            Key::End | Key::Ctrl('e') => self.cursor = self.line(at).end,
            Key::Alt('b') => self.cursor = self.word_start(char::is_alphanumeric),
            Key::Alt('f') => self.cursor = self.word_end(),
            Key::Up | Key::Down if self.is_multiline => _ = self.change_line(key == Key::Down),
            Key::Backspace => self.replace(self.previous()..at, ""),
            Key::Delete | Key::Ctrl('d') => self.replace(at..self.next(), ""),
            Key::Ctrl('k') => self.kill(at..self.line(at).end),
            Key::Ctrl('u') => self.kill(self.line(at).start..at),
            Key::Ctrl('w') => self.kill(self.word_start(|c| !c.is_whitespace())..at),
            Key::AltBackspace => self.kill(self.word_start(char::is_alphanumeric)..at),
            Key::Alt('d') => self.kill(at..self.word_end()),
            Key::Ctrl('y') => self.insert(&self.killed.clone()),
            Key::Ctrl('t') => self.transpose(),
            _ => return false,
        }
        true
    }

    fn previous(&self) -> usize {
        self.cursor - self.text[..self.cursor].graphemes(true).next_back().map_or(0, str::len)
    }

    fn next(&self) -> usize {
        self.cursor + self.text[self.cursor..].graphemes(true).next().map_or(0, str::len)
    }

    fn line(&self, at: usize) -> Range<usize> {
        self.text[..at].rfind('\n').map_or(0, |end| end + 1)
            ..self.text[at..].find('\n').map_or(self.text.len(), |end| at + end)
    }

    fn word_start(&self, is_word: fn(char) -> bool) -> usize {
        self.cursor - word_length(self.text[..self.cursor].graphemes(true).rev(), is_word)
    }

    fn word_end(&self) -> usize {
        self.cursor + word_length(self.text[self.cursor..].graphemes(true), char::is_alphanumeric)
    }

    fn kill(&mut self, range: Range<usize>) {
        if !range.is_empty() {
            self.killed = self.text[range.clone()].to_owned();
            self.replace(range, "");
        }
    }

    fn transpose(&mut self) {
        let original = self.cursor;
        if self.cursor == self.text.len() {
            self.cursor = self.previous();
        }
        let (start, middle, end) = (self.previous(), self.cursor, self.next());
        if start == middle {
            self.cursor = original;
        } else {
            self.replace(
                start..end,
                &[&self.text[middle..end], &self.text[start..middle]].concat(),
            );
        }
    }

    /// False if there is no line to go to.
    pub(crate) fn change_line(&mut self, downwards: bool) -> bool {
        let line = self.line(self.cursor);
        let neighbour = if downwards {
            Some(line.end + 1).filter(|at| *at <= self.text.len())
        } else {
            line.start.checked_sub(1)
        };
        let Some(target) = neighbour.map(|at| self.line(at)) else { return false };
        let mut columns = width(&self.text[line.start..self.cursor]);
        let fits = |grapheme: &&str| {
            columns.checked_sub(width(grapheme)).inspect(|left| columns = *left).is_some()
        };
        self.cursor = target.start
            + self.text[target].graphemes(true).take_while(fits).map(str::len).sum::<usize>();
        true
    }

    /// Draws the text with the cursor in it; with a mask, that for each character.
    pub(crate) fn draw(&self, canvas: &mut Canvas<'_>, mask: Option<char>) {
        let shown = |text: &str| {
            mask.map_or_else(
                || text.to_owned(),
                |mask| mask.to_string().repeat(text.graphemes(true).count()),
            )
        };
        let (before, after) = (shown(&self.text[..self.cursor]), shown(&self.text[self.cursor..]));
        let next_width = after.graphemes(true).next().map_or(1, width).max(1);
        canvas.plain(&before).place_cursor(next_width).write(Style::new(), &after);
    }
}

/// The bytes up to the far end of the first word.
fn word_length<'a>(graphemes: impl Iterator<Item = &'a str>, is_word: fn(char) -> bool) -> usize {
    let mut has_begun = false;
    let goes_on = |grapheme: &&str| {
        let in_word = grapheme.starts_with(is_word);
        has_begun |= in_word;
        in_word || !has_begun
    };
    graphemes.take_while(goes_on).map(str::len).sum()
}
