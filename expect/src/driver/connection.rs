//! Input to the back end and output from it. Nothing here sleeps.

use std::collections::VecDeque;
use std::io;
use std::time::{Duration, Instant};

use super::spin::SpinWait;
use crate::backend::{Backend, Capability, lacks};
use crate::error::{ErrorKind, Fault};
use crate::sys::{Interest, LINE_LIMIT, ReadRules, Settings, Written};

/// Replies are dropped while this much input waits for a program that does not read.
const MAX_QUEUED_REPLIES: usize = 64 << 10;
/// What the program gets to answer an input before the first scan, which would be in vain sooner.
const HEAD_START: Duration = Duration::from_micros(200);
/// What the kernel gets to refill the queue during a flood.
const REFILL: Duration = Duration::from_micros(60);

pub(crate) struct Connection {
    pub(super) backend: Box<dyn Backend>,
    is_hung_up: bool,
    /// Input and replies that the back end has not taken yet.
    outbox: VecDeque<u8>,
    line_length: usize,
    /// The bytes of input since the last reply, once there has been one.
    since_reply: Option<u64>,
    spin_wait: SpinWait,
    /// There has been neither output nor a scan since the last input.
    is_unanswered: bool,
    reads: u64,
    has_new_output: bool,
    is_flooded: bool,
}

impl Connection {
    pub(super) fn new(backend: Box<dyn Backend>) -> Self {
        Self {
            backend,
            is_hung_up: false,
            outbox: VecDeque::new(),
            line_length: 0,
            since_reply: None,
            spin_wait: SpinWait::default(),
            is_unanswered: false,
            reads: 0,
            has_new_output: false,
            is_flooded: false,
        }
    }

    /// Goes up with each read.
    pub(crate) fn reads(&self) -> u64 {
        self.reads
    }

    /// Whether there has been output since this was last asked.
    pub(super) fn take_new_output(&mut self) -> bool {
        std::mem::take(&mut self.has_new_output)
    }

    /// Whether output comes faster than anyone could watch it.
    pub(crate) fn is_flooded(&self) -> bool {
        self.is_flooded
    }

    pub(super) fn forget_flood(&mut self) {
        self.is_flooded = false;
    }

