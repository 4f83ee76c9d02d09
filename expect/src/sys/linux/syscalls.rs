//! The numbers of system calls that `libc` lacks somewhere, and where a call has its timeout.

use std::ffi::c_long;

/// Newer architectures have only the successors of these. No call has a negative number.
#[cfg(any(target_arch = "x86_64", target_arch = "arm", target_arch = "x86"))]
const OLD: [c_long; 5] =
    [libc::SYS_select, libc::SYS_poll, libc::SYS_epoll_wait, libc::SYS_pause, libc::SYS_vfork];
#[cfg(not(any(target_arch = "x86_64", target_arch = "arm", target_arch = "x86")))]
const OLD: [c_long; 5] = [-2, -3, -4, -5, -9];
pub(super) const SELECT: c_long = OLD[0];
pub(super) const POLL: c_long = OLD[1];
pub(super) const EPOLL_WAIT: c_long = OLD[2];
pub(super) const PAUSE: c_long = OLD[3];
pub(super) const VFORK: c_long = OLD[4];
/// Calls this recent have one number everywhere.
pub(super) const FUTEX_WAITV: c_long = 449;
pub(super) const FUTEX_WAIT: c_long = 455;
#[cfg(target_arch = "x86_64")]
pub(super) const IO_PGETEVENTS: c_long = 333;
#[cfg(not(target_arch = "x86_64"))]
pub(super) const IO_PGETEVENTS: c_long = if cfg!(target_pointer_width = "64") { 292 } else { -8 };
/// The operations of `futex` that wait: `WAIT`, `LOCK_PI`, `WAIT_BITSET`, `WAIT_REQUEUE_PI` and `LOCK_PI2`.
pub(super) const FUTEX_WAITS: &[u32] = &[0, 6, 9, 11, 13];

/// What a call does with the socket that is its first argument.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
pub(super) enum Direction {
    Receives,
    Sends,
    /// It receives there, or sends on its third argument.
    Splices,
}

/// For the calls that heed a socket's own timeouts.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
pub(super) fn socket_direction(number: c_long) -> Option<Direction> {
    const SENDFILE: c_long = if cfg!(target_arch = "x86_64") { 40 } else { 71 };
    match number {
        libc::SYS_read
        | libc::SYS_readv
        | libc::SYS_preadv2
        | libc::SYS_recvfrom
        | libc::SYS_recvmsg
        | libc::SYS_recvmmsg
        | libc::SYS_accept
        | libc::SYS_accept4 => Some(Direction::Receives),
        libc::SYS_write
        | libc::SYS_writev
        | libc::SYS_pwritev2
        | libc::SYS_sendto
        | libc::SYS_sendmsg
        | libc::SYS_sendmmsg
        | libc::SYS_connect
        | SENDFILE => Some(Direction::Sends),
        libc::SYS_splice => Some(Direction::Splices),
        _ => None,
    }
}

/// How an argument gives a timeout.
#[derive(Clone, Copy)]
pub(super) enum Form {
    Millis,
    /// Seconds, and a fraction that counts this many nanoseconds.
    Span(u32),
    /// An instant on this clock.
    Until(i32),
}

/// Which argument is the timeout, and in which form.
pub(super) fn timeout(number: c_long, [a, b, _, _, e, f]: [u64; 6]) -> Option<(usize, Form)> {
    let (span, real) = (Form::Span(1), Form::Until(libc::CLOCK_REALTIME));
    Some(match number {
        libc::SYS_nanosleep => (0, span),
        libc::SYS_clock_nanosleep if b as i32 & libc::TIMER_ABSTIME != 0 => {
            (2, Form::Until(a as i32))
        }
        libc::SYS_clock_nanosleep | libc::SYS_ppoll | libc::SYS_rt_sigtimedwait => (2, span),
        POLL => (2, Form::Millis),
        SELECT => (4, Form::Span(1000)),
        libc::SYS_pselect6 | libc::SYS_io_getevents | IO_PGETEVENTS => (4, span),
        EPOLL_WAIT | libc::SYS_epoll_pwait => (3, Form::Millis),
        libc::SYS_epoll_pwait2 => (3, span),
        #[cfg(not(target_arch = "x86"))]
        libc::SYS_semtimedop => (3, span),
        libc::SYS_mq_timedsend | libc::SYS_mq_timedreceive => (4, real),
        libc::SYS_futex => match b as i32 & libc::FUTEX_CMD_MASK {
            libc::FUTEX_WAIT => (3, span),
            libc::FUTEX_LOCK_PI => (3, real),
            operation if !FUTEX_WAITS.contains(&(operation as u32)) => return None,
            _ if b as i32 & libc::FUTEX_CLOCK_REALTIME != 0 => (3, real),
            _ => (3, Form::Until(libc::CLOCK_MONOTONIC)),
        },
        FUTEX_WAITV => (3, Form::Until(e as i32)),
        FUTEX_WAIT => (4, Form::Until(f as i32)),
        _ => return None,
    })
}
