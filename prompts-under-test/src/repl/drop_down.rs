use crate::engine::{Canvas, Key, List, folded, printable, width};

const ROWS: usize = 6;
/// In a narrower terminal there is no drop-down, and Tab completes in the line.
const NARROWEST: usize = 10;

/// An entry of a [`Repl`](crate::Repl)'s drop-down.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Completion {
    /// What replaces the word at the cursor.
    pub text: String,
    /// What shows beside it.
    pub description: String,
}

impl Completion {
    /// An entry. The description may be empty.
    pub fn new(text: impl Into<String>, description: impl Into<String>) -> Self {
        Self { text: text.into(), description: description.into() }
    }

    /// Those of some texts and descriptions that start with `word`, in any case and either
    /// normal form.
    pub fn starting_with(
        word: &str,
        all: impl IntoIterator<Item = (impl Into<String>, impl Into<String>)>,
    ) -> Vec<Self> {
        let (word, all) =
            (folded(word), all.into_iter().map(|(text, description)| Self::new(text, description)));
        all.filter(|entry| folded(&entry.text).starts_with(&word)).collect()
    }
}

pub(super) struct DropDown {
    pub(super) entries: Vec<Completion>,
    list: List,
    /// Until a key moves into it, nothing is highlighted.
    is_entered: bool,
}

impl DropDown {
    pub(super) fn new(entries: Vec<Completion>) -> Self {
        let mut list = List::new(entries.len());
        list.page_size = ROWS;
        Self { entries, list, is_entered: false }
    }

    pub(super) fn highlighted(&self) -> Option<&Completion> {
        self.entries.get(self.list.selected().filter(|_| self.is_entered)?)
    }

    /// Moves the highlight. Into the list, forwards is its first entry and backwards its last.
    pub(super) fn step(&mut self, key: Key) {
        if std::mem::replace(&mut self.is_entered, true) || matches!(key, Key::BackTab | Key::Up) {
            self.list.handle(key);
        }
    }

    /// Draws below the line, with the entries under `column` unless the right edge is in the way.
    pub(super) fn draw(&mut self, canvas: &mut Canvas<'_>, column: usize) {
        if self.entries.is_empty() || canvas.rows_left() == 0 || canvas.cols < NARROWEST {
            return;
        }
        let (theme, count, page) =
            (canvas.theme, self.entries.len(), self.list.page(canvas.rows_left(), 0));
        let widest = |part: fn(&Completion) -> &str| {
            self.entries.iter().map(|entry| width(&printable(part(entry)))).max().unwrap_or(0)
        };
        let (pointer, bar) = (width(theme.pointer), usize::from(page.len() < count));
        let frame = pointer + 1 + bar;
        let text_width = widest(|entry| &entry.text).min(canvas.cols.saturating_sub(frame));
        let description_width = match widest(|entry| &entry.description)
            .min(canvas.cols.saturating_sub(frame + text_width + 2))
        {
            0..4 => 0,
            room => room + 2,
        };
        let total = frame + text_width + description_width;
        let left = column.saturating_sub(pointer).min(canvas.cols.saturating_sub(total));
        let thumb_length = (page.len() * page.len() / count).max(1);
        let thumb = page.start
            + (page.start * (page.len() - thumb_length)).div_ceil((count - page.len()).max(1));

        for index in page {
            let (entry, is_highlighted) =
                (&self.entries[index], self.is_entered && self.list.selected() == Some(index));
            let (style, text_end) = (
                if is_highlighted { theme.menu_selected } else { theme.menu },
                left + pointer + text_width,
            );
            canvas
                .newline()
                .pad_to(Default::default(), left)
                .clip(style, if is_highlighted { theme.pointer } else { "" });
            canvas.pad_to(style, left + pointer).clip_to(style, &entry.text, text_end);
            if description_width > 0 {
                canvas.pad_to(style, text_end + 2).clip_to(
                    style.italic(),
                    &entry.description,
                    text_end + description_width,
                );
            }
            canvas.pad_to(style, left + total - bar);
            if bar > 0 {
                canvas.clip(
                    theme.menu,
                    theme.scroll_bar[usize::from((thumb..thumb + thumb_length).contains(&index))],
                );
            }
        }
    }
}
