//! The time of one wait: when it is up, and how long each pause in it lasts.

use std::time::{Duration, Instant};

/// The bounds of a pause between two scans, and between two looks for an exit.
const WATCH: [Duration; 2] = [Duration::from_micros(10), Duration::from_millis(20)];
const LISTEN: [Duration; 2] = [Duration::from_millis(2), Duration::from_millis(50)];

/// What a verb says after each look at the state.
pub(crate) enum Progress<T> {
    Done(T),
    /// It waits for something that only another scan can show.
    Watch,
    /// It waits for output, for room to write, or for the exit.
    Listen,
}

pub(super) struct Countdown {
    start: Instant,
    limit: Duration,
    /// The count of reads and fired timers, and when it was first seen.
    last_activity: Option<(u64, Instant)>,
}

impl Countdown {
    pub(super) fn start(limit: Duration) -> Self {
        Self { start: Instant::now(), limit, last_activity: None }
    }

    pub(super) fn is_up(&self) -> bool {
        self.start.elapsed() >= self.limit
    }

    pub(super) fn has_paused(&self) -> bool {
        self.last_activity.is_some()
    }

    /// The longer the silence, the longer it is likely to last. A pause is this `part` of it.
    pub(super) fn next_pause<T>(
        &mut self,
        progress: &Progress<T>,
        activity: u64,
        part: u32,
    ) -> Duration {
        let now = Instant::now();
        self.last_activity.take_if(|(known, _)| *known != activity);
        let (_, since) = *self.last_activity.get_or_insert((activity, now));
        let [shortest, longest] = if matches!(progress, Progress::Watch) { WATCH } else { LISTEN };
        ((now - since) / part)
            .clamp(shortest, longest)
            .min(self.limit.saturating_sub(now - self.start))
    }
}
