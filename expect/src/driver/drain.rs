//! One thread for the whole process, which drains the sessions that no test is waiting on.
//!
//! A waiting test reads for itself, which saves a thread switch on every step. It holds a lease
//! meanwhile, and this thread keeps away until the lease has run out.
//!
//! It also looks out for the sessions' daemons, which here costs a test's steps nothing, and keeps
//! virtual time going for a program that serves a client.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, Weak};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::state::State;
use crate::sys::{DaemonTable, Handle, Interest, Watcher, lock};

/// How often sessions under a lease are looked at again.
const INTERVAL: Duration = Duration::from_millis(10);
/// How often new daemons are looked for, which have to die with this process.
const GUARD_INTERVAL: Duration = Duration::from_millis(50);

static DRAIN_THREAD: Mutex<Weak<DrainThread>> = Mutex::new(Weak::new());

/// What a session shares with the drain thread.
pub(crate) struct Shared {
    /// Empty once the session is dropped.
    pub(crate) state: Mutex<Option<State>>,
    /// When it was taken, and for how long.
    lease: Mutex<(Instant, Duration)>,
    daemons: Option<Arc<DaemonTable>>,
}

impl Shared {
    pub(crate) fn lease(&self, time: Duration) {
        *lock(&self.lease) = (Instant::now(), time);
    }

    fn is_leased(&self) -> bool {
        self.unattended_for() < INTERVAL / 2
    }

    fn unattended_for(&self) -> Duration {
        let (start, time) = *lock(&self.lease);
        start.elapsed().saturating_sub(time)
    }

    fn serve_clients(&self) {
        if self.unattended_for() >= GUARD_INTERVAL
            && let Ok(mut state) = self.state.try_lock()
        {
            state.iter_mut().for_each(|it| it.serve_clients(GUARD_INTERVAL));
            // A delayed reply waits to hear whose clock it is on.
            state
                .iter_mut()
                .filter(|it| it.clock_time().is_some())
                .for_each(|it| _ = it.sync_server());
        }
    }
}

/// A session's entry with the drain thread, which ends with the last of these.
pub(super) struct Registration {
    pub(super) shared: Arc<Shared>,
    pub(super) handle: Arc<Handle>,
    drain_thread: Arc<DrainThread>,
}

impl Registration {
    pub(super) fn new(drain_thread: Arc<DrainThread>, state: State) -> Self {
        let handle = state.backend().poll_handle().clone();
        let shared = Arc::new(Shared {
            daemons: state.backend().guarded_daemons(),
            state: Mutex::new(Some(state)),
            lease: Mutex::new((Instant::now(), Duration::ZERO)),
        });
        lock(&drain_thread.drain_loop.sessions).insert(Watcher::key(&handle), shared.clone());
        Self { shared, handle, drain_thread }
    }

    pub(super) fn start(&self) -> io::Result<()> {
        self.drain_thread.drain_loop.watcher.add(&self.handle)
    }

    /// After a hang-up. There will be nothing more to drain.
    pub(super) fn replace_handle(&mut self, handle: Arc<Handle>) {
        self.deregister();
        self.handle = handle;
    }

    fn deregister(&self) {
        lock(&self.drain_thread.drain_loop.sessions).remove(&Watcher::key(&self.handle));
        self.drain_thread.drain_loop.watcher.remove(&self.handle);
    }
}

impl Drop for Registration {
    fn drop(&mut self) {
        self.deregister();
    }
}

pub(crate) struct DrainThread {
    drain_loop: Arc<DrainLoop>,
    thread: Option<JoinHandle<()>>,
}

struct DrainLoop {
    watcher: Watcher,
    sessions: Mutex<BTreeMap<usize, Arc<Shared>>>,
    stop: AtomicBool,
}

impl DrainThread {
    pub(crate) fn get() -> io::Result<Arc<Self>> {
        let mut slot = lock(&DRAIN_THREAD);
        if let Some(drain_thread) = slot.upgrade() {
            return Ok(drain_thread);
        }
        let drain_loop = Arc::new(DrainLoop {
            watcher: Watcher::new()?,
            sessions: Mutex::default(),
            stop: false.into(),
        });
        let for_thread = drain_loop.clone();
        let thread =
            thread::Builder::new().name("ttyproof-drain".into()).spawn(move || for_thread.run())?;
        let drain_thread = Arc::new(Self { drain_loop, thread: Some(thread) });
        *slot = Arc::downgrade(&drain_thread);
        Ok(drain_thread)
    }
}

impl Drop for DrainThread {
    fn drop(&mut self) {
        self.drain_loop.stop.store(true, Ordering::Release);
        if let (Ok(()), Some(thread)) = (self.drain_loop.watcher.wake(), self.thread.take()) {
            let _ = thread.join();
        }
    }
}

impl DrainLoop {
    fn run(&self) {
        let (mut due, mut guarded_at) = (BTreeSet::new(), Instant::now());
        while !self.stop.load(Ordering::Acquire) {
            self.watcher
                .wait(Some(if due.is_empty() { GUARD_INTERVAL } else { INTERVAL }), &mut due);
            due.retain(|key| !self.drain(*key));
            if guarded_at.elapsed() >= GUARD_INTERVAL {
                let sessions: Vec<_> = lock(&self.sessions).values().cloned().collect();
                sessions.iter().flat_map(|it| &it.daemons).for_each(|table| table.guard());
                sessions.iter().for_each(|it| it.serve_clients());
                guarded_at = Instant::now();
            }
        }
    }

    /// False if the session has to be looked at again later.
    fn drain(&self, key: usize) -> bool {
        let Some(shared) = lock(&self.sessions).get(&key).cloned() else { return true };
        if shared.is_leased() {
            return false;
        }
        let Ok(mut state) = shared.state.try_lock() else { return false };
        let Some(state) = state.as_mut() else { return true };
        state.pump();
        if state.connection.interest() != Interest::Nothing {
            self.watcher.arm(state.backend().poll_handle());
        }
        state.connection.unsent() == 0
    }
}
