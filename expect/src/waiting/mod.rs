//! The one state machine that decides whether a wait is over. It makes no system calls and reads
//! no clock: observations go in, and a yes or no comes out.

mod observation;
#[cfg(test)]
mod tests;

use std::time::{Duration, Instant};

#[cfg_attr(not(all(target_os = "linux", not(ttyproof_portable))), allow(unused_imports))]
pub(crate) use observation::{Activity, Block, Observation, Thread, Threads};

const fn ms(millis: u64) -> Duration {
    Duration::from_millis(millis)
}

/// Timers up to this length are part of drawing a screen.
const SHORT_TIMER: Duration = ms(125);
/// Timers up to this length may be telling Esc from Alt. ncurses takes a second.
const ESCAPE_TIMER: Duration = ms(1200);
/// Timers up to this length are waited out before a screen is stored as a golden.
pub(crate) const LONG_TIMER: Duration = ms(2000);
/// What a reply from a socket is given before a screen is stored as a golden.
const SOCKET_GRACE: Duration = ms(1000);
/// A timer that has not fired this long after its time was misread.
const TIMER_SLACK: Duration = ms(250);

/// The program's own time for which we hope to see it ready.
const PATIENCE: Duration = ms(1000);
/// The same, while it is plainly at work and likely to read afterwards.
const LONG_PATIENCE: Duration = ms(5000);
/// How long a synchronized update may stay open, as in real terminals.
const SYNCHRONIZED_LIMIT: Duration = ms(1000);

/// The fallback's silence before an input and before a look. A program that is never silent gets
/// `NOISE_FACTOR` times as long.
const QUIET_FOR_INPUT: Duration = ms(25);
const QUIET_FOR_LOOK: Duration = ms(100);
const NOISE_FACTOR: u32 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Goal {
    /// Nothing can run, reader or not: the moment for a signal.
    Idle,
    /// Idle, with all input read, and blocked reading this terminal: the moment for input.
    Ready,
    /// Ready, and the short timers have fired: the moment for a look.
    Settled,
    /// Settled, and longer timers and sockets have had their turn: the moment to store a golden.
    Rested,
}

struct Timer {
    thread: u32,
    runs: u64,
    give_up: Instant,
    /// Timer wheels, such as tokio's, sleep in two legs. So a timer that brings no output is followed
    /// by the thread's next, if that ends by this time.
    follow_until: Option<Instant>,
}

impl Timer {
    fn is_pending(&mut self, thread: &Thread, now: Instant) -> bool {
        if thread.runs == self.runs {
            return now < self.give_up;
        }
        let next = thread.block().timer.and_then(|timer| now.checked_add(timer));
        let Some((end, _)) = next.zip(self.follow_until.take()).filter(|(end, limit)| end <= limit)
        else {
            return false;
        };
        (self.runs, self.give_up) = (thread.runs, end + TIMER_SLACK);
        true
    }
}

/// Times in here are on `clock`, which stands still while the program waits for a core.
#[derive(Default)]
pub(crate) struct Waiter {
    clock: Duration,
    previous: Option<(Instant, Option<Threads>)>,
    /// The present wait, and when it began.
    wait: Option<(Goal, Duration)>,
    /// The timers that were pending when this wait first saw the program ready.
    timers: Option<Vec<Timer>>,
    /// Patience used since the program was last seen ready.
    spent: Duration,
    last_traffic: Duration,
    unread_since: Option<Duration>,
    synchronized_since: Option<Duration>,
    escape_sent: Option<Duration>,
    /// The last input was an answer, and the next question may be a short timer away. Until then,
    /// an event loop goes on reading, and drops what it gets.
    line_sent: bool,
    /// The process that was last seen reading.
    reader: Option<u32>,
    /// Threads in one sleep that is too long for polling, with their run counts.
    sleepers: Vec<(u32, u64)>,
    /// It computes or sleeps on its way to a read, as opposed to polling.
    at_work: bool,
    has_printed: bool,
    /// Nothing has been sent or read since a wait ended settled.
    settled: bool,
    used_fallback: bool,
}

impl Waiter {
    /// Forgets the present wait. The time until the next observation is not the program's fault.
    pub(crate) fn end_wait(&mut self) {
        (self.wait, self.timers, self.previous) = (None, None, None);
    }

    /// `bytes` is empty for a resize or a signal.
    pub(crate) fn input_sent(&mut self, bytes: &[u8]) {
        self.escape_sent = bytes.ends_with(b"\x1b").then_some(self.clock);
        self.line_sent = matches!(bytes.last(), Some(b'\r' | b'\n'));
        (self.last_traffic, self.settled) = (self.clock, false);
    }

    pub(crate) fn used_fallback(&self) -> bool {
        self.used_fallback
    }

    /// Whether the goal is reached. Patience is cut to fit inside `timeout`.
    pub(crate) fn observe(&mut self, goal: Goal, seen: Observation, timeout: Duration) -> bool {
        self.advance_clock(&seen);
        if self.wait.is_none_or(|(present, _)| present != goal) {
            (self.wait, self.timers) = (Some((goal, self.clock)), None);
        }
        let idle = seen.threads.as_ref().filter(|threads| threads.steady);
        // Only a steady picture shows that the work is over.
        let in_motion = seen.threads.is_some() && idle.is_none();
        self.at_work = self.at_work && in_motion || self.is_at_work(goal, &seen);
        let ready = idle
            .filter(|_| !seen.unread_input)
            .and_then(|threads| Some((threads, threads.reader()?)));
        let mid_update =
            self.synchronized_since.is_some_and(|since| self.clock - since < SYNCHRONIZED_LIMIT);
        let reached = match ready {
            _ if goal == Goal::Idle && idle.is_some() => true,
            _ if goal >= Goal::Settled && mid_update => false,
            Some((threads, reader)) => {
                (self.reader, self.spent) = (Some(reader.process), Duration::ZERO);
                self.timers_have_fired(goal, threads, seen.now)
            }
            None => self.fallback_holds(goal, &seen, timeout),
        };
        if reached {
            self.used_fallback |= ready.is_none() && goal != Goal::Idle;
            self.settled |= goal >= Goal::Settled;
            (self.escape_sent, self.line_sent) = (None, false);
            self.end_wait();
        } else {
            self.previous = Some((seen.now, seen.threads));
        }
        reached
    }

