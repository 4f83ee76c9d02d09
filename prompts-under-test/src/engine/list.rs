use std::ops::Range;

use anstyle::Style;

use super::{Canvas, Key, width};

/// The rows of a page, unless a prompt sets another number.
pub(crate) const PAGE_SIZE: usize = 7;

/// The highlight in a list, and the page of it that shows. The items are the owner's.
#[derive(Clone, Debug)]
pub(crate) struct List {
    length: usize,
    selected: usize,
    top: usize,
    pub(crate) page_size: usize,
}

impl List {
    pub(crate) fn new(length: usize) -> Self {
        Self { length, selected: 0, top: 0, page_size: PAGE_SIZE }
    }

    /// Starts again with other items.
    pub(crate) fn reset(&mut self, length: usize) {
        *self = Self { page_size: self.page_size, ..Self::new(length) };
    }

    pub(crate) fn selected(&self) -> Option<usize> {
        (self.selected < self.length).then_some(self.selected)
    }

    pub(crate) fn select(&mut self, index: usize) {
        self.selected = index.min(self.length.saturating_sub(1));
    }

    /// False if the key does not move the highlight. Single steps wrap round.
    pub(crate) fn handle(&mut self, key: Key) -> bool {
        let (at, length) = (self.selected, self.length.max(1));
        self.select(match key {
            Key::Up | Key::BackTab | Key::Ctrl('p') => (at + length - 1) % length,
            Key::Down | Key::Tab | Key::Ctrl('n') => (at + 1) % length,
            Key::PageUp => at.saturating_sub(self.page_size),
            Key::PageDown => at.saturating_add(self.page_size),
            Key::Home => 0,
            Key::End => length,
            _ => return false,
        });
        true
    }

    /// The items that show in at most `room` rows. Where it can, the page keeps `margin` items
    /// beyond the highlight in view.
    pub(crate) fn page(&mut self, room: usize, margin: usize) -> Range<usize> {
        let height = self.page_size.min(room).max(1).min(self.length);
        let margin = margin.min(height.saturating_sub(1) / 2);
        self.top = self
            .top
            .min(self.selected.saturating_sub(margin))
            .max((self.selected + margin + 1).saturating_sub(height));
        self.top = self.top.min(self.length - height);
        self.top..self.top + height
    }

    /// Draws a page in new rows. `item` gets an index and the style for its text.
    pub(crate) fn draw(
        &mut self,
        canvas: &mut Canvas<'_>,
        mut item: impl FnMut(&mut Canvas<'_>, usize, Style),
    ) {
        let (page, theme) = (self.page(canvas.rows_left(), 1), canvas.theme);
        for index in page.clone() {
            let (icon, icon_style, style) = match () {
                () if index == self.selected => (theme.pointer, theme.accent, theme.accent),
                () if index == page.start && index > 0 => {
                    (theme.more_icons[0], theme.hint, Style::new())
                }
                () if index + 1 == page.end && page.end < self.length => {
                    (theme.more_icons[1], theme.hint, Style::new())
                }
                () => ("", Style::new(), Style::new()),
            };
            // In a terminal of one row, the highlighted item has to share it with the question.
            if canvas.rows_left() > 0 {
                canvas.newline();
            }
            let indent = canvas.column() + width(theme.pointer) + 1;
            item(canvas.clip(icon_style, icon).pad_to(Style::new(), indent), index, style);
        }
    }
}
