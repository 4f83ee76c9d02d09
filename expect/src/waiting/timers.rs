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
/// What a reply from a socket is given before a screen is stored as a golden.
const SOCKET_GRACE: Duration = ms(1000);
/// A timer that has not fired this long after its time was misread.
const SLACK: Duration = ms(250);

/// The timers that were pending when a wait first saw the program ready.
pub(super) struct Timers(Vec<Timer>);

struct Timer {
    thread: u32,
    runs: u64,
    give_up: Instant,
    /// Timer wheels, such as tokio's, sleep in two legs. So a timer that brings no output is followed
    /// by the thread's next, if that ends by this time.
    follow_until: Option<Instant>,
}

impl Timers {
    pub(super) fn up_to(horizon: Duration, threads: &Threads, now: Instant) -> Self {
        let pending = |thread: &Thread| {
            let block = thread.block();
            let timer = block.timer.filter(|timer| *timer <= horizon).map(|timer| timer + SLACK);
            let socket = (horizon == LONG_TIMER && block.awaits_socket).then_some(SOCKET_GRACE);
            Some(Timer {
                thread: thread.id,
                runs: thread.runs,
                give_up: now + timer.or(socket)?,
                follow_until: Some(now + SHORT_TIMER),
            })
        };
        Self(threads.all.iter().filter_map(pending).collect())
    }

    pub(super) fn note_output(&mut self) {
        self.0.iter_mut().for_each(|timer| timer.follow_until = None);
    }

    pub(super) fn have_fired(&mut self, threads: &Threads, now: Instant) -> bool {
        self.0.retain_mut(|timer| {
            threads.get(timer.thread).is_some_and(|it| timer.is_pending(it, now))
        });
        self.0.is_empty()
    }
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
        (self.runs, self.give_up) = (thread.runs, end + SLACK);
        true
    }
}
