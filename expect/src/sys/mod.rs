//! The operating system. All that only Linux has is in `linux`; `portable` stands in elsewhere.

#[cfg(all(target_os = "linux", not(ttyproof_portable)))]
mod linux;
#[cfg(not(all(target_os = "linux", not(ttyproof_portable))))]
mod portable;

mod briefly;
#[cfg(not(all(
    target_os = "linux",
    any(target_arch = "x86_64", target_arch = "aarch64"),
    not(ttyproof_portable)
)))]
mod no_clock;
mod pty;
pub(crate) mod raw;
mod reading;
mod threads;

#[cfg(all(target_os = "linux", not(ttyproof_portable)))]
use linux as system;
#[cfg(not(all(target_os = "linux", not(ttyproof_portable))))]
use portable as system;

pub(crate) use briefly::await_briefly;
#[cfg(not(all(
    target_os = "linux",
    any(target_arch = "x86_64", target_arch = "aarch64"),
    not(ttyproof_portable)
)))]
pub(crate) use no_clock::Clock;
pub(crate) use pty::PtyPair;
pub(crate) use reading::ReadRules;
#[cfg(all(
    target_os = "linux",
    any(target_arch = "x86_64", target_arch = "aarch64"),
    not(ttyproof_portable)
))]
pub(crate) use system::clock::Clock;
pub(crate) use system::{
    LOCALE, Lifeline, Probe, close_all_on_exec, confine, exit_notice, has_family, kill_family, mark_thread,
};
pub(crate) use threads::{
    Activity, Block, Depth, Mark, Reading, Subject, Thread, Threads, thread_name,
};
