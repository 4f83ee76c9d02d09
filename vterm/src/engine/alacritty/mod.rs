//! The default engine. Alacritty's grid stores, scrolls and reflows the cells. The control
//! functions on top of it follow xterm, from which Alacritty's own differ at margins, pending
//! wraps and wide characters.

mod charset;
mod cursor;
mod edit;
mod extras;
mod graphemes;
mod history;
mod modes;
mod pen;
mod print;
mod reflow;
mod sgr;
mod slot;

use std::sync::Arc;

use alacritty_terminal::grid::{self, Grid};
use alacritty_terminal::index::Line;

use self::charset::Charsets;
use self::cursor::{Margins, Saved};
use self::extras::Extras;
use self::history::History;
use self::modes::Switches;
use self::pen::Stack;
use self::slot::Slot;
use super::{Csi, Emulator, Mode};
use crate::screen::{Row, SCROLLBACK_ROWS, Scrolled};
use crate::underline::Underline;
use crate::{Position, Size, Style};

const TAB_WIDTH: usize = 8;

pub(super) struct Alacritty {
    size: Size,
    /// The screen that shows.
    grid: Grid<Slot>,
    /// The other one of the main and the alternate screen, once there are two.
    hidden: Option<Grid<Slot>>,
    alternate: bool,
    row: usize,
    col: usize,
    /// The last column is written, and the next character starts a new row.
    wrap_pending: bool,
    /// The column that a combining mark joins, until the cursor moves.
    last_written: Option<usize>,
    /// What REP repeats.
    last_char: Option<char>,
    /// The style, link and protection of the next text.
    pen: Slot,
    /// Kept while underlining is off, when the pen does not carry it.
    underline: Underline,
    stack: Stack,
    charsets: Charsets,
    margins: Margins,
    switches: Switches,
    tab_stops: Vec<bool>,
    /// For the main and the alternate screen.
    saved: [Saved; 2],
    history: History,
    extras: Extras,
    /// The rows of the last screen that still hold. Empty after a change to all of them.
    unchanged: Vec<Option<Row>>,
}

impl Alacritty {
    pub(super) fn new(size: Size) -> Self {
        Self {
            size,
            grid: Grid::new(size.rows.into(), size.cols.into(), SCROLLBACK_ROWS),
            hidden: None,
            alternate: false,
            row: 0,
            col: 0,
            wrap_pending: false,
            last_written: None,
            last_char: None,
            pen: Slot::default(),
            underline: Underline::default(),
            stack: Stack::default(),
            charsets: Charsets::default(),
            margins: Margins::whole(size),
            switches: Switches::default(),
            tab_stops: default_tab_stops(),
            saved: Default::default(),
            history: History::default(),
            extras: Extras::default(),
            unchanged: Vec::new(),
        }
    }

    fn cols(&self) -> usize {
        self.size.cols.into()
    }

    fn last_row(&self) -> usize {
        usize::from(self.size.rows) - 1
    }

    fn row_mut(&mut self, row: usize) -> &mut grid::Row<Slot> {
        if let Some(kept) = self.unchanged.get_mut(row) {
            *kept = None;
        }
        &mut self.grid[line(row)]
    }

    fn main_grid(&mut self) -> &mut Grid<Slot> {
        self.hidden.as_mut().filter(|_| self.alternate).unwrap_or(&mut self.grid)
    }

    fn plain_csi(&mut self, csi: &Csi<'_>) -> bool {
        let count = csi.count(0);
        let at = self.relative_cursor();
        match csi.action {
            'A' => self.up(count),
            'B' => self.down(count),
            'C' => self.forward(count),
            'D' => self.back(count),
            'E' | 'F' => {
                if csi.action == 'E' {
                    self.down(count)
                } else {
                    self.up(count)
                }
                self.carriage_return();
            }
            'G' | '`' => self.go_to(at.0, count - 1),
            'H' | 'f' => self.go_to(count - 1, csi.count(1) - 1),
            'a' => self.go_to(at.0, at.1 + count),
            'd' => self.go_to(count - 1, at.1),
            'e' => self.go_to(at.0 + count, at.1),
            'I' => self.tab_forward(count),
            'Z' => self.tab_back(count),
            'g' if csi.number(0) == 0 => self.tab_stops[self.col] = false,
            'g' if csi.number(0) == 3 => self.tab_stops.fill(false),
            'J' => self.erase_in_display(csi.number(0), false),
            'K' => self.erase_in_line(csi.number(0), false),
            'X' => self.erase_characters(count),
            '@' => self.insert_characters(count),
            'P' => self.delete_characters(count),
            'L' | 'M' => self.move_lines(count, csi.action == 'M'),
            'S' => self.scroll_up(count),
            'T' if csi.params.len() > 1 => return false,
            'T' | '^' => self.scroll_down(count),
            'm' => self.set_rendition(self.rendition().after(csi.params)),
            'r' => self.set_vertical_margins(count, csi.number(1).into()),
            's' if self.switches.side_margins => self.set_side_margins(count, csi.number(1).into()),
            's' => self.save_cursor(),
            'u' => self.restore_cursor(),
            _ => return false,
        }
        true
    }
}

