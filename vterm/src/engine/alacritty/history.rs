use std::collections::VecDeque;
use std::sync::Arc;

use alacritty_terminal::grid::{Dimensions, Grid};
use alacritty_terminal::index::Line;

use super::extras::Extras;
use super::slot::{Slot, read_row};
use crate::screen::Scrolled;

/// The scrollback as text, of which each screen converts only the new rows.
#[derive(Default)]
pub(super) struct History {
    /// Rows that have left the top of either screen.
    pub(super) scrolled: u64,
    /// Rows that the main screen has added since `rows` was read.
    unread: usize,
    rows: VecDeque<Scrolled>,
    shared: Option<Arc<[Scrolled]>>,
}

impl History {
    pub(super) fn add(&mut self, count: usize, kept: bool) {
        self.scrolled += count as u64;
        if kept {
            self.unread = self.unread.saturating_add(count);
            self.shared = None;
        }
    }

    pub(super) fn forget(&mut self) {
        *self = Self { scrolled: self.scrolled, unread: usize::MAX, ..Self::default() };
    }

    pub(super) fn rows(&mut self, main: &Grid<Slot>, extras: &Extras) -> Arc<[Scrolled]> {
        let length = main.history_size();
        for back in (1..=std::mem::take(&mut self.unread).min(length)).rev() {
            self.rows.push_back(read_row(&main[Line(-(back as i32))][..], extras).into());
        }
        self.rows.drain(..self.rows.len().saturating_sub(length));
        self.shared.get_or_insert_with(|| self.rows.iter().cloned().collect()).clone()
    }
}
