use std::time::{Duration, Instant};

/// Waits for something that is about to happen by itself, such as the death of a killed process.
/// Gives up after a while, since dropping a session must never hang.
pub(crate) fn await_briefly(mut done: impl FnMut() -> bool) {
    const LIMIT: Duration = Duration::from_secs(3);
    let start = Instant::now();
    while !done() && start.elapsed() < LIMIT {
        std::thread::sleep((start.elapsed() / 4).min(Duration::from_millis(20)));
    }
}
