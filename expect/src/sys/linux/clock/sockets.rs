//! A socket's own timeouts, `SO_RCVTIMEO` and `SO_SNDTIMEO`.
//!
//! The kernel gets each one lengthened by `NEVER`, and the program is told of the one that it set. So
//! the kernel keeps it through `dup`, `fork` and `accept`, and a signal ends a call as it should.

use std::ffi::c_long;
use std::io;
use std::time::Duration;

use rustix::net::AddressFamily;
use rustix::net::sockopt::{Timeout, set_socket_timeout, socket_timeout};

use crate::sys::linux::descriptors::borrow;
use crate::sys::linux::syscalls::{Direction, socket_direction};
use crate::sys::linux::task::{Call, process_of};
use crate::sys::linux::tracer::Stopped;

/// The old and the new number of the option for receiving, and then for sending.
pub(super) const OPTIONS: &[u32] = &[20, 66, 21, 67];
const NEVER: Duration = Duration::from_secs(1 << 32);

#[derive(Default)]
pub(super) struct SocketTimeouts {
    /// Until one is set, no blocked call needs a look.
    are_used: bool,
}

/// For `setsockopt` and `getsockopt`.
pub(super) fn option(thread: &Stopped) -> Option<Timeout> {
    let [_, level, name, ..] = thread.arguments();
    let at = OPTIONS.iter().position(|it| *it == name as u32)?;
    (level as i32 == libc::SOL_SOCKET).then_some(if at < 2 { Timeout::Recv } else { Timeout::Send })
}

/// At the exit of `getsockopt`.
pub(super) fn correct_answer(thread: &Stopped) -> io::Result<()> {
    let [_, _, _, address, length, _] = thread.arguments();
    let is_whole = thread.result() == 0 && thread.read_int(length).is_ok_and(|it| it >= 8);
    match thread.read(address).ok().and_then(|[seconds]| seconds.checked_sub(NEVER.as_secs())) {
        Some(seconds) if is_whole => thread.write(address, &[seconds]),
        _ => Ok(()),
    }
}

impl SocketTimeouts {
    /// Carries out a `setsockopt`. `None` leaves it to the kernel: it is wrong, or sets no timeout.
    pub(super) fn set(&mut self, thread: &Stopped, process: u32) -> Option<()> {
        let [descriptor, _, _, address, length, _] = thread.arguments();
        let (option, time) = (option(thread)?, thread.read_time(address, 1000).ok()?);
        if time.is_zero() || (length as i32) < 16 {
            return None;
        }
        let socket = borrow(process, descriptor as u32).ok()?;
        set_socket_timeout(socket, option, Some(NEVER.saturating_add(time))).ok()?;
        self.are_used = true;
        Some(())
    }

    /// When a blocked call gives up, and with which result.
    pub(super) fn of(&self, thread: u32, call: Call) -> Option<(Duration, i64)> {
        let direction = socket_direction(call.number).filter(|_| self.are_used)?;
        let process = process_of(thread)?;
        let timeout = |at: usize, option| {
            let socket = borrow(process, call.arguments[at] as u32).ok()?;
            let time = socket_timeout(&socket, option).ok()??.checked_sub(NEVER)?;
            let family = rustix::net::getsockname(&socket).ok().map(|it| it.address_family());
            Some((time, timed_out(call.number, family)))
        };
        match direction {
            Direction::Receives => timeout(0, Timeout::Recv),
            Direction::Sends => timeout(0, Timeout::Send),
            Direction::Splices => timeout(0, Timeout::Recv).or_else(|| timeout(2, Timeout::Send)),
        }
    }
}

fn timed_out(number: c_long, family: Option<AddressFamily>) -> i64 {
    let goes_on = number == libc::SYS_connect && family != Some(AddressFamily::UNIX);
    -i64::from(if goes_on { libc::EINPROGRESS } else { libc::EAGAIN })
}
