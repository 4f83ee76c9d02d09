//! A clock for the program that only the test moves.
//!
//! A thread of ours traces the program, and a seccomp filter stops it in the calls that read or
//! wait for time. When to move time is decided elsewhere.

mod calls;
mod dial;
mod raw;
mod set_time;
#[cfg(target_arch = "x86_64")]
mod shim;
mod stillness;
mod terminal;
mod thread;
mod timers;
mod tracer;
mod vdso;
mod waits;
mod world;

use std::io::{self, Read, Write};
use std::net::Shutdown;
use std::os::fd::AsRawFd;
use std::os::unix::net::UnixStream;
use std::process::{Child, Command};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError, TryLockError, mpsc};
use std::thread::JoinHandle;
use std::time::Duration;

use self::dial::Dial;
use self::raw::Order;
use self::stillness::{Known, Stillness};
use self::terminal::Terminal;
use self::world::{Errand, World};
use super::task::proc_is_ours;
use crate::sys::briefly::await_briefly;
use crate::sys::pty::PtyPair;
use crate::sys::signal::Signal;
use crate::sys::status::ExitStatus;
use crate::sys::threads::{Activity, Household, Mark, Threads};
use crate::timeline::Owner;

/// Dropping it kills all that it traces.
pub(crate) struct Clock {
    world: Arc<Mutex<World>>,
    leader: u32,
    status: Arc<OnceLock<ExitStatus>>,
    tracer: Option<JoinHandle<()>>,
    stillness: Stillness,
}

fn lock(world: &Mutex<World>) -> MutexGuard<'_, World> {
    world.lock().unwrap_or_else(PoisonError::into_inner)
}

fn known(world: &World) -> Vec<Known> {
    let all = world.tracees.iter();
    all.map(|(id, it)| Known { id: *id, process: it.process, suspended: it.suspended }).collect()
}

impl Clock {
    /// Starts the program with `spawn`. The outer error is the clock's, and the inner one its own.
    pub(crate) fn start(
        mut command: Command,
        spawn: impl FnOnce(&mut Command) -> io::Result<Child>,
        epoch: Duration,
        pty: &PtyPair,
    ) -> io::Result<io::Result<Self>> {
        if !proc_is_ours() {
            return Err(io::Error::other("it needs a /proc of this PID namespace"));
        }
        let world = Arc::new(Mutex::new(World::new(Dial::new(epoch), Terminal::new(pty)?)));
        let ((for_child, for_tracer), (tell, told)) = (UnixStream::pair()?, mpsc::channel());
        raw::meet_tracer(
            &mut command,
            for_child.as_raw_fd(),
            for_tracer.as_raw_fd(),
            calls::filter(),
        );
        let shared = world.clone();
        let tracer =
            std::thread::Builder::new().name("ttyproof-clock".into()).spawn(move || {
                seize(&for_tracer, &shared);
                // Until the spawn is over, a child that has failed is the standard library's to reap.
                let Ok(leader) = told.recv() else { return };
                drop(for_tracer);
                while let Ok((id, status)) = raw::next_event() {
                    let mut world = lock(&shared);
                    world.handle(id, status, leader).unwrap_or_else(|error| world.fail(&error));
                }
            })?;
        let leader = spawn(&mut command).map(|child| child.id());
        let _ = for_child.shutdown(Shutdown::Both);
        match leader {
            Ok(leader) => {
                lock(&world).tracees.entry(leader).or_default().process = leader;
                let _ = tell.send(leader);
                Ok(Ok(Self {
                    status: lock(&world).status.clone(),
                    world: world.clone(),
                    leader,
                    tracer: Some(tracer),
                    stillness: Stillness::default(),
                }))
            }
            Err(error) => {
                drop((tell, command));
                let _ = tracer.join();
                lock(&world).trouble.take().map_or(Ok(Err(error)), |why| Err(io::Error::other(why)))
            }
        }
    }

    pub(crate) fn leader(&self) -> u32 {
        self.leader
    }

    pub(crate) fn status(&self) -> Option<ExitStatus> {
        self.status.get().copied()
    }

    pub(crate) fn trouble(&self) -> Option<String> {
        lock(&self.world).trouble.clone()
    }

    pub(crate) fn signal(&self, signal: Signal) -> io::Result<()> {
        let _world = lock(&self.world);
        self.status()
            .map_or_else(|| crate::sys::raw::signal_process(self.leader, signal), |_| Ok(()))
    }

