//! The thing on the slave side: a child process, or a closure on a thread.

use std::any::Any;
use std::process::Child;
use std::sync::{Arc, OnceLock};
use std::thread::JoinHandle;

use crate::error::{ErrorKind, Fault};
use crate::sys::ExitStatus;
use crate::sys::Signal;
use crate::sys::{self, Clock, Handle, ParentDeathPipe, PtyPair};

pub(crate) enum Program {
    Process {
        child: Child,
        death_pipe: Option<ParentDeathPipe>,
    },
    /// A process on a clock, whose tracer waits for it and ends it.
    Traced(Clock),
    /// `ending` gets the message of the closure's panic, if any, when the closure is over.
    Closure {
        thread: JoinHandle<()>,
        ending: Arc<OnceLock<Option<String>>>,
    },
}

#[derive(Clone, Copy)]
pub(crate) enum Ending {
    Known(ExitStatus),
    /// Someone else has reaped the process, and the status with it.
    Lost,
}

impl Ending {
    pub(crate) fn of(child: &Child) -> Option<Self> {
        sys::process::status(child).map(|status| status.map_or(Self::Lost, Self::Known))
    }

    pub(crate) fn status(self) -> Result<ExitStatus, Fault> {
        match self {
            Self::Known(status) => Ok(status),
            Self::Lost => Err(Fault::new(
                ErrorKind::Io,
                "the program's exit status is lost: other code in this process has waited for it, \
                 or has ignored SIGCHLD since it started",
            )),
        }
    }
}

impl Program {
    pub(crate) fn id(&self) -> Option<u32> {
        match self {
            Self::Process { child, .. } => Some(child.id()),
            Self::Traced(clock) => Some(clock.leader()),
            Self::Closure { .. } => None,
        }
    }

    pub(crate) fn ending(&self) -> Option<Ending> {
        let child = match self {
            Self::Process { child, .. } => child,
            Self::Traced(clock) => return clock.status().map(Ending::Known),
            Self::Closure { ending, .. } => {
                return ending
                    .get()
                    .map(|panic| ExitStatus::Code(if panic.is_some() { 101 } else { 0 }))
                    .map(Ending::Known);
            }
        };
        Ending::of(child)
    }

    pub(crate) fn clock(&self) -> Option<&Clock> {
        if let Self::Traced(clock) = self { Some(clock) } else { None }
    }

    pub(crate) fn exit_notice(&self) -> Option<Handle> {
        sys::exit_notice(self.id().filter(|_| self.clock().is_none())?)
    }

    pub(crate) fn panic(&self) -> Option<&str> {
        match self {
            Self::Closure { ending, .. } => ending.get()?.as_deref(),
            Self::Process { .. } | Self::Traced(_) => None,
        }
    }

    pub(crate) fn signal(&self, signal: Signal) -> Result<(), Fault> {
        if let Self::Traced(clock) = self {
            return Ok(clock.signal(signal)?);
        }
        let id = self
            .id()
            .ok_or_else(|| Fault::new(ErrorKind::Invalid, "a closure has no process to signal"))?;
        Ok(sys::signal_process(id, signal)?)
    }

    /// The kernel tells a process of a resize, but a closure has no controlling terminal.
    pub(crate) fn resized(&self) {
        if let Self::Closure { thread, .. } = self {
            sys::signal_thread(thread, Signal::WINCH);
        }
    }

    /// Processes die before the terminal closes, so none of them reads an end of input. On
    /// macOS, a leader that died later would revoke the device when another session has it.
    pub(crate) fn end(self, mut pty: PtyPair) {
        match self {
            Self::Process { mut child, death_pipe } => {
                sys::kill_process_tree(child.id(), pty.foreground_group());
                sys::poll_until(|| {
                    // There, its exit also waits until its output is read.
                    let is_alive = matches!(child.try_wait(), Ok(None));
                    if is_alive {
                        pty.read(&mut [0; 4096]);
                    }
                    !is_alive
                });
                drop((pty, death_pipe));
            }
            Self::Traced(clock) => drop((clock, pty)),
            // A thread cannot be killed. The hang-up ends its reads and fails its writes.
            Self::Closure { thread, .. } => {
                drop(pty);
                sys::poll_until(|| thread.is_finished());
                if thread.is_finished() {
                    let _ = thread.join();
                }
            }
        }
    }
}

pub(crate) fn panic_message(panic: &(dyn Any + Send)) -> String {
    let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
    text.unwrap_or("no message").to_owned()
}
