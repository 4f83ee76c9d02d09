//! Input that is written behind unread input.
//!
//! The kernel passes input on from a thread of its own, and can be made to finish that only while
//! the queue is empty. Otherwise we have to watch for the effect: the queue changes, or there is
//! an echo. Until then a clock must stand still, or time would pass before a Ctrl+C arrives.

use std::time::{Duration, Instant};

use super::wire::Wire;

/// Some input leaves no trace, such as part of a line that is not echoed.
const LONGEST: Duration = Duration::from_millis(250);
/// A signal's key nearly always does, since it empties the queue.
const LONGEST_FOR_SIGNAL: Duration = Duration::from_secs(5);

pub(super) struct Delivery {
    before: (u64, u64),
    end: Instant,
}

impl Delivery {
    /// Call it before the write. `None` if there is no unread input.
    pub(super) fn behind_unread(wire: &Wire, bytes: &[u8]) -> Option<Self> {
        wire.pty.has_unread_input().then(|| {
            let longest = if wire.is_signal(bytes) { LONGEST_FOR_SIGNAL } else { LONGEST };
            Self { before: traces(wire), end: Instant::now() + longest }
        })
    }

    pub(super) fn is_over(&self, wire: &Wire) -> bool {
        traces(wire) != self.before || Instant::now() >= self.end
    }
}

fn traces(wire: &Wire) -> (u64, u64) {
    (wire.pty.unread_input(), wire.reads())
}
