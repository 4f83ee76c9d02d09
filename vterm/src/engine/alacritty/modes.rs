//! Modes, the alternate screen, resets and resizing.

use alacritty_terminal::grid::{Dimensions, Grid};
use alacritty_terminal::index::{Column, Point};
use alacritty_terminal::term::cell::Flags;

use super::{Alacritty, Charsets, Margins, Saved, Slot, default_tab_stops, line};
use crate::engine::Mode;
use crate::{Color, Size};

pub(super) struct Switches {
    pub(super) wrap: bool,
    pub(super) reverse_wrap: bool,
    pub(super) origin: bool,
    pub(super) insert: bool,
    pub(super) newline: bool,
    pub(super) side_margins: bool,
    allow_column_switch: bool,
}

impl Default for Switches {
    fn default() -> Self {
        Self {
            wrap: true,
            reverse_wrap: false,
            origin: false,
            insert: false,
            newline: false,
            side_margins: false,
            allow_column_switch: false,
        }
    }
}

impl Alacritty {
    pub(super) fn is_on(&self, mode: Mode) -> Option<bool> {
        Some(match mode {
            Mode::Ansi(4) => self.switches.insert,
            Mode::NEWLINE => self.switches.newline,
            Mode::ORIGIN => self.switches.origin,
            Mode::WRAP => self.switches.wrap,
            Mode::Dec(45) => self.switches.reverse_wrap,
            Mode::Dec(69) => self.switches.side_margins,
            Mode::Dec(47 | 1047 | 1049) => self.alternate,
            _ => return None,
        })
    }

    pub(super) fn switch(&mut self, mode: Mode, on: bool) -> bool {
        match mode {
            Mode::Ansi(4) => self.switches.insert = on,
            Mode::NEWLINE => self.switches.newline = on,
            Mode::WRAP => self.switches.wrap = on,
            Mode::ORIGIN => {
                self.switches.origin = on;
                self.go_to(0, 0);
            }
            // The window keeps its width, but the rest of the switch to 80 or 132 columns happens.
            Mode::Dec(3) if self.switches.allow_column_switch => {
                self.erase_in_display(2, false);
                self.margins = Margins::whole(self.size);
                self.place(0, 0);
                return !on;
            }
            // Smooth scrolling and key repeat leave no mark.
            Mode::Dec(3 | 4 | 8) => {}
            Mode::Dec(40) => self.switches.allow_column_switch = on,
            Mode::Dec(45) => self.switches.reverse_wrap = on,
            Mode::Dec(69) => {
                self.switches.side_margins = on;
                if !on {
                    (self.margins.left, self.margins.right) = (0, self.cols() - 1);
                }
            }
            Mode::Dec(47) => self.show_alternate(on),
            Mode::Dec(1047) => {
                if !on && self.alternate {
                    self.erase_in_display(2, false);
                }
                self.show_alternate(on);
            }
            Mode::Dec(1048) if on => self.save_cursor(),
            Mode::Dec(1048) => self.restore_cursor(),
            Mode::ALTERNATE_SCREEN if on => {
                self.save_cursor();
                self.show_alternate(true);
                self.erase_in_display(2, false);
            }
            Mode::ALTERNATE_SCREEN => {
                self.show_alternate(false);
                self.restore_cursor();
            }
            _ => return false,
        }
        true
    }

    fn show_alternate(&mut self, on: bool) {
        if self.alternate != on {
            let other = self
                .hidden
                .get_or_insert_with(|| Grid::new(self.size.rows.into(), self.size.cols.into(), 0));
            std::mem::swap(&mut self.grid, other);
            self.alternate = on;
        }
    }

    pub(super) fn soft_reset(&mut self) {
        let Switches { newline, allow_column_switch, .. } = self.switches;
        self.switches = Switches { newline, allow_column_switch, ..Switches::default() };
        self.margins = Margins::whole(self.size);
        (self.pen, self.charsets) = (Slot::default(), Charsets::default());
        self.saved[usize::from(self.alternate)] = Saved::default();
    }

    pub(super) fn full_reset(&mut self) {
        self.show_alternate(false);
        self.soft_reset();
        self.switches.newline = false;
        self.tab_stops = default_tab_stops();
        self.erase_in_display(2, false);
        self.erase_in_display(3, false);
        self.place(0, 0);
    }

    pub(super) fn reflow(&mut self, size: Size) {
        let shown =
            resize(&mut self.grid, size, !self.alternate, (self.row, self.col, self.wrap_pending));
        (self.row, self.col, self.wrap_pending) = shown;
        if let Some(hidden) = &mut self.hidden {
            // The cursor that comes back with the hidden screen has to follow its text.
            let saved = &mut self.saved[usize::from(!self.alternate)];
            let (row, col) = (
                saved.row.min(usize::from(self.size.rows) - 1),
                saved.col.min(usize::from(self.size.cols) - 1),
            );
            (saved.row, saved.col, saved.wrap_pending) =
                resize(hidden, size, self.alternate, (row, col, saved.wrap_pending));
        }
        (self.size, self.margins, self.last_written) = (size, Margins::whole(size), None);
        self.history.forget();
    }
}

/// Resizes a grid, and returns where its cursor (row, column, pending wrap) went.
fn resize(
    grid: &mut Grid<Slot>,
    size: Size,
    reflow: bool,
    cursor: (usize, usize, bool),
) -> (usize, usize, bool) {
    grid.cursor.point = Point::new(line(cursor.0), Column(cursor.1));
    grid.cursor.input_needs_wrap = cursor.2;
    grid.cursor.template = Slot::default();
    let (rows, cols) = (usize::from(size.rows), usize::from(size.cols));
    grid.resize::<Color>(reflow, rows, grid.columns());
    let history = grid.history_size();
    grid.resize::<Color>(reflow, rows, cols);
    // The grid makes room for wrapped text by scrolling, even with blank rows at the bottom. Most
    // terminals fill those first. Dropping them and growing again brings the scrolled rows back.
    let blank = (grid.cursor.point.line.0 as usize + 1..rows)
        .rev()
        .take_while(|row| grid[line(*row)].is_clear())
        .count();
    grid.resize::<Color>(
        reflow,
        rows - blank.min(grid.history_size().saturating_sub(history)),
        cols,
    );
    grid.resize::<Color>(reflow, rows, cols);
    // Where a wrapped row's end was cut off, the grid leaves the mark in the middle of a row.
    for row in 0..size.rows.into() {
        let inner = &mut grid[line(row)][..Column(usize::from(size.cols) - 1)];
        inner
            .iter_mut()
            .for_each(|slot| slot.flags.remove(Flags::WRAPLINE | Flags::LEADING_WIDE_CHAR_SPACER));
    }
    let Point { line, column } = grid.cursor.point;
    let (row, col) = (
        line.0.clamp(0, i32::from(size.rows) - 1) as usize,
        column.0.min(usize::from(size.cols) - 1),
    );
    (row, col, grid.cursor.input_needs_wrap && col + 1 == usize::from(size.cols))
}
