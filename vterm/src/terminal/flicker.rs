//! Finds text that was erased and drawn again between two frames.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::Screen;
use crate::engine::{Csi, Emulator, Mode};
use crate::screen::Row;
use crate::width::char_width;

const MAX_FOUND: usize = 8;
/// Parts of words count from this length on. Shorter ones agree by chance.
const SHORTEST_PART: usize = 3;

#[derive(Default)]
pub(super) struct Flicker {
    frame: Option<Frame>,
    pub(super) found: Vec<String>,
}

struct Frame {
    screen: Screen,
    /// The engine's count of scrolled rows when the frame was taken.
    scrolled: u64,
    /// The cells that have been erased since, in those of its rows that have any.
    erased: BTreeMap<usize, Vec<bool>>,
}

impl Frame {
    /// How far the frame has moved up, unless it is out of sight.
    fn shift(&self, emulator: &dyn Emulator) -> Option<usize> {
        let shift = usize::try_from(emulator.scrolled() - self.scrolled).ok()?;
        let alternate = emulator.mode(Mode::ALTERNATE_SCREEN) == Some(true);
        (shift < self.screen.rows.len() && alternate == self.screen.modes.alternate_screen)
            .then_some(shift)
    }

    fn erase(&mut self, row: usize, cols: Range<usize>) {
        let Some(length) = self.screen.rows.get(row).map(|row| row.cells.len()) else { return };
        if cols.start < length {
            let erased = self.erased.entry(row).or_insert_with(|| vec![false; length]);
            erased[cols.start..cols.end.min(length)].fill(true);
        }
    }
}

impl Flicker {
    fn visible_frame(&mut self, emulator: &dyn Emulator) -> Option<(&mut Frame, usize)> {
        let frame = self.frame.as_mut()?;
        frame.shift(emulator).map(|shift| (frame, shift))
    }

    pub(super) fn before_erase(&mut self, csi: &Csi<'_>, emulator: &dyn Emulator) {
        let Some((frame, shift)) = self.visible_frame(emulator) else { return };
        let at = emulator.cursor();
        let (row, col, rows) =
            (usize::from(at.row) + shift, usize::from(at.col), frame.screen.rows.len());
        let (cols, whole_rows) = match (csi.action, csi.number(0)) {
            ('X', _) => (col..col + csi.count(0), 0..0),
            (_, 0) => (col..usize::MAX, row + 1..rows),
            (_, 1) => (0..col + 1, shift..row),
            (_, 2) => (0..usize::MAX, shift..rows),
            _ => return,
        };
        frame.erase(row, cols);
        if csi.action == 'J' {
            whole_rows.for_each(|row| frame.erase(row, 0..usize::MAX));
        }
    }

    pub(super) fn before_reset(&mut self, emulator: &dyn Emulator) {
        if let Some((frame, shift)) = self.visible_frame(emulator) {
            (shift..frame.screen.rows.len()).for_each(|row| frame.erase(row, 0..usize::MAX));
        }
    }

    /// Spaces erase as well.
    pub(super) fn before_text(&mut self, text: &str, emulator: &dyn Emulator) {
        let Some((frame, shift)) = self.visible_frame(emulator) else { return };
        if emulator.mode(Mode::INSERT) == Some(true) {
            return;
        }
        let at = emulator.cursor();
        let mut col = usize::from(at.col);
        // In the last column the text may belong to the next row.
        if col + 1 == usize::from(frame.screen.size.cols) {
            return;
        }
        for c in text.chars() {
            if c == ' ' {
                frame.erase(usize::from(at.row) + shift, col..col + 1);
            }
            col += char_width(c);
        }
    }

    /// After a resize, a program has to draw afresh.
    pub(super) fn forget_frame(&mut self) {
        self.frame = None;
    }

    pub(super) fn end_frame(&mut self, screen: &Screen, scrolled: u64) {
        let erased = BTreeMap::new();
        let Some(before) = self.frame.replace(Frame { screen: screen.clone(), scrolled, erased })
        else {
            return;
        };
        if before.screen.modes.alternate_screen != screen.modes.alternate_screen {
            return;
        }
        let shift = usize::try_from(scrolled - before.scrolled).unwrap_or(usize::MAX);
        for (row, erased) in before.erased.range(shift..) {
            let Some(new) = screen.rows.get(row - shift) else { break };
            let text = redrawn(&before.screen.rows[*row], new, erased);
            if !text.is_empty() && self.found.len() < MAX_FOUND && !self.found.contains(&text) {
                self.found.push(text);
            }
        }
    }
}

/// The words, and longer parts of words, that were erased and are back in their places.
fn redrawn(old: &Row, new: &Row, erased: &[bool]) -> String {
    let is_back = |col: usize| {
        let (old, new) = (old.cell(col), new.cell(col));
        erased[col]
            && !old.is_blank()
            && !new.is_blank()
            && (old.base, old.width) == (new.base, new.width)
    };
    let is_gap = |col: usize| old.cell(col).is_blank() && new.cell(col).is_blank();
    let mut pieces = Vec::new();
    let mut start = 0;
    while start < erased.len() {
        let end = (start..erased.len()).find(|col| !is_back(*col)).unwrap_or(erased.len());
        let is_word = end > start && (start == 0 || is_gap(start - 1)) && is_gap(end);
        if is_word || end - start >= SHORTEST_PART {
            pieces.push((start..end).map(|col| old.cell(col).text()).collect::<String>());
        }
        start = end + 1;
    }
    pieces.join(" ")
}
