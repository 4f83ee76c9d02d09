//! Copies requests and replies into the traces of the tests that use the server.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use ttyproof_trace::{Message, Tracer, WeakTracer};

/// Clones share it.
#[derive(Clone, Debug, Default)]
pub(super) struct Traffic(Arc<Mutex<Vec<WeakTracer>>>);

impl Traffic {
    fn lock(&self) -> MutexGuard<'_, Vec<WeakTracer>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn tracers(&self) -> Vec<Tracer> {
        self.lock().iter().filter_map(WeakTracer::upgrade).collect()
    }

    pub(super) fn trace_to(&self, tracer: &Tracer) {
        let mut all = self.lock();
        all.retain(|it| it.upgrade().is_some_and(|it| !it.shares_trace_with(tracer)));
        all.push(tracer.downgrade());
    }

    /// The message is made only if there is a trace.
    pub(super) fn add(&self, message: impl Fn() -> Message) {
        self.tracers().iter().for_each(|it| it.message(message()));
    }

    pub(super) fn note_credentials<'a>(&self, credentials: impl Iterator<Item = &'a str>) {
        let tracers = self.tracers();
        credentials.for_each(|it| tracers.iter().for_each(|tracer| tracer.credential(it)));
    }
}
