//! The least time between two inputs. Moments count from the program's start, on its clock if it
//! has one.

use std::time::Duration;

use super::input_kind::InputKind;

/// A command key after text waits this many times as long.
const COMMAND_KEY_FACTOR: u32 = 4;

#[derive(Default)]
pub(crate) struct Pace {
    /// Zero turns it off.
    pub(crate) interval: Duration,
    last: Option<InputKind>,
    /// When the program was first known to have read the last input. Counting from the write
    /// would let a busy machine shorten the gap that the program sees.
    read_at: Option<Duration>,
}

impl Pace {
    /// On a clock, an input is read at the moment at which it is sent.
    pub(super) fn note_input(&mut self, kind: InputKind, clock: Option<Duration>) {
        (self.last, self.read_at) = (Some(kind), clock);
    }

    pub(super) fn note_read(&mut self, now: Duration) {
        self.read_at.get_or_insert(now);
    }

    /// For how long the next input still has to wait.
    pub(crate) fn remaining(&self, next: InputKind, now: Duration) -> Duration {
        let gap = match (self.last, next) {
            (None, _) => Duration::ZERO,
            (Some(InputKind::Text), InputKind::CommandKey) => {
                self.interval.saturating_mul(COMMAND_KEY_FACTOR)
            }
            _ => self.interval,
        };
        gap.saturating_sub(now.saturating_sub(self.read_at.unwrap_or(now)))
    }
}