    /// One read, which may bring nothing.
    pub(super) fn read<'a>(&mut self, buffer: &'a mut [u8]) -> &'a [u8] {
        self.flush();
        let length = self.backend.read(buffer);
        if length > 0 {
            (self.is_flooded, self.is_unanswered) = (length > buffer.len() / 4, false);
            (self.reads, self.has_new_output) = (self.reads + 1, true);
        }
        &buffer[..length]
    }

    pub(super) fn reply(&mut self, replies: Vec<u8>) {
        if !replies.is_empty() && self.outbox.len() < MAX_QUEUED_REPLIES {
            self.since_reply = Some(0);
            self.outbox.extend(replies);
        }
        self.flush();
    }

    /// `seems_raw` is for a back end that cannot tell whether the program reads whole lines.
    pub(super) fn send(&mut self, bytes: &[u8], seems_raw: bool) -> Result<(), Fault> {
        if self.is_hung_up {
            let message = "the terminal is hung up, so it takes no input";
            return Err(Fault::new(ErrorKind::Invalid, message));
        }
        self.line_length = self.line_length_after(bytes, seems_raw)?;
        // An empty queue starts afresh, so that the input is one piece and goes in one write.
        if self.outbox.is_empty() {
            self.outbox.clear();
        }
        self.outbox.extend(bytes);
        self.since_reply = self.since_reply.map(|count| count + bytes.len() as u64);
        self.flush();
        self.spin_wait.open_window(Instant::now());
        self.is_unanswered = true;
        Ok(())
    }

    /// The kernel would cut a line that is too long without a word, so that is an error.
    fn line_length_after(&self, bytes: &[u8], seems_raw: bool) -> Result<usize, Fault> {
        let add = |length: usize, byte: &u8| match byte.is_ascii_control() {
            true => Some(0),
            false => (length < LINE_LIMIT).then(|| length + 1),
        };
        let settings = self.settings_if_any()?;
        let length = match &settings {
            Some(settings) => settings.line_length_after(self.line_length, bytes),
            None if seems_raw => Some(0),
            None => bytes.iter().try_fold(self.line_length, add),
        };
        length.ok_or_else(|| {
            let message = match settings {
                Some(_) => format!(
                    "this line is too long: the program reads whole lines (canonical mode), \
                     and the kernel cuts those at {LINE_LIMIT} bytes"
                ),
                None => format!(
                    "this line is too long if the program reads whole lines (canonical mode), \
                     which the kernel cuts at {LINE_LIMIT} bytes; the mode is unknown, since {}",
                    lacks(Capability::TerminalSettings)
                ),
            };
            Fault::new(ErrorKind::Invalid, message)
        })
    }

    fn flush(&mut self) {
        while !self.outbox.is_empty() {
            match self.backend.write(self.outbox.as_slices().0) {
                Written::Bytes(length) => drop(self.outbox.drain(..length)),
                Written::NoRoom => break,
                Written::Refused => self.outbox.clear(),
            }
        }
    }

    pub(super) fn interest(&self) -> Interest {
        self.backend.interest(!self.outbox.is_empty())
    }

    pub(crate) fn unsent(&self) -> usize {
        self.outbox.len()
    }

    /// Returns how much was left.
    pub(crate) fn drop_unsent(&mut self) -> usize {
        std::mem::take(&mut self.outbox).len()
    }

    pub(crate) fn hang_up(&mut self) -> Result<(), Fault> {
        self.backend.hang_up().map(|()| self.is_hung_up = true)
    }

    pub(super) fn is_hung_up(&self) -> bool {
        self.is_hung_up
    }

    /// For a verb that cannot do without them.
    pub(crate) fn settings(&self) -> Result<Settings, Fault> {
        Ok(self.backend.line_discipline()?.settings()?)
    }

    /// `None` on a back end that has none.
    fn settings_if_any(&self) -> io::Result<Option<Settings>> {
        self.backend.line_discipline().ok().map(|it| it.settings()).transpose()
    }

    pub(crate) fn read_rules(&self) -> io::Result<ReadRules> {
        Ok(self.settings_if_any()?.map(|it| it.read_rules()).unwrap_or_default())
    }

    /// Whether input is known to wait in the kernel's queue.
    pub(crate) fn has_unread_input(&self) -> bool {
        self.backend.line_discipline().is_ok_and(|it| it.has_unread_input())
    }

    /// Whether a program that has ended has left a reply of the terminal's in the input.
    pub(crate) fn has_reply_left_behind(&self) -> bool {
        let left = || self.backend.line_discipline().map_or(0, |it| it.input_left_behind());
        !self.is_hung_up
            && self.since_reply.is_some_and(|later| left() + self.unsent() as u64 > later)
    }

    /// Whether the kernel would turn these bytes into a signal.
    pub(crate) fn is_signal(&self, bytes: &[u8]) -> bool {
        let is_one = |byte| matches!(self.settings_if_any(), Ok(Some(it)) if it.is_signal(byte));
        matches!(bytes, [byte] if byte.is_ascii_control() && is_one(*byte))
    }

    /// How the terminal's settings differ from the start, in words.
    pub(crate) fn changed_settings(&self) -> Result<Vec<String>, Fault> {
        Ok(self.settings()?.changes_since(self.backend.line_discipline()?.initial_settings()))
    }

    /// Takes a pause awake, if output is due at any moment. False if it did not.
    pub(super) fn spin(&mut self, pause: Duration) -> bool {
        self.spin_wait.spin(pause, || self.backend.has_output())
    }

    /// A read that comes before the kernel has refilled the queue goes to sleep.
    pub(super) fn await_refill(&mut self) {
        self.spin_wait.open_window(Instant::now());
        self.spin(REFILL);
    }

    /// Gives the program its head start after an input. False if there was none to give.
    pub(super) fn await_answer(&mut self) -> bool {
        std::mem::take(&mut self.is_unanswered) && self.spin(HEAD_START)
    }

    #[cfg(feature = "tokio")]
    pub(super) fn never_spin(&mut self) {
        self.spin_wait.is_off = true;
    }
}
