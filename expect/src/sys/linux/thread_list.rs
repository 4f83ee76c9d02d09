//! Lists the program's threads, each with its state and its run count.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::sync::Arc;

use super::daemons::Lineage;
use super::orphans::{Members, Relation};
use super::task::{Call, Stat, Task, is_gone, threads_of};
use super::thread_tag::{Membership, membership};
use crate::sys::threads::{Activity, Subject, Thread};

pub(super) struct ThreadList {
    scope: Scope,
    /// From the last listing, with their files open.
    watched: BTreeMap<u32, Watched>,
}

enum Scope {
    Process {
        leader: u32,
        members: Members,
    },
    Traced(Vec<u32>),
    /// With what is known of each of this process's threads.
    Closure {
        first: u32,
        number: u32,
        membership: BTreeMap<u32, Membership>,
    },
}

pub(super) struct Watched {
    pub(super) task: Task,
    /// A call that a stop interrupted shows as `restart_syscall` from then on.
    pub(super) last_call: Option<Call>,
}

pub(super) struct Entry {
    pub(super) watched: Watched,
    pub(super) stat: Stat,
    pub(super) thread: Thread,
}

#[derive(Default)]
pub(super) struct Listing {
    pub(super) entries: Vec<Entry>,
    /// A task came or went while we looked.
    changed: bool,
    ids: BTreeSet<u32>,
    /// Processes that are still to be added.
    children: Vec<u32>,
}

impl Listing {
    pub(super) fn is_idle(&self) -> bool {
        !self.changed && !self.entries.iter().any(|entry| entry.stat.can_run())
    }

    fn tolerate<T: Default>(&mut self, error: io::Error) -> io::Result<T> {
        self.changed = true;
        if is_gone(&error) { Ok(T::default()) } else { Err(error) }
    }

    /// Adds the waiting children, and their descendants.
    fn add_children(&mut self, watched: &mut BTreeMap<u32, Watched>) -> io::Result<()> {
        while let Some(process) = self.children.pop() {
            if self.add(watched, process, process)? > 1 {
                let threads = threads_of(process).or_else(|error| self.tolerate(error))?;
                for &id in &threads {
                    self.add(watched, process, id)?;
                }
                let count = self.entries.last_mut().and_then(|it| it.watched.task.stat().ok());
                self.changed |= count.is_none_or(|stat| stat.threads != threads.len());
            }
        }
        Ok(())
    }

    /// Adds those of these members that are no descendants of the others.
    fn add_orphans(
        &mut self,
        watched: &mut BTreeMap<u32, Watched>,
        members: &mut Members,
        ids: Vec<u32>,
    ) -> io::Result<()> {
        for id in ids {
            let before = self.entries.len();
            let relation = (!self.ids.contains(&id)).then(|| members.relation(id));
            match relation {
                None | Some(Relation::Elsewhere) => continue,
                Some(Relation::InSession | Relation::Daemon) => self.children.push(id),
                Some(Relation::Gone) => {}
            }
            self.add_children(watched)?;
            for entry in &mut self.entries[before..] {
                entry.thread.in_daemon = relation == Some(Relation::Daemon);
            }
            if self.entries.len() == before {
                // It may have left a child since the search.
                self.changed = true;
                members.forget(id);
            }
        }
        Ok(())
    }

    /// Adds one task, and returns the number of threads in its process.
    fn add(
        &mut self,
        watched: &mut BTreeMap<u32, Watched>,
        process: u32,
        id: u32,
    ) -> io::Result<usize> {
        if !self.ids.insert(id) {
            return Ok(0);
        }
        let new = || Watched { task: Task::watched(process, id), last_call: None };
        let mut watched = watched.remove(&id).unwrap_or_else(new);
        let task = &mut watched.task;
        let (schedule, stat, children) =
            match (|| Ok((task.schedule()?, task.stat()?, task.children()?)))() {
                Ok(read) => read,
                Err(error) => return self.tolerate(error),
            };
        self.children.extend(children);
        let threads = stat.threads;
        let activity = match stat.state {
            _ if stat.is_dead() => return Ok(threads),
            _ if stat.can_run() => Activity::Running,
            b'T' | b't' => Activity::Stopped,
            _ => Activity::Blocked(Default::default()),
        };
        let (runs, cpu, queued) = (schedule.runs, schedule.cpu, schedule.queued);
        let thread = Thread { id, process, in_daemon: false, activity, runs, cpu, queued };
        self.entries.push(Entry { watched, stat, thread });
        Ok(threads)
    }
}

impl ThreadList {
    pub(super) fn new(subject: Subject<Arc<Lineage>>) -> Self {
        let scope = match subject {
            Subject::Process(leader, lineage) => {
                Scope::Process { leader, members: Members::of(leader, lineage) }
            }
            Subject::Threads { first, number } => {
                Scope::Closure { first, number, membership: BTreeMap::new() }
            }
        };
        Self { scope, watched: BTreeMap::new() }
    }

    pub(super) fn adopt(&mut self, processes: Vec<u32>) {
        self.scope = Scope::Traced(processes);
    }

    pub(super) fn is_closure(&self) -> bool {
        matches!(self.scope, Scope::Closure { .. })
    }

    pub(super) fn list(&mut self) -> io::Result<Listing> {
        let (mut listing, watched) = (Listing::default(), &mut std::mem::take(&mut self.watched));
        match &mut self.scope {
            Scope::Process { leader, members } => {
                listing.children.push(*leader);
                listing.add_children(watched)?;
                let known = members.known();
                listing.add_orphans(watched, members, known)?;
                if listing.is_idle() {
                    let newcomers = members.search();
                    listing.changed |= newcomers.is_none();
                    listing.add_orphans(watched, members, newcomers.unwrap_or_default())?;
                }
            }
            Scope::Traced(processes) => {
                listing.children.clone_from(processes);
                listing.add_children(watched)?;
            }
            Scope::Closure { first, number, membership } => {
                let threads = closure_threads(*first, *number, membership)?;
                for &id in &threads {
                    listing.add(watched, std::process::id(), id)?;
                }
                // Unlike a process, these have no count of their own to show a newcomer.
                listing.changed |= threads != closure_threads(*first, *number, membership)?;
                listing.add_children(watched)?;
            }
        }
        Ok(listing)
    }

    /// Takes a listing back, to use its open files again.
    pub(super) fn keep(&mut self, listing: Listing, was_steady: bool) {
        for entry in listing.entries {
            self.watched.insert(entry.thread.id, entry.watched);
        }
        if let (Scope::Process { members, .. }, true) = (&mut self.scope, was_steady) {
            members.confirm();
        }
    }
}

fn closure_threads(
    first: u32,
    number: u32,
    known: &mut BTreeMap<u32, Membership>,
) -> io::Result<Vec<u32>> {
    let judge = |id| match known.get(&id) {
        _ if id == first => Membership::Member,
        None | Some(Membership::Unknown { .. }) => membership(id, number),
        Some(known) => *known,
    };
    *known = threads_of(std::process::id())?.into_iter().map(|id| (id, judge(id))).collect();
    let counts =
        |it: &Membership| matches!(it, Membership::Member | Membership::Unknown { can_run: true });
    Ok(known.iter().filter(|(_, it)| counts(it)).map(|(id, _)| *id).collect())
}
