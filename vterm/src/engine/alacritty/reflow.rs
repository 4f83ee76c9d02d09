//! Resizing. The grid rewraps the text; keeping the cursor on its cell is done here.

use alacritty_terminal::grid::{Dimensions, Grid};
use alacritty_terminal::index::{Column, Line, Point};
use alacritty_terminal::term::cell::Flags;

use super::{Alacritty, Margins, Slot, line};
use crate::{Color, Size};

/// A flag that is otherwise unused follows the cursor's cell through the reflow. The grid's own
/// cursor loses its place when wrapped rows below push it past the top.
const MARKER: Flags = Flags::BOLD;

/// Row, column, and whether a wrap is pending.
type Place = (usize, usize, bool);

impl Alacritty {
    pub(super) fn reflow(&mut self, size: Size) {
        let cursor = (self.row, self.col, self.wrap_pending);
        (self.row, self.col, self.wrap_pending) =
            resize(&mut self.grid, size, !self.alternate, cursor);
        if let Some(hidden) = &mut self.hidden {
            // The cursor that comes back with the hidden screen has to follow its text.
            let saved = &mut self.saved[usize::from(!self.alternate)];
            let cursor = (
                saved.row.min(hidden.screen_lines() - 1),
                saved.col.min(hidden.columns() - 1),
                saved.wrap_pending,
            );
            (saved.row, saved.col, saved.wrap_pending) =
                resize(hidden, size, self.alternate, cursor);
        }
        (self.size, self.margins, self.last_written) = (size, Margins::whole(size), None);
        self.history.forget();
        self.unchanged.clear();
    }
}

fn resize(
    grid: &mut Grid<Slot>,
    size: Size,
    rewraps: bool,
    (row, col, wrap_pending): Place,
) -> Place {
    let (rows, cols) = (usize::from(size.rows), usize::from(size.cols));
    (grid.cursor.point, grid.cursor.template) =
        (Point::new(line(row), Column(col)), Slot::default());
    grid.cursor.input_needs_wrap = false;
    grid.resize::<Color>(rewraps, rows, grid.columns());
    let cursor = if rewraps && cols != grid.columns() {
        rewrap(grid, cols)
    } else {
        grid.resize::<Color>(false, rows, cols);
        grid.cursor.point
    };
    // The grid clears only the cells that it has lent out, and takes the others to be of one
    // colour. After widening they are not.
    for row in grid.topmost_line().0..rows as i32 {
        let _ = &mut grid[Line(row)][..];
    }
    // Where a wrapped row's end was cut off, the grid leaves the mark in the middle of a row.
    for row in 0..rows {
        let inner = &mut grid[line(row)][..Column(cols - 1)];
        inner
            .iter_mut()
            .for_each(|slot| slot.flags.remove(Flags::WRAPLINE | Flags::LEADING_WIDE_CHAR_SPACER));
    }
    let (row, col) = (
        (cursor.line.0.max(0) as usize).min(rows - 1),
        cursor.column.0 + usize::from(wrap_pending),
    );
    (row, col.min(cols - 1), wrap_pending && col >= cols)
}

/// Changes the width, and returns where the cursor's cell went.
fn rewrap(grid: &mut Grid<Slot>, cols: usize) -> Point {
    let (rows, history) = (grid.screen_lines(), grid.history_size());
    grid.cursor_cell().flags.insert(MARKER);
    grid.resize::<Color>(true, rows, cols);
    let marked = |row: i32| {
        Some(Point::new(
            Line(row),
            Column(grid[Line(row)][..].iter().position(|slot| slot.flags.contains(MARKER))?),
        ))
    };
    let Some(mut cursor) = (grid.topmost_line().0..rows as i32).rev().find_map(marked) else {
        return grid.cursor.point;
    };
    let blank = (0..rows).rev().take_while(|row| grid[line(*row)].is_clear()).count();
    grid[cursor].flags.remove(MARKER);

    // The grid makes room by scrolling, even with blank rows at the bottom. Most terminals fill
    // those first, and none lets the cursor leave the screen.
    let scrolled = grid.history_size().saturating_sub(history);
    for _ in 0..blank.min(scrolled).max(cursor.line.0.min(0).unsigned_abs() as usize) {
        // Growing takes a row back from the history, and shrinking then drops the bottom one.
        grid.resize::<Color>(true, rows + 1, cols);
        grid.cursor.point = Point::default();
        grid.resize::<Color>(true, rows, cols);
        cursor.line += 1;
    }
    cursor
}
