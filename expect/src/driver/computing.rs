//! In virtual time, a thread that computes cannot hold up the others' timers, or the test, for ever.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use crate::sys::IdleMark;
use crate::waiting::{Goal, Reader, Stability};

/// The CPU time for which timers wait. Most work is over by then, and so takes the same time in
/// every run.
const GRACE: Duration = Duration::from_secs(1);
/// The same, once timers have not waited in this run, or half of the wait's real time is gone.
const SHORT_GRACE: Duration = Duration::from_millis(20);
/// The CPU time after which a quiet period stands in for quiescence, as it does in real time.
const PATIENCE: Duration = Duration::from_secs(5);
/// That period, since the last input, before an input and before a look.
const QUIET: [Duration; 2] = [Duration::from_millis(25), Duration::from_millis(400)];

/// A stretch of time in which the program has never been quiescent.
pub(super) struct Computing {
    start: Instant,
    last_input: Instant,
    /// The CPU time of the living processes at the last look.
    last_total: Duration,
    /// Since the start.
    cpu: Duration,
    /// The time on the clock, the CPU time and the real time at which the grace ran out.
    grace_end: Option<(Duration, Duration, Instant)>,
    /// By each timer's end: how far the reach was ahead of the clock when that timer was set.
    head_starts: BTreeMap<Duration, Duration>,
}

impl Computing {
    pub(super) fn new(last_quiescence: IdleMark) -> Self {
        let (start, last_total) = (Instant::now(), last_quiescence.cpu_time);
        let (cpu, grace_end, head_starts) = Default::default();
        Self { start, last_input: start, last_total, cpu, grace_end, head_starts }
    }

    pub(super) fn note_input(&mut self) {
        self.last_input = Instant::now();
    }

    /// The time up to which timers are overdue, if any is. `cpu` is that of the living processes.
    pub(super) fn reach(
        &mut self,
        now: Duration,
        cpu: Duration,
        timeout: Duration,
        has_forced_time: bool,
    ) -> Option<Duration> {
        // A process that ends takes its CPU time with it.
        self.cpu += cpu.saturating_sub(std::mem::replace(&mut self.last_total, cpu));
        let is_urgent = has_forced_time || self.start.elapsed() >= timeout / 2;
        if self.cpu >= if is_urgent { SHORT_GRACE } else { GRACE } {
            self.grace_end.get_or_insert((now, self.cpu, Instant::now()));
        }
        let (then, cpu, real) = self.grace_end?;
        Some(then + (self.cpu - cpu).min(real.elapsed()))
    }

    /// Whether the first of these timers is overdue. Work from before a timer was set does not count
    /// for it, or a timeout that follows long work would fire at once.
    pub(super) fn is_overdue(&mut self, ends: &[Duration], now: Duration, reach: Duration) -> bool {
        // A small lead is only the time between two looks, which a chain of timers has to catch up.
        let lead =
            Some(reach.saturating_sub(now)).filter(|it| *it > SHORT_GRACE).unwrap_or_default();
        let head_start =
            |end: &Duration| (*end, self.head_starts.get(end).copied().unwrap_or(lead));
        self.head_starts = ends.iter().map(head_start).collect();
        self.head_starts
            .first_key_value()
            .is_some_and(|(end, lead)| end.saturating_add(*lead) <= reach)
    }

    pub(super) fn falls_back(&self, goal: Goal, timeout: Duration) -> bool {
        let is_patience_over = self.cpu >= PATIENCE.min(timeout / 2);
        is_patience_over
            && goal.stability == Stability::NotNeeded
            && goal.reader != Reader::Proven
            && self.last_input.elapsed() >= QUIET[usize::from(goal.whole_frame)]
    }
}

#[test]
fn a_timer_gets_only_the_work_since_it_was_set() {
    let (mut computing, at) = (Computing::new(IdleMark::default()), Duration::from_secs);
    assert!(!computing.is_overdue(&[at(20)], at(0), at(0)));
    assert!(!computing.is_overdue(&[at(1), at(20)], at(0), at(10)));
    assert!(computing.is_overdue(&[at(1), at(20)], at(0), at(11)));
    assert!(computing.is_overdue(&[at(20)], at(1), at(20)));
}