    fn advance_clock(&mut self, seen: &Observation) {
        if let Some((then, earlier)) = &self.previous {
            let elapsed = seen.now.saturating_duration_since(*then);
            let both = seen.threads.as_ref().zip(earlier.as_ref());
            let own = both.map_or(elapsed, |(threads, earlier)| threads.own_time(earlier, elapsed));
            self.clock += own;
            self.spent += own;
        }
        // Reading our input is a sign of life too.
        if seen.output || (self.unread_since.is_some() && !seen.unread_input) {
            self.last_traffic = self.clock;
        }
        if seen.output {
            self.timers.iter_mut().flatten().for_each(|timer| timer.follow_until = None);
        }
        self.has_printed |= seen.output;
        self.settled &= !seen.output;
        self.unread_since = seen.unread_input.then(|| self.unread_since.unwrap_or(self.clock));
        self.synchronized_since =
            seen.synchronized_update.then(|| self.synchronized_since.unwrap_or(self.clock));
        if let Some(threads) = &seen.threads {
            self.note_sleepers(threads);
        }
    }

    /// Each timer is waited out once, so a program that ticks for ever still settles.
    fn timers_have_fired(&mut self, goal: Goal, threads: &Threads, now: Instant) -> bool {
        let horizon = match goal {
            Goal::Rested => LONG_TIMER,
            _ if self.escape_sent.is_some() => ESCAPE_TIMER,
            Goal::Settled if !self.settled => SHORT_TIMER,
            Goal::Ready if self.line_sent => SHORT_TIMER,
            _ => return true,
        };
        let pending = |thread: &Thread| {
            let block = thread.block();
            let timer =
                block.timer.filter(|timer| *timer <= horizon).map(|timer| timer + TIMER_SLACK);
            let socket = (goal == Goal::Rested && block.awaits_socket).then_some(SOCKET_GRACE);
            Some(Timer {
                thread: thread.id,
                runs: thread.runs,
                give_up: now + timer.or(socket)?,
                follow_until: Some(now + SHORT_TIMER),
            })
        };
        let timers =
            self.timers.get_or_insert_with(|| threads.all.iter().filter_map(pending).collect());
        timers.retain_mut(|timer| {
            threads.get(timer.thread).is_some_and(|it| timer.is_pending(it, now))
        });

        // A fast tick hides the escape timeout behind it.
        let ticks = threads
            .reader()
            .and_then(|reader| reader.block().timer)
            .is_some_and(|timer| timer <= SHORT_TIMER);
        timers.is_empty()
            && !(ticks && self.escape_sent.is_some_and(|sent| self.clock - sent < SHORT_TIMER))
    }

    fn fallback_holds(&self, goal: Goal, seen: &Observation, timeout: Duration) -> bool {
        let since = |moment: Duration| self.clock - moment;
        let waited = self.wait.map_or(Duration::ZERO, |(_, start)| since(start));
        let patience = PATIENCE.min(timeout / 4 * 3);
        let out_of_patience = match goal {
            Goal::Idle => self.has_printed || self.spent >= patience,
            _ if self.at_work => self.spent >= LONG_PATIENCE.min(timeout / 2).max(patience),
            _ => self.spent >= patience,
        };
        let quiet = if goal >= Goal::Settled { QUIET_FOR_LOOK } else { QUIET_FOR_INPUT };
        // Silence says nothing about a program that we can see computing.
        let computing = goal >= Goal::Settled
            && seen.threads.as_ref().is_some_and(|threads| threads.any(Activity::Running));
        let is_quiet = !computing && since(self.last_traffic) >= quiet;
        let has_had = |moment: Option<Duration>| {
            goal == Goal::Idle || moment.is_none_or(|at| since(at) >= patience)
        };
        out_of_patience
            && has_had(self.unread_since)
            && has_had(self.escape_sent)
            && (is_quiet || waited >= quiet * NOISE_FACTOR)
    }

    fn is_at_work(&self, goal: Goal, seen: &Observation) -> bool {
        let expects_a_line =
            seen.line_mode && (goal == Goal::Ready || self.reader.is_some() || !self.has_printed);
        let works = |thread: &Thread| {
            (thread.activity == Activity::Running
                || self.sleepers.contains(&(thread.id, thread.runs)))
                && (expects_a_line || self.reader == Some(thread.process))
        };
        seen.threads.as_ref().is_some_and(|threads| threads.all.iter().any(works))
    }

    /// A sleep stays a long one to its end, when little of it is left.
    fn note_sleepers(&mut self, threads: &Threads) {
        let pauses = |thread: &&Thread| {
            let Block { sleeps, timer, .. } = thread.block();
            self.sleepers.contains(&(thread.id, thread.runs))
                || sleeps
                    && timer.is_some_and(|timer| timer > SHORT_TIMER && timer <= LONG_PATIENCE)
        };
        self.sleepers =
            threads.all.iter().filter(pauses).map(|thread| (thread.id, thread.runs)).collect();
    }
}
