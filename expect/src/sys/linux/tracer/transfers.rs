//! Finishes a write, or a receive with `MSG_WAITALL`, that an ignored signal or a pause has cut short.
//! Untraced, neither would have woken it. On aarch64 its descriptor is lost by that stop.

use std::ffi::c_int;
use std::io;

use rustix::net::{SocketType, sockopt::socket_type};

use super::signals::is_ignored;
use super::thread::{RESTART, Stopped};
use crate::sys::linux::descriptors::borrow;

/// A call that has been restarted for the rest of its bytes.
#[derive(Clone, Copy)]
pub(super) struct Transfer {
    arguments: [u64; 6],
    done: u64,
    pub(super) has_entered: bool,
}

impl Transfer {
    /// At the stop for a signal, or for an interrupt that is to go unnoticed.
    pub(super) fn resume(
        thread: &mut Stopped,
        process: u32,
        signal: Option<c_int>,
    ) -> io::Result<Option<Self>> {
        let (arguments @ [descriptor, address, length, flags, e, f], done) =
            (thread.arguments(), thread.result() as u64);
        let is_stream = || {
            borrow(process, descriptor as u32)
                .is_ok_and(|it| socket_type(it) == Ok(SocketType::STREAM))
        };
        let wants_all = || match thread.number() {
            libc::SYS_write | libc::SYS_sendto => true,
            libc::SYS_recvfrom => {
                flags as i32 & (libc::MSG_WAITALL | libc::MSG_PEEK) == libc::MSG_WAITALL
                    && is_stream()
            }
            _ => false,
        };
        let is_short = cfg!(target_arch = "x86_64") && thread.result() > 0 && done < length;
        if !(is_short && wants_all() && signal.is_none_or(|it| is_ignored(thread.id, it))) {
            return Ok(None);
        }
        thread
            .set_call(thread.number(), [descriptor, address + done, length - done, flags, e, f])?;
        thread.set_result(RESTART);
        thread.store().map(|()| Some(Self { arguments, done, has_entered: false }))
    }

    /// At its exit, or at any stop that comes before its entry.
    pub(super) fn finish(self, thread: &mut Stopped) -> io::Result<()> {
        // After an error the call is over, or the SIGPIPE that comes with it would restart it for ever.
        let has_failed = thread.result() <= 0 && !thread.was_interrupted();
        thread.set_call(if has_failed { -1 } else { thread.number() }, self.arguments)?;
        thread.set_result(self.done as i64 + thread.result().max(0));
        thread.store()
    }
}
