//! Cursor movement, margins and tab stops.

use super::sgr::Rendition;
use super::{Alacritty, Charsets};
use crate::Size;

/// The area that scrolls. All four edges belong to it.
#[derive(Clone, Copy)]
pub(super) struct Margins {
    pub(super) top: usize,
    pub(super) bottom: usize,
    pub(super) left: usize,
    pub(super) right: usize,
}

impl Margins {
    pub(super) fn whole(size: Size) -> Self {
        Self {
            top: 0,
            bottom: usize::from(size.rows) - 1,
            left: 0,
            right: usize::from(size.cols) - 1,
        }
    }
}

/// What DECSC saves.
#[derive(Clone, Copy, Default)]
pub(super) struct Saved {
    pub(super) row: usize,
    pub(super) col: usize,
    pub(super) wrap_pending: bool,
    origin: bool,
    rendition: Rendition,
    protected: bool,
    charsets: Charsets,
}

impl Alacritty {
    pub(super) fn place(&mut self, row: usize, col: usize) {
        (self.row, self.col) = (row, col);
        self.cancel_wrap();
    }

    pub(super) fn cancel_wrap(&mut self) {
        (self.wrap_pending, self.last_written) = (false, None);
    }

    /// The area that coordinates count in.
    pub(super) fn addressable(&self) -> Margins {
        if self.switches.origin { self.margins } else { Margins::whole(self.size) }
    }

    pub(super) fn relative_cursor(&self) -> (usize, usize) {
        let area = self.addressable();
        (self.row.saturating_sub(area.top), self.col.saturating_sub(area.left))
    }

    pub(super) fn go_to(&mut self, row: usize, col: usize) {
        let area = self.addressable();
        self.place((area.top + row).min(area.bottom), (area.left + col).min(area.right));
    }

    pub(super) fn in_side_margins(&self) -> bool {
        (self.margins.left..=self.margins.right).contains(&self.col)
    }

    pub(super) fn in_margins(&self) -> bool {
        self.in_side_margins() && (self.margins.top..=self.margins.bottom).contains(&self.row)
    }

    /// A margin stops the cursor only from its inner side.
    pub(super) fn right_stop(&self) -> usize {
        if self.col > self.margins.right { self.cols() - 1 } else { self.margins.right }
    }

    fn left_stop(&self) -> usize {
        if self.col < self.margins.left { 0 } else { self.margins.left }
    }

    pub(super) fn up(&mut self, count: usize) {
        let stop = if self.row < self.margins.top { 0 } else { self.margins.top };
        self.place(self.row.saturating_sub(count).max(stop), self.col);
    }

    pub(super) fn down(&mut self, count: usize) {
        let stop =
            if self.row > self.margins.bottom { self.last_row() } else { self.margins.bottom };
        self.place((self.row + count).min(stop), self.col);
    }

    pub(super) fn forward(&mut self, count: usize) {
        self.place(self.row, (self.col + count).min(self.right_stop()));
    }

    pub(super) fn back(&mut self, count: usize) {
        let left = self.left_stop();
        if !(self.switches.reverse_wrap && self.switches.wrap) {
            return self.place(self.row, self.col.saturating_sub(count).max(left));
        }
        let count = count - usize::from(self.wrap_pending);
        if self.col >= left + count {
            return self.place(self.row, self.col - count);
        }
        // Rows join end to end, and the top row follows the bottom one.
        let width = self.margins.right + 1 - left;
        let cells = width * (self.last_row() + 1);
        let index = (self.row * width + self.col - left + cells - count % cells) % cells;
        self.place(index / width, left + index % width);
    }

    pub(super) fn carriage_return(&mut self) {
        self.place(
            self.row,
            if self.switches.origin { self.margins.left } else { self.left_stop() },
        );
    }

    pub(super) fn index(&mut self) {
        if self.row == self.margins.bottom && self.in_side_margins() {
            self.scroll_up(1);
        }
        self.down(1);
    }

    pub(super) fn reverse_index(&mut self) {
        if self.row == self.margins.top && self.in_side_margins() {
            self.scroll_down(1);
        }
        self.up(1);
    }

    /// Tabs leave a pending wrap as it is.
    pub(super) fn tab_forward(&mut self, count: usize) {
        let stop = self.margins.right;
        self.col =
            (self.col + 1..stop).filter(|col| self.tab_stops[*col]).nth(count - 1).unwrap_or(stop);
    }

    pub(super) fn tab_back(&mut self, count: usize) {
        let stop = self.addressable().left;
        self.col = (stop..self.col)
            .rev()
            .filter(|col| self.tab_stops[*col])
            .nth(count - 1)
            .unwrap_or(stop);
    }

    pub(super) fn set_vertical_margins(&mut self, first: usize, last: usize) {
        if let Some(span) = span(first, last, self.size.rows) {
            (self.margins.top, self.margins.bottom) = span;
            self.go_to(0, 0);
        }
    }

    pub(super) fn set_side_margins(&mut self, first: usize, last: usize) {
        if let Some(span) = span(first, last, self.size.cols) {
            (self.margins.left, self.margins.right) = span;
            self.go_to(0, 0);
        }
    }

    pub(super) fn save_cursor(&mut self) {
        self.saved[usize::from(self.alternate)] = Saved {
            row: self.row,
            col: self.col,
            wrap_pending: self.wrap_pending,
            origin: self.switches.origin,
            rendition: self.rendition(),
            protected: self.pen.protected,
            charsets: self.charsets,
        };
    }

    pub(super) fn restore_cursor(&mut self) {
        let saved = self.saved[usize::from(self.alternate)];
        self.switches.origin = saved.origin;
        self.set_rendition(saved.rendition);
        (self.pen.protected, self.charsets) = (saved.protected, saved.charsets);
        let area = self.addressable();
        self.place(saved.row.min(area.bottom), saved.col.min(area.right));
        self.wrap_pending = saved.wrap_pending;
    }
}

/// Margins as a program gives them, from 1 and with 0 for the far edge, unless they are invalid.
fn span(first: usize, last: usize, length: u16) -> Option<(usize, usize)> {
    let last = if last == 0 { length.into() } else { last.min(length.into()) };
    (first < last).then(|| (first - 1, last - 1))
}
