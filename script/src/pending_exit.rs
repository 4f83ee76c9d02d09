//! The exit that a test has to check before a crashed program's screen may be stored.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use ttyproof_expect::host::Host;

/// Tells whether the test has asked for the exit of a program that has crashed.
#[derive(Clone, Debug)]
pub struct PendingExit(Arc<AtomicBool>);

impl PendingExit {
    pub(crate) fn of(program: &mut Host<'_>) -> Self {
        let is_asked = Arc::new(AtomicBool::new(false));
        let flag = is_asked.clone();
        program.defer_until_exit(move || flag.store(true, Ordering::Relaxed));
        Self(is_asked)
    }

    /// Once it has, the screen may be stored.
    pub fn is_asked(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
