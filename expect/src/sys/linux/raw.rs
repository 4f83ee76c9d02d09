//! Linux's own calls that have no safe wrapper.
#![allow(unsafe_code)]

use std::io::{self, PipeReader, PipeWriter};
use std::os::fd::AsRawFd;

use crate::sys::raw::checked;

/// Has the kernel kill a process group when we die, however we die.
///
/// Each end of a pipe asks for SIGKILL to the group when the other end closes. The parent-death
/// signal would reach one process only, and comes when the spawning thread ends.
pub(crate) struct Lifeline {
    _ends: (PipeReader, PipeWriter),
}

impl Lifeline {
    pub(crate) fn attach(group: u32) -> io::Result<Self> {
        const F_SETSIG: libc::c_int = 10;
        let ends = io::pipe()?;
        for end in [ends.0.as_raw_fd(), ends.1.as_raw_fd()] {
            // SAFETY: the descriptor is open, and these commands take integers.
            let armed = unsafe {
                checked(libc::fcntl(end, libc::F_SETOWN, -(group as libc::c_int)))
                    .and_then(|()| checked(libc::fcntl(end, F_SETSIG, libc::SIGKILL)))
                    .and_then(|()| checked(libc::fcntl(end, libc::F_SETFL, libc::O_ASYNC)))
            };
            // Some sandboxes refuse. The hang-up is then all that there is.
            if armed.is_err() {
                break;
            }
        }
        Ok(Self { _ends: ends })
    }
}

/// Marks every descriptor above 2 close-on-exec, unless the kernel is too old for that.
pub(crate) fn close_all_on_exec() -> bool {
    const CLOSE_RANGE_CLOEXEC: libc::c_uint = 4;
    // SAFETY: takes no pointers, and is async-signal-safe.
    unsafe { libc::syscall(libc::SYS_close_range, 3, libc::c_uint::MAX, CLOSE_RANGE_CLOEXEC) == 0 }
}

/// The session of any process. rustix's version rejects the 0 of a kernel thread.
pub(super) fn session_of(process: u32) -> Option<u32> {
    // SAFETY: takes no pointers.
    unsafe { libc::getsid(process as libc::pid_t) }.try_into().ok()
}

/// Of the signals in `among`, the calling thread blocks those in `blocked`. Bit 0 is signal 1.
pub(super) fn set_blocked(among: u64, blocked: u64) {
    for (how, mask) in [(libc::SIG_UNBLOCK, among), (libc::SIG_BLOCK, blocked)] {
        // SAFETY: the set is a local, which `sigemptyset` initialises.
        unsafe {
            let mut set = std::mem::zeroed();
            libc::sigemptyset(&mut set);
            for bit in (0..64).filter(|bit| mask >> bit & 1 == 1) {
                libc::sigaddset(&mut set, bit + 1);
            }
            libc::pthread_sigmask(how, &set, std::ptr::null_mut());
        }
    }
}
