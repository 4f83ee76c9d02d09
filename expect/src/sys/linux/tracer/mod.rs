//! Traces a program and its descendants with `ptrace`, from a thread of ours.
//!
//! A seccomp filter stops them in the system calls that a [`Subscriber`] has asked for, and in
//! hardly any other. What such a call should do is the subscriber's business.

mod filter;
mod idle;
#[cfg(target_arch = "x86_64")]
mod inject;
mod interrupts;
mod leak_check;
mod raw;
mod restarts;
mod signals;
mod stops;
mod subscriber;
mod thread;
mod tracees;
mod transfers;

use std::ffi::c_int;
use std::io::{self, Read, Write};
use std::net::Shutdown;
use std::os::fd::AsRawFd;
use std::os::unix::net::UnixStream;
use std::process::{Child, Command};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, TryLockError, mpsc};
use std::thread::JoinHandle;
use std::time::Duration;

pub(super) use self::filter::{Subscriptions, When};
use self::idle::{BlockedCall, IdleCheck};
#[cfg(target_arch = "x86_64")]
pub(super) use self::inject::with_injected_calls;
use self::interrupts::Interrupter;
use self::raw::Request;
pub(super) use self::signals::{has_handler, lists_signal};
pub(super) use self::stops::Traced;
pub(super) use self::subscriber::{Action, Subscriber};
pub(super) use self::thread::{RESTART, Stopped};
pub(super) use self::tracees::Tracees;
use super::process_tree::descendants;
use super::raw::session_of;
use super::task::proc_is_ours;
use crate::sys::signal::Signal;
use crate::sys::status::ExitStatus;
use crate::sys::sync::{join_with_timeout, lock, poll_until};
use crate::sys::threads::IdleMark;
use crate::sys::unix::raw::signal_process;

/// Dropping it kills all that it traces.
pub(super) struct Tracer<S> {
    traced: Arc<Mutex<Traced<S>>>,
    leader: u32,
    /// The leader's. It is asked for too often to be behind the lock.
    status: Arc<OnceLock<ExitStatus>>,
    thread: Option<JoinHandle<()>>,
    idle: IdleCheck,
}

impl<S: Subscriber> Tracer<S> {
    /// Starts the program with `spawn`. The outer error is the tracer's, and the inner one its own.
    pub(super) fn start(
        mut command: Command,
        spawn: impl FnOnce(&mut Command) -> io::Result<Child>,
        subscriber: S,
    ) -> io::Result<io::Result<Self>> {
        if !proc_is_ours() {
            return Err(io::Error::other("it needs a /proc of this PID namespace"));
        }
        let traced = Arc::new(Mutex::new(Traced { tracees: Tracees::default(), subscriber }));
        let ((for_child, for_tracer), (tell, told)) = (UnixStream::pair()?, mpsc::channel());
        let filter = S::SUBSCRIPTIONS.filter();
        raw::trace_from_exec(&mut command, for_child.as_raw_fd(), for_tracer.as_raw_fd(), filter);
        let status = Arc::new(OnceLock::new());
        let (shared, leader_status) = (traced.clone(), status.clone());
        let thread =
            std::thread::Builder::new().name("ttyproof-clock".into()).spawn(move || {
                match Interrupter::new() {
                    Ok(interrupter) => lock(&shared).tracees.interrupter = Some(interrupter),
                    Err(error) => return lock(&shared).tracees.fail(&error),
                }
                seize(&for_tracer, &shared);
                // Until the spawn is over, a child that has failed is the standard library's to reap.
                let Ok(leader) = told.recv() else { return };
                drop(for_tracer);
                while let Ok((id, status)) = raw::next_event() {
                    let mut traced = lock(&shared);
                    traced.handle(id, status).unwrap_or_else(|error| traced.tracees.fail(&error));
                    if id == leader && !libc::WIFSTOPPED(status) {
                        leader_status.get_or_init(|| exit_status(status));
                    }
                }
            })?;
        let leader = spawn(&mut command).map(|child| child.id());
        let _ = for_child.shutdown(Shutdown::Both);
        match leader {
            Ok(leader) => {
                lock(&traced).tracees.get(leader);
                let _ = tell.send(leader);
                let idle = IdleCheck::default();
                Ok(Ok(Self { traced, leader, status, thread: Some(thread), idle }))
            }
            Err(error) => {
                drop((tell, command));
                let _ = thread.join();
                let failure = lock(&traced).tracees.failure.take();
                failure.map_or(Ok(Err(error)), |why| Err(io::Error::other(why)))
            }
        }
    }

