//! Mode 2027, in which a grapheme cluster takes one cell, or the two of a wide character.

use alacritty_terminal::index::Column;
use alacritty_terminal::term::cell::Flags;
use unicode_segmentation::UnicodeSegmentation;

use super::slot::Slot;
use super::{Alacritty, line};
use crate::width::cluster_width;

impl Alacritty {
    pub(super) fn write_clustered(&mut self, c: char) {
        let Some((col, cluster)) = self.extended_cluster(c) else {
            return self.write_char(c, cluster_width(c.encode_utf8(&mut [0; 4])));
        };
        self.combine(c);
        let slot = self.grid[line(self.row)][Column(col)];
        let has_room = col < self.right_stop() || self.switches.wrap;
        if cluster_width(&cluster) == 2 && !slot.flags.contains(Flags::WIDE_CHAR) && has_room {
            self.widen(col, slot);
        }
    }

    /// The column of the cluster that was written last, and its text with `c`, if that joins it.
    fn extended_cluster(&self, c: char) -> Option<(usize, String)> {
        let col = self.last_written?;
        let slot = &self.grid[line(self.row)][Column(col)];
        let marks = self.extras.get(slot.extra).map_or("", |extra| &extra.combining);
        if c.is_ascii() && slot.base.is_ascii() {
            return None;
        }
        let text = format!("{}{marks}{c}", slot.base);
        let joins = text.graphemes(true).next_back()?.len() > c.len_utf8();
        joins.then_some((col, text))
    }

    /// Writes the cell again, which in the last column moves it to the next row.
    fn widen(&mut self, col: usize, slot: Slot) {
        (self.col, self.wrap_pending) = (col, false);
        if self.switches.insert {
            self.delete_characters(1);
        } else {
            self.row_mut(self.row)[Column(col)] = slot.erased();
        }
        self.write_slot(slot, 2);
    }
}
