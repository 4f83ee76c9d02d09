//! Timer descriptors, whose ticks we count up ourselves.

use std::collections::{BTreeMap, BTreeSet};
use std::os::fd::{AsRawFd, OwnedFd};
use std::time::Duration;
use std::{fs, io};

use rustix::time::{Itimerspec, TimerfdTimerFlags, Timespec, timerfd_gettime, timerfd_settime};

use super::raw;
use super::timer_setting::Setting;
use crate::sys::linux::descriptors::borrow;
use crate::sys::linux::task::{field, numbered};
use crate::sys::linux::tracer::{Stopped, Tracees};
use crate::timeline::{Owner, Timeline, Timer};

/// A descriptor's own timer is set this far ahead, and its period holds our number for it. So it
/// is known again after a `dup` or a `fork`, and we need no copy that would keep it open.
const NEVER: Timespec = Timespec { tv_sec: 100 * 365 * 86_400, tv_nsec: 0 };

/// Only the machine's date makes the kernel fail a read with `ECANCELED`. So a cancelled timer gets
/// this many ticks plus its number, and we follow every call until a read has returned that.
const CANCELLED: u64 = 0x7fca_9ce1 << 32;

#[derive(Default)]
pub(super) struct TimerDescriptors {
    /// Where each set descriptor was last seen: its process and its number there.
    places: BTreeMap<u64, (u32, u32)>,
    /// Those that were set with `TFD_TIMER_CANCEL_ON_SET`.
    cancellable: BTreeSet<u64>,
    cancelled: BTreeSet<u64>,
    count: u64,
}

/// Our copy of one of the program's.
pub(super) struct Descriptor {
    file: OwnedFd,
    place: (u32, u32),
    pub(super) clock: i32,
    ticks: u64,
    mark: Itimerspec,
}

impl Descriptor {
    /// `None` for a descriptor of another kind.
    pub(super) fn of(process: u32, descriptor: u32) -> io::Result<Option<Self>> {
        let file = match borrow(process, descriptor) {
            Err(error) if error.raw_os_error() == Some(libc::EBADF) => return Ok(None),
            borrowed => borrowed.map_err(|it| {
                io::Error::other(format!("a timer descriptor needs `pidfd_getfd`: {it}"))
            })?,
        };
        let Ok(mark) = timerfd_gettime(&file) else { return Ok(None) };
        let details = fs::read_to_string(format!("/proc/self/fdinfo/{}", file.as_raw_fd()))?;
        let number = |name| field(&details, name).and_then(|it| it.parse::<u64>().ok());
        let (place, ticks) = ((process, descriptor), number("ticks:").unwrap_or(0));
        Ok(number("clockid:").map(|clock| Self { file, place, clock: clock as i32, ticks, mark }))
    }

    /// `None` for one that is not set.
    fn number(&self) -> Option<u64> {
        (self.mark.it_value.tv_sec != 0).then_some(self.mark.it_interval.tv_sec as u64)
    }

    pub(super) fn setting(&self, timeline: &Timeline) -> Setting {
        let period = self.mark.it_interval.try_into().unwrap_or_default();
        let unset = Setting { period, value: Duration::ZERO };
        self.number().map_or(unset, |it| Setting::of(Owner::Descriptor(it), timeline))
    }
}

impl TimerDescriptors {
    /// Returns the owner of the new timer. A descriptor that is not set still has a period.
    pub(super) fn set(
        &mut self,
        descriptor: &Descriptor,
        new: Option<Timer>,
        period: Duration,
        is_cancellable: bool,
        timeline: &mut Timeline,
    ) -> io::Result<Option<Owner>> {
        descriptor.number().into_iter().for_each(|it| self.forget(it, timeline));
        let it_interval = period.try_into().unwrap_or(NEVER);
        let mut mark = Itimerspec { it_interval, it_value: Timespec::default() };
        if new.is_some() {
            self.count += 1;
            let it_interval = Timespec { tv_sec: self.count as i64, tv_nsec: 0 };
            mark = Itimerspec { it_interval, it_value: NEVER };
            self.places.insert(self.count, descriptor.place);
            self.cancellable.extend(is_cancellable.then_some(self.count));
            timeline.set(Owner::Descriptor(self.count), new);
        }
        timerfd_settime(&descriptor.file, TimerfdTimerFlags::empty(), &mark)?;
        Ok(new.map(|_| Owner::Descriptor(self.count)))
    }

    fn forget(&mut self, number: u64, timeline: &mut Timeline) {
        self.places.remove(&number);
        self.cancellable.remove(&number);
        self.cancelled.remove(&number);
        timeline.set(Owner::Descriptor(number), None);
    }

    pub(super) fn fire(
        &mut self,
        number: u64,
        ticks: u64,
        processes: &[u32],
        timeline: &mut Timeline,
    ) -> io::Result<()> {
        let Some(timer) = self.find(number, processes, timeline) else { return Ok(()) };
        if timeline.get(Owner::Descriptor(number)).is_none() && !self.cancellable.contains(&number)
        {
            self.forget(number, timeline);
        }
        match self.cancelled.contains(&number) {
            true => Ok(()),
            false => raw::set_ticks(&timer.file, timer.ticks.saturating_add(ticks)),
        }
    }

    /// One that has been closed is forgotten.
    fn find(
        &mut self,
        number: u64,
        processes: &[u32],
        timeline: &mut Timeline,
    ) -> Option<Descriptor> {
        let all = processes.iter().flat_map(|&process| {
            let descriptors = numbered(&format!("/proc/{process}/fd")).unwrap_or_default();
            descriptors.into_iter().map(move |descriptor| (process, descriptor))
        });
        let found = self.places.get(&number).copied().into_iter().chain(all).find_map(|place| {
            Descriptor::of(place.0, place.1).ok()?.filter(|it| it.number() == Some(number))
        });
        match &found {
            Some(timer) => _ = self.places.insert(number, timer.place),
            None => self.forget(number, timeline),
        }
        found
    }

    /// For a change of the date.
    pub(super) fn cancel(
        &mut self,
        timeline: &mut Timeline,
        tracees: &mut Tracees,
    ) -> io::Result<()> {
        for number in self.cancellable.clone() {
            if let Some(timer) = self.find(number, &tracees.processes(), timeline) {
                if self.cancelled.is_empty() {
                    tracees.interrupt_all();
                }
                self.cancelled.insert(number);
                raw::set_ticks(&timer.file, CANCELLED + number)?;
            }
        }
        Ok(())
    }

    pub(super) fn has_cancelled(&self) -> bool {
        !self.cancelled.is_empty()
    }

    pub(super) fn is_cancelled(&self, descriptor: &Descriptor) -> bool {
        descriptor.number().is_some_and(|it| self.cancelled.contains(&it))
    }

    /// Makes the call fail if it has just read a cancelled timer.
    pub(super) fn report_cancellation(&mut self, thread: &mut Stopped) -> io::Result<()> {
        let address = match thread.number() {
            _ if !self.has_cancelled() || thread.result() != 8 => return Ok(()),
            libc::SYS_read => thread.arguments()[1],
            libc::SYS_readv => thread.read(thread.arguments()[1]).map_or(0, |[first]| first),
            _ => return Ok(()),
        };
        if let Ok([ticks]) = thread.read(address)
            && self.cancelled.remove(&ticks.wrapping_sub(CANCELLED))
        {
            let _ = thread.write(address, &[0]);
            thread.set_result(-i64::from(libc::ECANCELED));
            thread.store()?;
        }
        Ok(())
    }
}
