//! The operating system. All that only Linux has is in `linux`; `portable` stands in elsewhere.

#[cfg(all(target_os = "linux", not(ttyproof_portable)))]
#[path = "linux/mod.rs"]
mod system;
#[cfg(not(all(target_os = "linux", not(ttyproof_portable))))]
#[path = "portable.rs"]
mod system;

mod briefly;
mod pty;
pub(crate) mod raw;
mod reading;
mod threads;

pub(crate) use briefly::await_briefly;
pub(crate) use pty::PtyPair;
pub(crate) use reading::ReadRules;
pub(crate) use system::{
    LOCALE, Lifeline, Probe, close_all_on_exec, exit_notice, kill_family, mark_thread,
};
pub(crate) use threads::{Activity, Block, Depth, Reading, Subject, Thread, Threads, thread_name};
