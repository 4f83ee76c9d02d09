//! Finds the processes that belong to the program, whoever their parents are: the rest of its
//! session, and its daemons.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::daemons::Lineage;
use super::new_ids::{Checkpoint, NewIds};
use super::raw::session_of;

pub(super) struct Members {
    session: u32,
    lineage: Arc<Lineage>,
    /// Ids of processes and threads, which may have ended or left.
    known: BTreeSet<u32>,
    /// Those that have ended, for as long as nobody reaps them.
    dead: BTreeSet<u32>,
    new_ids: NewIds,
    /// Every member up to this point is known.
    checked: Checkpoint,
    candidate: Option<Checkpoint>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Relation {
    InSession,
    Daemon,
    /// It is part of another terminal's program, and would be a member if it became a daemon.
    Elsewhere,
    Gone,
}

impl Members {
    pub(super) fn of(session: u32, lineage: Arc<Lineage>) -> Self {
        Self {
            session,
            known: lineage.earlier_processes().into_iter().collect(),
            lineage,
            dead: BTreeSet::new(),
            new_ids: NewIds::open(),
            checked: Checkpoint::after(session),
            candidate: None,
        }
    }

    /// Looks for newcomers. `None` if the search could not keep up with them.
    pub(super) fn search(&mut self) -> Option<Vec<u32>> {
        let Self { session, lineage, known, dead, .. } = self;
        let is_candidate =
            |id: &u32| session_of(*id).is_some_and(|its| its == *session || lineage.may_cover(*id));
        let mut newcomers = Vec::new();
        let reached = self.new_ids.since(self.checked, |ids| {
            dead.retain(is_candidate);
            let found = ids.into_iter().filter(|id| is_candidate(id) && !dead.contains(id));
            newcomers.extend(found.filter(|id| known.insert(*id)));
        });
        self.candidate = reached;
        reached.map(|_| newcomers)
    }

    /// Says that no member could run during the search. One that was forking might have taken an
    /// id that did not answer yet.
    pub(super) fn confirm(&mut self) {
        self.checked = self.candidate.take().unwrap_or(self.checked);
    }

    pub(super) fn known(&self) -> Vec<u32> {
        self.known.iter().copied().collect()
    }

    pub(super) fn relation(&self, id: u32) -> Relation {
        match () {
            () if session_of(id) == Some(self.session) => Relation::InSession,
            () if !self.lineage.may_cover(id) => Relation::Gone,
            () if self.lineage.covers(id) => Relation::Daemon,
            () => Relation::Elsewhere,
        }
    }

    pub(super) fn forget(&mut self, id: u32) {
        self.known.remove(&id);
        self.dead.insert(id);
    }
}
