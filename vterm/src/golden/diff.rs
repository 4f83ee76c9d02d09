use std::collections::HashSet;
use std::fmt::{Display, Write};
use std::ops::Range;

use super::Golden;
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

    /// A diff from this, the expected screen (`-`), to the actual one (`+`). Rows are numbered,
    /// and `^` marks the cells that differ.
    pub fn diff(&self, actual: &Self) -> String {
        let mut out = String::new();
        let sizes = [self, actual].map(|golden| golden.size.map(|size| format!("size {size}")));
        diff_line(&mut out, &sizes[0], &sizes[1]);
        for row in 0..self.rows.len().max(actual.rows.len()) {
            let (expected, actual) = (self.row(row), actual.row(row));
            if expected == actual {
                let _ = writeln!(out, "  {row:>3} |{actual}");
                continue;
            }
            let mut marks = String::new();
            for cols in differing_columns(expected, actual) {
                marks += &" ".repeat(usize::from(cols.start) - marks.len());
                marks += &"^".repeat(cols.len());
            }
            marks.extend(look_alikes(expected, actual));
            let _ = writeln!(out, "- {row:>3} |{expected}\n+ {row:>3} |{actual}\n       {marks}");
        }
        diff_line(&mut out, &self.cursor, &actual.cursor);
        for (sign, own, other) in [('-', self, actual), ('+', actual, self)] {
            let shared: HashSet<_> = other.runs.iter().collect();
            for run in own.runs.iter().filter(|run| !shared.contains(run)) {
                let _ = writeln!(out, "{sign}     {run}");
            }
        }
        out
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
