//! The part of a terminal that keeps cells and a cursor. Parsing, input modes and replies are
//! shared, and live in `terminal`.

mod alacritty;
mod vt100;

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use alacritty_terminal::vte::Params;

use crate::screen::{Row, Scrolled};
use crate::syntax::{lookup, name_of};
use crate::{Error, Position, Size, Style};

/// Which emulator draws the screen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Alacritty's grid, driven as xterm drives its own.
    #[default]
    Alacritty,
    /// The `vt100` crate: a minimal terminal that shows where a program leans on one emulator.
    Vt100,
}

const ENGINES: [(&str, Engine); 2] = [("alacritty", Engine::Alacritty), ("vt100", Engine::Vt100)];

impl Engine {
    pub(crate) fn start(self, size: Size) -> Box<dyn Emulator> {
        match self {
            Self::Alacritty => Box::new(alacritty::Alacritty::new(size)),
            Self::Vt100 => Box::new(vt100::Vt100::new(size)),
        }
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(name_of(*self, &ENGINES))
    }
}

impl FromStr for Engine {
    type Err = Error;

    fn from_str(word: &str) -> Result<Self, Error> {
        lookup("engine", word, &ENGINES)
            .map_err(|error| Error::new(format!("{error} (alacritty or vt100)")))
    }
}

/// Methods that return `bool` say whether the engine knew the sequence.
pub(crate) trait Emulator: Send {
    fn print(&mut self, text: &str);
    fn control(&mut self, byte: u8) -> bool;
    fn escape(&mut self, intermediates: &[u8], action: u8) -> bool;
    fn csi(&mut self, csi: &Csi<'_>) -> bool;
    fn set_mode(&mut self, mode: Mode, on: bool) -> bool;
    fn set_link(&mut self, uri: Option<&str>) -> bool;
    fn resize(&mut self, size: Size);

    fn mode(&self, mode: Mode) -> Option<bool>;
    fn cursor(&self) -> Position;
    /// The corners of the area that scrolls, if they are known.
    fn margins(&self) -> Option<(Position, Position)>;
    fn pen(&self) -> Style;
    /// Whether the next text is in another character set than ASCII, such as line drawing.
    fn has_other_charset(&self) -> bool;
    fn has_open_link(&self) -> bool;
    /// How many rows have ever scrolled off the top.
    fn scrolled(&self) -> u64;
    fn rows(&mut self) -> Arc<[Row]>;
    fn scrollback(&mut self) -> Arc<[Scrolled]>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Mode {
    Ansi(u16),
    Dec(u16),
}

impl Mode {
    pub(crate) const ORIGIN: Self = Self::Dec(6);
    pub(crate) const WRAP: Self = Self::Dec(7);
    pub(crate) const ALTERNATE_SCREEN: Self = Self::Dec(1049);
    pub(crate) const NEWLINE: Self = Self::Ansi(20);
    pub(crate) const INSERT: Self = Self::Ansi(4);
    pub(crate) const BLINKING_CURSOR: Self = Self::Dec(12);
    pub(crate) const SYNCHRONIZED_UPDATE: Self = Self::Dec(2026);
    pub(crate) const GRAPHEME_CLUSTERS: Self = Self::Dec(2027);
    pub(crate) const THEME_REPORTS: Self = Self::Dec(2031);
    pub(crate) const RESIZE_REPORTS: Self = Self::Dec(2048);

    pub(crate) fn sequence(self, on: bool) -> String {
        format!("[{self}{}", if on { 'h' } else { 'l' })
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Ansi(number) => write!(f, "{number}"),
            Self::Dec(number) => write!(f, "?{number}"),
        }
    }
}

/// A parsed control sequence.
pub(crate) struct Csi<'a> {
    pub(crate) params: &'a Params,
    /// The private marker, if any, and then the intermediate bytes.
    pub(crate) marks: &'a [u8],
    pub(crate) action: char,
}

impl Csi<'_> {
    pub(crate) fn numbers(&self) -> impl Iterator<Item = u16> {
        self.params.iter().map(|param| param[0])
    }

    pub(crate) fn number(&self, index: usize) -> u16 {
        self.numbers().nth(index).unwrap_or(0)
    }

    /// A count or a coordinate, for which 0 and nothing mean 1.
    pub(crate) fn count(&self, index: usize) -> usize {
        self.number(index).max(1).into()
    }
}

/// The sequence without its ESC.
impl fmt::Display for Csi<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let marks = String::from_utf8_lossy(self.marks);
        let (private, intermediates) =
            marks.split_at(usize::from(marks.starts_with(['<', '=', '>', '?'])));
        write!(f, "[{private}")?;
        for (index, param) in self.params.iter().enumerate() {
            for (part, number) in param.iter().enumerate() {
                let separator = if part > 0 { ":" } else { &";"[..index.min(1)] };
                write!(f, "{separator}{number}")?;
            }
        }
        write!(f, "{intermediates}{}", self.action)
    }
}

/// Shortens a repeat by whole rows that would only scroll by, so that its cost has a bound.
fn bounded_repeat(count: usize, per_row: usize, size: Size) -> usize {
    let per_row = per_row.max(1);
    let screenful = per_row * (usize::from(size.rows) + 1) + usize::from(size.cols);
    if count > screenful { screenful + (count - screenful) % per_row } else { count }
}