fn default_tab_stops() -> Vec<bool> {
    (0..usize::from(Size::MAX.cols)).map(|col| col % TAB_WIDTH == 0).collect()
}

fn line(row: usize) -> Line {
    Line(row as i32)
}

fn position(row: usize, col: usize) -> Position {
    Position { row: row as u16, col: col as u16 }
}

impl Emulator for Alacritty {
    fn print(&mut self, text: &str) {
        self.write_text(text);
    }

    fn control(&mut self, byte: u8) -> bool {
        self.last_char = None;
        match byte {
            0x08 => self.back(1),
            b'\t' => self.tab_forward(1),
            b'\n' | 0x0b | 0x0c => {
                self.index();
                if self.switches.newline {
                    self.carriage_return();
                }
            }
            b'\r' => self.carriage_return(),
            0x0e => self.charsets.shift(1),
            0x0f => self.charsets.shift(0),
            _ => return false,
        }
        true
    }

    fn escape(&mut self, intermediates: &[u8], action: u8) -> bool {
        self.last_char = None;
        match (intermediates, action) {
            (b"", b'7') => self.save_cursor(),
            (b"", b'8') => self.restore_cursor(),
            (b"", b'D') => self.index(),
            (b"", b'E') => {
                self.index();
                self.carriage_return();
            }
            (b"", b'H') => self.tab_stops[self.col] = true,
            (b"", b'M') => self.reverse_index(),
            (b"", b'N' | b'O') => self.charsets.shift_once(usize::from(action - b'N') + 2),
            (b"", b'n' | b'o') => self.charsets.shift(usize::from(action - b'n') + 2),
            (b"", b'c') => self.full_reset(),
            (b"#", b'8') => self.alignment_pattern(),
            // Single-width lines and UTF-8 are all that there is.
            (b"#", b'5') | (b"%", b'G') => {}
            (&[slot @ b'('..=b'+'], name) => {
                return self.charsets.designate(usize::from(slot - b'('), name);
            }
            _ => return false,
        }
        true
    }

    fn csi(&mut self, csi: &Csi<'_>) -> bool {
        let last_char = self.last_char.take();
        match (csi.marks, csi.action) {
            (b"", 'b') => self.repeat(last_char, csi.count(0)),
            (b"", _) => return self.plain_csi(csi),
            (b"?", 'J') => self.erase_in_display(csi.number(0), true),
            (b"?", 'K') => self.erase_in_line(csi.number(0), true),
            (b"?", 'W') if csi.number(0) == 5 => self.tab_stops = default_tab_stops(),
            (b"#", '{' | 'p') => self.push_rendition(csi),
            (b"#", '}' | 'q') => self.pop_rendition(),
            (b"!", 'p') => self.soft_reset(),
            (b"\"", 'q') => self.pen.protected = csi.number(0) == 1,
            (b" ", '@' | 'A') if self.in_margins() => {
                self.shift_columns(self.margins.left, csi.count(0), csi.action == '@')
            }
            (b"'", '}' | '~') if self.in_margins() => {
                self.shift_columns(self.col, csi.count(0), csi.action == '~')
            }
            (b" ", '@' | 'A') | (b"'", '}' | '~') => {}
            (b"$", 'x') => self.fill_rectangle(csi, 1, char::from_u32(csi.number(0).into())),
            (b"$", 'z') => self.fill_rectangle(csi, 0, Some(' ')),
            _ => return false,
        }
        true
    }

    fn set_mode(&mut self, mode: Mode, on: bool) -> bool {
        self.last_char = None;
        self.switch(mode, on)
    }

    fn set_link(&mut self, uri: Option<&str>) -> bool {
        self.pen.extra = self.pen_extra(uri.map(Arc::from));
        true
    }

    fn resize(&mut self, size: Size) {
        self.reflow(size);
    }

    fn mode(&self, mode: Mode) -> Option<bool> {
        self.is_on(mode)
    }

    fn cursor(&self) -> Position {
        position(self.row, self.col)
    }

    fn margins(&self) -> Option<(Position, Position)> {
        let Margins { top, bottom, left, right } = self.margins;
        Some((position(top, left), position(bottom, right)))
    }

    fn pen(&self) -> Style {
        self.pen.style
    }

    fn has_other_charset(&self) -> bool {
        !self.charsets.is_ascii()
    }

    fn has_open_link(&self) -> bool {
        self.extras.get(self.pen.extra).is_some_and(|extra| extra.link.is_some())
    }

    fn scrolled(&self) -> u64 {
        self.history.scrolled
    }

    fn rows(&mut self) -> Arc<[Row]> {
        self.unchanged.resize(self.size.rows.into(), None);
        let read = |row| slot::read_row(&self.grid[line(row)][..], &self.extras);
        self.unchanged
            .iter_mut()
            .enumerate()
            .map(|(row, kept)| kept.get_or_insert_with(|| read(row)).clone())
            .collect()
    }

    fn scrollback(&mut self) -> Arc<[Scrolled]> {
        let main = self.hidden.as_ref().filter(|_| self.alternate).unwrap_or(&self.grid);
        self.history.rows(main, &self.extras)
    }
}
