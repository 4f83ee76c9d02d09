//! Whether every traced thread is blocked. This is asked between any two timers, so it reads less
//! than a probe does.

use std::collections::BTreeMap;
use std::time::Duration;

use super::tracees::Tracee;
use crate::sys::linux::raw;
use crate::sys::linux::task::{Call, Task};

/// A thread's id, the call that it is blocked in, and its run count.
pub(crate) type BlockedCall = (u32, Call, u64);

#[derive(Default)]
pub(super) struct IdleCheck {
    threads: BTreeMap<u32, ThreadFiles>,
    /// The thread that was last found running, which is the likeliest to be running still.
    pub(super) last_running: u32,
    /// At the last whole check that held.
    cpu_time: Duration,
}

struct ThreadFiles {
    task: Task,
    /// Its run count, its CPU time and its call when it was last seen asleep.
    last_sleep: Option<((u64, Duration), Call)>,
}

/// The time that these threads' processes have had on a core.
pub(super) fn cpu_time(threads: &[Tracee]) -> Duration {
    let leaders = threads.iter().filter(|it| it.id == it.process);
    leaders.filter_map(|it| raw::cpu_time(it.process).ok()).sum()
}

impl IdleCheck {
    /// If there was an instant at which all were blocked, returns their CPU time and each one's call.
    ///
    /// A thread that wakes another after we have asked that one has run, and is asked later itself.
    /// It is off its core then, so its run shows in the sum.
    pub(super) fn check(&mut self, threads: &[Tracee]) -> Option<(Duration, Vec<BlockedCall>)> {
        if let Some(likeliest) = threads.iter().find(|it| it.id == self.last_running) {
            self.call_of(likeliest)?;
        }
        self.threads.retain(|id, _| threads.binary_search_by_key(id, |it| it.id).is_ok());
        let (before, mut calls) = (cpu_time(threads), Vec::with_capacity(threads.len()));
        for thread in threads {
            self.last_running = thread.id;
            calls.extend(self.call_of(thread)?);
        }
        self.last_running = 0;
        self.cpu_time = Some(before).filter(|it| *it == cpu_time(threads))?;
        Some((before, calls))
    }

    /// The same for some of the threads. Others may be running.
    pub(super) fn check_some(&mut self, some: &[Tracee]) -> Option<(Duration, Vec<BlockedCall>)> {
        let calls = some.iter().map(|it| self.call_of(it)).collect::<Option<Vec<_>>>()?;
        Some((self.cpu_time, calls.into_iter().flatten().collect()))
    }

    /// `None` if the thread can run, or is stopped for the tracer.
    fn call_of(&mut self, thread: &Tracee) -> Option<Option<BlockedCall>> {
        let Tracee { id, process, suspended, .. } = thread;
        let new = || ThreadFiles { task: Task::watched(*process, *id), last_sleep: None };
        let ThreadFiles { task, last_sleep } = self.threads.entry(*id).or_insert_with(new);
        // Only the state shows a thread that is on its way to a core. Its call still shows as blocked.
        let stat = task.stat().ok().filter(|it| !it.can_run())?;
        let counts = task.schedule().ok().map(|it| (it.runs, it.cpu))?;
        match (stat.state, *last_sleep) {
            (b'S', Some((then, call))) if then == counts => Some(Some((*id, call, counts.0))),
            (b'S', _) => {
                let call = task.syscall().map_or(Some(None), |call| call.map(Some))?;
                let has_not_run = task.schedule().is_ok_and(|it| (it.runs, it.cpu) == counts);
                *last_sleep = call.filter(|_| has_not_run).map(|call| (counts, call));
                Some(call.map(|call| (*id, call, counts.0)))
            }
            (b't', _) => (*suspended == Some(counts.0)).then_some(None),
            // A main thread that has ended stays listed while others live.
            (b'Z', _) => (id == process && stat.threads > 1).then_some(None),
            _ => None,
        }
    }
}
