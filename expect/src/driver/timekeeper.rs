//! Moves a program's clock: only while every thread is blocked and all output is read, one timer at
//! a time, and no further than the present wait needs.

use std::time::{Duration, Instant};

use super::spin::Spinner;
use crate::error::{ErrorKind, Fault};
use crate::sys::{Clock, Depth, IdleMark, Probe, ReadRules, Threads};
use crate::waiting::Throttle;

/// A program that has computed for this long on end is not going to block for a signal's sake.
const BUSY: Duration = Duration::from_secs(1);
/// The end of every clock. With the latest start, its nanoseconds still fit in 64 bits.
pub(crate) const END_OF_TIME: Duration = Duration::from_secs(50 * 365 * 24 * 60 * 60);
/// The step in which time moves while a wait has not yet seen the program ready.
const STRIDE: Duration = Duration::from_millis(25);

#[derive(Default)]
pub(super) struct Timekeeper {
    /// Set while nothing has happened since the program was found blocked and drained.
    calm: Option<IdleMark>,
    last_calm: IdleMark,
    picture: Option<(IdleMark, Option<Threads>)>,
    throttle: Throttle,
    /// The program usually blocks again very soon after an input or a timer.
    pub(super) spinner: Spinner,
    next_look: Option<NextLook>,
}

#[derive(Clone, Copy)]
enum NextLook {
    /// The wait ends then, even beyond its timeout.
    At(Duration),
    Soon,
}

pub(super) enum Movement {
    /// The program is at work, or real time has to catch up.
    None,
    Made,
    TimeIsUp,
}

impl Timekeeper {
    pub(super) fn is_calm(&self) -> bool {
        self.calm.is_some()
    }

    pub(super) fn set_calm(&mut self, calm: Option<IdleMark>) {
        (self.calm, self.last_calm, self.next_look) = (calm, calm.unwrap_or(self.last_calm), None);
    }

    pub(super) fn note_input(&mut self) {
        (self.calm, self.picture, self.throttle) = (None, None, Throttle::Unknown);
        self.spinner.open_window(Instant::now());
    }

    pub(super) fn is_busy(&self, clock: &Clock) -> bool {
        clock.cpu_time().saturating_sub(self.last_calm.cpu_time) >= BUSY
    }

    /// Says when the wait wants to look again: at a time, or else soon.
    pub(super) fn look_again(&mut self, at: Option<Duration>) {
        self.next_look = Some(at.map_or(NextLook::Soon, NextLook::At));
    }

    /// The calm program's threads. A picture that is not steady ends the calm.
    pub(super) fn picture(
        &mut self,
        clock: &Clock,
        probe: &mut Probe,
        rules: ReadRules,
    ) -> Option<Threads> {
        let mark = self.calm?;
        self.picture.take_if(|(taken_at, _)| *taken_at != mark);
        let (_, threads) = self.picture.get_or_insert_with(|| {
            probe.adopt(clock.processes());
            (mark, probe.scan(rules, Depth::Ends))
        });
        let mut threads = threads.clone()?;
        if !threads.steady {
            (self.calm, self.picture) = (None, None);
        }
        clock.add_timers(&mut threads);
        Some(threads)
    }

    /// Takes one step towards the next look, or towards the wait's `end`.
    pub(super) fn move_time(
        &mut self,
        clock: &mut Clock,
        probe: &mut Probe,
        rules: ReadRules,
        end: Duration,
    ) -> Movement {
        let (now, end) = (clock.now(), end.min(END_OF_TIME));
        let limit = match self.next_look {
            _ if self.calm.is_none() => return Movement::None,
            Some(NextLook::At(time)) => time,
            _ if now >= end => return Movement::TimeIsUp,
            Some(NextLook::Soon) => end.min(now + STRIDE),
            None => end,
        };
        let target = clock.next_timer().map_or(limit, |next| next.min(limit));
        let mut allowed = target;
        if self.throttle.needs_a_look(target) {
            let threads = self.picture(clock, probe, rules);
            if self.calm.is_none() {
                return Movement::None;
            }
            allowed = self.throttle.allow(now, target, Instant::now(), threads.as_ref());
        }
        self.calm = None;
        if clock.step(allowed) {
            self.spinner.open_window(Instant::now());
        }
        if allowed == target { Movement::Made } else { Movement::None }
    }
}

pub(crate) fn no_clock(kind: ErrorKind, why: impl std::fmt::Display) -> Fault {
    Fault::new(kind, format!("the program cannot have a clock: {why}"))
}
