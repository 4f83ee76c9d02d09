//! The operating system. All that only Linux has is in `linux`; `portable` stands in elsewhere.

#[cfg(all(target_os = "linux", not(ttyproof_portable)))]
#[path = "linux/mod.rs"]
mod system;
#[cfg(not(all(target_os = "linux", not(ttyproof_portable))))]
#[path = "portable.rs"]
mod system;

mod pty;
pub(crate) mod raw;

use std::time::{Duration, Instant};

pub(crate) use pty::PtyPair;
pub(crate) use system::{LOCALE, Lifeline, Probe, exit_notice, kill_family, mark_thread};

/// Whose threads a [`Probe`] watches.
#[cfg_attr(not(all(target_os = "linux", not(ttyproof_portable))), allow(dead_code))]
pub(crate) enum Subject {
    /// A process and its descendants.
    Process(u32),
    /// The thread that was marked with a number, and the threads and processes that stem from it.
    Threads { first: u32, number: u32 },
}

/// The name of the thread that is to be marked with this number.
pub(crate) fn thread_name(number: u32) -> String {
    format!("pty-{number}")
}

/// Waits for something that is about to happen by itself, such as the death of a killed process.
/// Gives up after a while, since dropping a session must never hang.
pub(crate) fn await_briefly(mut done: impl FnMut() -> bool) {
    const LIMIT: Duration = Duration::from_secs(3);
    let start = Instant::now();
    while !done() && start.elapsed() < LIMIT {
        std::thread::sleep((start.elapsed() / 4).min(Duration::from_millis(20)));
    }
}
