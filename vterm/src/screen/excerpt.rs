//! A screen region, or the scrollback.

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
                "a region of {size} at {corner} does not fit on the {} screen",
                self.size
            )));
        }
        Ok(self.cut(corner, size))
    }

    /// Rows below the screen are blank.
    pub(crate) fn cut(&self, corner: Position, size: Size) -> Self {
        let cols = size.cols;
        let cut = |row: &Row| {
            if cols == self.size.cols && row.cells.len() <= usize::from(cols) {
                return row.clone();
            }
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
        let rows = self.rows.iter().skip(corner.row.into()).map(cut);
        let kept =
            rows.chain(std::iter::repeat_with(Row::default)).take(size.rows.into()).collect();
        let masking = self.masking.map(|screen| screen.cut(corner, size));
        Self { size, rows: kept, cursor, masking, ..self.clone() }
    }

    /// With these cells blank, and without a cursor in them.
    pub(crate) fn erase(&self, is_erased: &dyn Fn(Position) -> bool) -> Self {
        self.change_all(&|screen| {
            let erase = |(cells, row): (&Row, u16)| {
                let kept = |(cell, col): (&Cell, u16)| {
                    if is_erased(Position { row, col }) { &BLANK } else { cell }.clone()
                };
                Row { cells: cells.cells.iter().zip(0..).map(kept).collect(), wrapped: false }
            };
            let visible = screen.cursor.visible && !is_erased(screen.cursor.position);
            let (rows, cursor) = (
                screen.rows.iter().zip(0..).map(erase).collect(),
                Cursor { visible, ..screen.cursor },
            );
            Self { rows, cursor, ..screen.clone() }
        })
    }

    /// With no more of the scrollback than its latest rows.
    pub(crate) fn with_last_scrolled(&self, count: usize) -> Self {
        let older = self.scrollback.len().saturating_sub(count);
        Self { scrollback: self.scrollback[older..].into(), ..self.clone() }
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
