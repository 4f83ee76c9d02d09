use std::ops::Range;

use super::{MASK, Screen};
use crate::{Pattern, Position, Spans, Style};

/// A match on the screen.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Found {
    text: String,
    start: Position,
    middle: Position,
    /// How far above the screen it starts, if it has scrolled off.
    rows_above: i32,
    /// Of the cells that are not blank, unless all are.
    styles: Vec<Style>,
    /// The name and the text of each capture, from the first on.
    groups: Vec<(Option<String>, Option<String>)>,
}

impl Found {
    /// The text that matched.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// A capture by number, from 1. Number 0 is all of the text.
    pub fn group(&self, number: usize) -> Option<&str> {
        let Some(index) = number.checked_sub(1) else { return Some(&self.text) };
        self.groups.get(index)?.1.as_deref()
    }

    /// A capture by name.
    pub fn name(&self, name: &str) -> Option<&str> {
        self.groups.iter().find(|(own, _)| own.as_deref() == Some(name))?.1.as_deref()
    }

    /// Its first cell. A match that has scrolled off is in row 0.
    pub fn start(&self) -> Position {
        self.start
    }

    /// Its middle cell, rounded down: where a click lands.
    pub fn middle(&self) -> Position {
        self.middle
    }

    /// Whether all of it has this style, and perhaps more. Spaces between words do not count.
    pub fn has_style(&self, style: Style) -> bool {
        self.styles.iter().all(|own| own.includes(style))
    }

    /// The styles that it has, in order.
    pub fn styles(&self) -> &[Style] {
        &self.styles
    }

    /// Its first row, which is negative in the scrollback, and its first column.
    #[doc(hidden)]
    pub fn place(&self) -> (i32, i32) {
        (i32::from(self.start.row) - self.rows_above, self.start.col.into())
    }

    /// Moves it down and to the right.
    pub(crate) fn shift(&mut self, rows: i32, cols: i32) {
        let rows = rows - self.rows_above;
        self.rows_above = (-rows - i32::from(self.start.row)).max(0);
        for at in [&mut self.start, &mut self.middle] {
            let moved = |from: u16, by: i32| (i32::from(from) + by).max(0) as u16;
            *at = Position { row: moved(at.row, rows), col: moved(at.col, cols) };
        }
    }

    fn masked(mut self) -> Self {
        let groups = self.groups.iter_mut().filter_map(|(_, text)| text.as_mut());
        groups.chain([&mut self.text]).for_each(|it| *it = it.chars().map(|_| MASK).collect());
        self
    }
}

/// The screen as one string, with soft wraps joined, and the way back from bytes to cells.
struct Flow {
    text: String,
    /// For each cell in order, the offset of the character that covers it.
    cells: Vec<(usize, Position)>,
}

impl Flow {
    fn new(screen: &Screen, padded: bool) -> Self {
        Self::of_rows(screen, padded, true)
    }

    fn of_rows(screen: &Screen, padded: bool, joins_wraps: bool) -> Self {
        let count = screen.rows.iter().map(|row| row.cells.len() + 1).sum();
        let mut flow =
            Self { text: String::with_capacity(count), cells: Vec::with_capacity(count) };
        for (cells, row) in screen.rows.iter().zip(0..) {
            let length = match (cells.wrapped, padded) {
                (true, _) => cells.cells.len(),
                (false, true) => screen.size.cols.into(),
                (false, false) => {
                    cells.cells.iter().rposition(|cell| !cell.is_blank()).map_or(0, |col| col + 1)
                }
            };
            let mut offset = flow.text.len();
            for col in 0..length {
                let cell = cells.cell(col);
                if cell.width > 0 {
                    offset = flow.text.len();
                }
                flow.cells.push((offset, Position { row, col: col as u16 }));
                cell.push_text(&mut flow.text);
            }
            if !(cells.wrapped && joins_wraps) && row + 1 < screen.size.rows {
                flow.text.push('\n');
            }
        }
        flow
    }

    fn cells(&self, bytes: &Range<usize>) -> &[(usize, Position)] {
        let index = |offset| self.cells.partition_point(|(start, _)| *start < offset);
        &self.cells[index(bytes.start)..index(bytes.end)]
    }

