//! Undoes what tracing does to a blocked call.
//!
//! The kernel drops a signal that the program ignores, unless the thread is traced. Then the signal
//! wakes it, as do SIGCONT and our own interrupts. Most calls are restarted, but some fail with
//! `EINTR`, so we have them restarted too.

use std::ffi::c_long;
use std::io;

use super::filter::FAILS_WHEN_WOKEN;
use super::thread::{RESTART, Stopped};
use crate::sys::linux::syscalls::socket_direction;

pub(super) fn fails_when_woken(number: c_long) -> bool {
    FAILS_WHEN_WOKEN.iter().any(|(call, _)| *call == number)
}

/// A socket's calls fail as well if it has a timeout. They are too common to stop.
fn can_restart_late(thread: &Stopped) -> bool {
    let number = thread.number();
    cfg!(target_arch = "x86_64") && (fails_when_woken(number) || socket_direction(number).is_some())
}

/// At the stop for a signal or an interrupt.
pub(super) fn restart(thread: &mut Stopped) -> io::Result<()> {
    if can_restart_late(thread) { thread.restart_if_interrupted() } else { Ok(()) }
}

/// When job control stops a thread, these calls do fail, traced or not. True if its call has.
pub(super) fn fail_for_suspension(thread: &mut Stopped) -> io::Result<bool> {
    let failure = -i64::from(libc::EINTR);
    let fails = can_restart_late(thread) && [RESTART, failure].contains(&thread.result());
    if fails {
        thread.skip_call(failure)?;
    } else if can_restart_late(thread) && thread.result() > 0 {
        // A transfer that is cut short stays so, whatever signal follows.
        thread.skip_call(thread.result())?;
    }
    Ok(fails)
}
