//! Waiting for descriptors.

use std::io;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd};
use std::time::Duration;

use polling::{Event, Events, Poller};
use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::raw;
use crate::sys::terminal::Interest;

/// An open terminal, pipe or notice.
pub(crate) type Handle = OwnedFd;

/// Something that can be waited for.
pub type Source<'a> = BorrowedFd<'a>;

pub(crate) fn source(open: &impl AsFd) -> Source<'_> {
    open.as_fd()
}

/// Blocks until `terminal` has what is of interest, or one of `others` can be read.
pub(crate) fn await_any<'a>(
    (terminal, interest): (&'a Handle, Interest),
    others: impl Iterator<Item = Source<'a>>,
    longest: Duration,
) {
    let mut sources: Vec<_> = others.map(|it| (it, false)).collect();
    if interest != Interest::Nothing {
        sources.push((terminal.as_fd(), interest == Interest::OutputOrRoom));
    }
    wait(&sources, Some(longest));
}

/// Blocks until one of them can be read or has ended, and tells which. A signal ends it early.
pub fn await_readable(sources: &[Source<'_>], longest: Option<Duration>) -> Vec<bool> {
    wait(&sources.iter().map(|it| (*it, false)).collect::<Vec<_>>(), longest)
}

/// Each source comes with whether room to write counts too.
fn wait(sources: &[(Source<'_>, bool)], longest: Option<Duration>) -> Vec<bool> {
    let longest = longest.and_then(|it| Timespec::try_from(it).ok());
    // On macOS, `poll` does not work on /dev/tty.
    match cfg!(any(target_vendor = "apple", ttyproof_no_proc)) {
        true => raw::select(sources, longest.as_ref()),
        false => by_poll(sources, longest.as_ref()),
    }
}

fn by_poll(sources: &[(Source<'_>, bool)], longest: Option<&Timespec>) -> Vec<bool> {
    let wanted = |writes| if writes { PollFlags::IN | PollFlags::OUT } else { PollFlags::IN };
    let mut polled: Vec<_> =
        sources.iter().map(|(it, writes)| PollFd::from_borrowed_fd(*it, wanted(*writes))).collect();
    let _ = poll(&mut polled, longest);
    polled.iter().map(|it| !it.revents().is_empty()).collect()
}

/// A handle that one thread makes readable, for another to wait on.
#[cfg(feature = "portable")]
pub(crate) struct Notifier {
    reader: std::sync::Arc<Handle>,
    writer: io::PipeWriter,
    is_readable: bool,
}

#[cfg(feature = "portable")]
impl Notifier {
    pub(crate) fn new() -> io::Result<Self> {
        let (reader, writer) = io::pipe()?;
        super::files::set_blocking(&reader, false)?;
        Ok(Self { reader: Handle::from(reader).into(), writer, is_readable: false })
    }

    pub(crate) fn handle(&self) -> &std::sync::Arc<Handle> {
        &self.reader
    }

    pub(crate) fn set(&mut self, is_readable: bool) {
        let _ = match (std::mem::replace(&mut self.is_readable, is_readable), is_readable) {
            (false, true) => rustix::io::write(&self.writer, &[0]),
            (true, false) => rustix::io::read(&self.reader, &mut [0]),
            _ => return,
        };
    }
}

/// Waits for the output of many terminals, once for each time that one is armed.
pub(crate) struct Watcher(Poller);

impl Watcher {
    pub(crate) fn new() -> io::Result<Self> {
        Poller::new().map(Self)
    }

    /// What `wait` calls this terminal.
    pub(crate) fn key(terminal: &Handle) -> usize {
        terminal.as_raw_fd() as usize
    }

    /// Adds it, armed. Call `remove` before closing it.
    pub(crate) fn add(&self, terminal: &Handle) -> io::Result<()> {
        raw::watch(&self.0, terminal, Self::key(terminal))
    }

    pub(crate) fn arm(&self, terminal: &Handle) {
        let _ = self.0.modify(terminal, Event::readable(Self::key(terminal)));
    }

    pub(crate) fn remove(&self, terminal: &Handle) {
        let _ = self.0.delete(terminal);
    }

    pub(crate) fn wake(&self) -> io::Result<()> {
        self.0.notify()
    }

    pub(crate) fn wait(&self, longest: Option<Duration>, due: &mut impl Extend<usize>) {
        let mut events = Events::new();
        let _ = self.0.wait(&mut events, longest);
        due.extend(events.iter().map(|event| event.key));
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn select_answers_as_poll_does_for_any_descriptor() {
        let [(empty, _open), (full, mut writer)] = [(); 2].map(|()| io::pipe().unwrap());
        writer.write_all(b"x").unwrap();
        // Beyond the first word of a set.
        let high = rustix::io::fcntl_dupfd_cloexec(&full, 200).unwrap();
        let sources = [
            (empty.as_fd(), false),
            (full.as_fd(), false),
            (high.as_fd(), false),
            (writer.as_fd(), false),
            (writer.as_fd(), true),
        ];
        for way in [by_poll, raw::select] {
            assert_eq!(way(&sources[..4], None), [false, true, true, false]);
            assert_eq!(way(&sources[4..], None), [true]);
            assert_eq!(way(&sources[..1], Some(&Timespec::default())), [false]);
        }
    }
}
