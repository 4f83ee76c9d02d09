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
    /// Since all threads were last seen blocked: the time that is not counted yet, and how much of
    /// it is known to have been waits for a core.
    uncounted: (Duration, Duration),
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
            self.now += both.map_or(elapsed, |(now, earlier)| {
                share(now, earlier, elapsed, &mut self.uncounted)
            });
        }
        self.now
    }

    pub(super) fn run_from(&mut self, now: Instant, threads: Option<Threads>) {
        self.previous = Some((now, threads));
    }

    /// The time until the next observation is not the program's fault.
    pub(super) fn stop(&mut self) {
        (self.previous, self.uncounted) = Default::default();
    }
}

/// The part of `elapsed` that the program had to itself.
fn share(
    threads: &Threads,
    earlier: &Threads,
    elapsed: Duration,
    uncounted: &mut (Duration, Duration),
) -> Duration {
    let growth = |measure: fn(&Thread) -> Duration| -> Duration {
        let grown = |now: &Thread| {
            measure(now).saturating_sub(earlier.get(now.id).map(measure).unwrap_or_default())
        };
        threads.all.iter().map(grown).sum()
    };
    let (cpu, queued) = (growth(|it| it.cpu).min(elapsed), growth(|it| it.queued));
    let (time, waits) = std::mem::take(uncounted);
    if !threads.any(Activity::Running) && !earlier.any(Activity::Running) {
        return elapsed.saturating_sub(queued);
    }
    // A thread's wait for a core is booked only once it gets one, and is lost when it ends. So the
    // sleeps between two looks count only when the same threads have all blocked again.
    let (time, waits) = (time + elapsed - cpu, waits + queued);
    if !threads.all.iter().map(|it| it.id).eq(earlier.all.iter().map(|it| it.id)) {
        cpu
    } else if threads.any(Activity::Running) {
        *uncounted = (time, waits);
        cpu
    } else {
        cpu + time.saturating_sub(waits)
    }
}

#[test]
fn a_poller_that_is_often_seen_waiting_for_a_core_still_gets_its_sleeps() {
    let (mut uncounted, mut own) = (Default::default(), Duration::ZERO);
    // In each 20 ms it sleeps for 15, and the look in the middle finds it waiting for a core.
    let at = |look: u64| {
        let activity =
            [Activity::Blocked(Default::default()), Activity::Running][look as usize % 2];
        let (cpu, queued) = (Duration::ZERO, ms(look / 2 * 5));
        Threads {
            all: vec![Thread {
                id: 1,
                process: 1,
                in_daemon: false,
                activity,
                runs: look,
                cpu,
                queued,
            }],
            steady: false,
        }
    };
    for look in 1..=100 {
        own += share(&at(look), &at(look - 1), ms(10), &mut uncounted);
    }
    assert_eq!(own, ms(750));
}
