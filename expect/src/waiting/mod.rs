//! The one state machine that decides whether a wait is over. It makes no system calls and reads
//! no clock: observations go in, and a yes or no comes out.

mod fallback;
mod goal;
mod observation;
mod own_time;
#[cfg(test)]
mod tests;
mod timers;

use std::time::{Duration, Instant};

use self::fallback::Fallback;
pub(crate) use self::goal::Goal;
pub(crate) use self::observation::Observation;
use self::own_time::{OwnTime, ms};
pub(crate) use self::timers::LONG_TIMER;
use self::timers::{ESCAPE_TIMER, SHORT_TIMER, Timers};
use crate::sys::Threads;

/// How long a synchronized update may stay open, as in real terminals.
const SYNCHRONIZED_LIMIT: Duration = ms(1000);

#[derive(Default)]
pub(crate) struct Waiter {
    time: OwnTime,
    fallback: Fallback,
    wait: Option<Wait>,
    owed: Owed,
    synchronized_since: Option<Duration>,
    used_fallback: bool,
}

struct Wait {
    goal: Goal,
    start: Duration,
    timers: Option<Timers>,
}

/// What the traffic so far makes the next wait look out for.
#[derive(Default)]
struct Owed {
    escape_sent: Option<Duration>,
    /// The last input was an answer, and the next question may be a short timer away. Until then,
    /// an event loop goes on reading, and drops what it gets.
    line_sent: bool,
    /// Nothing has been sent or read since a wait ended settled.
    settled: bool,
}

impl Waiter {
    /// Forgets the present wait.
    pub(crate) fn end_wait(&mut self) {
        self.wait = None;
        self.time.stop();
    }

    /// `bytes` is empty for a resize or a signal.
    pub(crate) fn input_sent(&mut self, bytes: &[u8]) {
        self.owed = Owed {
            escape_sent: bytes.ends_with(b"\x1b").then_some(self.time.now()),
            line_sent: matches!(bytes.last(), Some(b'\r' | b'\n')),
            settled: false,
        };
        self.fallback.note_input();
    }

    pub(crate) fn used_fallback(&self) -> bool {
        self.used_fallback
    }

    /// Whether the goal is reached. Patience is cut to fit inside `timeout`.
    pub(crate) fn observe(&mut self, goal: Goal, seen: Observation, timeout: Duration) -> bool {
        let now = self.time.advance(seen.now, seen.threads.as_ref());
        let same = self.wait.take().filter(|wait| wait.goal == goal);
        let mut wait = same.unwrap_or(Wait { goal, start: now, timers: None });
        if seen.output {
            wait.timers.iter_mut().for_each(Timers::note_output);
            self.owed.settled = false;
        }
        self.fallback.note(goal, &seen, now);
        self.synchronized_since =
            seen.synchronized_update.then(|| self.synchronized_since.unwrap_or(now));

        let still = seen.threads.as_ref().filter(|threads| threads.steady);
        let ready = still
            .filter(|_| !seen.unread_input)
            .and_then(|threads| Some((threads, threads.reader()?)));
        let mid_update = self.synchronized_since.is_some_and(|at| now - at < SYNCHRONIZED_LIMIT);
        let reached = match ready {
            _ if goal == Goal::Still && still.is_some() => true,
            _ if goal >= Goal::Settled && mid_update => false,
            Some((threads, reader)) => {
                self.fallback.note_ready(reader);
                self.timers_have_fired(&mut wait, threads, seen.now)
            }
            None => self.fallback.holds((goal, wait.start), &seen, self.owed.escape_sent, timeout),
        };
        if reached {
            self.used_fallback |= ready.is_none() && goal != Goal::Still;
            self.owed =
                Owed { settled: self.owed.settled || goal >= Goal::Settled, ..Owed::default() };
        } else {
            self.wait = Some(wait);
            self.time.run_from(seen.now, seen.threads);
        }
        reached
    }

    fn timers_have_fired(&self, wait: &mut Wait, threads: &Threads, now: Instant) -> bool {
        let Owed { escape_sent, line_sent, settled } = self.owed;
        let horizon = match wait.goal {
            Goal::Rested => LONG_TIMER,
            _ if escape_sent.is_some() => ESCAPE_TIMER,
            Goal::Settled if !settled => SHORT_TIMER,
            Goal::Ready if line_sent => SHORT_TIMER,
            _ => return true,
        };
        let timers = wait.timers.get_or_insert_with(|| Timers::up_to(horizon, threads, now));
        // A fast tick hides the escape timeout behind it.
        let ticks = threads
            .reader()
            .and_then(|reader| reader.block().timer)
            .is_some_and(|timer| timer <= SHORT_TIMER);
        timers.have_fired(threads, now)
            && !(ticks && escape_sent.is_some_and(|sent| self.time.now() - sent < SHORT_TIMER))
    }
}
