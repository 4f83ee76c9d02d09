//! The standard streams, and the terminal that they may be.

use std::io::{self, PipeReader, stdin, stdout};
use std::os::fd::AsFd;
use std::os::unix::process::parent_id;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::termios::{OptionalActions, Termios, tcgetattr, tcgetwinsize, tcsetattr};

use super::{Source, await_readable};

pub(crate) fn source(open: &impl AsFd) -> Source<'_> {
    open.as_fd()
}

pub(crate) fn is_readable(open: &impl AsFd) -> bool {
    await_readable(&[open.as_fd()], Some(Duration::ZERO))[0]
}

/// Whether standard output shows escape sequences, if it is a terminal.
pub(crate) fn enable_escapes() -> bool {
    true
}

/// Blocks until standard input can be read. False if the wakeup comes first.
pub(crate) fn await_input(wakeup: &PipeReader) -> bool {
    /// A client's next request often comes sooner than a sleeping core wakes up.
    const SPIN: Duration = Duration::from_micros(200);
    let (start, input) = (Instant::now(), stdin());
    loop {
        let longest = (start.elapsed() < SPIN).then_some(Duration::ZERO);
        match await_readable(&[wakeup.as_fd(), input.as_fd()], longest)[..] {
            [false, false] => std::thread::yield_now(),
            ref ready => return !ready[0],
        }
    }
}

/// One read of standard input past any buffer, into the spare room of `bytes`.
pub(crate) fn read_input(bytes: &mut Vec<u8>) -> io::Result<usize> {
    Ok(rustix::io::read(stdin(), rustix::buffer::spare_capacity(bytes))?)
}

/// Columns and rows, which are 0 if the terminal does not know them.
pub(crate) fn window(terminal: impl AsFd) -> io::Result<(u16, u16)> {
    Ok(tcgetwinsize(terminal).map(|size| (size.ws_col, size.ws_row))?)
}

/// Standard input hands over each key unchanged, until this is dropped.
pub(crate) struct RawMode(Termios);

impl RawMode {
    pub(crate) fn enter() -> io::Result<Self> {
        let original = tcgetattr(stdin())?;
        let mut raw = original.clone();
        raw.make_raw();
        tcsetattr(stdin(), OptionalActions::Now, &raw)?;
        Ok(Self(original))
    }
}

impl Drop for RawMode {
    fn drop(&mut self) {
        let _ = tcsetattr(stdin(), OptionalActions::Flush, &self.0);
    }
}

pub(crate) fn parent() -> u32 {
    parent_id()
}

/// Blocks until nobody reads standard output, or `parent` is no longer ours. False if that cannot
/// be told.
pub(crate) fn await_desertion(parent: Option<u32>) -> bool {
    const ROUND: Timespec = Timespec { tv_sec: 0, tv_nsec: 200_000_000 };
    let output = stdout();
    // macOS watches nothing for an empty set of events. With `HUP`, it tells of the reader's end.
    let mut watched = [PollFd::new(&output, PollFlags::HUP)];
    while !watched[0].revents().intersects(PollFlags::ERR | PollFlags::HUP)
        && parent.is_none_or(|it| it == parent_id())
    {
        if poll(&mut watched, parent.and(Some(&ROUND))).is_ok()
            && watched[0].revents() == PollFlags::NVAL
        {
            return false;
        }
    }
    true
}

/// The controlling terminal, for writing.
pub(crate) fn open_terminal() -> io::Result<std::fs::File> {
    std::fs::File::options().write(true).open("/dev/tty")
}
