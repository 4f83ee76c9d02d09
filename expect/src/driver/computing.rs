//! In virtual time, a thread that computes cannot hold up the others' timers, or the test, for ever.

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
}

impl Computing {
    pub(super) fn new(last_quiescence: IdleMark) -> Self {
        let (start, last_total) = (Instant::now(), last_quiescence.cpu_time);
        Self { start, last_input: start, last_total, cpu: Duration::ZERO, grace_end: None }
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

    pub(super) fn falls_back(&self, goal: Goal, timeout: Duration) -> bool {
        let is_patience_over = self.cpu >= PATIENCE.min(timeout / 2);
        is_patience_over
            && goal.stability == Stability::NotNeeded
            && goal.reader != Reader::Proven
            && self.last_input.elapsed() >= QUIET[usize::from(goal.whole_frame)]
    }
}
