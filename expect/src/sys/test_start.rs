//! When a test has started. On a program's clock, files that are written since have its time.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, SystemTime};

/// The start of a test, which its programs share.
#[derive(Clone, Debug)]
pub struct TestStart {
    /// From 1970. `None` stands for the start of this process.
    pub(crate) stamp: Option<Duration>,
    has_program: Arc<AtomicBool>,
}

impl TestStart {
    /// A Rust test has a thread of its own, and nothing tells when that was started.
    pub(crate) fn of_thread() -> Self {
        thread_local!(static OWN: TestStart = TestStart { stamp: None, has_program: Arc::default() });
        OWN.with(Self::clone)
    }

    /// True for the first caller.
    pub(crate) fn is_first_program(&self) -> bool {
        !self.has_program.swap(true, Ordering::Relaxed)
    }
}

impl From<SystemTime> for TestStart {
    fn from(time: SystemTime) -> Self {
        Self {
            stamp: time.duration_since(SystemTime::UNIX_EPOCH).ok(),
            has_program: Arc::default(),
        }
    }
}
