//! Finds and ends the daemons of a set of programs and helpers.
//!
//! A daemon is a process that has left both the session and the process tree of the program that
//! it stems from. Its tag is the only evidence that counts.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::process::Command;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use rustix::process::{Pid, test_kill_process_group};

use super::new_ids::{Checkpoint, NewIds};
use super::process_tag::Tag;
use super::raw::{ParentDeathPipe, session_of};
use super::task::{Task, proc_is_ours, status_field};
use crate::sys::process::Role;
use crate::sys::sync::{lock, poll_until};

/// Each takes two descriptors.
const MAX_GUARDED_GROUPS: usize = 16;
/// What a daemon that is at work gets to finish, before it is taken to stay.
const EXIT_TIME: Duration = Duration::from_millis(100);

#[derive(Default)]
pub(crate) struct DaemonTable {
    origins: Mutex<BTreeMap<Tag, Origin>>,
    /// From before the first program.
    start: Mutex<Option<Checkpoint>>,
    guard: Mutex<Guard>,
}

/// A program or a helper.
#[derive(Clone, Copy)]
struct Origin {
    role: Role,
    stage: Stage,
}

#[derive(Clone, Copy)]
enum Stage {
    Starting,
    Running { session: u32 },
    Closed,
}

/// What has the kernel kill the daemons if we die.
#[derive(Default)]
struct Guard {
    pipes: BTreeMap<u32, ParentDeathPipe>,
    /// Processes with a tag, which may yet move to another group.
    candidates: BTreeSet<u32>,
    checked: Option<Checkpoint>,
}

/// The place of one program or helper in a table. Drop it once its process tree is killed.
pub(crate) struct Lineage {
    table: Arc<DaemonTable>,
    tag: Tag,
}

impl DaemonTable {
    /// Gives a tag to the process that this command will start.
    pub(crate) fn enroll(self: &Arc<Self>, command: &mut Command, role: Role) -> Lineage {
        let tag = Tag::random();
        // The ids in another namespace's `/proc` would mean strangers here.
        if proc_is_ours() {
            lock(&self.start).get_or_insert_with(|| NewIds::open().checkpoint());
        }
        lock(&self.origins).insert(tag, Origin { role, stage: Stage::Starting });
        tag.give_to(command);
        Lineage { table: self.clone(), tag }
    }

    fn origin_of(&self, id: u32) -> Option<(Tag, Origin)> {
        // The kernel's threads have no session.
        session_of(id).filter(|it| *it != 0)?;
        let tag = Tag::of(id)?;
        Some((tag, *lock(&self.origins).get(&tag)?))
    }

    /// The living processes with one of our tags, ordered by id.
    fn processes(&self) -> BTreeMap<u32, Tag> {
        let mut found = BTreeMap::new();
        let Some(start) = *lock(&self.start) else { return found };
        NewIds::open().since(start, |ids| {
            let tagged = ids.into_iter().filter_map(|id| Some((id, self.origin_of(id)?.0)));
            found.extend(tagged.filter(|(id, _)| is_living_process(*id)));
        });
        found
    }

    /// Whether it is outside the program or helper that it stems from.
    fn is_daemon(&self, mut id: u32) -> bool {
        let Some((tag, origin)) = self.origin_of(id) else { return false };
        let session = match origin.stage {
            Stage::Starting => return false,
            Stage::Running { session } => session,
            Stage::Closed => return true,
        };
        while session_of(id) != Some(session) {
            match parent_of(id).filter(|parent| Tag::of(*parent) == Some(tag)) {
                Some(parent) => id = parent,
                None => return true,
            }
        }
        false
    }

    pub(crate) fn has_helper_processes(&self) -> bool {
        let is_helpers =
            |tag: Tag| lock(&self.origins).get(&tag).is_some_and(|it| it.role == Role::Helper);
        let has_had_helpers = lock(&self.origins).values().any(|it| it.role == Role::Helper);
        has_had_helpers && self.processes().into_values().any(is_helpers)
    }

    pub(crate) fn has_daemons(&self) -> bool {
        self.processes().into_keys().any(|id| self.is_daemon(id))
    }

