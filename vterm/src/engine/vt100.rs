//! The `vt100` crate as an engine. It has a parser of its own, so each sequence is written out
//! again for it.

use std::num::NonZeroU16;
use std::sync::Arc;

use super::{Csi, Emulator, Mode, bounded_repeat};
use crate::screen::{BLANK, Extra, Row, SCROLLBACK_ROWS, Scrolled};
use crate::width::char_width;
use crate::{Attribute, Cell, Color, Position, Rgb, Size, Style};

pub(super) struct Vt100 {
    parser: vt100::Parser<Watcher>,
    size: Size,
    last_width: usize,
    scrolled: u64,
    /// The crate has neither, so these only tell what a program has left on.
    has_other_charset: bool,
    has_open_link: bool,
    /// The scrollback, and `scrolled` when it was read.
    history: Option<(u64, Arc<[Scrolled]>)>,
}

#[derive(Default)]
struct Watcher {
    unhandled: bool,
    /// Rows that fell out of the scrollback, or off a screen that has none.
    dropped: u64,
}

impl vt100::Callbacks for Watcher {
    fn unhandled_control(&mut self, _: &mut vt100::Screen, _: u8) {
        self.unhandled = true;
    }

    fn unhandled_escape(&mut self, _: &mut vt100::Screen, _: Option<u8>, _: Option<u8>, _: u8) {
        self.unhandled = true;
    }

    fn unhandled_csi(
        &mut self,
        _: &mut vt100::Screen,
        _: Option<u8>,
        _: Option<u8>,
        _: &[&[u16]],
        _: char,
    ) {
        self.unhandled = true;
    }

    fn on_scroll(&mut self, _: vt100::capture::RowContents<'_>, _: bool) {
        self.dropped += 1;
    }
}

fn nonzero(number: u16) -> NonZeroU16 {
    NonZeroU16::new(number).unwrap_or(NonZeroU16::MIN)
}

impl Vt100 {
    pub(super) fn new(size: Size) -> Self {
        let (rows, cols) = (nonzero(size.rows), nonzero(size.cols));
        let parser =
            vt100::Parser::new_with_callbacks(rows, cols, SCROLLBACK_ROWS, Watcher::default());
        let (has_other_charset, has_open_link) = (false, false);
        Self {
            parser,
            size,
            last_width: 1,
            scrolled: 0,
            has_other_charset,
            has_open_link,
            history: None,
        }
    }

    fn process(&mut self, bytes: &[u8]) -> bool {
        let state =
            |screen: &vt100::Screen| (screen.scrollback_len() as u64, screen.alternate_screen());
        let (kept_before, was_alternate) = state(self.parser.screen());
        self.parser.process(bytes);
        let (kept, alternate) = state(self.parser.screen());
        let Watcher { unhandled, dropped } = std::mem::take(self.parser.callbacks_mut());
        if alternate == was_alternate {
            self.scrolled += (dropped + kept).saturating_sub(kept_before);
        }
        !unhandled
    }

    fn read_scrollback(&mut self) -> Arc<[Scrolled]> {
        let screen = self.parser.screen_mut();
        let mut rows: Vec<Scrolled> = Vec::new();
        // The crate shows its history only by scrolling the view.
        for back in (1..=screen.scrollback_len()).rev() {
            screen.set_scrollback(back);
            let wraps_at = screen.row_wrapped(0).then_some(self.size.cols);
            let text = screen.rows(0, self.size.cols).next();
            rows.extend(text.map(|it| Scrolled {
                text: it.trim_end_matches(' ').into(),
                wraps_at,
                has_clusters: false,
            }));
        }
        screen.set_scrollback(0);
        rows.into()
    }
}

macro_rules! style_of {
    ($source:expr) => {{
        let mut style = Style::PLAIN;
        (style.foreground, style.background) = (color($source.fgcolor()), color($source.bgcolor()));
        style.set(Attribute::Bold, $source.bold());
        style.set(Attribute::Dim, $source.dim());
        style.set(Attribute::Italic, $source.italic());
        style.set(Attribute::Underline, $source.underline());
        style.set(Attribute::Inverse, $source.inverse());
        style
    }};
}

fn color(color: vt100::Color) -> Color {
    match color {
        vt100::Color::Default => Color::Default,
        vt100::Color::Idx(index) => Color::Indexed(index),
        vt100::Color::Rgb(r, g, b) => Color::Rgb(Rgb(r, g, b)),
    }
}

fn cell(cell: &vt100::Cell) -> Cell {
    let mut chars = cell.contents().chars();
    let base = chars.next().unwrap_or(' ');
    let combining = chars.as_str().to_owned();
    let extra = (!combining.is_empty()).then(|| Arc::new(Extra { combining, ..Extra::default() }));
    let width = if cell.is_wide_continuation() { 0 } else { 1 + u8::from(cell.is_wide()) };
    Cell { base, width, style: style_of!(cell), extra }
}

