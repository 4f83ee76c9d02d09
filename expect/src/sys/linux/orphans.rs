//! Finds the processes of the program's session, whoever their parents are.
//!
//! Ids are handed out in order. So one read of the latest shows whether anything has started, and
//! only the ids since the last look need be asked for their session.

use std::collections::BTreeSet;
use std::fs::File;
use std::os::unix::fs::FileExt;
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::{Duration, Instant};

use super::raw::session_of;
use super::task::numbered;

/// With more new ids than this, listing `/proc` is quicker.
const MAX_ASKED: u32 = 2000;
/// In this time the ids cannot have come round again.
const ID_WRAP_TIME: Duration = Duration::from_secs(1);
/// A process may start another and end while we ask. So we ask again, but not for ever.
const ROUNDS: usize = 8;

pub(super) struct Members {
    session: u32,
    /// Ids of processes and threads, which may have ended or left.
    known: BTreeSet<u32>,
    /// Those that have ended, for as long as nobody reaps them.
    dead: BTreeSet<u32>,
    latest_id: Option<Arc<File>>,
    /// Every member with an id up to this one was known at this time.
    checked: (u32, Instant),
    candidate: Option<(u32, Instant)>,
}

impl Members {
    pub(super) fn of(session: u32) -> Self {
        let (known, checked) = (BTreeSet::new(), (session, Instant::now()));
        Self {
            session,
            known,
            dead: BTreeSet::new(),
            latest_id: open_latest_id(),
            checked,
            candidate: None,
        }
    }

    fn latest_id(&self) -> Option<u32> {
        let mut text = [0; 128];
        let length = self.latest_id.as_ref()?.read_at(&mut text, 0).ok()?;
        str::from_utf8(&text[..length]).ok()?.split_ascii_whitespace().next_back()?.parse().ok()
    }

    /// Looks for newcomers. False if the search could not keep up with them.
    pub(super) fn search(&mut self) -> bool {
        let ((mut checked, then), now) = (self.checked, Instant::now());
        for round in 0..ROUNDS {
            let latest = self.latest_id();
            if latest == Some(checked) {
                self.candidate = Some((checked, now));
                return true;
            }
            let is_near = |latest: &u32| {
                latest.wrapping_sub(checked) <= MAX_ASKED
                    && (round > 0 || now - then < ID_WRAP_TIME)
            };
            let ids = match latest.filter(is_near) {
                Some(latest) => (checked + 1..=latest).collect(),
                None => numbered("/proc").unwrap_or_default(),
            };
            let is_member = |id: &u32| session_of(*id) == Some(self.session);
            self.dead.retain(is_member);
            self.known
                .extend(ids.into_iter().filter(|id| is_member(id) && !self.dead.contains(id)));
            let Some(latest) = latest else { return true };
            checked = latest;
        }
        false
    }

    /// Says that no member could run during the search. One that was forking might have taken an
    /// id that did not answer yet.
    pub(super) fn confirm(&mut self) {
        self.checked = self.candidate.take().unwrap_or(self.checked);
    }

    pub(super) fn known(&self) -> Vec<u32> {
        self.known.iter().copied().collect()
    }

    pub(super) fn still_has(&self, id: u32) -> bool {
        session_of(id) == Some(self.session)
    }

    pub(super) fn forget(&mut self, id: u32) {
        self.known.remove(&id);
        self.dead.insert(id);
    }
}

/// One descriptor serves all sessions, and closes with the last.
fn open_latest_id() -> Option<Arc<File>> {
    static SHARED: Mutex<Weak<File>> = Mutex::new(Weak::new());
    let mut shared = SHARED.lock().unwrap_or_else(PoisonError::into_inner);
    shared.upgrade().or_else(|| {
        let file =
            File::open("/proc/sys/kernel/ns_last_pid").or_else(|_| File::open("/proc/loadavg"));
        file.ok().map(Arc::new).inspect(|file| *shared = Arc::downgrade(file))
    })
}
