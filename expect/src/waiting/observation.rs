//! What one look at the program gives the state machine.

use std::time::{Duration, Instant};

pub(crate) struct Observation {
    pub(crate) now: Instant,
    /// There was output since the last observation, or there is more to read.
    pub(crate) output: bool,
    /// Some of our input has not reached the program.
    pub(crate) unread_input: bool,
    pub(crate) synchronized_update: bool,
    /// The terminal hands out whole lines. Programs that poll it do not leave it so.
    pub(crate) line_mode: bool,
    /// `None` where the kernel does not tell.
    pub(crate) threads: Option<Threads>,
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
#[cfg_attr(not(all(target_os = "linux", not(ttyproof_portable))), allow(dead_code))]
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

    /// The part of `elapsed` that the program had to itself since `earlier`: time on a core or
    /// blocked, but not time waiting for a core.
    pub(crate) fn own_time(&self, earlier: &Self, elapsed: Duration) -> Duration {
        let growth = |measure: fn(&Thread) -> Duration| -> Duration {
            let grown = |now: &Thread| {
                measure(now).saturating_sub(earlier.get(now.id).map(measure).unwrap_or_default())
            };
            self.all.iter().map(grown).sum()
        };
        // A thread's wait for a core is booked only once it gets one.
        if self.any(Activity::Running) || earlier.any(Activity::Running) {
            growth(|thread| thread.cpu).min(elapsed)
        } else {
            elapsed.saturating_sub(growth(|thread| thread.queued))
        }
    }
}
