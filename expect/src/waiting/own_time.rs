//! The program's own time: on a core or blocked, but not waiting for a core. Load does not use
//! it up, so every patience is measured in it. For a program on a clock, it is that clock's time.

use std::time::{Duration, Instant};

use super::observation::Observation;
use crate::sys::{Activity, Thread, Threads};

pub(super) const fn ms(millis: u64) -> Duration {
    Duration::from_millis(millis)
}

#[derive(Default)]
pub(super) struct OwnTime {
    now: Duration,
    previous: Option<(Instant, Option<Threads>)>,
}

impl OwnTime {
    pub(super) fn now(&self) -> Duration {
        self.now
    }

    /// Adds the time since `run_from`, and returns the present.
    pub(super) fn advance(&mut self, seen: &Observation) -> Duration {
        let (now, threads) = (seen.now, seen.threads.as_ref());
        if let Some(clock) = seen.clock {
            self.now = clock;
        } else if let Some((then, earlier)) = self.previous.take() {
            let elapsed = now.saturating_duration_since(then);
            let both = threads.zip(earlier.as_ref());
            self.now += both.map_or(elapsed, |(threads, earlier)| share(threads, earlier, elapsed));
        }
        self.now
    }

    pub(super) fn run_from(&mut self, now: Instant, threads: Option<Threads>) {
        self.previous = Some((now, threads));
    }

    /// The time until the next observation is not the program's fault.
    pub(super) fn stop(&mut self) {
        self.previous = None;
    }
}

/// The part of `elapsed` that the program had to itself.
fn share(threads: &Threads, earlier: &Threads, elapsed: Duration) -> Duration {
    let growth = |measure: fn(&Thread) -> Duration| -> Duration {
        let grown = |now: &Thread| {
            measure(now).saturating_sub(earlier.get(now.id).map(measure).unwrap_or_default())
        };
        threads.all.iter().map(grown).sum()
    };
    // A thread's wait for a core is booked only once it gets one.
    if threads.any(Activity::Running) || earlier.any(Activity::Running) {
        growth(|thread| thread.cpu).min(elapsed)
    } else {
        elapsed.saturating_sub(growth(|thread| thread.queued))
    }
}
