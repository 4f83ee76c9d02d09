//! Less of a screen than shows, or more.

use std::fmt;
use std::ops::{Bound, RangeBounds};
use std::sync::Arc;

use super::{BLANK, Cell, Cursor, Row, Screen, Scrolled, plain_cells};
use crate::width::{cluster_columns, columns};
use crate::{Error, Position, Size};

impl Screen {
    /// A rectangle of this screen as a screen of its own. The cursor is hidden if it lies outside.
    pub fn region(&self, corner: Position, cols: u16, rows: u16) -> Result<Self, Error> {
        let size = Size::new(cols, rows)?;
        let far = Position {
            row: corner.row.saturating_add(rows - 1),
            col: corner.col.saturating_add(cols - 1),
        };
        if !self.size.contains(far) {
            return Err(Error::new(format!(
                "a region of {size} at {corner} leaves the {} screen",
                self.size
            )));
        }
        Ok(self.cut(corner, size))
    }

    /// The rectangle has to lie on the screen.
    fn cut(&self, corner: Position, size: Size) -> Self {
        let cols = size.cols;
        let cut = |row: &Row| {
            let mut cells: Vec<_> =
                row.cells.iter().skip(corner.col.into()).take(cols.into()).cloned().collect();
            for (col, half) in [(0, 0), (usize::from(cols) - 1, 2)] {
                if let Some(cell) = cells.get_mut(col).filter(|cell| cell.width == half) {
                    *cell = Cell { style: cell.style, ..BLANK.clone() };
                }
            }
            Row { cells: cells.into(), wrapped: row.wrapped && cols == self.size.cols }
        };
        let at = self.cursor.position;
        let position =
            Position { row: at.row.wrapping_sub(corner.row), col: at.col.wrapping_sub(corner.col) };
        let cursor = if size.contains(position) {
            Cursor { position, ..self.cursor }
        } else {
            Cursor { position: Position::default(), visible: false, ..self.cursor }
        };
        let kept = self.rows[corner.row.into()..][..size.rows.into()].iter().map(cut).collect();
        let masking = self.masking.map(|screen| screen.cut(corner, size));
        Self { size, rows: kept, cursor, masking, ..self.clone() }
    }

    /// A taller screen that starts with the [scrollback](Self::scrollback), which has no styles.
    /// Apply masks to the result.
    pub fn with_scrollback(&self) -> Self {
        self.change_all(&Self::prepend_scrollback)
    }

    fn prepend_scrollback(&self) -> Self {
        let restored = |row: &Scrolled| {
            let split = if row.has_clusters { cluster_columns } else { columns };
            let mut cells = plain_cells(&split(&row.text));
            cells.resize(cells.len().max(row.wraps_at.unwrap_or(0).into()), BLANK.clone());
            Row { cells: cells.into(), wrapped: row.wraps_at.is_some() }
        };
        let above = self.scrollback.len() as u16;
        let position = Position { row: self.cursor.position.row + above, ..self.cursor.position };
        Self {
            size: Size { rows: self.size.rows + above, ..self.size },
            rows: self.scrollback.iter().map(restored).chain(self.rows.iter().cloned()).collect(),
            scrollback: Arc::default(),
            cursor: Cursor { position, ..self.cursor },
            ..self.clone()
        }
    }
}

/// What a golden shows of a screen. The default is all of it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Excerpt {
    /// Whether rows count from the start of the scrollback.
    pub scrollback: bool,
    /// The first row, and the one after the last unless that is the screen's end.
    pub rows: (u16, Option<u16>),
    /// The same for columns.
    pub cols: (u16, Option<u16>),
}

impl Excerpt {
    /// The form of `rows` and `cols`.
    pub fn span(range: impl RangeBounds<u16>) -> (u16, Option<u16>) {
        let start = match range.start_bound() {
            Bound::Included(start) => *start,
            Bound::Excluded(start) => start.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let end = match range.end_bound() {
            Bound::Included(end) => Some(end.saturating_add(1)),
            Bound::Excluded(end) => Some(*end),
            Bound::Unbounded => None,
        };
        (start, end)
    }

    /// Fails if it would hold no cell, or one that a terminal of this size lacks, or if it has no
    /// styles to compare.
    pub fn check(self, size: Size, styled: bool) -> Result<(), Error> {
        if self.scrollback && styled {
            return Err(Error::new("rows that have scrolled off keep no styles to compare"));
        }
        let above = if self.scrollback { crate::screen::SCROLLBACK_ROWS as u16 } else { 0 };
        for (name, (start, end), limit) in
            [("rows", self.rows, size.rows + above), ("cols", self.cols, size.cols)]
        {
            let span = Span(name, (start, end));
            if end.is_some_and(|end| end <= start) {
                return Err(Error::new(format!("`{span}` is empty: the end is left out")));
            } else if start >= limit || end > Some(limit) {
                return Err(Error::new(format!("`{span}` leaves the {size} screen")));
            }
        }
        Ok(())
    }

    /// `mask` sees whole rows, so that a cut does not part a match from its context.
    pub fn of(self, screen: &Screen, mask: impl FnOnce(&Screen) -> Screen) -> Screen {
        let mut whole =
            if self.scrollback { mask(&screen.with_scrollback()) } else { mask(screen) };
        if (self.rows, self.cols) == Default::default() {
            return whole;
        }
        let ((row, bottom), (col, right)) = (self.rows, self.cols);
        let length =
            |start: u16, end: Option<u16>, limit| end.unwrap_or(limit).saturating_sub(start).max(1);
        let size = Size {
            rows: length(row, bottom, whole.size.rows),
            cols: length(col, right, whole.size.cols),
        };
        // The scrollback may not have grown that far yet.
        let needed = usize::from(row) + usize::from(size.rows);
        if needed > whole.rows.len() {
            whole = whole.change_all(&|screen| {
                let rows = screen.rows.iter().cloned().chain(std::iter::repeat(Row::default()));
                Screen { rows: rows.take(needed).collect(), ..screen.clone() }
            });
        }
        whole.cut(Position { row, col }, size)
    }
}

struct Span(&'static str, (u16, Option<u16>));

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(name, (start, end)) = self;
        write!(f, "{name}={start}..")?;
        end.iter().try_for_each(|end| end.fmt(f))
    }
}

/// The words after `screen`, each with a space before it.
impl fmt::Display for Excerpt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.scrollback { " scrollback" } else { "" })?;
        let spans = [Span("rows", self.rows), Span("cols", self.cols)];
        spans.iter().filter(|it| it.1 != (0, None)).try_for_each(|span| write!(f, " {span}"))
    }
}