    /// The time since the program's start.
    pub(crate) fn now(&self) -> Duration {
        lock(&self.world).timeline.now()
    }

    pub(crate) fn next_timer(&self) -> Option<Duration> {
        lock(&self.world).timeline.next()
    }

    pub(crate) fn household(&self) -> Household {
        let world = lock(&self.world);
        Household { processes: world.processes(), pairs: world.pairs.iter().copied().collect() }
    }

    /// Moves on to the next timer and fires it, or else to `limit`. True if one fired.
    pub(crate) fn step(&mut self, limit: Duration) -> bool {
        let mut world = lock(&self.world);
        let fired = world.step(limit).inspect_err(|error| world.fail(error));
        if let Ok(Some(Owner::Thread(id))) = fired {
            self.stillness.suspect(id);
        }
        !matches!(fired, Ok(None))
    }

    /// The time that its living processes have had on a core.
    pub(crate) fn work(&self) -> Duration {
        stillness::work(&known(&lock(&self.world)))
    }

    /// If every thread is blocked: a mark that stays the same until one has run.
    pub(crate) fn stillness(&mut self) -> Option<Mark> {
        // A tracer at work means a stopped thread, and to wait for the lock would be to sleep.
        let (events, threads) = match self.world.try_lock() {
            Err(TryLockError::WouldBlock) => None,
            Err(TryLockError::Poisoned(world)) => Some(world.into_inner()),
            Ok(world) => Some(world),
        }
        .map(|world| (world.events, known(&world)))?;
        let (work, calls) = self.stillness.check(&threads)?;
        let mut world = Some(lock(&self.world)).filter(|world| world.events == events)?;
        // A plain read does not stop, so its timeout is set when it is first seen.
        let timeout = world.terminal.read_timeout();
        for (id, call) in calls {
            let reads = || {
                matches!(call.number, libc::SYS_read | libc::SYS_readv)
                    && world.terminal.is(id, call.arguments[0])
            };
            let read = (timeout.is_some() && reads()).then(|| self.stillness.runs(id)).flatten();
            let known =
                world.tracees.get_mut(&id).map(|it| std::mem::replace(&mut it.timed_read, read));
            if known != Some(read) {
                let end = read.and(timeout).map(|timeout| world.timeline.now() + timeout);
                world.set_timeout(id, end);
            }
        }
        Some(Mark { events, work })
    }

    /// Gives the threads the timers that the kernel knows nothing of.
    pub(crate) fn add_timers(&self, threads: &mut Threads) {
        let world = lock(&self.world);
        let left = |owner| world.timeline.get(owner).map(|timer| world.timeline.left(timer));
        let owners = world.timeline.owners().into_iter();
        let mut of_no_thread =
            owners.filter(|it| !matches!(it, Owner::Thread(_))).filter_map(left).min();
        for thread in &mut threads.all {
            if let Activity::Blocked(block) = &mut thread.activity {
                let errand = world.tracees.get(&thread.id).and_then(|it| it.errand);
                block.sleeps = matches!(errand, Some(Errand::Wait(wait)) if wait.is_sleep());
                block.spins = matches!(errand, Some(Errand::Wait(wait)) if wait.is_spin());
                block.timer =
                    left(Owner::Thread(thread.id)).into_iter().chain(of_no_thread.take()).min();
                block.unseen = None;
            }
        }
    }
}

/// Takes on each child that the spawn makes. There may be several, if its `exec` is tried again.
fn seize(mut line: &UnixStream, world: &Mutex<World>) {
    let mut id = [0; 4];
    while line.read_exact(&mut id).is_ok() {
        let seized = raw::order(Order::Seize, u32::from_ne_bytes(id), tracer::OPTIONS);
        if let Err(error) = &seized {
            let why =
                format!("tracing is forbidden here, or a debugger is attached (ptrace: {error})");
            lock(world).trouble = Some(why);
        }
        let _ = line.write_all(&[seized.is_ok().into()]);
    }
}

impl Drop for Clock {
    fn drop(&mut self) {
        lock(&self.world).end();
        if let Some(tracer) = self.tracer.take() {
            await_briefly(|| tracer.is_finished());
            if tracer.is_finished() {
                let _ = tracer.join();
            }
        }
    }
}
