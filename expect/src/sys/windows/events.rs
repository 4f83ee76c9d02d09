//! Waiting for flags. Windows cannot wait for a pipe, so the threads that read them set these.

use std::collections::BTreeMap;
use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex};
use std::time::Duration;

use crate::sys::sync::lock;
use crate::sys::terminal::Interest;

/// One for all flags, since a thread may wait for several.
static CHANGED: (Mutex<()>, Condvar) = (Mutex::new(()), Condvar::new());

/// A flag, which counts as readable while it is set.
#[derive(Clone, Debug, Default)]
pub struct Handle(Arc<AtomicBool>);

/// Something that can be waited for.
pub type Source<'a> = &'a Handle;

impl Handle {
    fn is_set(&self) -> bool {
        self.0.load(Ordering::Acquire)
    }

    fn set(&self) {
        self.0.store(true, Ordering::Release);
        announce();
    }

    fn take(&self) -> bool {
        self.0.swap(false, Ordering::AcqRel)
    }
}

fn announce() {
    let _waiters_are_asleep = lock(&CHANGED.0);
    CHANGED.1.notify_all();
}

fn wait(longest: Option<Duration>, mut is_over: impl FnMut() -> bool) {
    let longest = longest.unwrap_or(Duration::MAX);
    drop(CHANGED.1.wait_timeout_while(lock(&CHANGED.0), longest, |()| !is_over()));
}

pub(crate) struct Notifier(Arc<Handle>);

impl Notifier {
    pub(crate) fn new() -> io::Result<Self> {
        Ok(Self(Arc::default()))
    }

    pub(crate) fn handle(&self) -> &Arc<Handle> {
        &self.0
    }

    pub(crate) fn set(&mut self, is_readable: bool) {
        if is_readable { self.0.set() } else { _ = self.0.take() }
    }
}

pub(crate) fn source(open: &Handle) -> Source<'_> {
    open
}

pub(crate) fn await_any<'a>(
    (terminal, interest): (&'a Handle, Interest),
    others: impl Iterator<Item = Source<'a>>,
    longest: Duration,
) {
    let sources = others.chain((interest != Interest::Nothing).then_some(terminal));
    await_readable(&sources.collect::<Vec<_>>(), Some(longest));
}

/// Blocks until one of them can be read, and tells which.
pub fn await_readable(sources: &[Source<'_>], longest: Option<Duration>) -> Vec<bool> {
    wait(longest, || sources.iter().any(|it| it.is_set()));
    sources.iter().map(|it| it.is_set()).collect()
}

#[derive(Default)]
pub(crate) struct Watcher {
    armed: Mutex<BTreeMap<usize, Handle>>,
    wakeup: Handle,
}

impl Watcher {
    pub(crate) fn new() -> io::Result<Self> {
        Ok(Self::default())
    }

    pub(crate) fn key(terminal: &Handle) -> usize {
        Arc::as_ptr(&terminal.0).addr()
    }

    pub(crate) fn add(&self, terminal: &Handle) -> io::Result<()> {
        self.arm(terminal);
        Ok(())
    }

    pub(crate) fn arm(&self, terminal: &Handle) {
        lock(&self.armed).insert(Self::key(terminal), terminal.clone());
        announce();
    }

    pub(crate) fn remove(&self, terminal: &Handle) {
        lock(&self.armed).remove(&Self::key(terminal));
    }

    pub(crate) fn wake(&self) -> io::Result<()> {
        self.wakeup.set();
        Ok(())
    }

    pub(crate) fn wait(&self, longest: Option<Duration>, due: &mut impl Extend<usize>) {
        wait(longest, || self.wakeup.take() || lock(&self.armed).values().any(Handle::is_set));
        lock(&self.armed).retain(|key, terminal| {
            let is_due = terminal.is_set();
            due.extend(is_due.then_some(*key));
            !is_due
        });
    }
}
