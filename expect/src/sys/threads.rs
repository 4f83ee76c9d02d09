//! What a system tells of a program's threads.
#![cfg_attr(not(all(target_os = "linux", not(ttyproof_portable))), allow(dead_code))]

use std::time::Duration;

/// Whose threads a probe watches.
pub(crate) enum Subject {
    /// A process and its descendants.
    Process(u32),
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
    /// Blocked, in a call that we may not see.
    Hidden,
}

/// What a blocked thread waits for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Block {
    pub(crate) reads_terminal: bool,
    pub(crate) awaits_socket: bool,
    /// It wakes by itself in at most this time.
    pub(crate) timer: Option<Duration>,
    /// The timer is all that it waits for.
    pub(crate) sleeps: bool,
}

impl Thread {
    pub(crate) fn block(&self) -> Block {
        match self.activity {
            Activity::Blocked(block) => block,
            _ => Block::default(),
        }
    }
}

impl Threads {
    pub(crate) fn get(&self, id: u32) -> Option<&Thread> {
        self.all.binary_search_by_key(&id, |thread| thread.id).ok().map(|index| &self.all[index])
    }

    pub(crate) fn any(&self, activity: Activity) -> bool {
        self.all.iter().any(|thread| thread.activity == activity)
    }

    pub(crate) fn reader(&self) -> Option<&Thread> {
        self.all.iter().find(|thread| thread.block().reads_terminal)
    }
}
