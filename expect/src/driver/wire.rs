//! Bytes to and from the PTY. Nothing here sleeps.

use std::collections::VecDeque;
use std::io;
use std::time::{Duration, Instant};

use super::spin::Spinner;
use crate::error::{ErrorKind, Fault};
use crate::sys::{Interest, LINE_LIMIT, PtyPair, Settings, Written};

/// Replies are dropped while this much input waits for a program that does not read.
const MAX_QUEUED_REPLIES: usize = 64 << 10;
/// What the program gets to answer an input before the first scan, which would be in vain sooner.
const HEAD_START: Duration = Duration::from_micros(200);
/// What the kernel gets to refill the queue during a flood.
const REFILL: Duration = Duration::from_micros(60);

pub(crate) struct Wire {
    pub(crate) pty: PtyPair,
    settings_at_start: Settings,
    /// Input and replies that the PTY has not taken yet.
    outbox: VecDeque<u8>,
    line_length: usize,
    spinner: Spinner,
    /// There has been neither output nor a scan since the last input.
    is_unanswered: bool,
    reads: u64,
    has_news: bool,
    is_flooded: bool,
}

impl Wire {
    pub(crate) fn new(pty: PtyPair) -> io::Result<Self> {
        Ok(Self {
            settings_at_start: pty.settings()?,
            pty,
            outbox: VecDeque::new(),
            line_length: 0,
            spinner: Spinner::default(),
            is_unanswered: false,
            reads: 0,
            has_news: false,
            is_flooded: false,
        })
    }

    /// Goes up with each read.
    pub(crate) fn reads(&self) -> u64 {
        self.reads
    }

    /// Whether there has been output since this was last asked.
    pub(super) fn take_news(&mut self) -> bool {
        std::mem::take(&mut self.has_news)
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
        let length = self.pty.read(buffer);
        if length > 0 {
            (self.is_flooded, self.is_unanswered) = (length > buffer.len() / 4, false);
            (self.reads, self.has_news) = (self.reads + 1, true);
        }
        &buffer[..length]
    }

    pub(super) fn reply(&mut self, replies: Vec<u8>) {
        if self.outbox.len() < MAX_QUEUED_REPLIES {
            self.outbox.extend(replies);
        }
        self.flush();
    }

    pub(super) fn send(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        if self.pty.is_hung_up() {
            let message = "the terminal is hung up, so it takes no input";
            return Err(Fault::new(ErrorKind::Invalid, message));
        }
        let length = self.pty.settings()?.line_length_after(self.line_length, bytes);
        self.line_length = length.ok_or_else(|| {
            let message = format!(
                "this line is too long: the program reads whole lines (canonical mode), \
                 and the kernel cuts those at {LINE_LIMIT} bytes"
            );
            Fault::new(ErrorKind::Invalid, message)
        })?;
        // An empty queue starts afresh, so that the input is one piece and goes in one write.
        if self.outbox.is_empty() {
            self.outbox.clear();
        }
        self.outbox.extend(bytes);
        self.flush();
        self.spinner.open_window(Instant::now());
        self.is_unanswered = true;
        Ok(())
    }

    fn flush(&mut self) {
        while !self.outbox.is_empty() {
            match self.pty.write(self.outbox.as_slices().0) {
                Written::Bytes(length) => drop(self.outbox.drain(..length)),
                Written::NoRoom => break,
                Written::Refused => self.outbox.clear(),
            }
        }
    }

    pub(super) fn interest(&self) -> Interest {
        match () {
            () if self.pty.is_revoked() => Interest::Nothing,
            () if self.outbox.is_empty() => Interest::Output,
            () => Interest::OutputOrRoom,
        }
    }

    pub(crate) fn unsent(&self) -> usize {
        self.outbox.len()
    }

    /// Returns how much was left.
    pub(crate) fn drop_unsent(&mut self) -> usize {
        std::mem::take(&mut self.outbox).len()
    }

    /// Whether the kernel would turn these bytes into a signal.
    pub(crate) fn is_signal(&self, bytes: &[u8]) -> bool {
        let is_one = |byte| self.pty.settings().is_ok_and(|it| it.is_signal(byte));
        matches!(bytes, [byte] if byte.is_ascii_control() && is_one(*byte))
    }

    /// How the terminal's settings differ from the start, in words.
    pub(crate) fn changed_settings(&self) -> io::Result<Vec<String>> {
        Ok(self.pty.settings()?.changes_since(&self.settings_at_start))
    }

    /// Takes a pause awake, if output is due at any moment. False if it did not.
    pub(super) fn spin(&mut self, pause: Duration) -> bool {
        self.spinner.spin(pause, || self.pty.has_output())
    }

    /// A read that comes before the kernel has refilled the queue goes to sleep.
    pub(super) fn await_refill(&mut self) {
        self.spinner.open_window(Instant::now());
        self.spin(REFILL);
    }

    /// Gives the program its head start after an input. False if there was none to give.
    pub(super) fn await_answer(&mut self) -> bool {
        std::mem::take(&mut self.is_unanswered) && self.spin(HEAD_START)
    }

    #[cfg(feature = "tokio")]
    pub(super) fn never_spin(&mut self) {
        self.spinner.is_off = true;
    }
}
