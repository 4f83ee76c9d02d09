//! The timeout that holds until a program's first assertion is over.

use std::time::Duration;

/// A program's start. Its methods take the timeout that holds at present.
#[derive(Clone, Copy)]
pub(crate) enum Start {
    /// It has the usual timeout.
    Plain,
    /// It has its own, and this is the one for later.
    Timed(Duration),
    Over,
}

impl Start {
    pub(crate) fn set_timeout(&mut self, present: &mut Duration, timeout: Duration) {
        match self {
            Self::Over => {}
            Self::Plain => *self = Self::Timed(std::mem::replace(present, timeout)),
            Self::Timed(_) => *present = timeout,
        }
    }

    /// The timeout that holds after the start.
    pub(crate) fn later_timeout<'a>(&'a mut self, present: &'a mut Duration) -> &'a mut Duration {
        if let Self::Timed(later) = self { later } else { present }
    }

    pub(crate) fn end<'a>(&mut self, present: &'a mut Duration) -> &'a mut Duration {
        if let Self::Timed(later) = std::mem::replace(self, Self::Over) {
            *present = later;
        }
        present
    }
}
