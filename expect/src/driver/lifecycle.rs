//! Whether the program runs, has exited, or has ended with all of its output read.

use std::time::Instant;

use crate::backend::{Backend, Ending};
use crate::error::{ErrorKind, Fault};

/// More than a PTY can hold. Output beyond it after the exit is from a child that lingers.
const AFTER_EXIT: usize = 256 << 10;

pub(crate) struct Lifecycle {
    start: Instant,
    /// There may be more to read.
    backlog: bool,
    exited: Option<Ending>,
    read_since_exit: usize,
    ended: Option<Ending>,
}

impl Lifecycle {
    pub(super) fn new() -> Self {
        let start = Instant::now();
        Self { start, backlog: false, exited: None, read_since_exit: 0, ended: None }
    }

    pub(super) fn start(&self) -> Instant {
        self.start
    }

    pub(super) fn note_read(&mut self, length: usize) {
        self.backlog = length > 0;
        self.read_since_exit += if self.has_exited() { length } else { 0 };
    }

    pub(super) fn notice_exit(&mut self, backend: &dyn Backend) {
        if self.exited.is_none() {
            // Only an empty read after the exit shows that nothing was left behind.
            self.exited = backend.ending().inspect(|_| self.backlog = true);
        }
        if !self.backlog || self.read_since_exit > AFTER_EXIT {
            self.ended = self.exited;
        }
    }

    pub(super) fn has_backlog(&self) -> bool {
        self.backlog
    }

    pub(super) fn has_exited(&self) -> bool {
        self.exited.is_some()
    }

    /// Set once the program has exited and all of its output is read.
    pub(crate) fn ended(&self) -> Option<Ending> {
        self.ended
    }

    pub(crate) fn check_alive(&self) -> Result<(), Fault> {
        self.ended.map_or(Ok(()), |_| Err(Fault::new(ErrorKind::Ended, "")))
    }
}
