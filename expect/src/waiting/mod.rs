//! The one state machine that decides whether a wait is over. It makes no system calls and reads
//! no clock: observations go in, and a yes or no comes out.

mod clock_wait;
mod fallback;
mod goal;
mod input_kind;
mod observation;
mod own_time;
mod pace;
mod post_input;
mod reply;
mod silence;
#[cfg(test)]
mod tests;
mod threads_tier;
mod throttle;
mod tier;
mod timers;
mod weakness;

use std::time::Duration;

pub(crate) use self::clock_wait::{ClockWait, Overrun, Purpose, TimeStep};
use self::fallback::Fallback;
pub(crate) use self::goal::{Goal, Reader, Stability};
pub(crate) use self::input_kind::InputKind;
use self::observation::LONG_SLEEP;
pub(crate) use self::observation::Observation;
use self::own_time::{OwnTime, ms};
use self::pace::Pace;
pub(crate) use self::post_input::INPUT_GAP;
use self::post_input::PostInputTimers;
pub(crate) use self::post_input::is_command;
pub(crate) use self::reply::{Certainty, PendingReply, TerminalClues, pending_reply};
use self::silence::Silence;
use self::threads_tier::ThreadsTier;
pub(crate) use self::throttle::{Outside, Throttle};
pub use self::tier::Tier;
pub(crate) use self::timers::LONG_TIMER;
use self::timers::{SHORT_TIMER, Timers};
pub use self::weakness::Weakness;
use crate::clock_mode::ClockMode;
use crate::sys::{Depth, Thread, Threads};

/// How long a synchronized update may stay open, as in real terminals.
const SYNCHRONIZED_LIMIT: Duration = ms(1000);
/// For how long a screen has to stay the same to be at rest, unless the program is idle.
const REST: Duration = ms(1000);
/// For how long a program that does not read may take short sleeps in the middle of one frame.
const DRAWING: Duration = ms(300);

#[derive(Default)]
pub(crate) struct Waiter {
    pub(crate) pace: Pace,
    /// Rest is not waited for if no timer can end in the time that it would take.
    pub(crate) skips_empty_rest: bool,
    time: OwnTime,
    fallback: Fallback,
    /// It takes the place of the fallback.
    silence: Option<Silence>,
    threads_tier: ThreadsTier,
    post_input: PostInputTimers,
    wait: Option<Wait>,
    synchronized_since: Option<Duration>,
    last_whole_frame: Duration,
    last_server_traffic: Duration,
    is_between_frames: bool,
    weakness: Option<Weakness>,
}

struct Wait {
    goal: Goal,
    start: Duration,
    timers: Option<Timers>,
    /// On a clock, time stands in for the timers: it moves on until then.
    until: Option<Duration>,
}

impl Waiter {
    pub(crate) fn new(clock: Option<ClockMode>) -> Self {
        let mut waiter = Self::default();
        waiter.post_input.keeps_inputs_apart = clock == Some(ClockMode::VirtualTime);
        waiter
    }

    /// For a back end that tells nothing but output.
    pub(crate) fn by_silence() -> Self {
        Self { silence: Some(Silence::default()), ..Self::default() }
    }

    pub(crate) fn note_weakness(&mut self, weakness: Weakness) {
        self.weakness = self.weakness.max(Some(weakness));
    }

    /// Forgets the present wait.
    pub(crate) fn end_wait(&mut self) {
        self.wait = None;
        self.time.stop();
    }

    /// `bytes` is empty for a resize or a signal. `clock` is the time on the program's, if it has one.
    pub(crate) fn input_sent(&mut self, bytes: &[u8], clock: Option<Duration>) {
        let kind = InputKind::of(bytes);
        self.pace.note_input(kind, clock);
        self.post_input.note_input(bytes, kind, self.time.now());
        self.fallback.note_input();
        self.silence.iter_mut().for_each(|it| it.note_input(bytes, kind));
        self.threads_tier.note_input();
    }

