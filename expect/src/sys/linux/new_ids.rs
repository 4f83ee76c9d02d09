//! Finds the processes and threads that have started since an earlier moment.
//!
//! Ids are handed out in order. So one read of the latest shows whether anything has started, and
//! only the ids since then need be looked at.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::sync::{Arc, Mutex, Weak};
use std::time::{Duration, Instant};

use super::task::numbered;
use crate::sys::sync::lock;

/// With more new ids than this, listing `/proc` is quicker.
const MAX_ASKED: u32 = 2000;
/// In this time the ids cannot have come round again.
const ID_WRAP_TIME: Duration = Duration::from_secs(1);
/// A process may start another and end while we ask. So we ask again, but not for ever.
const ROUNDS: usize = 8;

/// The id that was the latest at some time.
#[derive(Clone, Copy)]
pub(super) struct Checkpoint(u32, Instant);

impl Checkpoint {
    pub(super) fn after(id: u32) -> Self {
        Self(id, Instant::now())
    }
}

pub(super) struct NewIds(Option<Arc<File>>);

impl NewIds {
    /// One descriptor serves all, and closes with the last.
    pub(super) fn open() -> Self {
        static SHARED: Mutex<Weak<File>> = Mutex::new(Weak::new());
        let mut shared = lock(&SHARED);
        Self(shared.upgrade().or_else(|| {
            let file =
                File::open("/proc/sys/kernel/ns_last_pid").or_else(|_| File::open("/proc/loadavg"));
            file.ok().map(Arc::new).inspect(|file| *shared = Arc::downgrade(file))
        }))
    }

    fn latest(&self) -> Option<u32> {
        let mut text = [0; 128];
        let length = self.0.as_ref()?.read_at(&mut text, 0).ok()?;
        str::from_utf8(&text[..length]).ok()?.split_ascii_whitespace().next_back()?.parse().ok()
    }

    pub(super) fn checkpoint(&self) -> Checkpoint {
        Checkpoint::after(self.latest().unwrap_or(0))
    }

    /// Shows `visit` every id since the checkpoint, and perhaps older ones. Returns how far it has
    /// come, or `None` if it could not keep up.
    pub(super) fn since(
        &self,
        checkpoint: Checkpoint,
        mut visit: impl FnMut(Vec<u32>),
    ) -> Option<Checkpoint> {
        let (Checkpoint(mut checked, then), now) = (checkpoint, Instant::now());
        for round in 0..ROUNDS {
            let latest = self.latest();
            if latest == Some(checked) {
                return Some(Checkpoint(checked, now));
            }
            let is_near = |latest: &u32| {
                latest.wrapping_sub(checked) <= MAX_ASKED
                    && (round > 0 || now - then < ID_WRAP_TIME)
            };
            visit(match latest.filter(is_near) {
                Some(latest) => (checked + 1..=latest).collect(),
                None => numbered("/proc").unwrap_or_default(),
            });
            let Some(latest) = latest else { return Some(checkpoint) };
            checked = latest;
        }
        None
    }
}
