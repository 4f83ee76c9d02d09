//! Timers that outlive the call that sets them: alarms, POSIX timers and timer descriptors. The
//! kernel's own are never set to fire, and we do for them what they would have done.

use std::collections::BTreeMap;
use std::os::fd::{AsRawFd, OwnedFd};
use std::time::Duration;
use std::{fs, io};

use rustix::time::{Itimerspec, TimerfdTimerFlags, Timespec, timerfd_gettime, timerfd_settime};

use super::calls::{ALARM, is_time_clock};
use super::clocks::{Clocks, is_realtime};
use super::raw;
use crate::sys::linux::descriptors::borrow;
use crate::sys::linux::task::numbered;
use crate::sys::linux::tracer::Stopped;
use crate::sys::raw::signal_process;
use crate::sys::signal::Signal;
use crate::timeline::{Owner, Timeline, Timer};

pub(super) const CALLS: [std::ffi::c_long; 7] = [
    ALARM,
    libc::SYS_setitimer,
    libc::SYS_getitimer,
    libc::SYS_timer_settime,
    libc::SYS_timer_gettime,
    libc::SYS_timerfd_settime,
    libc::SYS_timerfd_gettime,
];

/// A descriptor's own timer is set this far ahead, and its period holds our number for it. So it
/// is known again after a `dup` or a `fork`, and we need no copy that would keep it open.
const NEVER: Timespec = Timespec { tv_sec: 100 * 365 * 86_400, tv_nsec: 0 };

#[derive(Default)]
pub(super) struct Timers {
    /// Where each set descriptor was last seen: its process and its number there.
    descriptors: BTreeMap<u64, (u32, u32)>,
    count: u64,
}

/// What the kernel tells of a POSIX timer.
struct Posix {
    clock: i32,
    signal: i32,
    value: u64,
    notify: String,
}

fn field<'a>(text: &'a str, name: &str) -> Option<&'a str> {
    text.lines().find_map(|line| line.strip_prefix(name)).map(str::trim)
}

impl Posix {
    fn of(process: u32, id: i32) -> io::Result<Option<Self>> {
        let all = fs::read_to_string(format!("/proc/{process}/timers"))?;
        let parse = |own: &str| {
            let (signal, value) = field(own, "signal:")?.split_once('/')?;
            let (signal, value) = (signal.parse().ok()?, u64::from_str_radix(value, 16).ok()?);
            let clock = field(own, "ClockID:")?.parse().ok()?;
            Some(Self { clock, signal, value, notify: field(own, "notify:")?.to_owned() })
        };
        Ok(format!("\n{all}").split_once(&format!("\nID: {id}\n")).and_then(|(_, own)| parse(own)))
    }
}

fn details(timer: &OwnedFd) -> io::Result<String> {
    fs::read_to_string(format!("/proc/self/fdinfo/{}", timer.as_raw_fd()))
}

/// Zero for one that is not set, and `None` for a descriptor of another kind.
fn number_of(timer: &OwnedFd) -> Option<u64> {
    timerfd_gettime(timer).ok().map(|it| it.it_interval.tv_sec as u64)
}

/// A call that sets or reads a timer.
struct Request<'a> {
    thread: &'a Stopped,
    /// The nanoseconds in a unit of the fractions.
    unit: u32,
    /// What the clock showed at the start, if the new value is an instant.
    origin: Option<Duration>,
    is_realtime: bool,
    new: Option<u64>,
    old: u64,
}

impl Request<'_> {
    /// The new timer, if the call sets one.
    fn read(&self, now: Duration) -> io::Result<Option<Option<Timer>>> {
        let Some(at) = self.new else { return Ok(None) };
        let (period, value) =
            (self.thread.read_time(at, self.unit)?, self.thread.read_time(at + 16, self.unit)?);
        let end =
            self.origin.map_or(now.saturating_add(value), |origin| value.saturating_sub(origin));
        let is_realtime = self.is_realtime && self.origin.is_some();
        Ok(Some((!value.is_zero()).then_some(Timer { end, period, is_realtime })))
    }

    fn write_old(&self, old: Option<Timer>, timeline: &Timeline) -> io::Result<Option<i64>> {
        let old = old.unwrap_or_default();
        self.thread
            .write_times(self.old, self.unit, &[old.period, timeline.left(old)])
            .map(|()| Some(0))
    }

    fn carry_out(&self, owner: Owner, timeline: &mut Timeline) -> io::Result<Option<i64>> {
        let old = match self.read(timeline.now())? {
            Some(new) => timeline.set(owner, new),
            None => timeline.get(owner),
        };
        self.write_old(old, timeline)
    }
}

