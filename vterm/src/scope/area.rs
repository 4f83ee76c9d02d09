use std::fmt;
use std::ops::Range;

/// A rectangle of cells. Rows above the screen, in the scrollback, have negative numbers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Area {
    /// Its rows.
    pub rows: Range<i32>,
    /// Its columns.
    pub cols: Range<i32>,
}

impl Area {
    /// Whether the cell is in it.
    pub fn has(&self, row: i32, col: i32) -> bool {
        self.rows.contains(&row) && self.cols.contains(&col)
    }

    pub(super) fn encloses(&self, other: &Self) -> bool {
        self.has(other.rows.start, other.cols.start)
            && self.has(other.rows.end - 1, other.cols.end - 1)
    }

    pub(super) fn overlaps(&self, other: &Self) -> bool {
        let meet = |a: &Range<i32>, b: &Range<i32>| a.start.max(b.start) < a.end.min(b.end);
        meet(&self.rows, &other.rows) && meet(&self.cols, &other.cols)
    }

    /// With this many more cells on each side.
    pub(super) fn grown(&self, by: i32) -> Self {
        let grow = |it: &Range<i32>| it.start - by..it.end + by;
        Self { rows: grow(&self.rows), cols: grow(&self.cols) }
    }

    pub(super) fn cells(&self) -> usize {
        self.rows.len() * self.cols.len()
    }
}

impl fmt::Display for Area {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "rows={:?} cols={:?}", self.rows, self.cols)
    }
}
