//! Where a scope is on one screen.

use super::area::Area;
use super::panes::Panes;
use super::region::{Region, Unresolved};
use super::value::{Cut, Scope};
use crate::screen::SCROLLBACK_ROWS;
use crate::{Error, Pattern, Screen, Size, Style};

impl Scope {
    pub(super) fn region(&self, screen: &Screen) -> Result<Region, Unresolved> {
        let (Size { rows, cols }, above) = (screen.size, screen.scrollback.len() as i32);
        let top = if self.0.scrollback { -above } else { 0 };
        let area = Area { rows: top..rows.into(), cols: 0..cols.into() };
        let (mut region, mut panes) = (Region { area, popups: Vec::new() }, None);
        let mut has_all_rows = true;
        for cut in &self.0.cuts {
            let area = &mut region.area;
            let leaves = |length: usize, what: &str| {
                Unresolved::new(format!(
                    "`{cut}` does not fit into the {length} {what} that it is relative to"
                ))
            };
            match cut {
                Cut::Pane(title) => {
                    let is_nested = panes.is_some();
                    let found = panes
                        .get_or_insert_with(|| Panes::of(screen))
                        .choose(title, area, is_nested)?;
                    region.area = found.area;
                    region.popups.extend(found.popups);
                }
                Cut::Rows(span) => {
                    if self.0.scrollback && has_all_rows && !span.counts_from_end() {
                        // The scrollback may not have grown that far yet.
                        let needed = span.end.unwrap_or(span.start.saturating_add(1));
                        let limit = i32::from(rows) + SCROLLBACK_ROWS as i32;
                        area.rows.end = area.rows.end.max(top + needed.min(limit));
                    }
                    area.rows =
                        span.within(&area.rows).ok_or_else(|| leaves(area.rows.len(), "rows"))?;
                }
                Cut::Cols(span) => {
                    area.cols = span
                        .within(&area.cols)
                        .ok_or_else(|| leaves(area.cols.len(), "columns"))?;
                }
                Cut::From(pattern) => {
                    let may_go_back = has_all_rows && !self.0.needs_styles;
                    if !region.start_at(pattern, screen) {
                        if may_go_back {
                            region.area.rows.start = -above;
                        }
                        if !may_go_back || !region.start_at(pattern, screen) {
                            return Err(no_start(pattern, has_all_rows, may_go_back));
                        }
                    }
                }
            }
            has_all_rows &= matches!(cut, Cut::Cols(_));
        }
        Ok(region)
    }
}

fn no_start(pattern: &Pattern, has_all_rows: bool, went_back: bool) -> Unresolved {
    let place = match (has_all_rows, went_back) {
        (_, true) => "on the screen or in the scrollback",
        (true, _) => "on the screen, and rows that have scrolled off keep no styles to compare",
        _ => "in the scope before it",
    };
    Unresolved::new(format!("`from {pattern}` has no match {place}"))
}

#[doc(hidden)]
impl Scope {
    /// Its rectangle on this screen.
    pub fn area(&self, screen: &Screen) -> Result<Area, Unresolved> {
        self.region(screen).map(|it| it.area)
    }

    /// Its part of the screen. It is located before `mask` is applied, which could cover a title.
    pub fn of(
        &self,
        screen: &Screen,
        mask: impl FnOnce(&Screen) -> Screen,
    ) -> Result<Screen, Unresolved> {
        match (self.0.cuts.is_empty(), self.0.scrollback) {
            (true, false) => Ok(mask(screen)),
            (true, true) => Ok(mask(&screen.with_scrollback())),
            _ => Ok(self.region(screen)?.cut(screen, self.0.scrollback, mask)),
        }
    }

    /// Fails if it can hold no cell, or needs one that a terminal of this size lacks.
    pub fn check(&self, size: Size) -> Result<(), Error> {
        let above = if self.0.scrollback { SCROLLBACK_ROWS as i32 } else { 0 };
        let (mut rows, cols) = (i32::from(size.rows) + above, i32::from(size.cols));
        for cut in &self.0.cuts {
            let (span, limit) = match cut {
                Cut::Rows(span) => (span, rows),
                Cut::Cols(span) => (span, cols),
                Cut::Pane(pattern) | Cut::From(pattern) if pattern.as_str().is_empty() => {
                    return Err(Error::new(format!("`{cut}` would match anything")));
                }
                Cut::Pane(_) => continue,
                Cut::From(_) => {
                    rows = i32::from(size.rows) + SCROLLBACK_ROWS as i32;
                    continue;
                }
            };
            if span.is_empty() {
                return Err(Error::new(format!("`{cut}` is empty: a range excludes its end")));
            }
            let is_beyond = |it: i32| it < -limit || it > limit;
            if span.start >= limit || is_beyond(span.start) || span.end.is_some_and(is_beyond) {
                return Err(Error::new(format!("`{cut}` leaves the {size} screen")));
            }
        }
        if self.0.scrollback && (self.0.needs_styles || self.0.style != Style::PLAIN) {
            return Err(Error::new("rows that have scrolled off keep no styles to compare"));
        }
        Ok(())
    }

    /// The same scope for what takes no pattern, such as a golden, if it passes [`check`](Self::check).
    pub fn for_cells(&self, size: Size, styled: bool) -> Result<Self, Error> {
        let mut choice = self.0.clone();
        (choice.cuts, choice.scrollback, choice.needs_styles) = Default::default();
        if choice != Default::default() {
            let words = Self(choice);
            return Err(Error::new(format!(
                "`{words}` chooses among a pattern's matches, and there is no pattern here"
            )));
        }
        let mut scope = self.clone();
        scope.0.needs_styles = styled;
        scope.check(size).map(|()| scope)
    }
}

impl Screen {
    /// The part that a scope names, as a screen of its own. What a popup hides of a pane is blank.
    /// It fails if the scope is not on this screen, or if it chooses among matches, as `new` does.
    pub fn scoped(&self, scope: &Scope) -> Result<Self, Error> {
        let part = scope.for_cells(self.size, false)?.of(self, Self::clone);
        part.map_err(|it| Error::new(it.message))
    }
}
