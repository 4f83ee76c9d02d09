//! Works out what a blocked system call is waiting for.

use std::io;
use std::time::Duration;

use super::arguments::{Memory, Sets};
use super::descriptors::{Descriptors, Wait};
use super::raw;
use super::syscalls::{
    EPOLL_WAIT, FUTEX_WAIT, FUTEX_WAITV, Form, PAUSE, POLL, SELECT, VFORK, timeout,
};
use super::task::Call;

pub(super) fn decode(call: Call, descriptors: &Descriptors<'_>) -> io::Result<Wait> {
    let (Call { number, arguments: [a, b, c, ..] }, memory) = (call, Memory(descriptors.task));
    let mut wait = Wait::default();
    wait.block.spot = if number == libc::SYS_futex { a } else { number as u64 };
    let timer = || match timeout(number, call.arguments) {
        Some((at, Form::Millis)) => {
            Ok(u64::try_from(call.arguments[at] as i32).ok().map(Duration::from_millis))
        }
        Some((at, Form::Span(unit))) => memory.time(call.arguments[at], unit),
        Some((at, Form::Until(clock))) => memory.time_until(call.arguments[at], clock),
        None => Ok(None),
    };
    let sets = match number {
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
        SELECT | libc::SYS_pselect6 => memory.selected(a, b, c)?,
        POLL | libc::SYS_ppoll => memory.polled(a, b)?,
        EPOLL_WAIT | libc::SYS_epoll_pwait | libc::SYS_epoll_pwait2 => {
            Sets { to_read: vec![a as u32], has_others: false }
        }
        libc::SYS_nanosleep
        | libc::SYS_clock_nanosleep
        | libc::SYS_rt_sigtimedwait
        | PAUSE
        | libc::SYS_rt_sigsuspend
        | VFORK
        | libc::SYS_clone
        | libc::SYS_clone3
        | libc::SYS_wait4
        | libc::SYS_waitid => Sets::default(),
        libc::SYS_futex | FUTEX_WAITV | FUTEX_WAIT => return Ok(wait.on_lock(timer()?)),
        libc::SYS_io_uring_enter | libc::SYS_restart_syscall => {
            return Err(io::ErrorKind::Unsupported.into());
        }
        _ => return Ok(wait.on_outside(timer()?)),
    };
    wait.block.timer = timer()?;
    wait.block.sleeps = sets.to_read.is_empty() && wait.block.timer.is_some();
    wait.block.awaits_outside = sets.has_others;
    sets.to_read.into_iter().try_for_each(|descriptor| descriptors.note(&mut wait, descriptor))?;
    Ok(wait)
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
