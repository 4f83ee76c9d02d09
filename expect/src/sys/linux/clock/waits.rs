//! A call with a timeout is made with none, and ended by us when its time comes.

use std::ffi::c_long;
use std::io;
use std::ops::Range;
use std::time::Duration;

use super::calls::{TIME, is_realtime};
use super::clocks::Clocks;
use crate::clock_mode::ClockMode;
use crate::sys::linux::syscalls::{FUTEX_WAIT, FUTEX_WAITV, Form, SELECT, timeout};
use crate::sys::linux::task::status_field;
use crate::sys::linux::tracer::{RESTART, Stopped};

/// A sleep of this length is a poll, and ends at the next whole millisecond, where the timer that
/// it polls for is likely to be. Any sleep may run late, and each end costs as much as a real one.
/// A shorter one backs off from a race, whose outcome must not show in the time.
const POLLING_SLEEP: Range<Duration> = Duration::from_micros(10)..Duration::from_micros(100);

/// With this many timers pending, virtual time takes any wait as short as that for a poll.
const MANY_TIMERS: usize = 16;

/// A time that no sleep reaches, as a length or as an instant.
const NEVER: [u64; 2] = [1 << 33, 0];

/// A call as the program made it, and when it is to end.
#[derive(Clone, Copy)]
pub(super) struct Wait {
    number: c_long,
    arguments: [u64; 6],
    pub(super) end: Duration,
    /// Its instant had passed when it was made, so the kernel is to return at once.
    pub(super) is_overdue: bool,
}

