//! The table of traced threads: those of the program and of its descendants, daemons too.

use std::collections::BTreeMap;
use std::io;

use super::interrupts::Interrupter;
use super::leak_check::LeakChecks;
use super::raw;
use super::transfers::Transfer;
use crate::sys::linux::task::{is_gone, process_of, status_field};

#[derive(Default)]
pub(crate) struct Tracees {
    pub(super) threads: BTreeMap<u32, Tracee>,
    /// Goes up with each stop and each end.
    pub(super) events: u64,
    pub(super) failure: Option<String>,
    is_killing: bool,
    pub(super) interrupter: Option<Interrupter>,
    pub(super) leak_checks: LeakChecks,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Tracee {
    pub(super) id: u32,
    pub(super) process: u32,
    pub(super) at_exit: Option<AtExit>,
    /// Its run count when job control stopped it.
    pub(super) suspended: Option<u64>,
    /// It has been interrupted only to be held for a moment, so its call has to go on.
    pub(super) is_paused: bool,
}

/// What is to be done at the exit of a thread's present call.
#[derive(Clone, Copy)]
pub(super) enum AtExit {
    Notify,
    NotifyOfExec,
    Restart,
    Finish(Transfer),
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
        self.get(id).process = process_of(id).unwrap_or(id);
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

    /// Makes a thread stop soon, and gets it out of its call. The program cannot tell.
    pub(crate) fn interrupt(&mut self, id: u32) -> io::Result<()> {
        let interrupter = self.interrupter.as_ref().filter(|_| self.contains(id));
        interrupter.map_or(Ok(()), |it| it.interrupt(id))
    }

    /// The same, for a call that is not meant to end.
    fn pause(&mut self, id: u32) {
        self.get(id).is_paused = true;
        self.interrupt(id).unwrap_or_else(|error| self.fail(&error));
    }

    /// Whether a thread that seems blocked may be about to be interrupted.
    pub(crate) fn is_interrupting(&self) -> bool {
        self.interrupter.as_ref().is_some_and(Interrupter::is_pending)
    }

    /// After this, no thread runs any more of its code before it has stopped.
    pub(crate) fn interrupt_all(&mut self) {
        for id in self.threads.keys().copied().collect::<Vec<_>>() {
            self.pause(id);
        }
        while self.is_interrupting() {
            std::thread::yield_now();
        }
    }

    /// At a thread's stop: keeps the others of its process from running their code until that stop is
    /// over. False if there are too many, or one has not left its core in time.
    #[cfg(target_arch = "x86_64")]
    pub(crate) fn pause_others(&mut self, id: u32) -> bool {
        use crate::sys::linux::task::Task;

        const MAX_THREADS: usize = 64;
        let process = self.get(id).process;
        let others = self.threads.values().filter(|it| it.process == process && it.id != id);
        let mut running: Vec<_> = others.map(|it| it.id).take(MAX_THREADS).collect();
        if running.len() == MAX_THREADS {
            return false;
        }
        running.iter().for_each(|other| self.pause(*other));
        // One that sleeps in the kernel stops on its way out, and a new one starts in a stop.
        crate::sys::sync::poll_until(|| {
            running.retain(|it| Task::new(process, *it).stat().is_ok_and(|it| it.state == b'R'));
            running.is_empty()
        });
        running.is_empty()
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
                    format!("a process does not allow itself to be traced: {error}")
                }
                _ => error.to_string(),
            });
            self.kill_all();
        }
    }
}
