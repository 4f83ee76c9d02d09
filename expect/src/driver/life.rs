//! The way from a running program to one that has ended, with all of its output read.

use std::time::Instant;

use super::program::{Ending, Program};
use crate::error::{ErrorKind, Fault};

/// More than a PTY can hold. Output beyond it after the exit is from a child that lingers.
const AFTER_EXIT: usize = 256 << 10;

pub(crate) struct Life {
    pub(crate) program: Program,
    start: Instant,
    /// There may be more to read.
    backlog: bool,
    exited: Option<Ending>,
    read_since_exit: usize,
    ended: Option<Ending>,
}

impl Life {
    pub(crate) fn new(program: Program) -> Self {
        let start = Instant::now();
        Self { program, start, backlog: false, exited: None, read_since_exit: 0, ended: None }
    }

    pub(super) fn start(&self) -> Instant {
        self.start
    }

    pub(super) fn note_read(&mut self, length: usize) {
        self.backlog = length > 0;
        self.read_since_exit += if self.has_exited() { length } else { 0 };
    }

    pub(super) fn notice_exit(&mut self) {
        if self.exited.is_none() {
            // Only an empty read after the exit shows that nothing was left behind.
            self.exited = self.program.ending().inspect(|_| self.backlog = true);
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
