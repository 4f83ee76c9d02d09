//! What becomes of the daemons that programs and helpers leave behind.

use std::fmt;
use std::io::Write;
use std::sync::{Arc, Mutex};

use ttyproof_trace::Secrets;
use ttyproof_vterm::syntax::visible;

use crate::sys::{Clock, DaemonTable, lock};
use crate::wording::shorten;

/// The daemons of programs that belong together: those in one sandbox, or in one script.
///
/// When the last clone is dropped, a sandbox's daemons and those on a clock are ended. Any other
/// may be shared with something outside the test, so it is left, and named on standard error.
#[derive(Clone, Default)]
pub struct Daemons(Arc<Inner>);

#[derive(Default)]
struct Inner {
    table: Arc<DaemonTable>,
    is_sandboxed: bool,
    /// What closed programs have left running on their clocks.
    clocks: Mutex<Vec<Clock>>,
    secrets: Mutex<Secrets>,
    is_finished: Mutex<bool>,
}

impl Daemons {
    pub(crate) fn of_sandbox() -> Self {
        let mut inner = Inner::default();
        inner.is_sandboxed = true;
        Self(Arc::new(inner))
    }

    pub(crate) fn table(&self) -> &Arc<DaemonTable> {
        &self.0.table
    }

    /// The table, if its daemons have to die with this process.
    pub(crate) fn guarded_table(&self) -> Option<&Arc<DaemonTable>> {
        self.0.is_sandboxed.then_some(self.table())
    }

    /// Ends a program on a clock, and keeps its daemons for the next one.
    pub(crate) fn retire(&self, clock: Clock) {
        let rest = clock.end_program();
        lock(&self.0.clocks).extend(rest);
    }

    /// Has the daemons of closed programs keep time with this one.
    pub(crate) fn resume_with(&self, clock: &mut Clock) {
        lock(&self.0.clocks).drain(..).for_each(|earlier| clock.join(earlier));
    }

    /// Keeps these out of the notes. They take the place of those so far, since a test only adds to them.
    pub(crate) fn hide(&self, secrets: &Secrets) {
        lock(&self.0.secrets).clone_from(secrets);
    }

    /// Does now what dropping would, and returns the notes. Drop the sessions and helpers first.
    pub fn finish(&self, secrets: &Secrets) -> Vec<String> {
        self.hide(secrets);
        self.0.finish()
    }
}

impl Inner {
    fn finish(&self) -> Vec<String> {
        lock(&self.clocks).clear();
        if std::mem::replace(&mut *lock(&self.is_finished), true) {
            return Vec::new();
        } else if self.is_sandboxed {
            self.table.kill_all();
            return Vec::new();
        }
        let note = |(id, words): (u32, Vec<String>)| {
            let command = lock(&self.secrets).redact(&words.join(" "));
            let command = shorten(visible(&command));
            format!(
                "the daemon {id} (`{command}`) is left running; run the test in a sandbox to have it killed at the end"
            )
        };
        self.table.list().into_iter().map(note).collect()
    }
}

impl Drop for Inner {
    fn drop(&mut self) {
        for note in self.finish() {
            // The test harness shows what `eprintln!` writes only if the test fails.
            let _ = writeln!(std::io::stderr(), "note: {note}");
        }
    }
}

impl fmt::Debug for Daemons {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Daemons").finish_non_exhaustive()
    }
}
