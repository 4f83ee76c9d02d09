//! A timer's period and value, as the calls that set and read timers pass them.

use std::io;
use std::time::Duration;

use super::calls::is_realtime;
use super::clocks::Clocks;
use crate::sys::linux::tracer::Stopped;
use crate::timeline::{Owner, Timeline, Timer};

/// A timer as the program gives it, and is told of it. With no value it is not set.
#[derive(Clone, Copy, Default)]
pub(super) struct Setting {
    pub(super) period: Duration,
    pub(super) value: Duration,
}

impl Setting {
    /// `unit` is the nanoseconds in a unit of the fractions.
    pub(super) fn read(thread: &Stopped, address: u64, unit: u32) -> io::Result<Self> {
        let period = thread.read_time(address, unit)?;
        Ok(Self { period, value: thread.read_time(address + 16, unit)? })
    }

    pub(super) fn write(
        self,
        thread: &Stopped,
        address: u64,
        unit: u32,
    ) -> io::Result<Option<i64>> {
        // Rounding must not make a timer seem off.
        let least = Duration::from_nanos(if self.value.is_zero() { 0 } else { unit.into() });
        thread.write_times(address, unit, &[self.period, self.value.max(least)]).map(|()| Some(0))
    }

    pub(super) fn of(owner: Owner, timeline: &Timeline) -> Self {
        let left = |timer| timeline.left(timer).max(Duration::from_nanos(1));
        timeline
            .get(owner)
            .map_or_else(Self::default, |it| Self { period: it.period, value: left(it) })
    }

    /// The value is an instant if a clock is given, and otherwise a length of time.
    pub(super) fn timer(self, clock: Option<i32>, clocks: &Clocks, now: Duration) -> Option<Timer> {
        let timer = Timer { period: self.period, ..Timer::once(now.saturating_add(self.value)) };
        (!self.value.is_zero()).then_some(match clock {
            Some(clock) => Timer {
                is_realtime: is_realtime(clock),
                ..timer.at(self.value, clocks.origin(clock))
            },
            None => timer,
        })
    }
}
