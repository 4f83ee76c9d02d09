//! Systems without Linux's `/proc`. macOS gives the threads tier, and the others the fallback.

use std::path::Path;
use std::process::Command;

use super::process::Role;
use super::terminal::ReadRules;
use super::threads::{Depth, Threads};

pub(crate) const LOCALE: &str = if cfg!(target_os = "macos") { "en_US.UTF-8" } else { "C.UTF-8" };

#[cfg(target_os = "macos")]
use super::macos as facts;

#[cfg(not(target_os = "macos"))]
mod facts {
    pub(super) fn scan(_: u32) -> Option<crate::sys::threads::Threads> {
        None
    }

    pub(super) fn process_tree(_: u32) -> Vec<u32> {
        Vec::new()
    }
}

pub(crate) fn tells_calls() -> bool {
    false
}

/// `None` for a closure, whose threads cannot be told from the test's.
pub(crate) struct Probe(Option<u32>);

impl Probe {
    #[cfg(unix)]
    pub(crate) fn new(
        subject: super::threads::Subject<std::sync::Arc<Lineage>>,
        _: &super::unix::pty::PtyPair,
    ) -> Self {
        Self(if let super::threads::Subject::Process(leader, _) = subject {
            Some(leader)
        } else {
            None
        })
    }

    pub(crate) fn scan(&mut self, _: ReadRules, _: Depth) -> Option<Threads> {
        facts::scan(self.0?)
    }

    pub(crate) fn adopt(&mut self, _: super::threads::TracedProcesses) {}

    pub(crate) fn outside_sockets(&mut self) -> super::sockets::OutsideSockets {
        Default::default()
    }

    pub(crate) fn set_server_sockets(&mut self, _: super::sockets::ServerSockets) {}

    pub(crate) fn has_closed_terminal(&mut self) -> bool {
        false
    }
}

/// Here only the hang-up ends a program whose test was killed.
#[derive(Debug)]
pub(crate) struct ParentDeathPipe;

impl ParentDeathPipe {
    pub(crate) fn attach(_: u32) -> std::io::Result<Self> {
        Ok(Self)
    }
}

/// Nothing here proves where a daemon stems from, so none is found.
#[derive(Default)]
pub(crate) struct DaemonTable(());

pub(crate) struct Lineage;

impl DaemonTable {
    pub(crate) fn enroll(&self, _: &mut Command, _: Role) -> Lineage {
        Lineage
    }

    pub(crate) fn has_helper_processes(&self) -> bool {
        false
    }

    pub(crate) fn has_daemons(&self) -> bool {
        false
    }

    pub(crate) fn list(&self) -> Vec<(u32, Vec<String>)> {
        Vec::new()
    }

    pub(crate) fn kill_all(&self) {}

    pub(crate) fn guard(&self) {}
}

impl Lineage {
    pub(crate) fn started(&self, _: u32) {}

    pub(crate) fn has_processes(&self) -> bool {
        false
    }
}

#[cfg(unix)]
pub(crate) fn exit_notice(_: u32) -> Option<std::os::fd::OwnedFd> {
    None
}

pub(crate) fn mark_thread(_: u32) -> u32 {
    0
}

/// It cannot be ruled out.
pub(crate) fn has_leftovers(_: u32) -> bool {
    true
}

pub(crate) fn processes_of(leader: u32) -> Vec<super::process::ProcessFacts> {
    vec![super::process::ProcessFacts::assumed(leader)]
}

/// No other process than the leader is listed.
pub(crate) fn is_process_alive(_: u32) -> bool {
    false
}

#[cfg(unix)]
pub(crate) fn kill_process_tree(leader: u32, foreground: Option<u32>) {
    use super::signal::Signal;
    use super::unix::raw;
    let process_tree = facts::process_tree(leader);
    raw::kill_groups(leader, foreground);
    process_tree.into_iter().for_each(|id| _ = raw::signal_process(id, Signal::KILL));
}

pub(crate) fn close_all_on_exec() -> bool {
    false
}

pub(crate) fn client_socket(
    _: std::net::SocketAddr,
    _: std::net::SocketAddr,
) -> Option<super::sockets::ClientSocket> {
    None
}

pub(crate) fn confine(
    _: &mut Command,
    _: &[std::path::PathBuf],
    _: &Path,
    _: Option<u16>,
    _: crate::sys::confinement::Confinement,
) -> Result<(), String> {
    Err("it needs Linux".to_owned())
}
