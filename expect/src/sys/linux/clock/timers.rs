//! Timers that outlive the call that sets them: alarms, POSIX timers and timer descriptors. The
//! kernel's own are never set to fire, and we do for them what they would have done.

use std::io;
use std::time::Duration;

use super::calls::{ALARM, is_realtime};
use super::clocks::Clocks;
use super::posix_timers::{self, PosixTimers};
use super::timer_descriptors::{Descriptor, TimerDescriptors};
use super::timer_setting::Setting;
use crate::sys::linux::tracer::{Stopped, Tracees};
use crate::sys::signal::Signal;
use crate::sys::unix::raw::signal_process;
use crate::timeline::{Owner, Timeline};

pub(super) const CALLS: [std::ffi::c_long; 9] = [
    ALARM,
    libc::SYS_setitimer,
    libc::SYS_getitimer,
    libc::SYS_timer_settime,
    libc::SYS_timer_gettime,
    libc::SYS_timer_getoverrun,
    libc::SYS_timer_delete,
    libc::SYS_timerfd_settime,
    libc::SYS_timerfd_gettime,
];

#[derive(Default)]
pub(super) struct Timers {
    pub(super) posix: PosixTimers,
    pub(super) descriptors: TimerDescriptors,
}

impl Timers {
    /// Returns the call's result, or `None` to leave it to the kernel, which also refuses wrong ones.
    pub(super) fn emulate(
        &mut self,
        thread: &Stopped,
        process: u32,
        timeline: &mut Timeline,
        clocks: &Clocks,
    ) -> io::Result<Option<i64>> {
        let (number, [a, b, c, d, ..], now) = (thread.number(), thread.arguments(), timeline.now());
        let (id, flags) = (a as i32, b as i32);
        let (alarm, posix) = (Owner::Alarm(process), Owner::Posix { process, id });
        let if_absolute = |clock| (flags & libc::TIMER_ABSTIME != 0).then_some(clock);
        match number {
            ALARM => {
                let new =
                    Setting { value: Duration::from_secs((a as u32).into()), ..Setting::default() };
                let old = timeline.set(alarm, new.timer(None, clocks, now));
                Ok(Some(
                    old.map_or(0, |old| (timeline.left(old).as_secs_f64().round() as i64).max(1)),
                ))
            }
            libc::SYS_setitimer => {
                let new = if b == 0 { Setting::default() } else { Setting::read(thread, b, 1000)? };
                let old = Setting::of(alarm, timeline);
                timeline.set(alarm, new.timer(None, clocks, now));
                old.write(thread, c, 1000)
            }
            libc::SYS_timer_getoverrun => Ok(self.posix.overruns(process, id)),
            libc::SYS_timer_delete => {
                timeline.set(posix, None);
                self.posix.forget(process, id);
                Ok(None)
            }
            libc::SYS_timer_settime => {
                let (clock, new) = (posix_timers::clock(process, id)?, Setting::read(thread, c, 1));
                let (Some(clock), Ok(new)) = (clock, new) else { return Ok(None) };
                let old = Setting::of(posix, timeline);
                timeline.set(posix, new.timer(if_absolute(clock), clocks, now));
                self.posix.reset(process, id);
                self.fire_if_due(posix, process, timeline)?;
                old.write(thread, d, 1)
            }
            libc::SYS_timerfd_settime => {
                let known = libc::TFD_TIMER_ABSTIME | libc::TFD_TIMER_CANCEL_ON_SET;
                let new = Setting::read(thread, c, 1).ok().filter(|_| flags & !known == 0);
                let Some((new, own)) = new.zip(Descriptor::of(process, a as u32)?) else {
                    return Ok(None);
                };
                let (old, timer) =
                    (own.setting(timeline), new.timer(if_absolute(own.clock), clocks, now));
                let cancels = flags == known && is_realtime(own.clock);
                let was_cancelled = self.descriptors.is_cancelled(&own);
                if let Some(owner) =
                    self.descriptors.set(&own, timer, new.period, cancels, timeline)?
                {
                    self.fire_if_due(owner, process, timeline)?;
                    if cancels && was_cancelled {
                        return Ok(Some(-i64::from(libc::ECANCELED)));
                    }
                }
                old.write(thread, d, 1)
            }
            _ if b == 0 => Ok(None),
            libc::SYS_getitimer => Setting::of(alarm, timeline).write(thread, b, 1000),
            libc::SYS_timer_gettime => match posix_timers::clock(process, id)? {
                Some(_) => Setting::of(posix, timeline).write(thread, b, 1),
                None => Ok(None),
            },
            _ => match Descriptor::of(process, a as u32)? {
                Some(own) => own.setting(timeline).write(thread, b, 1),
                None => Ok(None),
            },
        }
    }

    /// One that is set for the past fires before the call returns.
    fn fire_if_due(
        &mut self,
        owner: Owner,
        process: u32,
        timeline: &mut Timeline,
    ) -> io::Result<()> {
        timeline
            .expire(owner)
            .map_or(Ok(()), |ticks| self.fire((owner, ticks), &[process], timeline))
    }

    /// Does what the timer would have done. One that has been closed or deleted is dropped.
    pub(super) fn fire(
        &mut self,
        (owner, ticks): (Owner, u64),
        processes: &[u32],
        timeline: &mut Timeline,
    ) -> io::Result<()> {
        match owner {
            Owner::Thread(_) => Ok(()),
            Owner::Alarm(process) => signal_process(process, Signal(libc::SIGALRM)),
            Owner::Posix { process, id } => self.posix.fire(process, id, ticks, timeline),
            Owner::Descriptor(number) => self.descriptors.fire(number, ticks, processes, timeline),
        }
    }

    /// Does what a change of the date does at once, if there has been one.
    pub(super) fn notice_date(
        &mut self,
        timeline: &mut Timeline,
        tracees: &mut Tracees,
    ) -> io::Result<()> {
        if !timeline.take_date_change() {
            return Ok(());
        }
        self.descriptors.cancel(timeline, tracees)?;
        for owner in timeline.owners() {
            let is_for_date = timeline.get(owner).is_some_and(|it| it.is_realtime);
            if is_for_date
                && !matches!(owner, Owner::Thread(_))
                && let Some(ticks) = timeline.expire(owner)
            {
                self.fire((owner, ticks), &tracees.processes(), timeline)?;
            }
        }
        Ok(())
    }
}
