//! The screens behind goldens, to draw them and to try masks on them.

use std::ops::Range;
use std::sync::Arc;

use super::parse::MAX_ROWS;
use super::{CursorLine, Golden};
use crate::screen::{BLANK, Row, plain_cells};
use crate::width::{cluster_columns, columns};
use crate::{Engine, Screen, Size, Terminal};

/// The widest row that is rebuilt. It has to reach beyond every screen, to show that it does.
const MAX_COLS: usize = 2 * Size::MAX.cols as usize;

/// Gives the text of each column of a row.
type Split = fn(&str) -> Vec<&str>;

/// A screen for each golden. A parsed one takes its soft wraps, and its size unless it states one,
/// from a golden that was taken from a screen.
pub(super) fn screens_of(goldens: &[Golden]) -> Option<Vec<Screen>> {
    let like = goldens.iter().find_map(|golden| golden.source.as_deref());
    let stated = || goldens.iter().find_map(Golden::size);
    let size = like.map(Screen::size).or_else(stated).or_else(|| room_for(goldens))?;
    let screen = |golden: &Golden| match &golden.source {
        Some(screen) => Some(Screen::clone(screen)),
        None => golden.rebuild(golden.size.unwrap_or(size), like, columns),
    };
    goldens.iter().map(screen).collect()
}

fn room_for(goldens: &[Golden]) -> Option<Size> {
    let Size { cols, rows } = goldens.iter().fold(Size::MIN, |size, golden| golden.widen(size));
    Size::new(cols.saturating_add(1).min(Size::MAX.cols), rows).ok()
}

impl Golden {
    /// The size, enlarged to hold all the text. It may be one that no terminal has.
    fn widen(&self, size: Size) -> Size {
        let end = |col: u16, text: &str| usize::from(col) + Self::columns(text).len();
        let texts = self.rows.iter().zip(0..).map(|(text, row)| (row, end(0, text)));
        let runs = self.runs.iter().map(|run| (run.start.row, end(run.start.col, &run.text)));
        texts.chain(runs).fold(size, |size, (row, end)| Size {
            cols: size.cols.max(end.min(MAX_COLS) as u16),
            rows: size.rows.max((usize::from(row) + 1).min(MAX_ROWS) as u16),
        })
    }

    /// Screens that show all that this golden and the actual one say, also where that is more than
    /// fits on the terminal. They have the theme of `like`.
    #[doc(hidden)]
    pub fn pictures(&self, actual: &Self, like: &Screen) -> Option<[Screen; 2]> {
        let source = actual.source.as_deref().unwrap_or(like);
        let split =
            if source.rows.iter().any(Row::has_clusters) { cluster_columns } else { columns };
        let picture = |golden: &Self| {
            let size = golden.widen(golden.size.unwrap_or(source.size));
            Some(Screen { theme: like.theme, ..golden.rebuild(size, None, split)? })
        };
        Some([picture(self)?, picture(actual)?])
    }

    /// The same golden, with the byte ranges masked that `choose` picks from its text and addresses.
    #[doc(hidden)]
    pub fn mask_ranges(&self, choose: impl Fn(&str) -> Vec<Range<usize>>) -> Self {
        let rebuilt = || self.rebuild(self.widen(self.size.unwrap_or(Size::MIN)), None, columns);
        let screen = self.source.as_deref().cloned().or_else(rebuilt);
        let masked = screen.map(|screen| self.with_lines_of(&screen.mask_ranges(choose)));
        Self { size: self.size, cursor: self.cursor, ..masked.unwrap_or_default() }
    }

    fn rebuild(&self, size: Size, like: Option<&Screen>, split: Split) -> Option<Screen> {
        let mut screen = Terminal::new(Size::MIN, Engine::default()).screen().ok()?;
        screen.size = size;
        screen.rows = (0..size.rows).map(|row| self.rebuild_row(row, size, like, split)).collect();
        match self.cursor {
            Some(CursorLine::At(at)) => screen.cursor.position = at,
            _ => screen.cursor.visible = false,
        }
        Some(screen)
    }

    fn rebuild_row(&self, row: u16, size: Size, like: Option<&Screen>, split: Split) -> Row {
        let columns = split(self.row(row.into()));
        let mut cells = plain_cells(&columns);
        for run in self.runs.iter().filter(|run| run.start.row == row) {
            let start = usize::from(run.start.col);
            let end = start + split(&run.text).len();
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
