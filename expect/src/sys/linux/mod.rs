//! What Linux tells and allows through `/proc` and its own system calls.

mod arguments;
#[cfg(any(feature = "confine", target_arch = "x86_64", target_arch = "aarch64"))]
mod bpf;
mod calls;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
pub(super) mod clock;
#[cfg(feature = "confine")]
mod confine;
#[cfg(feature = "confine")]
mod confine_filter;
mod daemons;
mod descriptors;
mod endpoints;
mod new_ids;
mod orphans;
mod probe;
mod process_facts;
mod process_tag;
mod process_tree;
mod raw;
mod server_sockets;
mod sock_diag;
mod sockets;
mod syscalls;
mod task;
mod task_files;
mod tcp_direction;
mod thread_list;
mod thread_tag;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod tracer;

use std::os::fd::OwnedFd;

use rustix::process::{Pid, PidfdFlags, pidfd_open};

#[cfg(feature = "confine")]
pub(crate) use confine::confine;
pub(crate) use daemons::{DaemonTable, Lineage};
pub(crate) use probe::Probe;
pub(crate) use process_facts::{is_process_alive, processes_of};
pub(crate) use process_tree::{has_leftovers, kill_process_tree};
pub(crate) use raw::{ParentDeathPipe, close_all_on_exec};
pub(crate) use server_sockets::client_socket;
pub(crate) use task::tells_calls;
pub(crate) use thread_tag::mark_thread;

pub(crate) const LOCALE: &str = "C.UTF-8";

/// A descriptor that becomes readable when the process ends.
pub(crate) fn exit_notice(process: u32) -> Option<OwnedFd> {
    pidfd_open(Pid::from_raw(process as i32)?, PidfdFlags::empty()).ok()
}

#[cfg(not(feature = "confine"))]
pub(crate) fn confine(
    _: &mut std::process::Command,
    _: &[std::path::PathBuf],
    _: &std::path::Path,
    _: Option<u16>,
    _: crate::sys::confinement::Confinement,
) -> Result<(), String> {
    Err("it needs ttyproof's feature `confine`".to_owned())
}