    pub(crate) fn own_time(&self) -> Duration {
        self.time.now()
    }

    pub(crate) fn has_seen_a_reader(&self) -> bool {
        self.fallback.has_reader()
    }

    pub(crate) fn weakness(&self) -> Option<Weakness> {
        self.weakness
    }

    /// How much the next scan has to find out.
    pub(crate) fn depth(&self, goal: Goal) -> Depth {
        match goal.reader {
            _ if goal.needs_stability() => Depth::Ends,
            Reader::Proven if !self.fallback.has_reader() => Depth::Ends,
            Reader::OrBetweenFrames | Reader::OrBlocked => Depth::Timers,
            _ if self.post_input.horizon(goal).is_some() => Depth::Timers,
            _ => Depth::Reader,
        }
    }

    /// For a program on a clock: the time before which the goal cannot be reached, if that is known.
    pub(crate) fn earliest(&self, goal: Goal) -> Option<Duration> {
        let wait = self.wait.as_ref().filter(|wait| wait.goal == goal)?;
        wait.until.or(goal.needs_rest().then_some(wait.start + REST))
    }

    /// Whether the last observation found the program between two frames, as far as can be told.
    pub(crate) fn is_between_frames(&self) -> bool {
        self.is_between_frames
    }

    /// Whether the goal is reached. Patience is cut to fit inside `timeout`.
    pub(crate) fn observe(&mut self, goal: Goal, seen: Observation, timeout: Duration) -> bool {
        let now = self.time.advance(&seen);
        let same = self.wait.take().filter(|wait| wait.goal == goal);
        let mut wait = same.unwrap_or(Wait { goal, start: now, timers: None, until: None });
        if seen.output {
            wait.timers.iter_mut().for_each(Timers::note_output);
            self.post_input.note_output();
        }
        if seen.server_traffic {
            self.last_server_traffic = now;
            self.post_input.note_output();
        }
        self.fallback.note(goal, &seen, now);
        self.silence.iter_mut().for_each(|it| it.note(&seen, now));
        self.threads_tier.note(&seen, now);
        self.synchronized_since =
            seen.synchronized_update.then(|| self.synchronized_since.unwrap_or(now));
        let mid_update = self.synchronized_since.is_some_and(|at| now - at < SYNCHRONIZED_LIMIT);
        let is_drawing = seen.threads.is_some() && seen.still().is_none();
        self.is_between_frames =
            !mid_update && (!is_drawing || now - self.last_whole_frame >= SHORT_TIMER);
        if self.is_between_frames {
            self.last_whole_frame = now;
        }

        let ready = seen.ready().or(seen.held_for(goal));
        // A program may look at its socket only now and then. One that never does still settles.
        let may_read_reply = seen.unread_reply
            && seen.ticks_within(LONG_TIMER)
            && now - self.last_server_traffic < LONG_TIMER;
        let awaits_another = goal.reader == Reader::OrBlocked && seen.awaits_another();
        let reached = match goal.reader {
            Reader::NotNeeded if seen.still().is_some() => true,
            _ if awaits_another => true,
            _ if goal.whole_frame && (mid_update || may_read_reply) => false,
            _ if goal.needs_stability() && seen.is_idle_for(timeout.max(LONG_SLEEP)) => true,
            _ if goal.stability == Stability::Idle => false,
            _ if goal.needs_rest() && self.is_rest_empty(&seen) => true,
            _ if self.threads_tier.applies() => {
                let horizon = self.post_input.horizon(goal);
                self.threads_tier.holds((goal, now - wait.start), horizon, seen.line_mode)
            }
            // What follows has to wait as if this wait had not been, so nothing is noted.
            Reader::OrBetweenFrames
                if ready.is_none() && self.has_drawn(&mut wait, &seen, timeout) =>
            {
                return true;
            }
            _ if goal.needs_rest() && now - wait.start < REST => false,
            _ => match ready {
                Some((threads, reader)) => {
                    self.timers_have_fired(&mut wait, &seen, threads, Some(reader))
                }
                None => self.has_waited_enough(&mut wait, &seen, timeout),
            },
        };
        if reached || ready.is_some() {
            self.pace.note_read(seen.age);
        }
        if reached {
            let unseen = wait.timers.and_then(|timers| timers.unseen()).map(Weakness::Unseen);
            let sleeper = seen.threads.as_ref().filter(|_| self.threads_tier.applies());
            let never_ready = (ready.is_none() && goal.needs_a_reader() && !awaits_another)
                .then_some(match sleeper {
                    Some(_) => Weakness::Threads,
                    None if self.silence.is_some() => Weakness::Silence,
                    None => Weakness::Fallback,
                });
            if let Some(youngest) = sleeper.and_then(|it| it.all.last()) {
                self.fallback.note_reader(youngest.process);
            }
            self.weakness = self.weakness.max(never_ready).max(unseen);
            self.post_input.note_reached(goal, ready);
        } else {
            self.wait = Some(wait);
            self.time.run_from(seen.now, seen.threads);
        }
        reached
    }

