//! Waiting for bytes.

use std::fs::File;
use std::io::{self, Read, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use crate::engine::Event;
use crate::sys::{AsFd, Channel, await_readable};
use crate::{Error, Result};

/// Ends a prompt from another thread, with [`Error::Aborted`].
#[derive(Clone, Debug)]
pub struct Canceller(pub(super) Wakeup);

impl Canceller {
    /// Ends the prompt that is open on the console, or else the next one.
    pub fn cancel(&self) {
        self.0.0.is_cancelled.store(true, Ordering::SeqCst);
        let _ = self.0.ends().and_then(|(_, sender)| (&*sender).write(&[0]));
    }
}

/// What wakes a waiting prompt, other than input: a canceller, or a signal.
#[derive(Clone, Debug, Default)]
pub(super) struct Wakeup(Arc<WakeupState>);

#[derive(Debug, Default)]
struct WakeupState {
    ends: OnceLock<(Channel, Channel)>,
    is_cancelled: AtomicBool,
}

impl Wakeup {
    /// The receiving and the sending end.
    pub(super) fn ends(&self) -> io::Result<&(Channel, Channel)> {
        if let Some(ends) = self.0.ends.get() {
            return Ok(ends);
        }
        let ends = Channel::pair()?;
        ends.0.set_nonblocking(true).and(ends.1.set_nonblocking(true))?;
        Ok(self.0.ends.get_or_init(|| ends))
    }

    pub(super) fn check(&self) -> Result<()> {
        if self.0.is_cancelled.swap(false, Ordering::SeqCst) { Err(Error::Aborted) } else { Ok(()) }
    }

    /// True once `source` is readable, and false after any other wake-up.
    pub(super) fn wait(&self, source: &File, deadline: Option<Instant>) -> Result<bool> {
        let mut receiver = &self.ends()?.0;
        self.check()?;
        let left = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        if left.is_some_and(|left| left.is_zero()) {
            return Err(Error::TimedOut);
        }
        let [has_input, was_woken] = match await_readable([source.as_fd(), receiver.as_fd()], left)
        {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => [false; 2],
            ready => ready?,
        };
        while was_woken && receiver.read(&mut [0; 64]).is_ok_and(|length| length > 0) {}
        Ok(has_input && !was_woken)
    }
}

pub(crate) enum Happening {
    Event(Event),
    /// Nothing was pressed, but the terminal may look different.
    Redraw,
}

pub(super) fn is_readable(source: &File, within: Duration) -> bool {
    loop {
        match await_readable([source.as_fd()], Some(within)) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            ready => return ready.is_ok_and(|[it]| it),
        }
    }
}

/// One byte at a time, so that all that is not ours stays for the next reader.
pub(super) fn read_byte(mut source: &File) -> Result<u8> {
    let mut byte = [0];
    match source.read_exact(&mut byte) {
        Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => Err(Error::EndOfInput),
        read => Ok(read.map(|()| byte[0])?),
    }
}
