//! Tells which program a process stems from, whatever has become of its parents and its session.
//!
//! Each program starts with a random number as its soft limit on file locks. Linux has not enforced
//! that limit since 2.4.25, so nothing has a reason to change it. Unlike the environment and the
//! descriptors, it is inherited through whatever a daemon does to detach, and anyone may read it.

use std::hash::{BuildHasher, RandomState};
use std::process::Command;
use std::{fs, io};

use rustix::process::{Pid, PidfdFlags, pidfd_open, pidfd_send_signal};

use super::raw;
use crate::sys::signal::Signal;
use crate::sys::unix::raw::signal_process;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Tag(u64);

impl Tag {
    /// 62 random bits, in a number that is far above any real limit and fits a signed integer.
    pub(super) fn random() -> Self {
        Self(RandomState::new().hash_one(std::process::id()) >> 2 | 1 << 62)
    }

    /// Under a hard limit on file locks, the program gets no tag.
    pub(super) fn give_to(self, command: &mut Command) {
        raw::limit_locks_at_exec(command, self.0);
    }

    /// Of a process or a thread. That of a stranger is a number which we have given to nobody.
    pub(super) fn of(id: u32) -> Option<Self> {
        match raw::lock_limit(id) {
            // The call is for processes with our own user and group ids, but the file is for all.
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => {
                let limits = fs::read_to_string(format!("/proc/{id}/limits")).ok()?;
                let line = limits.lines().find_map(|it| it.strip_prefix("Max file locks"))?;
                line.split_ascii_whitespace().next()?.parse().ok().map(Self)
            }
            limit => limit.ok().map(Self),
        }
    }

    /// Kills the process if it has this tag. False if it was not killed.
    pub(super) fn kill(self, process: u32) -> bool {
        let Some(id) = Pid::from_raw(process as i32) else { return false };
        // The descriptor comes first, so that the signal cannot reach a later owner of the id.
        let handle = pidfd_open(id, PidfdFlags::empty());
        Self::of(process) == Some(self)
            && match handle {
                Ok(handle) => pidfd_send_signal(handle, rustix::process::Signal::KILL).is_ok(),
                Err(rustix::io::Errno::SRCH) => false,
                // An old kernel, a seccomp filter, or no descriptor to spare.
                Err(_) => signal_process(process, Signal::KILL).is_ok(),
            }
    }
}
