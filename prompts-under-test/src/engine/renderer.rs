//! Turns one view into the next with as few bytes as it can, below whatever was printed before.

use std::fmt::Write;

use anstyle::Style;

use super::canvas::{Canvas, Cell};

const HIDE_CURSOR: &str = "\x1b[?25l";
const SHOW_CURSOR: &str = "\x1b[?25h";

/// Rows count from the top of the view. Each method adds to `out`, which is one frame.
#[derive(Default)]
pub(crate) struct Renderer {
    shown: Vec<Vec<Cell>>,
    /// The terminal's cursor. A column of `usize::MAX` is unknown.
    at: (usize, usize),
    /// The lowest row that exists on the screen.
    lowest: usize,
    cursor_hidden: bool,
    is_synchronized: bool,
    out: String,
}

impl Renderer {
    /// The bytes of the frame.
    pub(crate) fn take(&mut self) -> String {
        if std::mem::take(&mut self.is_synchronized) {
            self.out += "\x1b[?2026l";
        }
        std::mem::take(&mut self.out)
    }

    pub(crate) fn raw(&mut self, sequence: &str) {
        self.out += sequence;
    }

    /// Moves to a row of our own. The spaces wrap only if something is in this one already.
    pub(crate) fn start(&mut self, cols: usize) {
        self.forget(&format!("{:cols$}\r\x1b[K", ""));
    }

    /// Starts in the cursor's row, after others have had the terminal. The rows above may be theirs.
    pub(crate) fn start_over(&mut self) {
        self.forget("\r\x1b[J");
        self.out += SHOW_CURSOR;
        self.cursor_hidden = false;
    }

    pub(crate) fn draw(&mut self, canvas: Canvas<'_>, height: usize) {
        let Canvas { mut rows, mut cursor, cols, .. } = canvas;
        // Of a view taller than the terminal, the part with the cursor shows.
        let cut = cursor.map_or(0, |(row, _)| (row + 1).saturating_sub(height));
        rows = rows.into_iter().skip(cut).take(height).collect();
        cursor = cursor.map(|(row, col)| (row - cut, col));

        if cursor.is_none() {
            self.set_cursor_hidden(true);
        }
        let old_rows = std::mem::take(&mut self.shown);
        for (index, row) in rows.iter().enumerate() {
            self.update_row(index, old_rows.get(index).map_or(&[], Vec::as_slice), row, cols);
        }
        if old_rows.len() > rows.len() {
            self.move_to(rows.len(), 0);
            self.out += "\x1b[J";
        }
        // A hidden cursor waits at the top, where no reflow can move it.
        let (row, col) = cursor.unwrap_or_default();
        self.move_to(row, col);
        self.set_cursor_hidden(cursor.is_none());
        self.shown = rows;
    }

    fn update_row(&mut self, index: usize, old: &[Cell], new: &[Cell], cols: usize) {
        let same = old.iter().zip(new).take_while(|(old, new)| old == new).count();
        if same == old.len() && same == new.len() {
            return;
        }
        self.move_to(index, total_width(&new[..same]));
        self.write_cells(&new[same..]);
        let end = total_width(new);
        if end < total_width(old) {
            self.out += "\x1b[K";
        }
        // Terminals disagree on the width of some characters, and on the last column.
        let is_certain = end < cols && new[same..].iter().all(|cell| cell.text.is_ascii());
        self.at.1 = if is_certain { end } else { usize::MAX };
    }

    fn write_cells(&mut self, cells: &[Cell]) {
        for run in cells.chunk_by(|a, b| a.style == b.style) {
            let (style, text): (Style, String) =
                (run[0].style, run.iter().map(|cell| cell.text.as_str()).collect());
            let _ = write!(self.out, "{style}{text}{style:#}");
        }
    }

    fn move_to(&mut self, row: usize, col: usize) {
        let (from, existing) = (self.at.0, row.min(self.lowest));
        if existing != from {
            let _ = write!(
                self.out,
                "\x1b[{}{}",
                existing.abs_diff(from),
                if existing < from { 'A' } else { 'B' }
            );
        }
        // Only a line feed makes a new row at the bottom of the screen.
        if row > existing {
            self.out += &"\r\n".repeat(row - existing);
            (self.lowest, self.at.1) = (row, 0);
        }
        if col != self.at.1 {
            let _ = if col == 0 {
                write!(self.out, "\r")
            } else {
                write!(self.out, "\x1b[{}G", col + 1)
            };
        }
        self.at = (row, col);
    }

    fn set_cursor_hidden(&mut self, hidden: bool) {
        if std::mem::replace(&mut self.cursor_hidden, hidden) != hidden {
            self.out += if hidden { HIDE_CURSOR } else { SHOW_CURSOR };
        }
    }

    /// Erasing and drawing again would flicker, unless the terminal shows the frame as a whole.
    fn forget(&mut self, erasing: &str) {
        if !std::mem::replace(&mut self.is_synchronized, true) {
            self.out += "\x1b[?2026h";
        }
        self.out += erasing;
        (self.shown, self.at, self.lowest) = Default::default();
    }

    /// Removes the view, and leaves the cursor where it began.
    pub(crate) fn erase(&mut self) {
        let up = if self.at.0 > 0 { format!("\x1b[{}A", self.at.0) } else { String::new() };
        self.forget(&format!("\r{up}\x1b[J"));
        self.set_cursor_hidden(false);
    }

    pub(crate) fn clear_screen(&mut self) {
        self.forget("\x1b[H\x1b[2J");
    }

    /// Removes the view after the terminal has wrapped its rows to a new width.
    pub(crate) fn resized(&mut self, cols: usize) {
        let (row, col) = self.at;
        let above: usize = self
            .shown
            .iter()
            .take(row)
            .map(|cells| rows_after_reflow(cells, usize::MAX, cols) + 1)
            .sum();
        self.at.0 =
            above + self.shown.get(row).map_or(0, |cells| rows_after_reflow(cells, col, cols));
        self.erase();
    }

    /// Replaces the view by text that stays, and that the terminal wraps by itself.
    pub(crate) fn leave(&mut self, canvas: &Canvas<'_>) {
        self.erase();
        for row in &canvas.rows {
            self.write_cells(row);
            self.out += "\r\n";
        }
    }
}

fn total_width(cells: &[Cell]) -> usize {
    cells.iter().map(|cell| cell.width).sum()
}

/// How many rows down a column of this row lands, once it is wrapped to `cols`.
fn rows_after_reflow(cells: &[Cell], column: usize, cols: usize) -> usize {
    let is_text = |cell: &Cell| cell.text != " " || cell.style.get_bg_color().is_some();
    let text = &cells[..cells.iter().rposition(is_text).map_or(0, |last| last + 1)];
    let (mut rows, mut used, mut passed) = (0, 0, 0);
    for cell in text {
        if used + cell.width > cols {
            (rows, used) = (rows + 1, 0);
        }
        (used, passed) = (used + cell.width, passed + cell.width);
        if passed > column {
            return rows;
        }
    }
    if column == usize::MAX { rows } else { rows + (used + column - passed) / cols }
}
