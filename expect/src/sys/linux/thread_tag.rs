//! Tells a closure's threads from the others in this process.
//!
//! The kernel does not say which thread started which. But a new thread inherits its name and its
//! signal mask, and few change both. So the closure's first thread bears a number in each: in its
//! name, and as a pattern of blocked real-time signals.

use std::fs;

use super::raw;
use super::task::thread_id;
use crate::sys::threads::thread_name;

/// Signals 49 to 62. Programs count theirs up from 34, and valgrind and qemu take the last two.
const FIRST_BIT: u32 = 48;
const ALL: u64 = (1 << 14) - 1;

/// Never none or all of the signals, as a thread of anyone's may have it.
fn pattern(number: u32) -> u64 {
    u64::from(number) % (ALL - 1) + 1
}

/// Marks the calling thread, whose name has to be [`thread_name`]. Returns its id.
pub(crate) fn mark_thread(number: u32) -> u32 {
    raw::set_blocked(ALL << FIRST_BIT, pattern(number) << FIRST_BIT);
    thread_id()
}

#[derive(Clone, Copy)]
pub(super) enum Membership {
    Member,
    Stranger,
    /// It blocks every signal, as libc has a thread do until it has started.
    Unknown {
        can_run: bool,
    },
}

pub(super) fn membership(thread: u32, number: u32) -> Membership {
    // A name is cut at 15 bytes, even within a character.
    let status = fs::read(format!("/proc/self/task/{thread}/status")).unwrap_or_default();
    let status = String::from_utf8_lossy(&status);
    let field = |name| status.lines().find_map(|line| line.strip_prefix(name)).map(str::trim);
    let blocked = field("SigBlk:").and_then(|mask| u128::from_str_radix(mask, 16).ok());
    match blocked.map(|mask| (mask >> FIRST_BIT) as u64 & ALL) {
        _ if field("Name:") == Some(&thread_name(number)) => Membership::Member,
        Some(bits) if bits == pattern(number) => Membership::Member,
        Some(ALL) => Membership::Unknown {
            can_run: field("State:").is_some_and(|it| it.starts_with(['R', 'D'])),
        },
        _ => Membership::Stranger,
    }
}
