//! The signals of POSIX timers. A timer has one queued at most, and counts further ticks as overruns.

use std::collections::BTreeMap;
use std::ffi::c_int;
use std::{fs, io};

use super::calls::is_time_clock;
use super::raw;
use crate::sys::linux::task::{field, process_of};
use crate::sys::linux::tracer::{Stopped, lists_signal};
use crate::timeline::{Owner, Timeline};

/// Which integers of a `siginfo_t` are `si_code`, `si_timerid` and `si_overrun`.
const CODE: usize = 2;
const TIMER: usize = 4;
const OVERRUNS: usize = 5;

/// Those that have fired, by process and id.
#[derive(Default)]
pub(super) struct PosixTimers(BTreeMap<(u32, i32), Signals>);

#[derive(Default)]
struct Signals {
    /// Where its signal is queued, for all we know, and that signal's overruns so far.
    queued: Option<(Target, u64)>,
    last_overruns: c_int,
}

#[derive(Clone, Copy, PartialEq)]
struct Target {
    process: u32,
    thread: Option<u32>,
    signal: c_int,
}

/// What the kernel tells of a timer.
struct Details {
    clock: i32,
    target: Option<Target>,
    value: u64,
}

impl Details {
    fn of(process: u32, id: i32) -> io::Result<Option<Self>> {
        let all = fs::read_to_string(format!("/proc/{process}/timers")).map_err(|error| {
            // A missing file otherwise means that the process has ended.
            match error.kind() == io::ErrorKind::NotFound && fs::metadata("/proc/self/timers").is_err() {
                true => io::Error::other("a POSIX timer needs /proc/PID/timers, which this kernel lacks (CONFIG_CHECKPOINT_RESTORE)"),
                false => error,
            }
        })?;
        let parse = |own: &str| {
            let (signal, value) = field(own, "signal:")?.split_once('/')?;
            let (signal, value) = (signal.parse().ok()?, u64::from_str_radix(value, 16).ok()?);
            let (clock, notify) = (field(own, "ClockID:")?.parse().ok()?, field(own, "notify:")?);
            let thread = notify.split_once("/tid.").and_then(|(_, id)| id.parse().ok());
            let target =
                (!notify.starts_with("none")).then_some(Target { process, thread, signal });
            Some(Self { clock, target, value })
        };
        Ok(format!("\n{all}").split_once(&format!("\nID: {id}\n")).and_then(|(_, own)| parse(own)))
    }
}

/// `None` if there is no such timer, or it counts CPU time.
pub(super) fn clock(process: u32, id: i32) -> io::Result<Option<i32>> {
    Ok(Details::of(process, id)?.map(|it| it.clock).filter(|it| is_time_clock(*it)))
}

impl Target {
    fn is_pending(self) -> bool {
        match self.thread {
            Some(thread) => lists_signal(thread, "SigPnd:", self.signal),
            None => lists_signal(self.process, "ShdPnd:", self.signal),
        }
    }
}

impl Signals {
    /// Notes that the program has taken the signal, and returns its overruns.
    fn take(&mut self) -> c_int {
        if let Some((_, overruns)) = self.queued.take() {
            self.last_overruns = overruns.try_into().unwrap_or(c_int::MAX);
        }
        self.last_overruns
    }
}

impl PosixTimers {
    pub(super) fn fire(
        &mut self,
        process: u32,
        id: i32,
        ticks: u64,
        timeline: &mut Timeline,
    ) -> io::Result<()> {
        let Some(Details { target, value, .. }) = Details::of(process, id)? else {
            timeline.set(Owner::Posix { process, id }, None);
            self.forget(process, id);
            return Ok(());
        };
        let Some(target) = target else { return Ok(()) };
        self.notice_taken(target);
        match &mut self.0.entry((process, id)).or_default().queued {
            Some((_, overruns)) => *overruns = overruns.saturating_add(ticks),
            queued => {
                *queued = Some((target, ticks - 1));
                raw::signal_as_timer(process, target.thread, target.signal, id, value, ticks - 1)?;
            }
        }
        Ok(())
    }

    /// A signal descriptor takes signals without a stop.
    fn notice_taken(&mut self, target: Target) {
        let has_queued = |it: &&mut Signals| it.queued.is_some_and(|(to, _)| to == target);
        let mut senders = self.0.values_mut().filter(has_queued).peekable();
        if senders.peek().is_some() && !target.is_pending() {
            senders.for_each(|it| _ = it.take());
        }
    }

    /// The result of `timer_getoverrun`, for a timer that has fired.
    pub(super) fn overruns(&mut self, process: u32, id: i32) -> Option<i64> {
        if let Some((target, _)) = self.0.get(&(process, id))?.queued {
            self.notice_taken(target);
        }
        Some(self.0[&(process, id)].last_overruns.into())
    }

    /// For a timer that is set anew.
    pub(super) fn reset(&mut self, process: u32, id: i32) {
        if let Some(signals) = self.0.get_mut(&(process, id)) {
            *signals = Signals { queued: signals.queued.map(|(to, _)| (to, 0)), last_overruns: 0 };
        }
    }

    pub(super) fn forget(&mut self, process: u32, id: i32) {
        self.0.remove(&(process, id));
    }

    pub(super) fn forget_process(&mut self, process: u32) {
        self.0.retain(|(own, _), _| *own != process);
    }

    /// The overruns of a signal that the thread takes, if it is a timer's.
    fn take(&mut self, thread: &Stopped, code: c_int, id: c_int) -> Option<c_int> {
        let process = (code == libc::SI_TIMER).then(|| process_of(thread.id))??;
        self.0.get_mut(&(process, id)).map(Signals::take)
    }

    /// At a signal's stop.
    pub(super) fn on_delivery(&mut self, thread: &Stopped) -> io::Result<()> {
        if self.0.is_empty() {
            return Ok(());
        }
        let mut info = thread.signal_info()?;
        let Some(overruns) = self.take(thread, info[CODE], info[TIMER]) else { return Ok(()) };
        info[OVERRUNS] = overruns;
        thread.set_signal_info(info)
    }

    /// At the exit of a call, which may be `sigtimedwait`.
    pub(super) fn on_exit(&mut self, thread: &Stopped) -> io::Result<()> {
        if self.0.is_empty() || thread.number() != libc::SYS_rt_sigtimedwait || thread.result() <= 0
        {
            return Ok(());
        }
        let address = |index: usize| thread.arguments()[1] + 4 * index as u64;
        let [Ok(code), Ok(id)] = [CODE, TIMER].map(|it| thread.read_int(address(it))) else {
            return Ok(());
        };
        let Some(overruns) = self.take(thread, code, id) else { return Ok(()) };
        thread.write_bytes(address(OVERRUNS), &overruns.to_ne_bytes())
    }
}
