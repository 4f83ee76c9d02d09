//! What one look at the program gives the state machine.

use std::time::Instant;

use crate::sys::Threads;

pub(crate) struct Observation {
    pub(crate) now: Instant,
    /// There was output since the last observation, or there is more to read.
    pub(crate) output: bool,
    /// Some of our input has not reached the program.
    pub(crate) unread_input: bool,
    pub(crate) synchronized_update: bool,
    /// The terminal hands out whole lines. Programs that poll it do not leave it so.
    pub(crate) line_mode: bool,
    /// `None` where the kernel does not tell.
    pub(crate) threads: Option<Threads>,
}