    fn is_rest_empty(&self, seen: &Observation) -> bool {
        let is_ready = seen.clock.is_none() && seen.ready().is_some();
        self.skips_empty_rest && is_ready && seen.is_idle_for(REST + LONG_TIMER)
    }

    /// For a program that is not seen ready. A daemon may be drawing for one that never is.
    fn has_drawn(&self, wait: &mut Wait, seen: &Observation, timeout: Duration) -> bool {
        let is_seen = seen.line_mode || self.weakness != Some(Weakness::Fallback);
        let is_over = |threads: &Threads| {
            !threads.blocks().any(|block| block.timer.is_some_and(|it| it <= SHORT_TIMER))
                || self.time.now() - wait.start >= DRAWING
        };
        is_seen && seen.still().is_some_and(is_over) || self.has_waited_enough(wait, seen, timeout)
    }

    /// For a program that is not seen ready.
    fn has_waited_enough(&self, wait: &mut Wait, seen: &Observation, timeout: Duration) -> bool {
        let escape_sent = self.post_input.escape_sent();
        if let Some(silence) = &self.silence {
            return silence.holds((wait.goal, wait.start), escape_sent, timeout);
        }
        self.fallback.holds((wait.goal, wait.start), seen, escape_sent, timeout)
            && match (wait.goal.stability, &seen.threads) {
                _ if wait.goal.reader == Reader::Proven => self.fallback.may_be_polling(seen),
                // What can be seen of it still counts before a golden: its sleeps, and its work.
                (Stability::AtRest, Some(threads)) if threads.steady => {
                    self.timers_have_fired(wait, seen, threads, None)
                }
                (Stability::AtRest, Some(_)) => self.time.now() - wait.start >= LONG_SLEEP,
                _ => true,
            }
    }

    fn timers_have_fired(
        &self,
        wait: &mut Wait,
        seen: &Observation,
        threads: &Threads,
        reader: Option<&Thread>,
    ) -> bool {
        if let Some(now) = seen.clock {
            let span = || self.post_input.span_on_a_clock(wait.goal, threads, reader);
            return now >= *wait.until.get_or_insert_with(|| now + span());
        }
        let horizons = || self.post_input.horizons(wait.goal, threads, reader);
        let timers =
            wait.timers.get_or_insert_with(|| Timers::pending(threads, seen.now, horizons()));
        // A fast tick hides the escape timeout behind it.
        let ticks = reader.and_then(|it| it.block().timer).is_some_and(|it| it <= SHORT_TIMER);
        let is_fresh = |sent: Duration| self.time.now() - sent < SHORT_TIMER;
        timers.have_fired(threads, seen.now)
            && !(ticks && self.post_input.escape_sent().is_some_and(is_fresh))
    }
}
