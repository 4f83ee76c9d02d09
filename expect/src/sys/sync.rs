//! Locks, and bounded waits for what is about to happen.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// Ignores poisoning, so that a test's panic does not keep its program from being ended.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Detaches a thread that does not finish in time.
pub(crate) fn join_with_timeout(thread: JoinHandle<()>) {
    poll_until(|| thread.is_finished());
    if thread.is_finished() {
        let _ = thread.join();
    }
}

/// Waits for something that is about to happen by itself, such as the death of a killed process.
/// Gives up after a while, since dropping a session must never hang.
pub(crate) fn poll_until(mut done: impl FnMut() -> bool) {
    const LIMIT: Duration = Duration::from_secs(3);
    let start = Instant::now();
    while !done() && start.elapsed() < LIMIT {
        std::thread::sleep((start.elapsed() / 4).min(Duration::from_millis(20)));
    }
}
