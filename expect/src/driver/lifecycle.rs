//! Whether the program runs, has exited, or has ended with all of its output read.

use std::time::Instant;

use crate::backend::{Backend, Ending};
use crate::error::{ErrorKind, Fault, Place};
use crate::sys::Signal;

/// More than a PTY can hold. Output beyond it after the exit is from a child that lingers.
const AFTER_EXIT: usize = 256 << 10;

/// What the test knows of the program's exit, and what depends on that.
#[derive(Default)]
pub(crate) struct ExitKnowledge {
    /// An `exit` step has held.
    pub(crate) is_asked: bool,
    /// The failure of a step has told of it.
    pub(crate) is_reported: bool,
    /// The signals that the test has sent.
    pub(crate) signals: Vec<Signal>,
    /// The first step that has chosen a new golden after a crash.
    pub(crate) crash_golden: Option<Place>,
    /// What stores such goldens, once the test asks for the exit.
    pub(crate) deferred: Vec<Box<dyn FnOnce() + Send>>,
}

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

    pub(crate) fn has_exited(&self) -> bool {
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
