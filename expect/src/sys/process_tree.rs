//! A child with all that it starts, on Unix.

use std::io;

use super::process::{Reaped, status};
use super::status::ExitStatus;
use super::system::{ParentDeathPipe, exit_notice, kill_process_tree};
use super::unix::events::Handle;

/// The child has to lead a session, and stay unreaped until `kill` has returned.
pub(crate) struct ProcessTree {
    leader: u32,
    _death_pipe: Option<ParentDeathPipe>,
}

impl ProcessTree {
    /// From now on it dies with this process, where the system can see to that.
    pub(crate) fn attach(leader: u32) -> io::Result<Self> {
        Ok(Self { leader, _death_pipe: ParentDeathPipe::attach(leader).ok() })
    }

    /// `None` while the leader runs.
    pub(crate) fn status(&self) -> Option<Result<ExitStatus, Reaped>> {
        status(self.leader)
    }

    /// What becomes readable when the leader exits, if the system has that.
    pub(crate) fn exit_notice(&self) -> Option<Handle> {
        exit_notice(self.leader)
    }

    /// Whether others may live on after the leader's exit.
    pub(crate) fn has_leftovers(&self) -> bool {
        super::system::has_leftovers(self.leader)
    }

    pub(crate) fn kill(&self) {
        kill_process_tree(self.leader, None);
    }
}
