//! The system calls that the virtual clock subscribes to.

use std::ffi::c_long;

use super::sockets;
use crate::sys::linux::syscalls::{
    EPOLL_WAIT, FUTEX_WAIT, FUTEX_WAITV, IO_PGETEVENTS, POLL, SELECT,
};
use crate::sys::linux::tracer::{Subscriptions, When};

/// `TCGETS` and `TCGETS2`, and the three ways to set each.
pub(super) const GET_SETTINGS: [u32; 2] = [0x5401, 0x802c_542a];
const SETTINGS: &[u32] =
    &[0x5401, 0x5402, 0x5403, 0x5404, 0x802c_542a, 0x402c_542b, 0x402c_542c, 0x402c_542d];

/// aarch64 has only the successors of these.
#[cfg(target_arch = "x86_64")]
const OLD: [c_long; 2] = [libc::SYS_alarm, libc::SYS_time];
#[cfg(target_arch = "aarch64")]
const OLD: [c_long; 2] = [-6, -7];
pub(super) const ALARM: c_long = OLD[0];
pub(super) const TIME: c_long = OLD[1];

#[cfg(target_arch = "x86_64")]
const OLD_FILE_CALLS: [c_long; 5] =
    [libc::SYS_stat, libc::SYS_lstat, libc::SYS_utime, libc::SYS_utimes, libc::SYS_futimesat];
#[cfg(target_arch = "aarch64")]
const OLD_FILE_CALLS: [c_long; 5] = [-21, -22, -23, -24, -25];
pub(super) const STAT: c_long = OLD_FILE_CALLS[0];
pub(super) const LSTAT: c_long = OLD_FILE_CALLS[1];
pub(super) const UTIME: c_long = OLD_FILE_CALLS[2];
pub(super) const UTIMES: c_long = OLD_FILE_CALLS[3];
pub(super) const FUTIMESAT: c_long = OLD_FILE_CALLS[4];

/// In the unused sixth argument of a `stat` call from a stub of ours. The first lets the call pass. The
/// second asks that the result of such a call be translated.
pub(super) const UNTRACED: u32 = 0xd1ce_57a6;
pub(super) const TRANSLATE_ONLY: u32 = UNTRACED + 1;

/// The ids below this are the kernel's own clocks.
pub(super) const CLOCK_COUNT: i32 = 12;
/// The clocks that count time, and not work.
const CLOCKS: &[u32] = &[0, 1, 4, 5, 6, 7, 8, 9, 11];

pub(super) const SET_TIME_CALLS: [c_long; 4] =
    [libc::SYS_clock_settime, libc::SYS_settimeofday, libc::SYS_adjtimex, libc::SYS_clock_adjtime];

pub(super) const SUBSCRIPTIONS: Subscriptions = Subscriptions {
    calls: CALLS,
    // `stime`, `settimeofday`, `adjtimex`, and both forms of `clock_settime` and `clock_adjtime`.
    denied_i386: &[25, 79, 124, 264, 343, 404, 405],
    denied_x32: &SET_TIME_CALLS,
};

const CALLS: &[(c_long, When)] = &[
    (libc::SYS_futex, When::FutexWait),
    (libc::SYS_ioctl, When::OneOf(1, SETTINGS)),
    (libc::SYS_clock_gettime, When::OneOf(0, CLOCKS)),
    (libc::SYS_gettimeofday, When::Always),
    (TIME, When::Always),
    (libc::SYS_clock_settime, When::Always),
    (libc::SYS_settimeofday, When::Always),
    (libc::SYS_adjtimex, When::Always),
    (libc::SYS_clock_adjtime, When::Always),
    (libc::SYS_nanosleep, When::Always),
    (libc::SYS_clock_nanosleep, When::OneOf(0, CLOCKS)),
    (POLL, When::Positive(2)),
    (libc::SYS_ppoll, When::Pointer(2)),
    (SELECT, When::Pointer(4)),
    (libc::SYS_pselect6, When::Pointer(4)),
    (EPOLL_WAIT, When::Positive(3)),
    (libc::SYS_epoll_pwait, When::Positive(3)),
    (libc::SYS_epoll_pwait2, When::Pointer(3)),
    (libc::SYS_rt_sigtimedwait, When::Always),
    (FUTEX_WAITV, When::Pointer(3)),
    (FUTEX_WAIT, When::Pointer(4)),
    (libc::SYS_semtimedop, When::Pointer(3)),
    (libc::SYS_io_getevents, When::Pointer(4)),
    (IO_PGETEVENTS, When::Pointer(4)),
    (libc::SYS_mq_timedsend, When::Pointer(4)),
    (libc::SYS_mq_timedreceive, When::Pointer(4)),
    (ALARM, When::Always),
    (libc::SYS_setitimer, When::OneOf(0, &[libc::ITIMER_REAL as u32])),
    (libc::SYS_getitimer, When::OneOf(0, &[libc::ITIMER_REAL as u32])),
    (libc::SYS_timer_settime, When::Always),
    (libc::SYS_timer_gettime, When::Always),
    (libc::SYS_timer_getoverrun, When::Always),
    (libc::SYS_timer_delete, When::Always),
    (libc::SYS_timerfd_settime, When::Always),
    (libc::SYS_timerfd_gettime, When::Always),
    (libc::SYS_setsockopt, When::OneOf(2, sockets::OPTIONS)),
    (libc::SYS_getsockopt, When::OneOf(2, sockets::OPTIONS)),
    (libc::SYS_socket, When::Always),
    (libc::SYS_socketpair, When::Always),
    (libc::SYS_io_uring_setup, When::Always),
    (libc::SYS_newfstatat, When::Unless(5, UNTRACED)),
    (libc::SYS_fstat, When::Unless(5, UNTRACED)),
    (libc::SYS_statx, When::Unless(5, UNTRACED)),
    (STAT, When::Unless(5, UNTRACED)),
    (LSTAT, When::Unless(5, UNTRACED)),
    (libc::SYS_utimensat, When::Pointer(2)),
    (FUTIMESAT, When::Pointer(2)),
    (UTIMES, When::Pointer(1)),
    (UTIME, When::Pointer(1)),
    (libc::SYS_times, When::Always),
    (libc::SYS_sysinfo, When::Always),
];

pub(super) fn is_time_clock(clock: i32) -> bool {
    CLOCKS.contains(&(clock as u32))
}

/// Whether the clock changes when the date is set.
pub(super) fn is_realtime(clock: i32) -> bool {
    use libc::{CLOCK_REALTIME, CLOCK_REALTIME_ALARM, CLOCK_REALTIME_COARSE, CLOCK_TAI};
    matches!(clock, CLOCK_REALTIME | CLOCK_REALTIME_COARSE | CLOCK_REALTIME_ALARM | CLOCK_TAI)
}
