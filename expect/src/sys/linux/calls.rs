//! Works out what a blocked system call is waiting for.

use std::ffi::c_long;
use std::io;
use std::time::Duration;

use super::arguments::{Memory, Sets};
use super::descriptors::{Descriptors, Wait};
use super::raw;
use super::task::Call;

/// `select`, `poll`, `epoll_wait` and `pause`. Newer architectures have only their successors.
#[cfg(any(target_arch = "x86_64", target_arch = "arm", target_arch = "x86"))]
const OLD_CALLS: [c_long; 4] =
    [libc::SYS_select, libc::SYS_poll, libc::SYS_epoll_wait, libc::SYS_pause];
#[cfg(not(any(target_arch = "x86_64", target_arch = "arm", target_arch = "x86")))]
const OLD_CALLS: [c_long; 4] = [-2, -3, -4, -5];
const SELECT: c_long = OLD_CALLS[0];
const POLL: c_long = OLD_CALLS[1];
const EPOLL_WAIT: c_long = OLD_CALLS[2];
const PAUSE: c_long = OLD_CALLS[3];
/// Calls this recent have one number everywhere.
const FUTEX_WAITV: c_long = 449;
const FUTEX_WAIT: c_long = 455;
const FUTEX_LOCK_PI2: i32 = 13;

pub(super) fn decode(call: Call, descriptors: &Descriptors<'_>) -> io::Result<Wait> {
    let (Call { number, arguments: [a, b, c, d, e, f] }, memory) = (call, Memory(descriptors.task));
    let millis = |count: u64| u64::try_from(count as i32).ok().map(Duration::from_millis);
    let one = |descriptor: u64| Sets { to_read: vec![descriptor as u32], has_others: false };
    let (mut wait, none) = (Wait::default(), Sets::default);
    wait.block.spot = if number == libc::SYS_futex { a } else { number as u64 };
    let (sets, timer) = match number {
        libc::SYS_read
        | libc::SYS_readv
        | libc::SYS_splice
        | libc::SYS_recvfrom
        | libc::SYS_recvmsg
        | libc::SYS_recvmmsg
        | libc::SYS_accept4 => {
            return descriptors.note_read(&mut wait, a as u32).map(|()| wait);
        }
        #[cfg(not(target_arch = "x86"))]
        libc::SYS_accept => return descriptors.note_read(&mut wait, a as u32).map(|()| wait),
        SELECT => (memory.selected(a, b, c)?, memory.time(e, 1000)?),
        libc::SYS_pselect6 => (memory.selected(a, b, c)?, memory.time(e, 1)?),
        POLL => (memory.polled(a, b)?, millis(c)),
        libc::SYS_ppoll => (memory.polled(a, b)?, memory.time(c, 1)?),
        EPOLL_WAIT | libc::SYS_epoll_pwait => (one(a), millis(d)),
        libc::SYS_epoll_pwait2 => (one(a), memory.time(d, 1)?),
        libc::SYS_nanosleep => (none(), memory.time(a, 1)?),
        libc::SYS_clock_nanosleep if b as i32 & libc::TIMER_ABSTIME != 0 => {
            (none(), memory.time_until(c, a as i32)?)
        }
        libc::SYS_clock_nanosleep | libc::SYS_rt_sigtimedwait => (none(), memory.time(c, 1)?),
        PAUSE | libc::SYS_rt_sigsuspend | libc::SYS_wait4 | libc::SYS_waitid => (none(), None),
        libc::SYS_futex => return Ok(wait.on_lock(futex_timer(&memory, b as i32, d)?)),
        FUTEX_WAITV => return Ok(wait.on_lock(memory.time_until(d, e as i32)?)),
        FUTEX_WAIT => return Ok(wait.on_lock(memory.time_until(e, f as i32)?)),
        #[cfg(not(target_arch = "x86"))]
        libc::SYS_semtimedop => return Ok(wait.on_outside(memory.time(d, 1)?)),
        libc::SYS_io_getevents => return Ok(wait.on_outside(memory.time(e, 1)?)),
        libc::SYS_mq_timedreceive | libc::SYS_mq_timedsend => {
            return Ok(wait.on_outside(memory.time_until(e, libc::CLOCK_REALTIME)?));
        }
        libc::SYS_io_uring_enter | libc::SYS_restart_syscall => {
            return Err(io::ErrorKind::Unsupported.into());
        }
        _ => return Ok(wait.on_outside(None)),
    };
    wait.block.timer = timer;
    wait.block.sleeps = sets.to_read.is_empty() && timer.is_some();
    wait.block.awaits_outside = sets.has_others;
    sets.to_read.into_iter().try_for_each(|descriptor| descriptors.note(&mut wait, descriptor))?;
    Ok(wait)
}

fn futex_timer(memory: &Memory, operation: i32, address: u64) -> io::Result<Option<Duration>> {
    let is_real = operation & libc::FUTEX_CLOCK_REALTIME != 0;
    match operation & libc::FUTEX_CMD_MASK {
        libc::FUTEX_WAIT => memory.time(address, 1),
        libc::FUTEX_LOCK_PI => memory.time_until(address, libc::CLOCK_REALTIME),
        libc::FUTEX_WAIT_BITSET | libc::FUTEX_WAIT_REQUEUE_PI | FUTEX_LOCK_PI2 => memory
            .time_until(
                address,
                if is_real { libc::CLOCK_REALTIME } else { libc::CLOCK_MONOTONIC },
            ),
        _ => Ok(None),
    }
}

/// Whether a thread of our own process waits for a lock that any other thread may hold: one of
/// glibc's, such as the allocator's, or a static one, such as std takes to start a thread.
pub(super) fn awaits_shared_lock(Call { number, arguments }: Call) -> bool {
    let [address, operation, value, time, ..] = arguments;
    // glibc waits for as long as the word is 2.
    let is_glibcs =
        operation as i32 & libc::FUTEX_CMD_MASK == libc::FUTEX_WAIT && value as u32 == 2;
    number == libc::SYS_futex && time == 0 && (is_glibcs || raw::is_static(address))
}
