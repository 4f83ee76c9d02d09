//! All that the tracer and the session both reach.

use std::collections::{BTreeMap, VecDeque};
use std::io;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use super::dial::{Dial, Face};
use super::raw;
use super::terminal::Terminal;
use super::timers::Timers;
use super::waits::Wait;
use crate::sys::status::ExitStatus;
use crate::timeline::{Owner, Timeline, Timer};

pub(super) struct World {
    pub(super) timeline: Timeline,
    pub(super) dial: Dial,
    pub(super) timers: Timers,
    pub(super) terminal: Terminal,
    /// Every thread of the program and of its descendants, daemons too.
    pub(super) tracees: BTreeMap<u32, Tracee>,
    /// The inodes of the latest socket pairs.
    pub(super) pairs: VecDeque<[u32; 2]>,
    /// Goes up with each stop and each end.
    pub(super) events: u64,
    /// Of the first process. It is asked for too often to be behind the lock.
    pub(super) status: Arc<OnceLock<ExitStatus>>,
    /// Why the clock has stopped working. The program is ended then.
    pub(super) trouble: Option<String>,
    pub(super) is_ending: bool,
}

#[derive(Default)]
pub(super) struct Tracee {
    pub(super) process: u32,
    /// Where it reads the time. With none, each read is a stop.
    pub(super) face: Option<Face>,
    /// What is to be done at the exit of its present call.
    pub(super) errand: Option<Errand>,
    /// A call that the kernel is about to make again.
    pub(super) interrupted: Option<Wait>,
    /// Its run count when it was seen in a timed read of the terminal.
    pub(super) timed_read: Option<u64>,
    /// We have sent it SIGSTOP, which no thread can block, to get it out of its call.
    pub(super) is_kicked: bool,
    /// Its run count when job control stopped it.
    pub(super) suspended: Option<u64>,
}

#[derive(Clone, Copy)]
pub(super) enum Errand {
    Wait(Wait),
    Restart,
    Settings,
    /// With the address of the two descriptors.
    SocketPair(u64),
    Exec,
}

impl World {
    pub(super) fn new(dial: Dial, terminal: Terminal) -> Self {
        let (timeline, timers, tracees, pairs) = Default::default();
        Self {
            timeline,
            dial,
            timers,
            terminal,
            tracees,
            pairs,
            events: 0,
            status: Arc::default(),
            trouble: None,
            is_ending: false,
        }
    }

    pub(super) fn processes(&self) -> Vec<u32> {
        self.tracees.iter().filter(|(id, it)| **id == it.process).map(|(id, _)| *id).collect()
    }

    pub(super) fn set_timeout(&mut self, thread: u32, end: Option<Duration>) {
        self.timeline.set(Owner::Thread(thread), end.map(Timer::once));
    }

    /// Moves on to the next timer and fires it, or else to `limit`. Returns whose it was.
    pub(super) fn step(&mut self, limit: Duration) -> io::Result<Option<Owner>> {
        let owner = self.timeline.step(limit);
        let is_spinning =
            |it: &Tracee| matches!(it.errand, Some(Errand::Wait(wait)) if wait.is_spin());
        self.dial.show(self.timeline.now(), self.tracees.values().any(is_spinning))?;
        match owner {
            Some(Owner::Thread(id)) => {
                if let Some(tracee) = self.tracees.get_mut(&id) {
                    tracee.is_kicked = true;
                    raw::signal_thread(tracee.process, id, libc::SIGSTOP)?;
                }
            }
            Some(owner) => self.timers.fire(owner, &self.processes(), &mut self.timeline)?,
            None => {}
        }
        Ok(owner)
    }

    /// Kills every process. Their ids stay theirs until the tracer has seen them end.
    pub(super) fn end(&mut self) {
        self.is_ending = true;
        for (id, tracee) in &self.tracees {
            let _ = raw::signal_thread(tracee.process, *id, libc::SIGKILL);
        }
    }

    /// Gives the clock up, unless the error only means that a thread has ended.
    pub(super) fn fail(&mut self, error: &io::Error) {
        if !crate::sys::linux::task::is_gone(error) && !self.is_ending {
            self.trouble = Some(match error.raw_os_error() {
                Some(libc::EPERM | libc::EACCES) => {
                    format!("a process has closed itself to tracers: {error}")
                }
                _ => error.to_string(),
            });
            self.end();
        }
    }
}
