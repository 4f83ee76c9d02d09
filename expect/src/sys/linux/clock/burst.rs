//! Keeps the cost of a timer from growing with the number of sleeping threads.
//!
//! Before time moves, every thread is asked whether it is blocked. Where very many timers come close
//! together, that is done once for a burst of them, and in between only the thread that has just
//! been woken is waited for. A real scheduler with that many threads may be as late with the others.

use std::time::Duration;

/// Bursts begin with this many pending timers, and go on until only this few are left.
const MANY: usize = 128;
const FEW: usize = 16;
const LENGTH: Duration = Duration::from_millis(25);

#[derive(Default)]
pub(super) struct Bursts {
    /// Of the present one.
    end: Option<Duration>,
    woken: Option<u32>,
}

impl Bursts {
    /// All threads were found blocked, with this many timers pending.
    pub(super) fn note_all_blocked(&mut self, now: Duration, timers: usize) {
        let least = if self.end.is_some() { FEW } else { MANY };
        (self.end, self.woken) = ((timers >= least).then(|| now + LENGTH), None);
    }

    /// `None` if the step has woken no thread.
    pub(super) fn note_step(&mut self, woken: Option<u32>) {
        self.woken = woken;
    }

    /// The only thread to wait for, if the next timer belongs to the present burst.
    pub(super) fn only_thread(&self, next_timer: Option<Duration>) -> Option<u32> {
        self.woken.filter(|_| next_timer.zip(self.end).is_some_and(|(next, end)| next <= end))
    }
}

#[test]
fn all_threads_are_asked_unless_many_timers_come_close_together() {
    let (mut bursts, soon) = (Bursts::default(), Some(LENGTH));
    for (timers, next, expected) in [
        (MANY - 1, soon, None),
        (MANY, soon, Some(7)),
        (MANY, Some(2 * LENGTH), None),
        (MANY, None, None),
        (FEW, soon, Some(7)),
        (FEW - 1, soon, None),
        (FEW, soon, None),
    ] {
        bursts.note_all_blocked(Duration::ZERO, timers);
        assert_eq!(bursts.only_thread(next), None);
        bursts.note_step(Some(7));
        assert_eq!(bursts.only_thread(next), expected, "{timers} {next:?}");
    }
}