    /// The id and the command line of each daemon that stays, without its children.
    pub(crate) fn list(&self) -> Vec<(u32, Vec<String>)> {
        let (start, mut all) = (Instant::now(), BTreeMap::new());
        // A server may be on its way out, since its client has just gone.
        poll_until(|| {
            all = self.processes();
            let is_at_work = |id: &u32| Task::new(*id, *id).stat().is_ok_and(|it| it.can_run());
            start.elapsed() >= EXIT_TIME || !all.keys().any(is_at_work)
        });
        let is_first = |id: &u32| parent_of(*id).is_none_or(|parent| !all.contains_key(&parent));
        let daemons = all.keys().copied().filter(|id| is_first(id) && self.is_daemon(*id));
        daemons.filter_map(|id| Some((id, command_line(id)?))).collect()
    }

    /// Kills every process with one of our tags, and waits until they are dead.
    pub(crate) fn kill_all(&self) {
        poll_until(|| self.processes().into_iter().filter(|(id, tag)| tag.kill(*id)).count() == 0);
        *lock(&self.start) = None;
        lock(&self.guard).pipes.clear();
    }

    /// Arranges that the daemons of this moment die with us, even if no destructor runs.
    pub(crate) fn guard(&self) {
        let mut guard = lock(&self.guard);
        let Guard { pipes, candidates, checked } = &mut *guard;
        let Some(start) = *lock(&self.start) else { return };
        let has_tag = |id: &u32| self.origin_of(*id).is_some();
        let add = |ids: Vec<u32>| {
            candidates.extend(ids.into_iter().filter(|id| has_tag(id) && is_living_process(*id)));
        };
        *checked = NewIds::open().since(checked.unwrap_or(start), add).or(*checked);
        candidates.retain(has_tag);
        pipes.retain(|group, _| pid(*group).is_some_and(|it| test_kill_process_group(it).is_ok()));
        for &id in candidates.iter().filter(|id| self.is_daemon(**id)) {
            // A group lies within a session, and this session was begun by a process with the tag.
            if let Some(group) = group_of(id)
                && pipes.len() < MAX_GUARDED_GROUPS
                && !pipes.contains_key(&group)
                && let Ok(pipe) = ParentDeathPipe::attach_if(group, || {
                    group_of(id) == Some(group) && has_tag(&id)
                })
            {
                pipes.insert(group, pipe);
            }
        }
    }
}

impl Lineage {
    pub(crate) fn started(&self, leader: u32) {
        self.set_stage(Stage::Running { session: leader });
    }

    fn set_stage(&self, stage: Stage) {
        lock(&self.table.origins).entry(self.tag).and_modify(|it| it.stage = stage);
    }

    /// Whether any process that stems from it lives.
    pub(crate) fn has_processes(&self) -> bool {
        self.table.processes().values().any(|tag| *tag == self.tag)
    }

    /// What the table's other programs have running now.
    pub(super) fn earlier_processes(&self) -> Vec<u32> {
        if lock(&self.table.origins).len() == 1 {
            return Vec::new();
        }
        self.table.processes().into_keys().filter(|id| self.may_cover(*id)).collect()
    }

    /// Whether it stems from one of the table's programs, and not from a helper.
    pub(super) fn may_cover(&self, id: u32) -> bool {
        self.table.origin_of(id).is_some_and(|(_, origin)| origin.role == Role::Program)
    }

    /// Whether this program's waits cover such a process now. Of another program's, they cover
    /// only the daemons.
    pub(super) fn covers(&self, id: u32) -> bool {
        Tag::of(id) == Some(self.tag) || self.table.is_daemon(id)
    }
}

impl Drop for Lineage {
    fn drop(&mut self) {
        self.set_stage(Stage::Closed);
    }
}

fn pid(id: u32) -> Option<Pid> {
    Pid::from_raw(id as i32)
}

fn group_of(id: u32) -> Option<u32> {
    Task::new(id, id).stat().ok().map(|it| it.group)
}

fn parent_of(id: u32) -> Option<u32> {
    Task::new(id, id).stat().ok().map(|it| it.parent).filter(|it| *it != 0)
}

/// False for any thread but the first of its process.
fn is_living_process(id: u32) -> bool {
    status_field(id, "Tgid:") == Some(id.to_string()) && Task::new(id, id).is_process_alive()
}

fn command_line(id: u32) -> Option<Vec<String>> {
    let read = |name| fs::read(format!("/proc/{id}/{name}")).ok().filter(|it| !it.is_empty());
    let words = read("cmdline").or_else(|| read("comm"))?;
    let words = words.trim_ascii_end().split(|byte| *byte == 0).filter(|it| !it.is_empty());
    Some(words.map(|it| String::from_utf8_lossy(it).into_owned()).collect())
}
