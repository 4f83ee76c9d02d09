//! The time on a program's clock, and its timers. It makes no system calls.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

/// Whose timer it is. Timers that end together fire in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Owner {
    /// The timeout of the call that this thread is blocked in.
    Thread(u32),
    /// The `alarm` of this process.
    Alarm(u32),
    Posix {
        process: u32,
        id: i32,
    },
    /// A timer descriptor, by a number of ours.
    Descriptor(u64),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Timer {
    pub(crate) end: Duration,
    /// Zero for one that fires once.
    pub(crate) period: Duration,
    /// It is set for a date, so it comes sooner or later when the date is changed.
    pub(crate) is_realtime: bool,
    /// For an end before the program's start, which counts as zero: by how much.
    pub(crate) early: Duration,
}

impl Timer {
    pub(crate) fn once(end: Duration) -> Self {
        Self { end, ..Self::default() }
    }

    /// The same timer with its end at this instant, on a clock that showed `origin` at the start.
    pub(crate) fn at(self, instant: Duration, origin: Duration) -> Self {
        Self { end: instant.saturating_sub(origin), early: origin.saturating_sub(instant), ..self }
    }
}

/// Times count from the program's start.
#[derive(Debug, Default)]
pub(crate) struct Timeline {
    now: Duration,
    timers: BTreeMap<Owner, Timer>,
    /// By the time at which each fires.
    order: BTreeSet<(Duration, Owner)>,
    is_date_new: bool,
    slack: Duration,
}

impl Timeline {
    /// One whose timers fire at the next multiple of `slack`, which has to divide a second.
    pub(crate) fn with_slack(slack: Duration) -> Self {
        Self { slack, ..Self::default() }
    }

    fn firing_time(&self, Timer { end, .. }: Timer) -> Duration {
        let nanos = end.subsec_nanos();
        let late_by = nanos.next_multiple_of(self.slack.subsec_nanos().max(1)) - nanos;
        end.saturating_add(Duration::from_nanos(late_by.into()))
    }

    pub(crate) fn now(&self) -> Duration {
        self.now
    }

    /// Replaces the owner's timer, and returns the one that it had.
    pub(crate) fn set(&mut self, owner: Owner, timer: Option<Timer>) -> Option<Timer> {
        let old = self
            .timers
            .remove(&owner)
            .inspect(|old| _ = self.order.remove(&(self.firing_time(*old), owner)));
        if let Some(timer) = timer {
            self.timers.insert(owner, timer);
            self.order.insert((self.firing_time(timer), owner));
        }
        old
    }

    pub(crate) fn get(&self, owner: Owner) -> Option<Timer> {
        self.timers.get(&owner).copied()
    }

    /// Of the timers that are set.
    pub(crate) fn count(&self) -> usize {
        self.timers.len()
    }

    pub(crate) fn owners(&self) -> Vec<Owner> {
        self.timers.keys().copied().collect()
    }

    /// Takes off the timers of a thread that has ended, and those of its process if it was the last.
    pub(crate) fn forget(&mut self, id: u32) {
        let posix = |timer| Owner::Posix { process: id, id: timer };
        let own = self.timers.range(posix(i32::MIN)..=posix(i32::MAX)).map(|it| *it.0);
        for owner in own.chain([Owner::Thread(id), Owner::Alarm(id)]).collect::<Vec<_>>() {
            self.set(owner, None);
        }
    }

    /// Moves the timers that are set for a date. One that is due already stays so.
    pub(crate) fn change_date(&mut self, old: Duration, new: Duration) {
        self.is_date_new = true;
        for (owner, timer) in self.timers.clone() {
            if timer.is_realtime && timer.end > self.now {
                self.set(owner, Some(timer.at(timer.end.saturating_add(old), new)));
            }
        }
    }

    /// Whether the date has been changed since the last call.
    pub(crate) fn take_date_change(&mut self) -> bool {
        std::mem::take(&mut self.is_date_new)
    }

    /// The time until a timer fires.
    pub(crate) fn left(&self, timer: Timer) -> Duration {
        timer.end.saturating_sub(self.now)
    }

