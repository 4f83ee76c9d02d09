//! For a program that is not seen ready: patience first, and then a quiet period.
//! All times are the program's own.

use std::time::Duration;

use super::goal::Goal;
use super::observation::{LONG_SLEEP, Observation};
use super::own_time::ms;
use super::timers::SHORT_TIMER;
use crate::sys::{Block, Reading, Thread, Threads};

/// For how long we hope to see the program ready.
const PATIENCE: Duration = ms(1000);
/// The same, while it is plainly at work and likely to read afterwards.
const LONG_PATIENCE: Duration = LONG_SLEEP;
/// The silence before an input and before a look. A program that is never silent gets
/// `NOISE_FACTOR` times as long.
const QUIET_FOR_INPUT: Duration = ms(25);
const QUIET_FOR_LOOK: Duration = ms(100);
const NOISE_FACTOR: u32 = 4;

#[derive(Default)]
pub(super) struct Fallback {
    now: Duration,
    last_ready: Duration,
    last_traffic: Duration,
    unread_since: Option<Duration>,
    /// The process that was last seen reading.
    reader: Option<u32>,
    /// Threads in one sleep that is too long for polling, with their run counts.
    sleepers: Vec<(u32, u64)>,
    /// When it was last seen computing or sleeping on its way to a read, as opposed to polling.
    last_work: Option<Duration>,
    has_printed: bool,
}

impl Fallback {
    pub(super) fn note(&mut self, goal: Goal, seen: &Observation, now: Duration) {
        self.now = now;
        // Reading our input is a sign of life too.
        if seen.output || seen.server_traffic || (self.unread_since.is_some() && !seen.unread_input)
        {
            self.last_traffic = now;
        }
        self.has_printed |= seen.output;
        self.unread_since = seen.unread_input.then(|| self.unread_since.unwrap_or(now));
        if let Some(threads) = &seen.threads {
            self.note_sleepers(threads);
        }
        // Only a steady picture shows that the work is over.
        let in_motion = seen.threads.as_ref().is_some_and(|it| !it.steady || it.compute());
        // A long sleep may end in a short one.
        self.last_work.take_if(|last| !in_motion && now - *last > SHORT_TIMER);
        if self.is_at_work(goal, seen) || self.last_work.is_some() && in_motion {
            self.last_work = Some(now);
        }
        if let Some((_, reader)) = seen.ready() {
            self.note_reader(reader.process);
        } else if seen.held_for(goal).is_some() {
            self.last_ready = now;
        }
    }

    /// A better tier has found the program ready.
    pub(super) fn note_reader(&mut self, process: u32) {
        (self.reader, self.last_ready) = (Some(process), self.now);
    }

    /// Whether the program has ever been seen reading.
    pub(super) fn has_reader(&self) -> bool {
        self.reader.is_some()
    }

    pub(super) fn note_input(&mut self) {
        self.last_traffic = self.now;
    }

    /// Whether a wait that began at `start` is over. Patience is cut to fit inside `timeout`.
    pub(super) fn holds(
        &self,
        (goal, start): (Goal, Duration),
        seen: &Observation,
        escape_sent: Option<Duration>,
        timeout: Duration,
    ) -> bool {
        let since = |moment: Duration| self.now - moment;
        let (spent, patience) = (since(self.last_ready), PATIENCE.min(timeout / 4 * 3));
        let out_of_patience = match () {
            () if !goal.needs_a_reader() => self.has_printed || spent >= patience,
            () if self.last_work.is_some() => spent >= LONG_PATIENCE.min(timeout / 2).max(patience),
            () => spent >= patience,
        };
        let quiet = if goal.whole_frame { QUIET_FOR_LOOK } else { QUIET_FOR_INPUT };
        // Silence says nothing about a program that we can see computing.
        let computing = goal.whole_frame && seen.threads.as_ref().is_some_and(Threads::compute);
        let is_quiet = !computing && since(self.last_traffic) >= quiet;
        let has_had = |moment: Option<Duration>| {
            !goal.needs_a_reader() || moment.is_none_or(|at| since(at) >= patience)
        };
        out_of_patience
            && has_had(self.unread_since)
            && has_had(escape_sent)
            && (is_quiet || since(start) >= quiet * NOISE_FACTOR)
    }

    /// Whether the program may be taking input in a way that we cannot see. One that has been seen
    /// reading has to be seen so again.
    pub(super) fn may_be_polling(&self, seen: &Observation) -> bool {
        let may_wake = |it: Block| it.timer.is_some() || it.may_be_woken_from_outside();
        let is_hidden = |it: Block| it.unseen.is_some();
        let polls = |it: &Threads| {
            it.steady
                && !it.compute()
                && it.blocks().any(if seen.line_mode { is_hidden } else { may_wake })
        };
        !seen.unread_input && self.reader.is_none() && seen.threads.as_ref().is_none_or(polls)
    }

    fn is_at_work(&self, goal: Goal, seen: &Observation) -> bool {
        let expects_a_line =
            seen.line_mode && (goal.precedes_input || self.reader.is_some() || !self.has_printed);
        let works = |thread: &Thread| {
            (thread.computes() || self.sleepers.contains(&(thread.id, thread.runs)))
                && (expects_a_line || self.reader == Some(thread.process))
        };
        // A client goes on reading while its server works.
        let serves = |thread: &Thread| thread.in_daemon && thread.computes();
        seen.threads.as_ref().is_some_and(|it| it.all.iter().any(|it| works(it) || serves(it)))
    }

    /// A sleep stays a long one to its end, when little of it is left.
    fn note_sleepers(&mut self, threads: &Threads) {
        let pauses = |thread: &&Thread| {
            let Block { sleeps, timer, reading, .. } = thread.block();
            self.sleepers.contains(&(thread.id, thread.runs))
                || (sleeps || reading == Reading::Perhaps)
                    && timer.is_some_and(|timer| timer > SHORT_TIMER && timer <= LONG_PATIENCE)
        };
        self.sleepers =
            threads.all.iter().filter(pauses).map(|thread| (thread.id, thread.runs)).collect();
    }
}
