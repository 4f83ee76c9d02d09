//! What one look at the program gives the state machine.

use std::time::{Duration, Instant};

use super::goal::Goal;
use crate::sys::{Block, Reading, Thread, Threads};

/// A sleep up to this length may be a pause on the way to a read.
pub(super) const LONG_SLEEP: Duration = Duration::from_secs(5);

pub(crate) struct Observation {
    pub(crate) now: Instant,
    /// Since the program started.
    pub(crate) age: Duration,
    /// The time on the program's clock, if it has one.
    pub(crate) clock: Option<Duration>,
    /// There was output since the last observation, or there is more to read.
    pub(crate) output: bool,
    /// Some of our input has not reached the program.
    pub(crate) unread_input: bool,
    /// Bytes have gone to or from the test's own server since the last observation.
    pub(crate) server_traffic: bool,
    /// What that server has sent waits in a socket.
    pub(crate) unread_reply: bool,
    pub(crate) synchronized_update: bool,
    /// The terminal hands out whole lines. Programs that poll it do not leave it so.
    pub(crate) line_mode: bool,
    /// `None` where the kernel does not tell.
    pub(crate) threads: Option<Threads>,
    /// They come with what each is blocked in.
    pub(crate) tells_calls: bool,
}

impl Observation {
    /// The threads, if none of them could run.
    pub(super) fn still(&self) -> Option<&Threads> {
        self.threads.as_ref().filter(|threads| threads.steady)
    }

    /// The threads and the one that reads, if the program is ready.
    pub(super) fn ready(&self) -> Option<(&Threads, &Thread)> {
        let threads = self.still().filter(|_| !self.unread_input)?;
        let find = |reading| threads.all.iter().find(|thread| thread.block().reading == reading);
        // A program that has left line mode means to read. Any other may only have opened the
        // terminal, unless there is nothing else that it could be waiting for.
        let is_credible = || !self.line_mode || !self.may_wake_within(LONG_SLEEP);
        let reader =
            find(Reading::Yes).or_else(|| find(Reading::Perhaps).filter(|_| is_credible()));
        Some((threads, reader?))
    }

    /// The threads and the one that waits, if the program waits for the test's own server and not
    /// for the terminal. Only the test can make it go on, so it is as good as ready.
    fn held(&self) -> Option<(&Threads, &Thread)> {
        let threads = self.still().filter(|it| it.blocks().all(|it| it.reading != Reading::Yes))?;
        Some((threads, threads.all.iter().find(|it| it.block().awaits_server)?))
    }

    /// The same for a goal. An input does not count on it while a timer may be leading to a read.
    pub(super) fn held_for(&self, goal: Goal) -> Option<(&Threads, &Thread)> {
        self.held().filter(|_| !(goal.precedes_input && self.ticks_within(LONG_SLEEP)))
    }

    /// Whether a timer fires in this time.
    pub(super) fn ticks_within(&self, time: Duration) -> bool {
        let ticks = |it: Block| it.timer.is_some_and(|it| it <= time);
        self.threads.as_ref().is_some_and(|it| it.blocks().any(ticks))
    }

    /// Whether the program is ready, and nothing that we can see will wake it in this time.
    pub(super) fn is_idle_for(&self, time: Duration) -> bool {
        // The kernel tells most timers at their full length, and one may be as old as the program.
        self.ready().or(self.held()).is_some()
            && !self.may_wake_within(time.saturating_add(self.age))
    }

    /// Whether it is blocked without reading, and will not go on by itself.
    pub(super) fn awaits_another(&self) -> bool {
        let goes_on =
            |it: Block| it.unseen.is_some() || it.timer.is_some_and(|it| it <= LONG_SLEEP);
        self.ready().is_none() && self.still().is_some_and(|it| !it.blocks().any(goes_on))
    }

    fn may_wake_within(&self, time: Duration) -> bool {
        let may_wake = |block: Block| {
            block.may_be_woken_from_outside() || block.timer.is_some_and(|it| it <= time)
        };
        self.threads.as_ref().is_none_or(|threads| threads.blocks().any(may_wake))
    }
}
