//! A child's role and its end.

use std::path::PathBuf;

use super::signal::Signal;
#[cfg(unix)]
use super::status::ExitStatus;

/// What a child is to the test.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// It has a terminal, and waits cover it.
    Program,
    Helper,
}

/// Someone else has reaped the process, and the status with it.
pub(crate) struct Reaped;

/// `None` while it runs. A process that has ended is left unreaped, so that no stranger can get
/// its id before we have ended its group.
#[cfg(unix)]
pub(crate) fn status(child: u32) -> Option<Result<ExitStatus, Reaped>> {
    use rustix::process::{Pid, WaitId, WaitIdOptions, waitid};
    let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
    match waitid(WaitId::Pid(Pid::from_raw(child as i32)?), options) {
        Ok(status) => status.and_then(|status| {
            let signal = status.terminating_signal().map(|it| ExitStatus::Signal(Signal(it)));
            // macOS gives 24 bits of what was passed to `exit`, where `wait` gives eight.
            status.exit_status().map(|code| ExitStatus::Code(code & 0xff)).or(signal).map(Ok)
        }),
        Err(rustix::io::Errno::CHILD) => Some(Err(Reaped)),
        Err(_) => None,
    }
}

/// One of a program's processes.
pub(crate) struct ProcessFacts {
    pub(crate) id: u32,
    /// How many generations it is below the leader.
    pub(crate) depth: usize,
    pub(crate) name: String,
    pub(crate) executable: Option<PathBuf>,
    /// Signals, with 1 in the lowest bit.
    pub(super) caught: u64,
    pub(super) ignored: u64,
    pub(crate) is_stopped: bool,
    /// LLVM's counters are in a file all along.
    pub(crate) maps_a_profile: bool,
}

impl ProcessFacts {
    /// For a leader of which the system tells nothing. Most programs that catch a signal catch TERM.
    pub(super) fn assumed(id: u32) -> Self {
        Self {
            id,
            depth: 0,
            name: format!("process {id}"),
            executable: None,
            caught: bit(Signal::TERM),
            ignored: 0,
            is_stopped: false,
            maps_a_profile: false,
        }
    }

    pub(crate) fn catches(&self, signal: Signal) -> bool {
        self.caught & bit(signal) != 0
    }

    pub(crate) fn ignores(&self, signal: Signal) -> bool {
        self.ignored & bit(signal) != 0
    }
}

fn bit(signal: Signal) -> u64 {
    1 << (signal.0 - 1)
}
