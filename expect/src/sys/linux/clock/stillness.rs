//! Whether every traced thread is blocked. This is asked between any two timers, so it reads less
//! than a probe does.

use std::collections::BTreeMap;
use std::time::Duration;

use crate::sys::linux::raw::cpu_time;
use crate::sys::linux::task::{Call, Task};

/// What the tracer knows of a thread.
pub(super) struct Known {
    pub(super) id: u32,
    pub(super) process: u32,
    pub(super) suspended: Option<u64>,
}

#[derive(Default)]
pub(super) struct Stillness {
    threads: BTreeMap<u32, Sleeper>,
    /// The thread that was last found running, which is the likeliest to be running still.
    suspect: u32,
}

struct Sleeper {
    task: Task,
    /// Its run count, its work and its call when it was last seen asleep.
    last_sleep: Option<((u64, Duration), Call)>,
}

/// The time that these threads' processes have had on a core.
pub(super) fn work(threads: &[Known]) -> Duration {
    let leaders = threads.iter().filter(|it| it.id == it.process);
    leaders.filter_map(|it| cpu_time(it.process).ok()).sum()
}

impl Stillness {
    /// If there was an instant at which all were blocked, returns their work so far and each one's call.
    ///
    /// A thread that wakes another after we have asked that one has run, and is asked later itself.
    /// It is off its core then, so its run shows in the sum.
    pub(super) fn check(&mut self, threads: &[Known]) -> Option<(Duration, Vec<(u32, Call)>)> {
        if let Some(suspect) = threads.iter().find(|it| it.id == self.suspect) {
            self.call_of(suspect)?;
        }
        self.threads.retain(|id, _| threads.binary_search_by_key(id, |it| it.id).is_ok());
        let (before, mut calls) = (work(threads), Vec::with_capacity(threads.len()));
        for thread in threads {
            self.suspect = thread.id;
            calls.extend(self.call_of(thread)?.map(|call| (thread.id, call)));
        }
        self.suspect = 0;
        (work(threads) == before).then_some((before, calls))
    }

    /// Says that this thread has been woken.
    pub(super) fn suspect(&mut self, id: u32) {
        self.suspect = id;
    }

    pub(super) fn runs(&mut self, id: u32) -> Option<u64> {
        Some(self.threads.get_mut(&id)?.task.schedule().ok()?.runs)
    }

    /// `None` if the thread can run, or is stopped for the tracer.
    fn call_of(&mut self, Known { id, process, suspended }: &Known) -> Option<Option<Call>> {
        let new = || Sleeper { task: Task::watched(*process, *id), last_sleep: None };
        let Sleeper { task, last_sleep } = self.threads.entry(*id).or_insert_with(new);
        // Only the state shows a thread that is on its way to a core. Its call still shows as blocked.
        let stat = task.stat().ok().filter(|it| !it.can_run())?;
        let counts = task.schedule().ok().map(|it| (it.runs, it.cpu))?;
        match (stat.state, *last_sleep) {
            (b'S', Some((then, call))) if then == counts => Some(Some(call)),
            (b'S', _) => {
                let call = task.syscall().map_or(Some(None), |call| call.map(Some))?;
                let has_stayed = task.schedule().is_ok_and(|it| (it.runs, it.cpu) == counts);
                *last_sleep = call.filter(|_| has_stayed).map(|call| (counts, call));
                Some(call)
            }
            (b't', _) => (*suspended == Some(counts.0)).then_some(None),
            // A main thread that has ended stays listed while others live.
            (b'Z', _) => (id == process && stat.threads > 1).then_some(None),
            _ => None,
        }
    }
}
