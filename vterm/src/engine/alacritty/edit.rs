//! Erasing, inserting, deleting and scrolling.

use std::ops::Range;

use alacritty_terminal::term::cell::Flags;

use super::slot::{Slot, split_at};
use super::{Alacritty, Margins, line};
use crate::engine::Csi;

impl Alacritty {
    /// Some columns of a row, with no wide character across either end.
    fn span(&mut self, row: usize, cols: Range<usize>) -> &mut [Slot] {
        let pen = self.pen;
        let slots = &mut self.row_mut(row)[..];
        split_at(slots, cols.start, &pen);
        split_at(slots, cols.end, &pen);
        &mut slots[cols]
    }

    fn erase(&mut self, row: usize, cols: Range<usize>, selective: bool) {
        let blank = self.pen.erased();
        if cols.len() == self.cols() && !selective {
            return self.row_mut(row).reset::<crate::Color>(&blank);
        }
        let slots = self.span(row, cols);
        if selective {
            slots.iter_mut().filter(|slot| !slot.protected).for_each(|slot| *slot = blank);
        } else {
            slots.fill(blank);
        }
    }

    pub(super) fn erase_in_line(&mut self, which: u16, selective: bool) {
        let cols = match which {
            0 => self.col..self.cols(),
            1 => 0..self.col + 1,
            2 => 0..self.cols(),
            _ => return,
        };
        self.erase(self.row, cols, selective);
        self.cancel_wrap();
    }

    pub(super) fn erase_in_display(&mut self, which: u16, selective: bool) {
        let rows = match which {
            0 => self.row + 1..self.last_row() + 1,
            1 => 0..self.row,
            2 => 0..self.last_row() + 1,
            3 => {
                self.main_grid().clear_history();
                return self.history.forget();
            }
            _ => return,
        };
        rows.for_each(|row| self.erase(row, 0..self.cols(), selective));
        self.erase_in_line(which, selective);
    }

    pub(super) fn erase_characters(&mut self, count: usize) {
        self.erase(self.row, self.col..(self.col + count).min(self.cols()), false);
        self.cancel_wrap();
    }

    pub(super) fn insert_characters(&mut self, count: usize) {
        if self.in_side_margins() {
            self.shift_cells(self.row, self.col, count, false);
            self.cancel_wrap();
        }
    }

    pub(super) fn delete_characters(&mut self, count: usize) {
        if self.in_side_margins() {
            self.shift_cells(self.row, self.col, count, true);
            self.cancel_wrap();
        }
    }

    pub(super) fn shift_columns(&mut self, from: usize, count: usize, leftwards: bool) {
        (self.margins.top..=self.margins.bottom)
            .for_each(|row| self.shift_cells(row, from, count, leftwards));
    }

    /// Moves the cells between `from` and the right margin, and blanks those left behind.
    fn shift_cells(&mut self, row: usize, from: usize, count: usize, leftwards: bool) {
        let blank = self.pen.erased();
        let slots = self.span(row, from..self.margins.right + 1);
        let (length, count) = (slots.len(), count.min(slots.len()));
        let wrapped = slots[length - 1].flags & Flags::WRAPLINE;
        slots[length - 1].flags.remove(Flags::WRAPLINE | Flags::LEADING_WIDE_CHAR_SPACER);
        if leftwards {
            split_at(slots, count, &blank);
            slots.rotate_left(count);
            slots[length - count..].fill(blank);
        } else {
            slots.rotate_right(count);
            slots[..count].fill(blank);
            slots[length - 1].flags.insert(wrapped);
        }
    }

    pub(super) fn scroll_up(&mut self, count: usize) {
        let count = count.min(self.margins.bottom + 1 - self.margins.top);
        self.shift_rows(self.margins.top, count, true);
    }

    pub(super) fn scroll_down(&mut self, count: usize) {
        self.shift_rows(self.margins.top, count, false);
    }

    /// Deletes or inserts rows at the cursor.
    pub(super) fn move_lines(&mut self, count: usize, upwards: bool) {
        if self.in_margins() {
            self.shift_rows(self.row, count, upwards);
            self.place(self.row, self.margins.left);
        }
    }

    /// Moves the rows between `top` and the bottom margin, and blanks those left behind.
    fn shift_rows(&mut self, top: usize, count: usize, upwards: bool) {
        let Margins { bottom, left, right, .. } = self.margins;
        let count = count.min(bottom + 1 - top);
        if right - left + 1 < self.cols() {
            return self.shift_between_side_margins(top, count, upwards);
        }
        self.shift_unchanged(top..bottom + 1, count, upwards);
        // The grid fills new rows from its cursor's template.
        self.grid.cursor.template = self.pen.erased();
        let rows = line(top)..line(bottom + 1);
        if !upwards {
            return self.grid.scroll_down::<crate::Color>(&rows, count);
        }
        self.grid.scroll_up::<crate::Color>(&rows, count);
        if top == 0 {
            self.history.add(count, !self.alternate);
        }
    }

    /// Rows that only move need not be read again.
    fn shift_unchanged(&mut self, rows: Range<usize>, count: usize, upwards: bool) {
        let Some(kept) = self.unchanged.get_mut(rows) else { return };
        if upwards {
            kept[..count].fill(None);
            kept.rotate_left(count);
        } else {
            kept.rotate_right(count);
            kept[..count].fill(None);
        }
        // A flood then pays nothing for this.
        if self.unchanged.iter().all(Option::is_none) {
            self.unchanged.clear();
        }
    }

    fn shift_between_side_margins(&mut self, top: usize, count: usize, upwards: bool) {
        let Margins { bottom, left, right, .. } = self.margins;
        let cols = left..right + 1;
        let row_at = |step: usize| if upwards { top + step } else { bottom - step };
        for step in 0..=bottom - top {
            if step + count <= bottom - top {
                let moved = self.span(row_at(step + count), cols.clone()).to_vec();
                self.span(row_at(step), cols.clone()).copy_from_slice(&moved);
            } else {
                self.erase(row_at(step), cols.clone(), false);
            }
        }
    }

    /// DECFRA and DECERA. The corners start at parameter `first`.
    pub(super) fn fill_rectangle(&mut self, csi: &Csi<'_>, first: usize, fill: Option<char>) {
        let Some(base) = fill.filter(|c| matches!(c, ' '..='~' | '\u{a0}'..='\u{ff}')) else {
            return;
        };
        let area = self.addressable();
        let edge = |index, near: usize, far: usize, default| match usize::from(
            csi.number(first + index),
        ) {
            0 => default,
            number => (near + number - 1).min(far),
        };
        let rows =
            edge(0, area.top, area.bottom, area.top)..=edge(2, area.top, area.bottom, area.bottom);
        let cols = edge(1, area.left, area.right, area.left)
            ..edge(3, area.left, area.right, area.right) + 1;
        let slot = if first == 0 {
            self.pen.erased()
        } else {
            Slot { base, extra: self.pen_extra(None), ..self.pen }
        };
        if !cols.is_empty() {
            rows.for_each(|row| self.span(row, cols.clone()).fill(slot));
        }
    }

    pub(super) fn alignment_pattern(&mut self) {
        self.switches.origin = false;
        self.margins = Margins::whole(self.size);
        self.place(0, 0);
        (0..=self.last_row())
            .for_each(|row| self.row_mut(row)[..].fill(Slot { base: 'E', ..Slot::default() }));
    }
}
