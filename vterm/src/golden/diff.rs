use std::collections::{HashMap, HashSet};
use std::fmt::{Display, Write};
use std::ops::Range;

use super::{CursorLine, Golden, RowPair, StyleRun, align_rows};
use crate::Position;
use crate::syntax::is_unprintable;

/// Neighbouring cells of one row whose text differs between two screens.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Difference {
    /// The row.
    pub row: u16,
    /// The columns.
    pub cols: Range<u16>,
}

impl Golden {
    /// The cells whose text differs, in reading order.
    pub fn differences(&self, other: &Self) -> Vec<Difference> {
        let mut found = Vec::new();
        for row in 0..self.rows.len().max(other.rows.len()) {
            let runs = differing_columns(self.row(row), other.row(row));
            found.extend(runs.into_iter().map(|cols| Difference { row: row as u16, cols }));
        }
        found
    }

    /// The cells to mark in this screen and in the actual one, once their rows are aligned.
    #[doc(hidden)]
    pub fn aligned_differences(&self, actual: &Self) -> [Vec<Difference>; 2] {
        let mut found = [Vec::new(), Vec::new()];
        for (old, new) in align_rows(&self.rows, &actual.rows) {
            let texts = (old.map_or("", |it| self.row(it)), new.map_or("", |it| actual.row(it)));
            for cols in differing_columns(texts.0, texts.1) {
                for (found, row) in found.iter_mut().zip([old, new]) {
                    found.extend(row.map(|row| Difference { row: row as u16, cols: cols.clone() }));
                }
            }
        }
        found
    }

    /// A diff from this, the expected screen (`-`), to the actual one (`+`). Rows are numbered and
    /// aligned, and `^` marks the cells that differ.
    pub fn diff(&self, actual: &Self) -> String {
        let mut out = String::new();
        let sizes = [self, actual].map(|golden| golden.size.map(|size| format!("size {size}")));
        diff_line(&mut out, &sizes[0], &sizes[1]);
        let pairs = align_rows(&self.rows, &actual.rows);
        let mut told = None;
        for &pair in &pairs {
            let _ = match pair {
                (Some(old), Some(new)) if self.row(old) == actual.row(new) => {
                    let shift = movement(old, new);
                    if shift != told && !actual.row(new).is_empty() {
                        shift.iter().for_each(|it| _ = writeln!(out, "      {it}:"));
                        out.extend(shift.is_none().then_some("      not moved:\n"));
                        told = shift;
                    }
                    writeln!(out, "  {new:>3} |{}", actual.row(new))
                }
                (Some(old), Some(new)) => {
                    let (expected, actual) = (self.row(old), actual.row(new));
                    let marks = marks(expected, actual);
                    writeln!(out, "- {old:>3} |{expected}\n+ {new:>3} |{actual}\n       {marks}")
                }
                (Some(old), None) => writeln!(out, "- {old:>3} |{}", self.row(old)),
                (None, Some(new)) => writeln!(out, "+ {new:>3} |{}", actual.row(new)),
                (None, None) => Ok(()),
            };
        }
        self.diff_cursor_and_styles(actual, &pairs, &mut out);
        out
    }

    /// What has only moved with its row is no change of its own.
    fn diff_cursor_and_styles(&self, actual: &Self, pairs: &[RowPair], out: &mut String) {
        let rows: HashMap<_, _> =
            pairs.iter().filter_map(|(old, new)| Some(((*old)?, *new))).collect();
        let follow = |at: Position| {
            let row = match usize::from(at.row).checked_sub(self.rows.len()) {
                // The blank rows below the text move with its last row, if that is still the last.
                Some(below) => match pairs.last() {
                    Some((Some(_), Some(new))) => new + 1 + below,
                    _ => at.row.into(),
                },
                None => (*rows.get(&at.row.into())?)?,
            };
            Some(Position { row: row.try_into().ok()?, ..at })
        };
        match (self.cursor, actual.cursor) {
            (Some(CursorLine::At(old)), Some(line @ CursorLine::At(new)))
                if old != new && follow(old) == Some(new) =>
            {
                let shift = movement(old.row.into(), new.row.into()).unwrap_or_default();
                let _ = writeln!(out, "      {line} ({shift})");
            }
            _ => diff_line(out, &self.cursor, &actual.cursor),
        }
        let moved = |run: &StyleRun| Some(StyleRun { start: follow(run.start)?, ..run.clone() });
        let expected: HashSet<_> = self.runs.iter().filter_map(moved).collect();
        let found: HashSet<_> = actual.runs.iter().collect();
        for run in self.runs.iter().filter(|it| moved(it).is_none_or(|it| !found.contains(&it))) {
            let _ = writeln!(out, "-     {run}");
        }
        for run in actual.runs.iter().filter(|it| !expected.contains(it)) {
            let _ = writeln!(out, "+     {run}");
        }
    }

    pub(super) fn row(&self, row: usize) -> &str {
        self.rows.get(row).map_or("", String::as_str)
    }

    /// The text of each column of a row. The right half of a wide character is empty.
    #[doc(hidden)]
    pub fn columns(row: &str) -> Vec<&str> {
        crate::width::columns(row)
    }
}

fn movement(old: usize, new: usize) -> Option<String> {
    let (count, direction) = (old.abs_diff(new), if new > old { "down" } else { "up" });
    (count > 0)
        .then(|| format!("moved {direction} {count} row{}", if count > 1 { "s" } else { "" }))
}

fn marks(expected: &str, actual: &str) -> String {
    let mut marks = String::new();
    for cols in differing_columns(expected, actual) {
        marks += &" ".repeat(usize::from(cols.start) - marks.len());
        marks += &"^".repeat(cols.len());
    }
    marks.extend(look_alikes(expected, actual));
    marks
}

fn diff_line<T: Display + PartialEq>(out: &mut String, expected: &Option<T>, actual: &Option<T>) {
    let lines =
        if expected == actual { &[(' ', actual)][..] } else { &[('-', expected), ('+', actual)] };
    for (sign, line) in lines {
        if let Some(line) = line {
            let _ = writeln!(out, "{sign}     {line}");
        }
    }
}

/// Spells out the first cell that differs, if that may not show: it has a special space or a
/// combining mark.
fn look_alikes(expected: &str, actual: &str) -> Option<String> {
    let col = usize::from(differing_columns(expected, actual).first()?.start);
    let cells = [expected, actual].map(|row| Golden::columns(row).get(col).copied().unwrap_or(" "));
    let is_subtle = |cell: &&str| cell.chars().count() > 1 || cell.contains(is_unprintable);
    let [expected, actual] = cells.map(str::escape_default);
    cells.iter().any(is_subtle).then(|| format!(" (\"{expected}\" expected, \"{actual}\" actual)"))
}

pub(super) fn differing_columns(one: &str, other: &str) -> Vec<Range<u16>> {
    let (one, other) = (Golden::columns(one), Golden::columns(other));
    let mut runs: Vec<Range<u16>> = Vec::new();
    for index in 0..one.len().max(other.len()) {
        let (a, b) = (one.get(index).unwrap_or(&" "), other.get(index).unwrap_or(&" "));
        let col = index as u16;
        match runs.last_mut() {
            Some(run) if run.end == col && (a != b || a.is_empty()) => run.end += 1,
            _ if a != b => runs.push(col..col + 1),
            _ => {}
        }
    }
    runs
}
