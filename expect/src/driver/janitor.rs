//! One thread for the whole process, which drains the sessions that no test is waiting on.
//!
//! A waiting test reads for itself, which saves a thread switch on every step. It holds a lease
//! meanwhile, and the janitor keeps away until the lease has run out.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::state::State;
use crate::sys::{Handle, Interest, Watcher};

/// How often sessions under a lease are looked at again.
const ROUND: Duration = Duration::from_millis(10);

static JANITOR: Mutex<Weak<Janitor>> = Mutex::new(Weak::new());

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What a session and the janitor both reach.
pub(crate) struct Shared {
    /// Empty once the session is dropped.
    pub(crate) state: Mutex<Option<State>>,
    /// When it was taken, and for how long.
    lease: Mutex<(Instant, Duration)>,
}

impl Shared {
    pub(crate) fn lease(&self, time: Duration) {
        *lock(&self.lease) = (Instant::now(), time);
    }

    fn is_leased(&self) -> bool {
        let (start, time) = *lock(&self.lease);
        start.elapsed().saturating_sub(time) < ROUND / 2
    }
}

/// A session's place in the janitor's care. The thread ends with the last of these.
pub(crate) struct Ticket {
    pub(crate) shared: Arc<Shared>,
    pub(crate) master: Arc<Handle>,
    janitor: Arc<Janitor>,
}

impl Ticket {
    /// The session's state is to be put into `shared` afterwards.
    pub(crate) fn new(master: Arc<Handle>) -> io::Result<Self> {
        let janitor = Janitor::get()?;
        let shared = Arc::new(Shared {
            state: Mutex::new(None),
            lease: Mutex::new((Instant::now(), Duration::ZERO)),
        });
        lock(&janitor.rounds.sessions).insert(Watcher::key(&master), shared.clone());
        Ok(Self { shared, master, janitor })
    }

    pub(crate) fn start(&self, state: State) -> io::Result<()> {
        *lock(&self.shared.state) = Some(state);
        self.shared.lease(Duration::ZERO);
        self.janitor.rounds.watcher.add(&self.master)
    }

    /// Lets go of the master. There will be nothing more to drain.
    pub(crate) fn swap_master(&mut self, stand_in: Arc<Handle>) {
        self.leave();
        self.master = stand_in;
    }

    fn leave(&self) {
        lock(&self.janitor.rounds.sessions).remove(&Watcher::key(&self.master));
        self.janitor.rounds.watcher.remove(&self.master);
    }
}

impl Drop for Ticket {
    fn drop(&mut self) {
        self.leave();
    }
}

struct Janitor {
    rounds: Arc<Rounds>,
    thread: Option<JoinHandle<()>>,
}

struct Rounds {
    watcher: Watcher,
    sessions: Mutex<BTreeMap<usize, Arc<Shared>>>,
    stop: AtomicBool,
}

impl Janitor {
    fn get() -> io::Result<Arc<Self>> {
        let mut slot = lock(&JANITOR);
        if let Some(janitor) = slot.upgrade() {
            return Ok(janitor);
        }
        let rounds = Arc::new(Rounds {
            watcher: Watcher::new()?,
            sessions: Mutex::default(),
            stop: false.into(),
        });
        let for_thread = rounds.clone();
        let thread =
            thread::Builder::new().name("ttyproof-drain".into()).spawn(move || for_thread.run())?;
        let janitor = Arc::new(Self { rounds, thread: Some(thread) });
        *slot = Arc::downgrade(&janitor);
        Ok(janitor)
    }
}

impl Drop for Janitor {
    fn drop(&mut self) {
        self.rounds.stop.store(true, Ordering::Release);
        if let (Ok(()), Some(thread)) = (self.rounds.watcher.wake(), self.thread.take()) {
            let _ = thread.join();
        }
    }
}

impl Rounds {
    fn run(&self) {
        let mut due = BTreeSet::new();
        while !self.stop.load(Ordering::Acquire) {
            self.watcher.wait((!due.is_empty()).then_some(ROUND), &mut due);
            due.retain(|key| !self.serve(*key));
        }
    }

    /// False if the session has to be looked at again later.
    fn serve(&self, key: usize) -> bool {
        let Some(shared) = lock(&self.sessions).get(&key).cloned() else { return true };
        if shared.is_leased() {
            return false;
        }
        let Ok(mut state) = shared.state.try_lock() else { return false };
        let Some(state) = state.as_mut() else { return true };
        state.pump();
        if state.wire.interest() != Interest::Nothing {
            self.watcher.arm(&state.wire.pty.master);
        }
        state.wire.unsent() == 0
    }
}