    pub(super) fn lock(&self) -> MutexGuard<'_, Traced<S>> {
        lock(&self.traced)
    }

    pub(super) fn leader(&self) -> u32 {
        self.leader
    }

    pub(super) fn status(&self) -> Option<ExitStatus> {
        self.status.get().copied()
    }

    /// Why tracing has stopped working, if it has. The program is killed then.
    pub(super) fn failure(&self) -> Option<String> {
        self.lock().tracees.failure.clone()
    }

    /// Signals the leader, unless it has been reaped.
    pub(super) fn signal(&self, signal: Signal) -> io::Result<()> {
        let _traced = self.lock();
        self.status().map_or_else(|| signal_process(self.leader, signal), |_| Ok(()))
    }

    /// Kills the leader's session and its descendants. Its daemons live on.
    pub(super) fn kill_program(&self) {
        let mut doomed = Vec::new();
        poll_until(|| {
            // Their ids stay theirs until the tracer has seen them end.
            let traced = self.lock();
            let all = traced.tracees.processes();
            doomed.extend(all.iter().filter(|id| session_of(**id) == Some(self.leader)));
            doomed.retain(|id| all.contains(id));
            doomed.sort_unstable();
            doomed.dedup();
            let living = descendants(doomed.clone());
            living.iter().for_each(|id| _ = signal_process(*id, Signal::KILL));
            doomed.extend(living);
            doomed.is_empty()
        });
    }

    pub(super) fn has_processes(&self) -> bool {
        !self.lock().tracees.threads.is_empty()
    }

    /// The CPU time of the living processes.
    pub(super) fn cpu_time(&self) -> Duration {
        idle::cpu_time(&self.lock().tracees.list())
    }

    /// Says that this thread has been woken, so that [`if_idle`](Self::if_idle) asks it first.
    pub(super) fn expect_running(&mut self, id: u32) {
        self.idle.last_running = id;
    }

    /// If every thread is blocked, shows their calls to `inspect`, and returns a mark that stays the
    /// same until one has run. `only` may name the one thread that is to be asked.
    pub(super) fn if_idle(
        &mut self,
        only: impl FnOnce(&S) -> Option<u32>,
        mut inspect: impl FnMut(&mut S, BlockedCall),
    ) -> Option<IdleMark> {
        // A tracer at work means a stopped thread, and to wait for the lock would be to sleep.
        let traced = match self.traced.try_lock() {
            Err(TryLockError::WouldBlock) => None,
            Err(TryLockError::Poisoned(traced)) => Some(traced.into_inner()),
            Ok(traced) => Some(traced),
        }
        .filter(|traced| !traced.tracees.is_interrupting())?;
        let (events, only) = (traced.tracees.events, only(&traced.subscriber));
        let threads = match only {
            Some(id) => traced.tracees.threads.get(&id).copied().into_iter().collect(),
            None => traced.tracees.list(),
        };
        drop(traced);
        let (cpu_time, calls) = match only {
            Some(_) => self.idle.check_some(&threads)?,
            None => self.idle.check(&threads)?,
        };
        let mut traced = Some(self.lock()).filter(|it| it.tracees.events == events)?;
        calls.into_iter().for_each(|call| inspect(&mut traced.subscriber, call));
        Some(IdleMark { events, cpu_time, is_partial: only.is_some() })
    }
}

fn exit_status(status: c_int) -> ExitStatus {
    match libc::WIFEXITED(status) {
        true => ExitStatus::Code(libc::WEXITSTATUS(status)),
        false => ExitStatus::Signal(Signal(libc::WTERMSIG(status))),
    }
}

/// Attaches to each child that the spawn makes. There may be several, if its `exec` is tried again.
fn seize<S>(mut socket: &UnixStream, traced: &Mutex<Traced<S>>) {
    let mut id = [0; 4];
    while socket.read_exact(&mut id).is_ok() {
        let seized = raw::request(Request::Seize, u32::from_ne_bytes(id), stops::OPTIONS);
        if let Err(error) = &seized {
            let why =
                format!("tracing is forbidden here, or a debugger is attached (ptrace: {error})");
            lock(traced).tracees.failure = Some(why);
        }
        let _ = socket.write_all(&[seized.is_ok().into()]);
    }
}

impl<S> Drop for Tracer<S> {
    fn drop(&mut self) {
        lock(&self.traced).tracees.kill_all();
        self.thread.take().into_iter().for_each(join_with_timeout);
    }
}
