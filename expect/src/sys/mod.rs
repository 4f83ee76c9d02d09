//! The operating system. No other part of the crate calls it, beyond the portable standard library.
//! `unix` and `windows` offer the same names. All that only Linux has is in `linux`; `no_proc` stands in elsewhere.

#[cfg(all(target_os = "linux", not(ttyproof_no_proc)))]
mod linux;
#[cfg(not(all(target_os = "linux", not(ttyproof_no_proc))))]
mod no_proc;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

mod confinement;
#[cfg(target_os = "macos")]
mod macos;
#[cfg(not(all(
    target_os = "linux",
    any(target_arch = "x86_64", target_arch = "aarch64"),
    not(ttyproof_no_proc)
)))]
mod no_clock;
pub(crate) mod process;
#[cfg(any(test, target_os = "macos"))]
mod process_states;
#[cfg(unix)]
mod process_tree;
mod signal;
mod sockets;
mod status;
mod sync;
mod system;
mod terminal;
#[cfg_attr(
    not(all(
        target_os = "linux",
        any(target_arch = "x86_64", target_arch = "aarch64"),
        not(ttyproof_no_proc)
    )),
    allow(dead_code, reason = "only a clock reads it")
)]
mod test_start;
mod threads;

#[cfg(unix)]
use unix as family;
#[cfg(windows)]
use windows as family;

pub(crate) use confinement::Confinement;
pub use confinement::FILES_ALONE;
#[cfg(any(windows, feature = "portable"))]
pub(crate) use family::events::Notifier;
pub(crate) use family::events::{Handle, Watcher, await_any, source};
pub use family::events::{Source, await_readable};
#[cfg(feature = "tokio")]
pub(crate) use family::reactor::Reactor;
pub(crate) use family::settings::{LINE_LIMIT, Settings};
pub(crate) use family::{files, launch};
#[cfg(all(
    target_os = "linux",
    any(target_arch = "x86_64", target_arch = "aarch64"),
    not(ttyproof_no_proc)
))]
pub(crate) use linux::clock::Clock;
#[cfg(not(all(
    target_os = "linux",
    any(target_arch = "x86_64", target_arch = "aarch64"),
    not(ttyproof_no_proc)
)))]
pub(crate) use no_clock::Clock;
#[cfg(unix)]
pub(crate) use process_tree::ProcessTree;
pub use signal::{IntoSignal, Signal};
pub(crate) use sockets::{OutsideSocket, OutsideSockets, Peer, ServerSockets, Traffic};
pub use status::ExitStatus;
pub(crate) use sync::{lock, poll_until};
pub(crate) use system::{
    DaemonTable, LOCALE, Lineage, client_socket, confine, has_leftovers, is_process_alive,
    processes_of, tells_calls,
};
pub(crate) use terminal::{Interest, LineDiscipline, ReadRules, Written};
pub use test_start::TestStart;
pub(crate) use threads::{Activity, Block, Depth, IdleMark, Reading, Thread, Threads};
#[cfg(windows)]
pub(crate) use windows::process_tree::{ProcessTree, signal_process};
#[cfg(unix)]
pub(crate) use {
    sync::join_with_timeout,
    system::{
        ParentDeathPipe, Probe, close_all_on_exec, exit_notice, kill_process_tree, mark_thread,
    },
    threads::thread_name,
    unix::pty::PtyPair,
    unix::raw::{keep_exit_statuses, signal_process, signal_thread, start_in_new_session},
};

#[cfg(unix)]
pub(crate) type Subject = threads::Subject<std::sync::Arc<Lineage>>;
