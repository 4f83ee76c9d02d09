//! Ending a program together with all that it started.

use std::collections::BTreeSet;

use super::raw::session_of;
use super::task::{Task, numbered, proc_is_ours, threads_of};
use crate::sys::signal::Signal;
use crate::sys::sync::poll_until;
use crate::sys::unix::raw::{kill_groups, signal_group, signal_process};

/// Kills the leader's descendants and the rest of its session, and waits until they are dead.
/// The leader must not have been reaped, so that its id still means this program.
pub(crate) fn kill_process_tree(leader: u32, foreground: Option<u32>) {
    // The ids in another namespace's `/proc` would mean strangers here.
    if !proc_is_ours() {
        return kill_groups(leader, foreground);
    }
    // Parents come before their children, so that none lives to act on a child's death.
    let mut living = descendants(vec![leader]);
    let _ = signal_group(leader, Signal::KILL);
    poll_until(|| {
        living = descendants(living.iter().copied().chain(members(leader)).collect());
        living.retain(|id| signal_process(*id, Signal::KILL).is_ok());
        living.is_empty()
    });
}

/// Whether others live on in the session of a leader that has ended, and is not reaped.
pub(crate) fn has_leftovers(leader: u32) -> bool {
    !proc_is_ours() || !descendants(members(leader).collect()).is_empty()
}

pub(super) fn members(leader: u32) -> impl Iterator<Item = u32> {
    let all = numbered("/proc").unwrap_or_default().into_iter();
    all.filter(move |id| *id != leader && session_of(*id) == Some(leader))
}

/// The living among these processes and their descendants.
pub(super) fn descendants(mut processes: Vec<u32>) -> Vec<u32> {
    let (mut seen, mut living) = (BTreeSet::new(), Vec::new());
    let mut next = 0;
    while let Some(&process) = processes.get(next) {
        next += 1;
        if seen.insert(process) && Task::new(process, process).is_process_alive() {
            living.push(process);
            for thread in threads_of(process).unwrap_or_default() {
                processes.extend(Task::new(process, thread).children().unwrap_or_default());
            }
        }
    }
    living
}