    /// When each timer fires, in order.
    pub(crate) fn ends(&self) -> impl Iterator<Item = Duration> {
        self.order.iter().map(|(end, _)| self.now.max(*end))
    }

    /// When the next timer fires.
    pub(crate) fn next(&self) -> Option<Duration> {
        self.ends().next()
    }

    /// Moves on without firing anything. The time must not lie beyond the next timer.
    pub(crate) fn move_to(&mut self, time: Duration) {
        self.now = self.now.max(time);
    }

    /// Moves on to the next timer and returns its owner and its ticks, or else moves on to `limit`.
    pub(crate) fn step(&mut self, limit: Duration) -> Option<(Owner, u64)> {
        let limit = limit.max(self.now);
        self.now = self.next().map_or(limit, |next| next.min(limit));
        let (_, owner) = *self.order.first()?;
        Some((owner, self.expire(owner)?))
    }

    /// If the owner's timer is due, takes it off or sets it anew, and tells how often it has ticked.
    pub(crate) fn expire(&mut self, owner: Owner) -> Option<u64> {
        let timer @ Timer { period, .. } = self.get(owner).filter(|it| it.end <= self.now)?;
        if period.is_zero() {
            self.set(owner, None);
            return Some(1);
        }
        // One that is far behind does not catch up tick by tick.
        let behind = (self.now - timer.end + timer.early).as_nanos();
        let passed = Duration::from_nanos((behind % period.as_nanos()) as u64);
        let end = self.now.saturating_add(period - passed);
        self.set(owner, Some(Timer { end, early: Duration::ZERO, ..timer }));
        Some((behind / period.as_nanos()) as u64 + 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ms(millis: u64) -> Duration {
        Duration::from_millis(millis)
    }

    /// What fires up to one second, when the way there is cut at random.
    fn fired(timers: &[(Owner, Timer)], rng: &mut fastrand::Rng) -> Vec<(Duration, Owner)> {
        let (mut timeline, mut timers, mut fired) =
            (Timeline::default(), timers.to_vec(), Vec::new());
        rng.shuffle(&mut timers);
        timers.into_iter().for_each(|(owner, timer)| _ = timeline.set(owner, Some(timer)));
        while timeline.now() < ms(1000) || timeline.next() == Some(ms(1000)) {
            let (before, limit) = (timeline.now(), ms(rng.u64(..1200).min(1000)));
            fired.extend(timeline.step(limit).map(|(owner, _)| (timeline.now(), owner)));
            assert!((before..=limit.max(before)).contains(&timeline.now()));
        }
        fired
    }

    #[test]
    fn each_timer_fires_at_its_time_and_in_order_however_time_is_moved() {
        for seed in 0..200 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let mut timer = |id| {
                let period = ms(rng.u64(..3) * rng.u64(1..40) * 10);
                (Owner::Thread(id), Timer { period, ..Timer::once(ms(rng.u64(..120) * 10)) })
            };
            let timers: Vec<_> = (0..8).map(&mut timer).collect();
            let ends = |&(owner, Timer { end, period, .. }): &(Owner, Timer)| {
                let count = if period.is_zero() { 1 } else { 200 };
                (0..count).map(move |tick| (end + period * tick, owner))
            };
            let mut expected: Vec<_> =
                timers.iter().flat_map(ends).filter(|it| it.0 <= ms(1000)).collect();
            expected.sort();
            assert_eq!(fired(&timers, rng), expected, "seed {seed}");
        }
    }

    #[test]
    fn a_timer_that_is_replaced_or_overdue_fires_once() {
        let (mut timeline, owner) = (Timeline::default(), Owner::Alarm(1));
        timeline.set(owner, Some(Timer::once(ms(10))));
        timeline.set(owner, None);
        assert_eq!((timeline.step(ms(1005)), timeline.now()), (None, ms(1005)));
        timeline.set(owner, Some(Timer { period: ms(10), ..Timer::once(ms(0)) }));
        assert_eq!((timeline.step(ms(0)), timeline.next()), (Some((owner, 101)), Some(ms(1010))));
        timeline.set(owner, timeline.get(owner).map(|it| it.at(ms(7), ms(30))));
        assert_eq!((timeline.expire(owner), timeline.next()), (Some(103), Some(ms(1007))));
    }
}