impl Timers {
    /// Returns the call's result, or `None` to leave it to the kernel.
    pub(super) fn emulate(
        &mut self,
        thread: &Stopped,
        process: u32,
        timeline: &mut Timeline,
        clocks: &Clocks,
    ) -> io::Result<Option<i64>> {
        let (number, [a, b, c, d, ..]) = (thread.number(), thread.arguments());
        let sets = matches!(number, libc::SYS_timer_settime | libc::SYS_timerfd_settime);
        let on_clock = |clock| Request {
            thread,
            unit: 1,
            origin: (b as i32 & libc::TIMER_ABSTIME != 0).then(|| clocks.origin(clock)),
            is_realtime: is_realtime(clock),
            new: sets.then_some(c),
            old: if sets { d } else { b },
        };
        let interval =
            |new, old| Request { thread, unit: 1000, origin: None, is_realtime: false, new, old };
        match number {
            ALARM => {
                let end = timeline.now() + Duration::from_secs(u64::from(a as u32));
                let new = (a as u32 != 0).then_some(Timer::once(end));
                let left = timeline.set(Owner::Alarm(process), new).map(|old| timeline.left(old));
                Ok(Some(left.map_or(0, |left| (left.as_secs_f64().round() as i64).max(1))))
            }
            libc::SYS_setitimer => interval(Some(b), c).carry_out(Owner::Alarm(process), timeline),
            libc::SYS_getitimer => interval(None, b).carry_out(Owner::Alarm(process), timeline),
            libc::SYS_timer_settime | libc::SYS_timer_gettime => {
                match Posix::of(process, a as i32)? {
                    Some(Posix { clock, .. }) if is_time_clock(clock) => {
                        on_clock(clock).carry_out(Owner::Posix { process, id: a as i32 }, timeline)
                    }
                    _ => Ok(None),
                }
            }
            _ => {
                let timer = match borrow(process, a as u32) {
                    Err(error) if error.raw_os_error() == Some(libc::EBADF) => return Ok(None),
                    borrowed => borrowed.map_err(|it| {
                        io::Error::other(format!("a timer descriptor needs `pidfd_getfd`: {it}"))
                    })?,
                };
                let clock = field(&details(&timer)?, "clockid:").and_then(|it| it.parse().ok());
                let Some((clock, known)) = clock.zip(number_of(&timer)) else { return Ok(None) };
                let (request, old) = (on_clock(clock), timeline.get(Owner::Descriptor(known)));
                if let Some(new) = request.read(timeline.now())? {
                    self.forget(known, timeline);
                    self.set(&timer, (process, a as u32), new, timeline)?;
                }
                request.write_old(old, timeline)
            }
        }
    }

    fn set(
        &mut self,
        timer: &OwnedFd,
        place: (u32, u32),
        new: Option<Timer>,
        timeline: &mut Timeline,
    ) -> io::Result<()> {
        let mut mark =
            Itimerspec { it_interval: Timespec::default(), it_value: Timespec::default() };
        if new.is_some() {
            self.count += 1;
            (mark.it_interval.tv_sec, mark.it_value) = (self.count as i64, NEVER);
            self.descriptors.insert(self.count, place);
            timeline.set(Owner::Descriptor(self.count), new);
        }
        Ok(timerfd_settime(timer, TimerfdTimerFlags::empty(), &mark).map(drop)?)
    }

    fn forget(&mut self, number: u64, timeline: &mut Timeline) {
        self.descriptors.remove(&number);
        timeline.set(Owner::Descriptor(number), None);
    }

    /// Does what the timer would have done. One that has been closed or deleted is dropped.
    pub(super) fn fire(
        &mut self,
        owner: Owner,
        processes: &[u32],
        timeline: &mut Timeline,
    ) -> io::Result<()> {
        match owner {
            Owner::Thread(_) => Ok(()),
            Owner::Alarm(process) => signal_process(process, Signal(libc::SIGALRM)),
            Owner::Posix { process, id } => match Posix::of(process, id)? {
                Some(Posix { notify, .. }) if notify.starts_with("none") => Ok(()),
                Some(Posix { signal, value, notify, .. }) => {
                    let thread = notify.split_once("/tid.").and_then(|(_, id)| id.parse().ok());
                    raw::signal_as_timer(process, thread, signal, id, value)
                }
                None => {
                    timeline.set(owner, None);
                    Ok(())
                }
            },
            Owner::Descriptor(number) => {
                let timer = self.find(number, processes);
                if timer.is_none() || timeline.get(owner).is_none() {
                    self.forget(number, timeline);
                }
                let Some(timer) = timer else { return Ok(()) };
                let ticks =
                    field(&details(&timer)?, "ticks:").and_then(|it| it.parse::<u64>().ok());
                raw::set_ticks(&timer, ticks.unwrap_or(0) + 1)
            }
        }
    }

    fn find(&mut self, number: u64, processes: &[u32]) -> Option<OwnedFd> {
        let known = self.descriptors.get_mut(&number)?;
        let all = processes.iter().flat_map(|&process| {
            let descriptors = numbered(&format!("/proc/{process}/fd")).unwrap_or_default();
            descriptors.into_iter().map(move |descriptor| (process, descriptor))
        });
        [*known].into_iter().chain(all).find_map(|place| {
            let timer = borrow(place.0, place.1).ok().filter(|it| number_of(it) == Some(number))?;
            *known = place;
            Some(timer)
        })
    }
}
