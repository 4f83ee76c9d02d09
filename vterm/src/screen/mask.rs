use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use super::forms::Forms;
use super::{BLANK, Cell, Extra, MASK, Row, Screen};
use crate::width::char_width;
use crate::{OwnName, Pattern, Position};

/// What masks have hidden beyond text, for goldens that spell it out.
#[derive(Clone, Default)]
pub(crate) struct Masking {
    /// The screen with its true cursor, styles and addresses, if they differ.
    pub(super) text_only: Option<Arc<Screen>>,
    /// The cursor stands for any cell from its own to the end of the row.
    has_loose_cursor: bool,
    pub(super) forms: Option<Arc<Forms>>,
    pub(super) own_names: Option<Arc<[OwnName]>>,
}

/// Screens that differ only under their masks are equal.
impl PartialEq for Masking {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Masking {}

impl Masking {
    pub(crate) fn text_only(&self) -> Option<&Screen> {
        self.text_only.as_deref()
    }

    pub(super) fn map(&self, change: impl Fn(&Screen) -> Screen) -> Self {
        Self {
            text_only: self.text_only().map(&change).map(Arc::new),
            forms: self.map_forms(change),
            ..self.clone()
        }
    }

    fn map_forms(&self, change: impl Fn(&Screen) -> Screen) -> Option<Arc<Forms>> {
        self.forms.as_ref().map(|forms| Arc::new(forms.map(change)))
    }
}

/// What a mask picks from a text, before a `rest` group is drawn out.
pub(crate) fn masked_ranges(mask: &Pattern, text: &str) -> Vec<Range<usize>> {
    match mask.group("rest").or_else(|| mask.group("mask")) {
        Some(group) => group(text),
        None => mask.find_all(text),
    }
}

impl Pattern {
    /// Masks a text as [`Screen::mask`] does. A `rest` group becomes one `▒`, since lines have no width.
    #[doc(hidden)]
    pub fn mask_text(&self, text: &str) -> String {
        let is_rest = self.group("rest").is_some();
        let (mut masked, mut from) = (String::new(), 0);
        for range in masked_ranges(self, text) {
            if range.start < from || range.is_empty() {
                continue;
            }
            masked += &text[from..range.start];
            from = range.end;
            if is_rest {
                masked.push(MASK);
                from = text[range.start..].find('\n').map_or(text.len(), |at| range.start + at);
                continue;
            }
            for c in text[range].chars() {
                let (shown, count) = if c == '\n' { (c, 1) } else { (MASK, char_width(c)) };
                masked.extend(std::iter::repeat_n(shown, count.max(c.is_control().into())));
            }
        }
        masked + &text[from..]
    }
}

impl Screen {
    /// A copy in which every cell of every match is `▒`, so columns stay in place. If the pattern
    /// has a group named `mask`, only that is covered: `pid (?<mask>\d+)`.
    ///
    /// A group named `rest` is covered to the end of its row, for text whose width varies:
    /// `took (?<rest>\d+)`. All of that has its first cell's style, and a cursor in it moves there.
    ///
    /// In a link's address, a match of any length becomes one `▒`. A masked cell has no link.
    pub fn mask(&self, pattern: impl Into<Pattern>) -> Self {
        self.mask_pattern(&pattern.into())
    }

    fn mask_pattern(&self, pattern: &Pattern) -> Self {
        let is_rest = pattern.group("rest").is_some();
        let choose = |text: &str| masked_ranges(pattern, text);
        let mut cells = self.cells_under(choose);
        if is_rest {
            cells.dedup_by_key(|at| at.row);
        }
        let mut masked = self.cover(&cells, is_rest);
        let text_only = match self.masking.text_only() {
            Some(screen) => screen.cover(&screen.cells_under(choose), is_rest),
            None => masked.clone(),
        };
        if is_rest {
            masked.level(&cells);
        }
        masked.change_addresses(|address| shorten(address, &choose(address), is_rest));
        masked.masking.text_only = (masked != text_only).then(|| Arc::new(text_only));
        masked.masking.forms = self.masking.map_forms(|form| form.mask_pattern(pattern));
        masked
    }

