//! Less of a live screen than shows, or more.

use std::ops::RangeBounds;

use ttyproof_vterm::Excerpt;

use crate::driver::Driver;

/// A region of a session's screen, or the screen with its scrollback. `assert_screen!` retries it
/// and waits for it to rest, as it does for a whole screen.
#[derive(Debug)]
#[must_use = "this checks nothing until it is given to `assert_screen!`"]
pub struct Part<'a> {
    pub(crate) driver: &'a mut Driver,
    pub(crate) excerpt: Excerpt,
}

impl<'a> Part<'a> {
    pub(crate) fn new(driver: &'a mut Driver, scrollback: bool) -> Self {
        Self { driver, excerpt: Excerpt { scrollback, ..Excerpt::default() } }
    }

    /// Only this rectangle. With the scrollback, rows count from its oldest one.
    pub fn region(mut self, rows: impl RangeBounds<u16>, cols: impl RangeBounds<u16>) -> Self {
        (self.excerpt.rows, self.excerpt.cols) = (Excerpt::span(rows), Excerpt::span(cols));
        self
    }
}
