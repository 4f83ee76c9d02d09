//! What the driver needs of a back end, and what it can do without.

use std::any::Any;
use std::io;
use std::sync::Arc;

use ttyproof_vterm::Size;

use super::capability::Capability;
use crate::error::{ErrorKind, Fault};
use crate::sys::process::Reaped;
use crate::sys::{
    Clock, DaemonTable, Depth, ExitStatus, Handle, Interest, LineDiscipline, OutsideSockets,
    ReadRules, ServerSockets, Settings, Signal, Threads, Written,
};

/// A running program and its terminal. Only `close` may block.
///
/// The methods with a body belong to capabilities, and the body is what a back end without it does.
pub(crate) trait Backend: Any + Send {
    fn supports(&self, capability: Capability) -> bool;

    /// One read of the output, which may bring nothing.
    fn read(&mut self, buffer: &mut [u8]) -> usize;
    fn write(&mut self, input: &[u8]) -> Written;
    fn resize(&mut self, size: Size) -> io::Result<()>;

    /// Whether a read would bring something. It is asked in a tight loop.
    fn has_output(&self) -> bool;
    /// What to poll: it is readable while there is output. Only a hang-up replaces it.
    fn poll_handle(&self) -> &Arc<Handle>;
    /// What to poll that for.
    fn interest(&self, has_unsent_input: bool) -> Interest;

    /// The process's id. A closure has none.
    fn id(&self) -> Option<u32>;
    /// `None` while the program runs.
    fn ending(&self) -> Option<Ending>;
    /// Ends the program with all that it has started but its daemons, and closes the terminal.
    fn close(self: Box<Self>);

    /// What becomes readable when the program exits. Without it, the driver asks now and then.
    fn exit_notice(&self) -> Option<Handle> {
        None
    }

    /// Whether a helper of the test is running, or something that one has left behind.
    fn has_running_helpers(&self) -> bool {
        false
    }

    /// Where to look out for daemons that have to die with this process.
    fn guarded_daemons(&self) -> Option<Arc<DaemonTable>> {
        None
    }

    /// The message of a closure's panic.
    fn panic(&self) -> Option<&str> {
        None
    }

    fn line_discipline(&self) -> Result<&dyn LineDiscipline<Settings>, Capability> {
        Err(Capability::TerminalSettings)
    }

    fn signal(&self, _: Signal) -> Result<(), Fault> {
        Err(Capability::Signals.into())
    }

    fn hang_up(&mut self) -> Result<(), Fault> {
        Err(Capability::HangUp.into())
    }

    /// What the program's threads are doing, if the system tells.
    fn scan(&mut self, _: ReadRules, _: Depth) -> Option<Threads> {
        None
    }

    /// The connections to the outside that a thread waited on when a scan last found all blocked.
    fn outside_sockets(&mut self) -> OutsideSockets {
        OutsideSockets::default()
    }

    /// Tells later scans which sockets lead to the test's own server.
    fn set_server_sockets(&mut self, _: ServerSockets) {}

    /// Whether the program is known to live on without its terminal.
    fn has_closed_terminal(&mut self) -> bool {
        false
    }

    /// The virtual clock, if the program was started on it.
    fn clock(&self) -> Option<&Clock> {
        None
    }

    fn clock_mut(&mut self) -> Option<&mut Clock> {
        None
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Ending {
    Known(ExitStatus),
    /// Someone else has reaped the process, and the status with it.
    Lost,
}

impl Ending {
    pub(crate) fn of(status: Option<Result<ExitStatus, Reaped>>) -> Option<Self> {
        status.map(|status| status.map_or(Self::Lost, Self::Known))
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

pub(crate) fn no_terminal(error: io::Error) -> Fault {
    let limits = "see `ulimit -n` and kernel.pty.max";
    Fault::new(
        ErrorKind::Spawn,
        format!("cannot open a terminal: out of PTYs or file descriptors ({limits}): {error}"),
    )
}
