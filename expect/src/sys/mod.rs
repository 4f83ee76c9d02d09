//! The operating system. No other part of the crate calls it, beyond the portable standard library.
//! All that only Linux has is in `linux`; `portable` stands in elsewhere.

#[cfg(all(target_os = "linux", not(ttyproof_portable)))]
mod linux;
#[cfg(not(all(target_os = "linux", not(ttyproof_portable))))]
mod portable;

mod events;
pub(crate) mod files;
#[cfg(target_os = "macos")]
mod macos;
#[cfg(not(all(
    target_os = "linux",
    any(target_arch = "x86_64", target_arch = "aarch64"),
    not(ttyproof_portable)
)))]
mod no_clock;
pub(crate) mod process;
#[cfg(any(test, target_os = "macos"))]
mod process_states;
mod pty;
mod raw;
#[cfg(feature = "tokio")]
mod reactor;
mod settings;
mod signal;
mod sockets;
mod status;
mod sync;
#[cfg_attr(
    not(all(
        target_os = "linux",
        any(target_arch = "x86_64", target_arch = "aarch64"),
        not(ttyproof_portable)
    )),
    allow(dead_code, reason = "only a clock reads it")
)]
mod test_start;
mod threads;

#[cfg(all(target_os = "linux", not(ttyproof_portable)))]
use linux as system;
#[cfg(not(all(target_os = "linux", not(ttyproof_portable))))]
use portable as system;

pub(crate) use events::{Handle, Interest, Watcher, await_any, source};
pub use events::{Source, await_readable};
#[cfg(not(all(
    target_os = "linux",
    any(target_arch = "x86_64", target_arch = "aarch64"),
    not(ttyproof_portable)
)))]
pub(crate) use no_clock::Clock;
pub(crate) use pty::{LineDiscipline, PtyPair, Written};
pub(crate) use raw::{keep_exit_statuses, signal_process, signal_thread, start_in_new_session};
#[cfg(feature = "tokio")]
pub(crate) use reactor::Reactor;
pub(crate) use settings::{LINE_LIMIT, ReadRules, Settings};
pub use signal::{IntoSignal, Signal};
pub(crate) use sockets::{OutsideSocket, OutsideSockets, Peer, ServerSockets, Traffic};
pub use status::ExitStatus;
pub(crate) use sync::{join_with_timeout, lock, poll_until};
#[cfg(all(
    target_os = "linux",
    any(target_arch = "x86_64", target_arch = "aarch64"),
    not(ttyproof_portable)
))]
pub(crate) use system::clock::Clock;
pub(crate) use system::{
    DaemonTable, LOCALE, Lineage, ParentDeathPipe, Probe, client_socket, close_all_on_exec,
    confine, exit_notice, has_leftovers, is_process_alive, kill_process_tree, mark_thread,
    processes_of, tells_calls,
};
pub use test_start::TestStart;
pub(crate) use threads::{Activity, Block, Depth, IdleMark, Reading, Thread, Threads, thread_name};

pub(crate) type Subject = threads::Subject<std::sync::Arc<Lineage>>;
