//! The virtual clock: time for the program that only the test moves.
//!
//! It subscribes to the system calls that read, set or wait for time, and emulates them. When to
//! move time is decided elsewhere.

mod calls;
mod clocks;
mod raw;
mod set_time;
mod state;
mod terminal;
mod timers;
mod vdso;
#[cfg(target_arch = "x86_64")]
mod vdso_image;
mod waits;

use std::io;
use std::process::{Child, Command};
use std::time::Duration;

use self::clocks::Clocks;
use self::state::ClockState;
use self::terminal::Terminal;
use super::tracer::{Traced, Tracer};
use crate::sys::pty::PtyPair;
use crate::sys::signal::Signal;
use crate::sys::status::ExitStatus;
use crate::sys::threads::{Activity, IdleMark, Threads, TracedProcesses};
use crate::timeline::Owner;

/// A program on the virtual clock. Dropping it kills all of its processes.
pub(crate) struct Clock(Tracer<ClockState>);

impl Clock {
    /// Starts the program with `spawn`. The outer error is the clock's, and the inner one its own.
    pub(crate) fn start(
        mut command: Command,
        spawn: impl FnOnce(&mut Command) -> io::Result<Child>,
        epoch: Duration,
        pty: &PtyPair,
    ) -> io::Result<io::Result<Self>> {
        raw::drop_right_to_set_time(&mut command);
        let state = ClockState::new(Clocks::new(epoch), Terminal::new(pty)?);
        Ok(Tracer::start(command, spawn, state)?.map(Self))
    }

    pub(crate) fn leader(&self) -> u32 {
        self.0.leader()
    }

    pub(crate) fn status(&self) -> Option<ExitStatus> {
        self.0.status()
    }

    pub(crate) fn failure(&self) -> Option<String> {
        self.0.failure()
    }

    pub(crate) fn signal(&self, signal: Signal) -> io::Result<()> {
        self.0.signal(signal)
    }

    pub(crate) fn cpu_time(&self) -> Duration {
        self.0.cpu_time()
    }

    /// The time since the program's start.
    pub(crate) fn now(&self) -> Duration {
        self.0.lock().subscriber.timeline.now()
    }

    pub(crate) fn next_timer(&self) -> Option<Duration> {
        self.0.lock().subscriber.timeline.next()
    }

    pub(crate) fn processes(&self) -> TracedProcesses {
        let Traced { tracees, subscriber } = &*self.0.lock();
        let pairs = subscriber.socket_pairs.iter().copied().collect();
        TracedProcesses { processes: tracees.processes(), pairs }
    }

    /// Moves on to the next timer and fires it, or else to `limit`. True if one fired.
    pub(crate) fn step(&mut self, limit: Duration) -> bool {
        let fired = {
            let Traced { tracees, subscriber } = &mut *self.0.lock();
            subscriber.step(limit, tracees).inspect_err(|error| tracees.fail(error))
        };
        if let Ok(Some(Owner::Thread(id))) = fired {
            self.0.expect_running(id);
        }
        !matches!(fired, Ok(None))
    }

    /// If every thread is blocked: a mark that stays the same until one has run.
    pub(crate) fn idle_mark(&mut self) -> Option<IdleMark> {
        self.0.if_idle(|state, (id, call, runs)| state.time_terminal_read(id, call, runs))
    }

    /// Gives the threads the timers that the kernel knows nothing of.
    pub(crate) fn add_timers(&self, threads: &mut Threads) {
        let state = &self.0.lock().subscriber;
        let left = |owner| state.timeline.get(owner).map(|timer| state.timeline.left(timer));
        let owners = state.timeline.owners().into_iter();
        let mut of_no_thread =
            owners.filter(|it| !matches!(it, Owner::Thread(_))).filter_map(left).min();
        for thread in &mut threads.all {
            if let Activity::Blocked(block) = &mut thread.activity {
                let wait = state.wait_of(thread.id);
                block.sleeps = wait.is_some_and(|wait| wait.is_sleep());
                block.spins = wait.is_some_and(|wait| wait.is_spin());
                block.timer =
                    left(Owner::Thread(thread.id)).into_iter().chain(of_no_thread.take()).min();
                block.unseen = None;
            }
        }
    }
}
