//! The cells that a scope has on one screen, or why it has none.

use std::fmt;

use super::area::Area;
use crate::{Pattern, Position, Screen, Size};

/// Why a scope is not on a screen. It may be on a later one.
#[derive(Clone, Debug)]
pub struct Unresolved {
    pub(super) message: String,
    /// The frames that fit equally well, if that is the reason.
    pub candidates: Vec<Area>,
}

impl Unresolved {
    pub(super) fn new(message: String) -> Self {
        Self { message, candidates: Vec::new() }
    }
}

impl fmt::Display for Unresolved {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// A scope's cells.
pub(super) struct Region {
    pub(super) area: Area,
    /// What other frames hide of it.
    pub(super) popups: Vec<Area>,
}

impl Region {
    /// Its cells as a screen. `mask` sees whole rows, so that a cut does not part a match from its context.
    pub(super) fn cut(
        &self,
        screen: &Screen,
        scrollback: bool,
        mask: impl FnOnce(&Screen) -> Screen,
    ) -> Screen {
        let Area { rows, cols } = &self.area;
        let (whole, above) = match scrollback || rows.start < 0 {
            true => (mask(&screen.with_scrollback()), screen.scrollback.len() as i32),
            false => (mask(screen), 0),
        };
        let corner = Position { row: (rows.start + above) as u16, col: cols.start as u16 };
        let part = whole.cut(corner, Size { rows: rows.len() as u16, cols: cols.len() as u16 });
        if self.popups.is_empty() {
            return part;
        }
        part.erase(&|at| {
            let (row, col) = (rows.start + i32::from(at.row), cols.start + i32::from(at.col));
            self.popups.iter().any(|it| it.has(row, col))
        })
    }

    /// Keeps the rows from the last match to the last with text or the cursor, so that their
    /// number does not depend on where they are. False if there is no match.
    pub(super) fn start_at(&mut self, pattern: &Pattern, screen: &Screen) -> bool {
        let part = self.cut(screen, false, Screen::clone);
        let starts = part.find_all(pattern).into_iter().filter(|it| !it.text().is_empty());
        let Some(first) = starts.map(|it| it.start().row).max() else { return false };
        let text = part.rows().rposition(|it| !it.is_empty()).unwrap_or(0) as u16;
        let last =
            first.max(text).max(if part.cursor.visible { part.cursor.position.row } else { 0 });
        let top = self.area.rows.start;
        self.area.rows = top + i32::from(first)..top + i32::from(last) + 1;
        true
    }
}
