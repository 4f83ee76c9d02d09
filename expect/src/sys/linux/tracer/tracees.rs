//! The table of traced threads: those of the program and of its descendants, daemons too.

use std::collections::BTreeMap;
use std::ffi::c_int;
use std::io;

use super::raw;
use crate::sys::linux::task::{is_gone, status_field};

#[derive(Default)]
pub(crate) struct Tracees {
    pub(super) threads: BTreeMap<u32, Tracee>,
    /// Goes up with each stop and each end.
    pub(super) events: u64,
    pub(super) failure: Option<String>,
    is_killing: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Tracee {
    pub(super) id: u32,
    pub(super) process: u32,
    pub(super) at_exit: Option<AtExit>,
    /// We have sent it SIGSTOP, which no thread can block, to get it out of its call.
    pub(super) is_interrupted: bool,
    /// Its run count when job control stopped it.
    pub(super) suspended: Option<u64>,
}

/// What is to be done at the exit of a thread's present call.
#[derive(Clone, Copy)]
pub(super) enum AtExit {
    Notify,
    NotifyOfExec,
    Restart,
}

pub(crate) fn has_handler(thread: u32, signal: c_int) -> bool {
    let handled = status_field(thread, "SigCgt:").and_then(|it| u64::from_str_radix(&it, 16).ok());
    handled.is_some_and(|signals| signals >> (signal - 1) & 1 == 1)
}

impl Tracees {
    pub(super) fn get(&mut self, id: u32) -> &mut Tracee {
        self.threads.entry(id).or_insert(Tracee { id, process: id, ..Tracee::default() })
    }

    /// Adds a new thread, and tells whether it is in the table. Its own first stop and its parent's
    /// event come in either order, and it may be over by then.
    pub(super) fn add(&mut self, id: u32) -> bool {
        if self.threads.contains_key(&id) {
            return true;
        } else if status_field(id, "TracerPid:").is_none_or(|it| it == "0") {
            return false;
        }
        self.get(id).process =
            status_field(id, "Tgid:").and_then(|it| it.parse().ok()).unwrap_or(id);
        if self.is_killing {
            self.kill_all();
        }
        true
    }

    pub(crate) fn contains(&self, id: u32) -> bool {
        self.threads.contains_key(&id)
    }

    /// Ordered by id.
    pub(super) fn list(&self) -> Vec<Tracee> {
        self.threads.values().copied().collect()
    }

    pub(crate) fn processes(&self) -> Vec<u32> {
        self.threads.values().filter(|it| it.id == it.process).map(|it| it.id).collect()
    }

    /// Gets a thread out of its call, with a signal that the program never sees.
    pub(crate) fn interrupt(&mut self, id: u32) -> io::Result<()> {
        let Some(tracee) = self.threads.get_mut(&id) else { return Ok(()) };
        tracee.is_interrupted = true;
        raw::signal_thread(tracee.process, id, libc::SIGSTOP)
    }

    /// Their ids stay theirs until the tracer has seen them end.
    pub(super) fn kill_all(&mut self) {
        self.is_killing = true;
        for tracee in self.threads.values() {
            let _ = raw::signal_thread(tracee.process, tracee.id, libc::SIGKILL);
        }
    }

    /// Gives tracing up, unless the error only means that a thread has ended.
    pub(crate) fn fail(&mut self, error: &io::Error) {
        if !is_gone(error) && !self.is_killing {
            self.failure = Some(match error.raw_os_error() {
                Some(libc::EPERM | libc::EACCES) => {
                    format!("a process has closed itself to tracers: {error}")
                }
                _ => error.to_string(),
            });
            self.kill_all();
        }
    }
}
