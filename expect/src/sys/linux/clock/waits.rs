//! A call with a timeout is made with none, and ended by us when its time comes.

use std::ffi::c_long;
use std::io;
use std::ops::Range;
use std::time::Duration;

use super::calls::TIME;
use super::clocks::{Clocks, is_realtime};
use crate::sys::linux::syscalls::{FUTEX_WAIT, FUTEX_WAITV, Form, SELECT, timeout};
use crate::sys::linux::tracer::{RESTART, Stopped};

/// A sleep of this length is a poll, and ends at the next whole millisecond, where the timer that
/// it polls for is likely to be. Any sleep may run late, and each end costs as much as a real one.
/// A shorter one backs off from a race, whose outcome must not show in the time.
const POLLING_SLEEP: Range<Duration> = Duration::from_micros(10)..Duration::from_micros(100);

/// A call as the program made it, and when it is to end.
#[derive(Clone, Copy)]
pub(super) struct Wait {
    number: c_long,
    arguments: [u64; 6],
    pub(super) end: Duration,
}

/// What a call gives when its timeout is over.
fn timed_out(number: c_long) -> i64 {
    match number {
        libc::SYS_rt_sigtimedwait | libc::SYS_semtimedop => -i64::from(libc::EAGAIN),
        libc::SYS_mq_timedsend
        | libc::SYS_mq_timedreceive
        | libc::SYS_futex
        | FUTEX_WAITV
        | FUTEX_WAIT => -i64::from(libc::ETIMEDOUT),
        _ => 0,
    }
}

/// Carries out a call that reads the clock.
pub(super) fn read_clock(
    thread: &Stopped,
    number: c_long,
    [a, b, ..]: [u64; 6],
    clocks: &Clocks,
    now: Duration,
) -> io::Result<i64> {
    let real = clocks.origin(libc::CLOCK_REALTIME) + now;
    match number {
        TIME => thread.write(a, &[real.as_secs()]).map(|()| real.as_secs() as i64),
        libc::SYS_gettimeofday => thread
            .write_times(a, 1000, &[real])
            .and_then(|()| thread.write(b, &[clocks.zone]))
            .map(|()| 0),
        _ if b == 0 => Err(io::Error::from_raw_os_error(libc::EFAULT)),
        _ => thread.write_times(b, 1, &[clocks.origin(a as i32) + now]).map(|()| 0),
    }
}

impl Wait {
    /// `None` for a call that does not wait, which the kernel can have as it is.
    pub(super) fn of(thread: &Stopped, clocks: &Clocks, now: Duration) -> io::Result<Option<Self>> {
        let Some((at, form)) = timeout(thread.number(), thread.arguments()) else {
            return Ok(None);
        };
        let argument = thread.arguments()[at];
        let span = match form {
            Form::Millis => Duration::from_millis(u64::from(argument as u32)),
            Form::Span(unit) => thread.read_time(argument, unit)?,
            Form::Until(clock) => {
                let end = thread.read_time(argument, 1)?.saturating_sub(clocks.origin(clock));
                return Ok(Some(Self::until(thread, end)));
            }
        };
        let mut wait = Self::until(thread, now.saturating_add(span));
        if wait.is_sleep() && POLLING_SLEEP.contains(&span) {
            let millis = wait.end.subsec_nanos().div_ceil(1_000_000);
            wait.end = Duration::new(wait.end.as_secs(), millis * 1_000_000);
        }
        Ok((!span.is_zero()).then_some(wait))
    }

    /// Any call that has no timeout of its own is a read of the clock, which sleeps until `end`.
    pub(super) fn until(thread: &Stopped, end: Duration) -> Self {
        Self { number: thread.number(), arguments: thread.arguments(), end }
    }

    pub(super) fn is_same_call(&self, thread: &Stopped) -> bool {
        (self.number, self.arguments) == (thread.number(), thread.arguments())
    }

    /// Whether it ends at a date, and not after a time.
    pub(super) fn is_realtime(&self) -> bool {
        let timeout = timeout(self.number, self.arguments);
        matches!(timeout, Some((_, Form::Until(clock))) if is_realtime(clock))
    }

    pub(super) fn is_spin(&self) -> bool {
        timeout(self.number, self.arguments).is_none()
    }

    pub(super) fn is_sleep(&self) -> bool {
        matches!(self.number, libc::SYS_nanosleep | libc::SYS_clock_nanosleep) || self.is_spin()
    }

    /// At the call's entry.
    pub(super) fn begin(&self, thread: &mut Stopped) -> io::Result<()> {
        match timeout(self.number, self.arguments).filter(|_| !self.is_sleep()) {
            Some((at, form)) => {
                let mut arguments = self.arguments;
                arguments[at] = if matches!(form, Form::Millis) { u64::MAX } else { 0 };
                thread.set_call(self.number, arguments)?;
            }
            // The first argument goes unread. On aarch64, a restart takes it from the kernel's copy.
            None => thread.set_call(libc::SYS_ppoll, [self.arguments[0], 0, 0, 0, 0, 0])?,
        }
        thread.store()
    }

    /// At its exit. True if the kernel will make the call again, unless a handler runs.
    pub(super) fn finish(
        &self,
        thread: &mut Stopped,
        clocks: &Clocks,
        now: Duration,
    ) -> io::Result<bool> {
        let (left, mut result) = (self.end.saturating_sub(now), thread.result());
        let is_interrupted = result == -i64::from(libc::EINTR) || (-516..=-512).contains(&result);
        let [count, b, c, d, ..] = self.arguments;
        let Some((at, form)) = timeout(self.number, self.arguments) else {
            let told = read_clock(thread, self.number, self.arguments, clocks, now);
            return self.restore(thread, told.unwrap_or(-i64::from(libc::EFAULT))).map(|()| false);
        };
        if is_interrupted {
            result = if left.is_zero() { timed_out(self.number) } else { RESTART };
        }
        let is_select = matches!(self.number, SELECT | libc::SYS_pselect6);
        if is_select && is_interrupted && left.is_zero() {
            let empty = vec![0; (count as u32 as usize).min(1 << 20).div_ceil(64)];
            [b, c, d].into_iter().for_each(|set| _ = thread.write(set, &empty));
        }
        let time_left_at = match self.number {
            libc::SYS_nanosleep if result == RESTART => b,
            libc::SYS_clock_nanosleep if result == RESTART => d,
            _ if is_select || self.number == libc::SYS_ppoll => self.arguments[at],
            _ => 0,
        };
        if let Form::Span(unit) = form {
            // Like the kernel, put up with a timeout that cannot be written to.
            let _ = thread.write_times(time_left_at, unit, &[left]);
        }
        self.restore(thread, result).map(|()| result == RESTART)
    }

    fn restore(&self, thread: &mut Stopped, result: i64) -> io::Result<()> {
        thread.set_call(self.number, self.arguments)?;
        thread.set_result(result);
        thread.store()
    }
}