    fn found(&self, screen: &Screen, pattern: &Pattern, (bytes, groups): Spans) -> Found {
        let covered = self.cells(&bytes);
        let cells = || covered.iter().filter_map(|(_, at)| screen.cell(*at));
        let all_blank = cells().all(|cell| cell.is_blank());
        let mut styles: Vec<_> =
            cells().filter(|cell| all_blank || !cell.is_blank()).map(|cell| cell.style).collect();
        styles.dedup();
        let position = |index: usize| covered.get(index).map(|(_, at)| *at).unwrap_or_default();
        let middle = position(covered.len().saturating_sub(1) / 2);
        let groups = self.groups(pattern, groups);
        let text = self.text[bytes].to_owned();
        Found { text, start: position(0), middle, rows_above: 0, styles, groups }
    }

    fn groups(
        &self,
        pattern: &Pattern,
        spans: Vec<Option<Range<usize>>>,
    ) -> Vec<(Option<String>, Option<String>)> {
        let names = pattern.as_regex().into_iter().flat_map(|regex| regex.capture_names().skip(1));
        let texts = spans.into_iter().map(|bytes| Some(self.text[bytes?].to_owned()));
        names.map(|name| name.map(str::to_owned)).zip(texts).collect()
    }
}

/// Whether `bytes` starts with or runs into one of the sorted `matches`.
fn overlaps(matches: &[Range<usize>], bytes: &Range<usize>) -> bool {
    let next = matches.partition_point(|it| it.end <= bytes.start && it.start < bytes.start);
    matches.get(next).is_some_and(|it| it.start < bytes.end || it.start == bytes.start)
}

impl Screen {
    /// Whether the pattern is on the screen. It also matches a secret, although that is masked.
    pub fn contains(&self, pattern: impl Into<Pattern>) -> bool {
        self.find(pattern).is_some()
    }

    /// The first match in reading order. An exact match takes precedence over one whose accents are
    /// in another Unicode form.
    pub fn find(&self, pattern: impl Into<Pattern>) -> Option<Found> {
        self.find_all(pattern).into_iter().next()
    }

    /// Every match. The search crosses soft wraps, and other rows end in `\n`. Rows are trimmed,
    /// but a pattern that needs the blanks at a row's end (`"Name: "`) gets them.
    ///
    /// If nothing else matches, masked secrets are searched too. The text of such a match is all `▒`.
    pub fn find_all(&self, pattern: impl Into<Pattern>) -> Vec<Found> {
        let pattern = pattern.into();
        let found = self.search(&pattern);
        match self.counterpart().filter(|_| found.is_empty()) {
            Some(other) => other.search(&pattern).into_iter().map(Found::masked).collect(),
            None => found,
        }
    }

    fn search(&self, pattern: &Pattern) -> Vec<Found> {
        let may_need_blanks = pattern.as_regex().is_some() || pattern.as_str().ends_with(' ');
        let mut found = Vec::new();
        for padded in [false].into_iter().chain(may_need_blanks.then_some(true)) {
            let flow = Flow::new(self, padded);
            let exact = pattern.find_all(&flow.text);
            let respelled = pattern.find_all_respelled(&flow.text).into_iter();
            let others = respelled.filter(|(bytes, _)| !overlaps(&exact, bytes));
            if found.is_empty() || !exact.is_empty() {
                let groups = |bytes: &Range<usize>| pattern.groups_at(&flow.text, bytes.start);
                let all = exact.iter().map(|bytes| (bytes.clone(), groups(bytes))).chain(others);
                found = all.map(|spans| flow.found(self, pattern, spans)).collect();
            }
            if !exact.is_empty() {
                break;
            }
        }
        found
    }

    /// The text that patterns are matched with.
    pub(crate) fn joined_text(&self) -> String {
        Flow::new(self, false).text
    }

    /// The cells, in reading order, under the byte ranges that `choose` picks from the rows as lines.
    pub(super) fn cells_in_rows(
        &self,
        choose: impl Fn(&str) -> Vec<Range<usize>>,
    ) -> Vec<Position> {
        let flow = Flow::of_rows(self, false, false);
        let ranges = choose(&flow.text);
        let mut cells: Vec<_> =
            ranges.iter().flat_map(|it| flow.cells(it)).map(|it| it.1).collect();
        cells.sort_by_key(|at| (at.row, at.col));
        cells
    }

    /// The cells under the byte ranges that `choose` picks from the joined text.
    pub(crate) fn cells_under(&self, choose: impl Fn(&str) -> Vec<Range<usize>>) -> Vec<Position> {
        let flow = Flow::new(self, false);
        choose(&flow.text).iter().flat_map(|bytes| flow.cells(bytes)).map(|(_, at)| *at).collect()
    }
}
