//! A screen region, or the scrollback.

use std::ops::RangeBounds;

use ttyproof_vterm::{Cut, Scope, ScopeParts, Span};

use crate::driver::Driver;

/// A region of a session's screen, or the screen with its scrollback. `assert_screen!` retries it
/// and waits for it to stop changing, as it does for a whole screen.
#[derive(Debug)]
#[must_use = "this checks nothing until it is given to `assert_screen!`"]
pub struct Part<'a> {
    pub(crate) driver: &'a mut Driver,
    pub(crate) scope: Scope,
}

impl<'a> Part<'a> {
    pub(crate) fn new(driver: &'a mut Driver, scrollback: bool) -> Self {
        Self { driver, scope: ScopeParts { scrollback, ..ScopeParts::default() }.into() }
    }

    /// Only this rectangle. With the scrollback, row 0 is its oldest row.
    pub fn region(mut self, rows: impl RangeBounds<u16>, cols: impl RangeBounds<u16>) -> Self {
        let cuts = vec![Cut::Rows(Span::of(rows)), Cut::Cols(Span::of(cols))];
        self.scope = ScopeParts { cuts, ..self.scope.parts().clone() }.into();
        self
    }
}