fn next_millisecond(time: Duration) -> Duration {
    Duration::new(time.as_secs(), time.subsec_nanos().next_multiple_of(1_000_000))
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

/// How much of a set `select` writes: no more than the process's table of descriptors holds.
fn words_in_set(thread: u32, count: u32) -> usize {
    const SMALLEST_TABLE: u32 = 64;
    let table = || status_field(thread, "FDSize:")?.parse().ok();
    let table = (count > SMALLEST_TABLE).then(table).flatten().unwrap_or(SMALLEST_TABLE);
    count.min(table).div_ceil(64) as usize
}

/// Makes the call one that blocks until it is interrupted, and that nearly every filter allows.
fn block(thread: &mut Stopped) -> io::Result<()> {
    let Ok(word) = thread.push(&[0]) else { return poll_nothing(thread) };
    let wait = (libc::FUTEX_WAIT | libc::FUTEX_PRIVATE_FLAG) as u64;
    thread.set_call(libc::SYS_futex, [word, wait, 0, 0, 0, 0])?;
    thread.store()
}

/// The same with no need for memory. The first argument goes unread.
fn poll_nothing(thread: &mut Stopped) -> io::Result<()> {
    thread.set_call(libc::SYS_ppoll, [thread.arguments()[0], 0, 0, 0, 0, 0])?;
    thread.store()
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
    /// `None` for a call that the kernel can have as it is: it does not wait, or is refused.
    pub(super) fn of(thread: &Stopped, clocks: &Clocks, now: Duration) -> Option<Self> {
        let (at, form) = timeout(thread.number(), thread.arguments())?;
        let argument = thread.arguments()[at];
        let span = match form {
            Form::Millis => Duration::from_millis(u64::try_from(argument as i32).ok()?),
            Form::Span(1) => thread.read_time(argument, 1).ok()?,
            // `select` carries whole seconds over from its microseconds.
            Form::Span(_) => {
                let [seconds, micros] = thread.read(argument).ok()?.map(|it| it as i64);
                let seconds = u64::try_from(seconds.checked_add(micros / 1_000_000)?).ok()?;
                Duration::new(seconds, u32::try_from(micros % 1_000_000).ok()? * 1000)
            }
            Form::Until(clock) => {
                let (instant, origin) = (thread.read_time(argument, 1).ok()?, clocks.origin(clock));
                let wait = Self::until(thread, instant.saturating_sub(origin));
                return Some(Self { is_overdue: instant < origin + now, ..wait });
            }
        };
        let mut wait = Self::until(thread, now.saturating_add(span));
        if wait.is_sleep() && POLLING_SLEEP.contains(&span) {
            wait.end = next_millisecond(wait.end);
        }
        (!span.is_zero()).then_some(wait)
    }

    /// Dozens of threads that poll would wake a million times a second, and a real machine is late too.
    pub(super) fn among(self, timers: usize, mode: ClockMode, now: Duration) -> Self {
        let polls = self.end > now && self.end - now < POLLING_SLEEP.end;
        let is_late = polls && timers >= MANY_TIMERS && mode == ClockMode::VirtualTime;
        Self { end: if is_late { next_millisecond(self.end) } else { self.end }, ..self }
    }

    /// Any call that has no timeout of its own is a read of the clock, which sleeps until `end`.
    pub(super) fn until(thread: &Stopped, end: Duration) -> Self {
        Self { number: thread.number(), arguments: thread.arguments(), end, is_overdue: false }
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

    /// Such a call keeps the time that is left, and no deadline, so it stands still under job control.
    pub(super) fn writes_time_left(&self) -> bool {
        matches!(self.number, SELECT | libc::SYS_pselect6 | libc::SYS_ppoll)
    }

    /// At the call's entry. It stays the same call, since the program's own filter may forbid others.
    pub(super) fn begin(&self, thread: &mut Stopped) -> io::Result<()> {
        let mut arguments = self.arguments;
        let Some((at, form)) = timeout(self.number, arguments) else { return block(thread) };
        arguments[at] = match form {
            Form::Millis => u64::MAX,
            _ if self.is_overdue => thread.push(&[0, 0]).unwrap_or(0),
            _ if !self.is_sleep() => 0,
            // On aarch64, the kernel's own copy of the first argument has to stay for a restart.
            _ if cfg!(target_arch = "aarch64") && at == 0 => return poll_nothing(thread),
            _ => match thread.push(&NEVER) {
                Ok(address) => address,
                Err(_) => return poll_nothing(thread),
            },
        };
        if self.is_sleep() {
            // The kernel is not to write its own time left.
            arguments[at + 1] = 0;
        }
        thread.set_call(self.number, arguments)?;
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
        let is_interrupted = thread.was_interrupted();
        let [count, b, c, d, ..] = self.arguments;
        let Some((at, form)) = timeout(self.number, self.arguments) else {
            let told = read_clock(thread, self.number, self.arguments, clocks, now);
            return self.restore(thread, told.unwrap_or(-i64::from(libc::EFAULT))).map(|()| false);
        };
        let restarts = is_interrupted && !left.is_zero();
        if restarts {
            // A handler ends a futex's wait if that has a timeout, even under `SA_RESTART`.
            let always_ends = self.number == libc::SYS_futex && result == -512;
            result = if always_ends { RESTART } else { thread.restart_code() };
        } else if is_interrupted {
            result = timed_out(self.number);
            if matches!(self.number, SELECT | libc::SYS_pselect6) {
                let empty = vec![0; words_in_set(thread.id, count as u32)];
                [b, c, d].into_iter().for_each(|set| _ = thread.write(set, &empty));
            }
        }
        let time_left_at = match self.number {
            libc::SYS_nanosleep if restarts => b,
            libc::SYS_clock_nanosleep if restarts => d,
            _ if self.writes_time_left() => self.arguments[at],
            _ => 0,
        };
        if let Form::Span(unit) = form {
            // Like the kernel, put up with a timeout that cannot be written to.
            let _ = thread.write_times(time_left_at, unit, &[left]);
        }
        self.restore(thread, result).map(|()| restarts)
    }

    fn restore(&self, thread: &mut Stopped, result: i64) -> io::Result<()> {
        thread.set_call(self.number, self.arguments)?;
        thread.set_result(result);
        thread.store()
    }
}
