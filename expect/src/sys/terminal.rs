//! Plain values about a terminal, on any system.

use std::io;
use std::time::Duration;

/// What is to end a pause on a terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Interest {
    /// It has been taken from the program, and would end every pause at once.
    Nothing,
    Output,
    OutputOrRoom,
}

pub(crate) enum Written {
    Bytes(usize),
    NoRoom,
    /// Nobody will read it.
    Refused,
}

/// How a terminal's settings end a read.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(not(all(target_os = "linux", not(ttyproof_no_proc))), allow(dead_code))]
pub(crate) struct ReadRules {
    /// It hands out whole lines. Programs that poll it do not leave it so.
    pub(crate) line_mode: bool,
    pub(crate) timeout: Option<Duration>,
    /// The timeout runs from the last byte, and until then the read keeps what it has.
    pub(crate) holds_input: bool,
}

/// The kernel's side of a terminal: its settings, and its queue of input.
pub(crate) trait LineDiscipline<Settings> {
    fn settings(&self) -> io::Result<Settings>;
    fn initial_settings(&self) -> &Settings;
    /// Returns once input that was written to an empty queue has woken whoever waits for it.
    fn finish_delivery(&self);
    /// How many bytes the program could read. In line mode, those of whole lines.
    fn unread_input(&self) -> u64;
    /// How many bytes the next reader would get, with an unfinished line. It leaves line mode for
    /// a moment, so the program has to have ended.
    fn input_left_behind(&self) -> u64;
    /// Whether a read by the program would return something, or a hang-up is still on its way: a
    /// child that another thread is starting holds the master until its `exec`.
    fn has_unread_input(&self) -> bool;
}
