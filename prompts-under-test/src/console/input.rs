//! Waiting for bytes, and putting them together into keys.

use std::fs::File;
use std::io::{self, Read, Write};
use std::os::unix::net::UnixStream;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, poll};
use rustix::io::Errno;

use crate::engine::{Event, MAX_TEXT, decode};
use crate::error::errno;
use crate::{Error, Result};

/// How long the rest of a key's sequence may take to arrive.
const SEQUENCE_TIME: Duration = Duration::from_millis(50);
/// The same for the next byte of a paste.
const PASTE_TIME: Duration = Duration::from_secs(2);
const MAX_SEQUENCE: usize = 32;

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
    ends: OnceLock<(UnixStream, UnixStream)>,
    is_cancelled: AtomicBool,
}

impl Wakeup {
    /// The receiving and the sending end.
    pub(super) fn ends(&self) -> io::Result<&(UnixStream, UnixStream)> {
        if let Some(ends) = self.0.ends.get() {
            return Ok(ends);
        }
        let ends = UnixStream::pair()?;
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
        let mut sources =
            [PollFd::new(source, PollFlags::IN), PollFd::new(receiver, PollFlags::IN)];
        match poll(&mut sources, left.and_then(|left| left.try_into().ok()).as_ref()) {
            Ok(_) | Err(Errno::INTR) => {}
            Err(error) => return Err(errno(error)),
        }
        let [has_input, was_woken] = sources.map(|source| !source.revents().is_empty());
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
    let timeout = within.try_into().unwrap_or_default();
    rustix::io::retry_on_intr(|| poll(&mut [PollFd::new(source, PollFlags::IN)], Some(&timeout)))
        == Ok(1)
}

/// One byte at a time, so that all that is not ours stays for the next reader.
pub(super) fn read_byte(mut source: &File) -> Result<u8> {
    let mut byte = [0];
    match source.read_exact(&mut byte) {
        Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => Err(Error::EndOfInput),
        read => Ok(read.map(|()| byte[0])?),
    }
}

/// Reads one key or paste. `None` for a sequence without meaning.
pub(super) fn read_event(source: &File) -> Result<Option<Event>> {
    let mut bytes = vec![read_byte(source)?];
    while !is_whole(&bytes) && bytes.len() < MAX_SEQUENCE && is_readable(source, SEQUENCE_TIME) {
        bytes.push(read_byte(source)?);
    }
    // Some terminals send Alt with an arrow as Esc and the arrow, which must not cancel the prompt.
    if let [0x1b, 0x1b, b'[' | b'O', ..] = bytes[..] {
        bytes.remove(0);
    }
    if bytes != b"\x1b[200~" {
        return Ok(decode(&bytes).map(Event::Key));
    }
    read_paste(source).map(|text| Some(Event::Paste(text)))
}

fn read_paste(mut source: &File) -> Result<String> {
    const END: &[u8] = b"\x1b[201~";
    let (mut paste, mut piece) = (Vec::new(), [0; END.len()]);
    while !paste.ends_with(END) && is_readable(source, PASTE_TIME) {
        // Beyond the limit, only enough is kept to be refused, and to find the end.
        if paste.len() > 2 * MAX_TEXT + END.len() {
            paste.drain(2 * MAX_TEXT..paste.len() - END.len());
        }
        // As much as can be read without passing the end.
        let begun = (0..END.len()).rfind(|length| paste.ends_with(&END[..*length])).unwrap_or(0);
        match source.read(&mut piece[begun..])? {
            0 => return Err(Error::EndOfInput),
            length => paste.extend(&piece[begun..begun + length]),
        }
    }
    Ok(String::from_utf8_lossy(paste.strip_suffix(END).unwrap_or(&paste)).into_owned())
}

fn is_whole(bytes: &[u8]) -> bool {
    match bytes {
        [0x1b] | [0x1b, b'[' | b'O'] | [0x1b, b'[', b'['] => false,
        [0x1b, 0x1b, ..] => is_whole(&bytes[1..]),
        [0x1b, b'[' | b'O', .., last] => !(0x20..0x40).contains(last),
        [0x1b, character @ ..] | character => {
            !str::from_utf8(character).is_err_and(|error| error.error_len().is_none())
        }
    }
}
