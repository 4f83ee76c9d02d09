//! What a thread does with a signal, and whether one is pending.

use std::ffi::c_int;

use crate::sys::linux::task::status_field;

/// Whether the signal is in one of the sets that a thread's status lists.
pub(crate) fn lists_signal(thread: u32, set: &str, signal: c_int) -> bool {
    let signals = status_field(thread, set).and_then(|it| u64::from_str_radix(&it, 16).ok());
    signals.is_some_and(|signals| signals >> (signal - 1) & 1 == 1)
}

pub(crate) fn has_handler(thread: u32, signal: c_int) -> bool {
    lists_signal(thread, "SigCgt:", signal)
}

pub(super) fn is_ignored(thread: u32, signal: c_int) -> bool {
    let by_default =
        matches!(signal, libc::SIGCHLD | libc::SIGCONT | libc::SIGURG | libc::SIGWINCH);
    if by_default { !has_handler(thread, signal) } else { lists_signal(thread, "SigIgn:", signal) }
}
