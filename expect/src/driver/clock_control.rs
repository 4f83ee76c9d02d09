//! Moves a program's clock: only while every thread is blocked and all output is read, one timer at
//! a time, and no further than the present wait needs.

use std::time::{Duration, Instant};

use super::spin::SpinWait;
use crate::backend::Backend;
use crate::error::{ErrorKind, Fault};
use crate::sys::{Clock, Depth, IdleMark, ReadRules, Threads};
use crate::waiting::Throttle;

/// A program that has computed for this long on end is not going to block for a signal's sake.
const BUSY: Duration = Duration::from_secs(1);
/// The end of every clock. With the latest start, its nanoseconds still fit in 64 bits.
pub(crate) const END_OF_TIME: Duration = Duration::from_secs(50 * 365 * 24 * 60 * 60);
/// The step in which time moves while a wait has not yet seen the program ready.
const STRIDE: Duration = Duration::from_millis(25);

#[derive(Default)]
pub(super) struct ClockController {
    /// Set while the program is quiescent: it was found blocked and drained, and nothing has happened since.
    quiescence: Option<IdleMark>,
    last_quiescence: IdleMark,
    scan: Option<(IdleMark, Option<Threads>)>,
    throttle: Throttle,
    /// The program usually blocks again very soon after an input or a timer.
    pub(super) spin_wait: SpinWait,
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

impl ClockController {
    pub(super) fn is_quiescent(&self) -> bool {
        self.quiescence.is_some()
    }

    pub(super) fn set_quiescence(&mut self, quiescence: Option<IdleMark>) {
        (self.quiescence, self.last_quiescence, self.next_look) =
            (quiescence, quiescence.unwrap_or(self.last_quiescence), None);
    }

    pub(super) fn note_input(&mut self) {
        (self.quiescence, self.scan, self.throttle) = (None, None, Throttle::Unknown);
        self.spin_wait.open_window(Instant::now());
    }

    pub(super) fn is_busy(&self, clock: &Clock) -> bool {
        clock.cpu_time().saturating_sub(self.last_quiescence.cpu_time) >= BUSY
    }

    /// Says when the wait wants to look again: at a time, or else soon.
    pub(super) fn look_again(&mut self, at: Option<Duration>) {
        self.next_look = Some(at.map_or(NextLook::Soon, NextLook::At));
    }

    /// The quiescent program's threads. If the scan is not steady, it is quiescent no longer.
    pub(super) fn scan(&mut self, backend: &mut dyn Backend, rules: ReadRules) -> Option<Threads> {
        let mark = self.quiescence?;
        self.scan.take_if(|(taken_at, _)| *taken_at != mark);
        let (_, threads) =
            self.scan.get_or_insert_with(|| (mark, backend.scan(rules, Depth::Ends)));
        let mut threads = threads.clone()?;
        if !threads.steady {
            (self.quiescence, self.scan) = (None, None);
        }
        backend.clock()?.add_timers(&mut threads);
        Some(threads)
    }

    /// Takes one step towards the next look, or towards the wait's `end`.
    pub(super) fn move_time(
        &mut self,
        backend: &mut dyn Backend,
        rules: ReadRules,
        end: Duration,
    ) -> Movement {
        let Some(clock) = backend.clock() else { return Movement::None };
        let (now, end) = (clock.now(), end.min(END_OF_TIME));
        let limit = match self.next_look {
            _ if self.quiescence.is_none() => return Movement::None,
            Some(NextLook::At(time)) => time,
            _ if now >= end => return Movement::TimeIsUp,
            Some(NextLook::Soon) => end.min(now + STRIDE),
            None => end,
        };
        let target = clock.next_timer().map_or(limit, |next| next.min(limit));
        let mut allowed = target;
        if self.throttle.needs_a_look(target) {
            let threads = self.scan(backend, rules);
            if self.quiescence.is_none() {
                return Movement::None;
            }
            allowed = self.throttle.allow(now, target, Instant::now(), threads.as_ref());
        }
        self.quiescence = None;
        if backend.clock_mut().is_some_and(|clock| clock.step(allowed)) {
            self.spin_wait.open_window(Instant::now());
        }
        if allowed == target { Movement::Made } else { Movement::None }
    }
}

pub(crate) fn no_clock(kind: ErrorKind, why: impl std::fmt::Display) -> Fault {
    Fault::new(kind, format!("the program cannot have a clock: {why}"))
}
