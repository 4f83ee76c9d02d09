//! Writing characters.

use alacritty_terminal::index::Column;
use alacritty_terminal::term::cell::Flags;

use super::Alacritty;
use super::slot::{ERASED, Slot, split_at};
use crate::engine::bounded_repeat;
use crate::width::char_width;

/// The combining marks that one cell keeps, in bytes.
const MAX_COMBINING: usize = 64;

impl Alacritty {
    pub(super) fn write_text(&mut self, mut text: &str) {
        if text.is_ascii() && self.charsets.is_ascii() && !self.switches.graphemes {
            self.last_char = text.chars().next_back();
            return self.write_ascii(text.as_bytes());
        }
        // Even ASCII can join a cluster, though not one that ends in ASCII.
        let mut may_join = self.switches.graphemes;
        while let Some(c) = text.chars().next() {
            let ascii = if self.charsets.is_ascii() && !may_join {
                text.bytes().take_while(u8::is_ascii).count()
            } else {
                0
            };
            let (run, rest) = text.split_at(ascii.max(c.len_utf8()));
            if ascii > 0 {
                self.write_ascii(run.as_bytes());
            } else {
                let mapped = self.charsets.map(c);
                if self.switches.graphemes {
                    self.write_clustered(mapped);
                } else {
                    self.write_char(mapped, char_width(mapped));
                }
            }
            may_join = self.switches.graphemes && !c.is_ascii();
            self.last_char = run.chars().next_back().filter(|c| char_width(*c) > 0);
            text = rest;
        }
    }

    pub(super) fn repeat(&mut self, c: Option<char>, count: usize) {
        if let Some(c) = c {
            let per_row = (self.margins.right + 1 - self.margins.left) / char_width(c);
            self.write_text(&c.to_string().repeat(bounded_repeat(count, per_row, self.size)));
            self.last_char = None;
        }
    }

    /// Most output is plain text, which goes in a row at a time.
    fn write_ascii(&mut self, mut bytes: &[u8]) {
        while !bytes.is_empty() {
            self.take_pending_wrap();
            let (now, later) = bytes.split_at(bytes.len().min(self.right_stop() + 1 - self.col));
            let pen = self.pen;
            for (slot, byte) in self.claim(now.len()).iter_mut().zip(now) {
                // One copy and one store are faster than a store for each field.
                *slot = pen;
                slot.base = char::from(*byte);
            }
            self.advance(now.len(), 1);
            bytes = later;
        }
    }

    pub(super) fn write_char(&mut self, c: char, width: usize) {
        match width {
            0 => self.combine(c),
            _ => self.write_slot(Slot { base: c, ..self.pen }, width),
        }
    }

    pub(super) fn write_slot(&mut self, slot: Slot, width: usize) {
        self.take_pending_wrap();
        if self.col + width > self.right_stop() + 1 {
            if !self.switches.wrap {
                return self.cancel_wrap();
            }
            let col = Column(self.col);
            let gap = &mut self.row_mut(self.row)[col];
            if gap.base == ' ' && (gap.flags - ERASED).is_empty() {
                gap.flags.insert(Flags::LEADING_WIDE_CHAR_SPACER);
            }
            self.wrap();
        }
        let pen = self.pen;
        match self.claim(width) {
            [left, right] => {
                *right = Slot { flags: Flags::WIDE_CHAR_SPACER, style: slot.style, ..pen };
                *left = Slot { flags: Flags::WIDE_CHAR, ..slot };
            }
            slots => slots[0] = slot,
        }
        self.advance(width, width);
    }

    pub(super) fn combine(&mut self, mark: char) {
        let col = self.last_written.unwrap_or(self.col);
        let slots = &mut self.row_mut(self.row)[..];
        let col = col - usize::from(col > 0 && slots[col].flags.contains(Flags::WIDE_CHAR_SPACER));
        let number = slots[col].extra;
        let mut extra = self.extras.get(number).map(|extra| (**extra).clone()).unwrap_or_default();
        if extra.combining.len() < MAX_COMBINING {
            extra.combining.push(mark);
            let number = self.add_extra(extra);
            self.row_mut(self.row)[Column(col)].extra = number;
        }
    }

    /// The cells at the cursor, ready to be written over.
    fn claim(&mut self, count: usize) -> &mut [Slot] {
        if self.switches.insert {
            self.insert_characters(count);
        }
        let (start, end) = (self.col, self.col + count);
        // Taking no more than is needed lets the grid clear the row cheaply.
        let reach = Column((end + 1).min(self.cols()));
        let pen = self.pen;
        let slots = &mut self.row_mut(self.row)[..reach];
        split_at(slots, start, &pen);
        split_at(slots, end, &pen);
        &mut slots[start..end]
    }

    fn advance(&mut self, count: usize, last_width: usize) {
        let (end, stop) = (self.col + count, self.right_stop());
        (self.col, self.wrap_pending, self.last_written) =
            (end.min(stop), end > stop, Some(end - last_width));
    }

    fn take_pending_wrap(&mut self) {
        if std::mem::take(&mut self.wrap_pending) && self.switches.wrap {
            self.wrap();
        }
    }

    fn wrap(&mut self) {
        if self.col + 1 == self.cols() {
            let last = Column(self.col);
            self.row_mut(self.row)[last].flags.insert(Flags::WRAPLINE);
        }
        self.index();
        self.col = self.margins.left;
    }
}
