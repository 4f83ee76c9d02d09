//! The screens behind goldens, so that masks can be tried on them.

use std::sync::Arc;

use super::{CursorLine, Golden};
use crate::screen::{BLANK, Row, plain_cells};
use crate::{Engine, Screen, Size, Terminal};

/// A screen for each golden. A parsed one takes its soft wraps, and its size unless it states one,
/// from a golden that was taken from a screen.
pub(super) fn screens_of(goldens: &[Golden]) -> Option<Vec<Screen>> {
    let like = goldens.iter().find_map(|golden| golden.source.as_deref());
    let stated = || goldens.iter().find_map(Golden::size);
    let size = like.map(Screen::size).or_else(stated).or_else(|| room_for(goldens))?;
    let screen = |golden: &Golden| match &golden.source {
        Some(screen) => Some(Screen::clone(screen)),
        None => golden.rebuild(golden.size.unwrap_or(size), like),
    };
    goldens.iter().map(screen).collect()
}

fn room_for(goldens: &[Golden]) -> Option<Size> {
    let end = |col: u16, text: &str| usize::from(col) + Golden::columns(text).len();
    let (mut cols, mut rows) = (2, 1);
    for golden in goldens {
        let texts = golden.rows.iter().zip(0..).map(|(text, row)| (row, end(0, text)));
        let runs = golden.runs.iter().map(|run| (run.start.row, end(run.start.col, &run.text)));
        for (row, end) in texts.chain(runs) {
            (cols, rows) = (cols.max(end + 1), rows.max(row.saturating_add(1)));
        }
    }
    Size::new(cols.min(Size::MAX.cols.into()) as u16, rows).ok()
}

impl Golden {
    fn rebuild(&self, size: Size, like: Option<&Screen>) -> Option<Screen> {
        let mut screen = Terminal::new(size, Engine::default()).screen().ok()?;
        screen.rows = (0..size.rows).map(|row| self.rebuild_row(row, size, like)).collect();
        match self.cursor {
            Some(CursorLine::At(at)) => screen.cursor.position = at,
            _ => screen.cursor.visible = false,
        }
        Some(screen)
    }

    fn rebuild_row(&self, row: u16, size: Size, like: Option<&Screen>) -> Row {
        let columns = Self::columns(self.row(row.into()));
        let mut cells = plain_cells(&columns);
        for run in self.runs.iter().filter(|run| run.start.row == row) {
            let start = usize::from(run.start.col);
            let end = start + Self::columns(&run.text).len();
            cells.resize(cells.len().max(end), BLANK.clone());
            for cell in &mut cells[start..end] {
                cell.style = run.style;
                if let Some(link) = &run.link {
                    Arc::make_mut(cell.extra.get_or_insert_default()).link = Some((**link).into());
                }
            }
        }
        let wrapping = like
            .and_then(|like| like.rows.get(usize::from(row)))
            .filter(|like| like.wrapped && columns.len() >= Self::columns(&like.text()).len());
        let length = cells.len().max(wrapping.map_or(0, |like| like.cells.len()));
        cells.resize(length.min(size.cols.into()), BLANK.clone());
        Row { cells: cells.into(), wrapped: wrapping.is_some() }
    }
}

impl Golden {
    /// The same golden, with the byte ranges masked that `choose` picks from its text and addresses.
    #[doc(hidden)]
    pub fn mask_ranges(&self, choose: impl Fn(&str) -> Vec<std::ops::Range<usize>>) -> Self {
        let screen = screens_of(std::slice::from_ref(self)).and_then(|mut screens| screens.pop());
        let masked = screen.map(|screen| self.with_lines_of(&screen.mask_ranges(choose)));
        Self { cursor: self.cursor, ..masked.unwrap_or_default() }
    }
}
