//! Input that is written behind unread input.
//!
//! The kernel passes input on from a thread of its own, and can be made to finish that only while
//! the queue is empty. Otherwise we have to watch for the effect: the queue changes, or there is
//! an echo. Until then a clock must stand still, or time would pass before a Ctrl+C arrives.

use std::time::{Duration, Instant};

use super::connection::Connection;

/// Some input leaves no trace, such as part of a line that is not echoed.
const LONGEST: Duration = Duration::from_millis(250);
/// A signal's key nearly always does, since it empties the queue.
const LONGEST_FOR_SIGNAL: Duration = Duration::from_secs(5);

pub(super) struct InFlightInput {
    before: (u64, u64),
    end: Instant,
}

impl InFlightInput {
    /// Call it before the write. `None` if there is no unread input.
    pub(super) fn behind_unread(connection: &Connection, bytes: &[u8]) -> Option<Self> {
        connection.has_unread_input().then(|| {
            let longest = if connection.is_signal(bytes) { LONGEST_FOR_SIGNAL } else { LONGEST };
            Self { before: traces(connection), end: Instant::now() + longest }
        })
    }

    pub(super) fn is_over(&self, connection: &Connection) -> bool {
        traces(connection) != self.before || Instant::now() >= self.end
    }
}

fn traces(connection: &Connection) -> (u64, u64) {
    (connection.backend.line_discipline().map_or(0, |it| it.unread_input()), connection.reads())
}
