use std::fmt;
use std::str::FromStr;

use crate::Error;
use crate::syntax::{Scanner, quote};

/// The size of a screen, from 2x1 to 1000x1000. Written as columns, then rows: `80x24`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Size {
    pub(crate) cols: u16,
    pub(crate) rows: u16,
}

impl Size {
    /// The smallest screen. One column could not hold a wide character.
    pub const MIN: Self = Self { cols: 2, rows: 1 };
    /// The largest screen.
    pub const MAX: Self = Self { cols: 1000, rows: 1000 };

    /// Checks that the size lies between [`Size::MIN`] and [`Size::MAX`].
    pub fn new(cols: u16, rows: u16) -> Result<Self, Error> {
        let size = Self { cols, rows };
        let fits = (Self::MIN.cols..=Self::MAX.cols).contains(&cols)
            && (Self::MIN.rows..=Self::MAX.rows).contains(&rows);
        if fits { Ok(size) } else { Err(out_of_range(size)) }
    }

    /// The width in cells.
    pub fn cols(self) -> u16 {
        self.cols
    }

    /// The height in cells.
    pub fn rows(self) -> u16 {
        self.rows
    }

    /// Whether the position is on a screen of this size.
    pub fn contains(self, position: Position) -> bool {
        position.row < self.rows && position.col < self.cols
    }
}

fn out_of_range(size: impl fmt::Display) -> Error {
    Error::new(format!(
        "the size {size} is out of range: screens go from {} to {}",
        Size::MIN,
        Size::MAX
    ))
}

impl Default for Size {
    fn default() -> Self {
        Self { cols: 80, rows: 24 }
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.cols, self.rows)
    }
}

impl FromStr for Size {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let is_number = |part: &str| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit());
        match text.split_once(['x', 'X', '×']) {
            Some((cols, rows)) if is_number(cols) && is_number(rows) => {
                match (cols.parse(), rows.parse()) {
                    (Ok(cols), Ok(rows)) => Self::new(cols, rows),
                    _ => Err(out_of_range(text)),
                }
            }
            _ => Err(Error::new(format!(
                "{} is not a size: write columns, then rows, as in 80x24",
                quote(text)
            ))),
        }
    }
}

/// A cell's place, counted from 0 at the top left. Written `row=2 col=0`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    /// Rows from the top.
    pub row: u16,
    /// Columns from the left.
    pub col: u16,
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "row={} col={}", self.row, self.col)
    }
}

impl Scanner<'_> {
    /// Reads `row=R col=C`.
    pub fn position(&mut self) -> Result<Position, Error> {
        Ok(Position { row: self.field("row")?, col: self.field("col")? })
    }
}
