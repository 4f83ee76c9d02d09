//! The timers that a wait lets fire. Each is waited out once, so a program that ticks for ever
//! still settles.

use std::time::{Duration, Instant};

use super::own_time::ms;
use crate::sys::{Thread, Threads};

/// Timers up to this length are part of drawing a screen.
pub(super) const SHORT_TIMER: Duration = ms(125);
/// Timers up to this length may be telling Esc from Alt. ncurses takes a second.
pub(super) const ESCAPE_TIMER: Duration = ms(1200);
/// Timers up to this length are waited out before a screen is stored as a golden.
pub(crate) const LONG_TIMER: Duration = ms(2000);
/// A timer that has not fired this long after its time was misread.
const SLACK: Duration = ms(250);

pub(super) struct Timers {
    pending: Vec<Timer>,
    /// Timer wheels, such as tokio's, sleep in two legs, and not always on one thread. So timers
    /// that bring no output are followed by one more round, of those that end by this time.
    follow_until: Option<Instant>,
    /// What may hide a timer, and until when that is given the benefit of the doubt.
    unseen: Option<(&'static str, Instant)>,
}

struct Timer {
    thread: u32,
    runs: u64,
    end: Instant,
}

/// The timers that end within each thread's horizon.
fn within(
    threads: &Threads,
    now: Instant,
    horizon: impl Fn(&Thread) -> Option<Duration>,
) -> Vec<Timer> {
    let timer = |thread: &Thread| {
        let timer = thread.block().timer.filter(|timer| Some(*timer) <= horizon(thread))?;
        Some(Timer { thread: thread.id, runs: thread.runs, end: now.checked_add(timer)? })
    };
    threads.all.iter().filter_map(timer).collect()
}

impl Timers {
    /// Those that are pending now. A thread with no horizon is not waited for.
    pub(super) fn pending(
        threads: &Threads,
        now: Instant,
        horizon: impl Fn(&Thread) -> Option<Duration>,
    ) -> Self {
        let pending = within(threads, now, &horizon);
        // The second leg of a long sleep is short.
        let long_ends = pending.iter().map(|it| it.end).filter(|end| *end > now + SHORT_TIMER);
        let follow_until =
            (!pending.is_empty()).then(|| long_ends.max().unwrap_or(now) + SHORT_TIMER);
        let unseen = |thread: &Thread| {
            Some((thread.block().unseen?, now + horizon(thread)?.min(ESCAPE_TIMER)))
        };
        Self { pending, follow_until, unseen: threads.all.iter().find_map(unseen) }
    }

    pub(super) fn note_output(&mut self) {
        self.follow_until = None;
    }

    /// What was waited for by time, since the kernel does not tell of it.
    pub(super) fn unseen(&self) -> Option<&'static str> {
        self.unseen.map(|(what, _)| what)
    }

    pub(super) fn have_fired(&mut self, threads: &Threads, now: Instant) -> bool {
        self.pending.retain(|timer| {
            threads.get(timer.thread).is_some_and(|it| it.runs == timer.runs)
                && now < timer.end + SLACK
        });
        if let Some(limit) = self.follow_until.take_if(|_| self.pending.is_empty()) {
            let left = limit.saturating_duration_since(now).min(SHORT_TIMER);
            self.pending = within(threads, now, |_| Some(left));
        }
        self.pending.is_empty() && self.unseen.is_none_or(|(_, until)| now >= until)
    }
}
