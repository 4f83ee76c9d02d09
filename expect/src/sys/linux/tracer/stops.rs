//! What the tracing thread does at each `ptrace` stop.

use std::ffi::c_int;
use std::os::unix::fs::MetadataExt;
use std::{fs, io};

use super::filter::LEAK_CHECK_CALLS;
use super::raw::{self, Request, SYSCALL_STOP};
use super::restarts::{self, fails_when_woken};
use super::subscriber::{Action, Subscriber};
use super::thread::Stopped;
use super::tracees::{AtExit, Tracee, Tracees};
use super::transfers::Transfer;
use crate::sys::linux::task::Task;

pub(super) const OPTIONS: c_int = libc::PTRACE_O_EXITKILL
    | libc::PTRACE_O_TRACESECCOMP
    | libc::PTRACE_O_TRACESYSGOOD
    | libc::PTRACE_O_TRACEEXEC
    | libc::PTRACE_O_TRACECLONE
    | libc::PTRACE_O_TRACEFORK
    | libc::PTRACE_O_TRACEVFORK;
const EVENT_STOP: c_int = 128;

/// What the tracing thread shares with the session.
pub(crate) struct Traced<S> {
    pub(crate) tracees: Tracees,
    pub(crate) subscriber: S,
}

impl<S: Subscriber> Traced<S> {
    /// Deals with what `wait` has said of a thread.
    pub(super) fn handle(&mut self, id: u32, status: c_int) -> io::Result<()> {
        self.tracees.events += 1;
        if !libc::WIFSTOPPED(status) {
            self.remove(id);
            return Ok(());
        }
        self.tracees.add(id);
        self.tracees.get(id).suspended = None;
        let mut delivered = 0;
        match (status >> 16, libc::WSTOPSIG(status)) {
            (libc::PTRACE_EVENT_SECCOMP, _) => self.enter_call(Stopped::load(id)?)?,
            (0, SYSCALL_STOP) => self.leave_call(Stopped::load(id)?)?,
            (0, signal) => {
                self.wake(id, Some(signal))?;
                delivered = signal;
            }
            (libc::PTRACE_EVENT_EXEC, _) => self.check_exec(id)?,
            (EVENT_STOP, libc::SIGTRAP) => self.wake(id, None)?,
            (EVENT_STOP, _) => {
                // Asking for the registers waits until the thread is off its core.
                let has_call_failed = restarts::fail_for_suspension(&mut Stopped::load(id)?)?;
                self.subscriber.on_suspend(id, has_call_failed);
                self.tracees.get(id).suspended = Some(Task::new(id, id).schedule()?.runs);
                return raw::request(Request::Listen, id, 0);
            }
            // Until a new thread is counted, its parent has to stay stopped, or all would seem idle.
            _ => {
                let child = raw::event_subject(id)?;
                if self.tracees.add(child) {
                    self.subscriber.on_clone(id, child);
                }
            }
        }
        let stops = self.tracees.get(id).at_exit.is_some() || self.subscriber.follows(id);
        let request = if stops { Request::Syscall } else { Request::Continue };
        self.tracees.leak_checks.resume(id, request, delivered)
    }

    fn remove(&mut self, id: u32) {
        self.tracees.threads.remove(&id);
        self.tracees.leak_checks.on_end(id);
        self.subscriber.on_end(id);
    }

    fn check_exec(&mut self, id: u32) -> io::Result<()> {
        // The thread that called it has taken the process's id.
        let caller = raw::event_subject(id)?;
        if caller != id {
            self.remove(caller);
        }
        let at_exit = Some(AtExit::NotifyOfExec);
        *self.tracees.get(id) = Tracee { id, process: id, at_exit, ..Tracee::default() };
        let link = format!("/proc/{id}/exe");
        let refuse = |why| {
            let program = fs::read_link(&link).unwrap_or_default();
            Err(io::Error::other(format!("`{}` is {why}", program.display())))
        };
        let (file, user, group) =
            (fs::metadata(&link)?, rustix::process::geteuid(), rustix::process::getegid());
        let gains = |bit, owner, ours| file.mode() & bit != 0 && owner != ours;
        if gains(libc::S_ISUID, file.uid(), user.as_raw())
            || !user.is_root() && gains(libc::S_ISGID, file.gid(), group.as_raw())
        {
            return refuse(
                "a setuid or setgid program, which would lose its privileges when traced",
            );
        }
        match Stopped::load(id) {
            Err(error) if error.kind() == io::ErrorKind::Unsupported => refuse("a 32-bit program"),
            loaded => loaded.map(drop),
        }
    }

    fn enter_call(&mut self, mut thread: Stopped) -> io::Result<()> {
        if LEAK_CHECK_CALLS.iter().any(|it| it.0 == thread.number()) {
            return self.tracees.leak_checks.on_entry(&mut thread);
        }
        let tracee = self.tracees.get(thread.id);
        if fails_when_woken(thread.number()) && !S::SUBSCRIPTIONS.include(&thread) {
            tracee.at_exit = Some(AtExit::Restart);
            return Ok(());
        }
        match self.subscriber.on_entry(&mut thread, tracee.process) {
            Ok(Action::Run) => {}
            Ok(Action::RunAndStop) => tracee.at_exit = Some(AtExit::Notify),
            Ok(Action::Return(result)) => thread.skip_call(result)?,
            Err(error) => match error.raw_os_error() {
                Some(code @ (libc::EFAULT | libc::EINVAL)) => thread.skip_call(-i64::from(code))?,
                _ => return Err(error),
            },
        }
        self.subscriber.after_entry(&thread, &mut self.tracees)
    }

    fn leave_call(&mut self, mut thread: Stopped) -> io::Result<()> {
        match self.tracees.get(thread.id).at_exit.take() {
            Some(AtExit::Notify) => self.subscriber.on_exit(&mut thread),
            Some(AtExit::NotifyOfExec) => self.subscriber.on_exec(&thread),
            Some(AtExit::Restart) => thread.restart_if_interrupted(),
            Some(AtExit::Finish(transfer)) if transfer.has_entered => transfer.finish(&mut thread),
            Some(AtExit::Finish(mut transfer)) => {
                transfer.has_entered = true;
                self.tracees.get(thread.id).at_exit = Some(AtExit::Finish(transfer));
                Ok(())
            }
            None => self.subscriber.on_step(&mut thread),
        }
    }

    fn wake(&mut self, id: u32, signal: Option<c_int>) -> io::Result<()> {
        let mut thread = Stopped::load(id)?;
        let tracee = self.tracees.get(id);
        if signal.is_some() || std::mem::take(&mut tracee.is_paused) {
            if let Some(AtExit::Finish(transfer)) = tracee.at_exit {
                tracee.at_exit = None;
                transfer.finish(&mut thread)?;
            }
            let transfer = Transfer::resume(&mut thread, tracee.process, signal)?;
            tracee.at_exit = transfer.map(AtExit::Finish).or(tracee.at_exit);
        }
        self.subscriber.on_wake(&mut thread, signal)?;
        restarts::restart(&mut thread)
    }
}