    /// Masks the byte ranges that `choose` picks from the searched text, and from links' addresses.
    #[doc(hidden)]
    pub fn mask_ranges(&self, choose: impl Fn(&str) -> Vec<Range<usize>>) -> Self {
        self.change_all(&|screen| {
            let mut masked = screen.cover(&screen.cells_under(&choose), false);
            masked.change_addresses(|address| {
                let ranges = choose(address);
                let shown =
                    |(at, c)| if ranges.iter().any(|it| it.contains(&at)) { MASK } else { c };
                address.char_indices().map(shown).collect()
            });
            masked
        })
    }

    /// Changes the screen, and each other form of it.
    pub(super) fn change_all(&self, change: &dyn Fn(&Self) -> Self) -> Self {
        Self { masking: self.masking.map(|form| form.change_all(change)), ..change(self) }
    }

    /// Masks these cells, which are on the screen and in reading order.
    #[doc(hidden)]
    pub fn mask_cells(&self, cells: &[Position]) -> Self {
        self.change_all(&|screen| screen.cover(cells, false))
    }

    /// Whether the cursor shows, and one `rest` mask covers both it and this cell.
    pub(crate) fn masks_cursor_at(&self, at: Position) -> bool {
        let start = self.cursor.position;
        self.masking.has_loose_cursor
            && self.cursor.visible
            && at.row == start.row
            && (start.col..self.size.cols).contains(&at.col)
    }

    pub(super) fn cover(&self, cells: &[Position], to_row_end: bool) -> Self {
        let mut screen = self.clone();
        screen.change_rows(cells, |row, col| {
            let end = if to_row_end { self.size.cols.into() } else { col + 1 };
            row.resize(row.len().max(end), BLANK.clone());
            row[col..end].iter_mut().for_each(Cell::mask);
        });
        screen
    }

    /// Removes what would tell the width of the text under `rest` masks that start at these cells.
    fn level(&mut self, starts: &[Position]) {
        self.change_rows(starts, |row, col| {
            let style = row[col].style;
            row[col..].iter_mut().for_each(|cell| cell.style = style);
        });
        let at = self.cursor.position;
        if let Some(start) = starts.iter().find(|it| it.row == at.row && it.col <= at.col) {
            (self.cursor.position, self.masking.has_loose_cursor) = (*start, true);
        }
    }

    fn change_rows(&mut self, places: &[Position], change: impl Fn(&mut Vec<Cell>, usize)) {
        for places in places.chunk_by(|a, b| a.row == b.row) {
            let row = &mut Arc::make_mut(&mut self.rows)[usize::from(places[0].row)];
            let mut cells = row.cells.to_vec();
            places.iter().for_each(|at| change(&mut cells, at.col.into()));
            row.cells = cells.into();
        }
    }

    pub(super) fn change_addresses(&mut self, change: impl Fn(&str) -> String) {
        let mut changed = HashMap::<Arc<str>, Arc<str>>::new();
        let mut change_cell = |cell: &Cell| {
            let Some(extra @ Extra { link: Some(link), .. }) = cell.extra.as_deref() else {
                return cell.clone();
            };
            let link = changed.entry(link.clone()).or_insert_with(|| change(link).into());
            let extra = Extra { link: Some(link.clone()), ..extra.clone() };
            Cell { extra: Some(Arc::new(extra)), ..cell.clone() }
        };
        let change_row = |row: &Row| {
            if row.cells.iter().all(|cell| cell.link().is_none()) {
                return row.clone();
            }
            Row { cells: row.cells.iter().map(&mut change_cell).collect(), wrapped: row.wrapped }
        };
        self.rows = self.rows.iter().map(change_row).collect();
    }
}

/// An address has no columns to keep in place, so the length of what is masked need not show.
fn shorten(address: &str, ranges: &[Range<usize>], to_end: bool) -> String {
    let (mut short, mut from) = (String::new(), 0);
    for range in ranges.iter().filter(|range| !range.is_empty()) {
        if range.start > from || short.is_empty() {
            short += &address[from..range.start];
            short.push(MASK);
        }
        from = if to_end { address.len() } else { range.end };
    }
    short + &address[from..]
}
