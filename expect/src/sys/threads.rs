//! What a system tells of a program's threads.
#![cfg_attr(not(all(target_os = "linux", not(ttyproof_no_proc))), allow(dead_code))]

use std::time::Duration;

/// Whose threads a probe watches.
pub(crate) enum Subject<Lineage> {
    /// A process, its descendants, its session, and the daemons that its lineage covers.
    Process(u32, Lineage),
    /// The thread that was marked with a number, and the threads and processes that stem from it.
    Threads { first: u32, number: u32 },
}

/// The name of the thread that is to be marked with this number.
pub(crate) fn thread_name(number: u32) -> String {
    format!("pty-{number}")
}

#[derive(Clone, Debug)]
pub(crate) struct Threads {
    /// Of the program and its descendants, ordered by id.
    pub(crate) all: Vec<Thread>,
    /// At one instant none of them could run, and we had read all that they wrote.
    pub(crate) steady: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Thread {
    pub(crate) id: u32,
    pub(crate) process: u32,
    /// Its process is a daemon, or a descendant of one. Not told on a clock.
    pub(crate) in_daemon: bool,
    pub(crate) activity: Activity,
    /// How often it has been given a core.
    pub(crate) runs: u64,
    /// Its time on a core.
    pub(crate) cpu: Duration,
    /// Its time waiting for a core.
    pub(crate) queued: Duration,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Activity {
    Running,
    Stopped,
    Blocked(Block),
}

/// Stays the same for as long as no thread of a program on a clock runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct IdleMark {
    pub(crate) events: u64,
    pub(crate) cpu_time: Duration,
    /// Only the thread that a timer has just woken was asked, since more timers follow at once.
    pub(crate) is_partial: bool,
}

/// How much a scan finds out. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Depth {
    /// Who can run.
    States,
    /// Also who reads the terminal.
    Reader,
    /// Also the timers that are no argument of the call.
    Timers,
    /// Also whether pipes and sockets lead out of the program.
    Ends,
}

/// Whether a thread waits for the terminal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reading {
    #[default]
    No,
    /// It is in an edge-triggered epoll set, where some runtimes put every file that they open.
    Perhaps,
    Yes,
}

/// What a blocked thread waits for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Block {
    pub(crate) reading: Reading,
    /// It wakes by itself in at most this time.
    pub(crate) timer: Option<Duration>,
    /// The timer is all that it waits for.
    pub(crate) sleeps: bool,
    /// A clock has put it to sleep for reading the time so often. It would be running otherwise.
    pub(crate) spins: bool,
    /// Input that it has taken may reach the program only with the timer.
    pub(crate) holds_input: bool,
    /// It waits for a terminal of the program's own.
    pub(crate) relays: bool,
    /// Something outside the program can wake it, other than by what it `listens` for.
    pub(crate) awaits_outside: bool,
    /// It waits for a reply that the test's own server has not sent to its end.
    pub(crate) awaits_server: bool,
    /// It waits for a change of a file, or for a new connection.
    pub(crate) listens: bool,
    /// What may wake it at any moment, as far as the kernel tells us.
    pub(crate) unseen: Option<&'static str>,
    /// Tells one call, or one lock, from another.
    pub(crate) spot: u64,
}

impl Block {
    pub(crate) fn may_be_woken_from_outside(self) -> bool {
        self.awaits_outside || self.listens || self.unseen.is_some()
    }

    /// A call that we may not see, or cannot read.
    pub(crate) const HIDDEN: Self = Self {
        reading: Reading::No,
        timer: None,
        sleeps: false,
        spins: false,
        holds_input: false,
        relays: false,
        awaits_outside: true,
        awaits_server: false,
        listens: false,
        unseen: Some("a call that we cannot read"),
        spot: 0,
    };
}

impl Thread {
    pub(crate) fn block(&self) -> Block {
        match self.activity {
            Activity::Blocked(block) => block,
            _ => Block::default(),
        }
    }

    pub(crate) fn computes(&self) -> bool {
        self.activity == Activity::Running || self.block().spins
    }
}

impl Threads {
    pub(crate) fn get(&self, id: u32) -> Option<&Thread> {
        self.all.binary_search_by_key(&id, |thread| thread.id).ok().map(|index| &self.all[index])
    }

    pub(crate) fn any(&self, activity: Activity) -> bool {
        self.all.iter().any(|thread| thread.activity == activity)
    }

    pub(crate) fn compute(&self) -> bool {
        self.all.iter().any(Thread::computes)
    }

    pub(crate) fn blocks(&self) -> impl Iterator<Item = Block> {
        self.all.iter().map(Thread::block)
    }
}

/// What a tracer knows of a program.
#[allow(dead_code, reason = "only Linux has a tracer")]
pub(crate) struct TracedProcesses {
    pub(crate) processes: Vec<u32>,
    /// The inodes of the socket pairs that they have made.
    pub(crate) pairs: Vec<[u32; 2]>,
}