impl Emulator for Vt100 {
    fn print(&mut self, text: &str) {
        self.last_width =
            text.chars().rev().map(char_width).find(|width| *width > 0).unwrap_or(self.last_width);
        self.process(text.as_bytes());
    }

    fn control(&mut self, byte: u8) -> bool {
        // The crate passes over the character set shifts without a word.
        self.process(&[byte]) && byte != 0x0e
    }

    fn escape(&mut self, intermediates: &[u8], action: u8) -> bool {
        self.history.take_if(|_| action == b'c');
        let selects_ascii = intermediates == b"(" && action == b'B';
        match (intermediates, action) {
            (b"(", _) => self.has_other_charset = !selects_ascii,
            (b"", b'c') => (self.has_other_charset, self.has_open_link) = (false, false),
            _ => {}
        }
        self.process(&[b"\x1b", intermediates, &[action]].concat()) || selects_ascii
    }

    fn csi(&mut self, csi: &Csi<'_>) -> bool {
        let sequence = match (csi.marks, csi.action) {
            (b"", 'b') => {
                let per_row = usize::from(self.size.cols) / self.last_width;
                format!("\x1b[{}b", bounded_repeat(csi.count(0), per_row, self.size))
            }
            // The crate loops as often as it is told to.
            (b"", '@' | 'P' | 'X') => {
                format!("\x1b[{}{}", csi.count(0).min(self.size.cols.into()), csi.action)
            }
            (b"", 'L' | 'M' | 'S' | 'T') => {
                format!("\x1b[{}{}", csi.count(0).min(self.size.rows.into()), csi.action)
            }
            _ => format!("\x1b{csi}"),
        };
        if (csi.marks, csi.action) == (b"!", 'p') {
            (self.has_other_charset, self.has_open_link) = (false, false);
        }
        self.history.take_if(|_| csi.action == 'J' && !self.parser.screen().alternate_screen());
        self.process(sequence.as_bytes())
    }

    fn set_mode(&mut self, mode: Mode, on: bool) -> bool {
        if on && matches!(mode, Mode::Dec(47 | 1049)) {
            self.scrollback();
        }
        self.process(format!("\x1b{}", mode.sequence(on)).as_bytes()) || (mode == Mode::WRAP && on)
    }

    fn set_link(&mut self, uri: Option<&str>) -> bool {
        self.has_open_link = uri.is_some();
        false
    }

    fn resize(&mut self, size: Size) {
        self.size = size;
        self.history.take_if(|_| !self.parser.screen().alternate_screen());
        self.parser.set_size(nonzero(size.rows), nonzero(size.cols));
    }

    fn mode(&self, mode: Mode) -> Option<bool> {
        match mode {
            Mode::Dec(47 | 1049) => Some(self.parser.screen().alternate_screen()),
            _ => None,
        }
    }

    fn cursor(&self) -> Position {
        let (row, col) = self.parser.screen().cursor_position();
        Position { row: row.min(self.size.rows - 1), col: col.min(self.size.cols - 1) }
    }

    fn margins(&self) -> Option<(Position, Position)> {
        None
    }

    fn pen(&self) -> Style {
        style_of!(self.parser.screen())
    }

    fn has_other_charset(&self) -> bool {
        self.has_other_charset
    }

    fn has_open_link(&self) -> bool {
        self.has_open_link
    }

    fn scrolled(&self) -> u64 {
        self.scrolled
    }

    fn rows(&mut self) -> Arc<[Row]> {
        let screen = self.parser.screen();
        let row = |row| {
            let mut cells: Vec<_> =
                (0..self.size.cols).filter_map(|col| screen.cell(row, col)).map(cell).collect();
            for col in 1..cells.len() {
                if cells[col].width == 0 {
                    cells[col].style = cells[col - 1].style;
                }
            }
            let wrapped = screen.row_wrapped(row);
            while !wrapped && cells.last() == Some(&BLANK) {
                cells.pop();
            }
            Row { cells: cells.into(), wrapped }
        };
        (0..self.size.rows).map(row).collect()
    }

    fn scrollback(&mut self) -> Arc<[Scrolled]> {
        let alternate = self.parser.screen().alternate_screen();
        match &self.history {
            Some((scrolled, rows)) if alternate || *scrolled == self.scrolled() => rows.clone(),
            _ => {
                let rows = self.read_scrollback();
                self.history = Some((self.scrolled(), rows.clone()));
                rows
            }
        }
    }
}
